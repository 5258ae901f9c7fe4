"""Lines and crosses, from strokes."""

import math
from itertools import combinations

import numpy as np

from gaugemark.vision.marks import model
from gaugemark.vision.marks.doubt import doubted
from gaugemark.vision.marks.model import Mark, thinned
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.stroke_calipers import MIN_CALIPERS, Arm, Stroke, fit_arm
from gaugemark.vision.marks.stroke_fit import GOOD_SUPPORT, has_its_tone
from gaugemark.vision.marks.stroke_search import Axis
from gaugemark.vision.marks.strokes import is_a_line, may_be_a_scratch, middle_of, score
from gaugemark.vision.pixels import Point, image_centre

MIN_CROSSING_DEG = 40.0
MAX_WIDTH_RATIO = 2.0  # between a cross's two strokes
DRAG_WIDTHS = 0.2
STUBBY_CLEARNESS = 0.7  # asked of both strokes, where neither would pass as a line
ARM_WIDTHS = 12.0  # a grid's lines may bend, so only this much of each arm places a cross

FOCUS_BLUR_PX = 2.4
FOCUS_BLUR_SHARE = 0.12  # of the width
MIN_COVERAGE = 0.65
WALL_BLURS = 0.5  # how far one-sided light moves a groove's edges


def line_marks(pyramid: Pyramid, strokes: list[Stroke], wary: bool) -> list[Mark]:
    """Of the pieces into which grain has broken one line, the longest stands for it.

    ``wary``: nobody has said that the marks are lines, so one may as well be a scratch.
    """
    lines: list[Stroke] = []
    for stroke in sorted(filter(is_a_line, strokes), key=lambda each: -each.length_px):
        if not any(_runs_into(pyramid, line, stroke) for line in lines):
            lines.append(stroke)
    marks = ((_line_mark(pyramid, line), wary and may_be_a_scratch(line)) for line in lines)
    return [doubted(mark) if is_doubtful else mark for mark, is_doubtful in marks]


def _line_mark(pyramid: Pyramid, stroke: Stroke) -> Mark:
    centre = image_centre(pyramid.width_px, pyramid.height_px)
    arm = fit_arm(stroke, stroke.weights, stroke.axis.place(*centre)[0])
    nearest = arm.line.advanced(arm.line.place(*centre)[0])
    return _mark(pyramid, "line", (nearest.x_px, nearest.y_px), _u_px(arm), [arm])


def _runs_into(pyramid: Pyramid, line: Stroke, piece: Stroke) -> bool:
    width_px = line.section.width_px
    ends = [line.axis.place(*map(float, piece.axis.point(end_px))) for end_px in piece.ends_px]
    if max(abs(across) for _, across in ends) > width_px / 4:
        return False
    pairs = ((own, along) for own in line.ends_px for along, _ in ends)
    gap = np.linspace(*min(pairs, key=lambda pair: abs(pair[0] - pair[1])), 15)
    return bool(has_its_tone(pyramid, line, gap).mean() > 0.7)


def cross_marks(
    pyramid: Pyramid, strokes: list[Stroke], wary: bool
) -> tuple[list[Mark], list[Stroke]]:
    """The crosses, and the strokes that are part of none."""
    marks, crossed = [], set()
    for (i, one), (j, other) in combinations(enumerate(strokes), 2):
        mark = _cross(pyramid, one, other, wary)
        if mark:
            marks.append(mark)
            crossed |= {i, j}
    return marks, [stroke for index, stroke in enumerate(strokes) if index not in crossed]


def _cross(pyramid: Pyramid, one: Stroke, other: Stroke, wary: bool) -> Mark | None:
    sine = abs(math.sin(one.axis.turn_rad - other.axis.turn_rad))
    narrow_px, wide_px = sorted((one.section.width_px, other.section.width_px))
    if sine < math.sin(math.radians(MIN_CROSSING_DEG)) or wide_px > MAX_WIDTH_RATIO * narrow_px:
        return None
    point = _intersection(one.axis, other.axis)
    if not pyramid.holds(*point):
        return None
    if not all(_passes_through(pyramid, stroke, point, wide_px / sine) for stroke in (one, other)):
        return None
    clear = min(one.clearness, other.clearness) > STUBBY_CLEARNESS
    if not (clear or is_a_line(one) or is_a_line(other)):
        return None
    arms = []
    for stroke in sorted((one, other), key=lambda each: abs(math.cos(each.axis.turn_rad))):
        at_px = stroke.axis.place(*point)[0]
        away_px = np.abs(stroke.along_px - at_px)
        clear_of_crossing = away_px > 0.6 * wide_px / sine + 2 * stroke.section.blur_px
        weights = stroke.weights * clear_of_crossing * (away_px < ARM_WIDTHS * wide_px)
        if np.count_nonzero(weights > 0.2) < MIN_CALIPERS:
            return None
        arms.append(fit_arm(stroke, weights, at_px))
    u_px = math.hypot(*map(_u_px, arms)) / math.sqrt(2) / sine
    mark = _mark(pyramid, "cross", _intersection(arms[0].line, arms[1].line), u_px, arms)
    is_doubtful = wary and all(may_be_a_scratch(each, crossed=True) for each in (one, other))
    return doubted(mark) if is_doubtful else mark


