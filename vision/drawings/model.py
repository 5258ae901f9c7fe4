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
class Drawings:
    mask: Array  # bool, (rows, columns): true where a pixel shows ink, wholly or in part

    @cached_property
    def outlines_px(self) -> tuple[Outline, ...]:
        """Polygons through the outermost drawn pixels, and round every hole."""
        mask = self.mask.view(np.uint8)
        contours = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
        polygons = (cv2.approxPolyDP(one, OUTLINE_TOLERANCE_PX, True) for one in contours)
        return tuple(tuple((x, y) for x, y in one[:, 0].tolist()) for one in polygons)

    def filled(self, grey: Array) -> Array:
        """A copy in which drawn pixels continue their surroundings: to search, not to measure.

        Each is interpolated along the row, column or diagonal whose two ends are nearest and
        most alike, so that an edge runs on under a line.
        """
        y, x = np.divmod(np.flatnonzero(self.mask), self.mask.shape[1])
        total, weights = np.zeros(len(x)), np.zeros(len(x))
        rough = grey[:: max(1, len(grey) // 32), :: max(1, grey.shape[1] // 32)]
        alike = 0.05 * float(np.ptp(rough)) or 1.0
        usual = float(np.median(rough))
        for dx, dy in _AXES:
            (one, near), (other, far) = (
                self._beyond(grey, x, y, (k * dx, k * dy), usual) for k in (1, -1)
            )
            gap = (near + far) * np.hypot(dx, dy)
            weight = (gap * (1 + np.abs(one - other) / alike)) ** -3.0
            total += weight * (one * far + other * near) / (near + far)
            weights += weight
        values = total / weights
        result = grey.copy()
        result[y, x] = values if grey.dtype.kind == "f" else np.rint(values)
        return result

    def _beyond(
        self, grey: Array, x: Array, y: Array, step_px: tuple[int, int], usual: float
    ) -> tuple[Array, Array]:
        """A near bare pixel's value in one direction, and the steps to it (many, if none)."""
        (height, width), (dx, dy) = self.mask.shape, step_px
        values, steps = np.full(len(x), usual), np.full(len(x), FAR_PX)
        waiting = np.arange(len(x))
        for step in _STEPS:
            across, down = x[waiting] + step * dx, y[waiting] + step * dy
            inside = (across >= 0) & (across < width) & (down >= 0) & (down < height)
            waiting, across, down = waiting[inside], across[inside], down[inside]
            bare = ~self.mask[down, across]
            values[waiting[bare]], steps[waiting[bare]] = grey[down[bare], across[bare]], step
            waiting = waiting[~bare]
            if not len(waiting):
                break
        return values, steps
