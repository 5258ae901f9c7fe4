"""Declared keys and columns as the text of a form, and back."""

import csv
import io
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaugemark.datasets.cells import CellError, decimal_sign, is_blank, read_cell
from gaugemark.datasets.devices.lines import Value, parse_line
from gaugemark.datasets.headers import HeaderReader, Heading
from gaugemark.datasets.tables import read_noted_table
from gaugemark.datasets.values import parse_date, tidy
from gaugemark.datasets.vocabulary import TRUTHS
from gaugemark.measure.rounding import shortest
from gaugemark.reports.figures import titled, unit_of
from gaugemark.specs.declarations import Field, Section
from gaugemark.specs.display import word
from gaugemark.words import InputError, Language, Text, tr

Grid = list[list[str]]
Cells = dict[str, str]  # a row, by column; an empty cell has no key

ANSWERS = {True: tr("yes"), False: tr("no")}
_PLACES = ("front", "middle", "rear", "start", "end", "upper", "lower")  # that the plans name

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
    if isinstance(value, bool):
        return ANSWERS[value].to(language)
    if field.kind == "choice" or (field.name == "place" and value in _PLACES):
        return word(str(value), field.name).to(language)
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def from_text(field: Field, text: str, sign: str | None = None) -> Any:
    """The value that a form's text means; None for none. Raises ``CellError``."""
    if not text.strip() or (field.kind != "text" and is_blank(text)):
        return None
    match field.kind:
        case "text" if field.name == "place":
            named = (one for one in _PLACES if text.strip() in vars(word(one)).values())
            return next(named, text.strip())
        case "text":
            return text.strip()
        case "bool":
            return _truth(text)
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


def reading_from(field: Field, value: Value) -> str:
    """What a gauge sent, in the column's unit and with its own digits."""
    if value.unit in (None, "mm") and (field.name.endswith("_mm") or value.unit is None):
        return f"{value.number:f}"
    if not field.name.endswith("_mm"):
        raise InputError("The gauge sent a length, but this table takes none.")
    return shortest(value.mm())


def as_sent_by_a_gauge(field: Field, text: str) -> str:
    """A cable that acts as a keyboard may type "01A+0001.503". Any other text stays as it is."""
    with suppress(InputError):
        if field.kind == "number" and re.search(r'[A-Za-z"]|^[-+ ]*0[0-9]', text):
            values = parse_line(text)
            return (
                reading_from(field, values[0]) if len(values) == 1 and not values[0].label else text
            )
    return text


def to_cells(
    columns: Sequence[Field], rows: Sequence[Mapping[str, Any]], language: Language
) -> list[Cells]:
    return [
        {one.name: text for one in columns if (text := to_text(one, row.get(one.name), language))}
        for row in rows
    ]


def read_rows(
    columns: Sequence[Field], table: Sequence[Cells]
) -> tuple[dict[int, dict[str, Any]], dict[int, tuple[str, Text]]]:
    """By their places: the rows that can be read, and the others' first wrong column, with why."""
    numeric = [field.name for field in columns if field.kind == "number"]
    sign = decimal_sign(cells.get(name, "") for cells in table for name in numeric)
    rows, wrong = {}, {}
    for index, cells in enumerate(table):
        if not "".join(cells.values()).strip():
            continue
        row = {}
        try:
            for field in columns:
                if (value := from_text(field, cells.get(field.name, ""), sign)) is not None:
                    row[field.name] = value
                elif field.required:
                    raise CellError("it must be filled in.")
            rows[index] = row
        except CellError as error:
            wrong[index] = field.name, error.text
    return rows, wrong


def split_paste(text: str) -> Grid:
    """Cells as a spreadsheet puts them on the clipboard. A blank line is a blank cell."""
    lines = io.StringIO(text.replace("\0", "").removesuffix("\n").removesuffix("\r"), newline="")
    try:
        return [[cell.strip() for cell in row] or [""] for row in csv.reader(lines, delimiter="\t")]
    except csv.Error:
        return [line.split("\t") for line in text.splitlines()]


def read_headed_paste(
    columns: Sequence[Field], text: str
) -> tuple[list[Mapping[str, Any]], Text | None] | None:
    """A paste that brings its own header is a whole table, in any layout and unit that a file may
    have: its rows, and what was made of it. None if it brings no header."""
    reader = HeaderReader(columns, {})
    head = [cell for cells in split_paste(text)[:3] for cell in cells]
    found = (reader.read(cell) for cell in head if re.search(r"[^\W\d]", cell))
    if not any(one and not one.choice for one in found):
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pasted.tsv"
        path.write_bytes(text.encode(errors="replace"))
        rows, notes = read_noted_table(path, columns, "Ctrl+V")
    return [row.values for row in rows], notes.in_full("Ctrl+V")


def in_typing_order(section: Section, rows: Sequence[Cells]) -> list[Field]:
    """Columns that few jobs fill come last, so that points and readings can be pasted together."""
    used = {name for row in rows for name in row}
    return sorted(section.columns, key=lambda field: field.seldom and field.name not in used)


def _truth(text: str) -> bool:
    said = {word: truth for truth, answer in ANSWERS.items() for word in (answer.en, answer.zh)}
    truth = (TRUTHS | said).get(tidy(text).casefold())
    if truth is None:
        raise CellError("choose yes or no.")
    return truth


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
