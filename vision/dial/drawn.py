"""What a machine's software drew over a dial, as the steps that measure it ask about it.

Drawn pixels are filled in from beside them, so their ink carries no weight. An edge that lies
under one is then only guessed at: it is left out, or else it widens the uncertainty.
"""

from functools import cached_property
from typing import Literal

import cv2
import numpy as np

from gaugemark.vision.drawings import Drawings, Outline, find_drawings
from gaugemark.vision.pixels import Array

GivenDrawings = Drawings | Literal["find"] | None
MOST_TOUCHED = 0.3  # of an edge's length: more lies along the drawing, and does not just cross it


class Drawn:
    """In the pixels of the original. A bare picture has nothing near any point."""

    def __init__(self, drawings: Drawings | None = None) -> None:
        self._drawings = drawings

    @classmethod
    def of(cls, image: Array, drawings: GivenDrawings = "find") -> "Drawn":
        return cls(find_drawings(image, unmix=False) if isinstance(drawings, str) else drawings)

    def __bool__(self) -> bool:
        return self._drawings is not None

    @property
    def outlines_px(self) -> tuple[Outline, ...]:
        return self._drawings.outlines_px if self._drawings else ()

    def filled(self, grey: Array) -> Array:
        return self._drawings.filled(grey) if self._drawings else grey

    def near(self, points_px: Array, reach_px: float) -> Array:
        """Whether a drawn pixel's edge lies within reach of each point, given as x + iy."""
        if self._drawings is None:
            return np.zeros(np.shape(points_px), bool)
        height, width = self._apart_px.shape
        x = np.clip(np.rint(np.real(points_px)), 0, width - 1).astype(int)
        y = np.clip(np.rint(np.imag(points_px)), 0, height - 1).astype(int)
        return self._apart_px[y, x] <= reach_px + 0.5

    @cached_property
    def u_edge_px(self) -> float:
        """Of an edge that may lie anywhere under a line, or in the blur beside it."""
        if self._drawings is None:
            return 0.0
        mask = self._drawings.mask
        flanks = sum(int(np.count_nonzero(np.diff(mask, axis=axis))) for axis in (0, 1))
        return float(2 * np.count_nonzero(mask) / max(flanks, 1) + 1) / 12**0.5

    @cached_property
    def _apart_px(self) -> Array:
        assert self._drawings is not None
        return cv2.distanceTransform((~self._drawings.mask).view(np.uint8), cv2.DIST_L2, 3)


BARE = Drawn()
