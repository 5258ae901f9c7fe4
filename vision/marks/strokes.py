"""Lines and crosses: which pieces of ridge are strokes, and where the strokes cross."""

import math
from itertools import combinations

import numpy as np

from gaugemark.vision.marks import model
from gaugemark.vision.marks.fitting import median
from gaugemark.vision.marks.model import Boldness, Mark, thinned
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.stroke_fit import (
    GOOD_SUPPORT,
    MAX_BLUR,
    MAX_SOFT_WIDTH_PX,
    Stroke,
    follow_stroke,
)
from gaugemark.vision.marks.stroke_search import Axis, Segment, find_segments
from gaugemark.vision.pixels import Array, Point, image_centre

MIN_CLEARNESS = (0.8, 0.56)  # of the shortest stroke, and of a long one
MIN_CLARITY = (3.5, 1.6)
SURE_SCORE = 0.7
FAINT = Boldness(0.4, 0.65)  # of a sure mark's; a stroke in a dim corner keeps its contrast
SEED_ALLOWANCE = 0.75  # the search sees a thin stroke fainter than it is
MIN_LINE_PX = 40.0
HAIRLINE_PX = 5.4
HAIRLINE_CONTRAST = 0.4  # a stroke as thin or soft as a scratch must be bolder than one
MAX_TAPER = 0.3  # of the width, from end to end: more is two scratches that part
MIN_STROKE_WIDTHS = 3.0
MIN_LINE_WIDTHS = 4.0  # anything shorter is a dragged dot
LONG_WIDTHS = 14.0  # a shorter stroke is more easily chance, and must be clearer
MAX_SAG = 1 / 50  # of the length: more is an arc
FAILURES_PER_MEGAPIXEL = 3
MIN_FAILURES = 20

MIN_CROSSING_DEG = 40.0
MAX_WIDTH_RATIO = 2.0  # between a cross's two strokes
STUBBY_CLEARNESS = 0.7  # asked of both strokes, where neither would pass as a line
ARM_WIDTHS = 12.0  # a grid's lines may bend, so only this much of each arm places a cross

FOCUS_BLUR_PX = 2.4
FOCUS_BLUR_SHARE = 0.12  # of the width
MIN_COVERAGE = 0.65
LOPSIDED = 0.14  # a profile this uneven may be only the shaded wall of a groove
WALL_BLURS = 0.5  # how far one-sided light moves a groove's edges


def find_strokes(pyramid: Pyramid, low_px: float, high_px: float, rival: Boldness) -> list[Stroke]:
    """Straight strokes with widths in this range.

    Beside a sure mark, the ``rival``, whatever is far fainter is a scratch.
    """
    patience = MIN_FAILURES + FAILURES_PER_MEGAPIXEL * pyramid.width_px * pyramid.height_px / 1e6
    strokes: list[Stroke] = []
    refused: list[Segment] = []
    failures = 0
    for segment in find_segments(pyramid, low_px, high_px):
        if failures > patience:
            break
        if _is_faint(segment, rival, SEED_ALLOWANCE):
            continue
        if any(_covers(stroke, segment.axis, 0.8) for stroke in strokes):
            continue
        if any(_repeats(segment, other) for other in refused[-MIN_FAILURES:]):
            continue
        stroke = follow_stroke(pyramid, segment, low_px)
        if stroke and low_px <= stroke.section.width_px <= high_px and _is_a_stroke(stroke):
            strokes.append(stroke)
            if _score(stroke) > SURE_SCORE:
                rival = max(rival, Boldness(stroke.depth, stroke.contrast))
            failures = 0
        else:
            refused.append(segment)
            failures += 1
    return _distinct([stroke for stroke in strokes if not _is_faint(stroke, rival)])


def _is_faint(one: Segment | Stroke, rival: Boldness, allowance: float = 1.0) -> bool:
    shallow = one.depth < allowance * FAINT.depth * rival.depth
    return shallow and one.contrast < allowance * FAINT.contrast * rival.contrast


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
    return bool(
        slenderness > MIN_LINE_WIDTHS
        and stroke.length_px > MIN_LINE_PX
        and _clearness(stroke) > np.interp(slenderness, short_and_long, MIN_CLEARNESS)
        and stroke.clarity > np.interp(slenderness, short_and_long, MIN_CLARITY)
    )


