"""Punch marks and laser dots: which seeds are marks, of what kind, and how sound."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gaugemark.vision.marks import model
from gaugemark.vision.marks.blob import Blob, trace_blob
from gaugemark.vision.marks.fitting import median, smooth_round
from gaugemark.vision.marks.model import Mark, thinned
from gaugemark.vision.marks.outline import Outline, circle_basis, place_calipers
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import Rim, lock_on, survey
from gaugemark.vision.marks.round_fit import RoundFit, fit_ragged, fit_rim
from gaugemark.vision.marks.round_search import Seed, find_seeds

MIN_LOCK = 0.44  # bare texture locks at about 0.4
MIN_SCORE = 0.52  # the weakest real indentations score 0.6, the strongest flaws under 0.5
POINTED_ALLOWANCE = 0.08
SURE_SCORE = 0.8  # above it, no other shape is tried
SMALL_RADIUS_PX = 20.0  # below it a rim has few pixels, and chance fits one more easily
MIN_SEEN = 0.4  # of the rim, in the frame
MAX_BLUR = 0.3  # of the radius: softer than this is a stain
SOFT_BLUR = 0.08  # of the radius: a rim this blurred is looked at again, if its seed was strong
SOFT_SEED_SCORE = 0.55
MIN_SOFT_SCORE = 0.75
FAINT = 0.15  # of a sure mark's depth: anything fainter beside it is a stain
FAILURES_PER_MEGAPIXEL = 6  # after so many seeds in a row fail, weaker ones are not tried
MIN_FAILURES = 30

OVAL_ELONGATION = 1.09  # beyond it a drag may fit better than an oval
DRAGGED_ELONGATION = 1.13
MAX_ELONGATION = 4.0
MIN_DRAG_SCORE = 0.6
END_SCORE = 0.33  # half a rim, as at the end of a drag
MAX_RAGGEDNESS = 0.16
MIN_BLOT_CLARITY = 7.0
BLOT_EDGE_PX = 6.0  # a large blot's edge is little wider than a small one's
MAX_BLOT_SOFTNESS = 0.25  # for a very clear blot; less for a faint one, which may be a stain

FOCUS_BLUR_PX = 2.4  # a sharp edge spreads over about one pixel
FOCUS_BLUR_SHARE = 0.035  # of the radius: a highly magnified rim is never that sharp
CLEAR_SCORE = 0.74  # below it calipers begin to follow the texture, and agree with it, not the rim
DOUBT = 8.0  # how fast the uncertainty then grows
WEAK_SCORE = 0.63
MIN_RIM_COVERAGE = 0.75
GLINT = 0.1  # of the contrast: a cone's tip mirrors the lamp, a burn has no tip


class RoundMark(NamedTuple):
    mark: Mark
    depth: float  # in greys, against the ground


@dataclass(frozen=True)
class _Found:
    rim: Rim
    outline: Outline
    score: float
    blot: bool = False  # too ragged for calipers
    smeared: bool = False  # a tail runs from it


def find_round_marks(pyramid: Pyramid, kind: str, low_px: float, high_px: float) -> list[RoundMark]:
    """Marks with diameters in this range. ``kind`` names them, unless it is "auto"."""
    return measure_seeds(
        pyramid, find_seeds(pyramid, low_px / 2, high_px / 2), kind, low_px, high_px
    )


def measure_seeds(
    pyramid: Pyramid,
    seeds: list[Seed],
    kind: str,
    low_px: float,
    high_px: float,
    pointed_at: bool = False,
) -> list[RoundMark]:
    """The marks among the seeds. Less proof is asked of a mark that the user has pointed at."""
    patience = MIN_FAILURES + FAILURES_PER_MEGAPIXEL * pyramid.width_px * pyramid.height_px / 1e6
    found: list[_Found] = []
    ends: list[Rim] = []
    failures, faint = 0, 0.0
    for seed in seeds:
        if failures > patience:
            break
        if seed.depth < faint or any(_explains(other, seed) for other in found):
            continue
        rim = _find_rim(pyramid, seed)
        candidate = rim and _examine(pyramid, rim, pointed_at)
        if (
            rim
            and END_SCORE < rim.score < SURE_SCORE
            and not (candidate and candidate.score > SURE_SCORE)
        ):
            candidate = _joined(pyramid, rim, ends) or candidate
            ends.append(rim)
        if candidate and low_px <= 2 * candidate.outline.radius_px <= high_px:
            found.append(candidate)
            failures = 0
            if candidate.score > SURE_SCORE and not pointed_at:
                faint = max(faint, FAINT * seed.depth)
        else:
            failures += 1
    marks = (_measure(pyramid, candidate, kind) for candidate in _distinct(found))
    return [mark for mark in marks if mark]


def _explains(found: _Found, seed: Seed) -> bool:
    """Whether a seed is the same sure mark again, or its glint."""
    outline = found.outline
    depth_px = outline.depth_px(seed.x_px, seed.y_px)
    same = depth_px > 0.6 * outline.radius_px and seed.radius_px < 1.25 * outline.radius_px
    return (
        same
        and found.score > SURE_SCORE
        and not found.blot
        and not _may_be_field_of_view(found, seed.radius_px)
    )


def _find_rim(pyramid: Pyramid, seed: Seed) -> Rim | None:
    outline, lock = lock_on(pyramid, Outline(seed.x_px, seed.y_px, seed.radius_px))
    if lock < MIN_LOCK and seed.score < SOFT_SEED_SCORE:
        return None
    rim = survey(pyramid, outline)
    if (
        rim.score < SURE_SCORE
        and rim.blur_px > SOFT_BLUR * outline.radius_px
        and seed.score > SOFT_SEED_SCORE
    ):
        soft = survey(pyramid, rim.outline, soft=True)
        rim = soft if soft.score > max(rim.score, MIN_SOFT_SCORE) else rim
    elif 0.4 < rim.score < SURE_SCORE - 0.1:
        rim = max(rim, survey(pyramid, rim.outline), key=lambda each: each.score)
    if rim.seen.mean() < MIN_SEEN or rim.blur_px > MAX_BLUR * rim.outline.radius_px:
        return None
    return rim


def _joined(pyramid: Pyramid, rim: Rim, ends: list[Rim]) -> _Found | None:
    """A drag from this part of a rim to an earlier one, where light has broken up its patch."""
    one = rim.outline
    for end in ends[-MIN_FAILURES:]:
        other = end.outline
        dx, dy = other.x_px - one.x_px, other.y_px - one.y_px
        radius_px, half_px = (one.radius_px + other.radius_px) / 2, math.hypot(dx, dy) / 2
        alike = (
            abs(one.radius_px - other.radius_px) < 0.2 * radius_px and end.polarity == rim.polarity
        )
        if alike and 0.2 < half_px / radius_px < MAX_ELONGATION - 1:
            middle = one.x_px + dx / 2, one.y_px + dy / 2
            start = Outline(*middle, radius_px, (0, 0), half_px, math.atan2(dy, dx))
            drag = _fit_drag(pyramid, start, max(rim.score, end.score))
            if drag:
                return drag
    return None


def _examine(pyramid: Pyramid, rim: Rim, pointed_at: bool) -> _Found | None:
    is_round = rim.score >= _score_needed(rim) - pointed_at * POINTED_ALLOWANCE
    if is_round and rim.score > SURE_SCORE and rim.outline.elongation < OVAL_ELONGATION:
        return _Found(rim, rim.outline, rim.score)
    blob = trace_blob(pyramid, rim) if is_round or rim.support.max() > 0.8 else None
    if blob and blob.bounded:
        other = _as_drag(pyramid, rim, blob) or _as_blot(pyramid, rim, blob)
        if other:
            return other
    if not is_round or (blob and blob.stroke_like):
        return None
    tailed = (
        blob is not None and blob.bounded and blob.solidity > 0.92 and blob.drag.elongation > 1.3
    )
    return _Found(rim, rim.outline, rim.score, smeared=tailed)


def _score_needed(rim: Rim) -> float:
    smallness = max(0.0, 1 - rim.outline.radius_px / SMALL_RADIUS_PX)
    return MIN_SCORE + 0.25 * smallness + 0.4 * (1 - float(rim.seen.mean()))


def _as_drag(pyramid: Pyramid, rim: Rim, blob: Blob) -> _Found | None:
    if not OVAL_ELONGATION < blob.drag.elongation < MAX_ELONGATION:
        return None
    if not 0.65 < blob.drag.radius_px / rim.outline.radius_px < 1.5:
        return None
    return _fit_drag(pyramid, blob.drag, rim.score)


def _fit_drag(pyramid: Pyramid, start: Outline, circle_score: float) -> _Found | None:
    drag = survey(pyramid, start)
    if drag.score > END_SCORE:
        drag = survey(pyramid, drag.outline)
    needed = max(_score_needed(drag) + MIN_DRAG_SCORE - MIN_SCORE, circle_score - 0.02)
    return _Found(drag, drag.outline, drag.score) if drag.score >= needed else None


def _as_blot(pyramid: Pyramid, rim: Rim, blob: Blob) -> _Found | None:
    """A dot of paint or spatter: far from a true circle, but solid, sharp and unlike its ground."""
    disc = blob.disc
    if rim.spread_px < 0.025 * disc.radius_px and rim.score >= MIN_SCORE + 0.1:
        return None
    if blob.raggedness > MAX_RAGGEDNESS or blob.clarity < MIN_BLOT_CLARITY or blob.solidity < 0.75:
        return None
    softest = min(MAX_BLOT_SOFTNESS, 0.08 + BLOT_EDGE_PX / disc.radius_px)
    if blob.softness > softest * min(1.0, blob.clarity / (2 * MIN_BLOT_CLARITY)):
        return None
    return _Found(survey(pyramid, disc), disc, 0.9 - 2 * blob.raggedness, blot=True)


def _may_be_field_of_view(found: _Found, inner_radius_px: float) -> bool:
    """A bright disc far larger than what lies in it may be a lens's field or a test block."""
    return found.rim.polarity < 0 and inner_radius_px < found.outline.radius_px / 3


