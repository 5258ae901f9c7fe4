"""The job's settings as labelled values: the instrument, the room and the standards."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from gaugemark.measure.rounding import shift
from gaugemark.reports.blocks import Cell, Column, Number, Table
from gaugemark.reports.figures import MINUS, as_typed, printed, setting_cell, titled, unit_of
from gaugemark.reports.particulars import Report, field_of
from gaugemark.specs.common.sections import MPE
from gaugemark.specs.display import word
from gaugemark.words import at_place, tr_as

IDENTITY_KEYS = ("name", "maker", "model", "serial", "appearance")
STANDARD_WIDTHS = {
    "name": 1.4,
    "accuracy": 1.6,
    "certificate": 1.3,
    "issued_by": 1.3,
    "valid_until": 1.1,
}
WHERE_GIVEN = ("range", "issued_by")

Pair = tuple[str, Cell]


def settings(
    report: Report, section: str, without: Collection[str] = ()
) -> list[tuple[str, str, Cell]]:
    """Label, unit and value of each key that the job gives."""
    given: Mapping[str, Any] = report.record.settings.get(section, {})
    declared = report.spec.section(section)
    order = [field.name for field in declared.keys] if declared else []
    return [
        (report.label(section, key), unit_of(key), _cell(report, section, key, given[key]))
        for key in dict.fromkeys([*order, *given])
        if key in given and key not in without
    ]


def in_words(report: Report, section: str, without: Collection[str] = ()) -> list[Pair]:
    """With the unit after the value."""
    return [
        (label, _with_unit(cell, unit)) for label, unit, cell in settings(report, section, without)
    ]


def value_in_words(report: Report, section: str, key: str, value: Any) -> str:
    return "" if value is None else _with_unit(_cell(report, section, key, value), unit_of(key))


def key_title(report: Report, section: str, key: str | None, entry: int | None = None) -> str:
    """A key's label, after its section's where it would not be plain alone."""
    declared = report.spec.section(section)
    heading = declared.label.to(report.language) if declared else section
    if key is None:
        return heading
    label = report.label(section, key)
    if entry:
        return report.say("Standard {number}: {label}", number=entry, label=label)
    return label if section == "certificate" else at_place(heading, label).to(report.language)


def as_numbers(report: Report, section: str, without: Collection[str] = ()) -> list[Pair]:
    """With the unit after the label."""
    return [(titled(label, unit), cell) for label, unit, cell in settings(report, section, without)]


def method(report: Report) -> list[Pair]:
    """The choices that the sections of readings make, such as the method."""
    return [
        (field.label.to(report.language), word(value, field.name).to(report.language))
        for section in report.spec.sections
        for field in section.keys
        if section.columns and field.kind == "choice"
        if (value := report.given(section.name, field.name))
    ]


def identity(report: Report) -> list[Pair]:
    """The customer and the instrument."""
    return [
        *given_pairs(report, "certificate", "customer", "customer_address"),
        (tr_as("its name", "Instrument").to(report.language), report.instrument),
        *given_pairs(report, "instrument", "model", "serial", "maker"),
    ]


def given_pairs(report: Report, section: str, *keys: str) -> list[Pair]:
    return [(report.label(section, key), report.given(section, key)) for key in keys]


def appearance(report: Report) -> Pair:
    found = report.given("instrument", "appearance") or report.say("Not recorded")
    return report.label("instrument", "appearance"), found


def standards_table(report: Report) -> Table:
    section = report.spec.section("standards")
    fields = [
        field
        for field in (section.keys if section else ())
        if field.name not in WHERE_GIVEN or any(field.name in one for one in report.standards)
    ]
    columns = [
        Column(field.label.to(report.language), STANDARD_WIDTHS.get(field.name, 1))
        for field in fields
    ]
    rows = [[str(one.get(field.name, "")) for field in fields] for one in report.standards or [{}]]
    return Table("", columns, rows, small=len(columns) > 5)


def _with_unit(cell: Cell, unit: str) -> str:
    text = cell.text.replace("-", MINUS) if isinstance(cell, Number) else printed(cell)
    return text + (unit if unit in ("", "°") else f" {unit}")


def _cell(report: Report, section: str, key: str, value: Any) -> Cell:
    field = field_of(report.spec, section, key)
    if field and field.kind == "choice":
        return word(str(value), key).to(report.language)
    if key == MPE.name:
        return _as_its_limit(report, value)
    return setting_cell(value, report.language)


def _as_its_limit(report: Report, mpe_mm: float) -> Number:
    """A record keeps a limit's trailing zeros only in the results that show it."""
    for result in report.record.results:
        found = re.fullmatch(r"\D*([0-9.]+) (mm|µm)", result.reference or "")
        text = found and shift(found[1], 0 if found[2] == "mm" else -3)
        if text and float(text) == mpe_mm:
            return Number(mpe_mm, text)
    return as_typed(mpe_mm)
