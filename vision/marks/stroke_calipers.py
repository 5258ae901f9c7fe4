"""Calipers across a stroke: both of its edges at even steps, and the line through their middles."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import cv2
import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.fitting import Fit
from gaugemark.vision.marks.hidden import hidden_share, hidden_u_px, restored
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import CLEAR_EDGE
from gaugemark.vision.marks.stroke_profile import Section
from gaugemark.vision.marks.stroke_search import Axis
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median, spread

SURVEY_CALIPERS = 240
FINE_CALIPERS = 600
MIN_CALIPERS = 8
SPACING_PX = 1.7  # of a level; the blur makes closer calipers repeat each other
TOLERANCE = 0.12  # of the width: the miss at which a caliper counts half
MIN_TOLERANCE_PX = 1.0
TOE = 0.35  # of the depth: the offset of the logarithm that favours the foot of an edge
TOE_CLARITY = 4.0  # the offset is at least so many times the ground's scatter
WAVES = (8, 14)  # the fewest and the most
HALF_WAVE_PX = 28.0  # shorter waves are weaker than the slow ones that they would stand for
WAVE_ALLOWANCE = 1.05  # a scribe wanders more in the slowest wave than in those that stand for it

Span = tuple[float, float]  # along an axis, in pixels


@dataclass(frozen=True)
class Edges:
    """Where calipers found a stroke's two edges, measured from ``axis``."""

    axis: Axis
    section: Section
    along_px: Array
    across_px: Array  # (2, calipers)
    weights: Array

    @property
    def ends_px(self) -> Span:
        return float(self.along_px[0]), float(self.along_px[-1])

    @property
    def length_px(self) -> float:
        return float(self.along_px[-1] - self.along_px[0])


@dataclass(frozen=True)
class Survey(Edges):
    centre_line: Axis
    support: Array  # 0 to 1: how clearly each caliper sees both edges where they should be

    def part(self, rows: slice) -> "Survey":
        along_px, across_px = self.along_px[rows], self.across_px[:, rows]
        weights, support = self.weights[rows], self.support[rows]
        return replace(
            self, along_px=along_px, across_px=across_px, weights=weights, support=support
        )


@dataclass(frozen=True)
class Stroke(Edges):
    support: Array  # the survey's: judged at its width's scale, it holds at any magnification
    hidden: Array  # 0 to 1: how much of each caliper's worse edge is drawn over
    contrast: float
    depth: float  # in greys, against the ground
    clarity: float  # the depth over the ground's own scatter
    patchiness: float  # how much the depth changes along it, as a share

    @cached_property
    def clearness(self) -> float:
        """The mean support, leaving out the worst part, where other strokes may cross."""
        hidden = min(max(0.2, 1.3 * self.section.width_px / self.length_px), 0.4)
        return mean(np.sort(self.support)[int(hidden * len(self.support)) :])

    @cached_property
    def bends_px(self) -> tuple[float, float]:
        """How far its middle sags, and how much wider it is at one end than at the other."""
        basis = _parabola(len(self.along_px))
        weighted = basis.T * self.weights
        first, second = cv2.solve(weighted @ basis, weighted @ self.across_px.T)[1].T
        return abs(first[0] + second[0]) / 2, 2 * abs(second[1] - first[1])


@lru_cache(maxsize=256)
def _parabola(count: int) -> Array:
    return np.vander(np.linspace(-1, 1, count), 3)


@dataclass(frozen=True)
class Arm:
    """The centre line fitted to some of a stroke's calipers."""

    stroke: Stroke
    line: Axis
    u_px: float  # across the line, at its point
    span_px: Span
    kept: Array


def survey_stroke(
    pyramid: Pyramid, axis: Axis, section: Section, span: Span, known: Span
) -> Survey | None:
    """A coarse look. The edges' usual strength is taken from the ``known`` stretch."""
    step_px = max(0.7, section.width_px / 10)
    along_px, profiles = _profiles(pyramid, axis, section, span, step_px, SURVEY_CALIPERS)
    if len(along_px) < MIN_CALIPERS:
        return None
    pooled = min(max(int(section.width_px / (along_px[1] - along_px[0])), 3), 7) | 1
    slope = _slopes(profiles, section, step_px, pooled)
    edges, heights = _find_edges(pyramid, axis, section, along_px, slope, step_px, known)
    if np.count_nonzero(edges.weights > 0.2) < MIN_CALIPERS:
        return None
    beside = np.abs(slope[:, [0, 1, 2, 3, 4, -5, -4, -3, -2, -1]]).sum(axis=1, keepdims=True) / 10
    texture = cv2.blur(beside, (1, 9))[:, 0] + 0.03 * heights @ edges.weights / edges.weights.sum()
    clear = 1 / (1 + (CLEAR_EDGE * texture / (heights + 1e-9 * texture)) ** 2)
    fit, _ = _fit_middles(edges, edges.weights, 0.0, rounds=2)
    support = edges.weights * clear / (1 + (fit.residuals / _tolerance_px(section)) ** 4)
    return Survey(**vars(edges), centre_line=axis.moved(*fit.values), support=support)


