"""A least-squares fit of a blurred disc to the pixels, where nothing but noise spoils one.

It reaches the Cramér–Rao bound, which calipers do not, and is refused unless the disc explains
the pixels on its edge as well as those beside it.
"""

import math

import numpy as np

from gaugemark.vision.marks.fitting import blurred_step
from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.pixels import Array

BAND_BLURS = 10.0  # wide, so that a slope of the light is not mistaken for a shift
EDGE_BLURS = 2.0
MAX_MISFIT = 1.12  # RMS residual on the edge over that beside it
MAX_NEIGHBOUR_CORRELATION = 0.25  # above it the residual is texture or JPEG, not white noise
SLIGHT_NOISE = 0.025  # of the contrast: so little may be JPEG's, which rings along the edge
MAX_SLIGHT_MISFIT = 1.9
LAST_WAVE = 7
MAX_RADIUS_PX = 300.0  # beyond it calipers are as good as any lens allows


def fit_clean_disc(
    pyramid: Pyramid, start: Outline, blur_px: float
) -> tuple[Outline, float] | None:
    """The disc and the standard uncertainty of each coordinate of its centre."""
    if start.radius_px > MAX_RADIUS_PX:
        return None
    band_px = BAND_BLURS * blur_px
    window = pyramid.window(0, start.x_px, start.y_px, start.radius_px + band_px)
    columns = np.arange(window.pixels.shape[1]) + (window.left - start.x_px)
    rows = np.arange(window.pixels.shape[0]) + (window.top - start.y_px)
    in_band = np.abs(np.hypot(columns[None], rows[:, None]) - start.radius_px) < band_px
    if pyramid.drawn is not None:
        in_band &= ~pyramid.drawn[window.top :, window.left :][: len(rows), : len(columns)]
    at = np.nonzero(in_band)
    x, y, grey = columns[at[1]], rows[at[0]], window.pixels[in_band].astype(float)
    shape = np.array([0.0, 0.0, start.radius_px, blur_px])
    for _ in range(2):
        radii = np.hypot(x - shape[0], y - shape[1]) + 1e-9
        z = (radii - shape[2]) / shape[3]
        step, bell = blurred_step(z)
        tone = np.polyval(_line_fit(step, grey), step)
        bell /= shape[3]
        moves = [bell * (x - shape[0]) / radii, bell * (y - shape[1]) / radii, bell, bell * z]
        lighting = np.array([x, y]) * tone / (start.radius_px * (np.abs(tone).max() + 1e-30))
        design = np.array([*moves, step, np.ones_like(step), *lighting])
        inverse = np.linalg.pinv(design @ design.T, hermitian=True)
        solution = inverse @ (design @ grey)
        if not solution[4]:
            return None
        shape -= solution[:4] / solution[4]
        if not 0.3 * blur_px < shape[3] < 2 * blur_px:
            return None
    residuals = grey - solution @ design
    on_edge, noise = np.abs(z) < EDGE_BLURS, residuals.std()
    misfit = (
        math.inf
        if on_edge.all()
        else residuals[on_edge].std() / (residuals[~on_edge].std() + 1e-30)
    )
    is_white = residuals[1:] @ residuals[:-1] < MAX_NEIGHBOUR_CORRELATION * (residuals @ residuals)
    is_slight = noise < SLIGHT_NOISE * abs(solution[4])
    if misfit > (MAX_SLIGHT_MISFIT if is_slight else MAX_MISFIT) or not (is_white or is_slight):
        return None
    u_px = noise / abs(solution[4]) * math.sqrt((inverse[0, 0] + inverse[1, 1]) / 2)
    turns = ((x - shape[0] + 1j * (y - shape[1])) / radii)[on_edge]
    rough_px = _roughness_px(turns, bell[on_edge] * solution[4], residuals[on_edge])
    return Outline(start.x_px + shape[0], start.y_px + shape[1], shape[2]), max(
        float(u_px), rough_px
    )


def _roughness_px(turns: Array, slopes: Array, residuals: Array) -> float:
    """The rim's slow waves. Noise can hide a rough rim from each pixel, but not from these."""
    sums = (slopes * residuals) @ np.cumprod(np.tile(turns[:, None], LAST_WAVE), axis=1)[:, 1:]
    return math.sqrt(2 * np.mean(np.abs(sums) ** 2)) / float(slopes @ slopes)


def _line_fit(x: Array, y: Array) -> tuple[float, float]:
    centred = x - x.mean()
    slope = centred @ y / (centred @ centred + 1e-30)
    return slope, y.mean() - slope * x.mean()
