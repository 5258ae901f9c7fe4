"""Small robust estimators, shared by the steps that read a face."""

import cv2
import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import biweights, spread

_NEIGHBOURS = np.array([[-1], [0], [1]])


def median_along(values: Array, axis: int = 0) -> Array:
    ordered = np.sort(values, axis=axis)
    size = ordered.shape[axis]
    return (ordered.take(size // 2, axis) + ordered.take((size - 1) // 2, axis)) / 2


def running_median(values: Array, reach: int) -> Array:
    """Over ``reach`` neighbours on each side, going round the ends."""
    around = np.arange(-reach, reach + 1)[:, None] + np.arange(len(values))
    return median_along(values.take(around, mode="wrap"))


def solve(design: Array, values: Array, weights: Array) -> Array:
    """Weighted least squares; what the data leave open comes out as 0."""
    weighted = design.T * weights
    normal = weighted @ design
    normal.flat[:: len(normal) + 1] += 1e-10 * normal.trace() + 1e-30
    return cv2.solve(normal, (weighted @ values)[:, None])[1][:, 0]


def robust_fit(
    design: Array, values: Array, weights: Array, least_sigma: float, rounds: int = 3
) -> tuple[Array, Array]:
    """Least squares that drops outliers: the coefficients, and the weights that were left."""
    kept, trusted = weights, weights > 0.2 * weights.max()
    for _ in range(rounds):
        residuals = values - design @ solve(design, values, kept)
        sigma = max(spread(residuals[trusted]), least_sigma)
        kept = weights * biweights(residuals, sigma)
    return solve(design, values, kept), kept


def harmonics(angles: Array, highest: int = 2) -> Array:
    """Columns 1, cos a, sin a, cos 2a, sin 2a, ..."""
    waves = [wave(n * angles) for n in range(1, highest + 1) for wave in (np.cos, np.sin)]
    return np.stack([np.ones_like(angles), *waves], axis=-1)


def peak_places(rows: Array, columns: Array) -> Array:
    """Each row's peak at the given column, placed between samples by a parabola."""
    columns = np.minimum(np.maximum(columns, 1), rows.shape[1] - 2)
    before, at, after = rows[np.arange(len(rows)), columns + _NEIGHBOURS]
    bend = np.maximum(2 * at - before - after, 1e-12)
    return columns + np.minimum(np.maximum((after - before) / (2 * bend), -1), 1)


def runs(mask: Array) -> list[tuple[int, int]]:
    """The start and the stop of each stretch of true values."""
    changes = np.flatnonzero(np.diff(np.concatenate([[0], mask.astype(np.int8), [0]])))
    return list(zip(changes[::2].tolist(), changes[1::2].tolist(), strict=True))


def longest_run_round(mask: Array) -> tuple[int, int]:
    """The start and the length of the longest true stretch, which may go round the ends."""
    start, stop = max(runs(np.tile(mask, 2)), key=lambda run: run[1] - run[0], default=(0, 0))
    return start % len(mask), min(stop - start, len(mask))
