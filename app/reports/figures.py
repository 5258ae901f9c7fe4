"""Numbers, units and settings as documents print them. Results are rounded elsewhere."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from gaugemark.reports.blocks import Cell, Number
from gaugemark.words import Language, tr

MOST_TYPED_DECIMALS = 7  # a value with more was computed
COMPUTED_DECIMALS = 5
MINUS = "\u2212"
# Not the hyphen of a date, a pair of marks or a model's name.
_SIGN = re.compile(r"(?<![0-9A-Za-z/_.-])-(?=[0-9]+(\.[0-9]| (°C|mm|µm|%|N)))")

# A key's name ends in its unit. Longer endings come first.
UNIT_ENDINGS = {
    "_mm_per_100mm": "mm/100 mm",
    "_um_per_m": "µm/m",
    "_c_per_h": "°C/h",
    "_per_c": "1/°C",
    "_percent": "%",
    "_mm": "mm",
    "_um": "µm",
    "_px": "px",
    "_deg": "°",
    "_div": "div",
    "_min": "min",
    "_c": "°C",
    "_h": "h",
    "_n": "N",
}


def unit_of(key: str) -> str:
    return next((unit for ending, unit in UNIT_ENDINGS.items() if key.endswith(ending)), "")


def unit_symbol(unit: str, language: Language) -> str:
    return {"um": "µm", "div": tr("div").to(language)}.get(unit, unit)


def titled(label: str, unit: str) -> str:
    """A column's heading, with its unit."""
    if not unit:
        return label
    return f"{label} / ({unit})" if "/" in unit or unit == "°" else f"{label} / {unit}"


def with_minus_signs(sentence: str) -> str:
    """Of our own wording; what a user typed stays as it is."""
    return _SIGN.sub(MINUS, sentence)


def fixed(value: float | None, decimals: int) -> Number | None:
    return None if value is None else Number(value, f"{value:z.{decimals}f}")


def significant(value: float | None, digits: int = 3) -> Number | None:
    if not value:
        return fixed(value, 0)
    return fixed(value, min(9, max(0, digits - 1 - math.floor(math.log10(abs(value))))))


def as_typed(value: float) -> Number:
    return Number(value, f"{Decimal(f'{value:z.12g}'):f}")


def common_decimals(values: Iterable[float]) -> int:
    """Enough decimals to print each value of a column in full."""
    needed = {len(as_typed(value).text.partition(".")[2]) for value in values}
    return max((n if n <= MOST_TYPED_DECIMALS else COMPUTED_DECIMALS for n in needed), default=0)


def setting_cell(value: Any, language: Language) -> Cell:
    """Any value of a job file."""
    if isinstance(value, bool):
        return (tr("yes") if value else tr("no")).to(language)
    if isinstance(value, int | float):
        return as_typed(value)
    if isinstance(value, Mapping):
        return "; ".join(
            f"{key} = {printed(setting_cell(one, language))}" for key, one in value.items()
        )
    if isinstance(value, list | tuple):
        parts = (printed(setting_cell(one, language)) for one in value)
        nested = any(isinstance(one, list | tuple) for one in value)
        return ("; " if nested else ", ").join(parts)
    return None if value is None else str(value)


def printed(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else cell or ""
