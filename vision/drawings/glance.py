"""A glance along a few rows and columns for the inks that a frame may be drawn with.

Whatever is drawn crosses some of them, as a peak that is narrower than a lens makes or has a
colour of its own. Most bare frames show no such peak, and cost nothing more.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import (
    ACROSS_STROKE,
    BLACK,
    MAX_STROKE_PX,
    MIN_COVER,
    MIN_STEEPNESS,
    PURE,
    SOFT_STEEPNESS,
    WHITE,
    Ink,
    chroma,
    hue_planes,
)
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

SCAN_LINES = 56  # in each direction
MIN_PEAK = 28  # grey levels, of 255
MIN_PEAKS = 4
MANY_PEAKS = 12
MAX_LONE_PEAKS = 140  # of a circle and a caption; more are print or grain
MAX_COLOURED_PEAKS = 400
BOLD_COVER = 0.45
NEUTRAL_SHARE = 0.8  # of the midtones have no colour at all, if the camera is monochrome
FLAT_SHARE = 0.93  # of neighbours are equal, if no camera made the picture


@dataclass(frozen=True)
class Suspect:
    ink: Ink
    stands_out: bool  # it is pure, or the scene has little that could pass for it
    crossed: float = 0  # how many and how bold are its peaks that line up, down and across


@dataclass(frozen=True)
class Glance:
    suspects: tuple[Suspect, ...]
    is_monochrome: bool  # the camera sees no colour, so all colour was added
    is_flat: bool  # there is no noise, so a pure, crisp stroke may be the picture itself


class Scan:
    """Evenly spaced rows and columns of a frame, end to end as one row of ``pixels``."""

    def __init__(self, image: Array) -> None:
        self._height, self._width = image.shape[:2]
        down, across = (max(4, side // SCAN_LINES) for side in image.shape[:2])
        rows = image[down // 2 :: down]
        columns = cv2.transpose(image.take(np.arange(across // 2, self._width, across), axis=1))
        self._columns_from = len(rows) * self._width
        self.pixels = np.hstack([one.reshape(1, -1, *image.shape[2:]) for one in (rows, columns)])

    def clear_ends(self, values: Array) -> None:
        """Zeroes the ends of each line, where it meets the next or a dark border."""
        for lines in self._split(values):
            lines[:, :MAX_STROKE_PX] = lines[:, -MAX_STROKE_PX:] = 0

    def crossed(self, peaks: Array) -> float:
        """Above 0 if peaks line up down or across much of the frame, or both ways in a part."""
        in_rows = peaks < self._columns_from
        down = _most_in_line(peaks[in_rows], self._width)
        across = _most_in_line(peaks[~in_rows] - self._columns_from, self._height)
        is_ruled = min(down, across) >= MIN_PEAKS or max(down, across) >= MANY_PEAKS
        return (min(down, across) + 0.1) * is_ruled

    def has_patches(self, colourful: Array) -> bool:
        """Whether many lines cross colour that is too wide for a stroke."""
        wide = cv2.erode(colourful, np.ones((1, 3 * MAX_STROKE_PX), np.uint8))[0]
        crossing = (np.sum(lines.max(axis=1) >= MIN_PEAK) for lines in self._split(wide))
        return bool(min(crossing) >= MIN_PEAKS)

    def level_lines(self, grey: Array) -> set[int]:
        """The grey of each column or row that never varies, while those beside it do."""
        levels = set()
        for lines in self._split(grey[0]):
            same = cv2.compare(lines[1:], lines[:-1], cv2.CMP_EQ)
            shares = cv2.reduce(same, 0, cv2.REDUCE_AVG)
            steady = cv2.morphologyEx(shares, cv2.MORPH_TOPHAT, ACROSS_STROKE)[0] > 255 / 2
            levels |= {int(median(line.astype(float))) for line in lines.T[steady][:MIN_PEAKS]}
        return levels

    def _split(self, values: Array) -> tuple[Array, Array]:
        rows, columns = values[: self._columns_from], values[self._columns_from :]
        return rows.reshape(-1, self._width), columns.reshape(-1, self._height)


def _most_in_line(peaks: Array, length: int) -> int:
    """The most peaks at one place of the scan lines that the next line has there too; in order."""
    below = peaks + length
    again = peaks[peaks.take(peaks.searchsorted(below), mode="clip") == below]
    return int(np.bincount(again % length, minlength=1).max())


def glance(scan: Scan, pixels: Array) -> Glance:
    """What a scan suggests, given its pixels in 8 bits."""
    grey = Ink(WHITE).plane(pixels)
    planes = {Ink(colour): Ink(colour).plane(grey) for colour in (WHITE, BLACK)}
    is_monochrome = True
    if pixels.ndim == 3:
        colourful = chroma(pixels)
        midtones = cv2.inRange(grey, 16, 239)
        tinted = cv2.countNonZero(cv2.bitwise_and(colourful, midtones))
        is_monochrome = tinted <= (1 - NEUTRAL_SHARE) * cv2.countNonZero(midtones)
        if colourful.max() >= MIN_PEAK:
            is_monochrome = is_monochrome and not scan.has_patches(colourful)
            hues = hue_planes(pixels)
            planes = dict(sorted(hues.items(), key=lambda one: -int(one[1].max()))) | planes
    suspects = []
    explained = np.zeros(grey.size, bool)
    for ink, plane in planes.items():
        if plane.max() < 255 * ink.min_cover:
            continue
        peaks, covers = _peaks(scan, plane, ink)
        is_new = ~explained[peaks]
        peaks, covers = peaks[is_new], covers[is_new]
        if len(peaks) < MIN_PEAKS:
            continue
        if ink.is_coloured:
            suspect = _coloured(ink, scan, pixels[0], peaks, covers)
        else:
            suspect = _neutral(ink, scan, plane[0], peaks, covers)
        if suspect:
            suspects.append(suspect)
            if ink.is_coloured and suspect.stands_out:
                explained[peaks[:, None] + np.arange(-2, 3)] = True
    if not any(suspect.ink.is_coloured for suspect in suspects):
        greys = sorted(scan.level_lines(grey) - {0, 255})
        suspects += [Suspect(Ink((level,) * 3), stands_out=False) for level in greys]
    suspects.sort(key=lambda one: (not one.ink.is_coloured, -one.crossed))
    unlike = cv2.countNonZero(cv2.absdiff(grey[:, 1:], grey[:, :-1]))
    return Glance(tuple(suspects), is_monochrome, unlike < (1 - FLAT_SHARE) * grey.size)


def _peaks(scan: Scan, plane: Array, ink: Ink) -> tuple[Array, Array]:
    """Where narrow peaks stand, and the share of ink that each would hold."""
    levels = plane[0]
    heights = _heights(levels)
    scan.clear_ends(heights)
    is_peak = heights >= MIN_PEAK
    is_peak[1:-1] &= (levels[1:-1] > levels[:-2]) & (levels[1:-1] >= levels[2:])
    at = np.flatnonzero(is_peak)
    covers = heights[at] / (255.0 - levels[at] + heights[at])
    is_inked = covers >= ink.min_cover
    return at[is_inked], covers[is_inked]


def _heights(levels: Array) -> Array:
    """The top hat across a stroke, but for the ends. On one long row, OpenCV's is far slower."""
    ground = levels
    for extreme in (np.minimum, np.maximum):
        width = 1
        while width <= MAX_STROKE_PX:
            shift = min(width, MAX_STROKE_PX + 1 - width)
            ground, width = extreme(ground[shift:], ground[:-shift]), width + shift
    heights = levels.copy()
    heights[MAX_STROKE_PX:-MAX_STROKE_PX] -= ground
    return heights


