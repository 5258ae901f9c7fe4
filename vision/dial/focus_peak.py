"""The peak of a curve of sharpness, between the heights at which it was sampled."""

import numpy as np

from gaugemark.vision.pixels import Array

FITTED_SHARE = 0.45  # frames this sharp, relative to the best, are fitted
SHAPES = (1.0, 1.5, 2.0, 3.0)  # blur^p grows as |defocus|^p; Gaussian optics has p = 2
LEAST_SCATTER = 0.004  # relative, of a frame's blur; a few frames may fit better by chance
U_STEP_SHARE = 0.01  # of the step between frames: what interpolating leaves at best


def find_peak(heights: Array, slopes: Array, relative_slopes: Array) -> tuple[float, float]:
    """The height about which the blur grows evenly, and its standard uncertainty.

    Both measures have a row for each height and a column for each piece of edge. A neighbour
    or a shadow that blurs beside an edge pulls their peaks apart, and that counts as uncertainty.
    """
    curve = slopes.mean(axis=1)
    levels = np.unique(heights)
    best = int(np.searchsorted(levels, heights[curve.argmax()]).clip(1, len(levels) - 2))
    sharp = heights[curve >= FITTED_SHARE * curve.max()]
    # As far on one side as on the other, or a wrong shape would pull the peak.
    reach = min(levels[best] - sharp.min(), sharp.max() - levels[best])
    low, high = levels[max(best - 2, 0)], levels[min(best + 2, len(levels) - 1)]
    near = (np.abs(heights - levels[best]) <= 1.2 * reach) | ((heights >= low) & (heights <= high))
    peak, u_fit = _symmetric_centre(heights[near], curve[near])
    other, _ = _symmetric_centre(heights[near], relative_slopes[near].mean(axis=1))
    singles = [_symmetric_centre(heights[near], piece[near])[0] for piece in slopes.T]
    u_noise = max(u_fit, np.std(singles, ddof=1) / np.sqrt(len(singles)))
    u_step = U_STEP_SHARE * (levels[best + 1] - levels[best - 1]) / 2
    return (peak + other) / 2, float(np.linalg.norm([u_noise, u_step, (peak - other) / 2]))


def _symmetric_centre(heights: Array, sharpness: Array) -> tuple[float, float]:
    """Fits blur^p = a + b |z − centre|^p, and weighs every centre and shape by its likelihood."""
    centres = np.linspace(heights[0], heights[-1], 801)
    blurs = sharpness.max() / sharpness
    misfits = []
    for power in SHAPES:
        # Divided by blur^p, so that the residuals are relative.
        flat = np.broadcast_to(blurs**-power, (len(centres), len(heights)))
        rising = np.abs((heights - centres[:, None]) / np.ptp(heights)) ** power * flat
        design = np.stack([flat, rising], axis=-1)
        normal = design.transpose(0, 2, 1) @ design + 1e-12 * np.eye(2)
        terms = np.linalg.solve(normal, design.sum(axis=1)[..., None])
        squares = np.sum(((design @ terms)[..., 0] - 1) ** 2, axis=1) / power**2
        misfits.append(np.where(terms[:, 1, 0] > 0, squares, 1e6))
    least = np.min(misfits)
    variance = max(least / max(len(heights) - 3, 1), LEAST_SCATTER**2)
    weights = np.exp((least - np.array(misfits)) / (2 * variance)).sum(axis=0)
    centre = np.average(centres, weights=weights)
    return float(centre), float(np.sqrt(np.average((centres - centre) ** 2, weights=weights)))
