"""Finds the line of text in a readout's box, and brings it to the size that the network reads."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

ROWS_ABOVE, DIGIT_ROWS, ROWS = 3, 16, 24  # of a strip; below the digits is room for commas
MARGIN_COLUMNS = 8
MIN_DIGIT_HEIGHT_PX = 6
MIN_CONTRAST = 40.0  # of 255; below it the box holds only paper
INK = 0.42  # of the contrast: above unlit segments, below the strokes of small type
FAINT = 0.14  # of the contrast: a thin minus sign shared between two rows is still above it
FAINT_BORDER = 0.22  # of the contrast: above the shading of a field
TALL = 0.62  # of the tallest glyph: above signs and points, below a seven-segment 1
MIN_TILT = 0.015  # a screenshot has none; a photograph of a display has

Fault = Literal["empty", "cut", "covered", "doubtful", "format"]


@dataclass(frozen=True, eq=False)
class Line:
    """The text of a box. A strip is (ROWS, columns), with the digits DIGIT_ROWS high."""

    ink: Array  # at each pixel of the box, from 0 to about 1
    top_px: float  # of the digits
    height_px: float
    ground: Array  # in each column, how near it comes to the paper's colour, in levels of 255
    widened: float = 1.0  # the strip, so that glyphs which touch stand further apart

    @cached_property
    def span_px(self) -> tuple[int, int]:
        """The first and the last column with any ink."""
        columns = np.flatnonzero(self.ink.max(axis=0) > FAINT)
        return int(columns[0]), int(columns[-1])

    @cached_property
    def strip(self) -> Array:
        (first, last), step, ink = self.span_px, self.height_px / DIGIT_ROWS, self.ink
        size = int((last - first) / self._column_px) + 2 * MARGIN_COLUMNS, ROWS
        if step > 1.1:
            ink = cv2.GaussianBlur(ink, (0, 0), 0.42 * np.sqrt(step**2 - 1))
        first_row = self.top_px - 0.5 + step * (0.5 - ROWS_ABOVE)
        source = np.array([[self._column_px, 0, self.x_px(0)], [0, step, first_row]])
        strip = cv2.warpAffine(ink, source, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
        return np.minimum(strip, 1.3)

    def x_px(self, column: float) -> float:
        return self.span_px[0] + (column - MARGIN_COLUMNS) * self._column_px

    def column(self, x_px: Array) -> Array:
        return (x_px - self.x_px(0)) / self._column_px

    @property
    def _column_px(self) -> float:
        return self.height_px / DIGIT_ROWS / self.widened


def find_line(box: Array, allow_cut: bool = False) -> Line | Fault:
    """The text in an RGB or grey box with levels up to 255, or why there is none to read."""
    if min(box.shape[:2]) < MIN_DIGIT_HEIGHT_PX + 2:
        return "empty"
    found = _ink_in_field(box.astype(np.float32).reshape(*box.shape[:2], -1))
    if found is None:
        return "empty"
    distance, contrast, field = found
    ink = distance / np.float32(contrast)
    if _reaches_rim(ink, field) and not allow_cut:
        return "cut"
    within = _hull_of_largest(ink < FAINT_BORDER) & field
    if field.sum() / 2 < within.sum() < field.sum() and not _reaches_rim(ink, within):
        field = within
    ink = _without_rules(ink, field) * _eroded(field)
    glyphs = _tall_glyphs(ink)
    if len(glyphs) and (tilt := _tilt(glyphs)):
        shear = np.array([[1, 0, 0], [-tilt, 1, tilt * glyphs[:, 0].mean()]])
        ink = cv2.warpAffine(ink, shear, ink.shape[::-1])
        glyphs = _tall_glyphs(ink)
    if not len(glyphs):
        return "empty"
    _, top, bottom, peak = np.median(glyphs, axis=0)
    if bottom - top < MIN_DIGIT_HEIGHT_PX - 1:
        return "empty"
    return Line(ink / np.float32(peak), top, bottom - top, distance.min(axis=0))


def _ink_in_field(box: Array) -> tuple[Array, float, Array] | None:
    """How far each pixel is from the paper's colour, how far the text is, and the field.

    The field is the convex hull of the paper, so it leaves out a border and the window round it.
    """
    height, width = box.shape[:2]
    middle = box[height // 8 : height - height // 8, :: 1 + width // 64].reshape(-1, box.shape[2])
    coarse = (middle // 24) @ np.array([1, 11, 121][: box.shape[2]])
    paper = np.median(middle[coarse == np.bincount(coarse.astype(int)).argmax()], axis=0)
    away = box - paper
    distance = np.sqrt(np.einsum("ijk,ijk->ij", away, away))
    contrast = float(distance.max())
    for _ in range(4):  # the surround may stand out more than the text does
        if contrast < MIN_CONTRAST:
            return None
        field = _hull_of_largest(distance < INK * contrast)
        inner = _eroded(field)
        before, contrast = contrast, float(distance[inner].max(initial=0))
        if contrast > 0.9 * before:
            break
    return (distance, contrast, field) if contrast >= MIN_CONTRAST else None


def _hull_of_largest(paper: Array) -> Array:
    field = np.zeros(paper.shape, np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(paper.view(np.uint8), connectivity=4)
    if count > 1:
        largest = labels == 1 + stats[1:, cv2.CC_STAT_AREA].argmax()
        outlines, _ = cv2.findContours(
            largest.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
        )
        cv2.fillConvexPoly(field, cv2.convexHull(np.concatenate(outlines)), 1)
    return field.view(bool)


def _eroded(mask: Array) -> Array:
    square = np.ones((3, 3), np.uint8)
    return cv2.erode(mask.view(np.uint8), square, borderValue=0).view(bool)


def _reaches_rim(ink: Array, field: Array) -> bool:
    """Whether ink runs from the field's edge into it; the steps of a slanting border do not."""
    strong, inner = ink > INK, _eroded(field)
    rim = field & ~inner
    if not (strong & rim).any():
        return False
    beside = cv2.dilate((strong & rim).view(np.uint8), np.ones((3, 3), np.uint8)).view(bool)
    return bool((beside & strong & inner).any())


