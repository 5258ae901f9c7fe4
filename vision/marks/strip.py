"""Profiles across a round outline, and the outline through their edges."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.fitting import Fit, smooth_round
from gaugemark.vision.marks.hidden import hidden_share, restored
from gaugemark.vision.marks.outline import Calipers, Outline, place_calipers
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median

REACH = 12  # samples each side of the outline; a sample is about half the blur
SEARCH = 5  # of them, those that may hold the edge
SMOOTHING = 1.3  # samples
TOE = 0.15  # of the contrast: the logarithm's offset, which favours the foot of the edge
LOWER_TOE = 0.45  # about what a gamma of 0.7 does to the foot of an edge
TOE_UNEVENNESS = 12.0  # the offset is at least so many times the wall's own texture
LIKELY_OVAL = 0.003  # of the radius: what a hidden stretch of rim is expected to show
BRIDGED_SHARE = 0.05  # of the edge: where less is hidden, a model fills it no better than a bridge


@dataclass(frozen=True)
class Strip:
    """Profiles across an outline, signed so that they rise outwards."""

    outline: Outline
    calipers: Calipers
    offsets_px: Array
    profiles: Array
    seen: Array
    bare: Array  # 0 to 1: how much of each caliper's edge is in the frame, and not drawn over

    @property
    def step_px(self) -> float:
        return float(self.offsets_px[1] - self.offsets_px[0])

    @cached_property
    def hidden(self) -> float:
        return 1 - mean(self.bare[self.seen])

    @cached_property
    def levels(self) -> tuple[Array, Array]:
        """Each caliper's tone inside the rim and outside it, smoothed round the rim."""
        count = len(self.seen) // 24 | 1
        columns = self.profiles.T.copy()  # sums along a short last axis are slow
        inside, outside = columns[2:6].sum(axis=0) / 4, columns[-6:-2].sum(axis=0) / 4
        return smooth_round(inside, count), smooth_round(outside, count)

    @cached_property
    def contrast(self) -> float:
        inside, outside = self.levels
        return abs(median((outside - inside)[self.seen])) + 1e-30

    @cached_property
    def foot(self) -> tuple[float, float]:
        """The mark's own tone, and the offset of the logarithm that is taken above it."""
        inside = self.levels[0]
        grain = median(np.abs(self.profiles[:, 2:6] - inside[:, None])[self.seen])
        return median(inside[self.seen]), max(TOE * self.contrast, TOE_UNEVENNESS * grain)

    @cached_property
    def unevenness(self) -> float:
        return float(np.ptp(self.levels[0][self.seen])) / self.contrast


def sample_strip(
    pyramid: Pyramid, outline: Outline, polarity: int, step_px: float, reach: int
) -> Strip:
    level = level_for(step_px, 0.7)
    length_px = 2 * np.pi * outline.radius_px + 4 * outline.half_drag_px
    count = 24 * min(max(round(length_px / (24 * 1.6 * 2**level)), 3), 20)
    calipers = place_calipers(outline, count)
    offsets_px = step_px * np.arange(-reach, reach + 1)
    profiles = polarity * calipers.profiles(pyramid, offsets_px, level, cubic=True)
    seen = pyramid.holds(calipers.x_px, calipers.y_px, SEARCH * step_px + 1)
    hidden = hidden_share(pyramid, calipers.x_px, calipers.y_px, calipers.basis, 2 * step_px)
    return Strip(outline, calipers, offsets_px, profiles, seen, seen * (1 - hidden))


