"""The reading of a whole face, from its marks and its pointer's axis alone."""

import numpy as np

from gaugemark.vision.dial.face.plane import angle_of
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array, Point

POINTER_HEIGHT_RADII = 0.026  # RMS: a tip may stand 0.7 mm above a scale of about 22 mm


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


def parallax_radii(tilt: float) -> float:
    """The likely shift of a pointer that stands above a tilted face."""
    return float(POINTER_HEIGHT_RADII * np.tan(tilt))
