"""The value that was likely meant, where one slip of the hand gives the value that was typed."""

from collections.abc import Iterator

from gaugemark.measure.rounding import decimals, shortest
from gaugemark.specs.doubts.points import is_multiple
from gaugemark.words import Text, tr

SIGN = tr("Is its sign wrong?")
MEANT = tr("Was {value} meant?")
UNKNOWN = tr("Check it for a slip in typing, or read it again.")


def likely_slip(typed: float, expected: float, within: float, step: float) -> Text | None:
    """A question that names the slip, if one brings ``typed`` that near to what is expected."""
    fits = [
        value
        for value in _one_slip_away(typed, step)
        if abs(value - expected) <= within and is_multiple(value, step)
    ]
    if not fits:
        return None
    meant = min(fits, key=lambda value: abs(value - expected))
    return SIGN if meant == -typed else MEANT.fill(value=shortest(meant))


def _one_slip_away(typed: float, step: float) -> Iterator[float]:
    """The sign, the decimal point, a zero too few or too many, and two digits changed round."""
    yield -typed
    yield from (typed * 10.0**power for power in (-3, -1, 1, 3))
    text = f"{typed:.{max(decimals(step), decimals(typed), 1)}f}"
    for index in range(text.index(".") + 1, len(text)):
        yield float(f"{text[:index]}0{text[index:]}")
        if text[index] == "0":
            yield float(text[:index] + text[index + 1 :])
    for index in range(len(text) - 1):
        if text[index : index + 2].isdigit():
            yield float(text[:index] + text[index + 1] + text[index] + text[index + 2 :])
