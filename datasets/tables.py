"""A table of readings, as people save it, turned into checked rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gaugemark.datasets.asides import readings_of, run_named
from gaugemark.datasets.cells import CellError, decimal_sign, is_blank, number_in, read_cell
from gaugemark.datasets.element_reports import as_points_table, has_value_column
from gaugemark.datasets.grids import GAPS, HEAD_ROWS, Line, Sheet, read_sheets
from gaugemark.datasets.headers import REPEATED_COLUMNS, HeaderReader, Heading, key_of, text_of
from gaugemark.datasets.reshaping import transposed, with_header
from gaugemark.datasets.table_layout import Header, check_header, find_header
from gaugemark.datasets.table_notes import TableNotes
from gaugemark.datasets.vocabulary import LABEL_HEADERS
from gaugemark.measure.tables import LABEL, Column, Row
from gaugemark.words import InputError, listed, tr, verbatim

_MEASURED = (*REPEATED_COLUMNS, "max_mm", "min_mm")  # their cells may be empty, but not absent
_EXTREMES = ("max_mm", "min_mm")  # down the side, they are rows of statistics
_LABEL = Heading(Column(LABEL, verbatim(LABEL), "text"))


def read_table(
    path: Path,
    columns: Sequence[Column],
    name: str | None = None,
    sheet: str | None = None,
    headers: Mapping[str, str] | None = None,
) -> tuple[Row, ...]:
    """One row a reading, in the columns' own units. An empty cell gives no key.

    ``name`` is the file's name in messages, and ``headers`` maps a column to its header.
    """
    return read_noted_table(path, columns, name, sheet, headers)[0]


def read_noted_table(
    path: Path,
    columns: Sequence[Column],
    name: str | None = None,
    sheet: str | None = None,
    headers: Mapping[str, str] | None = None,
) -> tuple[tuple[Row, ...], TableNotes]:
    """As ``read_table``, and what was made of a table that is not plain."""
    name, reader = name or path.name, HeaderReader(columns, headers or {})
    named = [column.replace("_um", "_mm") for column in headers or {}]
    chosen = _choose_sheet(read_sheets(path, partial(_rating, reader, named)), sheet, reader, name)
    for plain, notes in _layouts(chosen, reader, named, name):
        header = find_header(plain.lines, reader)
        if header and not _missing(header, reader, named):
            check_header(header, reader, name)
            return tuple(_rows(plain, _with_labels(header, reader), reader, name, notes)), notes
    if header := find_header(chosen.lines, reader):
        check_header(header, reader, name)
    missing = _missing(header, reader, named) or [column.name for column in columns]
    raise _columns_missing(missing, chosen, header, name)


def _missing(header: Header | None, reader: HeaderReader, named: Sequence[str]) -> list[str]:
    has = header.names if header else set()
    measured = () if "image" in has else _MEASURED
    needed = [one.name for one in reader.columns if one.required or one.name in measured]
    return [column for column in (*needed, *named) if column not in has]


def _layouts(
    sheet: Sheet, reader: HeaderReader, named: Sequence[str], name: str
) -> Iterator[tuple[Sheet, TableNotes]]:
    """The sheet as each layout would have it, the likeliest first."""
    side = [reader.read(cells[0]) for _, cells in sheet.lines[:HEAD_ROWS] if len(cells) > 2]
    down = [one.field.name for one in side if one and one.field.kind == "number" and not one.repeat]
    named_down = set(down) - set(_EXTREMES)
    if len(named_down) < 2:
        yield sheet, TableNotes()
    is_report = _is_points(reader) and (down.count("x_mm") != 1 or len(named_down) < 2)
    if is_report and (found := as_points_table(sheet, name, notes := TableNotes())):
        yield found, notes
    if any(side) and (found := transposed(sheet, notes := TableNotes())):
        yield found, notes
    yield sheet, TableNotes()
    needed, notes = _missing(None, reader, named), TableNotes()
    if len(sheet.lines) == len(needed) == 1:  # repeats side by side
        sheet = transposed(sheet, notes) or sheet
    if not named and (found := with_header(sheet, reader, needed, notes)):
        yield found, notes


def _rating(reader: HeaderReader, named: Sequence[str], lines: Sequence[Line]) -> float:
    """How well one delimiter splits a text file."""
    header = find_header(lines, reader)
    if header and not _missing(header, reader, named):
        has_actual = any(one.is_actual for one in header.headings.values())
        fits = any(len(cells) == len(header.cells) for _, cells in lines[header.body_start :])
        return 2 + len(header.names) + has_actual + fits / 2
    if _is_points(reader) and has_value_column(lines):
        return 2
    cells = [cell for _, row in lines for cell in row if cell != ""]
    understood = sum(number_in(cell) is not None or bool(reader.read(cell)) for cell in cells)
    return understood / max(len(cells), 1)


def _is_points(reader: HeaderReader) -> bool:
    return any(column.name == "mark" for column in reader.columns)


def _with_labels(header: Header, reader: HeaderReader) -> Header:
    """Without mark numbers, the elements' names may still give them."""
    keys = [key_of(text_of(cell)) for cell in header.cells]
    at = next((keys.index(key) for key in LABEL_HEADERS if key in keys), None)
    if at is None or at in header.headings or "mark" in header.names or not _is_points(reader):
        return header
    return replace(header, headings={**header.headings, at: _LABEL})


