"""Which marks carry a numeral, and which is the zero. The numerals are weighed, not read."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.fitting import median_along
from gaugemark.vision.dial.face.pattern import LONG, SHORT
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.print_map import COLUMNS, RADII, PrintMap
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

INNERMOST_RADII = 0.6
HALF_WIDTH = 0.08  # radians: every numeral has ink this near its mark
WHOLE_HALF_WIDTH = 0.17  # and none beyond this
LEGIBLE = 0.7  # of a typical numeral's contrast: glare may have taken part of a fainter one
PERIODS = (4, 5, 10, 20, 25, 40, 50)
MIN_INK = 0.03  # of the print map, over a numeral's box
LONE_DIGIT = 0.66  # of a typical numeral's ink
MANY_DIGITS = 0.8
ZERO_MARGIN = 0.8  # the nearest numbered mark must be nearer than this share of the next


@dataclass(frozen=True)
class Zero:
    place: int  # among the scale's marks
    is_sure: bool  # no other mark could as well be meant
    numbered: Array


def find_zero(printed: PrintMap, scale: Scale, zero_deg: float) -> Zero:
    """The numbered mark nearest a direction in the picture, or the first mark after a gap."""
    ink = _weigh_numerals(printed, scale)
    numbered = _find_numbered(ink, scale)
    if not scale.extent.closed:
        return Zero(0, scale.extent.sure, numbered)
    arms = scale.plane.to_image(on_circle(scale.angles)) - scale.plane.centre
    apart = np.where(numbered, np.abs(np.angle(arms / on_circle(np.radians(zero_deg)))), np.inf)
    place, second = np.argsort(apart)[:2].tolist()
    is_nearest = bool(apart[place] < ZERO_MARGIN * apart[second])
    return Zero(place, is_nearest and _looks_like_zero(printed, scale, numbered, place), numbered)


def _numeral_rows(printed: PrintMap, scale: Scale) -> Array:
    """The print inside the scale, less the circles that go right round."""
    outermost = scale.reaches[:, 0].min() - 0.015
    rows = printed.strength[(RADII > INNERMOST_RADII) & (outermost > RADII)]
    return np.maximum(rows - median_along(rows[:, ::5], axis=1)[:, None], 0)


def _boxes(rows: Array, angles: Array, half_width: float) -> Array:
    """Indexed by row, angle and column."""
    reach = int(half_width / TURN * COLUMNS)
    columns = np.rint(angles / TURN * COLUMNS).astype(int)
    return rows.take(columns[:, None] + np.arange(-reach, reach + 1), axis=1, mode="wrap")


def _weigh_numerals(printed: PrintMap, scale: Scale) -> Array:
    """The ink that stands in line with each mark."""
    rows = np.clip(_numeral_rows(printed, scale) - 0.25, 0, 1)
    ink = rows.sum(axis=0, keepdims=True) / max(len(rows), 1)
    return _boxes(ink, scale.angles, HALF_WIDTH)[0].mean(axis=1)


def _find_numbered(ink: Array, scale: Scale) -> Array:
    """The evenly spaced longer marks that ink stands by; with no numerals, the long marks."""
    places = np.arange(len(ink))
    major = scale.ranks != SHORT
    best, best_score = scale.ranks == LONG, 0.0
    for period in PERIODS:
        if scale.divisions % period or scale.divisions < 4 * period:
            continue
        for first in np.flatnonzero(major[:period]):
            chosen = places % period == first
            typical = median(ink[chosen])
            if typical > MIN_INK and major[chosen].all():
                score = _agreement(ink, chosen, major)
                if score > best_score:
                    best, best_score = chosen, score
    return best


def _agreement(ink: Array, chosen: Array, major: Array) -> float:
    """Marks with ink count for a choice, and bare ones against it."""
    inked = np.sort(ink[major])[-max(4, int(major.sum()) // 4) :]
    return float(np.clip(ink[chosen] / (median(inked) + 1e-9) - 0.33, -0.33, 0.33).sum())


def _looks_like_zero(printed: PrintMap, scale: Scale, numbered: Array, zero: int) -> bool:
    """False if this numeral has the ink of two digits while another stands out as a lone one."""
    half_width = min(WHOLE_HALF_WIDTH, 0.4 * TURN / np.count_nonzero(numbered))
    boxes = _boxes(_numeral_rows(printed, scale), scale.angles[numbered], half_width)
    in_rows = median_along(boxes.mean(axis=2), axis=1)
    if not in_rows.size or in_rows.max() < MIN_INK:
        return True
    boxes = boxes[in_rows > 0.4 * in_rows.max()].transpose(1, 0, 2).reshape(boxes.shape[1], -1)
    darkest = np.sort(boxes, axis=1)[:, -1 - boxes.shape[1] // 30]
    areas = (boxes > darkest[:, None] / 2).mean(axis=1)
    areas /= median(areas) + 1e-9
    legible = darkest > LEGIBLE * median(darkest)
    own = areas[np.count_nonzero(numbered[:zero])]
    return bool(own < MANY_DIGITS or areas[legible].min(initial=1) > LONE_DIGIT)
