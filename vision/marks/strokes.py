"""Which pieces of ridge are strokes, and which strokes are marks."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gaugemark.vision.marks.model import Boldness
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.stroke_calipers import Stroke
from gaugemark.vision.marks.stroke_fit import (
    MAX_BLUR,
    MAX_SOFT_WIDTH_PX,
    follow_stroke,
)
from gaugemark.vision.marks.stroke_search import Axis, Segment, find_segments

MIN_CLEARNESS = (0.8, 0.56)  # of the shortest stroke, and of a long one
MIN_CLARITY = (3.5, 1.6)
SURE_SCORE = 0.7
FAINT = Boldness(0.4, 0.65)  # of a sure mark's; a stroke in a dim corner keeps its contrast
UNSEEN = 0.2  # of a sure round mark's depth: the search passes over anything fainter
SEED_ALLOWANCE = 0.75  # the search sees a thin stroke fainter than it is
MIN_LINE_SCORE = 0.38  # grinding marks reach about a third
MIN_LINE_PX = 40.0
HAIRLINE_PX = 5.4
HAIRLINE_CONTRAST = 0.4  # a stroke as thin or soft as a scratch must be bolder than one
MAX_TAPER = 0.3  # of the width, from end to end: more is two scratches that part
MAX_BOLD_TAPER = 0.7  # unless it is bold: then the tool has slipped
SCRATCH_SCORE, SCRATCH_PATCHINESS, SCRATCH_SOFTNESS, BRIGHT_LEEWAY = 0.65, 0.18, 0.45, 0.6
FRESH_SCRATCH_PX = 10.0  # no picture tells a bright line that is narrower from one
MIN_STROKE_WIDTHS = 3.0
MIN_LINE_WIDTHS = 4.0  # anything shorter is a dragged dot
LONG_WIDTHS = 14.0  # a shorter stroke is more easily chance, and must be clearer
BOLD_WIDTHS, BOLD_CONTRAST, BOLD_CLARITY, BOLD_CLEARNESS = 18.0, 0.65, 2.6, 0.48
MAX_CROSS_WIDTHS = 20.0
MAX_SAG = 1 / 50  # of the length: more is an arc
FAILURES_PER_MEGAPIXEL = 3
MIN_FAILURES = 20  # after so many pieces in a row fail, weaker ones are not tried
SURE_FAILURES = 7  # the same, once there is a sure mark


def find_strokes(
    pyramid: Pyramid,
    low_px: float,
    high_px: float,
    rival: Boldness,
    taken: Callable[[Segment], bool],
) -> list[Stroke]:
    """Straight strokes with widths in this range.

    Beside a sure mark, the ``rival``, whatever is far fainter is a scratch. Pieces that are
    ``taken`` belong to another mark.
    """
    extra = FAILURES_PER_MEGAPIXEL * pyramid.width_px * pyramid.height_px / 1e6
    patience = (SURE_FAILURES if rival.depth else MIN_FAILURES) + extra
    strokes: list[Stroke] = []
    refused: list[Segment] = []
    failures = 0

    def too_faint(depth: float, contrast: float) -> bool:
        return _is_faint(depth / SEED_ALLOWANCE, contrast / SEED_ALLOWANCE, rival)

    found = find_segments(pyramid, low_px, high_px, UNSEEN * rival.depth, too_faint)
    crossbars: list[Segment] = []
    while failures <= patience:
        is_crossbar = bool(crossbars)
        segment = crossbars.pop() if is_crossbar else next(found, None)
        if segment is None:
            break
        if any(_explains(stroke, segment) for stroke in strokes) or taken(segment):
            continue
        if not is_crossbar and any(_repeats(segment, other) for other in refused[-MIN_FAILURES:]):
            continue
        stroke = follow_stroke(pyramid, segment, low_px)
        fits = stroke and low_px <= stroke.section.width_px <= high_px
        if stroke and fits and _is_a_stroke(stroke) and not _is_a_scrap(pyramid, stroke):
            strokes.append(stroke)
            crossbars += _crossbar(pyramid, stroke, segment)
            if score(stroke) > SURE_SCORE:
                patience = min(patience, SURE_FAILURES + extra)
                rival = max(rival, Boldness(stroke.depth, stroke.contrast))
            failures = 0
        else:
            refused.append(segment)
            failures += 1
    return _distinct([one for one in strokes if not _is_faint(one.depth, one.contrast, rival)])


def _crossbar(pyramid: Pyramid, stroke: Stroke, like: Segment) -> list[Segment]:
    """Where the other stroke would be, were this half of a cross. The search misses short arms."""
    width_px = stroke.section.width_px
    ends = stroke.axis.point(np.array(stroke.ends_px))
    if stroke.length_px > MAX_CROSS_WIDTHS * width_px or not pyramid.holds(*ends, width_px).all():
        return []
    middle = middle_of(stroke)
    axis = replace(middle, turn_rad=middle.turn_rad + math.pi / 2)
    half_px = stroke.length_px / 2
    whole = replace(like, axis=axis, half_length_px=half_px, level=level_for(width_px, 2.4))
    arms = (axis.advanced(side * 0.55 * half_px) for side in (-1, 1))  # another mark may touch one
    return [*(replace(whole, axis=arm, half_length_px=0.35 * half_px) for arm in arms), whole]


def _is_faint(depth: float, contrast: float, rival: Boldness) -> bool:
    return depth < FAINT.depth * rival.depth and contrast < FAINT.contrast * rival.contrast


def _explains(stroke: Stroke, segment: Segment) -> bool:
    """A piece that runs with a stroke, or one too short to be more than a corner of it."""
    is_short = segment.half_length_px < 1.5 * stroke.section.width_px
    axis = replace(segment.axis, turn_rad=stroke.axis.turn_rad) if is_short else segment.axis
    return _covers(stroke, axis, 0.8)


def _covers(stroke: Stroke, axis: Axis, widths: float) -> bool:
    """Whether a point with a direction lies in a stroke and runs with it."""
    along, across = stroke.axis.place(axis.x_px, axis.y_px)
    width_px = stroke.section.width_px
    if abs(across) > widths * width_px or abs(math.sin(axis.turn_rad - stroke.axis.turn_rad)) > 0.4:
        return False
    return stroke.ends_px[0] - width_px < along < stroke.ends_px[1] + width_px


def _repeats(segment: Segment, other: Segment) -> bool:
    if (segment.level, segment.polarity) != (other.level, other.polarity):
        return False
    along, across = other.axis.place(segment.axis.x_px, segment.axis.y_px)
    parallel = abs(math.sin(segment.axis.turn_rad - other.axis.turn_rad)) < 0.03
    return parallel and abs(across) < 2**other.level and abs(along) < other.half_length_px


def is_a_line(stroke: Stroke) -> bool:
    """Whether a stroke is a mark by itself. Less is asked of one that another crosses."""
    slenderness = stroke.length_px / stroke.section.width_px
    short_and_long = MIN_LINE_WIDTHS, LONG_WIDTHS
    return _is_long_and_bold(stroke) or bool(
        slenderness > MIN_LINE_WIDTHS
        and stroke.length_px > MIN_LINE_PX
        and score(stroke) > MIN_LINE_SCORE
        and stroke.clearness > np.interp(slenderness, short_and_long, MIN_CLEARNESS)
        and stroke.clarity > np.interp(slenderness, short_and_long, MIN_CLARITY)
    )


def _is_a_scrap(pyramid: Pyramid, stroke: Stroke) -> bool:
    """A short piece along the frame's border, where the ground on one side is not seen."""
    middle, width_px = middle_of(stroke), stroke.section.width_px
    is_short = stroke.length_px < LONG_WIDTHS * width_px
    return is_short and not pyramid.holds(*middle.point(0.0, np.array([-width_px, width_px]))).all()


