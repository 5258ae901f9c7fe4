"""Locking on to a rim near a seed, and weighing the evidence that it is one."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from gaugemark.vision.marks.fitting import (
    centred,
    edge_blur,
    peaks,
    robust_fit,
    slopes,
    smooth_round,
)
from gaugemark.vision.marks.outline import Calipers, Outline, circle_basis, place_calipers
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median

MIN_LOCK = 0.45  # bare texture locks at about 0.43
LOCK_RAYS = 48
LOCK_STEPS_PER_RADIUS = 22
LOCK_SHIFT = 4  # steps each way, in x, y and radius: a seed is good to a fifth of its radius
LOCK_REACH = 12
TOE = 0.3  # of the step at the rim: tones further from the darker side than this are compressed

RAYS = 96
SECTORS = 8
POOLED = 7  # neighbouring calipers: a rim runs on through them, and grain does not
STEPS_PER_RADIUS = 40
MIN_STEP_PX = 0.4
REACH = 16  # steps each side of the outline
TEXTURE_FROM = 8  # beyond this many steps, a slope belongs to the surface and not to the rim
CLEAR_EDGE = 2.5  # a rim's slope over the texture's, at which a caliper counts half
TOLERANCE = 0.022  # of the radius: the miss at which a caliper counts half
MIN_TOLERANCE_PX = 0.55
OTHER_POLARITY = 0.5  # beside a bright crest both signs peak: prefer the sign of the whole rim
OUTER_EDGE_SHARE = 0.65  # a thin ring's outer edge is about as strong as its inner
SMALL_RADIUS_PX = 20.0  # below it a rim has few pixels, and chance fits one more easily
HALO_RAMP = 0.25  # so much of a soft rim's slope may run on beside it
OVAL_STIFFNESS = np.array([1e-3, 1e-3, 1e-3, 3.0, 3.0])


@dataclass(frozen=True)
class Rim:
    """What calipers see round an outline."""

    outline: Outline
    support: Array  # 0 to 1 for each caliper; 0 beyond the frame
    seen: Array  # whether each caliper lies in the frame
    polarity: int  # 1 where the inside is the darker, else -1
    blur_px: float
    ramp: float  # how much of its slope runs on, inside and outside, as on a stain
    wall: float  # the usual grey a little inside it
    ground: float  # and a little outside

    @cached_property
    def clearness(self) -> float:
        return float(self.support.sum() / max(self.seen.sum(), 1))

    @cached_property
    def score(self) -> float:
        """The clearness, less what chance gains on a small rim, a soft one, or part of one."""
        unseen = 1 - np.count_nonzero(self.seen) / RAYS
        return self.clearness - luck_of_size(self.outline.radius_px) - 0.4 * unseen - self.ramp


def luck_of_size(radius_px: float) -> float:
    return 0.25 * max(0.0, 1 - radius_px / SMALL_RADIUS_PX)


def lock_on(pyramid: Pyramid, seed: Outline, again: bool = True) -> tuple[Outline, float]:
    """The circle near a seed that follows the strongest edges, and how well: 0 to 1."""
    step_px = seed.radius_px / LOCK_STEPS_PER_RADIUS
    calipers = place_calipers(seed, LOCK_RAYS)
    offsets = step_px * np.arange(-LOCK_REACH, LOCK_REACH + 1)
    profiles = calipers.profiles(pyramid, offsets, level_for(seed.radius_px, 12))
    strength = np.abs(slopes(_compressed(smooth_round(profiles, 3)), 0.7))
    typical = smooth_round(strength.sum(axis=1) / strength.shape[1], 5)
    strength /= strength + (2 * typical + 0.2 * mean(typical) + 1e-30)[:, None]
    seen = pyramid.holds(calipers.x_px, calipers.y_px)
    strength[~seen] = 0
    shifts, cells = _shifts()
    totals = strength.ravel().take(cells).sum(axis=0)
    best = int(totals.argmax())
    quality = float(totals[best] / max(seen.sum(), 1))
    locked = seed.moved(np.append(shifts[best] * step_px, (0, 0)))
    if again and quality > MIN_LOCK and np.abs(shifts[best]).max() >= LOCK_SHIFT - 1:
        return lock_on(pyramid, locked, False)  # a halo has drawn the seed further off than that
    return locked, quality


def _compressed(profiles: Array) -> Array:
    """On a logarithmic scale from the dark side of the rim.

    Grain, glare and a halo all scale with the light, and on a plain scale outweigh a dim rim.
    """
    middle = profiles.shape[1] // 2
    band = profiles.T[middle - 6 : middle + 5].copy()
    darkest = band.min(axis=0)
    toe = TOE * median(band.max(axis=0) - darkest)
    return np.arcsinh((profiles - median(darkest)) / toe) if toe else profiles


@cache
def _shifts() -> tuple[Array, Array]:
    """Every shift of x, y and radius, and the cell that it puts each caliper's edge in."""
    shifts = np.mgrid[(slice(-LOCK_SHIFT, LOCK_SHIFT + 1),) * 3].reshape(3, -1)
    shifts = shifts[:, np.hypot(shifts[0], shifts[1]) <= LOCK_SHIFT + 0.5]
    columns = LOCK_REACH + np.rint(circle_basis(LOCK_RAYS)[:, :3] @ shifts).astype(int)
    return shifts.T, columns + (2 * LOCK_REACH + 1) * np.arange(LOCK_RAYS)[:, None]


