"""What was drawn into a frame, and the frame without it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

Outline = tuple[tuple[int, int], ...]  # the (x_px, y_px) corners of a closed polygon

FAR_PX = 1000.0  # the distance given to a side that has no bare pixel
OUTLINE_TOLERANCE_PX = 0.8
_AXES = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
# Directions, steps, and the span that settles a pixel: most lie on a thin line over even ground.
_PASSES = ((_AXES[:2], (1, 2), 5.0), (_AXES, (1, 2, 3, 4, 6, 9, 14, 22, 36), np.inf))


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
        values = self.bridged(result, *self.places)[:, 0]
        result[self.places] = np.rint(values) if rounding else values
        return result

    def bridged(self, image: Array, y: Array, x: Array) -> Array:
        """A row of channels for each of these masked pixels, that continues its surroundings.

        Each is interpolated along the row, column or diagonal whose two ends are nearest and
        most alike, so that an edge runs on under a line.
        """
        image = np.atleast_3d(image)
        rough = image[:: max(1, len(image) // 32), :: max(1, image.shape[1] // 32)]
        alike = 0.05 * float(np.ptp(rough)) or 1.0
        values = np.full((len(x), image.shape[2]), np.median(rough), float)
        waiting = np.arange(len(x))
        for axes, steps, enough_px in _PASSES:
            (one, near), (other, far) = (
                self._beyond(image, y[waiting], x[waiting], way * axes, steps) for way in (1, -1)
            )
            one = np.where(near[..., None] < FAR_PX, one, other)  # a side may have no bare pixel
            other = np.where(far[..., None] < FAR_PX, other, one)
            unlike = 1 + np.abs(one[..., 0] - other[..., 0]) / alike
            spans = (near + far) * np.hypot(*axes.T)[:, None] * unlike
            weights = (np.minimum(near, far) < FAR_PX) / (spans * spans * spans * (near + far))
            sums = one * (weights * far)[..., None] + other * (weights * near)[..., None]
            total = (weights * (near + far)).sum(axis=0)
            is_seen = total > 0
            values[waiting[is_seen]] = sums.sum(axis=0)[is_seen] / total[is_seen, None]
            waiting = waiting[spans.min(axis=0) > enough_px]
        return values

    def _beyond(
        self, image: Array, y: Array, x: Array, ways: Array, steps: tuple[int, ...]
    ) -> tuple[Array, Array]:
        """By direction and pixel: the nearest bare pixel's value, and the steps to it."""
        (height, width), mask = self.mask.shape, self.mask.ravel()
        dx, dy = np.repeat(ways, len(x), axis=0).T
        x, y = np.tile(x, len(ways)), np.tile(y, len(ways))
        ends, counts = np.zeros(len(x), int), np.full(len(x), FAR_PX)
        waiting = np.arange(len(x))
        for step in steps:
            across, down = x[waiting] + step * dx[waiting], y[waiting] + step * dy[waiting]
            inside = (across >= 0) & (across < width) & (down >= 0) & (down < height)
            at = (down * width + across) * inside
            is_masked = mask[at]
            bare = np.flatnonzero(inside & ~is_masked)
            ends[waiting[bare]], counts[waiting[bare]] = at[bare], step
            waiting = waiting[inside & is_masked]
        values = image.reshape(height * width, -1).take(ends, axis=0).astype(float)
        return values.reshape(len(ways), -1, image.shape[2]), counts.reshape(len(ways), -1)