def _is_a_stroke(stroke: Stroke) -> bool:
    """Clear, straight and of even width."""
    if stroke.length_px < MIN_STROKE_WIDTHS * stroke.section.width_px:
        return False
    if _clearness(stroke) < MIN_CLEARNESS[1] or stroke.clarity < MIN_CLARITY[1]:
        return False
    section = stroke.section
    if section.blur_px > MAX_BLUR * section.width_px or section.width_px < HAIRLINE_PX:
        if section.width_px > MAX_SOFT_WIDTH_PX or stroke.contrast < HAIRLINE_CONTRAST:
            return False
    basis = np.vander(np.linspace(-1, 1, len(stroke.along_px)), 3)
    weighted = basis.T * stroke.weights
    first, second = np.linalg.solve(weighted @ basis, weighted @ stroke.edges_px.T).T
    sag_px, taper_px = abs(first[0] + second[0]) / 2, 2 * abs(second[1] - first[1])
    return bool(
        sag_px < MAX_SAG * stroke.length_px and taper_px < MAX_TAPER * stroke.section.width_px
    )


def _clearness(stroke: Stroke) -> float:
    """The mean support, leaving out the worst part, where other strokes may cross."""
    hidden = min(max(0.2, 1.3 * stroke.section.width_px / stroke.length_px), 0.4)
    return float(np.sort(stroke.support)[int(hidden * len(stroke.support)) :].mean())


def _score(stroke: Stroke) -> float:
    slenderness = stroke.length_px / stroke.section.width_px
    return _clearness(stroke) ** 2 * (0.6 + 0.35 * min(slenderness / LONG_WIDTHS, 1.0))


def _middle(stroke: Stroke) -> Axis:
    x_px, y_px = stroke.axis.point(sum(stroke.ends_px) / 2)
    return Axis(float(x_px), float(y_px), stroke.axis.turn_rad)


def _distinct(strokes: list[Stroke]) -> list[Stroke]:
    """A groove's walls and glint are parts of it: of strokes that overlap, the largest stays."""
    kept: list[Stroke] = []
    for stroke in sorted(strokes, key=lambda s: -s.length_px * s.section.width_px * _score(s)):
        if not any(_covers(other, _middle(stroke), 0.75) for other in kept):
            kept.append(stroke)
    return kept


def line_mark(pyramid: Pyramid, stroke: Stroke) -> Mark:
    centre = image_centre(pyramid.width_px, pyramid.height_px)
    line, u_px = stroke.line_at(stroke.weights, stroke.axis.place(*centre)[0])
    x_px, y_px = line.point(line.place(*centre)[0])
    point = float(x_px), float(y_px)
    return _mark(
        pyramid, "line", point, _with_light(stroke, u_px), [(stroke, line, stroke.weights)]
    )


def cross_marks(pyramid: Pyramid, strokes: list[Stroke]) -> tuple[list[Mark], list[Stroke]]:
    """The crosses, and the strokes that are part of none."""
    marks, crossed = [], set()
    for (i, one), (j, other) in combinations(enumerate(strokes), 2):
        mark = _cross(pyramid, one, other)
        if mark:
            marks.append(mark)
            crossed |= {i, j}
    return marks, [stroke for index, stroke in enumerate(strokes) if index not in crossed]


def _cross(pyramid: Pyramid, one: Stroke, other: Stroke) -> Mark | None:
    sine = abs(math.sin(one.axis.turn_rad - other.axis.turn_rad))
    narrow_px, wide_px = sorted((one.section.width_px, other.section.width_px))
    if sine < math.sin(math.radians(MIN_CROSSING_DEG)) or wide_px > MAX_WIDTH_RATIO * narrow_px:
        return None
    if not (
        is_a_line(one) or is_a_line(other) or min(map(_clearness, (one, other))) > STUBBY_CLEARNESS
    ):
        return None
    point = _intersection(one.axis, other.axis)
    if not pyramid.holds(np.array(point[0]), np.array(point[1])):
        return None
    if not all(_passes_through(pyramid, stroke, point, wide_px / sine) for stroke in (one, other)):
        return None
    parts, variance = [], 0.0
    for stroke in sorted((one, other), key=lambda each: (each.axis.angle_deg + 45) % 180):
        at_px = stroke.axis.place(*point)[0]
        away_px = np.abs(stroke.along_px - at_px)
        clear_of_crossing = away_px > 0.6 * wide_px / sine + 2 * stroke.section.blur_px
        weights = stroke.weights * clear_of_crossing * (away_px < ARM_WIDTHS * wide_px)
        if np.count_nonzero(weights > 0.2) < 8:
            return None
        line, u_px = stroke.line_at(weights, at_px)
        parts.append((stroke, line, weights))
        variance += _with_light(stroke, u_px) ** 2 / 2
    point = _intersection(parts[0][1], parts[1][1])
    return _mark(pyramid, "cross", point, math.sqrt(variance) / sine, parts)


def _intersection(one: Axis, other: Axis) -> Point:
    along = -other.place(one.x_px, one.y_px)[1] / math.sin(one.turn_rad - other.turn_rad)
    x_px, y_px = one.point(along)
    return float(x_px), float(y_px)


