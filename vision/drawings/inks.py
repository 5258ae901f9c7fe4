"""The inks that software draws with, and what a stroke in one looks like."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

MAX_STROKE_PX = 8  # anything wider is a bar, or is real
MIN_COVER = 0.25  # of a pixel: a thin line keeps this much of its ink when a frame is halved
MIN_COLOUR_COVER = 0.15  # JPEG spreads a thin line's colour over four pixels
MIN_STEEPNESS = 0.45  # a flank's largest step over the peak's height; a blur of 1 px gives 0.38
SOFT_STEEPNESS = 0.28  # of a crosshair that was smoothed and enlarged
PURE = 254  # the level of full ink

WHITE, BLACK = (255, 255, 255), (0, 0, 0)
PRIMARIES = (255, 0, 0), (0, 255, 0), (0, 0, 255)
SECONDARIES = (0, 255, 255), (255, 0, 255), (255, 255, 0)
ACROSS_STROKE = np.ones((1, MAX_STROKE_PX + 1), np.uint8)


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

    @property
    def min_cover(self) -> float:
        return MIN_COLOUR_COVER if self.is_coloured else MIN_COVER

    def plane(self, image: Array) -> Array:
        """One channel in which this ink is 255, and a blend with it is proportionately less."""
        if self.is_coloured:
            weights = _hue_weights((self.colour,) * 3)  # ten times as fast as one row
            return cv2.extractChannel(cv2.transform(image, weights), 0)
        grey = image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
        if self.is_grey:
            return cv2.compare(grey, self.colour[0], cv2.CMP_EQ)
        return grey if self.colour == WHITE else cv2.bitwise_not(grey)


def hue_planes(image: Array) -> dict[Ink, Array]:
    """The plane of each primary and secondary colour, three to a pass."""
    return {
        Ink(colour): plane
        for colours in (PRIMARIES, SECONDARIES)
        for colour, plane in zip(
            colours, cv2.split(cv2.transform(image, _hue_weights(colours))), strict=True
        )
    }


@lru_cache(maxsize=64)
def _hue_weights(colours: tuple[tuple[int, ...], ...]) -> Array:
    hues = np.array(colours) - np.mean(colours, axis=1, keepdims=True)
    return 255 * hues / (hues * hues).sum(axis=1, keepdims=True)


def chroma(image: Array) -> Array:
    red, green, blue = cv2.split(image)
    return cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue)
