"""Declared keys and columns as the text of a form, and back."""

import csv
import io
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gaugemark.datasets.cells import CellError, decimal_sign, is_blank, read_cell
from gaugemark.datasets.headers import HeaderReader, Heading
from gaugemark.datasets.tables import read_table
from gaugemark.datasets.values import parse_date, tidy
from gaugemark.job.editing import JobEditor
from gaugemark.reports.figures import titled, unit_of
from gaugemark.specs.declarations import Field, Section
from gaugemark.specs.display import word
from gaugemark.words import InputError, Language, Text

Grid = list[list[str]]

# A comma with no space after it is a decimal one, unless the next number has a point.
_LIST_GAP = re.compile(r"\s*[;、]\s*|,\s+|\s+|,(?=[0-9]*\.)")


def heading(field: Field, language: Language) -> str:
    return titled(field.label.to(language), unit_of(field.name))


def to_text(field: Field, value: Any, language: Language) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        if field.kind == "pairs" and all(isinstance(pair, list) for pair in value):
            return ", ".join("-".join(map(str, pair)) for pair in value)
        return "; ".join(to_text(field, one, language) for one in value)
    if field.kind == "choice":
        return word(str(value), field.name).to(language)
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def from_text(field: Field, text: str, sign: str | None = None) -> Any:
    """The value that a form's text means; None for none. Raises ``CellError``."""
    if not text.strip() or (field.kind != "text" and is_blank(text)):
        return None
    match field.kind:
        case "text":
            return text.strip()
        case "date":
            return _date(text)
        case "pairs":
            return _pairs(text)
        case "paths":
            return [name.strip() for name in re.split("[;；]", text) if name.strip()]
        case "numbers":
            one = Heading(Field(field.name, field.label, low=field.low, high=field.high))
            parts = _LIST_GAP.split(tidy(text.replace("，", ", ")))
            return [read_cell(part, one, sign) for part in parts if part]
        case "choice":
            named = (c for c in field.choices if text.strip() in vars(word(c, field.name)).values())
            text = next(named, text)
    return read_cell(text.strip(), Heading(field), sign)


def to_grid(
    columns: Sequence[Field], rows: Sequence[Mapping[str, Any]], language: Language
) -> Grid:
    return [[to_text(field, row.get(field.name), language) for field in columns] for row in rows]


def from_grid(columns: Sequence[Field], grid: Grid, table: Text) -> list[dict[str, Any]]:
    """Blank rows are dropped. A wrong cell is named by ``table``, its row and its column."""
    numeric = [place for place, field in enumerate(columns) if field.kind == "number"]
    sign = decimal_sign(cells[place] for cells in grid for place in numeric)
    rows = []
    for number, cells in enumerate(grid, start=1):
        if not "".join(cells).strip():
            continue
        row = {}
        for field, cell in zip(columns, cells, strict=True):
            try:
                row[field.name] = from_text(field, cell, sign)
                if field.required and row[field.name] is None:
                    raise CellError("it must be filled in.")
            except CellError as error:
                raise InputError(
                    "{table}, row {number}, {label}: {error}",
                    table=table,
                    number=number,
                    label=field.label,
                    error=error.text,
                ) from None
        rows.append({name: value for name, value in row.items() if value is not None})
    return rows


def split_paste(text: str) -> Grid:
    """Cells as a spreadsheet puts them on the clipboard. A blank line is a blank cell."""
    lines = io.StringIO(text.replace("\0", "").removesuffix("\n").removesuffix("\r"), newline="")
    try:
        return [[cell.strip() for cell in row] or [""] for row in csv.reader(lines, delimiter="\t")]
    except csv.Error:
        return [line.split("\t") for line in text.splitlines()]


def read_headed_paste(columns: Sequence[Field], text: str) -> list[Mapping[str, Any]] | None:
    """A paste that brings its own header is a whole table, in any layout and unit that a file may
    have. None if it brings none."""
    reader = HeaderReader(columns, {})
    head = [cell for cells in split_paste(text)[:3] for cell in cells]
    found = (reader.read(cell) for cell in head if re.search(r"[^\W\d]", cell))
    if not any(one and not one.choice for one in found):
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pasted.tsv"
        path.write_bytes(text.encode(errors="replace"))
        return [row.values for row in read_table(path, columns, "Ctrl+V")]


def checked_settings(editor: JobEditor) -> dict[str, dict[str, Any]]:
    """The keys that hold a usable value so far, for a section's plan."""
    settings: dict[str, dict[str, Any]] = {}
    for section in (one for one in editor.spec.sections if not one.repeated):
        for field in section.keys:
            value = editor.value(section.name, field.name)
            try:
                if not (field.kind == "bool" and isinstance(value, bool | None)):
                    value = from_text(field, to_text(field, value, "en"))
            except CellError:
                continue
            if value is not None:
                settings.setdefault(section.name, {})[field.name] = value
    return settings


def planned_rows(editor: JobEditor, section: Section) -> Sequence[Mapping[str, Any]]:
    """The points that the specification asks for on this instrument."""
    try:
        return section.plan(checked_settings(editor)) if section.plan else []
    except InputError:
        return []


def in_typing_order(editor: JobEditor, section: Section) -> list[Field]:
    """Columns that few jobs fill come last, so that points and readings can be pasted together."""
    planned = {name for row in planned_rows(editor, section) for name in row}
    return sorted(section.columns, key=lambda field: field.seldom and field.name not in planned)


def _date(text: str) -> str:
    try:
        return parse_date(text).isoformat()
    except ValueError:
        raise CellError(
            '"{text}" is not a date. Write the year first, as 2026-12-01.', text=text
        ) from None


def _pairs(text: str) -> list[list[int]]:
    pair = r"([0-9]{1,6})\s*[-~]\s*([0-9]{1,6})"
    if re.sub(rf"{pair}|[\s,;、]", "", tidy(text)):
        raise CellError("write pairs of mark numbers, as 1-11, 1-21.")
    return [[int(first), int(last)] for first, last in re.findall(pair, tidy(text))]
