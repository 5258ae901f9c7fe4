"""What was drawn into a frame, and the frame without it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

Outline = tuple[tuple[int, int], ...]  # the (x_px, y_px) corners of a closed polygon

FAR_PX = 1000.0  # the distance given to a side that has no bare pixel
OUTLINE_TOLERANCE_PX = 0.8
_STEPS = (1, 2, 3, 4, 6, 9, 14, 22, 36)
_AXES = ((1, 0), (0, 1), (1, 1), (1, -1))


@dataclass(frozen=True, eq=False)
class Veil:
    """Pixels that the scene shows through, and what takes the ink out of their grey."""

    y: Array
    x: Array
    gains: Array


@dataclass(frozen=True, eq=False)
class Drawings:
    mask: Array  # bool, (rows, columns): true where ink hides the scene
    veil: Veil | None = None

    @cached_property
    def places(self) -> tuple[Array, Array]:
        """The rows and columns of the masked pixels."""
        return np.divmod(np.flatnonzero(self.mask), self.mask.shape[1])

    @property
    def inked(self) -> Array:
        """True where a pixel shows ink, wholly or in part."""
        if self.veil is None:
            return self.mask
        inked = self.mask.copy()
        inked[self.veil.y, self.veil.x] = True
        return inked

    @cached_property
    def outlines_px(self) -> tuple[Outline, ...]:
        """Polygons through the outermost drawn pixels, and round every hole."""
        inked = self.inked.view(np.uint8)
        contours = cv2.findContours(inked, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
        polygons = (cv2.approxPolyDP(one, OUTLINE_TOLERANCE_PX, True) for one in contours)
        return tuple(tuple((x, y) for x, y in one[:, 0].tolist()) for one in polygons)

    def filled(self, grey: Array) -> Array:
        """A copy of the frame's grey without the ink. Masked pixels serve only a search."""
        result, rounding = grey.copy(), 0.5 * (grey.dtype.kind != "f")
        if veil := self.veil:
            scene = grey[veil.y, veil.x] * veil.gains
            most = np.iinfo(grey.dtype).max if rounding else np.inf
            result[veil.y, veil.x] = np.minimum(scene + rounding, most)
        values = self.bridged(result)[:, 0]
        result[self.places] = np.rint(values) if rounding else values
        return result

    def bridged(self, image: Array) -> Array:
        """A row of channels for each masked pixel, that continues its surroundings.

        Each is interpolated along the row, column or diagonal whose two ends are nearest and
        most alike, so that an edge runs on under a line.
        """
        image = np.atleast_3d(image)
        rough = image[:: max(1, len(image) // 32), :: max(1, image.shape[1] // 32)]
        alike = 0.05 * float(np.ptp(rough)) or 1.0
        usual = float(np.median(rough))
        count = len(self.places[0])
        total, weights = np.zeros((count, image.shape[2])), np.zeros((count, 1))
        for dx, dy in _AXES:
            (one, near), (other, far) = (
                self._beyond(image, (k * dx, k * dy), usual) for k in (1, -1)
            )
            gap = (near + far) * np.hypot(dx, dy)
            weight = (gap * (1 + np.abs(one - other)[:, :1] / alike)) ** -3.0
            total += weight * (one * far + other * near) / (near + far)
            weights += weight
        return total / weights

    def _beyond(self, image: Array, step_px: tuple[int, int], usual: float) -> tuple[Array, Array]:
        """A near bare pixel's value in one direction, and the steps to it (many, if none)."""
        (height, width), (dx, dy), (y, x) = self.mask.shape, step_px, self.places
        values, steps = np.full((len(x), image.shape[2]), usual), np.full((len(x), 1), FAR_PX)
        waiting = np.arange(len(x))
        for step in _STEPS:
            across, down = x[waiting] + step * dx, y[waiting] + step * dy
            inside = (across >= 0) & (across < width) & (down >= 0) & (down < height)
            waiting, across, down = waiting[inside], across[inside], down[inside]
            bare = ~self.mask[down, across]
            values[waiting[bare]], steps[waiting[bare]] = image[down[bare], across[bare]], step
            waiting = waiting[~bare]
            if not len(waiting):
                break
        return values, steps