def _without_rules(ink: Array, field: Array) -> Array:
    """Takes away what runs right across the field: shading, and borders too faint to bound it."""
    left, top, width, height = cv2.boundingRect(field.view(np.uint8))
    inside = ink[top : top + height, left : left + width]
    inside = inside - np.partition(inside, width // 8, axis=1)[:, width // 8, None]
    rules = inside[height // 10 : height - height // 10].min(axis=0)
    plain = np.zeros_like(ink)
    plain[top : top + height, left : left + width] = inside - np.clip(rules, 0, INK)
    return np.maximum(plain, 0)


def _tall_glyphs(ink: Array) -> Array:
    """(x, top, bottom, peak) of each run of inked columns that is about as tall as the digits."""
    inked = np.concatenate([[False], ink.max(axis=0) > INK, [False]])
    starts, ends = np.flatnonzero(inked[1:] != inked[:-1]).reshape(-1, 2).T
    if not len(starts):
        return np.empty((0, 4))
    rows = np.maximum.reduceat(ink * inked[1:-1], starts, axis=1)
    peaks = rows.max(axis=0)
    strong = rows > INK * np.maximum(peaks, 0.8)
    tops, bottoms = strong.argmax(axis=0), len(ink) - strong[::-1].argmax(axis=0)
    glyphs = np.column_stack([(starts + ends) / 2, tops, bottoms, peaks])
    return glyphs[bottoms - tops >= TALL * (bottoms - tops).max()]


def _tilt(glyphs: Array) -> float:
    """The slope that the glyphs' tops and bottoms agree on, if any."""
    if len(glyphs) < 3:
        return 0.0
    first, second = np.triu_indices(len(glyphs), 1)
    steps = glyphs[second, :3] - glyphs[first, :3]
    tops, bottoms = np.median(steps[:, 1:] / steps[:, :1], axis=0)
    agreed = tops * bottoms > 0 and min(abs(tops), abs(bottoms)) > MIN_TILT
    return float(tops + bottoms) / 2 if agreed else 0.0