def _passes_through(pyramid: Pyramid, stroke: Stroke, point: Point, other_px: float) -> bool:
    """Whether a stroke runs on past a point both ways: a corner or a T is no cross."""
    at_px, width_px = stroke.axis.place(*point)[0], stroke.section.width_px
    first, last = stroke.ends_px
    if not first - 2 * other_px < at_px < last + 2 * other_px:
        return False
    for side, end_px in ((-1, first), (1, last)):
        if side * (end_px - at_px) > 1.2 * other_px:
            continue
        if pyramid.holds(*stroke.axis.point(at_px + side * 3 * other_px)):
            return False
        # The frame leaves too little of this arm for calipers: its tone must do.
        stub = at_px + side * other_px * np.linspace(0.8, 1.6, 5)
        stub = stub[pyramid.holds(*stroke.axis.point(stub))]
        usual = _depth(pyramid, stroke, np.linspace(first, last, 15), width_px)
        if not len(stub) or _depth(pyramid, stroke, stub, width_px) * usual < 0.4 * usual**2:
            return False
    return True


def _depth(pyramid: Pyramid, stroke: Stroke, along_px: Array, width_px: float) -> float:
    across = width_px * np.array([-1.2, -0.2, 0.2, 1.2])
    tones = pyramid.sample(*stroke.axis.point(along_px[:, None], across), level_for(width_px, 6))
    return median(tones @ np.array([1, -1, -1, 1]))


def _with_light(stroke: Stroke, u_px: float) -> float:
    section = stroke.section
    if _wall_may_be_lost(stroke):
        return math.hypot(u_px, section.width_px / 3)
    return math.hypot(u_px, WALL_BLURS * section.blur_px * min(3 * section.lopsidedness, 1) ** 2)


def _wall_may_be_lost(stroke: Stroke) -> bool:
    return stroke.section.lopsidedness > LOPSIDED and not stroke.section.two_walls


def _mark(
    pyramid: Pyramid, kind: str, point: Point, u_px: float, parts: list[tuple[Stroke, Axis, Array]]
) -> Mark:
    strokes = [stroke for stroke, _, _ in parts]
    ends, used, rejected, widths = [], [], [], []
    for stroke, line, weights in parts:
        kept = stroke.fit(weights)[0].weights > 0.15
        span = stroke.along_px[weights > 0][[0, -1]]
        within = (stroke.along_px >= span[0]) & (stroke.along_px <= span[1])
        x, y = line.point(span - stroke.axis.place(line.x_px, line.y_px)[0])
        ends.append(((float(x[0]), float(y[0])), (float(x[1]), float(y[1]))))
        edges = np.stack(stroke.axis.point(stroke.along_px, stroke.edges_px), axis=2)
        used += [*edges[:, kept]]
        rejected += [*edges[:, within & ~kept]]
        widths.append(median(np.diff(stroke.edges_px[:, kept], axis=0)))
    count = sum(map(len, used + rejected))
    return Mark(
        kind=kind,
        x_px=point[0],
        y_px=point[1],
        u_px=max(u_px, model.MIN_U_PX),
        size_px=float(np.mean(widths)),
        angle_deg=parts[0][1].angle_deg,
        flags=_flags(pyramid, kind, point, strokes),
        score=float(np.mean([_score(stroke) for stroke in strokes])) ** (1 / len(strokes)),
        contrast=float(np.mean([stroke.contrast for stroke in strokes])),
        strokes_px=tuple(ends),
        used_px=thinned(np.vstack(used), count),
        rejected_px=thinned(np.vstack(rejected), count),
    )


def _flags(pyramid: Pyramid, kind: str, point: Point, strokes: list[Stroke]) -> tuple[str, ...]:
    """A stroke that runs out of the frame lengthwise has lost nothing, and is not flagged."""
    raised = set()
    for stroke in strokes:
        section, middle = stroke.section, _middle(stroke)
        x_px, y_px = point if kind == "cross" else (middle.x_px, middle.y_px)
        room_px = section.width_px * (2.5 if kind == "cross" else 0.8)
        if not pyramid.holds(np.array(x_px), np.array(y_px), room_px):
            raised.add(model.CUT_BY_FRAME)
        if section.blur_px > max(FOCUS_BLUR_PX, FOCUS_BLUR_SHARE * section.width_px):
            raised.add(model.OUT_OF_FOCUS)
        if np.mean(stroke.support > GOOD_SUPPORT) < MIN_COVERAGE or _wall_may_be_lost(stroke):
            raised.add(model.RIM_LOST)
    return tuple(sorted(raised))
