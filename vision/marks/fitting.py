"""Peaks of caliper profiles, robust linear fits to them, and the fits' true uncertainty."""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import biweights, normal_cdf, spread

_NEIGHBOURS = np.array([[-1], [0], [1]])


@dataclass(frozen=True)
class Fit:
    values: Array
    residuals: Array
    weights: Array  # 0 where a point was rejected
    spread: float  # a robust standard deviation of the residuals


def slopes(profiles: Array, sigma: float) -> Array:
    """The derivative along each row, per sample, smoothed by ``sigma`` samples."""
    kernel = _slope_kernel(round(sigma, 2))
    return cv2.filter2D(profiles, -1, kernel, borderType=cv2.BORDER_REPLICATE)


@cache
def _slope_kernel(sigma: float) -> Array:
    reach = int(3 * sigma + 1)
    taps = np.arange(-reach, reach + 1)
    kernel = taps * np.exp(-0.5 * (taps / sigma) ** 2)
    return (kernel / (kernel @ taps)).astype(np.float32)[None]


def from_the_foot(rising: Array, floor: float, toe: float) -> Array:
    """Profiles on a logarithmic scale above the mark's own tone, offset by ``toe``.

    An edge's steepest point then lies near its foot, where the texture and the glare of the metal
    outside have least effect. Every edge moves inwards alike, which moves no centre.
    """
    return np.log(np.maximum((rising - floor) / (toe + 1e-30), -0.5) + 1, dtype=np.float32)


def smooth_round(values: Array, count: int) -> Array:
    """The running mean of ``count`` rows (an odd number) of a closed ring of rows."""
    half = count // 2
    ring = np.concatenate([values[-half:], values, values[:half]]).reshape(
        len(values) + 2 * half, -1
    )
    return cv2.blur(ring, (1, count))[half:-half].reshape(values.shape)


def peaks(rows: Array, column: float, reach: int) -> tuple[Array, Array]:
    """Each row's highest point near a column: its place, and its height (0 if it is no peak)."""
    first = min(max(round(column) - reach, 1), rows.shape[1] - 2 - 2 * reach)
    at = first + rows[:, first : first + 2 * reach + 1].argmax(axis=1)
    before, height, after = rows.take(np.arange(0, rows.size, rows.shape[1]) + at + _NEIGHBOURS)
    # The two drops are taken apart, since a sum of nearly equal neighbours can round to no bend.
    rise, fall = height - before, height - after
    bend = rise + fall
    is_peak = (np.minimum(rise, fall) >= 0) & (np.minimum(bend, height) > 0)
    return at + (after - before) / np.where(is_peak, 2 * bend, np.inf), height * is_peak


def centred(rows: Array, columns: Array) -> Array:
    """Each row, moved so that its given column is the middle one. Its ends are repeated."""
    count, width = rows.shape
    taken = (columns[:, None] + np.arange(-(width // 2), width // 2 + 1)).clip(0, width - 1)
    taken += np.arange(0, count * width, width)[:, None]
    return rows.take(taken)


def summit(values: Array, at: int) -> float:
    """Where the parabola through three values about an extreme turns."""
    before, middle, after = values[at - 1 : at + 2].tolist()
    bend = 4 * middle - 2 * (before + after)
    return at + min(max((after - before) / bend, -1.0), 1.0) if bend else at


def robust_fit(
    basis: Array,
    observed: Array,
    weights: Array,
    spreads: tuple[float, float],
    stiffness: Array | float = 1e-6,
    rounds: int = 3,
) -> Fit:
    """Least squares with Tukey's weights, started at zero.

    The residuals' spread is held within ``spreads``. ``stiffness`` pulls each value towards zero,
    as strongly as that many points would.
    """
    usable = weights > 0.2 * weights.max()
    prior = np.eye(basis.shape[1]) * stiffness
    values, residuals = np.zeros(basis.shape[1]), observed
    for _ in range(rounds):
        sigma = spread(residuals[usable])
        kept = weights * biweights(residuals, min(max(sigma, spreads[0]), spreads[1]))
        weighted = basis.T * kept
        values = cv2.solve(weighted @ basis + prior, (weighted @ observed)[:, None])[1][:, 0]
        residuals = observed - basis @ values
    return Fit(values, residuals, kept, sigma)


def covariance(basis: Array, fit: Fit, waves: Array, stiffness: Array | float = 1e-6) -> Array:
    """The values' covariance, allowing for errors that neighbouring calipers share.

    A ragged edge wanders slowly, and the slowest wander is taken up by the fit, where no residual
    shows it. Its size is judged from the next slowest ``waves`` (columns, the slowest first).
    """
    root = np.sqrt(fit.weights)
    columns = np.concatenate([basis, waves, fit.residuals[:, None]], axis=1) * root[:, None]
    triangle = np.linalg.qr(columns, mode="raw")[0].T  # only what is above its diagonal is read
    amplitudes = triangle[basis.shape[1] : columns.shape[1] - 1, -1]
    nearness = 1 / (1 + np.arange(len(amplitudes)) / len(amplitudes))
    variance = nearness @ amplitudes**2 / nearness.sum()
    information = (basis.T * fit.weights) @ basis + np.eye(basis.shape[1]) * stiffness
    return variance * np.linalg.inv(information)


def edge_blur(slope: Array, at: int) -> float:
    """The Gaussian sigma, in samples, of the peak at a column, from its width at half height."""
    half = slope[at] / 2
    if half <= 0:
        return float(len(slope))
    width = 0.0
    for side in (slope[at:], slope[at::-1]):
        below = int((side < half).argmax())
        width += (
            below - (half - side[below]) / (side[below - 1] - side[below]) if below else len(side)
        )
    return float(width / 2.355)


def blurred_step(z: Array) -> tuple[Array, Array]:
    """The standard normal distribution and its density."""
    return normal_cdf(z), 0.398942 * np.exp(-0.5 * z * z)
