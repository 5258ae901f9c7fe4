"""From a frame's seeds to one candidate for each round mark."""

import math
from collections import Counter

import numpy as np

from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.rim import Rim, survey
from gaugemark.vision.marks.round_search import Seed, seeds_about, seeds_of_size
from gaugemark.vision.marks.round_shapes import (
    DOUBTFUL_SCORE,
    END_SCORE,
    SURE_SCORE,
    Candidate,
    examine,
    find_rim,
    join_ends,
)

FAINT = 0.2  # of a sure mark's depth: anything fainter beside it is a stain
FAINT_SPECK = 0.3  # the same for a seed small enough to be dust
SPECK_RADIUS_PX = 14.0
MIN_FAILURES = 30  # after so many seeds in a row fail, weaker ones are not tried
FAILURES_PER_MEGAPIXEL = 6
TRIES_PER_OCTAVE = 8  # large seeds are few, and many small failures say nothing of them
CLEAR_SCORE = 0.7
MATCHED_SCORE = 0.55  # the best circle of one size on bare steel scores up to 0.51
HALO_SHARE = 0.65  # two rims this alike in size are a mark and its halo, or a thin ring
DUST_SHARE = 1 / 6  # of a rim's size: anything smaller inside it may be dust
CONCENTRIC = 0.1  # of the outer radius


class _Register:
    """Candidates, found quickly by a point that they hold: a frame may have thousands."""

    def __init__(self, capacity: int) -> None:
        self.candidates: list[Candidate] = []
        self._circles = np.empty((3, capacity))

    def add(self, candidate: Candidate) -> None:
        outline = candidate.outline
        reach_px = outline.radius_px + outline.half_drag_px
        self._circles[:, len(self.candidates)] = outline.x_px, outline.y_px, reach_px
        self.candidates.append(candidate)

    def near(self, x_px: float, y_px: float, margin_px: float = 0.0) -> list[Candidate]:
        if not self.candidates:
            return []
        x, y, reach_px = self._circles[:, : len(self.candidates)]
        close = np.hypot(x - x_px, y - y_px) < reach_px + margin_px
        return [self.candidates[index] for index in np.flatnonzero(close)]


def choose_candidates(
    pyramid: Pyramid, seeds: list[Seed], diameters_px: tuple[float, float], allowance: float
) -> list[Candidate]:
    patience = MIN_FAILURES + FAILURES_PER_MEGAPIXEL * pyramid.width_px * pyramid.height_px / 1e6
    found = _Register(len(seeds))
    ends: list[Rim] = []
    tried: Counter[int] = Counter()
    failures, sure_depth = 0, 0.0
    for seed in seeds:
        octave = int(math.log2(seed.radius_px))
        if failures > patience and (tried[octave] >= TRIES_PER_OCTAVE or not seed.is_large):
            continue
        if seed.depth < sure_depth * (FAINT_SPECK if seed.radius_px < SPECK_RADIUS_PX else FAINT):
            continue
        if any(_explains(one, seed) for one in found.near(seed.x_px, seed.y_px)):
            continue
        tried[octave] += 1
        candidate = _try_seed(pyramid, seed, ends, allowance)
        if candidate and diameters_px[0] <= 2 * candidate.outline.radius_px <= diameters_px[1]:
            found.add(candidate)
            failures = 0
            if candidate.score > SURE_SCORE and seed.depth < math.inf:
                sure_depth = max(sure_depth, seed.depth)
        else:
            failures += 1
    chosen = _distinct(found.candidates)
    if chosen and chosen[0].rim.polarity < 0:  # it may be the lamp, mirrored in a fainter mark
        lamp = chosen[0].outline
        for seed in seeds_about(lamp.x_px, lamp.y_px, 1.5 * lamp.radius_px, diameters_px[1] / 2):
            candidate = _try_seed(pyramid, seed, [], allowance)
            if candidate and candidate.score > DOUBTFUL_SCORE and candidate.rim.polarity > 0:
                return _distinct([*chosen, candidate])
    return chosen


