"""Rounding for a certificate: once, last, and in decimal (GB/T 8170)."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal

# A difference of two long lengths carries binary noise near 1e-13, which must not decide a tie.
CLEAN_DECIMALS = 10
CLEAN_DIGITS = 12


class WrittenFloat(float):
    """A number that remembers its digits, such as a limit of 0.020, or 2026.10 as a name."""

    text: str

    def __new__(cls, text: str) -> "WrittenFloat":
        number = super().__new__(cls, text)
        number.text = text
        return number


def round_uncertainty(expanded: float, digits: int | None = None) -> Decimal:
    """Rounds to one guard digit, then up.

    Two digits are kept where the first is 1 or 2, else one; ``digits`` fixes their number.
    """
    exact = Decimal(f"{expanded:.{CLEAN_DIGITS}g}")
    if not (exact.is_finite() and exact > 0):
        raise ValueError(f"an uncertainty must be above zero, not {expanded}")
    kept = digits or (2 if exact.as_tuple().digits[0] in (1, 2) else 1)
    last = Decimal(1).scaleb(exact.adjusted() - kept + 1)
    rounded = exact.quantize(last.scaleb(-1), ROUND_HALF_EVEN).quantize(last, ROUND_CEILING)
    if len(rounded.as_tuple().digits) > 2:  # 9.96 to two digits is 10, not 10.0
        return rounded.quantize(last.scaleb(1))
    return rounded


def round_result(value: float, expanded: float, digits: int | None = None) -> tuple[str, str]:
    """A value and its U as they are signed. The value ends at U's last digit, half to even."""
    rounded = round_uncertainty(expanded, digits)
    return _written(clean(value).quantize(rounded, ROUND_HALF_EVEN)), _written(rounded)


def round_plain(value: float, step: float) -> str:
    """A value with no uncertainty, whose readings were taken in steps of ``step``.

    A typed value keeps its own digits, up to two past the step; any other gets one past it.
    """
    exact, least = clean(value), decimals(step)
    places = max(least, decimals(value)) if decimals(value) <= least + 2 else least + 1
    return _written(exact.quantize(Decimal(1).scaleb(-places), ROUND_HALF_EVEN))


def shift(number: str, powers_of_ten: int) -> str:
    """A rounded number in another unit, with the same significant digits."""
    return _written(Decimal(number).scaleb(powers_of_ten))


def shortest(value: float) -> str:
    """A nominal size as people write it: 0.025, 10, 1000."""
    return _written(clean(value).normalize())


def clean(value: float) -> Decimal:
    """The decimal number that a float stands for."""
    return Decimal(f"{value:.{CLEAN_DECIMALS}f}")


def decimals(value: float) -> int:
    return len(shortest(value).partition(".")[2])


def _written(number: Decimal) -> str:
    return f"{number if number else abs(number):f}"  # never "-0.000"
