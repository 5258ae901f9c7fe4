"""Finding a table's header among title rows, and checking the columns that it names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import zip_longest
from typing import Any

from gaugemark.datasets.grids import HEAD_ROWS, Line
from gaugemark.datasets.headers import (
    UNIT_NAMES,
    HeaderReader,
    Heading,
    key_of,
    split_unit,
    stated_length_unit,
    stem_of,
    text_of,
    unit_factor,
)
from gaugemark.datasets.values import tidy
from gaugemark.datasets.vocabulary import ORDINAL_START, TIMES
from gaugemark.words import InputError, row_place

_NUMBER = re.compile(r"[+-]?[0-9]*[.,]?[0-9]+")
MAX_COLUMNS = 500
MISSPELT_LIKENESS = 0.82  # "directon" is a slip; "deviation" is another column


@dataclass(frozen=True)
class Header:
    """Where the header is, and the meaning of each column that has one."""

    number: int
    cells: list[Any]
    headings: dict[int, Heading]
    body_start: int  # an index into the sheet's lines
    written: tuple[list[Any], ...] = ()  # its one or two rows, as the file has them
    nominal: tuple[str, ...] = ()  # the headers that an actual column put aside

    @property
    def names(self) -> set[str]:
        chosen = {one.choice[0] for one in self.headings.values() if one.choice}
        return chosen | {one.field.name for one in self.headings.values()}


def find_header(lines: Sequence[Line], reader: HeaderReader) -> Header | None:
    """The first of the rows that name the most columns."""
    candidates = [
        _header_at(lines, index, reader)
        for index, (_, cells) in enumerate(lines[:HEAD_ROWS])
        if len(cells) <= MAX_COLUMNS or not any(cells[MAX_COLUMNS:])
    ]
    named = [header for header in candidates if header]
    return max(named, key=lambda header: len(header.names), default=None)


def check_header(header: Header, reader: HeaderReader, name: str) -> None:
    """Refuse a header that could make us read the wrong column, or miss one."""
    place = row_place(name, header.number)
    seen: dict[tuple[Any, ...], Any] = {}
    for index, heading in header.headings.items():
        cell, column = header.cells[index], heading.field.name
        if unit_factor(heading.field, heading.unit) is None:
            raise InputError(
                '{place}: "{cell}" has a unit that is not known for {column}. Convert the '
                "column, and head it {column}.",
                place=place,
                cell=cell,
                column=column,
            )
        key = column, heading.repeat, heading.choice
        if key in seen:
            raise InputError(
                '{place}: both "{seen}" and "{cell}" could be {column}. Rename one, or number '
                "repeats 1, 2, 3.",
                place=place,
                seen=seen[key],
                cell=cell,
                column=column,
            )
        seen[key] = cell
    absent = {key_of(stem_of(f)): f.name for f in reader.columns if f.name not in header.names}
    unknown = (cell for index, cell in enumerate(header.cells) if index not in header.headings)
    for cell in (cell for cell in unknown if cell not in header.nominal):
        written = key_of(split_unit(text_of(cell))[0])
        for near in get_close_matches(written, absent, 1, MISSPELT_LIKENESS):
            raise InputError(
                '{place}: the column "{cell}" is not known. Did you mean {absent}? If not, '
                "give it a name less like that one.",
                place=place,
                cell=cell,
                absent=absent[near],
            )


def _header_at(lines: Sequence[Line], index: int, reader: HeaderReader) -> Header | None:
    number, cells = lines[index]
    cells = cells[:MAX_COLUMNS]
    body_start = index + 1
    if body_start < len(lines) and (joined := _with_second_row(cells, lines[body_start][1])):
        cells, body_start = joined, body_start + 1
    headings = {i: one for i, cell in enumerate(cells) if cell != "" and (one := reader.read(cell))}
    if not headings or _holds_readings(cells, headings):
        return None
    titles = " ".join(text_of(cell) for _, row in lines[: index + 1] for cell in row[:MAX_COLUMNS])
    unit = stated_length_unit(titles)
    has_actual = any(one.is_actual for one in headings.values())
    axes = {i: one for i, one in headings.items() if one.field.name in ("x_mm", "y_mm")}
    aside = [i for i, one in axes.items() if has_actual and not one.is_actual]
    headings = _with_units(_first_repeats_numbered(headings), unit)
    return Header(
        number,
        cells,
        {i: one for i, one in headings.items() if i not in aside},
        body_start,
        tuple(row for _, row in lines[index:body_start]),
        tuple(text_of(cells[i]) for i in aside),
    )


def _holds_readings(cells: list[Any], headings: dict[int, Heading]) -> bool:
    """The only bare numbers that a header has are its repeats: 1, 2, 3."""
    numbers = [text for text in map(tidy, map(text_of, cells)) if _NUMBER.fullmatch(text)]
    if numbers != [str(n + 1) for n in range(len(numbers))] or len(numbers) == 1:
        return True
    return len(numbers) == len(headings) == 2


def _first_repeats_numbered(headings: dict[int, Heading]) -> dict[int, Heading]:
    """In "reading, reading 2", the plain column is the first repeat."""
    numbered = {(one.field.name, one.choice) for one in headings.values() if one.repeat}
    return {
        index: replace(one, repeat=one.repeat or 1)
        if (one.field.name, one.choice) in numbered
        else one
        for index, one in headings.items()
    }


def _with_units(headings: dict[int, Heading], stated: str | None) -> dict[int, Heading]:
    """A repeat without a unit has its siblings'; a length without one has the title's."""
    units = {one.field.name: one.unit for one in headings.values() if one.unit}
    return {
        index: replace(
            one,
            unit=one.unit
            or units.get(one.field.name)
            or (stated if one.field.name.endswith("_mm") else None),
        )
        for index, one in headings.items()
    }


def _with_second_row(upper: list[Any], lower: list[Any]) -> list[str] | None:
    """A header of two rows as one: units below names, or 1, 2, 3 below a spanning name."""
    pairs = [(text_of(a), text_of(b)) for a, b in zip_longest(upper, lower, fillvalue="")]
    below = [b for a, b in pairs if b and b != a]
    if any(key_of(b) in UNIT_NAMES for b in below) and not any(map(_has_digit, below)):
        return [f"{a} ({key_of(b)})" if key_of(b) and b != a else a for a, b in pairs]
    spans = any(b and not a for a, b in pairs)
    counted = [key_of(b).strip(ORDINAL_START + TIMES) for b in below]
    is_count = counted == [str(n + 1) for n in range(len(counted))]
    if not spans or len(below) < 2 or not (is_count or not any(map(_has_digit, below))):
        return None
    if not any(a and b in ("", a) for a, b in pairs) and not (is_count and len(below) > 2):
        return None
    joined, span = [], ""
    for a, b in pairs:
        span = a or span
        joined.append(f"{span} {b}" if b and b != a else a)
    return joined


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)
