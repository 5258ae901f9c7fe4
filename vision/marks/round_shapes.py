"""Whether a seed is a round mark, and of what shape: a circle, a drag or a blot."""

import math
from dataclasses import dataclass

from gaugemark.vision.marks.blob import Blob, trace_blob
from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.rim import MIN_LOCK, Rim, lock_on, luck_of_size, relief, survey
from gaugemark.vision.marks.round_search import Seed
from gaugemark.vision.statistics import mean

MIN_SCORE = 0.52  # real indentations score 0.7 and more, and bare steel under 0.5
DOUBTFUL_SCORE = 0.66  # the roundest of many stains and patches of glare score up to this
MIN_RELIEF = 3.3  # asked of a rim that scores less: grain that happens to lie in a circle has none
SURE_SCORE = 0.8  # above it, no other shape is tried
MIN_SEEN = 0.4  # of the rim, in the frame
MAX_BLUR = 0.3  # of the radius: softer than this is a stain
SOFT_BLUR = 0.08  # of the radius: a rim this blurred is looked at again, if its seed was strong
SOFT_SEED_SCORE = 0.55
MIN_SOFT_SCORE = 0.75
LIKELY_SEED_SCORE = 0.5
WITHIN_HALO = 0.82

OVAL_ELONGATION = 1.09  # beyond it a drag may fit better than an oval
MAX_ELONGATION = 4.0
DRAG_LUCK = 0.08  # a drag has more freedom than a circle, and must score that much more
TAILED = (0.92, 1.3)  # solidity and elongation of a clear rim's patch, with a tail
MAX_TAIL_SOFTNESS = 0.15  # a softer patch is a halo
END_SCORE = 0.33  # half a rim, as at the end of a drag
FLAWED_SCORE = 0.7  # a rim that scores more needs no other account
MAX_RAGGEDNESS = 0.16
MIN_BLOT_CLARITY = 7.0
BLOT_EDGE_PX = 6.0  # a large blot's edge is little wider than a small one's
MAX_BLOT_SOFTNESS = 0.25  # for a very clear blot; less for a faint one, which may be a stain


@dataclass(frozen=True)
class Candidate:
    rim: Rim
    outline: Outline
    score: float
    blot: bool = False  # too ragged for calipers
    smeared: bool = False  # a tail runs from it


def find_rim(pyramid: Pyramid, seed: Seed, allowance: float) -> Rim | None:
    """A halo or a burr draws a seed outwards, so a likely one that is unclear is tried within."""
    rim = _rim_near(pyramid, seed, seed.radius_px, allowance)
    if rim is None or seed.score < LIKELY_SEED_SCORE - allowance:
        return rim
    is_soft = rim.blur_px > SOFT_BLUR / 2 * rim.outline.radius_px
    if rim.clearness < (SURE_SCORE if is_soft else DOUBTFUL_SCORE):
        inner = _rim_near(pyramid, seed, WITHIN_HALO * seed.radius_px, allowance)
        return inner if inner and inner.score > rim.score else rim
    return rim


def _rim_near(pyramid: Pyramid, seed: Seed, radius_px: float, allowance: float) -> Rim | None:
    outline, lock = lock_on(pyramid, Outline(seed.x_px, seed.y_px, radius_px))
    if lock < MIN_LOCK - allowance / 2 and seed.score < SOFT_SEED_SCORE:
        return None
    rim = survey(pyramid, outline)
    if (
        rim.clearness < SURE_SCORE
        and rim.blur_px > SOFT_BLUR * outline.radius_px
        and seed.score > SOFT_SEED_SCORE
    ):
        soft = survey(pyramid, rim.outline, soft=True)
        rim = soft if soft.score > max(rim.score, MIN_SOFT_SCORE) else rim
    elif END_SCORE < rim.clearness < SURE_SCORE:
        rim = max(rim, survey(pyramid, rim.outline), key=lambda each: each.score)
    if mean(rim.seen) < MIN_SEEN or rim.blur_px > MAX_BLUR * rim.outline.radius_px:
        return None
    return rim


def join_ends(pyramid: Pyramid, rim: Rim, ends: list[Rim]) -> Candidate | None:
    """A drag from this part of a rim to an earlier one, where light has broken up its patch."""
    one = rim.outline
    for end in ends:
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


def examine(pyramid: Pyramid, rim: Rim, allowance: float) -> Candidate | None:
    is_round = rim.score >= DOUBTFUL_SCORE or (
        rim.score >= MIN_SCORE - allowance and relief(pyramid, rim.outline) > MIN_RELIEF
    )
    if is_round and rim.clearness > SURE_SCORE and rim.outline.elongation < OVAL_ELONGATION:
        return Candidate(rim, rim.outline, rim.score)
    blob = trace_blob(pyramid, rim) if is_round or rim.support.max() > 0.8 else None
    if blob and blob.bounded:
        other = _as_drag(pyramid, rim, blob) or _as_blot(pyramid, rim, blob)
        if other:
            return other
    if not is_round or (blob and blob.stroke_like):
        return None
    tailed = (
        blob is not None
        and blob.bounded
        and blob.disc.radius_px > rim.outline.radius_px  # so it is not just the shaded wall
        and blob.softness < MAX_TAIL_SOFTNESS
        and blob.solidity > TAILED[0]
        and blob.drag.elongation > TAILED[1]
    )
    return Candidate(rim, rim.outline, rim.score, smeared=tailed)


def _as_drag(pyramid: Pyramid, rim: Rim, blob: Blob) -> Candidate | None:
    if not OVAL_ELONGATION < blob.drag.elongation < MAX_ELONGATION:
        return None
    if blob.drag.radius_px + blob.drag.half_drag_px < 1.03 * rim.outline.radius_px:
        return None  # only the shaded half of a round mark
    if not 0.65 < blob.drag.radius_px / rim.outline.radius_px < 1.5:
        return None
    return _fit_drag(pyramid, blob.drag, rim.score)


def _fit_drag(pyramid: Pyramid, start: Outline, circle_score: float) -> Candidate | None:
    drag = survey(pyramid, start)
    if drag.clearness > END_SCORE:
        drag = survey(pyramid, drag.outline)
    needed = max(MIN_SCORE + DRAG_LUCK, circle_score)
    return Candidate(drag, drag.outline, drag.score) if drag.score >= needed else None


def _as_blot(pyramid: Pyramid, rim: Rim, blob: Blob) -> Candidate | None:
    """A dot of paint or spatter: far from a true circle, but solid, sharp and unlike its ground."""
    disc = blob.disc
    if rim.score > FLAWED_SCORE:
        return None
    if blob.raggedness > MAX_RAGGEDNESS or blob.clarity < MIN_BLOT_CLARITY or blob.solidity < 0.75:
        return None
    softest = min(MAX_BLOT_SOFTNESS, 0.12 + BLOT_EDGE_PX / disc.radius_px)
    if blob.softness > softest * min(1.0, blob.clarity / (2 * MIN_BLOT_CLARITY)):
        return None
    score = 0.9 - 2 * blob.raggedness - luck_of_size(disc.radius_px)
    return Candidate(survey(pyramid, disc), disc, score, blot=True)
