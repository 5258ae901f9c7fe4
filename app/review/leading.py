"""What a job's sheets still want, so that Enter can lead from one empty place to the next."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gaugemark.job.editing import TOP
from gaugemark.job.images import FRAME_SOURCES
from gaugemark.job.laboratory import (
    budget_inputs,
    choose_standards,
    find_laboratory_file,
    read_laboratory,
)
from gaugemark.job.laboratory_editing import LaboratoryEditor, cameras_of
from gaugemark.job.sources import Sources
from gaugemark.review.entry import Entry
from gaugemark.review.forms import Cells
from gaugemark.review.judging import READING_COLUMNS
from gaugemark.review.sheets import Key, Sheet, is_needed, is_usual
from gaugemark.review.sources import SCALES
from gaugemark.specs.declarations import Field, Section
from gaugemark.words import InputError, Language, tr

PEOPLE = ("calibrated_by", "checked_by", "approved_by")
APPEARANCES = (tr("Meets the requirements"),)
_MEASURED = (*READING_COLUMNS, "x_mm", "y_mm", "z_mm")


def laboratory_of(entry: Entry) -> LaboratoryEditor | None:
    with suppress(InputError):  # measuring says why
        named = entry.editor.value(TOP, "laboratory")
        if path := None if named else find_laboratory_file(entry.editor.folder):
            return LaboratoryEditor(path.parent.resolve())
    return None


def offers(entry: Entry, language: Language) -> dict[str, list[str]]:
    """What a drop-down list holds beside a typed value, by "section.key"."""
    found = {"instrument.appearance": [one.to(language) for one in APPEARANCES]}
    if laboratory := laboratory_of(entry):
        values: dict[str, Any] = laboratory.values
        staff = [one["name"] for one in values["staff"] if "name" in one]
        found |= {f"certificate.{key}": staff for key in PEOPLE}
        sets = (one.get("serial") or one.get("name") for one in values["block_sets"])
        found["indication.block_set"] = list(filter(None, sets))
        found["camera.file"] = list(map(entry.editor.name_of, cameras_of(laboratory.folder)))
    return {key: texts for key, texts in found.items() if texts}


def from_the_laboratory(entry: Entry) -> tuple[list[str], dict[str, float]]:
    """The names of the standards that the certificate would list, and their budget inputs."""
    with suppress(InputError):  # measuring says why
        if editor := laboratory_of(entry):
            settings = {**entry.settings(), "standards": entry.editor.entries("standards")}
            whole = read_laboratory(editor.file, Sources(editor.folder))
            used, standards = choose_standards(whole, entry.spec.name, settings, "")
            names = [f"{one.get('name', '')} {one.get('serial', '')}".strip() for one in standards]
            return names, budget_inputs(used, entry.spec.name)
    return [], {}


def applies(entry: Entry, sheet: Sheet) -> bool:
    """A sheet that holds something is never hidden."""
    section = sheet.section
    if section is None or section.applies is None or section.applies(entry.settings()):
        return True
    return any(_is_given(entry, *key) for key in sheet.keys) or _has_readings(entry, section)


def wanted_keys(entry: Entry, sheet: Sheet, offered: Sequence[str] = ()) -> list[Key]:
    settings = entry.settings()
    if sheet.name == "camera":
        lacks_scale = _has_frames(entry) and not settings.get("camera", {}).keys() & SCALES
        return [key for key in sheet.keys if key[1].name == "pixel_um" and lacks_scale]
    needed = [(section, field.name) for section, field in sheet.keys if is_needed(section, field)]
    # What an earlier job left out is not asked for each year.
    if sheet.name == "instrument" and all(entry.editor.value(*key) for key in needed):
        return [key for key in sheet.keys if is_needed(*key) and not _is_given(entry, *key)]
    if sheet.name == "dial" and settings.get("dial", {}).keys() & {"image", "close_ups"}:
        return []
    return [
        (section, field)
        for section, field in sheet.keys
        if not _is_given(entry, section, field)
        and (
            is_usual(section, field)
            or (field.name == "block_set" and "indication.block_set" in offered)
        )
    ]


def wants_frames(entry: Entry, sheet: Sheet) -> bool:
    """Whether this is the sheet of a marker's images, and nothing gives its marks yet."""
    typed = (one for name in ("points", "distances") if (one := entry.spec.section(name)))
    has_marks = _has_frames(entry) or any(_has_readings(entry, one) for one in typed)
    return sheet.name == "frames" and not has_marks


def measured_columns(section: Section) -> list[str]:
    return [column.name for column in section.columns if column.name in _MEASURED]


def first_open_cell(section: Section, rows: Sequence[Cells]) -> tuple[int, str] | None:
    """A dial's image stands for its reading."""
    for index, cells in enumerate(rows):
        for name in measured_columns(section):
            if cells and name not in cells and not (name == "reading_mm" and "image" in cells):
                return index, name
    return None


def is_complete(entry: Entry, sheet: Sheet) -> bool:
    has_open_cell = sheet.table and first_open_cell(sheet.table, rows_of(entry, sheet.table))
    return not (wanted_keys(entry, sheet) or wants_frames(entry, sheet) or has_open_cell)


def _is_given(entry: Entry, section: str, field: Field) -> bool:
    return bool(entry.text(section, field, "en").strip())


def rows_of(entry: Entry, section: Section) -> list[Cells]:
    try:
        return entry.cells(section, "en")
    except InputError:  # its sheet says why
        return []


def _has_readings(entry: Entry, section: Section) -> bool:
    rows = rows_of(entry, section) if section.columns else []
    return any(cells.keys() & {*_MEASURED, "image"} for cells in rows)


def _has_frames(entry: Entry) -> bool:
    frames = entry.spec.section("frames")
    named = entry.settings().get("frames", {}).keys() & FRAME_SOURCES
    return bool(frames and (named or _has_readings(entry, frames)))
