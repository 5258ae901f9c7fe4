"""Whether a seed is a round mark, and of what shape: a circle, a drag or a blot."""

import math
from dataclasses import dataclass

from gaugemark.vision.marks.blob import Blob, trace_blob
from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.rim import Rim, lock_on, survey
from gaugemark.vision.marks.round_search import Seed

MIN_LOCK = 0.44  # bare texture locks at about 0.4; so may a large, faint rim, which is let through
MIN_SCORE = 0.52  # the weakest real indentations score 0.6, the strongest flaws under 0.5
POINTED_ALLOWANCE = 0.08  # less proof is asked of a mark that the user has pointed at
SURE_SCORE = 0.8  # above it, no other shape is tried
SMALL_RADIUS_PX = 20.0  # below it a rim has few pixels, and chance fits one more easily
MIN_SEEN = 0.4  # of the rim, in the frame
MAX_BLUR = 0.3  # of the radius: softer than this is a stain
SOFT_BLUR = 0.08  # of the radius: a rim this blurred is looked at again, if its seed was strong
SOFT_SEED_SCORE = 0.55
MIN_SOFT_SCORE = 0.75

OVAL_ELONGATION = 1.09  # beyond it a drag may fit better than an oval
MAX_ELONGATION = 4.0
MIN_DRAG_SCORE = 0.6
TAILED = (0.92, 1.3)  # solidity and elongation of a clear rim's patch, with a tail
END_SCORE = 0.33  # half a rim, as at the end of a drag
MAX_CIRCLE_SPREAD = 0.025  # of the radius: calipers cannot follow a rougher edge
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


def find_rim(pyramid: Pyramid, seed: Seed) -> Rim | None:
    outline, lock = lock_on(pyramid, Outline(seed.x_px, seed.y_px, seed.radius_px))
    if lock < MIN_LOCK and seed.score < SOFT_SEED_SCORE and not seed.is_large:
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


def examine(pyramid: Pyramid, rim: Rim, pointed_at: bool) -> Candidate | None:
    is_round = rim.score >= _score_needed(rim) - pointed_at * POINTED_ALLOWANCE
    if is_round and rim.score > SURE_SCORE and rim.outline.elongation < OVAL_ELONGATION:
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
        and blob.solidity > TAILED[0]
        and blob.drag.elongation > TAILED[1]
    )
    return Candidate(rim, rim.outline, rim.score, smeared=tailed)


def _score_needed(rim: Rim) -> float:
    smallness = max(0.0, 1 - rim.outline.radius_px / SMALL_RADIUS_PX)
    return MIN_SCORE + 0.25 * smallness + 0.4 * (1 - float(rim.seen.mean()))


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
    if drag.score > END_SCORE:
        drag = survey(pyramid, drag.outline)
    needed = max(_score_needed(drag) + MIN_DRAG_SCORE - MIN_SCORE, circle_score - 0.02)
    return Candidate(drag, drag.outline, drag.score) if drag.score >= needed else None


def _as_blot(pyramid: Pyramid, rim: Rim, blob: Blob) -> Candidate | None:
    """A dot of paint or spatter: far from a true circle, but solid, sharp and unlike its ground."""
    disc = blob.disc
    if rim.spread_px < MAX_CIRCLE_SPREAD * disc.radius_px and rim.score >= MIN_SCORE + 0.1:
        return None
    if blob.raggedness > MAX_RAGGEDNESS or blob.clarity < MIN_BLOT_CLARITY or blob.solidity < 0.75:
        return None
    softest = min(MAX_BLOT_SOFTNESS, 0.08 + BLOT_EDGE_PX / disc.radius_px)
    if blob.softness > softest * min(1.0, blob.clarity / (2 * MIN_BLOT_CLARITY)):
        return None
    return Candidate(survey(pyramid, disc), disc, 0.9 - 2 * blob.raggedness, blot=True)
