"""A frame as seen through one ink, and the cross-section of a stroke in it."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import (
    ACROSS_STROKE,
    MAX_STROKE_PX,
    PURE,
    Ink,
)
from gaugemark.vision.pixels import Array

REACH_PX = MAX_STROKE_PX  # of a cross-section, to each side
MIN_RIDGE = 8  # grey levels
MIN_ROOM = 14  # grey levels between ground and ink, for a stroke to show
AMPLE_ROOM = 36  # for it to be told from a patch that is clipped
MIN_SHOWN = 0.25  # of a stroke's length
PEAK_PER_PX = 0.27  # a smoothed line that was enlarged twice has 0.28
CORE = 0.4  # of the peak
FRINGE_COVER = 0.05  # a pixel with less ink than this counts as bare


class Sheet:
    def __init__(self, image: Array, ink: Ink, taken: Array | None = None) -> None:
        """``taken`` is what other inks drew. Beside it, a sliver of the scene is no stroke."""
        self.ink = ink
        self.plane = ink.plane(image)
        square = np.ones((MAX_STROKE_PX + 1,) * 2, np.uint8)
        self.ground = cv2.morphologyEx(self.plane, cv2.MORPH_OPEN, square)
        if taken is not None and not ink.is_coloured:
            is_beside = (cv2.dilate(taken, square) > 0) & (self.plane < PURE)
            np.copyto(self.ground, self.plane, where=is_beside)
        self.min_cover = ink.min_cover
        self.strokes = self.above(self.min_cover)

    def above(self, cover: float, rows: slice = slice(None)) -> Array:
        """255 on whatever is narrow and seems to hold this share of ink, else 0."""
        ground = np.arange(256)
        least = np.minimum(ground + np.maximum(cover * (255 - ground), MIN_RIDGE), 255)
        limits = cv2.LUT(self.ground[rows], least.astype(np.uint8))
        return cv2.compare(self.plane[rows], limits, cv2.CMP_GT, dst=limits)


@dataclass(frozen=True, eq=False)
class Section:
    """A stroke, from a strip that has a row for each place along it."""

    cover: Array  # the usual share of ink in each column
    share: float  # of the stroke is there, of as much as could show
    is_plain: bool  # it stands well clear of its ground, so it needs no other stroke's word
    is_inked: Array  # by row
    offsets_px: Array  # by row, of the stroke's middle from the strip's

    @classmethod
    def of(cls, strip: Array, min_share: float) -> "Section | None":
        """None unless this share of the stroke is there."""
        covers, ground = _covers(strip)
        is_ample = ground[:, REACH_PX] <= 255 - AMPLE_ROOM
        has_room = is_ample if is_ample.mean() > 0.5 else ground[:, REACH_PX] <= 255 - MIN_ROOM
        peaks = covers[:, REACH_PX - 1 : REACH_PX + 2].max(axis=1)
        if np.count_nonzero(has_room) < max(2 * REACH_PX, MIN_SHOWN / 2 * len(strip)):
            return None
        is_inked = has_room & (peaks > 0.5 * _ranked(peaks[has_room], 0.75))
        share = np.count_nonzero(is_inked) / np.count_nonzero(has_room)
        if share < min_share:
            return None
        # The grain averages out of the usual row, and leaves the stroke on its ground.
        cover = _covers(_ranked(strip[is_inked], 0.5)[None])[0][0]
        columns = np.arange(-REACH_PX, REACH_PX + 1)
        half_px = max(1.0, np.count_nonzero(cover > cover.max() / 2) / 2) + 1
        tops = np.maximum(covers - 0.25 * peaks[:, None], 0) * (np.abs(columns) <= half_px)
        is_plain = bool(np.mean(is_inked & is_ample) >= MIN_SHOWN)
        return cls(cover, share, is_plain, is_inked, tops @ columns / (tops.sum(axis=1) + 1e-9))

    @property
    def peak(self) -> float:
        return float(self.cover[REACH_PX - 1 : REACH_PX + 2].max())

    @property
    def is_pure(self) -> bool:
        return self.peak >= 0.96

    @property
    def steepness(self) -> float:
        """The largest step of its gentler flank, over its peak."""
        steps = np.diff(self.cover)
        return float(min(steps.max(), -steps.min())) / max(self.peak, FRINGE_COVER)

    @property
    def span(self) -> tuple[int, int]:
        """The first and last column that holds ink, counted from the middle one."""
        top = REACH_PX - 1 + int(self.cover[REACH_PX - 1 : REACH_PX + 2].argmax())
        bare = np.flatnonzero(np.r_[True, self.cover[1:-1] < FRINGE_COVER, True])
        first, last = bare[bare < top].max() + 1, bare[bare > top].min() - 1
        return int(first) - REACH_PX, int(last) - REACH_PX

    @property
    def width_px(self) -> float:
        """Of pure ink that would cover as much."""
        first, last = self.span
        return float(self.cover[first + REACH_PX : last + REACH_PX + 1].sum())

    @property
    def core_px(self) -> float:
        """The same, without its faint columns."""
        first, last = self.span
        cover = self.cover[first + REACH_PX : last + REACH_PX + 1]
        return float(cover[cover >= CORE * self.peak].sum())

    def is_drawn(self, sheet: Sheet, steepness: float) -> bool:
        """Whether it is coloured, or else as bold as ink and steeper than a lens allows."""
        if sheet.ink.is_coloured:
            return self.peak >= sheet.min_cover
        # Only a stroke narrower than a pixel or two is paler than its ink.
        least = np.clip(PEAK_PER_PX * self.width_px, sheet.min_cover, 0.8)
        return bool(self.peak >= least and self.steepness >= steepness)


def _covers(strip: Array) -> tuple[Array, Array]:
    """The share of ink that each row's narrow peaks would take, and the ground under them."""
    levels = strip.astype(np.float32)
    ground = cv2.morphologyEx(levels, cv2.MORPH_OPEN, ACROSS_STROKE)
    return (levels - ground) / np.maximum(255 - ground, MIN_ROOM), ground


def _ranked(values: Array, share: float) -> Array:
    """A quantile down the first axis, for a fraction of ``np.quantile``'s time."""
    return np.sort(values, axis=0)[int(share * len(values))]