def _choose_sheet(
    sheets: list[Sheet], wanted: str | None, reader: HeaderReader, name: str
) -> Sheet:
    if len(sheets) == 1 and (wanted is None or sheets[0].name is None):
        return sheets[0]
    if wanted is not None:
        fitting = [sheet for sheet in sheets if sheet.name == wanted] or [
            sheet for sheet in sheets if key_of(sheet.name or "") == key_of(wanted)
        ]
    else:
        required = {field.name for field in reader.columns if field.required}
        found = ((sheet, find_header(sheet.lines, reader)) for sheet in sheets)
        fitting = [sheet for sheet, header in found if header and required <= header.names]
        fitting = fitting or [sheet for sheet in sheets if sheet.lines][:1]
    if len(fitting) == 1:
        return fitting[0]
    if reader.has_centres and fitting and all(run_named(one.name or "") for one in fitting):
        lines = [line for one in fitting for line in ((0, [one.name]), *one.lines)]
        return Sheet(lines, hidden=frozenset().union(*(one.hidden for one in fitting)))
    names = ", ".join(f'"{sheet.name}"' for sheet in fitting or sheets)
    if wanted is not None:
        raise InputError(
            '{name} has no sheet "{wanted}". Set sheet to one of {names}.',
            name=name,
            wanted=wanted,
            names=names,
        )
    raise InputError(
        '{name}: the table could be in any of the sheets {names}. Name one with sheet = "...".',
        name=name,
        names=names,
    )


def _columns_missing(
    missing: list[str], sheet: Sheet, header: Header | None, name: str
) -> InputError:
    number, cells = (header.number, header.cells) if header else next(iter(sheet.lines), (1, []))
    present = ", ".join(text_of(cell) for cell in cells[:12] if cell != "")[:200]
    wanted, example = ", ".join(missing), f'columns = {{{missing[0]} = "..."}}'
    if not cells:
        return InputError(
            "{name} is empty. It needs a header row with {wanted}, and the readings below it.",
            name=name,
            wanted=wanted,
        )
    return InputError(
        "{name}, row {number}: no column {wanted} among: {present}. Correct the header, or "
        "name it in the job file with {example}.",
        name=name,
        number=number,
        wanted=wanted,
        present=present,
        example=example,
    )


