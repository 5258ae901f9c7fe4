"""A frame as seen through one ink, and the cross-section of a stroke in it."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import (
    MAX_STROKE_PX,
    MIN_COLOUR_COVER,
    MIN_COVER,
    MIN_STEEPNESS,
    Ink,
)
from gaugemark.vision.pixels import Array

REACH_PX = MAX_STROKE_PX + 1  # of a cross-section, to each side
MIN_RIDGE = 10  # grey levels
MIN_ROOM = 24  # grey levels between ground and ink, for a stroke to show
PEAK_PER_PX = 0.35  # a line that was enlarged twice has 0.375
SAME_PEN = 0.7  # the least ratio of two strokes' widths
FRINGE_COVER = 0.05  # a pixel with less ink than this counts as bare


class Sheet:
    def __init__(self, image: Array, ink: Ink) -> None:
        self.ink = ink
        self.plane = ink.plane(image)
        square = np.ones((MAX_STROKE_PX + 1,) * 2, np.uint8)
        self.ground = cv2.morphologyEx(self.plane, cv2.MORPH_OPEN, square)
        self.min_cover = MIN_COLOUR_COVER if ink.is_coloured else MIN_COVER
        self.strokes = self.above(self.min_cover)

    def above(self, cover: float) -> Array:
        """255 on whatever is narrow and seems to hold this share of ink, else 0."""
        ground = np.arange(256)
        least = np.minimum(ground + np.maximum(cover * (255 - ground), MIN_RIDGE), 255)
        return cv2.compare(self.plane, cv2.LUT(self.ground, least.astype(np.uint8)), cv2.CMP_GT)


@dataclass(frozen=True, eq=False)
class Section:
    """A stroke, from a strip that has a row for each place along it."""

    cover: Array  # the usual share of ink in each column
    has_room: Array  # by row: ink would show here
    is_inked: Array  # by row
    offsets_px: Array  # by row, of the stroke's middle from the strip's

    @classmethod
    def of(cls, strip: Array) -> "Section | None":
        strip = strip.astype(np.float32)
        ground = cv2.morphologyEx(strip, cv2.MORPH_OPEN, np.ones((1, MAX_STROKE_PX + 1), np.uint8))
        covers = (strip - ground) / np.maximum(255 - ground, MIN_ROOM)
        has_room = ground[:, REACH_PX] <= 255 - MIN_ROOM
        peaks = covers[:, REACH_PX - 1 : REACH_PX + 2].max(axis=1)
        if np.count_nonzero(has_room) < REACH_PX:
            return None
        is_inked = has_room & (peaks > 0.5 * np.quantile(peaks[has_room], 0.75))
        if np.count_nonzero(is_inked) < REACH_PX:
            return None
        cover = np.median(covers[is_inked], axis=0)
        cover -= np.median(np.sort(cover)[: len(cover) // 2])
        columns = np.arange(-REACH_PX, REACH_PX + 1)
        half_px = max(1.0, np.count_nonzero(cover > cover.max() / 2) / 2) + 1
        tops = np.maximum(covers - 0.25 * peaks[:, None], 0) * (np.abs(columns) <= half_px)
        return cls(cover, has_room, is_inked, tops @ columns / (tops.sum(axis=1) + 1e-9))

    @property
    def peak(self) -> float:
        return float(self.cover[REACH_PX - 1 : REACH_PX + 2].max())

    @property
    def share(self) -> float:
        """How much of the stroke is there, of what could show."""
        return np.count_nonzero(self.is_inked) / np.count_nonzero(self.has_room)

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

    def is_drawn(self, sheet: Sheet, steepness: float = MIN_STEEPNESS) -> bool:
        """Whether it is coloured, or else as bold as ink and steeper than a lens allows."""
        if sheet.ink.is_coloured:
            return self.peak >= sheet.min_cover
        steps = np.diff(self.cover)
        is_steep = min(steps.max(), -steps.min()) >= steepness * self.peak
        # Only a stroke narrower than a pixel or two is paler than its ink.
        least = np.clip(PEAK_PER_PX * self.width_px, sheet.min_cover, 0.85)
        return bool(is_steep and self.peak >= least)
