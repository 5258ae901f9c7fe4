"""Reference limits, and numbers in the unit that a certificate prints."""

from gaugemark.measure.rounding import WrittenFloat, round_plain, shift
from gaugemark.specs.common.sections import result_unit
from gaugemark.specs.declarations import Item
from gaugemark.specs.results import Limit

UNIT_SYMBOLS = {"um": "µm"}


def at_most(high: float | None) -> Limit | None:
    return None if high is None else Limit(high=high)


def within(bound: float | None) -> Limit | None:
    return None if bound is None else Limit(-bound, bound)


def printed_as(bound: float, places: int) -> WrittenFloat:
    """A limit that is worked out, and printed to so many decimals of its result's unit."""
    number = WrittenFloat(repr(bound))
    number.text = f"{bound:.{places}f}"
    return number


def unit_symbol(item: Item) -> str:
    return UNIT_SYMBOLS.get(item.unit, item.unit)


def in_printed_unit(item: Item, number: str) -> str:
    return number if item.unit == result_unit(item) else shift(number, 3)


def limit_text(item: Item, limit: Limit) -> str:
    """Such as "±0.02 mm", "≤ 2.5 N" or "30–80 %"."""
    low, high = (
        None if bound is None else _number(item, bound) for bound in (limit.low, limit.high)
    )
    if limit.low is None or limit.high is None:
        text = f"≤ {high}" if low is None else f"≥ {low}"
    else:
        text = f"±{high}" if limit.low == -limit.high else f"{low}–{high}"
    return f"{text} {unit_symbol(item)}"


def _number(item: Item, bound: float) -> str:
    if isinstance(bound, WrittenFloat):
        return in_printed_unit(item, shift(bound.text, 0))  # 2e-2 as 0.02
    if item.unit != result_unit(item):
        return round_plain(bound * 1000, step=1)
    return round_plain(bound, step=0.001).rstrip("0").rstrip(".")
