"""Where a dial may be: the places that a ring of fine strokes points at.

Scale marks aim at the scale's centre whatever the tilt, the colours or the shape of the case.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import solve
from gaugemark.vision.dial.face.plane import Plane
from gaugemark.vision.dial.face.views import Pyramid, to_original
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import biweights, median

FIRST_SIDE_PX = 900  # the search starts in a picture no longer than this
MOST_PIXELS = 30e6  # and never looks at a larger one
SMALL_PIXELS = 0.5e6  # up to this, a last look is taken at twice the size, for the finest marks
CELL_PX = 6  # holds a stretch of one or two marks
BAND_PIXELS = 30_000  # at a time: the working arrays then stay in the processor's cache
MIN_COHERENCE = 0.7  # of the gradient's directions in a cell that holds a stroke
MAX_EDGE_SHARE = 0.6  # of the gradient's energy in its mean: a stroke has two opposite edges
MIN_RADIUS_PX = 45.0  # below this even 50 marks run together
FINER_RADIUS_PX = 220.0  # a larger dial would have shown in the picture of half the size
RADIUS_STEP = 1.15
BIN_RADII = 0.08  # of the vote: the strokes' directions are no better
SECTORS = 24
MIN_SECTORS = 11  # nearly half of the ring must show
PLACES_WEIGHED = 6
PLACES_TRIED = 3


def likely_dials(pyramid: Pyramid) -> Iterator[Plane]:
    """Circles that may be scales, the large and the likely first."""
    height, width = pyramid.level(0).shape
    coarsest = max(0, int(np.ceil(np.log2(max(height, width) / FIRST_SIDE_PX))))
    for halvings in range(coarsest, -1, -1):
        step = 2**halvings
        if min(height, width) / step < MIN_RADIUS_PX or height * width / step**2 > MOST_PIXELS:
            continue
        level = pyramid.level(halvings)
        largest = 0.6 * max(level.shape) if halvings == coarsest else FINER_RADIUS_PX
        for centre, radius in _circles(level, largest):
            yield Plane(to_original(centre, step), complex(radius * step))
    if height * width <= SMALL_PIXELS and min(height, width) >= MIN_RADIUS_PX:
        doubled = cv2.resize(pyramid.level(0), None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC)
        for centre, radius in _circles(doubled, FINER_RADIUS_PX):
            yield Plane(to_original(centre, 0.5), complex(radius / 2))


def _circles(level: Array, largest_px: float) -> list[tuple[complex, float]]:
    places, directions = _strokes(level)
    if len(places) < 2 * MIN_SECTORS:
        return []
    radii = MIN_RADIUS_PX * RADIUS_STEP ** np.arange(40)
    votes = [_vote(places, directions, r, level.shape) for r in radii[radii < largest_px].tolist()]
    circles: list[tuple[float, complex, float]] = []
    for score, centre, radius in sorted(votes, key=lambda vote: -vote[0])[:PLACES_WEIGHED]:
        if not _is_known(centre, radius, circles):
            circle = _refined(places, directions, centre, radius)
            if circle and not _is_known(circle[1], circle[2], circles):
                # A streaked ground gives any large circle support, but no vote that stands out.
                circles.append((score * circle[0], *circle[1:]))
    circles.sort(key=lambda circle: -circle[0])
    return [(centre, radius) for _, centre, radius in circles[:PLACES_TRIED]]


def _is_known(centre: complex, radius: float, circles: list[tuple[float, complex, float]]) -> bool:
    return any(abs(centre - c) < 0.1 * r and abs(radius - r) < 0.12 * r for _, c, r in circles)


def _strokes(level: Array) -> tuple[Array, Array]:
    """The middle and the direction of each cell that holds fine parallel lines."""
    x, y, xx, yy, xy = _cell_moments(level)
    energy = xx + yy
    doubled = (yy - xx) - 2j * xy
    is_stroke = (np.abs(doubled) > MIN_COHERENCE * energy) & (
        x * x + y * y < MAX_EDGE_SHARE * energy
    )
    row, column = np.nonzero(is_stroke)
    places = (column + 1j * row) * CELL_PX + (CELL_PX - 1) / 2 * (1 + 1j)
    doubled = doubled[row, column]
    return places.astype(np.complex64), np.sqrt(doubled / np.abs(doubled))


def _cell_moments(level: Array) -> Array:
    """Each cell's mean of the gradient's x, y, xx, yy and xy."""
    rows, columns = (side // CELL_PX for side in level.shape)
    pixels = level[: rows * CELL_PX, : columns * CELL_PX]
    low, high = cv2.minMaxLoc(pixels)[:2]
    gain, down = 1 / (high - low or 1), np.ones(CELL_PX, np.float32)
    moments = np.empty((5, rows, columns), np.float32)
    band_rows = max(BAND_PIXELS // (columns * CELL_PX**2), 2)
    for first in range(0, rows, band_rows):
        top, count = first * CELL_PX, min(band_rows, rows - first)
        margin = min(top, 1)
        band = pixels[top - margin : top + count * CELL_PX + 1].astype(np.float32) * gain
        dx, dy = (
            cv2.Scharr(band, -1, *order)[margin:][: count * CELL_PX].reshape(count, CELL_PX, -1)
            for order in ((1, 0), (0, 1))
        )
        for moment, term in zip(moments, (dx, dy, dx * dx, dy * dy, dx * dy), strict=True):
            sums = (down @ term).reshape(-1, CELL_PX) @ down
            moment[first : first + count] = sums.reshape(count, columns)
    return moments / CELL_PX**2


def _vote(
    places: Array, directions: Array, radius: float, shape: tuple[int, ...]
) -> tuple[float, complex, float]:
    """The point that most strokes aim at from this far, and how well it stands out."""
    size = BIN_RADII * radius
    rows, columns = (int(side / size) + 1 for side in shape)
    arms = radius * directions
    aims = (np.concatenate([places + arms, places - arms]) * (1 / size)).view(np.float32)
    counts = cv2.calcHist(
        [aims.reshape(1, -1, 2)], [1, 0], None, [rows, columns], [0, rows, 0, columns]
    ).reshape(rows, columns)
    near, around = cv2.blur(counts, (2, 2)), cv2.blur(counts, (8, 8))
    _, score, _, (column, row) = cv2.minMaxLoc((near - around) / np.sqrt(around + 1))
    return score, complex(column, row) * size, radius


def _refined(
    places: Array, directions: Array, centre: complex, radius: float
) -> tuple[float, complex, float] | None:
    """The support, centre and radius of the ring of strokes near a vote."""
    in_ring = np.abs(np.abs(places - centre) - radius) < 0.25 * radius
    places, normals = places[in_ring], 1j * directions[in_ring]
    design = np.stack([normals.real, normals.imag], axis=1).astype(float)
    offsets = (places * normals.conj()).real
    for sigma in (0.05, 0.03, 0.02):
        weights = biweights(offsets - design @ [centre.real, centre.imag], sigma * radius)
        centre = complex(*solve(design, offsets, weights))
    arms = places[weights > 0.3] - centre
    sectors = ((np.angle(arms) / (2 * np.pi) + 0.5) * SECTORS).astype(int) % SECTORS
    counts = np.bincount(sectors, minlength=SECTORS)
    if np.count_nonzero(counts) < MIN_SECTORS:
        return None
    return float(np.sqrt(counts).sum()), centre, median(np.abs(arms))
