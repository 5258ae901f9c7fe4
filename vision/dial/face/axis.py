"""The pointer's axis: midway between its two edges, at stations from the hub to the marks."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import peak_places, robust_fit
from gaugemark.vision.dial.face.plane import angle_of
from gaugemark.vision.dial.face.pointer import Sighting
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

STATIONS = 64
FIRST_STATION = 0.25  # radii: clear of the hub
HALF_STRIP = 0.07  # radii: wider than any stem
BESIDE_RADII = 0.025
MIN_TRACED = 0.35  # of the stations
ALIKE_STATIONS = 2.0  # neighbours share their shadow and their print
DEEP_SHADOW = 0.35  # of the face's brightness
SMOOTHING_PX = 0.5
MARK_GRAINS = 2.5  # in a picture with finer pixels than detail, tolerances go by a mark's width


@dataclass(frozen=True)
class Edges:
    """What the outer half of the pointer looks like. Lengths are in radii."""

    width: float  # at the last stations, with the blur
    softness: float  # the blur of the softer edge
    lopsided: float  # from 0 to 1: how much steeper one edge is than the other
    depth: float  # the contrast over the face's brightness
    full_depth: float  # the same near the hub, where blur does not pale it


@dataclass(frozen=True)
class Axis:
    """A line on the face through ``foot``, its point nearest the centre. Lengths are in radii."""

    foot: complex
    direction: complex
    ink: int
    u_across: float  # at the scale, from the stations' scatter
    u_direction: float  # radians
    reach: float  # how far along it the pointer was followed
    traced: float  # the share of the stations that lie on it
    edges: Edges

    @property
    def is_pale(self) -> bool:
        """Whether the pointer's shadow may be as dark as the pointer."""
        return self.ink < 0 and self.edges.full_depth < DEEP_SHADOW

    def at(self, along: Array | float, across: Array | float = 0.0) -> Array:
        return np.asarray(self.foot + self.direction * (along + 1j * across))


@dataclass(frozen=True)
class _Stations:
    """One value for each station; places and widths are in columns of the strip."""

    middles: Array
    widths: Array
    heights: Array
    grounds: Array
    slopes: Array  # of the two edges


def trace_axis(view: View, scale: Scale, line: Sighting) -> Axis | None:
    pixel = view.step_px / scale.plane.radius_px
    grain = max(pixel, scale.apparent_width / MARK_GRAINS)
    along = np.linspace(FIRST_STATION, _first_mark(scale, line) - 2 * grain, STATIONS)
    design = np.c_[np.ones(STATIONS), along - 1]
    step = max(pixel / 2, 0.0005)
    across = np.arange(-int(HALF_STRIP / step), int(HALF_STRIP / step) + 1) * step
    grid = (along[:, None] + 1j * across).astype(np.complex64)
    foot, direction = line.foot, line.direction
    for slack in (0.02, 0.004):
        strip = line.ink * view.sample(scale.plane.to_image(foot + direction * grid))
        stations = _measure(strip, int(slack / step) + 1, pixel / step)
        middles = across[0] + step * stations.middles
        usable = _usable(design, step * stations.widths, stations.heights, grain)
        if usable.mean() < MIN_TRACED:
            return None
        sides = along + 1j * (middles + np.outer((-0.5, 0.5), step * stations.widths))
        drawn_over = view.is_drawn_over(scale.plane.to_image(foot + direction * sides)).any(axis=0)
        is_guessed = (usable & ~drawn_over).mean() < MIN_TRACED
        usable &= is_guessed | ~drawn_over
        agreed = _consensus(along, middles, usable, 0.5 * grain)
        (offset, slope), kept = robust_fit(design, middles, agreed * along**2, 0.05 * pixel)
        foot += direction * complex(0, offset - slope)
        direction *= complex(np.exp(1j * np.arctan(slope)))
        foot -= direction * (foot / direction).real
    good = kept > 0
    if good.sum() < 8:
        return None
    alike = ALIKE_STATIONS if line.ink < 0 else 1.0
    variance = alike * spread((middles - design @ [offset, slope])[good]) ** 2
    u_across, u_turn = np.sqrt(variance * np.diag(np.linalg.inv(design[good].T @ design[good])))
    u_drawn = is_guessed * view.drawn.u_edge_px / scale.plane.radius_px
    u_across, u_turn = np.hypot([u_across, u_turn], [u_drawn, u_drawn / np.ptp(along)])
    edges = _summary(stations, np.flatnonzero(good), step, pixel)
    return Axis(foot, direction, line.ink, u_across, u_turn, along[good][-1], good.mean(), edges)


