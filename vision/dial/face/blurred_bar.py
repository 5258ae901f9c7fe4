"""The width of a bar from its blurred profile.

A bar two pixels wide is made fainter by blur, not narrower, so its profile alone trades width
against blur and ink. The blur is therefore taken from the bar's end, where width plays no part.
An ordinary camera's tone curve thins dark bars; it also skews their edges, which gives it away.
"""

from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import normal_cdf

PHOTO_GAMMA = 1.7  # a photograph's 2.2, as it shows once the pixels have been interpolated
TONE_MISFIT_RATIOS = (1.03, 1.2)  # of the curve's misfit to the line's: it is likely, and not
TELLING_NOISES = (1.2, 1.7)  # a misfit over the noise: it says nothing, and it tells
PROCESSED_MISFITS = (0.008, 0.016)  # sharpening and the like begin to show, and are plain
U_BLUR = 0.003  # relative, at the least: a printed end is not quite square
U_PROFILE = 0.001  # of the bar's height: no lens blurs quite as a Gaussian does
U_BLACK = 0.03  # ink cannot be darker than black, but sharpening can make it look so
MISFIT_BLURS = 14.0  # what a misfit beyond the noise moves the edges by, if as large as the bar
NOISE_BLURS = 3.0  # the same for noise, which mostly averages out
MIN_BLUR_PX = 0.4  # a pixel's own, and the interpolation's
_BLUR_STEPS, _EDGE_STEPS = np.linspace(-1.2, 1.2, 13), np.linspace(-0.9, 0.9, 9)
_DEPARTURES, _WIDTH_STEPS = np.linspace(-4, 4, 13)[:, None], np.linspace(0, 1, 21)


@dataclass(frozen=True)
class Profile:
    """Brightness, with black at 0, against a distance in pixels."""

    places_px: Array
    brightness: Array


@dataclass(frozen=True)
class Bar:
    width_px: float
    u_width_px: float
    blur_px: float
    misfit: float  # RMS, over the bar's height
    u_tone_px: float = 0.0  # the part of u_width_px that doubt of the tone curve adds


def fit_bar(across: Profile, ends: list[Profile], pitch_px: float, noise: float) -> Bar:
    """From the profile across the bar's middle, and those that run out through its ends.

    ``noise`` is the misfit that noise alone would leave. The camera is taken to be linear. If a
    tone curve explains the picture as well, or if nothing explains it, the width that such a curve
    would give widens the uncertainty.
    """
    blurs = [_end_blur(end.places_px, end.brightness) for end in ends]
    sharper = int(np.argmin([blur_px * (1 + 5 * misfit) for blur_px, misfit in blurs]))
    bar = _fit_linear(across, *blurs[sharper], pitch_px)
    unexplained = np.sqrt(max(bar.misfit**2 - noise**2, 0))
    u_model_px = bar.blur_px * np.hypot(MISFIT_BLURS * unexplained, NOISE_BLURS * noise)
    end = _untoned(ends[sharper])
    toned = _fit_linear(_untoned(across), *_end_blur(end.places_px, end.brightness), pitch_px)
    as_good = np.interp(toned.misfit / (bar.misfit + 1e-12), TONE_MISFIT_RATIOS, (1, 0))
    telling = np.interp(bar.misfit / (noise + 1e-12), TELLING_NOISES, (0, 1))
    doubt = max(as_good * telling, np.interp(unexplained, PROCESSED_MISFITS, (0, 1)))
    u_tone_px = float(doubt * abs(toned.width_px - bar.width_px))
    u_px = float(np.linalg.norm([bar.u_width_px, u_model_px, u_tone_px]))
    return replace(bar, u_width_px=u_px, u_tone_px=u_tone_px)


def _untoned(profile: Profile) -> Profile:
    return replace(profile, brightness=np.maximum(profile.brightness, 0) ** PHOTO_GAMMA)


def _fit_linear(across: Profile, blur_px: float, end_misfit: float, pitch_px: float) -> Bar:
    light, middle = across.brightness, len(across.brightness) // 2
    folded = Profile(across.places_px[middle:], (light + light[::-1])[middle:].astype(float) / 2)
    bar = _fit_width(folded, pitch_px, blur_px, float(np.hypot(U_BLUR, 3 * end_misfit)))
    return replace(bar, misfit=float(np.hypot(bar.misfit, end_misfit) / np.sqrt(2)))


def _end_blur(places_px: Array, light: Array) -> tuple[float, float]:
    """The blur of the step that fits best, and the misfit over the step's height."""
    blur_px, edge_px, reach = max(places_px[-1] / 6, MIN_BLUR_PX), 0.0, 1.0
    for _ in range(3):
        blurs_px = np.maximum(blur_px * np.exp(reach * _BLUR_STEPS), MIN_BLUR_PX)
        edges_px = edge_px + reach * blur_px * _EDGE_STEPS
        apart = (edges_px - places_px[:, None, None]).astype("f4") / blurs_px[:, None].astype("f4")
        squares = _fit_levels(normal_cdf(apart), light)[0]
        row, column = np.unravel_index(int(squares.argmin()), squares.shape)
        blur_px, edge_px, reach = blurs_px[row], edges_px[column], reach / 6
    return float(blur_px), float(np.sqrt(squares.min() / len(light)) / (np.ptp(light) + 1e-12))


def _fit_levels(shapes: Array, light: Array) -> tuple[Array, Array, Array]:
    """For ground + height x shape: the squares left, the height and the ground of each shape.

    The places run down the first axis of ``shapes``.
    """
    columns, count = shapes.reshape(len(light), -1).astype(float), len(light)
    means, mean_light = columns.sum(axis=0) / count, light.sum() / count
    columns -= means
    level = light - mean_light
    products = level @ columns
    heights = products / (np.square(columns, out=columns).sum(axis=0) + 1e-12)
    squares, grid = np.maximum(level @ level - heights * products, 0), shapes.shape[1:]
    grounds = mean_light - heights * means
    return squares.reshape(grid), heights.reshape(grid), grounds.reshape(grid)


def _fit_width(half: Profile, pitch_px: float, blur_px: float, u_blur: float) -> Bar:
    """Weighed over all the widths and blurs that half a profile allows."""
    light, height = half.brightness, np.ptp(half.brightness) + 1e-12
    blurs_px = blur_px * np.exp(_DEPARTURES * u_blur)
    alike_samples = max(blur_px, 1) / (half.places_px[1] - half.places_px[0])
    low_px, high_px = 0.2, min(2 * half.places_px[-1], pitch_px)
    for _ in range(3):
        widths_px = low_px + (high_px - low_px) * _WIDTH_STEPS
        shapes = _bars(half.places_px, widths_px, blurs_px, pitch_px)
        squares, heights, grounds = _fit_levels(shapes, light)
        noise = squares.min() / max(len(light) - 3, 1) + (U_PROFILE * height) ** 2
        below_black = np.minimum(grounds + heights, 0) / (np.abs(grounds) + np.abs(heights) + 1e-12)
        cost = squares / (noise * alike_samples) + _DEPARTURES**2 + (below_black / U_BLACK) ** 2
        weights = np.exp(-0.5 * (cost - cost.min()))
        weights /= weights.sum()
        width_px = float((weights * widths_px).sum())
        u_px = float(np.sqrt((weights * (widths_px - width_px) ** 2).sum()))
        reach_px = 3.5 * u_px + 1.2 * (widths_px[1] - widths_px[0])
        low_px, high_px = max(width_px - reach_px, 0.2), width_px + reach_px
    misfit = float(np.sqrt(squares.flat[cost.argmin()] / len(light)) / height)
    return Bar(width_px, u_px, float((weights * blurs_px).sum()), misfit)


def _bars(places_px: Array, widths_px: Array, blurs_px: Array, pitch_px: float) -> Array:
    """A blurred bar with its neighbour, by place, blur and width."""
    places_px, widths_px, blurs_px = (one.astype("f4") for one in (places_px, widths_px, blurs_px))
    from_middles_px = np.array([places_px, places_px - float(pitch_px)])[:, :, None, None]
    halves_px = np.array([widths_px / 2, -widths_px / 2])[:, None, None, None]
    rising, falling = normal_cdf((from_middles_px + halves_px) / blurs_px)
    bar, neighbour = rising - falling
    return bar + neighbour
