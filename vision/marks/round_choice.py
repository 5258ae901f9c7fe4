"""From a frame's seeds to one candidate for each round mark."""

import math
from collections import Counter

import numpy as np

from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.rim import Rim
from gaugemark.vision.marks.round_search import Seed
from gaugemark.vision.marks.round_shapes import (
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
CLEAR_SCORE = 0.72  # nothing inside such a rim could outscore it by enough
HALO_SHARE = 0.65  # two rims this alike in size are a mark and its halo, or a thin ring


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
        x, y, reach_px = self._circles[:, : len(self.candidates)]
        close = np.hypot(x - x_px, y - y_px) < reach_px + margin_px
        return [self.candidates[index] for index in np.flatnonzero(close)]


def choose_candidates(
    pyramid: Pyramid, seeds: list[Seed], diameters_px: tuple[float, float], pointed_at: bool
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
        candidate = _try_seed(pyramid, seed, ends, pointed_at)
        if candidate and diameters_px[0] <= 2 * candidate.outline.radius_px <= diameters_px[1]:
            found.add(candidate)
            failures = 0
            if candidate.score > SURE_SCORE and not pointed_at:
                sure_depth = max(sure_depth, seed.depth)
        else:
            failures += 1
    return _distinct(found.candidates)


def _try_seed(pyramid: Pyramid, seed: Seed, ends: list[Rim], pointed_at: bool) -> Candidate | None:
    """Part of a rim is added to ``ends``, in case a later seed is the other end of its drag."""
    rim = find_rim(pyramid, seed)
    if rim is None:
        return None
    candidate = examine(pyramid, rim, pointed_at)
    if rim.score > END_SCORE and (candidate is None or candidate.score < SURE_SCORE):
        candidate = join_ends(pyramid, rim, ends) or candidate
        ends.append(rim)
    return candidate


def _explains(found: Candidate, seed: Seed) -> bool:
    """Whether a seed is the same sure mark again, or its glint."""
    outline = found.outline
    depth_px = outline.depth_px(seed.x_px, seed.y_px)
    same = depth_px > 0.6 * outline.radius_px and seed.radius_px < 1.25 * outline.radius_px
    inside = depth_px > 0.8 * seed.radius_px and seed.radius_px < HALO_SHARE * outline.radius_px
    return (
        ((same and found.score > SURE_SCORE) or (inside and found.score > CLEAR_SCORE))
        and not found.blot
        and not _may_be_field_of_view(found, seed.radius_px)
    )


def _may_be_field_of_view(found: Candidate, inner_radius_px: float) -> bool:
    """A bright disc far larger than what lies in it may be a lens's field or a test block."""
    return found.rim.polarity < 0 and inner_radius_px < found.outline.radius_px / 3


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
    if inner.score < SURE_SCORE - 0.1 or inner.blot:
        return False
    small, large = inner.outline, outer.outline
    depth = large.depth_px(small.x_px, small.y_px) / large.radius_px
    if _may_be_field_of_view(outer, small.radius_px) and inner.rim.polarity > 0:
        return not outer.rim.seen.all() or depth < 0.93
    if outer.blot and inner.rim.polarity == outer.rim.polarity:
        return small.radius_px < large.radius_px / 2  # a mark in a dark patch
    if small.radius_px > HALO_SHARE * large.radius_px:
        return inner.score > outer.score + 0.1
    return depth < 0.8 and inner.score > outer.score + 0.25  # a stain round a clear mark


def _same_mark(one: Outline, other: Outline) -> bool:
    small, large = sorted((one.radius_px, other.radius_px))
    depth_px = max(one.depth_px(other.x_px, other.y_px), other.depth_px(one.x_px, one.y_px))
    return small > 0.88 * large and depth_px > 0.5 * small
