"""An image at every power-of-two scale, read only where it is needed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

TILE_PX = 512  # of a level: a tile's working arrays then stay in the processor's cache
CUBIC_REACH_PX = 3
REMAP_LIMIT_PX = 32000  # OpenCV's
MAX_WASTE = 30  # pixels read for each sample, before a long thin grid is read in pieces


@dataclass(frozen=True)
class Tile:
    """Part of one level. Tiles overlap, but each pixel lies in the core of exactly one."""

    pixels: Array
    left: int
    top: int
    core: tuple[slice, slice]  # rows and columns of ``pixels``


class Pyramid:
    """Pixel (x, y) of level n lies at (x, y) × 2ⁿ in the image."""

    def __init__(self, grey: Array, drawn: Array | None = None) -> None:
        self.drawn = drawn  # true where the grey is not the camera's, but filled in under a drawing
        self.height_px, self.width_px = grey.shape
        self._levels = [grey]

    def level(self, number: int) -> Array:
        while len(self._levels) <= number:
            finer = self._levels[-1]
            # From level 2 on, rounding to whole greys would outweigh what noise is left.
            exact = finer.astype(np.float32, copy=False) if len(self._levels) > 1 else finer
            self._levels.append(cv2.pyrDown(exact))
        return self._levels[number]

    def tiles(self, number: int, margin_px: int) -> Iterator[Tile]:
        pixels = self.level(number)
        for rows in _spans(pixels.shape[0]):
            for columns in _spans(pixels.shape[1]):
                top, left = max(0, rows.start - margin_px), max(0, columns.start - margin_px)
                part = pixels[top : rows.stop + margin_px, left : columns.stop + margin_px]
                core = np.s_[
                    rows.start - top : rows.stop - top, columns.start - left : columns.stop - left
                ]
                yield Tile(part, left, top, core)

    def window(self, number: int, x_px: float, y_px: float, reach_px: float) -> Tile:
        """The square about a point, as far as the frame holds it, as floats."""
        scale = 2**number
        left, top = (max(0, int((at - reach_px) / scale)) for at in (x_px, y_px))
        right, bottom = (max(0, int((at + reach_px) / scale) + 2) for at in (x_px, y_px))
        pixels = self.level(number)[top:bottom, left:right].astype(np.float32)
        return Tile(pixels, left, top, np.s_[:, :])

    def sample(self, x_px: Array, y_px: Array, number: int = 0, cubic: bool = False) -> Array:
        """Values on a grid whose rows are straight, in image pixels. The border is repeated."""
        pixels, scale = self.level(number), 2**number
        left, right = _extent(x_px, scale, pixels.shape[1])
        top, bottom = _extent(y_px, scale, pixels.shape[0])
        area, longest = (right - left) * (bottom - top), max(right - left, bottom - top)
        is_wasteful = area > MAX_WASTE * x_px.size + TILE_PX**2
        if len(x_px) > 1 and (is_wasteful or longest > REMAP_LIMIT_PX):
            halves = np.s_[: len(x_px) // 2], np.s_[len(x_px) // 2 :]
            return np.vstack([self.sample(x_px[h], y_px[h], number, cubic) for h in halves])
        return cv2.remap(
            pixels[top:bottom, left:right].astype(np.float32, copy=False),
            _local(x_px, scale, left),
            _local(y_px, scale, top),
            cv2.INTER_CUBIC if cubic else cv2.INTER_LINEAR,
            borderMode=cv2.BORDER_REPLICATE,
        )

    def nearest(self, x_px: Array, y_px: Array, number: int) -> Array:
        """Values at scattered points, from the nearest pixels of a level."""
        pixels = self.level(number)
        rows = np.rint(y_px / 2**number).astype(int).clip(0, pixels.shape[0] - 1)
        columns = np.rint(x_px / 2**number).astype(int).clip(0, pixels.shape[1] - 1)
        return pixels[rows, columns].astype(float)

    def holds(self, x_px: Array | float, y_px: Array | float, margin_px: float = 0.0) -> Array:
        inside_x = (x_px >= margin_px) & (x_px <= self.width_px - 1 - margin_px)
        return np.asarray(inside_x & (y_px >= margin_px) & (y_px <= self.height_px - 1 - margin_px))


def level_for(length_px: float, at_least_px: float) -> int:
    """The coarsest level at which a length still spans so many pixels."""
    return max(0, int(math.log2(max(length_px / at_least_px, 1.0))))


def _spans(length: int) -> list[slice]:
    count = -(-length // TILE_PX)
    return [slice(length * i // count, length * (i + 1) // count) for i in range(count)]


def _local(grid_px: Array, scale: int, origin: int) -> Array:
    places = (grid_px - origin * scale).astype(np.float32)
    if scale > 1:
        places *= 1 / scale
    return places


def _extent(grid_px: Array, scale: int, length: int) -> tuple[int, int]:
    least_px, most_px, *_ = cv2.minMaxLoc(grid_px[:, :: max(1, grid_px.shape[1] - 1)])
    least, most = least_px / scale, most_px / scale
    low = min(max(int(least) - CUBIC_REACH_PX, 0), length - 1)
    return low, max(int(most) + CUBIC_REACH_PX + 1, low + 1)
