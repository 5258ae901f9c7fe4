"""The pivot: the centre of the round hub, which lies on the pointer's axis."""

import cv2
import numpy as np

from gaugemark.vision.dial.face.axis import Axis
from gaugemark.vision.dial.face.fitting import peak_places, robust_fit
from gaugemark.vision.dial.face.plane import Plane
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.statistics import spread

CELL_RADII = 0.007
PATCH_CELLS = 36  # on each side of the scale's centre
ALONG_CELLS, ACROSS_CELLS = 18, 4  # how far from there the pivot is looked for
HUB_CELLS = np.arange(4, 25)
EDGE_SHARE = 0.15  # of the patch: its strongest gradients vote
MIN_PROMINENCE = 1.3  # of the hub's vote over any other place along the axis
_ONE_SIDE = np.radians(np.linspace(35, 145, 8))  # from the axis: clear of the stem and the tail
SPOKES = np.concatenate([_ONE_SIDE, -_ONE_SIDE])
MOST_ROUGHNESS_PX = 0.5


def find_pivot(view: View, plane: Plane, axis: Axis) -> complex | None:
    """On the face, or ``None`` if no round hub shows."""
    found = _vote(view, plane, axis)
    if found is None:
        return None
    along, radius = found
    return complex(axis.at(along + _correction(view, plane, axis, along, radius)))


def _vote(view: View, plane: Plane, axis: Axis) -> tuple[float, float] | None:
    """The place along the axis that round edges face, and the radius of the plainest of them.

    Edges of either polarity vote, since a polished hub is light on one side and dark on the other.
    """
    cells = np.arange(-PATCH_CELLS, PATCH_CELLS + 1, dtype=np.float32) * CELL_RADII
    patch = view.sample(plane.to_image(axis.at(cells, cells[:, None]).astype(np.complex64)))
    patch = cv2.GaussianBlur(patch, (5, 5), 0.8)
    slopes = cv2.Scharr(patch, -1, 1, 0) + 1j * cv2.Scharr(patch, -1, 0, 1)
    sizes = np.abs(slopes)
    rows, columns = np.nonzero(sizes > np.sort(sizes, axis=None)[-int(EDGE_SHARE * sizes.size)])
    normals = slopes[rows, columns] / sizes[rows, columns]
    radii = np.concatenate([HUB_CELLS, -HUB_CELLS]).astype(np.float32)[:, None]
    # Few votes land near enough to the axis, so the rest are dropped before any more is done.
    y = np.rint(radii * normals.imag) + (rows - PATCH_CELLS).astype(np.float32)
    ring, edge = np.divmod(np.flatnonzero(np.abs(y) <= ACROSS_CELLS), len(rows))
    x = np.rint(radii[ring, 0] * normals.real[edge]) + columns[edge] - PATCH_CELLS
    is_near = np.abs(x) <= ALONG_CELLS
    ring, edge, x = ring[is_near], edge[is_near], x[is_near]
    shape = (2 * ACROSS_CELLS + 1, 2 * ALONG_CELLS + 1, len(HUB_CELLS))
    cell = ((y[ring, edge] + ACROSS_CELLS) * shape[1] + x + ALONG_CELLS).astype(int)
    bins = cell * len(HUB_CELLS) + ring % len(HUB_CELLS)
    # The stem's straight edges say nothing of the place along it.
    weights = np.sqrt(sizes[rows, columns]) * (0.1 + np.minimum(2 * np.abs(normals.real), 1))
    votes = np.bincount(bins, weights[edge], int(np.prod(shape))).reshape(shape).astype(np.float32)
    votes = cv2.GaussianBlur(votes, (5, 5), 0.9) ** 2 / np.sqrt(HUB_CELLS)
    places = votes.sum(axis=2).max(axis=0)
    best = int(places.argmax())
    elsewhere = np.abs(np.arange(len(places)) - best) > 4
    if not places[best] > MIN_PROMINENCE * places[elsewhere].max():
        return None
    along = peak_places(places[None], np.array([best]))[0] - ALONG_CELLS
    return along * CELL_RADII, HUB_CELLS[votes[:, best].max(axis=0).argmax()] * CELL_RADII


def _correction(view: View, plane: Plane, axis: Axis, along: float, radius: float) -> float:
    """The shift along the axis that calipers on the hub's edge ask for, if that edge is clean."""
    pixel = view.step_px / plane.radius_px
    radii = radius + np.linspace(-1, 1, 25) * max(2 * CELL_RADII, 2 * pixel)
    rays = axis.direction * np.exp(1j * SPOKES)
    strip = view.sample(plane.to_image(axis.at(along) + rays[:, None] * radii))
    slopes = np.abs(cv2.Sobel(cv2.GaussianBlur(strip, (7, 1), 1.2), -1, 1, 0, ksize=1))
    edges = np.interp(peak_places(slopes, slopes.argmax(axis=1)), np.arange(len(radii)), radii)
    design = np.c_[np.ones(len(SPOKES)), np.cos(SPOKES), np.sin(SPOKES)]
    terms, _ = robust_fit(design, edges, np.ones(len(SPOKES)), 0.1 * pixel, rounds=2)
    is_clean = spread(edges - design @ terms) < MOST_ROUGHNESS_PX * pixel
    return float(terms[1]) if is_clean and abs(terms[1]) < 2 * CELL_RADII else 0.0