def best_match(pyramid: Pyramid, radius_px: float) -> list[Candidate]:
    """The one circle of about this radius, if any, that is too faint for a seed to lock on."""
    seeds = seeds_of_size(pyramid, radius_px)
    rims = [survey(pyramid, Outline(seed.x_px, seed.y_px, seed.radius_px)) for seed in seeds]
    rims += [survey(pyramid, rim.outline) for rim in rims]
    best = sorted(rims, key=lambda rim: -rim.score)[:1]
    return [Candidate(rim, rim.outline, rim.score) for rim in best if rim.score > MATCHED_SCORE]


def _try_seed(pyramid: Pyramid, seed: Seed, ends: list[Rim], allowance: float) -> Candidate | None:
    """Part of a rim is added to ``ends``, in case a later seed is the other end of its drag."""
    rim = find_rim(pyramid, seed, allowance)
    if rim is None:
        return None
    candidate = examine(pyramid, rim, allowance)
    if rim.clearness > END_SCORE and (candidate is None or candidate.rim.clearness < SURE_SCORE):
        candidate = join_ends(pyramid, rim, ends) or candidate
        ends.append(rim)
    return candidate


def _explains(found: Candidate, seed: Seed) -> bool:
    """Whether a seed is the same sure mark again, or its glint."""
    outline = found.outline
    depth_px = outline.depth_px(seed.x_px, seed.y_px)
    same = depth_px > 0.6 * outline.radius_px and seed.radius_px < 1.25 * outline.radius_px
    inside = depth_px > 0.8 * seed.radius_px and seed.radius_px < HALO_SHARE * outline.radius_px
    if found.blot:
        return False
    if inside:  # a mark in a stain, a ring or a lens's field is darker than that
        return found.score > CLEAR_SCORE and seed.wall > found.rim.wall - seed.depth / 4
    return same and found.rim.clearness > SURE_SCORE


def _distinct(found: list[Candidate]) -> list[Candidate]:
    """One candidate a mark. What lies inside a rim is its glint, its hollow or dust."""
    best = _Register(len(found))
    for one in sorted(found, key=lambda each: -each.score - 0.05 * each.outline.elongation):
        near = best.near(one.outline.x_px, one.outline.y_px, one.outline.half_drag_px)
        if not any(_same_mark(one.outline, other.outline) for other in near):
            best.add(one)
    dropped = set()
    for inner in best.candidates:
        small = inner.outline
        for outer in best.near(small.x_px, small.y_px):
            depth_px = outer.outline.depth_px(small.x_px, small.y_px)
            if small.radius_px < outer.outline.radius_px and depth_px > 0.5 * small.radius_px:
                dropped.add(id(outer if _outranks(inner, outer) else inner))
    return [one for one in best.candidates if id(one) not in dropped]


def _outranks(inner: Candidate, outer: Candidate) -> bool:
    """Whether the outer is a stain, a ring, a halo or a lens's field, and the inner the mark."""
    small, large = inner.outline, outer.outline
    share, lead = small.radius_px / large.radius_px, inner.score - outer.score
    if share > HALO_SHARE:
        return lead > 0.05
    concentric = large.depth_px(small.x_px, small.y_px) > (1 - CONCENTRIC) * large.radius_px
    depth = inner.rim.ground - inner.rim.wall
    # A glint, a hollow, and the middle of a mirrored ring light are no darker than the wall.
    is_darker = inner.rim.wall < outer.rim.wall - abs(depth) / 3 and depth > 0 and not inner.blot
    is_filled = outer.rim.polarity * (outer.rim.ground - outer.rim.wall) > depth / 4
    if not is_darker or (share < DUST_SHARE and is_filled and outer.rim.polarity > 0):
        return lead > 0.25 and not concentric
    if concentric and outer.rim.polarity < 0 and is_filled and outer.rim.seen.all():
        return lead > 0.25  # the dark middle of a bright mark
    return inner.score > CLEAR_SCORE or lead > 0


def _same_mark(one: Outline, other: Outline) -> bool:
    small, large = sorted((one.radius_px, other.radius_px))
    depth_px = max(one.depth_px(other.x_px, other.y_px), other.depth_px(one.x_px, one.y_px))
    return small > 0.88 * large and depth_px > 0.5 * small
