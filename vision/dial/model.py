"""What the dial reader returns. Records store these fields, so none is ever renamed."""

from dataclasses import dataclass, replace
from typing import TypeVar

from gaugemark.vision.drawings import Outline
from gaugemark.vision.pixels import Point
from gaugemark.words import Text

POINTER_UNCERTAIN = "pointer_uncertain"  # faint, crooked, or one of two full-length hands
ZERO_UNCERTAIN = "zero_uncertain"  # another mark could as well be the zero
ZERO_DIFFERS = "zero_differs"  # the zero that was given is not the mark printed 0
DIVISIONS_DIFFER = "divisions_differ"  # the count is not the one that was given
DIVISIONS_UNCERTAIN = "divisions_uncertain"  # blur or the numerals put the count in doubt
MARKS_HIDDEN = "marks_hidden"  # much of the scale, or the part at the pointer, is not seen
STEEP_TILT = "steep_tilt"
TIP_HIDDEN = "tip_hidden"  # the pointer's end cannot be seen, so there is no tip cover
COARSE_PIXELS = "coarse_pixels"  # too coarse to judge a mark's width: take a close-up
NO_POINTER = "no_pointer"  # a close-up of marks alone
NO_SHORT_MARK = "no_short_mark"  # a close-up shows none whole, so there is no tip cover
BLURRED = "blurred"  # a close-up's marks are hardly wider than their blur
OVEREXPOSED = "overexposed"  # the levels at a close-up's marks are clipped


@dataclass(frozen=True)
class ScaleMark:
    """One scale mark, as the image shows it."""

    index: int  # divisions clockwise from zero; in a close-up, from the first mark seen
    length: str  # "short", "medium" or "long"; in a close-up, "partial" if an end is not seen
    inner_px: Point
    outer_px: Point
    width_px: float | None = None
    u_width_px: float | None = None
    middle_px: Point | None = None  # where it crosses the circle through the short marks' middles
    numbered: bool = False
    seen: bool = True  # if not, its place is inferred from the other marks


@dataclass(frozen=True)
class Numeral:
    """A numeral that was read, and that fits the sequence of the others."""

    text: str
    middle_px: Point
    height_px: float


@dataclass(frozen=True)
class Counter:
    """The revolution counter."""

    centre_px: Point
    radius_px: float
    hand_px: Point  # where the hand's axis meets the counter's rim
    reading_turns: float  # as its own hand shows it, with the fraction
    span_turns: int  # after which it is back at 0
    numerals: tuple[Numeral, ...]


@dataclass(frozen=True)
class Dial:
    """A whole face or a close-up. What the image cannot show is ``None``.

    A picture that cannot be read has ``error`` set, in English, and ``error_zh`` in Chinese.
    """

    error: str | None = None
    error_zh: str | None = None
    flags: tuple[str, ...] = ()
    close_up: bool = False
    centre_x_px: float | None = None  # of the scale
    centre_y_px: float | None = None
    radius_px: float | None = None  # to the middle of the short marks
    divisions: int | None = None
    span_deg: float | None = None  # 360, or less on a scale with a gap
    tilt_deg: float | None = None
    zero_deg: float | None = None
    pointer_deg: float | None = None
    u_pointer_deg: float | None = None
    reading_div: float | None = None
    u_reading_div: float | None = None
    u_parallax_div: float | None = None  # the part of u_reading_div that a slanted view adds
    pivot_px: Point | None = None
    pivot_offset_px: float | None = None  # from the scale's centre
    evenness_div: float | None = None  # the largest departure of a mark from its even place
    tip_px: Point | None = None
    tip_width_px: float | None = None
    tip_cover_percent: float | None = None
    u_tip_cover_percent: float | None = None
    mark_width_px: float | None = None
    u_mark_width_px: float | None = None
    marks: tuple[ScaleMark, ...] = ()
    numerals: tuple[Numeral, ...] = ()
    upright_deg: float | None = None  # the direction of the face's top, going by its numerals
    counter: Counter | None = None
    drawings_px: tuple[Outline, ...] = ()  # what a machine's software drew, and was left out
    turns: int | None = None  # whole ones, from the counter and the reading together


@dataclass(frozen=True)
class FocusStack:
    """The two peaks of sharpness in a focus stack. Heights are in the unit that was given."""

    heights: tuple[float, ...]  # ascending
    tip_sharpness: tuple[float, ...] = ()
    face_sharpness: tuple[float, ...] = ()
    tip_peak: float | None = None
    u_tip_peak: float | None = None
    face_peak: float | None = None
    u_face_peak: float | None = None
    error: str | None = None
    error_zh: str | None = None


Outcome = TypeVar("Outcome", Dial, FocusStack)


def failed(outcome: Outcome, reason: Text) -> Outcome:
    return replace(outcome, error=reason.en, error_zh=reason.zh)


def error_text(outcome: Dial | FocusStack) -> Text | None:
    return Text(outcome.error, outcome.error_zh or outcome.error) if outcome.error else None