def _distinct(found: list[_Found]) -> list[_Found]:
    """One candidate a mark. What lies inside a rim is its glint, its hollow or dust."""
    best: list[_Found] = []
    for one in sorted(found, key=lambda each: -each.score - 0.05 * each.outline.elongation):
        if not any(_same_mark(one.outline, other.outline) for other in best):
            best.append(one)
    dropped = set()
    for index, outer in enumerate(best):
        for inner_index, inner in enumerate(best):
            small, large = inner.outline, outer.outline
            depth_px = large.depth_px(small.x_px, small.y_px)
            if small.radius_px < large.radius_px and depth_px > 0.5 * small.radius_px:
                dropped.add(index if _outranks(inner, outer) else inner_index)
    return [one for index, one in enumerate(best) if index not in dropped]


def _outranks(inner: _Found, outer: _Found) -> bool:
    if inner.score < SURE_SCORE - 0.1 or inner.blot:
        return False
    depth = outer.outline.depth_px(inner.outline.x_px, inner.outline.y_px) / outer.outline.radius_px
    if _may_be_field_of_view(outer, inner.outline.radius_px) and inner.rim.polarity > 0:
        return not outer.rim.seen.all() or depth < 0.93
    if outer.blot and inner.rim.polarity == outer.rim.polarity:
        return inner.outline.radius_px < outer.outline.radius_px / 2  # a mark in a dark patch
    return inner.score > outer.score + 0.25  # a stain or a halo round a clear mark


