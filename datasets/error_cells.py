"""A workbook's error cells, such as #DIV/0!, which the fast reader gives as empty.

An empty reading is skipped, so a failed formula would drop one without a word.
"""

import io
import re
import zipfile
from collections.abc import Mapping

_ERROR_TYPE = re.compile(rb"(<(?:\w+:)?c\s(?:[^<>]{0,200}?\s)?t=)[\"']e[\"']")

ErrorCells = Mapping[tuple[int, int], str]  # by row and column, from 0


def xlsx_with_errors_as_text(members: Mapping[str, bytes]) -> bytes | None:
    """The workbook with each error cell typed as the text that it shows, if it has any."""
    if not any(_ERROR_TYPE.search(content) for content in members.values()):
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, _ERROR_TYPE.sub(rb'\1"str"', content))
    return copy.getvalue()


def xls_errors(data: bytes) -> dict[str, ErrorCells]:
    """What each error cell of an XLS file shows, by sheet."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }
