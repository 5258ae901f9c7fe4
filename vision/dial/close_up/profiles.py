"""Profiles across a stroke, and the blurred bar that is fitted to them."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.close_up.bars import Bar
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import normal_cdf

MAX_ROWS = 32  # averaged into one profile; more would not lower its noise below the ink's own
FIT_STEPS = 7
MIN_BLUR_PX = 0.4
ROOT_2_PI = np.sqrt(2 * np.pi)


@dataclass(frozen=True, eq=False)
class BarFits:
    """One entry for each profile."""

    centre_px: Array
    width_px: Array
    blur_px: Array  # standard deviation of the edges
    face: Array  # the level beside the stroke
    contrast: Array  # how far the ink lies below it
    residuals: Array  # over the contrast; a row for each profile, and zero where it was not used
    counts: Array  # of the samples used

    @property
    def misfit(self) -> Array:
        return np.sqrt((self.residuals**2).sum(axis=1) / self.counts)

    def shared_misfit(self, chosen: Array) -> float:
        """The part of the misfit that repeats from profile to profile, and so is not noise."""
        residuals = self.residuals[chosen]
        products = (residuals.sum(axis=0) ** 2).sum() - (residuals**2).sum()
        return float(np.sqrt(max(products, 0) / (len(residuals) - 1) / self.counts[chosen].sum()))


def sample(picture: Array, points: Array) -> Array:
    """Bilinear samples at (..., xy); beyond the frame, the nearest pixel."""
    where = points.reshape(-1, points.shape[-2], 2).astype(np.float32)
    seen = cv2.remap(picture, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return seen.reshape(points.shape[:-1])


def in_frame(picture: Array, points: Array, margin_px: float = 0.0) -> Array:
    last = np.subtract(picture.shape[::-1], 1)
    return np.all((points >= margin_px) & (points <= last - margin_px), axis=-1)


def cross_profiles(
    picture: Array, bar: Bar, along_px: Array, stretch_px: float, across_px: Array
) -> Array:
    """For each place along the bar, the mean profile over a stretch centred there."""
    rows = int(np.clip(stretch_px, 1, MAX_ROWS))
    steps = ((np.arange(rows) + 0.5) / rows - 0.5) * stretch_px
    points = bar.at((along_px[:, None] + steps)[..., None], across_px)
    return sample(picture, points).mean(axis=1)


def fit_bars(
    profiles: Array, across_px: Array, widths_px: Array, blur_px: float, margin_px: float
) -> BarFits:
    """Least squares, for all profiles at once, of even ink on a face whose level is a parabola.

    The parabola takes up a shadow's flank. The model gives the true width of a stroke too narrow
    to reach its ink's full depth, which the half-height width does not.
    """
    reach = widths_px[:, None] / 2 + margin_px
    used = np.abs(across_px) <= reach
    powers = (across_px / reach)[..., None] ** np.arange(3)
    values = np.zeros((len(profiles), 7))  # centre, width, blur, ink, and the parabola
    values[:, 1], values[:, 2] = widths_px, blur_px
    values[:, 3] = np.where(used, profiles, np.inf).min(axis=1)
    values[:, 4] = np.where(used, profiles, -np.inf).max(axis=1)
    for _ in range(FIT_STEPS):
        model, slopes = _model(values, across_px, powers)
        slopes *= used[..., None]
        normal = slopes.transpose(0, 2, 1) @ slopes
        normal += np.eye(7) * (1e-5 * normal + 1e-12)
        gradient = slopes.transpose(0, 2, 1) @ (profiles - model)[..., None]
        step = np.linalg.solve(normal, gradient)[..., 0]
        limit = values[:, 2:3] * (1.5, 3.0, 0.5)  # an edge moves by little more than its blur
        values += step / np.maximum(1, np.abs(step[:, :3] / limit).max(axis=1, keepdims=True))
        values[:, 1:3] = np.clip(values[:, 1:3], MIN_BLUR_PX, 2 * reach)
    residuals = (profiles - _model(values, across_px, powers)[0]) * used
    centre, width, blur, ink, face = values.T[:5]
    contrast = np.maximum(face - ink, 1e-6)
    return BarFits(
        centre, width, blur, face, contrast, residuals / contrast[:, None], used.sum(axis=1)
    )


def _model(values: Array, across_px: Array, powers: Array) -> tuple[Array, Array]:
    centre, width, blur, ink = values.T[:4, :, None]
    left, right = (across_px - centre + width / 2) / blur, (across_px - centre - width / 2) / blur
    inked = normal_cdf(left) - normal_cdf(right)
    face = (powers @ values[:, 4:, None])[..., 0]
    at_left, at_right = (
        (ink - face) * np.exp(-(z**2) / 2) / (ROOT_2_PI * blur) for z in (left, right)
    )
    shape = [at_right - at_left, (at_left + at_right) / 2, at_right * right - at_left * left, inked]
    slopes = np.concatenate([np.stack(shape, axis=-1), powers * (1 - inked)[..., None]], axis=-1)
    return face + (ink - face) * inked, slopes