def _coloured(ink: Ink, scan: Scan, pixels: Array, peaks: Array, covers: Array) -> Suspect | None:
    """The hue, or the very colour that many of its peaks share."""
    crossed = scan.crossed(peaks)
    codes = pixels[peaks[covers >= BOLD_COVER]] @ np.array([1 << 16, 1 << 8, 1])
    codes, counts = np.unique(codes, return_counts=True)
    if counts.max(initial=0) >= max(MIN_PEAKS, counts.sum() / 4):
        return Suspect(Ink(tuple(int(codes[counts.argmax()]).to_bytes(3))), True, crossed)
    bold = np.count_nonzero(covers >= MIN_COVER)
    least = MANY_PEAKS if ink.is_reddish else MIN_PEAKS
    stands_out = bool(bold >= max(least, len(peaks) / 3) and len(peaks) <= MAX_COLOURED_PEAKS)
    return Suspect(ink, stands_out, crossed) if stands_out or crossed else None


def _neutral(ink: Ink, scan: Scan, levels: Array, peaks: Array, covers: Array) -> Suspect | None:
    around = levels.take(np.arange(-4, MAX_STROKE_PX)[:, None] + peaks).astype(np.int16)
    steps, top = around[1:] - around[:-1], around[4]
    heights = top - np.maximum(around[:4].min(axis=0), around[5:].min(axis=0))
    steepness = np.minimum(steps[:4].max(axis=0), -steps[4:].min(axis=0)) / (heights + 1)
    is_sharp, is_bold = steepness >= MIN_STEEPNESS, covers >= BOLD_COVER
    bold = np.count_nonzero(is_sharp & is_bold)
    is_lone = bold >= max(2 * MIN_PEAKS, 0.4 * len(peaks)) and len(peaks) <= MAX_LONE_PEAKS
    full = np.count_nonzero(top >= PURE)
    crisp = np.count_nonzero((top >= PURE) & (steepness >= 0.75) & (heights > 2 * MIN_PEAK))
    is_pure = crisp >= max(MIN_PEAKS, min(0.6 * full, 0.2 * full + MANY_PEAKS))
    crossed = scan.crossed(peaks[is_sharp | (is_bold & (steepness >= SOFT_STEEPNESS))])
    if is_lone or is_pure or crossed:
        return Suspect(ink, bool(is_lone or is_pure), crossed * median(covers) ** 4)
    return None
