"""Which marks carry a numeral, and which is the zero. The numerals are weighed, not read."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.fitting import median, median_along
from gaugemark.vision.dial.face.pattern import LONG, SHORT
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.print_map import COLUMNS, RADII, PrintMap
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.pixels import Array

INNERMOST_RADII = 0.6
HALF_WIDTH = 0.08  # radians: a numeral's, about its mark
PERIODS = (4, 5, 10, 20, 25, 40, 50)
MIN_INK = 0.03  # of the print map, over a numeral's box
LONE_DIGIT = 0.62  # of a typical numeral's ink
MANY_DIGITS = 0.85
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
    return Zero(place, is_nearest and _looks_like_zero(ink, numbered, place), numbered)


def _weigh_numerals(printed: PrintMap, scale: Scale) -> Array:
    """The ink that stands in line with each mark, inside the scale."""
    rows = (RADII > INNERMOST_RADII) & (scale.reaches[:, 0].min() - 0.015 > RADII)
    if not rows.any():
        return np.zeros(len(scale.angles))
    strength = np.clip(printed.strength[rows] - 0.25, 0, 1)
    ink = np.maximum(strength - median_along(strength[:, ::5], axis=1)[:, None], 0).mean(axis=0)
    reach = int(HALF_WIDTH / TURN * COLUMNS)
    columns = np.rint(scale.angles / TURN * COLUMNS).astype(int)
    return ink.take(columns[:, None] + np.arange(-reach, reach + 1), mode="wrap").mean(axis=1)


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


def _looks_like_zero(ink: Array, numbered: Array, zero: int) -> bool:
    """False if this numeral has the ink of two digits while another stands out as a lone one."""
    typical = median(ink[numbered])
    if typical < MIN_INK:
        return True
    return bool(ink[zero] < MANY_DIGITS * typical or ink[numbered].min() > LONE_DIGIT * typical)