def _drag_px(strokes: list[Stroke]) -> float:
    """A tool that slips widens a stroke at one end, smears one edge, or widens one of two."""
    widths_px = [stroke.section.width_px for stroke in strokes]
    tapers_px = (stroke.bends_px[1] for stroke in strokes)
    smears_px = (stroke.section.smear_px for stroke in strokes)
    drag_px = max(max(widths_px) - min(widths_px), *tapers_px, *smears_px)
    return float(drag_px) if drag_px > DRAG_WIDTHS * min(widths_px) + 1 else 0.0


def _intersection(one: Axis, other: Axis) -> Point:
    along = -other.place(one.x_px, one.y_px)[1] / math.sin(one.turn_rad - other.turn_rad)
    x_px, y_px = one.point(along)
    return float(x_px), float(y_px)


def _passes_through(pyramid: Pyramid, stroke: Stroke, point: Point, other_px: float) -> bool:
    """Whether a stroke runs on past a point both ways: a corner or a T is no cross."""
    at_px = stroke.axis.place(*point)[0]
    first, last = stroke.ends_px
    if not first - 2 * other_px < at_px < last + 2 * other_px:
        return False
    for side, end_px in ((-1, first), (1, last)):
        if side * (end_px - at_px) > 1.2 * other_px:
            continue
        # The frame, or another mark, leaves too little of this arm for calipers: its tone must do.
        stub = at_px + side * other_px * np.linspace(0.8, 1.6, 5)
        stub = stub[pyramid.holds(*stroke.axis.point(stub))]
        if not len(stub) or has_its_tone(pyramid, stroke, stub).mean() < 0.5:
            return False
    return True


def _u_px(arm: Arm) -> float:
    """The edges' scatter, and the pull of a light that is not the same on both."""
    section, u_px = arm.stroke.section, arm.u_px
    if section.wall_lost:
        return math.hypot(u_px, section.width_px / 3)
    pull = max(WALL_BLURS * min(3 * section.lopsidedness, 1) ** 2, min(section.lopsidedness, 0.1))
    return math.hypot(u_px, pull * section.blur_px)


def _mark(pyramid: Pyramid, kind: str, point: Point, u_px: float, arms: list[Arm]) -> Mark:
    strokes = [arm.stroke for arm in arms]
    ends, used, rejected = [], [], []
    for arm, stroke in zip(arms, strokes, strict=True):
        start_px = stroke.axis.place(arm.line.x_px, arm.line.y_px)[0]
        first, last = (arm.line.advanced(end_px - start_px) for end_px in arm.span_px)
        ends.append(((first.x_px, first.y_px), (last.x_px, last.y_px)))
        within = (stroke.along_px >= arm.span_px[0]) & (stroke.along_px <= arm.span_px[1])
        edges = np.stack(stroke.axis.point(stroke.along_px, stroke.across_px), axis=2)
        used += [*edges[:, arm.kept]]
        rejected += [*edges[:, within & ~arm.kept]]
    drag_px = _drag_px(strokes)
    count = sum(map(len, used + rejected))
    return Mark(
        kind=kind,
        x_px=point[0],
        y_px=point[1],
        u_px=max(math.hypot(u_px, drag_px / 2), model.MIN_U_PX),
        size_px=sum(stroke.section.width_px for stroke in strokes) / len(arms),
        angle_deg=arms[0].line.angle_deg,
        flags=_flags(pyramid, kind, point, strokes) + (model.DRAGGED,) * bool(drag_px),
        score=(sum(map(score, strokes)) / len(arms)) ** (1 / len(arms)),  # two strokes agree
        contrast=sum(stroke.contrast for stroke in strokes) / len(arms),
        strokes_px=tuple(ends),
        used_px=thinned(np.vstack(used), count),
        rejected_px=thinned(np.vstack(rejected), count),
        drag_px=drag_px,
    )


def _flags(pyramid: Pyramid, kind: str, point: Point, strokes: list[Stroke]) -> tuple[str, ...]:
    """A stroke that runs out of the frame lengthwise has lost nothing, and is not flagged."""
    widths_px = [stroke.section.width_px for stroke in strokes]
    is_unlike = np.ptp(widths_px) > DRAG_WIDTHS * min(widths_px) + 1  # so an edge may be a stain's
    raised = {model.RIM_LOST} if is_unlike else set()
    for stroke in strokes:
        section, middle = stroke.section, middle_of(stroke)
        x_px, y_px = point if kind == "cross" else (middle.x_px, middle.y_px)
        room_px = section.width_px * (2.5 if kind == "cross" else 0.8)
        if not pyramid.holds(x_px, y_px, room_px):
            raised.add(model.CUT_BY_FRAME)
        if section.blur_px > max(FOCUS_BLUR_PX, FOCUS_BLUR_SHARE * section.width_px):
            raised.add(model.OUT_OF_FOCUS)
        if np.mean(stroke.support > GOOD_SUPPORT) < MIN_COVERAGE or section.wall_lost:
            raised.add(model.RIM_LOST)
    return tuple(sorted(raised))
