"""How a record came about: its settings, its amendments and the files that it read."""

from collections.abc import Iterator, Mapping
from typing import Any

from gaugemark.records.issued import PRINTED_SECTIONS
from gaugemark.records.model import Amendment
from gaugemark.records.vocabulary import ACTIONS, CAMERA, ROLES, in_words
from gaugemark.reports import conditions
from gaugemark.reports.blocks import Cell, Column, Table
from gaugemark.reports.figures import as_typed, printed, setting_cell, titled, unit_of
from gaugemark.reports.particulars import Report
from gaugemark.words import tr_as

FILE_KEYS = ("sheet", "columns")  # each table of readings names its own file
AMENDED_KEYS = (
    *("x_px", "y_px", "marks", "zero_deg", "axis_deg"),
    *("reading_div", "tip_cover_percent", "excluded"),
)


def setting_groups(report: Report) -> Iterator[tuple[str, list[conditions.Pair]]]:
    """The sections that a certificate does not print, and the camera as it was used."""
    for section in report.spec.sections:
        if section.name in PRINTED_SECTIONS:
            continue
        pairs = conditions.as_numbers(report, section.name, without=(section.table_key, *FILE_KEYS))
        if section.name == "camera" and report.record.camera:
            pairs = _camera(report, report.record.camera)
        if pairs:
            yield section.label.to(report.language), pairs


def amendments_table(report: Report) -> Table:
    columns = [
        Column(report.say("No."), 0.45),
        Column(report.say("When"), 1.15),
        Column(report.say("By")),
        Column(report.say("Change"), 1.7, left=True),
        Column(report.say("Before"), 1.4, left=True),
        Column(report.say("After"), 1.4, left=True),
        Column(report.say("Detected"), 1.4, left=True),
        Column(report.say("Reason"), 1.7, left=True),
    ]
    rows: list[list[Cell]] = [
        [
            as_typed(line.number),
            moment(line.at),
            line.by,
            _deed(report, line),
            *(_values(report, values) for values in (line.before, line.after, line.detected)),
            line.reason,
        ]
        for line in report.record.amendments
    ]
    return Table("", columns, rows, small=True)


def files_table(report: Report) -> Table:
    columns = [
        Column(report.say("File"), 3, left=True),
        Column(report.say("Kind"), 1.4),
        Column("SHA-256", 6.2),
    ]
    rows = [
        [file.path, in_words(ROLES, file.role, report.language), file.sha256]
        for file in report.record.inputs
    ]
    return Table("", columns, rows, small=True)


def record_pairs(report: Report) -> list[conditions.Pair]:
    record = report.record
    review = report.say("Not signed off")
    if record.review:
        review = f"{record.review.by}, {moment(record.review.at)}"
    software = ", ".join(f"{name} {version}" for name, version in record.versions.items())
    return [
        (tr_as("its number", "Record").to(report.language), f"{record.number:04d}"),
        (report.say("Recorded"), moment(record.created)),
        (report.say("Review"), review),
        (report.say("Software"), software),
        (report.say("Record's SHA-256"), record.sha256),
    ]


def moment(iso: str) -> str:
    """``2026-12-01T09:30:00+08:00`` as ``2026-12-01 09:30:00 +08:00``."""
    return " ".join(filter(None, [iso[:10], iso[11:19], iso[19:]]))


def _camera(report: Report, camera: Mapping[str, Any]) -> list[conditions.Pair]:
    return [
        (
            titled(label.to(report.language), unit_of(key)),
            setting_cell(camera[key], report.language),
        )
        for key, label in CAMERA.items()
        if camera.get(key) not in (None, [], ())
    ]


def _deed(report: Report, line: Amendment) -> str:
    deed = in_words(ACTIONS, line.action, report.language)
    if line.cancels is not None:
        deed += report.say(" No. {cancels}", cancels=line.cancels)
    return f"{deed}\n{line.image}" if line.image else deed


def _values(report: Report, values: Mapping[str, Any] | None) -> str:
    return "\n".join(
        f"{key} = {printed(setting_cell(_shortened(values[key]), report.language))}"
        for key in AMENDED_KEYS
        if values and values.get(key) is not None
    )


def _shortened(value: Any) -> Any:
    if isinstance(value, Mapping):
        return [_shortened(one) for one in value.values()]
    if isinstance(value, list):
        return [_shortened(one) for one in value]
    return round(value, 3) if isinstance(value, float) else value