def _first_mark(scale: Scale, line: Sighting) -> float:
    """The radius at which the pointer meets the marks: sooner, if a long one lies beside it."""
    beside = np.abs(scale.from_angle(angle_of(line.foot + line.direction))) < BESIDE_RADII
    return float(scale.reaches[scale.ranks[beside], 0].min(initial=scale.reaches[0, 0]))


def _measure(strip: Array, slack: int, per_pixel: float) -> _Stations:
    """The two steepest edges about the ridge near each row's middle.

    A shadow is soft and the pointer sharp, so the steepest place keeps clear of the shadow.
    """
    sigma = SMOOTHING_PX * per_pixel
    smooth = cv2.GaussianBlur(strip, (2 * int(3 * sigma) + 1, 1), sigma)
    each, columns = np.arange(len(strip)), np.arange(strip.shape[1])
    middle = strip.shape[1] // 2
    ridge = smooth[:, middle - slack : middle + slack + 1].argmax(axis=1) + middle - slack
    grounds = np.sort(smooth, axis=1)[:, strip.shape[1] // 4]
    heights = smooth[each, ridge] - grounds
    outside = smooth < (grounds + 0.4 * heights)[:, None]
    before = columns < ridge[:, None]
    first = np.where(outside & before, columns, 0).max(axis=1) - per_pixel
    last = np.where(outside & ~before, columns, columns[-1]).min(axis=1) + per_pixel
    slopes = cv2.Sobel(smooth, -1, 1, 0, ksize=1, scale=0.5)
    rising = np.where(before & (columns >= first[:, None]), slopes, -1).argmax(axis=1)
    falling = np.where(~before & (columns <= last[:, None]), slopes, 1).argmin(axis=1)
    left, right = peak_places(slopes, rising), peak_places(-slopes, falling)
    steepness = np.maximum([slopes[each, rising], -slopes[each, falling]], 1e-9)
    return _Stations((left + right) / 2, right - left, heights, np.abs(grounds), steepness)


def _summary(stations: _Stations, good: Array, step: float, pixel: float) -> Edges:
    outer = good[len(good) // 2 :]
    heights, slopes = stations.heights[outer], stations.slopes[:, outer]
    softness = step * median(heights / slopes.min(axis=0)) / np.sqrt(2 * np.pi)
    depths = stations.heights / (stations.grounds + 1e-9)
    return Edges(
        width=step * abs(median(stations.widths[good[-5:]])),
        softness=float(np.sqrt(max(softness**2 - (SMOOTHING_PX * pixel) ** 2, 0))),
        lopsided=abs(median((slopes[0] - slopes[1]) / slopes.sum(axis=0))),
        depth=median(depths[outer]),
        full_depth=median(depths[good[: len(good) // 3]]),
    )


def _usable(design: Array, widths: Array, heights: Array, grain: float) -> Array:
    """Stations where the pointer shows and nothing printed widens it."""
    shows = heights > 0.2 * median(heights)
    if shows.sum() < 8:
        return shows
    around = np.clip(np.arange(-6, 7)[:, None] + np.arange(len(widths)), 0, len(widths) - 1)
    local = np.sort(widths[around], axis=0)[6]
    taper = design @ robust_fit(design, widths, shows * 1.0, 0.2 * grain, rounds=2)[0]
    slack = 0.6 * grain + 0.06 * local
    return shows & ((np.abs(widths - local) < slack) | (np.abs(widths - taper) < slack))


def _consensus(along: Array, middles: Array, usable: Array, slack: float) -> Array:
    """The stations on the line through two of them that most others agree with."""
    places = np.flatnonzero(usable)
    near, far = places[: len(places) // 2 : 3, None], places[None, len(places) // 2 :: 3]
    slopes = ((middles[far] - middles[near]) / (along[far] - along[near]))[..., None]
    misses = middles - middles[near][..., None] - slopes * (along - along[near][..., None])
    agreement = (np.maximum(1 - (misses / slack) ** 2, 0) * usable).reshape(-1, len(along))
    return agreement[(agreement @ along).argmax()] > 0
