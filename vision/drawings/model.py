"""What was drawn into a frame, and the frame without it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

Outline = tuple[tuple[int, int], ...]  # the (x_px, y_px) corners of a closed polygon

OUTLINE_TOLERANCE_PX = 0.8
SETTLED_PX = 5.0  # a row or a column with no longer a span needs no diagonal's help
_AXES = np.array([(1, 0), (0, 1), (1, 1), (-1, 1)])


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
        """A row of channels for each of ``places``, that continues its surroundings.

        Each is interpolated along the row, column or diagonal whose two ends are nearest and
        most alike, so that an edge runs on under a line.
        """
        image = np.atleast_3d(image)
        sparse = np.s_[:: max(1, len(image) // 32), :: max(1, image.shape[1] // 32)]
        rough = np.zeros(1) if self.mask[sparse].all() else image[sparse][~self.mask[sparse]]
        alike = 0.05 * float(np.ptp(rough)) or 1.0
        ends, steps = map(np.array, zip(*map(self._ends, _AXES), strict=True))
        is_seen = ends >= 0
        ends = np.where(is_seen, ends, ends[:, ::-1])  # a side may have no bare pixel
        greys = image.reshape(-1, image.shape[2]).take(ends, axis=0).astype(np.float32)
        lengths = np.where(is_seen.all(axis=1), steps.sum(axis=1), np.float32(max(image.shape)))
        unlike = 1 + np.abs(greys[:, 0, :, 0] - greys[:, 1, :, 0]) / alike
        spans = lengths * np.hypot(*_AXES.T, dtype=np.float32)[:, None] * unlike
        weights = is_seen.any(axis=1) / (spans * spans * spans)
        weights[2:] *= spans[:2].min(axis=0) > SETTLED_PX
        shares = steps[:, ::-1] * (weights / steps.sum(axis=1))[:, None]
        total = weights.sum(axis=0)[:, None]
        sums = np.einsum("asp,aspc->pc", shares, greys)
        return np.divide(sums, total, np.full_like(sums, np.median(rough)), where=total > 0)

    def _ends(self, axis: Array) -> tuple[Array, Array]:
        """Both ways from each masked pixel: the next bare one's index, or -1, and the steps."""
        (height, width), (y, x), (dx, dy) = self.mask.shape, self.places, axis
        # Numbered along each line in turn, a run of masked pixels counts up by one.
        numbers = (x - dx * y) * (height + 1) + y if dy else y * (width + 1) + x
        order = np.argsort(numbers, kind="stable")
        firsts = np.flatnonzero(np.diff(numbers[order], prepend=np.inf) != 1)
        lengths = np.diff(firsts, append=len(x))
        steps = np.empty((2, len(x)), np.int32)
        steps[0, order] = back = np.arange(1, len(x) + 1) - np.repeat(firsts, lengths)
        steps[1, order] = np.repeat(lengths + 1, lengths) - back
        moves = steps * np.array([[-1], [1]])
        across, down = x + moves * dx, y + moves * dy
        inside = (across >= 0) & (across < width) & (down >= 0) & (down < height)
        return np.where(inside, down * width + across, -1), steps.astype(np.float32)
