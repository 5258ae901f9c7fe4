"""A mark's edge where a machine's software has drawn over it.

The search reads a frame whose drawn pixels are only bridged. For a fit they are filled again from
what the same edge shows further along, and each caliper counts by how much of its edge is bare.
"""

from collections.abc import Callable

import cv2
import numpy as np

from gaugemark.vision.drawings import Drawings
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.pixels import Array

Unroll = Callable[[Array, Array], tuple[Array, Array]]  # x and y, to along an edge and across it

STATIONS = 24  # along the edge: light changes slowly, so these few follow it
CELLS_PER_PX = 5  # across it
FAR_WEIGHT = 0.05  # of the whole edge, against the stretch beside a drawn pixel
EDGE_BLURS = np.linspace(-2, 2, 9)
HIDDEN_BLURS = 0.1  # how far a wholly hidden edge may be from where it was filled in


def restored(pyramid: Pyramid, path_px: Array, reach_px: float, unroll: Unroll) -> Pyramid:
    """The frame with the drawn pixels near a path filled from those equally far across it."""
    if pyramid.drawn is None:
        return pyramid
    left, top = np.maximum(path_px.min(axis=0) - reach_px, 0).astype(int)
    right, bottom = np.maximum(path_px.max(axis=0) + reach_px + 2, 0).astype(int)
    box = np.s_[top:bottom, left:right]
    drawn = pyramid.drawn[box]
    if not drawn.any():
        return pyramid
    band, corners = np.zeros(drawn.shape, np.uint8), np.rint(path_px - (left, top)).astype(np.int32)
    cv2.polylines(band, [corners], False, 1, int(2 * reach_px))
    rows, columns = np.divmod(np.flatnonzero(band.view(bool)), band.shape[1])
    bare = ~drawn[rows, columns]
    if bare.all() or not bare.any():
        return pyramid
    grey = pyramid.level(0).copy()
    values = grey[box][rows, columns].astype(float)
    usual = _usual(*unroll(columns + left, rows + top), values, bare)
    departures = np.zeros(drawn.shape, np.float32)
    departures[rows, columns] = values - usual
    bridged = Drawings(drawn & band.view(bool)).filled(departures)
    rows, columns = rows[~bare], columns[~bare]
    filled = np.clip(usual[~bare] + bridged[rows, columns], values[bare].min(), values[bare].max())
    grey[box][rows, columns] = filled if grey.dtype.kind == "f" else np.rint(filled)
    return Pyramid(grey, pyramid.drawn)


def hidden_share(
    pyramid: Pyramid, x_px: Array, y_px: Array, out: Array, blur_px: float
) -> Array | float:
    """How much of the edge at each point is drawn over. ``out`` is the direction across it."""
    if pyramid.drawn is None:
        return 0.0
    offsets_px, bell = blur_px * EDGE_BLURS, np.exp(-0.5 * EDGE_BLURS**2)
    x, y = x_px[:, None] + out[..., :1] * offsets_px, y_px[:, None] + out[..., 1:2] * offsets_px
    return Pyramid(pyramid.drawn.view(np.uint8)).sample(x, y) @ (bell / bell.sum())


def _usual(along: Array, across_px: Array, values: Array, bare: Array) -> Array:
    """For each pixel, the mean of the bare ones near it along the edge, and as far across."""
    stations = ((along - along.min()) / (np.ptp(along) + 1e-6) * STATIONS).astype(int)
    cells = np.rint((across_px - across_px.min()) * CELLS_PER_PX).astype(int)
    shape = STATIONS + 1, cells.max() + 1
    at = np.ravel_multi_index((stations, cells), shape)
    sums = []
    for weights in (values * bare, 1.0 * bare):
        grid = np.bincount(at, weights, shape[0] * shape[1]).reshape(shape)
        near = cv2.GaussianBlur(grid, (3, 7), 0) + FAR_WEIGHT * grid.mean(axis=0)
        sums.append(near)
    totals, counts = sums
    every = np.arange(shape[1])
    means = [
        np.interp(every, every[count > 0], total[count > 0] / count[count > 0])
        for total, count in zip(totals, counts, strict=True)
    ]
    return np.array(means)[stations, cells]
