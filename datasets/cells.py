"""A table's cell as the value that its column declares."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from gaugemark.datasets.headers import UNIT_NAMES, Heading, match_choice, text_of, unit_factor
from gaugemark.datasets.values import groups_with_commas, parse_decimal, tidy
from gaugemark.datasets.vocabulary import NUMBER_END, ORDINAL_START, TIMES
from gaugemark.datasets.workbook_parts import UNCOMPUTED
from gaugemark.measure.tables import Column
from gaugemark.words import InputError, Text, tr

LARGEST_LIKELY = 2000  # mm, N or minutes: no instrument here reaches it, so 5,001 is 5.001
LARGEST_ALLOWED = 10**9  # beyond it the sums would overflow or lose their digits
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_UNIT = re.compile(r"(.*[0-9.]) ?([^\W\d_]+)")
_ORDINAL = re.compile(rf"(?:{ORDINAL_START}|run ?|no\.? ?|#)?([0-9]+)[{TIMES}{NUMBER_END}#]?")
_NOTHING = ("", "-", "--", "/")  # how a paper form says that a cell does not apply


class CellError(InputError):
    """What is wrong with a value. The caller adds where it stands."""


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and tidy(cell) in _NOTHING


def number_in(cell: Any) -> float | None:
    """Roughly, to tell numbers from words. ``read_cell`` is what reads one."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) else None
    found = _WITH_UNIT.fullmatch(text := tidy(cell).casefold())
    try:
        return float(parse_decimal(found[1] if found and found[2] in UNIT_NAMES else text))
    except ValueError:
        return None


def decimal_sign(cells: Iterable[Any]) -> str | None:
    """The decimal sign that a table's numbers prove it to use, if they do."""
    for text in (tidy(cell) for cell in cells if isinstance(cell, str)):
        if groups_with_commas(text):
            return "."
        if "," in text and not _EITHER_WAY.fullmatch(text):
            return ","
    return None


def range_fault(field: Column, value: float) -> Text | None:
    """Why a number is not allowed in a key or a column."""
    if field.positive and value <= 0:
        return tr("must be above 0")
    low = -LARGEST_ALLOWED if field.low is None else field.low
    high = LARGEST_ALLOWED if field.high is None else field.high
    if value < low:
        return tr("must be at least {low:g}", low=low)
    return tr("must be at most {high:g}", high=high) if value > high else None


def read_cell(cell: Any, heading: Heading, sign: str | None) -> Any:
    field = heading.field
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            "the spreadsheet has turned it into a date or time ({cell}). Format the column as "
            "text and type it again.",
            cell=cell,
        )
    if cell == UNCOMPUTED:
        raise CellError(
            "the formula has no stored value. Open the workbook in Excel or WPS, and save it again."
        )
    text = text_of(cell)
    if field.kind in ("number", "integer"):
        return _number(text, heading, sign if isinstance(cell, str) else None)
    if field.kind == "choice":
        if choice := match_choice(field, text):
            return choice
        choices = ", ".join(field.choices)
        raise CellError(
            '"{text}" is not one of {choices}. Write one of these.', text=text[:60], choices=choices
        )
    return text if field.kind == "path" else tidy(text)


def _number(written: str, heading: Heading, sign: str | None) -> float | int:
    field, text, unit = heading.field, tidy(written).casefold(), heading.unit
    if field.kind == "integer" and (found := _ORDINAL.fullmatch(text)):
        text = found[1]
    elif (found := _WITH_UNIT.fullmatch(text)) and found[2] in UNIT_NAMES:
        text, unit = found[1], found[2]
    factor = unit_factor(field, unit)
    try:
        if factor is None:
            raise ValueError(unit)
        value = _resolve_thousands(text, factor, sign) * factor
    except ValueError:
        raise CellError(
            '"{written}" is not a number. Correct the cell, or delete the row.',
            written=written[:60],
        ) from None
    fault = range_fault(field, float(value))
    if not fault and field.kind == "integer" and value != int(value):
        fault = tr("must be a whole number")
    if fault:
        raise CellError("{written} {fault}. Correct the cell.", written=written[:60], fault=fault)
    return int(value) if field.kind == "integer" else float(value)


def _resolve_thousands(text: str, factor: Decimal, sign: str | None) -> Decimal:
    """1,000 is one or a thousand; so is 1.000 among decimal commas."""
    value = parse_decimal(text)
    found = _EITHER_WAY.fullmatch(text)
    if not found or found[1] == (sign or "."):
        return value
    if (found[1], sign) == (",", "."):
        return value * 1000
    if abs(value) * 1000 * factor >= LARGEST_LIKELY:
        return value
    grouped = f"{value * 1000:.0f}"
    raise CellError(
        '"{text}" may mean {value} or {grouped}. Write every number with a decimal point and '
        "no thousands separator.",
        text=text,
        value=value,
        grouped=grouped,
    )