def _same_mark(one: Outline, other: Outline) -> bool:
    small, large = sorted((one.radius_px, other.radius_px))
    depth_px = max(one.depth_px(other.x_px, other.y_px), other.depth_px(one.x_px, one.y_px))
    return small > 0.88 * large and depth_px > 0.5 * small


def _measure(pyramid: Pyramid, found: _Found, kind: str) -> RoundMark | None:
    rim = found.rim
    fit = fit_ragged(pyramid, found.outline, rim) if found.blot else fit_rim(pyramid, rim)
    if fit is None:
        return None
    outline = fit.outline
    flags = _flags(pyramid, found, fit)
    u_px = fit.u_px * (1 + (not found.blot) * DOUBT * max(CLEAR_SCORE - found.score, 0))
    dragged = model.DRAGGED in flags
    if dragged:  # the punch may have been meant to stand anywhere along its drag
        u_px = math.hypot(u_px, max(outline.elongation - 1, 0.2) * outline.radius_px / math.sqrt(3))
    looks_like, contrast, depth = _appearance(pyramid, fit, rim.polarity)
    mark = Mark(
        kind=kind if kind != "auto" else "dot" if found.blot else looks_like,
        x_px=float(outline.x_px),
        y_px=float(outline.y_px),
        u_px=float(u_px),
        size_px=float(2 * outline.radius_px),
        flags=flags,
        score=found.score * (0.5 + 0.5 * float(rim.seen.mean())),
        contrast=contrast,
        used_px=thinned(fit.edge_px[fit.kept], len(fit.kept)),
        rejected_px=thinned(fit.edge_px[~fit.kept], len(fit.kept)),
        drag_px=float(2 * outline.radius_px * (outline.elongation - 1)) if dragged else 0.0,
        outline_px=thinned(np.column_stack(place_calipers(outline, 48).at(0.0)), 48)
        if dragged
        else (),
    )
    return RoundMark(mark, depth)


