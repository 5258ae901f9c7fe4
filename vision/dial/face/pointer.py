"""The pointer: the one straight line that runs from near the centre out to the scale."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import median, peak_places, robust_fit, spread
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.print_map import COLUMNS, RADII, PrintMap
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array

MISSES = np.linspace(-0.12, 0.12, 21)  # radii: parallax moves the pivot off the scale's centre
PRESENT = 0.3  # of a mark's contrast
MIN_PRESENCE = 0.75  # the share of the way out over which a pointer shows
SURE_PRESENCE = 0.9
RIVAL_PRESENCE = 0.93  # of the pointer's own: a second hand that is as long
RIVAL_APART = np.radians(8)
SHADOW_SHARE = 0.5  # a rival this much fainter than the pointer is its shadow or reflection
STATIONS = 64
FIRST_STATION = 0.25  # radii: clear of the hub
MIN_TRACED = 0.35  # of the stations


@dataclass(frozen=True)
class Sighting:
    """A line on the face through ``foot``, its point nearest the centre, along ``direction``."""

    foot: complex
    direction: complex
    ink: int
    presence: float
    strength: float
    has_rival: bool


@dataclass(frozen=True)
class Axis:
    """Midway between the pointer's edges. Lengths are in radii, and ``foot`` is as above."""

    foot: complex
    direction: complex
    ink: int
    u_across: float  # at the scale
    u_direction: float  # radians
    reach: float  # how far along it the pointer was followed
    width: float  # there, with the blur
    traced: float  # the share of the stations that lie on it

    def at(self, along: Array | float, across: Array | float = 0.0) -> Array:
        return np.asarray(self.foot + self.direction * (along + 1j * across))


def sight_pointer(printed: PrintMap, scale: Scale, ink: int) -> Sighting | None:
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
    return Sighting(1j * direction * MISSES[miss], direction, ink, presence, power, has_rival)


def _shifts(radii: Array) -> Array:
    """For each miss and radius, the columns between a line there and where it meets the scale."""
    angles = np.arcsin(MISSES[:, None] / radii) - np.arcsin(MISSES[:, None])
    return np.rint(angles / TURN * COLUMNS).astype(int)


def _line_means(rows: Array, radii: Array) -> Array:
    shifts = _shifts(radii)
    reach = int(np.abs(shifts).max())
    padded = cv2.copyMakeBorder(rows, 0, 0, reach, reach, cv2.BORDER_WRAP)
    windows = np.lib.stride_tricks.sliding_window_view(padded, COLUMNS, axis=1)
    return windows[np.arange(len(rows)), shifts + reach].mean(axis=1)


def _along(strength: Array, radii: Array, miss: np.intp, column: np.intp) -> tuple[float, float]:
    """The share of a line that shows, and its typical strength."""
    columns = column + _shifts(radii)[miss] + np.arange(-1, 2)[:, None]
    values = strength[np.arange(len(radii)), columns % COLUMNS].max(axis=0)
    return float(np.minimum(values / PRESENT, 1).mean()), median(values)


def trace_axis(view: View, scale: Scale, line: Sighting) -> Axis | None:
    """The axis from both edges, at stations between the hub and the marks."""
    pixel = view.step_px / scale.plane.radius_px
    along = np.linspace(FIRST_STATION, scale.reaches[0, 0] - 2 * pixel, STATIONS)
    foot, direction = line.foot, line.direction
    design = np.c_[np.ones(STATIONS), along - 1]
    step = max(pixel / 2, 0.0005)
    across = np.arange(-int(0.07 / step), int(0.07 / step) + 1) * step
    for slack in (0.02, 0.004):
        points = foot + direction * (along[:, None] + 1j * across)
        strip = line.ink * view.sample(scale.plane.to_image(points.astype(np.complex64)))
        left, right, heights = _edges(strip, int(slack / step) + 1, pixel / step)
        middles, widths = across[0] + step * (left + right) / 2, step * (right - left)
        usable = _usable(design, widths, heights, pixel)
        if usable.mean() < MIN_TRACED:
            return None
        start = _consensus(along, middles, usable, max(0.5 * pixel, 0.001))
        (offset, slope), kept = robust_fit(design, middles, start * along**2, 0.05 * pixel)
        foot += direction * 1j * (offset - slope)
        direction *= np.exp(1j * np.arctan(slope))
        foot -= direction * (foot / direction).real
    good = kept > 0
    if good.sum() < 8:
        return None
    scatter = spread((middles - design @ [offset, slope])[good])
    covariance = np.linalg.inv(design[good].T @ design[good]) * 4 * scatter**2
    u_across, u_direction = np.sqrt(np.diag(covariance))
    last = np.flatnonzero(good)[-1]
    width = median(widths[good][-5:])
    return Axis(foot, direction, line.ink, u_across, u_direction, along[last], width, good.mean())


def _edges(strip: Array, slack: int, per_pixel: float) -> tuple[Array, Array, Array]:
    """The columns of the two steepest edges about each row's ridge, and the ridge's height.

    A shadow is soft and the pointer sharp, so the steepest place keeps clear of the shadow.
    """
    sigma = 0.5 * per_pixel
    smooth = cv2.GaussianBlur(strip, (2 * int(3 * sigma) + 1, 1), sigma)
    each, columns = np.arange(len(strip)), np.arange(strip.shape[1])
    middle = strip.shape[1] // 2
    ridge = smooth[:, middle - slack : middle + slack + 1].argmax(axis=1) + middle - slack
    heights = smooth[each, ridge] - np.sort(smooth, axis=1)[:, strip.shape[1] // 4]
    outside = smooth < (smooth[each, ridge] - 0.6 * heights)[:, None]
    before = columns < ridge[:, None]
    first = np.where(outside & before, columns, 0).max(axis=1) - per_pixel
    last = np.where(outside & ~before, columns, columns[-1]).min(axis=1) + per_pixel
    slopes = cv2.Sobel(smooth, -1, 1, 0, ksize=1)
    rising = np.where(before & (columns >= first[:, None]), slopes, -1).argmax(axis=1)
    falling = np.where(~before & (columns <= last[:, None]), slopes, 1).argmin(axis=1)
    return peak_places(slopes, rising), peak_places(-slopes, falling), heights


def _usable(design: Array, widths: Array, heights: Array, pixel: float) -> Array:
    """Stations where the pointer shows and nothing printed widens it."""
    shows = heights > 0.2 * median(heights)
    if shows.sum() < 8:
        return shows
    around = np.clip(np.arange(-6, 7)[:, None] + np.arange(len(widths)), 0, len(widths) - 1)
    local = np.sort(widths[around], axis=0)[6]
    taper = design @ robust_fit(design, widths, shows * 1.0, 0.2 * pixel)[0]
    slack = 0.6 * pixel + 0.06 * local
    return shows & ((np.abs(widths - local) < slack) | (np.abs(widths - taper) < slack))


def _consensus(along: Array, middles: Array, usable: Array, slack: float) -> Array:
    """The stations on the line through two of them that most others agree with."""
    places = np.flatnonzero(usable)
    near, far = places[: len(places) // 2 : 3, None], places[None, len(places) // 2 :: 3]
    slopes = ((middles[far] - middles[near]) / (along[far] - along[near]))[..., None]
    misses = middles - middles[near][..., None] - slopes * (along - along[near][..., None])
    agreement = (np.maximum(1 - (misses / slack) ** 2, 0) * usable).reshape(-1, len(along))
    return agreement[(agreement @ along).argmax()] > 0