def _is_long_and_bold(stroke: Stroke) -> bool:
    """Grain that runs with a line has edges as steep as the line's, but never so deep or long."""
    is_long = stroke.length_px > BOLD_WIDTHS * stroke.section.width_px
    is_bold = stroke.contrast > BOLD_CONTRAST and stroke.clarity > BOLD_CLARITY
    return is_long and is_bold and stroke.clearness > BOLD_CLEARNESS


def _is_a_stroke(stroke: Stroke) -> bool:
    """Clear, straight and of even width."""
    if stroke.length_px < MIN_STROKE_WIDTHS * stroke.section.width_px:
        return False
    is_clear = stroke.clearness > MIN_CLEARNESS[1] and stroke.clarity > MIN_CLARITY[1]
    if not (is_clear or _is_long_and_bold(stroke)):
        return False
    section = stroke.section
    scratch_like = section.blur_px > MAX_BLUR * section.width_px or section.width_px < HAIRLINE_PX
    bold = section.width_px < MAX_SOFT_WIDTH_PX and stroke.contrast > HAIRLINE_CONTRAST
    if scratch_like and not bold:
        return False
    sag_px, taper_px = stroke.bends_px
    most = MAX_BOLD_TAPER if stroke.contrast > BOLD_CONTRAST else MAX_TAPER
    return bool(sag_px < MAX_SAG * stroke.length_px and taper_px < most * section.width_px)


def may_be_a_scratch(stroke: Stroke, crossed: bool = False) -> bool:
    """A scratch comes and goes, and is soft for its contrast. A fresh one is bright."""
    section = stroke.section
    is_bright = section.signs[1] < 0
    leeway = BRIGHT_LEEWAY if is_bright else 1.0
    return (
        (is_bright and section.width_px < FRESH_SCRATCH_PX and not crossed)
        or 1 - score(stroke) > leeway * (1 - SCRATCH_SCORE)
        or (stroke.patchiness > leeway * SCRATCH_PATCHINESS and not crossed)
        or section.blur_px / section.width_px > leeway * SCRATCH_SOFTNESS * stroke.contrast
    )


def score(stroke: Stroke) -> float:
    slenderness = stroke.length_px / stroke.section.width_px
    return stroke.clearness**2 * (0.6 + 0.35 * min(slenderness / LONG_WIDTHS, 1.0))


def middle_of(stroke: Stroke) -> Axis:
    return stroke.axis.advanced(sum(stroke.ends_px) / 2)


def _rank(stroke: Stroke) -> tuple[bool, float]:
    return is_a_line(stroke), stroke.length_px * stroke.section.width_px * score(stroke)


def _distinct(strokes: list[Stroke]) -> list[Stroke]:
    """A groove's walls and glint are parts of it: of strokes that overlap, the largest stays."""
    kept: list[Stroke] = []
    for stroke in sorted(strokes, key=_rank, reverse=True):
        if not any(_is_part_of(stroke, other) for other in kept):
            kept.append(stroke)
    return kept


def _is_part_of(stroke: Stroke, other: Stroke) -> bool:
    """Bright metal along a dark line borrows one of its edges, and so looks like a stroke."""
    abutting = 0.65 + stroke.section.width_px / other.section.width_px / 2
    same_tone = stroke.section.signs == other.section.signs
    return _covers(other, middle_of(stroke), 0.75 if same_tone else max(abutting, 0.75))
