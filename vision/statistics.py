"""Small estimators that every finder uses, quicker than numpy's and scipy's on short arrays."""

import numpy as np

from gaugemark.vision.pixels import Array

MAD_TO_SIGMA = 1.4826
TUKEY_SIGMAS = 4.685  # Tukey's biweight is then 95 % efficient on normal errors


def median(values: Array) -> float:
    """0 of nothing."""
    ordered = values.flatten()
    ordered.sort()
    size = ordered.size
    return float(ordered[size // 2] + ordered[(size - 1) // 2]) / 2 if size else 0.0


def mean(values: Array) -> float:
    return float(values.sum() / values.size)


def spread(residuals: Array) -> float:
    """The standard deviation about 0 that the median absolute residual implies."""
    return MAD_TO_SIGMA * median(np.abs(residuals))


def biweights(residuals: Array, sigma: float) -> Array:
    return np.maximum(1 - (residuals / (TUKEY_SIGMAS * sigma)) ** 2, 0) ** 2


def normal_cdf(z: Array) -> Array:
    """Good to 0.0002."""
    return 0.5 + 0.5 * np.tanh(z * (0.7978846 + 0.0356774 * z * z))
