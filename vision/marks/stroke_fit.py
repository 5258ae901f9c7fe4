"""Following a stroke from a piece of it to its ends, with calipers on both edges."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.fitting import Fit, median
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import CLEAR_EDGE
from gaugemark.vision.marks.stroke_profile import Section, read_section
from gaugemark.vision.marks.stroke_search import Axis, Segment
from gaugemark.vision.pixels import Array

MAX_BLUR = 0.29  # of the width: a hairline or a band of glare has no two distinct edges
MAX_SOFT_WIDTH_PX = 16.0  # a stroke this narrow may lose them to the lens, and still be a mark
MAX_GAP_WIDTHS = 2.6  # a crossing stroke or a speck may hide this much
GROWTH = 6.0
MAX_ROUNDS = 8
FOLLOW_CALIPERS = 240
FINE_CALIPERS = 600
TOLERANCE = 0.12  # of the width: the miss at which a caliper counts half
MIN_TOLERANCE_PX = 1.0
GOOD_SUPPORT = 0.35
WAVES = (8, 14)  # the fewest and the most
HALF_WAVE_PX = 28.0  # shorter waves are weaker than the slow ones that they would stand for
WAVE_ALLOWANCE = 1.12  # a scribe wanders more in the slowest wave than in those that stand for it


@dataclass(frozen=True)
class Stroke:
    """A stroke and its calipers, which are measured from ``axis``."""

    axis: Axis
    centre_line: Axis
    section: Section
    along_px: Array
    edges_px: Array  # (2, calipers): across the axis
    weights: Array
    support: Array  # 0 to 1: how clearly each caliper sees both edges where they should be
    contrast: float
    depth: float  # in greys, against the ground
    clarity: float  # the depth over the ground's own scatter

    @property
    def ends_px(self) -> tuple[float, float]:
        return float(self.along_px[0]), float(self.along_px[-1])

    @property
    def length_px(self) -> float:
        return float(self.along_px[-1] - self.along_px[0])

    def fit(self, weights: Array, at_px: float = 0.0) -> tuple[Fit, Array]:
        """The centre line's offset at a place along the axis, and its slope; and the fit's basis."""
        basis = np.column_stack([np.ones(len(weights)), self.along_px - at_px])
        tolerance_px = max(TOLERANCE * self.section.width_px, MIN_TOLERANCE_PX)
        spreads = (0.15 * tolerance_px, 0.8 * tolerance_px)
        return fitting.robust_fit(basis, self.edges_px.mean(axis=0), weights, spreads), basis

    def line_at(self, weights: Array, at_px: float) -> tuple[Axis, float]:
        """The centre line from that place on, and its standard uncertainty there."""
        fit, basis = self.fit(weights, at_px)
        used = self.along_px[weights > 0]
        phases = np.pi * (self.along_px - used[0]) / (used[-1] - used[0])
        count = int(np.clip((used[-1] - used[0]) / HALF_WAVE_PX, *WAVES))
        waves = np.cos(np.outer(phases, np.arange(2, 2 + min(count, len(used) // 3))))
        x_px, y_px = self.axis.point(at_px)
        line = Axis(float(x_px), float(y_px), self.axis.turn_rad).moved(*fit.values)
        allowance = WAVE_ALLOWANCE + HALF_WAVE_PX / (used[-1] - used[0])
        return line, allowance * math.sqrt(fitting.covariance(basis, fit, waves)[0, 0])


def follow_stroke(pyramid: Pyramid, segment: Segment, low_px: float) -> Stroke | None:
    ends = -segment.half_length_px, segment.half_length_px
    axis, step_px, reach_px = segment.axis, 2**segment.level / 3, 4.5 * 2**segment.level
    while True:  # a coarse level widens whatever is thin, so look closer until the width holds
        profile = _mean_profile(pyramid, axis, ends, step_px, round(3.5 * reach_px / step_px))
        section = read_section(profile, step_px, segment.polarity, reach_px)
        if section is None or section.width_px < 0.9 * low_px:
            return None
        axis = axis.moved(section.middle_px)
        if step_px < max(1.0, section.width_px / 8):
            break
        step_px, reach_px = step_px / 2, 0.8 * section.width_px
    if section.width_px > MAX_SOFT_WIDTH_PX and section.blur_px > 1.1 * MAX_BLUR * section.width_px:
        return None
    stroke = _grow(pyramid, axis, section, ends)
    if stroke is None:
        return None
    # The whole length gives a truer section than the piece did.
    width_px = section.width_px
    step_px = max(0.5, min(section.blur_px / 2, width_px / 8), width_px / 40)
    axis = stroke.centre_line
    profile = _mean_profile(pyramid, axis, stroke.ends_px, step_px, round(2.6 * width_px / step_px))
    if section.signs[0] != section.signs[1]:
        whole = read_section(profile, step_px, section.signs[1], 0.7 * width_px, 0.3 * width_px)
        if whole is None:
            return None
        section, axis = whole, axis.moved(whole.middle_px)
    fine = _calipers(pyramid, axis, section, stroke.ends_px, step_px, FINE_CALIPERS)
    if fine is None:
        return None
    # Judged at the scale of its width, a stroke is as clear at one magnification as at another.
    return replace(fine, support=np.interp(fine.along_px, stroke.along_px, stroke.support))


def _grow(
    pyramid: Pyramid, axis: Axis, section: Section, ends: tuple[float, float]
) -> Stroke | None:
    """Look further along each time, until both ends are in sight."""
    width_px, step_px = section.width_px, max(0.7, section.width_px / 10)
    stroke = _calipers(pyramid, axis, section, ends, step_px, FOLLOW_CALIPERS)
    for _ in range(MAX_ROUNDS):
        if stroke is None or stroke.support.mean() < GOOD_SUPPORT:
            return None
        first, last = stroke.ends_px
        extra_px = (GROWTH - 1) / 2 * stroke.length_px + MAX_GAP_WIDTHS * width_px
        wanted = (first - extra_px, last + extra_px)
        longer = _calipers(
            pyramid, stroke.centre_line, section, wanted, step_px, FOLLOW_CALIPERS, (first, last)
        )
        stroke = _trimmed(longer, (first + last) / 2) if longer else None
        if stroke is None:
            break
        first, last = stroke.ends_px
        gap_px = MAX_GAP_WIDTHS * width_px
        unseen = _within_frame(pyramid, stroke.axis, (first - gap_px, last + gap_px))
        if unseen[0] > wanted[0] and unseen[1] < wanted[1]:
            break
    return stroke


def _trimmed(stroke: Stroke, about_px: float) -> Stroke | None:
    """The unbroken run of good calipers about a place."""
    steady = np.convolve(stroke.support > GOOD_SUPPORT, np.ones(5), "same") >= 4
    good = np.flatnonzero(steady)
    if len(good) < 6:
        return None
    places, spacing_px = stroke.along_px[good], stroke.along_px[1] - stroke.along_px[0]
    gap_px = MAX_GAP_WIDTHS * stroke.section.width_px + 4 * spacing_px
    runs = np.concatenate([[0], np.cumsum(np.diff(places) > gap_px)])
    run = good[runs == runs[np.abs(places - about_px).argmin()]]
    part = slice(max(run[0] - 1, 0), run[-1] + 2)
    if len(run) < 6:
        return None
    return replace(
        stroke,
        along_px=stroke.along_px[part],
        edges_px=stroke.edges_px[:, part],
        weights=stroke.weights[part],
        support=stroke.support[part],
    )


def _mean_profile(
    pyramid: Pyramid, axis: Axis, ends: tuple[float, float], step_px: float, reach: int
) -> Array:
    """The interquartile mean along the stroke, which crossings and specks leave alone."""
    along, across = np.linspace(*ends, 48)[:, None], step_px * np.arange(-reach, reach + 1)
    profiles = pyramid.sample(*axis.point(along, across), level_for(step_px, 0.7))
    return np.sort(profiles, axis=0)[12:36].mean(axis=0)


def _calipers(
    pyramid: Pyramid,
    axis: Axis,
    section: Section,
    ends: tuple[float, float],
    step_px: float,
    most: int,
    known: tuple[float, float] | None = None,
) -> Stroke | None:
    """Both edges at even steps. Their usual strength is taken from the ``known`` stretch."""
    level, width_px = level_for(step_px, 0.7), section.width_px
    first, last = _within_frame(pyramid, axis, ends)
    count = min(int((last - first) / max(1.4 * 2**level, 1.5 * step_px)), most)
    if count < 8:
        return None
    along = np.linspace(first, last, count)
    tolerance_px = max(TOLERANCE * width_px, MIN_TOLERANCE_PX)
    search = max(2, round(min(2.2 * tolerance_px, 0.4 * width_px) / step_px))
    half = width_px / 2 / step_px
    reach = round(1.6 * half) + search + 6
    across = step_px * np.arange(-reach, reach + 1)
    profiles = pyramid.sample(*axis.point(along[:, None], across), level, cubic=step_px < 0.7)
    pooled = (
        3 if most == FINE_CALIPERS else min(max(int(width_px / (along[1] - along[0])), 3), 7) | 1
    )
    smoothing = max(1.0, min(1.1 * section.blur_px, width_px / 7) / step_px)
    slope = fitting.slopes(cv2.blur(profiles, (1, pooled)), smoothing)
    found = [
        fitting.peaks(sign * slope, reach + side * half, search)
        for side, sign in zip((-1, 1), section.signs, strict=True)
    ]
    edges_px = (np.array([places for places, _ in found]) - reach) * step_px
    heights = np.array([each for _, each in found])
    heights *= pyramid.holds(*axis.point(along, edges_px), 2.0**level)
    core = (along >= known[0]) & (along <= known[1]) if known else np.ones(count, bool)
    usual = np.array([[median(each[core])] for each in heights]) + 1e-30
    beside = np.abs(np.hstack([slope[:, :5], slope[:, -5:]])).mean(axis=1, keepdims=True)
    texture = cv2.blur(beside, (1, 9))[:, 0] + 0.03 * usual.mean()
    prominence = np.sqrt(heights.prod(axis=0, dtype=float)) / texture
    widths = edges_px[1] - edges_px[0]
    weights = np.minimum((heights / (0.6 * usual)).min(axis=0), 1) ** 2
    weights = weights / (1 + ((widths - median(widths[core])) / (2 * tolerance_px)) ** 4)
    if np.count_nonzero(weights > 0.2) < 8:
        return None
    stroke = Stroke(
        axis, axis, section, along, edges_px, weights, weights, *_tones(profiles, int(half))
    )
    fit, _ = stroke.fit(weights)
    clear = prominence**2 / (prominence**2 + CLEAR_EDGE**2)
    support = weights * clear / (1 + (fit.residuals / tolerance_px) ** 4)
    return replace(stroke, centre_line=axis.moved(*fit.values), support=support)


def _tones(profiles: Array, half: int) -> tuple[float, float, float]:
    """The stroke's contrast, depth and clarity. A third of its width must be that deep."""
    middle, sides = profiles.shape[1] // 2, profiles[:, [0, -1]]
    grounds = sides.mean(axis=1, keepdims=True)
    departures = profiles[:, middle - half : middle + half + 1] - grounds
    depth = float(np.sort(np.abs(departures.mean(axis=0)))[4 * half // 3])
    ground, inside = median(grounds), median(grounds) + float(departures.mean())
    differences = sides[:, 0] - sides[:, 1]
    scatter = (
        fitting.MAD_TO_SIGMA * median(np.abs(differences - median(differences))) / math.sqrt(2)
    )
    return min(depth / max(abs(ground), abs(inside), 1e-30), 1.0), depth, depth / (scatter + 1e-30)


def _within_frame(pyramid: Pyramid, axis: Axis, ends: tuple[float, float]) -> tuple[float, float]:
    first, last = ends
    for at, rate, size in (
        (axis.x_px, math.cos(axis.turn_rad), pyramid.width_px),
        (axis.y_px, math.sin(axis.turn_rad), pyramid.height_px),
    ):
        if abs(rate) > 1e-9:
            low, high = sorted((-at / rate, (size - 1 - at) / rate))
            first, last = max(first, low), min(last, high)
    return first, last
