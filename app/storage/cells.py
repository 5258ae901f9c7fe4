"""Worksheet cells in which text stays text, whatever it begins with."""

import math
import re
from collections.abc import Iterable
from typing import Any

from openpyxl.cell import Cell, WriteOnlyCell

from gaugemark.storage.characters import printable

MAX_CELL_CHARACTERS = 32767  # Excel's own limit
_FORMULA_STARTS = ("=", "+", "-", "@")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would show run_x0100_ as runĀ


def append_row(sheet: Any, cells: Iterable[Any]) -> None:
    """Add a row to an openpyxl sheet. Numbers and dates keep their type; None is a blank."""
    sheet.append([cell if isinstance(cell, Cell) else make_cell(sheet, cell) for cell in cells])


def make_cell(sheet: Any, value: Any) -> Cell:
    """A cell for ``append_row``, to be styled first."""
    if isinstance(value, float) and not math.isfinite(value):
        value = None
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    text = _EXCEL_ESCAPE.sub("_x005F_", printable(value))[:MAX_CELL_CHARACTERS]
    cell = WriteOnlyCell(sheet, text or None)
    if text:
        cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error
    if text.startswith(_FORMULA_STARTS):
        cell.quotePrefix = True  # still text after someone edits the cell
    return cell