def measure_stroke(
    pyramid: Pyramid, axis: Axis, section: Section, survey: Survey, step_px: float
) -> Stroke | None:
    span = survey.ends_px
    pyramid = _restored(pyramid, axis, section, span)
    along_px, profiles = _profiles(pyramid, axis, section, span, step_px, FINE_CALIPERS)
    if len(along_px) < MIN_CALIPERS:
        return None
    half = int(section.width_px / 2 / step_px)
    contrast, depth, clarity, patchiness = _tones(profiles, half)
    if section.signs[0] != section.signs[1]:
        rising, middle = section.signs[1] * profiles, profiles.shape[1] // 2
        floor = float(rising[:, middle - half : middle + half + 1].sum(axis=0).min()) / len(rising)
        toe = depth * max(TOE, TOE_CLARITY / (clarity + 1e-9))
        profiles = section.signs[1] * fitting.from_the_foot(rising, floor, toe)
    slope = _slopes(profiles, section, step_px, 3)
    edges, _ = _find_edges(pyramid, axis, section, along_px, slope, step_px, span)
    if np.count_nonzero(edges.weights > 0.2) < MIN_CALIPERS:
        return None
    support = np.interp(along_px, survey.along_px, survey.support)
    hidden = _hidden(pyramid, edges)
    edges = replace(edges, weights=edges.weights * np.maximum(1 - hidden, 0.1) ** 2)
    return Stroke(
        **vars(edges),
        support=support,
        hidden=hidden,
        contrast=contrast,
        depth=depth,
        clarity=clarity,
        patchiness=patchiness,
    )


