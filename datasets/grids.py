"""The cells of a text file, a workbook or a web page, told by content."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from gaugemark.datasets import workbook_parts as parts
from gaugemark.datasets.markup import read_markup
from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.text import decode_text
from gaugemark.words import InputError, LimitError, UserError

MAX_ROWS = 1_000_000
MAX_TABLE_MB = 100
MAX_CELLS = 20_000_000  # keeps a very wide or very sparse table within memory
HEAD_ROWS = 60  # the header lies within these
GAPS = "  "  # fixed widths: two spaces or more, since a header may hold one
DELIMITERS = (*"\t;,\uff0c\uff1b| ", GAPS)
_HEAD_CHARACTERS = 100_000
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s(?:[^<>]*?\s)?r=[\"']([A-Z]{1,3})(\d+)[\"'][^<>]*(?<!/)>")

Line = tuple[int, list[Any]]  # a row's number, as an editor shows it, and its cells
Rating = Callable[[Sequence[Line]], float]


@dataclass(frozen=True)
class Sheet:
    """Rows that are not blank. A text file has a delimiter; a workbook's sheet has a name."""

    lines: list[Line]
    name: str | None = None
    delimiter: str | None = None
    hidden: frozenset[int] = frozenset()  # the numbers of rows that the workbook does not show
    texts: Sequence[tuple[int, str]] = ()  # a text file's lines, unsplit


class Placed(str):
    """A cell of a fixed-width line, which knows where it starts."""

    start: int


def _widest(lines: Sequence[Line]) -> int:
    return min((len(cells) for _, cells in lines[-3:]), default=0)


def read_sheets(path: Path, rate: Rating = _widest) -> list[Sheet]:
    """A text file is split at the delimiter under which ``rate`` likes its first rows best."""
    data = read_limited(path, MAX_TABLE_MB)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(data, path)
    text = decode_text(data, path)
    if (pages := read_markup(text)) is None:
        return [_read_text(text, path, rate)]
    if sum(len(page.rows) for page in pages) > MAX_ROWS + 1:
        raise _too_large(path)
    return [Sheet(list(_filled(p.rows.items())), p.name, hidden=frozenset(p.hidden)) for p in pages]


def _read_text(text: str, path: Path, rate: Rating) -> Sheet:
    if text.count("\n") > MAX_ROWS:
        filled = re.finditer(r"[^\s,;].*", text)
        if next(islice(filled, MAX_ROWS + 1, None), None):
            raise _too_large(path)
    delimiter = _choose_delimiter(text[:_HEAD_CHARACTERS], rate)
    if text.count(delimiter) > MAX_CELLS:
        raise _too_large(path)
    try:
        lines = list(_split(text, delimiter))
    except csv.Error as error:
        raise _unreadable(path, error) from error
    for number, cells in lines:
        if any(cell.count("\n") > 3 for cell in cells):
            raise InputError(
                '{path}, row {number}: a quotation mark (") is never closed. Remove or close it.',
                path=path,
                number=number,
            )
    return Sheet(lines, delimiter=delimiter, texts=list(enumerate(text.split("\n"), start=1)))


def _choose_delimiter(head: str, rate: Rating) -> str:
    def merit(delimiter: str) -> tuple[float, bool]:
        lines = list(islice(_split(head, delimiter), HEAD_ROWS))
        splits_every_row = all(len(cells) > 1 for _, cells in lines)
        return rate(lines), splits_every_row and " " not in delimiter  # a header may hold spaces

    return max(DELIMITERS, key=merit)


def _split(text: str, delimiter: str) -> Iterable[Line]:
    if delimiter == GAPS:
        return (
            (n, cells) for n, line in enumerate(text.split("\n"), 1) if (cells := _placed(line))
        )
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return _filled(enumerate(rows, 1))


def _placed(line: str) -> list[Placed]:
    cells, spaced = [], re.sub(r"\s", " ", line.expandtabs())
    for found in re.finditer(r"[+-]?[0-9][0-9.,]*(?= [+-]?[0-9])|\S+(?: \S+)*", spaced):
        cells.append(Placed(found[0]))
        cells[-1].start = found.start()
    return cells


def _filled(rows: Iterable[Line]) -> Iterable[Line]:
    for number, row in rows:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        if any(cell != "" for cell in cells):
            yield number, cells


def _read_workbook(data: bytes, path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        members = _unpack(data, path) if data.startswith(b"PK") else None
        if members:
            data = parts.xlsx_with_failures_as_text(members) or data
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        unseen = parts.xlsx_unseen(members) if members else parts.xls_unseen(data)
        names = [one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        return [_read_sheet(book.get_sheet_by_name(name), unseen.get(name)) for name in names]
    except (UserError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's panics are no Exception
        raise _unreadable(path, error) from error


def _read_sheet(sheet: Any, unseen: parts.Unseen | None) -> Sheet:
    unseen = unseen or parts.Unseen()
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), shown in unseen.errors.items():
        rows[top][left] = shown
    # A cell merged downwards holds for each of its rows, as a reader of the form takes it.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[left] = rows[top][left]
    return Sheet(list(_filled(enumerate(rows, 1))), sheet.name, hidden=unseen.hidden)


def _unpack(data: bytes, path: Path) -> dict[str, bytes]:
    """The members by name. The limits are judged before the reader lays every sheet out."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_MB * 10**6:
            raise _too_large(path)
        members, cells = {}, 0
        for member in archive.infolist():
            with archive.open(member) as file:
                content = file.read(member.file_size + 1)  # fails where the stated size is false
            rows, columns = _extent(content)
            cells += rows * columns
            if rows > MAX_ROWS + 1 or cells > MAX_CELLS:
                raise _too_large(path)
            members[member.filename] = content
    return members


def _extent(sheet_xml: bytes) -> tuple[int, int]:
    last_row, letters = 0, set()
    for cell in _FILLED_CELL.finditer(sheet_xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    numbers = (sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) for name in letters)
    return last_row or sheet_xml.count(b"</row>"), max(numbers, default=1)


def _too_large(path: Path) -> LimitError:
    return LimitError(
        "{path} is past the limit for a table: {max_rows:,} rows, {max_cells:,} cells or "
        "{max_table_mb} MB unpacked. Save the readings alone in a new file.",
        path=path,
        max_rows=MAX_ROWS,
        max_cells=MAX_CELLS,
        max_table_mb=MAX_TABLE_MB,
    )


def _unreadable(path: Path, error: BaseException) -> InputError:
    cause = str(error)[:120]
    return InputError(
        "{path} cannot be read as a table ({cause}). Save it again as CSV or XLSX, without a "
        "password.",
        path=path,
        cause=cause,
    )
