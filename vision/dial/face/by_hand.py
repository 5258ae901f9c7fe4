"""A whole face after an operator has placed its tip or its zero. No image is needed."""

from dataclasses import replace

import numpy as np

from gaugemark.vision.dial import model
from gaugemark.vision.dial.face.plane import angle_of, on_circle
from gaugemark.vision.dial.face.reading import (
    as_point,
    bearing_deg,
    crossing_div,
    is_closed,
    middles_px,
    parallax_radii,
    with_turns,
)
from gaugemark.vision.dial.model import Dial

U_HAND_PX = 1.0  # of a point placed by eye
U_HAND_RADII = 0.002  # a large picture is looked at reduced
ON_MARK_DIV = 0.3  # a zero given this near a longer mark means that mark
NEAREST_TIP_RADII = 0.3
SETTLED_BY_ZERO = (model.ZERO_UNCERTAIN, model.ZERO_DIFFERS)
SETTLED_BY_TIP = (model.TIP_HIDDEN, model.NO_POINTER, model.POINTER_UNCERTAIN)


def with_zero(dial: Dial, zero_deg: float) -> Dial:
    arms = middles_px(dial) - _centre(dial)
    apart = np.abs(np.angle(arms / on_circle(np.radians(zero_deg))))
    place = int(apart.argmin())
    if dial.marks[place].length == "short" or apart[place] > ON_MARK_DIV * _pitch(dial):
        place = int(np.where([mark.numbered for mark in dial.marks], apart, np.inf).argmin())
    shift, count = dial.marks[place].index, len(dial.marks)
    marks = [replace(mark, index=mark.index - shift) for mark in dial.marks]
    reading = None if dial.reading_div is None else dial.reading_div - shift
    if is_closed(dial):
        marks = [replace(mark, index=mark.index % count) for mark in marks[place:] + marks[:place]]
        reading = None if reading is None else reading % count
    moved = replace(
        dial,
        flags=tuple(flag for flag in dial.flags if flag not in SETTLED_BY_ZERO),
        zero_deg=bearing_deg(arms[place]),
        reading_div=reading,
        marks=tuple(marks),
    )
    return with_turns(moved)


def with_tip(dial: Dial, tip: complex) -> Dial:
    """Read along the line from the pivot through the tip."""
    pivot = complex(*dial.pivot_px) if dial.pivot_px else _centre(dial)
    radius_px = dial.radius_px or 1.0
    if abs(tip - pivot) < NEAREST_TIP_RADII * radius_px:
        raise ValueError("the tip must be placed out by the scale, not at the pivot")
    u_px = max(U_HAND_PX, U_HAND_RADII * radius_px)
    u_pointer = u_px / abs(tip - pivot)
    # The tilt's direction is not kept, so parallax is taken to lie the worst way for each result.
    parallax = parallax_radii(np.radians(dial.tilt_deg or 0.0))
    inner_px, outer_px = _short_mark_by(dial, tip)
    percent_per_px = 100 / (outer_px - inner_px)
    moved = replace(
        dial,
        error=None,
        error_zh=None,
        flags=tuple(flag for flag in dial.flags if flag not in SETTLED_BY_TIP),
        pointer_deg=bearing_deg(tip - pivot),
        u_pointer_deg=float(np.degrees(u_pointer)),
        reading_div=crossing_div(dial, pivot, tip - pivot),
        u_reading_div=float(np.hypot(u_pointer, parallax) / _pitch(dial)),
        u_parallax_div=parallax / _pitch(dial),
        tip_px=as_point(tip),
        tip_width_px=None,
        tip_cover_percent=percent_per_px * (abs(tip - _centre(dial)) - inner_px),
        u_tip_cover_percent=float(percent_per_px * np.hypot(u_px, parallax * radius_px)),
    )
    return with_turns(moved)


def _short_mark_by(dial: Dial, point: complex) -> tuple[float, float]:
    """How far from the centre a short mark would begin and end in this point's direction."""
    centre = _centre(dial)
    short = [mark for mark in dial.marks if mark.length == "short"]
    arms = np.array([[complex(*m.inner_px), complex(*m.outer_px)] for m in short]) - centre
    inner_px, outer_px = (
        float(np.interp(angle_of(point - centre), angle_of(end), np.abs(end), period=2 * np.pi))
        for end in arms.T
    )
    return inner_px, outer_px


def _centre(dial: Dial) -> complex:
    return complex(dial.centre_x_px or 0.0, dial.centre_y_px or 0.0)


def _pitch(dial: Dial) -> float:
    return float(np.radians(dial.span_deg or 360.0)) / (dial.divisions or 1)
