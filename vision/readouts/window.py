"""Whether the window of the machine's software has moved from one screenshot to another."""

from collections.abc import Sequence

import cv2
import numpy as np
from scipy import fft

from gaugemark.vision.pixels import Array, to_grey

Box = tuple[int, int, int, int]  # left, top, width, height

MARGIN_PX = 24  # round the boxes, where the frames of the video and the readouts are
INSET_PX = 3
EDGE_LEVELS, RUN_PX = 12, 7
MIN_EDGE_PIXELS = 30
MIN_SHARE, SURELY_UNMOVED = 0.5, 0.85  # of the edges, found again


class Surroundings:
    """The edges that lie round the boxes of one screenshot: frames, labels and buttons."""

    def __init__(self, screenshot: Array, boxes: Sequence[Box]) -> None:
        self._edges = _edges(screenshot)
        near = np.zeros(screenshot.shape[:2], bool)
        corners = np.array([(x, y, x + width, y + height) for x, y, width, height in boxes])
        left, top = np.maximum(corners[:, :2].min(axis=0) - MARGIN_PX, 0)
        right, bottom = corners[:, 2:].max(axis=0) + MARGIN_PX
        near[top:bottom, left:right] = True
        self._far_corner = bottom + RUN_PX, right + RUN_PX
        for left, top, right, bottom in corners + np.array([1, 1, -1, -1]) * INSET_PX:
            near[top:bottom, left:right] = False
        self._edges *= near
        self._places = [np.nonzero(edges) for edges in self._edges]
        self._spectra: dict[tuple[int, int], Array] = {}

    def shift_px(self, screenshot: Array) -> tuple[int, int] | None:
        """How far right and down they lie in another screenshot; None if they are not found."""
        bottom, right = self._far_corner
        unmoved = self._share(_edges(screenshot[:bottom, :right]), 0, 0)
        if unmoved > SURELY_UNMOVED:
            return 0, 0
        edges = _edges(screenshot)
        height, width = np.maximum(edges.shape[1:], self._edges.shape[1:])
        size = cv2.getOptimalDFTSize(int(1.5 * height)), cv2.getOptimalDFTSize(int(1.5 * width))
        if size not in self._spectra:
            self._spectra = {size: fft.rfft2(self._edges.astype(np.float32), size).conj()}
        products = fft.rfft2(edges.astype(np.float32), size) * self._spectra[size]
        matches = fft.irfft2(products.sum(axis=0), size)
        peak = np.unravel_index(matches.argmax(), size)
        down, right = (int((at + n // 2) % n - n // 2) for at, n in zip(peak, size, strict=True))
        if self._share(edges, right, down) > max(MIN_SHARE, unmoved + 0.1):
            return right, down
        return (0, 0) if unmoved > MIN_SHARE else None

    def _share(self, edges: Array, right: int, down: int) -> float:
        """The share found again of the upright edges or of the level ones, whichever is less."""
        shares = []
        for own, other, (rows, columns) in zip(self._edges, edges, self._places, strict=True):
            y, x = rows + down, columns + right
            inside = (y >= 0) & (y < other.shape[0]) & (x >= 0) & (x < other.shape[1])
            found = other[y[inside], x[inside]] == own[rows[inside], columns[inside]]
            if len(rows) >= MIN_EDGE_PIXELS:
                shares.append(found.sum() / max(inside.sum(), len(rows) / 2))
        return float(min(shares, default=1.0))


def _edges(screenshot: Array) -> Array:
    """(2, rows, columns): the sign of each clear step to the right, and of each one down.

    Only drawn edges count, which have one plain side; a camera's picture has none.
    """
    grey = to_grey(screenshot)
    if grey.dtype != np.uint8:
        grey = grey * (255 / max(float(grey.max()), 1e-9))
    grey = grey.astype(np.int16)
    steps = np.zeros((2, *grey.shape), np.int16)
    steps[0, :, :-1], steps[1, :-1] = np.diff(grey, axis=1), np.diff(grey, axis=0)
    signs = (steps > EDGE_LEVELS).view(np.int8) - (steps < -EDGE_LEVELS).view(np.int8)
    for axis, run in enumerate((np.ones((RUN_PX, 1), np.uint8), np.ones((1, RUN_PX), np.uint8))):
        flat = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, run) == 0
        signs[axis] *= flat | np.roll(flat, -1, axis=1 - axis)
    return signs