def _flags(pyramid: Pyramid, found: _Found, fit: RoundFit) -> tuple[str, ...]:
    rim, outline = found.rim, fit.outline
    covered = np.mean(smooth_round(rim.support, 3)[rim.seen] > 0.25)
    raised = {
        model.CUT_BY_FRAME: not pyramid.holds(*place_calipers(outline, 48).at(fit.blur_px)).all(),
        model.OUT_OF_FOCUS: fit.blur_px > max(FOCUS_BLUR_PX, FOCUS_BLUR_SHARE * outline.radius_px),
        model.DRAGGED: found.smeared or outline.elongation > DRAGGED_ELONGATION,
        model.RIM_LOST: (covered < MIN_RIM_COVERAGE or rim.score < WEAK_SCORE or fit.washed_out)
        and not found.blot,
    }
    return tuple(flag for flag, is_raised in raised.items() if is_raised)


def _appearance(pyramid: Pyramid, fit: RoundFit, polarity: int) -> tuple[str, float, float]:
    """Whether the inside looks pressed or burnt, and its contrast and depth against the metal round it."""
    outline = fit.outline
    radii = outline.radius_px * np.array([0, 0.1, 0.2, 0.3, 0.42, 0.55, 0.7, 0.8, 0.9, 1.3, 1.45])
    across = circle_basis(24)
    x, y = outline.x_px + across[:, :1] * radii, outline.y_px + across[:, 1:2] * radii
    tones = polarity * pyramid.sample(x, y, level_for(outline.radius_px, 24))
    rings = np.sort(tones, axis=0)[len(tones) // 2]
    wall, ground = float(rings[6:9].min()), median(tones[:, 9:])
    contrast = min(abs(ground - wall) / max(abs(ground), abs(wall), 1e-30), 1.0)
    shares = (rings - wall) / max(ground - wall, 1e-30)
    hollow = np.all(np.abs(shares[:5] - 1) < 0.4) and shares[5] < 1.4
    glint = max(shares[:2].max(), (np.sort(tones[:, 1])[-3] - wall) / max(ground - wall, 1e-30))
    speckle = median(np.abs(np.diff(tones[:, 3:8], axis=0))) / max(ground - wall, 1e-30)
    pressed = fit.one_sided or glint > max(GLINT, 3 * speckle)
    return ("punch" if pressed and not hollow else "dot"), contrast, abs(ground - wall)
