"""Crosshairs and boxes: thin lines that keep exactly to a row or a column."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import ACROSS_STROKE, MIN_STEEPNESS, SOFT_STEEPNESS
from gaugemark.vision.drawings.sheet import REACH_PX, Section, Sheet
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

MIN_LENGTH_PX = 20
MAX_GAP_PX = 12  # between dashes
MIN_SHARE = 0.4  # of a dashed line is ink
SHORT_SHARE = 0.7  # of a line that does not span the frame
WHOLE_SHARE = 0.85  # of a line that is not dashed
MAX_DRIFT_PX = 0.3  # between a line's thirds; nothing real is laid so straight on the sensor
# JPEG keeps colour at half the resolution, and uneven ground takes in one side of a hairline.
MAX_SEEMING_DRIFT_PX = 0.6
HAIRLINE_PX = 2.0
SPANNING = 0.85  # of the frame: such a line is drawn, and a shorter one only if it meets another
SAME_PEN = 0.7  # the least ratio of two sides' widths
FRINGE_PX = 1.3  # of a smoothed line, beyond its core
MAX_LINES = 10  # in each direction
MAX_CANDIDATES = 24  # in each direction, the longest first
MAX_FINE_PX = 4.0  # a mark is wider
MAX_PURE_PX = 5.5
CRISP = 0.54  # a peak over its width; a lens spreads even a hairline over 2 px
MAX_PARALLEL = 2  # more lines across the frame are a target's, unless they are pure ink


@dataclass(frozen=True)
class Course:
    is_upright: bool
    at_px: int  # its column, or its row
    start_px: int
    stop_px: int
    is_spanning: bool

    def meets(self, other: "Course") -> bool:
        return (
            self.is_upright != other.is_upright
            and self.start_px - REACH_PX <= other.at_px < self.stop_px + REACH_PX
            and other.start_px - REACH_PX <= self.at_px < other.stop_px + REACH_PX
        )

    def view(self, image: Array) -> Array:
        """The stretch of the image that it runs down, with a row for each place along it."""
        return (image if self.is_upright else image.T)[self.start_px : self.stop_px]


@dataclass(frozen=True, eq=False)
class Line:
    course: Course
    section: Section

    @property
    def middle_px(self) -> float:
        return self.course.at_px + median(self.section.offsets_px[self.section.is_inked])

    def paint(self, mask: Array, sheet: Sheet) -> None:
        first, last = (self.course.at_px + column for column in self.section.span)
        if not sheet.ink.is_coloured:  # whatever lies further out is the scene's
            middle_px, reach_px = self.middle_px, self.section.core_px / 2 + FRINGE_PX
            first, last = (
                max(first, ceil(middle_px - reach_px)),
                min(last, int(middle_px + reach_px)),
            )
        self.course.view(mask)[:, max(0, first) : last + 1] = 255


def find_lines(sheet: Sheet) -> list[Line]:
    courses = [*_courses(sheet, True), *_courses(sheet, False)]
    short = [course for course in courses if not course.is_spanning]
    lines = [
        line
        for course in courses
        if (course.is_spanning or any(map(course.meets, short))) and (line := _line(sheet, course))
    ]
    long = [line for line in lines if line.course.is_spanning]
    is_crosshair = len(long) == 2 and _are_alike(*long) and long[0].course.meets(long[1].course)
    lines = [line for line in lines if _is_fine(line, sheet) or (is_crosshair and line in long)]
    fine = _most_parallel([line for line in lines if line in long])
    if fine > MAX_PARALLEL or _most_parallel(long) > 2 * MAX_PARALLEL:
        lines = [line for line in lines if sheet.ink.is_coloured or line.section.is_pure]
    if _most_parallel(lines) > MAX_LINES:
        return []
    return [line for line in lines if _has_partner(line, lines) or _stands_alone(line, sheet)]


def _has_partner(line: Line, lines: list[Line]) -> bool:
    """The other arm of its crosshair, or the next side of its box."""
    return any(
        line.course.meets(other.course) and _are_alike(line, other)
        for other in lines
        if (line.course.is_spanning or not other.course.is_spanning)
        and (line.section.is_plain or other.section.is_plain)
    )


def _stands_alone(line: Line, sheet: Sheet) -> bool:
    """The wall of a scribed line that lies along a column is narrow too, but not so crisp."""
    section = line.section
    is_crisp = section.peak >= CRISP * section.width_px or (
        section.is_pure and section.steepness > CRISP
    )
    return line.course.is_spanning and section.is_plain and (sheet.ink.is_coloured or is_crisp)


def _is_fine(line: Line, sheet: Sheet) -> bool:
    """Whether it is too sharp and too narrow for a mark, which a whole crosshair need not be."""
    section = line.section
    if section.share < WHOLE_SHARE and line.course.is_spanning and not sheet.ink.is_coloured:
        return section.is_pure  # dashes, or else a row of a target's dots
    is_narrow = section.width_px <= (MAX_PURE_PX if section.is_pure else MAX_FINE_PX)
    return is_narrow and section.is_drawn(sheet, MIN_STEEPNESS)


def _most_parallel(lines: list[Line]) -> int:
    upright = sum(line.course.is_upright for line in lines)
    return max(upright, len(lines) - upright)


def _are_alike(line: Line, other: Line) -> bool:
    """The scene beside a short line can pass for a fringe, so only the wider core counts."""
    one, two = line.section, other.section
    return min(one.width_px, two.width_px) >= SAME_PEN * max(one.core_px, two.core_px)


def _courses(sheet: Sheet, is_upright: bool) -> Iterator[Course]:
    """Where strokes line up. For level lines, all arrays are transposed."""
    plane, ground, strokes = (
        one if is_upright else one.T for one in (sheet.plane, sheet.ground, sheet.strokes)
    )
    counts = cv2.reduce(sheet.strokes, int(not is_upright), cv2.REDUCE_SUM, dtype=cv2.CV_32S)
    # A line stands out from the columns beside it, which the grain fills as much as its own.
    excess = cv2.morphologyEx(counts.reshape(1, -1) / 255, cv2.MORPH_TOPHAT, ACROSS_STROKE)[0]
    excess[:4] = excess[-4:] = 0
    tried: list[int] = []
    for _ in range(MAX_CANDIDATES):
        fullest = int(excess.argmax())
        if excess[fullest] < 0.6 * MIN_LENGTH_PX:
            return
        near = slice(fullest - 4, fullest + 5)
        ink = (plane[:, near] - ground[:, near]).sum(axis=0)
        core = np.flatnonzero(ink >= 0.7 * ink.max()) + near.start
        column = int(core[len(core) // 2])
        excess[fullest] = excess[max(0, core[0] - 3) : core[-1] + 4] = 0
        if any(abs(column - other) <= 3 for other in tried):
            continue
        tried.append(column)
        for start, stop in _stretches(strokes[:, column] > 0, ground[:, column] > 200):
            yield Course(is_upright, column, start, stop, stop - start >= SPANNING * len(plane))


def _stretches(is_stroke: Array, is_hidden: Array) -> list[tuple[int, int]]:
    """Where a line runs: on through gaps, and over ground of its own shade."""
    rows = np.flatnonzero(is_stroke)
    if len(rows) < MIN_LENGTH_PX:
        return []
    shown = np.concatenate([[0], np.cumsum(~is_hidden)])
    if len(rows) >= MIN_SHARE * shown[-1] and shown[rows[-1]] - shown[rows[0]] > 0.9 * shown[-1]:
        return [(0, len(is_stroke))]
    ends = np.concatenate([[0], np.flatnonzero(np.diff(shown[rows]) > MAX_GAP_PX) + 1, [len(rows)]])
    first, last, counts = rows[ends[:-1]], rows[ends[1:] - 1], np.diff(ends)
    is_line = counts >= np.maximum(MIN_LENGTH_PX, SHORT_SHARE * (shown[last] - shown[first]))
    return list(zip(first[is_line].tolist(), (last[is_line] + 1).tolist(), strict=True))


def _line(sheet: Sheet, course: Course) -> Line | None:
    along = course.view(sheet.plane)
    columns = np.clip(np.arange(-REACH_PX, REACH_PX + 1) + course.at_px, 0, along.shape[1] - 1)
    section = Section.of(
        along[:: len(along) // 256 * 2 + 1, columns],
        MIN_SHARE if course.is_spanning else SHORT_SHARE,
    )
    if section is None or not section.is_drawn(sheet, SOFT_STEEPNESS):
        return None
    if section.share < WHOLE_SHARE and section.peak < 2.4 * sheet.min_cover:
        return None  # grain that happens to line up
    thirds = [median(part) for part in np.array_split(section.offsets_px[section.is_inked], 3)]
    is_hairline = course.is_spanning and section.core_px <= HAIRLINE_PX and section.peak > 0.5
    most_px = MAX_SEEMING_DRIFT_PX if sheet.ink.is_coloured or is_hairline else MAX_DRIFT_PX
    return Line(course, section) if np.ptp(thirds) <= most_px else None
