"""A table of readings, as people save it, turned into checked rows."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from gaugemark.datasets.cells import CellError, decimal_sign, is_blank, read_cell
from gaugemark.datasets.grids import Line, Sheet, read_sheets
from gaugemark.datasets.headers import REPEATED_COLUMNS, HeaderReader, Heading, key_of, text_of
from gaugemark.datasets.table_layout import Header, check_header, find_header
from gaugemark.measure.tables import Column, Row
from gaugemark.words import InputError

_MEASURED = (*REPEATED_COLUMNS, "max_mm", "min_mm")  # their cells may be empty, but not absent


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
    name, headers = name or path.name, headers or {}
    reader = HeaderReader(columns, headers)

    def rate(lines: Sequence[Line]) -> int:
        header = find_header(lines, reader)
        return len(header.names) if header else 0

    chosen = _choose_sheet(read_sheets(path, rate), sheet, reader, name)
    header = find_header(chosen.lines, reader)
    if header:
        check_header(header, reader, name)
    has_images = header is not None and "image" in header.names
    needed = [f.name for f in columns if f.required or (f.name in _MEASURED and not has_images)]
    needed += [column.replace("_um", "_mm") for column in headers]
    missing = [column for column in needed if not header or column not in header.names]
    if header is None or missing:
        raise _columns_missing(missing or [f.name for f in columns], chosen, header, name)
    has_runs = any(field.name == "run" for field in columns)
    return tuple(_rows(chosen, header, name, has_runs))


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


def _rows(sheet: Sheet, header: Header, name: str, has_runs: bool) -> Iterator[Row]:
    body = [line for line in sheet.lines[header.body_start :] if not _is_aside(line, header)]
    numeric = [index for index, one in header.headings.items() if one.field.kind == "number"]
    sign = decimal_sign(cells[i] for _, cells in body for i in numeric if i < len(cells))
    if sign is None and sheet.delimiter == ";" and _has_commas(body, numeric):
        sign = ","
    for number, cells in body:
        _check_width(sheet.delimiter, header, cells, name, number)
        filled = []
        for index, heading in header.headings.items():
            if index < len(cells) and not is_blank(cells[index]):
                try:
                    filled.append((heading, read_cell(cells[index], heading, sign)))
                except CellError as error:
                    column = text_of(header.cells[index])
                    raise InputError(
                        "{name}, row {number}, {column}: {error}",
                        name=name,
                        number=number,
                        column=column,
                        error=error.text,
                    ) from None
        yield from (Row(values, name, number) for values in _unfold(filled, has_runs))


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
    if delimiter == " " and sum(map(bool, cells)) != sum(map(bool, header.cells)):
        raise InputError(
            "{name}, row {number}, has fewer cells than the header, and spaces cannot tell "
            "which is empty. Separate the columns with commas or tabs.",
            name=name,
            number=number,
        )


def _has_commas(body: list[Line], numeric: list[int]) -> bool:
    return any("," in cells[i] for _, cells in body for i in numeric if i < len(cells))


def _is_aside(line: Line, header: Header) -> bool:
    """A comment, or the header again where two files were joined."""
    first = line[1][0]
    return line[1] == header.cells or (isinstance(first, str) and first.startswith("# "))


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
