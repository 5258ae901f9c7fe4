"""Crosshairs and boxes: thin lines that keep exactly to a row or a column."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.drawings.sheet import REACH_PX, SAME_PEN, Section, Sheet
from gaugemark.vision.pixels import Array

MIN_LENGTH_PX = 24
MAX_GAP_PX = 12  # between dashes
MIN_SHARE = 0.4  # of a dashed line is ink
MAX_DRIFT_PX = 0.2  # between a line's thirds; nothing real is laid so straight on the sensor
SPANNING = 0.85  # of the frame: such a line is drawn, and a shorter one only if it meets another
MAX_CANDIDATES = 40  # in each direction, the longest first
MAX_PARALLEL = 6  # more lines than a few tools have are a target's


@dataclass(frozen=True, eq=False)
class Line:
    is_upright: bool
    at_px: int  # its column, or its row
    start_px: int
    stop_px: int
    section: Section

    def meets(self, other: "Line") -> bool:
        return (
            self.is_upright != other.is_upright
            and self.start_px - REACH_PX <= other.at_px < self.stop_px + REACH_PX
            and other.start_px - REACH_PX <= self.at_px < other.stop_px + REACH_PX
        )

    def is_like(self, other: "Line") -> bool:
        return SAME_PEN <= self.section.width_px / other.section.width_px <= 1 / SAME_PEN

    def paint(self, mask: Array) -> None:
        first, last = self.section.span
        across = slice(max(0, self.at_px + first), self.at_px + last + 1)
        (mask if self.is_upright else mask.T)[self.start_px : self.stop_px, across] = 255


def find_lines(sheet: Sheet) -> list[Line]:
    upright, level = _straight(sheet, True), _straight(sheet, False)
    lines = [line for some in (upright, level) if len(some) <= MAX_PARALLEL for line in some]
    short = [
        line
        for line in lines
        if line.stop_px - line.start_px < SPANNING * sheet.plane.shape[not line.is_upright]
    ]
    return [
        line
        for line in lines
        if line not in short or any(line.meets(one) and line.is_like(one) for one in short)
    ]


def _straight(sheet: Sheet, is_upright: bool) -> list[Line]:
    """The drawn-looking lines in one direction. For level ones, all arrays are transposed."""
    plane, ground, strokes = (
        one if is_upright else one.T for one in (sheet.plane, sheet.ground, sheet.strokes)
    )
    counts = cv2.reduce(sheet.strokes, int(not is_upright), cv2.REDUCE_SUM, dtype=cv2.CV_32S)
    counts = counts.ravel() / 255
    # A line stands out from the columns beside it, which the grain fills as much as its own.
    excess = cv2.morphologyEx(counts[None], cv2.MORPH_TOPHAT, np.ones((1, REACH_PX), np.uint8))[0]
    excess[:2] = excess[-2:] = 0
    lines = []
    for _ in range(MAX_CANDIDATES):
        column = int(excess.argmax())
        if excess[column] < 0.6 * MIN_LENGTH_PX:
            break
        near = np.arange(max(0, column - 4), min(len(excess), column + 5))
        band = near[excess[near] > 0.7 * excess[column]]
        column = int(band[len(band) // 2])
        excess[max(0, band[0] - 1) : band[-1] + 2] = 0
        columns = np.clip(np.arange(-REACH_PX, REACH_PX + 1) + column, 0, len(excess) - 1)
        for start, stop in _stretches(strokes[:, column] > 0, ground[:, column] > 200):
            section = Section.of(plane[start:stop, columns])
            if section and _is_ruled(section) and section.is_drawn(sheet):
                lines.append(Line(is_upright, column, start, stop, section))
    return lines


def _stretches(is_stroke: Array, is_hidden: Array) -> list[tuple[int, int]]:
    """Where a line runs: on through gaps, and over ground of its own shade."""
    rows = np.flatnonzero(is_stroke)
    if not len(rows):
        return []
    shown = np.r_[0, np.cumsum(~is_hidden)]
    if len(rows) >= MIN_SHARE * shown[-1] and shown[rows[-1]] - shown[rows[0]] > 0.9 * shown[-1]:
        return [(0, len(is_stroke))]
    parts = np.split(rows, np.flatnonzero(np.diff(shown[rows]) > MAX_GAP_PX) + 1)
    return [(int(part[0]), int(part[-1]) + 1) for part in parts if len(part) >= MIN_LENGTH_PX]


def _is_ruled(section: Section) -> bool:
    thirds = [np.median(part) for part in np.array_split(section.offsets_px[section.is_inked], 3)]
    return section.share >= MIN_SHARE and np.ptp(thirds) <= MAX_DRIFT_PX
