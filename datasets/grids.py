"""The cells of a CSV, TSV, XLSX or XLS file, told by content."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from gaugemark.datasets.error_cells import ErrorCells, xls_errors, xlsx_with_errors_as_text
from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.text import decode_text
from gaugemark.words import InputError, LimitError, UserError

MAX_ROWS = 1_000_000
MAX_TABLE_MB = 100
MAX_CELLS = 20_000_000  # keeps a very wide or very sparse table within memory
HEAD_ROWS = 60  # the header lies within these
DELIMITERS = "\t;,，；| "
_HEAD_CHARACTERS = 100_000
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s(?:[^<>]*?\s)?r=[\"']([A-Z]{1,3})(\d+)[\"'][^<>]*(?<!/)>")

Line = tuple[int, list[Any]]  # a row's number, as an editor shows it, and its cells
Rating = Callable[[Sequence[Line]], int]


@dataclass(frozen=True)
class Sheet:
    """Rows that are not blank. A text file has a delimiter; a workbook's sheet has a name."""

    lines: list[Line]
    name: str | None = None
    delimiter: str | None = None


def _widest(lines: Sequence[Line]) -> int:
    return min((len(cells) for _, cells in lines[-3:]), default=0)


def read_sheets(path: Path, rate: Rating = _widest) -> list[Sheet]:
    """A text file is split at the delimiter under which ``rate`` likes its first rows best."""
    data = read_limited(path, MAX_TABLE_MB)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(data, path)
    return [_read_text(decode_text(data, path), path, rate)]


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
    return Sheet(lines, delimiter=delimiter)


def _choose_delimiter(head: str, rate: Rating) -> str:
    def merit(delimiter: str) -> tuple[int, bool]:
        lines = list(islice(_split(head, delimiter), HEAD_ROWS))
        splits_every_row = all(len(cells) > 1 for _, cells in lines)
        return rate(lines), splits_every_row and delimiter != " "  # a header may hold spaces

    return max(DELIMITERS, key=merit)


def _split(text: str, delimiter: str) -> Iterable[Line]:
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return _filled(rows, 1)


def _filled(rows: Iterable[list[Any]], first_number: int) -> Iterable[Line]:
    for number, row in enumerate(rows, first_number):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        if any(cell != "" for cell in cells):
            yield number, cells


def _read_workbook(data: bytes, path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        is_xlsx = data.startswith(b"PK")
        if is_xlsx:
            data = xlsx_with_errors_as_text(_unpack(data, path)) or data
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        errors = {} if is_xlsx else xls_errors(data)
        names = [one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        return [_read_sheet(book.get_sheet_by_name(name), errors.get(name, {})) for name in names]
    except (UserError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's panics are no Exception
        raise _unreadable(path, error) from error


def _read_sheet(sheet: Any, errors: ErrorCells) -> Sheet:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), shown in errors.items():
        rows[top][left] = shown
    # A cell merged downwards holds for each of its rows, as a reader of the form takes it.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[left] = rows[top][left]
    return Sheet(list(_filled(rows, 1)), name=sheet.name)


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
