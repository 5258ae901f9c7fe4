"""A glance along a few rows and columns for the inks that a frame may be drawn with.

Whatever is drawn crosses some of them, as a peak that is narrower than a lens makes or has a
colour of its own. Most bare frames show no such peak, and cost nothing more.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

SCAN_LINES = 64  # in each direction
MAX_STROKE_PX = 8  # anything wider is a bar, or is real
MIN_PEAKS = 4
MIN_PEAK = 28  # grey levels, of 255
MIN_COVER = 0.25  # of a pixel: a thin line keeps this much of its ink when a frame is halved
MIN_STEEPNESS = 0.45  # a flank's largest step over the peak's height; a blur of 1 px gives 0.38
SOFT_STEEPNESS = 0.28  # of a crosshair that was smoothed and enlarged
MIN_COLOUR_COVER = 0.15  # JPEG spreads a thin line's colour over four pixels
BOLD_COVER = 0.45
SOFT_COVER = 0.6  # the least of such a crosshair
MAX_DRAWN_PEAKS = 6 * SCAN_LINES  # more are print or grain
PURE = 254  # the level of full ink
NEUTRAL_SHARE = 0.8  # of the midtones have no colour at all, if the camera is monochrome
FLAT_SHARE = 0.93  # of neighbours are equal, if no camera made the picture

WHITE, BLACK = (255, 255, 255), (0, 0, 0)
_HUES = ((255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 255, 255), (255, 0, 255), (255, 255, 0))
_ALONG = np.ones((1, MAX_STROKE_PX + 1), np.uint8)


@dataclass(frozen=True)
class Ink:
    colour: tuple[int, ...]  # RGB

    @property
    def is_coloured(self) -> bool:
        return max(self.colour) > min(self.colour)

    @property
    def is_grey(self) -> bool:
        """As a coloured tool is, in a frame that was saved without its colours."""
        return not self.is_coloured and self.colour not in (WHITE, BLACK)

    @property
    def is_reddish(self) -> bool:
        """Like a dial's red print and pointer, or the glints of brass."""
        return self.is_coloured and self.colour[0] >= self.colour[1] >= self.colour[2]

    def plane(self, image: Array) -> Array:
        """One channel in which this ink is 255, and a blend with it is proportionately less."""
        if self.is_coloured:
            hue = np.array(self.colour) - np.mean(self.colour)
            return cv2.transform(image, (255 * hue / (hue @ hue))[None])
        grey = image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
        if self.is_grey:
            return cv2.compare(grey, self.colour[0], cv2.CMP_EQ)
        return grey if self.colour == WHITE else cv2.bitwise_not(grey)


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

    def in_line(self, peaks: Array) -> tuple[int, int]:
        """How many peaks line up down a column, and how many along a row: the fewer first."""
        in_rows = peaks < self._columns_from
        down = _most_in_line(peaks[in_rows], self._width)
        across = _most_in_line(peaks[~in_rows] - self._columns_from, self._height)
        return min(down, across), max(down, across)

    def level_lines(self, grey: Array) -> set[int]:
        """The grey of each column or row that never varies, while those beside it do."""
        levels = set()
        rows, columns = np.split(grey[0], [self._columns_from])
        for lines in (rows.reshape(-1, self._width), columns.reshape(-1, self._height)):
            same = cv2.compare(lines[1:], lines[:-1], cv2.CMP_EQ)
            shares = cv2.reduce(same, 0, cv2.REDUCE_AVG)
            steady = cv2.morphologyEx(shares, cv2.MORPH_TOPHAT, _ALONG)[0] > 255 / 2
            levels |= {int(np.median(line)) for line in lines.T[steady][:MIN_PEAKS]}
        return levels


def _most_in_line(peaks: Array, length: int) -> int:
    """The most peaks at one place of the scan lines that the next line has there too."""
    again = peaks[np.isin(peaks + length, peaks, kind="table")] if len(peaks) else peaks
    return int(np.bincount(again % length, minlength=1).max())


