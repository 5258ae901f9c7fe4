"""The pointer: the one straight line that runs from near the centre out to the scale."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.print_map import COLUMNS, RADII, PrintMap
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

MISSES = np.linspace(-0.12, 0.12, 21)  # radii: parallax moves the pivot off the scale's centre
PRESENT = 0.3  # of a mark's contrast
MIN_PRESENCE = 0.75  # the share of the way out over which a pointer shows
SURE_PRESENCE = 0.9
RIVAL_PRESENCE = 0.93  # of the pointer's own: a second hand that is as long
RIVAL_APART = np.radians(8)
SHADOW_SHARE = 0.5  # a rival this much fainter than the pointer is its shadow or reflection


@dataclass(frozen=True)
class Sighting:
    """A line on the face through ``foot``, its point nearest the centre, along ``direction``."""

    foot: complex
    direction: complex
    ink: int
    presence: float
    strength: float
    has_rival: bool


def sight_pointer(printed: PrintMap, scale: Scale) -> Sighting | None:
    """The line along which something shows all the way, unlike a tail, a counter or print."""
    rows = np.flatnonzero(min(scale.reaches[0, 0] - 0.03, 0.9) > RADII)
    strength = printed.strength[rows]
    shown = np.minimum(strength / PRESENT, 1)
    lines = _line_means(shown + 0.12 * np.minimum(strength, 2.5), RADII[rows])
    miss, column = np.unravel_index(int(lines.argmax()), lines.shape)
    presence, power = _along(strength, RADII[rows], miss, column)
    if presence < MIN_PRESENCE or lines[miss, column] < median(lines[:, ::9]) + 0.35:
        return None
    apart = np.abs((np.arange(COLUMNS) - column + COLUMNS // 2) % COLUMNS - COLUMNS // 2)
    others = np.where(apart > RIVAL_APART / TURN * COLUMNS, lines, 0)
    rival = np.unravel_index(int(others.argmax()), lines.shape)
    rival_presence, rival_power = _along(strength, RADII[rows], *rival)
    has_rival = rival_presence > RIVAL_PRESENCE * presence and rival_power > SHADOW_SHARE * power
    direction = complex(on_circle(column * TURN / COLUMNS - np.arcsin(MISSES[miss])))
    return Sighting(
        1j * direction * MISSES[miss], direction, printed.ink, presence, power, has_rival
    )


def _shifts(radii: Array) -> Array:
    """For each miss and radius, the columns between a line there and where it meets the scale."""
    angles = np.arcsin(MISSES[:, None] / radii) - np.arcsin(MISSES[:, None])
    return np.rint(angles / TURN * COLUMNS).astype(int)


def _line_means(rows: Array, radii: Array) -> Array:
    shifts = _shifts(radii)
    reach = int(np.abs(shifts).max())
    padded = cv2.copyMakeBorder(rows, 0, 0, reach, reach, cv2.BORDER_WRAP)
    windows = np.lib.stride_tricks.sliding_window_view(padded, COLUMNS, axis=1)
    total = np.zeros((len(MISSES), COLUMNS), rows.dtype)
    for row, starts in zip(windows, shifts.T + reach, strict=True):
        total += row[starts]
    return total / len(rows)


def _along(strength: Array, radii: Array, miss: np.intp, column: np.intp) -> tuple[float, float]:
    """The share of a line that shows, and its typical strength."""
    columns = column + _shifts(radii)[miss] + np.arange(-1, 2)[:, None]
    values = strength[np.arange(len(radii)), columns % COLUMNS].max(axis=0)
    return float(np.minimum(values / PRESENT, 1).mean()), median(values)