def _rows(
    sheet: Sheet, header: Header, reader: HeaderReader, name: str, notes: TableNotes
) -> Iterator[Row]:
    lines = (
        [_aligned(line, header) for line in sheet.lines] if sheet.delimiter == GAPS else sheet.lines
    )
    readings = list(readings_of(lines, header, reader.columns, notes))
    body = [line for line, _ in readings]
    has_runs = any(column.name == "run" for column in reader.columns)
    if actual := [text_of(header.cells[i]) for i, one in header.headings.items() if one.is_actual]:
        notes.taken.append(tr("Taken: {columns}.", columns=listed(actual)))
        notes.skipped += map(verbatim, header.nominal)
    if any("run" in stated for _, stated in readings):
        notes.taken.append(tr("The runs are those of its captions."))
    numeric = [index for index, one in header.headings.items() if one.field.kind == "number"]
    sign = decimal_sign(cells[i] for _, cells in body for i in numeric if i < len(cells))
    if sign is None and sheet.delimiter == ";" and _has_commas(body, numeric):
        sign = ","
    for (number, cells), stated in readings:
        _check_width(sheet.delimiter, header, cells, name, number)
        filled = []
        for index, heading in header.headings.items():
            if index < len(cells) and not is_blank(cells[index]):
                try:
                    own = _LABEL if _is_name(heading, cells[index]) else heading
                    filled.append((own, read_cell(cells[index], own, sign)))
                except CellError as error:
                    column = text_of(header.cells[index])
                    raise InputError(
                        "{name}, row {number}, {column}: {error}",
                        name=name,
                        number=number,
                        column=column,
                        error=error.text,
                    ) from None
        if filled and number in sheet.hidden:
            notes.doubt_hidden(number)
        yield from (Row(stated | values, name, number) for values in _unfold(filled, has_runs))


def _is_name(heading: Heading, cell: Any) -> bool:
    """P1 or Circle1, in the column of mark numbers."""
    return heading.field.name == "mark" and bool(re.fullmatch(r"[^\W\d_]+[ _-]?[0-9]+", str(cell)))


def _aligned(line: Line, header: Header) -> Line:
    """A fixed-width row with empty cells: each of the others goes under the nearest header."""
    number, cells = line
    titles = header.written[-1]
    if not 1 < len(cells) < len(titles):
        return line
    middles = [title.start + len(title) / 2 for title in titles]
    placed: list[Any] = [""] * len(titles)
    for cell in cells:
        gaps = [abs(cell.start + len(cell) / 2 - middle) for middle in middles]
        if placed[at := gaps.index(min(gaps))]:
            return line
        placed[at] = cell
    return number, placed


def _check_width(
    delimiter: str | None, header: Header, cells: list[Any], name: str, number: int
) -> None:
    if delimiter and not all(map(is_blank, cells[len(header.cells) :])):
        raise InputError(
            "{name}, row {number}, has more cells than the header. If it has decimal commas, "
            "write points instead; put text that holds the separator in quotes.",
            name=name,
            number=number,
        )
    is_short = delimiter == GAPS and len(cells) < len(header.cells)
    if is_short or (delimiter == " " and sum(map(bool, cells)) != sum(map(bool, header.cells))):
        raise InputError(
            "{name}, row {number}, has fewer cells than the header, and spaces cannot tell "
            "which is empty. Separate the columns with commas or tabs.",
            name=name,
            number=number,
        )


def _has_commas(body: list[Line], numeric: list[int]) -> bool:
    return any("," in cells[i] for _, cells in body for i in numeric if i < len(cells))


def _unfold(filled: list[tuple[Heading, Any]], has_runs: bool) -> list[dict[str, Any]]:
    """One row of the file as one set of values for each repeat in it."""
    shared = {one.field.name: value for one, value in filled if not one.repeat and not one.choice}
    repeats: dict[tuple[Any, Any], dict[str, Any]] = {}
    for heading, value in filled:
        if heading.repeat or heading.choice:
            values = repeats.setdefault((heading.choice, heading.repeat), dict(shared))
            values[heading.field.name] = value
            values.update([heading.choice] if heading.choice else [])
            if has_runs and heading.repeat:
                values.setdefault("run", heading.repeat)
    return list(repeats.values()) or ([shared] if shared else [])
