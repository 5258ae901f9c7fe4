"""Tables that lie on their side or have no header, as plain ones."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from gaugemark.datasets.cells import is_blank, number_in
from gaugemark.datasets.grids import Line, Sheet
from gaugemark.datasets.headers import HeaderReader, stated_length_unit, text_of
from gaugemark.datasets.table_layout import MAX_COLUMNS
from gaugemark.datasets.table_notes import TableNotes
from gaugemark.words import listed, tr

TRAVELS = 0.2  # of the widest column's span: such a column may be a position along the specimen


def transposed(sheet: Sheet, notes: TableNotes) -> Sheet | None:
    """Each column as a row. Titles stay above it, for the unit that they may state."""
    titles = [line for line in sheet.lines if _filled(line[1]) < 2]
    rows = [cells for _, cells in sheet.lines if _filled(cells) >= 2]
    if not 0 < len(rows) <= MAX_COLUMNS:
        return None
    columns = enumerate(map(list, zip_longest(*rows, fillvalue="")), start=1)
    notes.taken.append(tr("Read with its headers down the side; a row's number is a column's."))
    stating = [line for line in titles if stated_length_unit(" ".join(map(text_of, line[1])))]
    return Sheet([*stating, *(line for line in columns if _filled(line[1]))])


def with_header(
    sheet: Sheet, reader: HeaderReader, needed: Sequence[str], notes: TableNotes
) -> Sheet | None:
    """A table of bare numbers, where its columns can mean only one thing."""
    rows = [cells for _, cells in sheet.lines if _has_reading(cells)]
    if len(rows) < 2 or _has_words_above(sheet.lines):
        return None
    columns = [[number_in(cell) for cell in one] for one in zip_longest(*rows, fillvalue="")]
    numeric = [
        i for i, one in enumerate(columns) if sum(v is not None for v in one) > len(rows) / 2
    ]
    header = [""] * len(columns)
    if reader.has_centres and "image" not in needed:
        wanted, numeric = ["x_mm", "y_mm"], _centre_columns(rows, columns, numeric)
    elif "image" in needed:
        wanted, header[0] = ["x_mm", "y_mm"], "image"
    else:
        wanted = list(needed)
        if len(numeric) > len(wanted) and columns[0] == [*range(1, len(rows) + 1)]:
            numeric = numeric[1:] if len(wanted) == 1 else numeric  # else they may be the points
        if 0 not in numeric and all(one is None for one in columns[0]):
            header[0] = "place"
    if len(numeric) != len(wanted):
        return None
    for index, name in zip(numeric, wanted, strict=True):
        header[index] = name
    labels = {column.name: column.label for column in reader.columns}
    taken = [tr("column {number} as {what}", number=i + 1, what=labels[header[i]]) for i in numeric]
    notes.taken.append(tr("It has no header. Taken: {columns}.", columns=listed(taken)))
    first = next(i for i, (_, cells) in enumerate(sheet.lines) if _has_reading(cells))
    lines = [*sheet.lines[:first], (0, header), *sheet.lines[first:]]
    return Sheet(lines, sheet.name, sheet.delimiter and "\t", sheet.hidden)


def _centre_columns(
    rows: Sequence[list[Any]], columns: Sequence[list[float | None]], numeric: Sequence[int]
) -> list[int]:
    """The first two after those that count marks or runs, unless a later one travels too."""
    measured = list(numeric)
    while len(measured) > 2 and _counts(rows, measured[0]):
        del measured[0]
    values = ([value for value in columns[i] if value is not None] for i in measured)
    travel = [max(one) - min(one) for one in values]
    return [] if any(one > TRAVELS * max(travel) for one in travel[2:]) else measured[:2]


def _counts(rows: Sequence[list[Any]], column: int) -> bool:
    return all(text_of(row[column]).isdigit() for row in rows if column < len(row))


def _has_words_above(lines: Sequence[Line]) -> bool:
    """A row of as many words as the table has columns is a header, though an unknown one."""
    first = next(i for i, (_, cells) in enumerate(lines) if _has_reading(cells))
    return any(
        _filled(cells) >= _filled(lines[first][1]) - 1
        and _filled(cells) >= min(2, _filled(lines[first][1]))
        for _, cells in lines[:first]
    )


def _has_reading(cells: Sequence[Any]) -> bool:
    numbers = sum(number_in(cell) is not None for cell in cells)
    return numbers > 0 and _filled(cells) - numbers <= 1 + (numbers > 1)


def _filled(cells: Sequence[Any]) -> int:
    return sum(not is_blank(cell) for cell in cells)