def survey(pyramid: Pyramid, outline: Outline, soft: bool = False) -> Rim:
    """Fit the outline to the edges near it, and see which parts of it they bear out.

    ``soft`` looks twice as far, for a rim so blurred that it would pass for its own surroundings.
    """
    step_px = max(outline.radius_px / STEPS_PER_RADIUS * (1 + soft), MIN_STEP_PX)
    calipers = place_calipers(outline, RAYS)
    level = level_for(outline.radius_px, 24)
    profiles = calipers.profiles(pyramid, step_px * np.arange(-REACH, REACH + 1), level)
    seen = pyramid.holds(calipers.x_px, calipers.y_px, 2.0**level + 2 * step_px)
    smoothing = max(0.8, 0.5 / step_px)
    pooled = smooth_round(profiles, POOLED)
    slope = slopes(_compressed(pooled), smoothing) * seen[:, None]
    mean_slope = slope.sum(axis=0)
    column = _outer_edge(mean_slope, np.abs(slope).sum(axis=0))
    polarity = 1 if mean_slope[column] >= 0 else -1
    slope *= polarity
    tolerance_px = max(TOLERANCE * outline.radius_px, MIN_TOLERANCE_PX)
    places, at_peak = peaks(np.maximum(slope, -OTHER_POLARITY * slope), column, 4)
    heights = np.abs(slope[np.arange(RAYS), np.rint(places).astype(int)]) * (at_peak > 0)
    prominence = heights / _texture(slope, heights, column, calipers, pyramid, step_px)
    clear = prominence**2 / (prominence**2 + CLEAR_EDGE**2)
    misses_px = (places - column) * step_px
    spreads = (0.3 * tolerance_px, 0.8 * tolerance_px)
    fit = robust_fit(calipers.basis, misses_px, clear, spreads, OVAL_STIFFNESS)
    support = clear / (1 + (fit.residuals / tolerance_px) ** 4)
    # On the plain scale, since the compressed one gives any slope a steepest point.
    plain = _aligned(slopes(pooled, smoothing), places, support)
    top = REACH - 2 + int(plain[REACH - 2 : REACH + 3].argmax())
    blur = edge_blur(plain, top)
    beside = mean(plain[top - 11 : top - 5]), mean(plain[top + 6 : top + 12])
    growth = np.array([0, 0, (column - REACH) * step_px, 0, 0])
    return Rim(
        outline.moved(fit.values + growth),
        support,
        seen,
        polarity,
        step_px * float(np.sqrt(max(blur**2 - smoothing**2, 0.1))),
        max(float(min(beside) / (abs(plain[top]) + 1e-30)) - HALO_RAMP, 0.0),
        median(profiles[seen, REACH - TEXTURE_FROM]),
        median(profiles[seen, REACH + TEXTURE_FROM]),
    )


def relief(pyramid: Pyramid, outline: Outline) -> float:
    """How much more the broad tone changes across an outline than on its quieter side."""
    calipers = place_calipers(outline, RAYS)
    offsets_px = outline.radius_px * np.linspace(-0.6, 0.6, 24)
    profiles = calipers.profiles(pyramid, offsets_px, level_for(outline.radius_px, 24))
    blocks = profiles.reshape(SECTORS, -1, 4, 6).mean(axis=(1, 3))
    inside, across, outside = np.linalg.norm(np.diff(blocks), axis=0)
    return float(across / (min(inside, outside) + 1e-30))


def _outer_edge(mean_slope: Array, strength: Array) -> int:
    """The column of the outermost strong edge: the other side of a thin ring, or the rim itself.

    ``strength`` takes no heed of sign, since under one-sided light a rim's two halves cancel.
    """
    column = REACH - 3 + int(strength[REACH - 3 : REACH + 4].argmax())
    opposite = -np.sign(mean_slope[column]) * mean_slope[column:-5]
    if opposite.max() > OUTER_EDGE_SHARE * strength[column]:
        return column + int(opposite.argmax())
    return column


def _texture(
    slope: Array, heights: Array, column: int, calipers: Calipers, pyramid: Pyramid, step_px: float
) -> Array:
    """The usual slope of the surface beside each caliper's edge."""
    strength = np.abs(slope)
    outside = strength[:, min(column + TEXTURE_FROM, 2 * REACH - 3) :].mean(axis=1)
    inside = np.sort(strength[:, : column - 3], axis=1)[:, (column - 3) // 6]
    in_frame = pyramid.holds(*calipers.at(REACH * step_px))
    outside = np.where(in_frame, outside, np.maximum(outside, median(outside[in_frame])))
    return smooth_round(0.5 * outside + 0.4 * inside, 9) + 0.03 * mean(heights) + 1e-30


def _aligned(slope: Array, places: Array, weights: Array) -> Array:
    """The mean slope across the edge, with each caliper's own peak moved to the middle."""
    rows = centred(slope, np.rint(places).astype(int))
    return (weights * np.sign(rows[:, REACH])) @ rows