def fit_arm(stroke: Stroke, weights: Array, at_px: float) -> Arm:
    """The centre line through the weighted calipers, from a place along the stroke's axis."""
    fit, basis = _fit_middles(stroke, weights, at_px)
    used = stroke.along_px[weights > 0]
    first, last = float(used[0]), float(used[-1])
    count = min(max(int((last - first) / HALF_WAVE_PX), WAVES[0]), WAVES[1], len(used) // 3)
    waves = np.cos(
        np.outer((stroke.along_px - first) * np.pi / (last - first), np.arange(2, 2 + count))
    )
    allowance = WAVE_ALLOWANCE + HALF_WAVE_PX / (last - first)
    u_px = allowance * math.sqrt(fitting.covariance(basis, fit, waves)[0, 0])
    hidden = float(stroke.hidden @ weights / weights.sum())
    u_px = math.hypot(u_px, hidden_u_px(hidden, stroke.section.blur_px))
    line = stroke.axis.advanced(at_px).moved(*fit.values)
    return Arm(stroke, line, u_px, (first, last), fit.weights > 0.15)


def _restored(pyramid: Pyramid, axis: Axis, section: Section, span: Span) -> Pyramid:
    if pyramid.drawn is None:
        return pyramid
    cos, sin = math.cos(axis.turn_rad), math.sin(axis.turn_rad)
    reach_px = section.width_px / 2 + 4 * section.blur_px + 3

    def unroll(x_px: Array, y_px: Array) -> tuple[Array, Array, Array]:
        dx, dy = x_px - axis.x_px, y_px - axis.y_px
        across_px = dy * cos - dx * sin  # the two edges are laid end to end
        along_px = dx * cos + dy * sin + (across_px > 0) * (span[1] - span[0] + 3 * reach_px)
        return along_px, np.abs(across_px) - section.width_px / 2, np.sign(across_px)[None]

    ends_px = np.column_stack(axis.point(np.array(span)))
    return restored(pyramid, ends_px, reach_px, unroll)


def _hidden(pyramid: Pyramid, edges: Edges) -> Array:
    if pyramid.drawn is None:
        return np.zeros(len(edges.along_px))
    axis, section = edges.axis, edges.section
    out = np.array([-math.sin(axis.turn_rad), math.cos(axis.turn_rad)])
    sides = (axis.point(edges.along_px, side * section.width_px / 2) for side in (-1, 1))
    one, other = (hidden_share(pyramid, x, y, out, section.blur_px) for x, y in sides)
    return np.asarray(np.maximum(one, other))


def _tolerance_px(section: Section) -> float:
    return max(TOLERANCE * section.width_px, MIN_TOLERANCE_PX)


def _search(section: Section, step_px: float) -> int:
    """How many samples an edge may lie from its place."""
    return max(2, round(min(2.2 * _tolerance_px(section), 0.4 * section.width_px) / step_px))


def _fit_middles(edges: Edges, weights: Array, at_px: float, rounds: int = 3) -> tuple[Fit, Array]:
    basis = np.ones((len(weights), 2))
    basis[:, 1] = edges.along_px - at_px
    spreads = 0.15 * _tolerance_px(edges.section), 0.8 * _tolerance_px(edges.section)
    middles_px = (edges.across_px[0] + edges.across_px[1]) / 2
    return fitting.robust_fit(basis, middles_px, weights, spreads, rounds=rounds), basis


def _profiles(
    pyramid: Pyramid, axis: Axis, section: Section, span: Span, step_px: float, most: int
) -> tuple[Array, Array]:
    level = level_for(step_px, 0.7)
    first, last = within_frame(pyramid, axis, span)
    count = min(max(int((last - first) / max(SPACING_PX * 2**level, 1.5 * step_px)), 2), most)
    along_px = first + (last - first) / (count - 1) * np.arange(count)
    reach = round(0.8 * section.width_px / step_px) + _search(section, step_px) + 6
    x_px, y_px = axis.point(along_px[:, None], step_px * np.arange(-reach, reach + 1))
    return along_px, pyramid.sample(x_px, y_px, level, cubic=step_px < 0.7)


def _slopes(profiles: Array, section: Section, step_px: float, pooled: int) -> Array:
    smoothing_px = min(1.1 * section.blur_px, section.width_px / 7)
    return fitting.slopes(cv2.blur(profiles, (1, pooled)), max(1.0, smoothing_px / step_px))


def _find_edges(
    pyramid: Pyramid,
    axis: Axis,
    section: Section,
    along_px: Array,
    slope: Array,
    step_px: float,
    known: Span,
) -> tuple[Edges, Array]:
    """The edges, and each caliper's geometric mean slope at them."""
    middle, half = slope.shape[1] // 2, section.width_px / 2 / step_px
    left = fitting.peaks(section.signs[0] * slope, middle - half, _search(section, step_px))
    right = fitting.peaks(section.signs[1] * slope, middle + half, _search(section, step_px))
    places, heights = np.array([[left[0], right[0]], [left[1], right[1]]])
    across_px = (places - middle) * step_px
    heights *= pyramid.holds(*axis.point(along_px, across_px), max(1.0, step_px))
    core = (along_px >= known[0]) & (along_px <= known[1])
    strong = np.minimum(*(each / (0.6 * median(each[core]) + 1e-30) for each in heights))
    widths_px = across_px[1] - across_px[0]
    odd = (widths_px - median(widths_px[core])) / (2 * _tolerance_px(section))
    weights = np.minimum(strong, 1) ** 2 / (1 + odd**4)
    return Edges(axis, section, along_px, across_px, weights), np.sqrt(heights[0] * heights[1])


def _tones(profiles: Array, half: int) -> tuple[float, float, float, float]:
    """Contrast, depth, clarity and patchiness. A third of the width must be that deep."""
    middle, sides = profiles.shape[1] // 2, profiles[:, [0, -1]]
    grounds = (sides[:, :1] + sides[:, 1:]) / 2
    departures = profiles[:, middle - half : middle + half + 1] - grounds
    section = departures.sum(axis=0) / len(departures)
    depth, ground = float(np.sort(np.abs(section))[4 * half // 3]), median(grounds)
    inside = ground + mean(section)
    differences = sides[:, 0] - sides[:, 1]
    scatter = spread(differences - median(differences)) / math.sqrt(2)
    stretches = np.abs(cv2.resize(departures, (2, 12), interpolation=cv2.INTER_AREA)).sum(axis=1)
    contrast = min(depth / max(abs(ground), abs(inside), 1e-30), 1.0)
    usual = mean(stretches)
    patchiness = math.sqrt(mean((stretches - usual) ** 2)) / (usual + 1e-30)
    return contrast, depth, depth / (scatter + 1e-30), patchiness


def within_frame(pyramid: Pyramid, axis: Axis, span: Span) -> Span:
    first, last = span
    for at, rate, size in (
        (axis.x_px, math.cos(axis.turn_rad), pyramid.width_px),
        (axis.y_px, math.sin(axis.turn_rad), pyramid.height_px),
    ):
        if abs(rate) > 1e-9:
            low, high = sorted((-at / rate, (size - 1 - at) / rate))
            first, last = max(first, low), min(last, high)
    return first, last