def glance(scan: Scan, pixels: Array) -> Glance:
    """What a scan suggests, given its pixels in 8 bits."""
    grey = Ink(WHITE).plane(pixels)
    planes = {WHITE: grey, BLACK: Ink(BLACK).plane(grey)}
    is_monochrome = True
    if pixels.ndim == 3:
        colourful = chroma(pixels)
        midtones = cv2.inRange(grey, 16, 239)
        tinted = cv2.countNonZero(cv2.bitwise_and(colourful, midtones))
        is_monochrome = tinted <= (1 - NEUTRAL_SHARE) * cv2.countNonZero(midtones)
        if colourful.max() >= MIN_PEAK:
            hues = {hue: Ink(hue).plane(pixels) for hue in _HUES}
            planes = dict(sorted(hues.items(), key=lambda one: -int(one[1].max()))) | planes
    suspects = []
    explained = np.zeros(grey.size, bool)
    for colour, plane in planes.items():
        peaks, covers = _peaks(plane, is_coloured=colour in _HUES)
        peaks, covers = peaks[~explained[peaks]], covers[~explained[peaks]]
        suspect = _suspect(Ink(colour), scan, pixels, plane[0], peaks, covers)
        if suspect:
            suspects.append(suspect)
            if suspect.stands_out:
                explained[peaks[:, None] + np.arange(-2, 3)] = True
    if not any(suspect.ink.is_coloured for suspect in suspects):
        greys = sorted(scan.level_lines(grey) - {0, 255})
        suspects += [Suspect(Ink((level,) * 3), stands_out=False) for level in greys]
    suspects.sort(key=lambda one: (not one.ink.is_coloured, -one.crossed))
    unlike = cv2.countNonZero(cv2.absdiff(grey[:, 1:], grey[:, :-1]))
    return Glance(tuple(suspects), is_monochrome, unlike < (1 - FLAT_SHARE) * grey.size)


def chroma(image: Array) -> Array:
    red, green, blue = cv2.split(image)
    return cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue)


def _peaks(plane: Array, is_coloured: bool) -> tuple[Array, Array]:
    """Where narrow peaks stand that are coloured or steep, and the share of ink in each."""
    heights = cv2.morphologyEx(plane, cv2.MORPH_TOPHAT, _ALONG)[0]
    levels = plane[0]
    at = np.flatnonzero(heights[MAX_STROKE_PX:-MAX_STROKE_PX] >= MIN_PEAK) + MAX_STROKE_PX
    at = at[(levels[at] > levels[at - 1]) & (levels[at] >= levels[at + 1])]
    covers = heights[at] / (255.0 - levels[at] + heights[at])
    keep = covers >= (MIN_COLOUR_COVER if is_coloured else MIN_COVER)
    at, covers = at[keep], covers[keep]
    if is_coloured:
        return at, covers
    steps = np.diff(levels[at[:, None] + np.arange(-4, MAX_STROKE_PX)].astype(np.int16))
    flank = np.minimum(steps[:, :4].max(axis=1), -steps[:, 4:].min(axis=1))
    is_steep = flank >= np.where(covers < SOFT_COVER, MIN_STEEPNESS, SOFT_STEEPNESS) * heights[at]
    return at[is_steep], covers[is_steep]


def _suspect(
    ink: Ink, scan: Scan, pixels: Array, levels: Array, peaks: Array, covers: Array
) -> Suspect | None:
    if len(peaks) < MIN_PEAKS:
        return None
    bold = np.count_nonzero(covers >= (MIN_COVER if ink.is_coloured else BOLD_COVER))
    stands_out = bold >= max(MIN_PEAKS, len(peaks) / 2) and len(peaks) <= MAX_DRAWN_PEAKS
    if ink.is_coloured:
        codes = pixels[0, peaks] @ np.array([1 << 16, 1 << 8, 1])
        codes, counts = np.unique(codes[covers >= BOLD_COVER], return_counts=True)
        is_pure = counts.max(initial=0) >= max(MIN_PEAKS, counts.sum() / 4)
        if is_pure:
            ink = Ink(tuple(int(codes[counts.argmax()]).to_bytes(3)))
    else:
        full = peaks[levels[peaks] >= PURE]
        beside = np.maximum(levels[full - 1], np.minimum(levels[full + 1], levels[full + 2]))
        crisp = np.count_nonzero(beside < np.minimum(levels[full - 2] // 2 + 127, 200))
        is_pure = crisp >= max(MIN_PEAKS, min(0.6 * len(full), 0.1 * len(full) + 3 * MIN_PEAKS))
    fewer, more = scan.in_line(peaks)
    is_ruled = fewer >= MIN_PEAKS or more >= 3 * MIN_PEAKS
    return (
        Suspect(ink, bool(stands_out or is_pure), fewer * float(np.median(covers)) ** 4)
        if stands_out or is_pure or is_ruled
        else None
    )
