"""The reading of a whole face, from its marks and its pointer's axis alone."""

from dataclasses import replace

import numpy as np

from gaugemark.vision.dial.face.plane import angle_of
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array, Point

POINTER_HEIGHT_RADII = 0.026  # RMS: a tip may stand 0.7 mm above a scale of about 22 mm
MOST_APART_TURNS = 0.3  # between the counter's fraction and the pointer's; half a turn is a toss


def as_point(place: complex | Array) -> Point:
    return float(place.real), float(place.imag)


def bearing_deg(vector: complex) -> float:
    return float(np.degrees(angle_of(vector)))


def is_closed(dial: Dial) -> bool:
    return dial.divisions == len(dial.marks)


def middles_px(dial: Dial) -> Array:
    return np.array([complex(*(mark.middle_px or mark.outer_px)) for mark in dial.marks])


def crossing_div(dial: Dial, origin: complex, direction: complex) -> float:
    """Where a ray from inside the scale crosses the short marks' middles, between its two marks.

    In a gap, the nearer end's last division is carried on, so the result may be below 0.
    """
    count = len(dial.marks)
    clockwise = np.angle((middles_px(dial) - origin) / direction)
    before = int(np.where(clockwise <= 0, clockwise, -np.inf).argmax())
    if not is_closed(dial) and (before == count - 1 or clockwise[before] > 0):
        before = 0 if abs(clockwise[0]) < abs(clockwise[-1]) else count - 2
    span = (clockwise[(before + 1) % count] - clockwise[before]) % (2 * np.pi)
    reading = float(dial.marks[before].index - clockwise[before] / span)
    return reading % count if is_closed(dial) else reading


def with_turns(dial: Dial) -> Dial:
    """With the whole turns that bring the pointer's reading nearest to the counter's."""
    if dial.counter is None or dial.reading_div is None or not dial.divisions:
        return replace(dial, turns=None)
    whole = dial.counter.reading_turns - dial.reading_div / dial.divisions
    agrees = abs(whole - round(whole)) < MOST_APART_TURNS
    return replace(dial, turns=round(whole) % dial.counter.span_turns if agrees else None)


def parallax_radii(tilt: float) -> float:
    """The likely shift of a pointer that stands above a tilted face."""
    return float(POINTER_HEIGHT_RADII * np.tan(tilt))