def with_rim_restored(pyramid: Pyramid, outline: Outline, step_px: float) -> Pyramid:
    if pyramid.drawn is None or outline.half_drag_px:
        return pyramid
    calipers = place_calipers(outline, 96)
    hidden = hidden_share(pyramid, calipers.x_px, calipers.y_px, calipers.basis, 2 * step_px)
    if np.mean(hidden) < BRIDGED_SHARE:
        return pyramid

    # A pixel of the oval may be the drawing's doing.
    sure_oval_px = np.array(outline.oval_px) * (1 - 1 / max(math.hypot(*outline.oval_px), 1))

    def unroll(x_px: Array, y_px: Array) -> tuple[Array, Array, Array]:
        offsets = x_px - outline.x_px + 1j * (y_px - outline.y_px)
        turns = np.angle(offsets)
        ovals = np.array([np.cos(2 * turns), np.sin(2 * turns)])
        out_px = np.abs(offsets) - sure_oval_px @ ovals - outline.radius_px
        forms = np.vstack([np.cos(turns), np.sin(turns), LIKELY_OVAL * outline.radius_px * ovals])
        return turns * outline.radius_px, out_px, forms

    path_px = np.column_stack(calipers.at(0.0))[::2]
    return restored(pyramid, np.vstack([path_px, path_px[:1]]), REACH * step_px + 2, unroll)


def fit_edges(strip: Strip, stiffness: Array) -> tuple[Fit, float]:
    """The outline through each caliper's steepest point, and the edge's blur."""
    places, weights = _steepest(strip, 1.0)
    # The plain slope's peak gives the true radius and blur. Each caliper is aligned on its
    # neighbours' edges: aligned on its own, noise would pass for sharpness.
    neighbours = np.rint((3 * smooth_round(places, 3) - places) / 2).astype(int)
    aligned = weights @ fitting.centred(fitting.slopes(strip.profiles, SMOOTHING), neighbours)
    summit = float(fitting.peaks(aligned[None], REACH + 1, 4)[0][0])
    blur = fitting.edge_blur(aligned, round(summit))
    fit = _through(strip, places, weights, stiffness)
    fit.values[2] += (summit - REACH) * strip.step_px
    return fit, strip.step_px * math.sqrt(max(blur**2 - SMOOTHING**2, 1.0))


def moved_by_tone_px(strip: Strip, fit: Fit, stiffness: Array) -> float:
    """How far another tone curve would move the centre of a fit. No camera's is known."""
    lower = _through(strip, *_steepest(strip, LOWER_TOE), stiffness)
    return math.dist(lower.values[:2], fit.values[:2])


def _through(strip: Strip, places: Array, weights: Array, stiffness: Array) -> Fit:
    middle = median(places[weights > 0.2])
    misses_px = (places - middle) * strip.step_px
    spreads = (0.8 * strip.step_px, 2.5 * strip.step_px)
    fit = fitting.robust_fit(strip.calipers.basis, misses_px, weights, spreads, stiffness)
    fit.values[2] += (middle - REACH) * strip.step_px
    return fit


def _steepest(strip: Strip, toes: float) -> tuple[Array, Array]:
    """Each caliper's steepest point and its weight; nearer the edge's foot, the fewer ``toes``."""
    floor, toe = strip.foot
    slope = fitting.slopes(fitting.from_the_foot(strip.profiles, floor, toes * toe), SMOOTHING)
    mean_peak = REACH - 3 + slope[strip.seen, REACH - 3 : REACH + 4].sum(axis=0).argmax()
    places, heights = fitting.peaks(slope, mean_peak, SEARCH)
    strong = np.minimum(heights / (0.9 * median(heights[strip.seen]) + 1e-30), 1)
    return places, strong**2 * np.sqrt(strip.bare)


def lopsidedness(strip: Strip) -> float:
    """How much the contrast changes from the middle to one side, as a share of it."""
    inside, outside = strip.levels
    basis = strip.calipers.basis[strip.seen, :3]
    x, y, usual = np.linalg.solve(basis.T @ basis, (outside - inside)[strip.seen] @ basis)
    return min(math.hypot(x, y) / (abs(usual) + 1e-30), 1.0)


def clipped_share(strip: Strip) -> float:
    """The share of calipers on which the metal just outside the rim is saturated, or flat."""
    outside = strip.profiles.T[-6:-2].copy()
    is_flat = outside.max(axis=0) - outside.min(axis=0) < 0.002 * np.ptp(strip.profiles)
    return mean(is_flat[strip.seen])
