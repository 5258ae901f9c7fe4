"""Reading dial faces, close-ups of the pointer's tip, and focus stacks."""

import math
from dataclasses import replace

from numpy.typing import ArrayLike

from gaugemark.vision.dial import close_up
from gaugemark.vision.dial.drawn import Drawn, GivenDrawings
from gaugemark.vision.dial.face import Hints, by_hand, read_face
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import as_image


def read_dial(
    image: ArrayLike,
    divisions: int | None = None,
    zero_deg: float | None = None,
    *,
    likely_zero_deg: float = 0.0,
    drawings: GivenDrawings = "find",
) -> Dial:
    """Read the dial in a picture: a whole face if it shows one, or else a close-up of the tip.

    The divisions are always counted; a count other than ``divisions`` is flagged. The zero is the
    mark printed 0 or, given ``zero_deg``, the numbered mark nearest that angle, clockwise from up;
    on a scale with a gap, the first mark after the gap. Where the numerals do not settle it, the
    mark nearest ``likely_zero_deg`` is taken, and flagged. A picture that cannot be read gives a
    ``Dial`` with ``error`` set. Only bad arguments raise ValueError.
    """
    if divisions is not None and not (divisions >= 1 and float(divisions).is_integer()):
        raise ValueError(f"divisions must be a whole number above 0, not {divisions}")
    _require_finite(zero_deg=zero_deg or 0.0, likely_zero_deg=likely_zero_deg)
    picture = as_image(image)
    drawn = Drawn.of(picture, drawings)
    dial = read_face(picture, drawn, Hints(divisions, zero_deg, likely_zero_deg))
    return replace(dial or close_up.read_close_up(picture, drawn), drawings_px=drawn.outlines_px)


def with_tip(dial: Dial, x_px: float, y_px: float) -> Dial:
    """The dial with its tip placed by hand, and the larger uncertainty that goes with that."""
    _require_finite(x_px=x_px, y_px=y_px)
    if dial.close_up:
        return close_up.with_tip(dial, x_px, y_px)
    _require_scale(dial)
    return by_hand.with_tip(dial, complex(x_px, y_px))


def with_zero(dial: Dial, zero_deg: float) -> Dial:
    """The dial counted from the longer mark in this direction, or the nearest numbered one."""
    _require_finite(zero_deg=zero_deg)
    _require_scale(dial)
    return by_hand.with_zero(dial, zero_deg)


def _require_finite(**values: float) -> None:
    for name, value in values.items():
        if not math.isfinite(value):
            raise ValueError(f"{name} must be a finite number, not {value}")


def _require_scale(dial: Dial) -> None:
    if dial.close_up or not dial.marks:
        raise ValueError("no whole scale was found in this picture")
