"""One grey picture at several sizes, always addressed in the pixels of the original."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.drawn import Drawn
from gaugemark.vision.pixels import Array

MARGIN_RADII = 1.45  # a view reaches well past the scale, whose radius is still rough
WHITES = (1, 255, 1023, 4095, 16383, 65472, 65520, 65535)  # with 10 and 12 bits stored in 16


@dataclass(frozen=True)
class View:
    """The surroundings of a dial, with black at 0 and the brightest pixel at 1."""

    pixels: Array
    corner_px: complex  # the place of pixels[0, 0] in the original, as x + iy
    step_px: int  # pixels of the original in one of this view
    reaches_white: bool  # the brightest pixel is the most that a sensor can give
    drawn: Drawn

    def sample(self, points_px: Array) -> Array:
        """Brightness at points given as x + iy; beyond the picture, that of its border."""
        rows = points_px.reshape(-1, points_px.shape[-1]).astype(np.complex64, copy=False)
        rows = np.subtract(rows, np.complex64(self.corner_px), order="C")
        pairs = rows.view(np.float32).reshape(*rows.shape, 2)
        if self.step_px > 1:
            pairs /= self.step_px
        values = cv2.remap(self.pixels, pairs, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
        return values.reshape(points_px.shape)

    def is_drawn_over(self, points_px: Array, blur_px: float = 0.0) -> Array:
        """Whether what is sampled at each point may rest on pixels that were filled in."""
        return self.drawn.near(points_px, max(blur_px, self.step_px))

    def shows(self, points_px: Array) -> Array:
        local = (points_px - self.corner_px) / self.step_px
        height, width = self.pixels.shape
        across = (local.real >= 0) & (local.real <= width - 1)
        return across & (local.imag >= 0) & (local.imag <= height - 1)


class Pyramid:
    """A picture and its halvings, each made when it is first asked for."""

    def __init__(self, grey: Array, drawn: Drawn) -> None:
        self._levels, self.drawn = [drawn.filled(grey)], drawn

    def level(self, halvings: int) -> Array:
        while len(self._levels) <= halvings:
            finer = self._levels[-1]
            height, width = (side // 2 for side in finer.shape)
            even = finer[: 2 * height, : 2 * width]
            self._levels.append(cv2.resize(even, (width, height), interpolation=cv2.INTER_AREA))
        return self._levels[halvings]

    def view(self, centre_px: complex, radius_px: float, largest_radius_px: float) -> View:
        """The finest view of a dial in which its radius is at most ``largest_radius_px``."""
        halvings = max(0, int(np.ceil(np.log2(radius_px / largest_radius_px))))
        level, step = self.level(halvings), 2**halvings
        reach = MARGIN_RADII * radius_px / step
        top, bottom = _stretch(centre_px.imag / step, reach, level.shape[0])
        left, right = _stretch(centre_px.real / step, reach, level.shape[1])
        corner = to_original(complex(left, top), step)
        pixels = level[top:bottom, left:right]
        return View(normalised(pixels), corner, step, float(pixels.max()) in WHITES, self.drawn)


def to_original(point: complex, step_px: float) -> complex:
    return point * step_px + (step_px - 1) / 2 * (1 + 1j)


def normalised(pixels: Array) -> Array:
    """As float32 from 0 to 1. Black stays at 0, unless there are values below it."""
    low, high = cv2.minMaxLoc(pixels)[:2]
    values = pixels.astype(np.float32)
    if low < 0:
        values -= low
    values /= high - min(low, 0) or 1
    return values


def _stretch(middle: float, reach: float, size: int) -> tuple[int, int]:
    first = min(max(int(middle - reach), 0), size - 1)
    return first, max(min(int(middle + reach) + 2, size), first + 1)
