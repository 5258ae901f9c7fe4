"""Every mark in an image, or the one at a place that the user points to."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.drawings import Drawings, find_drawings
from gaugemark.vision.marks.doubt import doubted, ranked
from gaugemark.vision.marks.model import DOUBTFUL, KINDS, ROUND_KINDS, SIZE_RANGE, Boldness, Mark
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.round_choice import best_match, choose_candidates
from gaugemark.vision.marks.round_marks import RoundMark, measure_candidates
from gaugemark.vision.marks.round_search import find_seeds, seeds_about
from gaugemark.vision.marks.stroke_marks import cross_marks, line_marks
from gaugemark.vision.marks.stroke_search import Segment
from gaugemark.vision.marks.strokes import find_strokes
from gaugemark.vision.pixels import Point, to_grey

Range = tuple[float, float]

# A little under the promised 20 px and 6 px, since a size is measured, not known.
MIN_DIAMETER_PX = 17.5
MIN_WIDTH_PX = 4.4
MAX_DIAMETER = 1.15  # of the frame's shorter side
MAX_WIDTH = 0.22
EXPECTED_RANGE = (0.8, 1.25)  # of the size that other frames show
EXPECTED_ALLOWANCE = 0.1  # less proof is asked of such a mark, and of one that is pointed at
# A frame with no sure mark is searched again with that allowance, at its likeliest few places.
FAINT_SEEDS = 12
FAINT_SCORE = 0.575  # bare steel then reaches about 0.55
SMALLEST_DIAMETER_PX = 8.0  # whatever size is given
SMALLEST_WIDTH_PX = 2.5
STROKE_BESIDE_ROUND = 0.78  # a stroke that scores less, beside a round mark, is a scratch
MIN_FRAME_PX = 16


def find_marks(
    image: ArrayLike,
    kind: str = "auto",
    size_px: float | None = None,
    *,
    drawings: Drawings | Literal["find"] | None = "find",
    expected: bool = False,
) -> tuple[Mark, ...]:
    """The marks in a grey or colour image of any size and bit depth, the best first.

    ``kind`` is "auto" or one of KINDS. ``size_px`` is a rough diameter, or a stroke's width;
    without it, diameters from 20 px to the whole frame and strokes from 6 px are sought.
    ``drawings`` are those already found in the image, or None if it has none. ``expected`` says
    that other frames show marks of just this kind and size: a fainter one is then listed too.
    """
    _check(kind, size_px)
    if expected and (kind == "auto" or size_px is None):
        raise ValueError("an expected mark needs its kind and size_px")
    return _find(_pyramid(image, drawings), kind, size_px, expected)


def fit_near(
    image: ArrayLike,
    x_px: float,
    y_px: float,
    kind: str = "auto",
    size_px: float | None = None,
    *,
    drawings: Drawings | Literal["find"] | None = "find",
) -> Mark | None:
    """The mark on or beside a point, or None.

    Where the search found none, circles of every size are tried about the point itself.
    """
    if not (math.isfinite(x_px) and math.isfinite(y_px)):
        raise ValueError(f"the point must be finite, not ({x_px}, {y_px})")
    _check(kind, size_px)
    point, pyramid = (x_px, y_px), _pyramid(image, drawings)
    near = [mark for mark in _find(pyramid, kind, size_px) if _remoteness(mark, point) < 1]
    if not near and pyramid.holds(x_px, y_px) and kind in ("auto", *ROUND_KINDS):
        low_px, high_px = _diameters(pyramid, size_px, SIZE_RANGE)
        seeds = seeds_about(x_px, y_px, low_px / 2, high_px / 2)
        found = choose_candidates(pyramid, seeds, (low_px, high_px), EXPECTED_ALLOWANCE)
        near = [one.mark for one in measure_candidates(pyramid, found, kind)]
    return min(near, key=lambda mark: _remoteness(mark, point), default=None)


def _pyramid(image: ArrayLike, drawings: Drawings | Literal["find"] | None) -> Pyramid:
    grey = to_grey(image)
    found = find_drawings(image) if isinstance(drawings, str) else drawings
    if found is None:
        return Pyramid(grey)
    if found.mask.shape != grey.shape:
        raise ValueError(f"the drawings are of an image shaped {found.mask.shape}, not this one")
    return Pyramid(found.filled(grey), found.mask)


def _find(
    pyramid: Pyramid, kind: str, size_px: float | None, expected: bool = False
) -> tuple[Mark, ...]:
    if min(pyramid.width_px, pyramid.height_px) < MIN_FRAME_PX:
        return ()
    shares, allowance = (EXPECTED_RANGE, EXPECTED_ALLOWANCE) if expected else (SIZE_RANGE, 0.0)
    seeks_round = kind in ("auto", *ROUND_KINDS)
    diameters_px = _diameters(pyramid, size_px, shares)
    rounds = _round_marks(pyramid, kind, diameters_px, allowance) if seeks_round else []
    straight = []
    if kind not in ROUND_KINDS:
        straight = _straight_marks(pyramid, kind, _widths(pyramid, size_px, shares), rounds)
    marks = _together([one.mark for one in rounds], straight)
    if seeks_round and expected and size_px and not marks:
        matches = measure_candidates(pyramid, best_match(pyramid, size_px / 2), kind)
        marks = [doubted(one.mark) for one in matches]
    elif seeks_round and not expected and all(DOUBTFUL in mark.flags for mark in marks):
        needed = max([FAINT_SCORE, *(one.mark.score for one in rounds)])
        faint = _round_marks(pyramid, kind, diameters_px, EXPECTED_ALLOWANCE, FAINT_SEEDS)
        if any(one.mark.score > needed for one in faint):
            kept = [doubted(one.mark) for one in faint if one.mark.score > FAINT_SCORE]
            marks = _together(kept, straight)
    return ranked(marks)


def _round_marks(
    pyramid: Pyramid, kind: str, diameters_px: Range, allowance: float, most: int | None = None
) -> list[RoundMark]:
    seeds = find_seeds(pyramid, diameters_px[0] / 2, diameters_px[1] / 2, allowance)
    candidates = choose_candidates(pyramid, seeds[:most], diameters_px, allowance)
    return measure_candidates(pyramid, candidates, kind)


def _check(kind: str, size_px: float | None) -> None:
    if kind not in ("auto", *KINDS):
        raise ValueError(f"kind must be auto or one of {', '.join(KINDS)}, not {kind!r}")
    if size_px is not None and not 0 < size_px < math.inf:
        raise ValueError(f"size_px must be a positive number of pixels, not {size_px}")


def _diameters(pyramid: Pyramid, size_px: float | None, shares: Range) -> Range:
    largest_px = MAX_DIAMETER * min(pyramid.width_px, pyramid.height_px)
    if size_px is None:
        return MIN_DIAMETER_PX, largest_px
    low_px = max(shares[0] * size_px, SMALLEST_DIAMETER_PX)
    return low_px, min(shares[1] * size_px, largest_px)


def _widths(pyramid: Pyramid, size_px: float | None, shares: Range) -> Range:
    side_px = min(pyramid.width_px, pyramid.height_px)
    if size_px is None:
        return MIN_WIDTH_PX, MAX_WIDTH * side_px
    low_px = max(shares[0] * size_px, min(MIN_WIDTH_PX, 0.8 * size_px), SMALLEST_WIDTH_PX)
    return low_px, min(shares[1] * size_px, side_px / 2)


def _straight_marks(
    pyramid: Pyramid, kind: str, widths_px: Range, rounds: list[RoundMark]
) -> list[Mark]:
    rival = max((Boldness(depth, mark.contrast) for mark, depth in rounds), default=Boldness())
    circles = [(mark.x_px, mark.y_px, _reach_px(mark)) for mark, _ in rounds]
    x_px, y_px, reach_px = np.array(circles).reshape(-1, 3).T

    def taken(segment: Segment) -> bool:
        apart_px = np.hypot(x_px - segment.axis.x_px, y_px - segment.axis.y_px)
        return bool((apart_px + segment.half_length_px / 2 < reach_px).any())

    strokes = find_strokes(pyramid, *widths_px, rival, taken)
    wary = kind == "auto"
    marks, alone = ([], strokes) if kind == "line" else cross_marks(pyramid, strokes, wary)
    if kind != "cross":
        marks += line_marks(pyramid, alone, wary)
    return marks


def _together(rounds: list[Mark], straight: list[Mark]) -> list[Mark]:
    """Both families, without what is only a part of a mark of the other."""
    rounds = [one for one in rounds if not any(_is_end_of(one, other) for other in straight)]
    clear = [one for one in straight if not rounds or one.score > STROKE_BESIDE_ROUND]
    return rounds + [one for one in clear if not any(_belongs_to(one, other) for other in rounds)]


def _is_end_of(round_mark: Mark, straight: Mark) -> bool:
    if round_mark.size_px > 1.4 * straight.size_px or round_mark.score > straight.score:
        return False
    centre = round_mark.x_px, round_mark.y_px
    return any(
        math.dist(end, centre) < straight.size_px + round_mark.drag_px
        for ends in straight.strokes_px
        for end in ends
    )


def _reach_px(round_mark: Mark) -> float:
    return 0.75 * round_mark.size_px + round_mark.drag_px / 2


def _belongs_to(straight: Mark, round_mark: Mark) -> bool:
    """Whether a stroke is a round mark's own glint, rim or drag, or the bar that bears it."""
    centre = round_mark.x_px, round_mark.y_px
    if straight.size_px > 1.3 * round_mark.size_px:
        return _remoteness(straight, centre) < 0.5
    reach_px = _reach_px(round_mark)
    return all(math.dist(end, centre) < reach_px for ends in straight.strokes_px for end in ends)


def _remoteness(mark: Mark, point: Point) -> float:
    """Under 1 for a point on a mark or close beside it."""
    if mark.kind in ROUND_KINDS:
        return math.dist(point, (mark.x_px, mark.y_px)) / _reach_px(mark)
    if mark.kind == "cross":
        return math.dist(point, (mark.x_px, mark.y_px)) / (4 * mark.size_px)
    start, end = np.array(mark.strokes_px[0])
    share = np.clip((point - start) @ (end - start) / ((end - start) @ (end - start)), 0, 1)
    return math.dist(point, start + share * (end - start)) / (mark.size_px + 6)
