"""The marks' widths: the typical one from all the short marks together, and each against that."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.dial.face.blurred_bar import Bar, Profile, fit_bar
from gaugemark.vision.dial.face.fitting import running_median
from gaugemark.vision.dial.face.pattern import SHORT
from gaugemark.vision.dial.face.profiles import Gauze, fall
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

END_SAMPLES = 25
CLIPPED_LEVEL = 0.997
MOST_CLIPPED = 0.3  # of the rows across the marks
U_CLIPPED_BLURS = 1.0  # a clipped face eats into each edge by an amount that cannot be seen
LEAST_RESOLVED = 0.3  # how much of a change in width shows as width, and not as darkness


@dataclass(frozen=True)
class Widths:
    """In pixels of the original, as a square-on view would show them."""

    typical_px: float  # of the short marks
    u_typical_px: float
    each_px: Array  # NaN where a mark is not seen
    u_each_px: Array
    blur_px: float
    u_edge_px: float  # how far a tone curve or clipping may have moved any edge
    clipped: bool


def measure_widths(view: View, scale: Scale) -> Widths:
    gauze, flank_px = scale.gauze(view), scale.flank_px(view)
    offsets_px, patches = gauze.band(scale.core(view), flank_px)
    profiles = patches.mean(axis=1)
    areas = _areas(profiles)
    short = scale.seen & (scale.ranks == SHORT)
    usual = short & (np.abs(areas - median(areas[short])) <= _fence(areas[short]))
    across = Profile(offsets_px, scale.ink * profiles[usual].mean(axis=0))
    chosen = replace(gauze, angles=gauze.angles[usual])
    ends = [_end_profile(chosen, scale, side, flank_px) for side in (-1, 1)]
    bar = fit_bar(across, ends, scale.pitch / gauze.pixel, _pooled_noise(patches[usual]))
    clipped = view.reaches_white and _is_clipped(scale.ink * patches[usual])
    u_clipped_px = clipped * U_CLIPPED_BLURS * bar.blur_px
    u_px = float(np.hypot(bar.u_width_px, u_clipped_px))
    ratios, u_ratios = _ratios(patches, usual, scale, bar)
    step = view.step_px
    each_px = np.where(scale.seen & (ratios > 0), bar.width_px * ratios * step, np.nan)
    u_each_px = np.hypot(u_px, bar.width_px * u_ratios) * step
    u_px = float(np.hypot(u_px, bar.width_px * ratios[usual].std() / np.sqrt(usual.sum())))
    u_edge_px = float(np.hypot(bar.u_tone_px, u_clipped_px)) / 2 * step
    blur_px = bar.blur_px * step
    return Widths(bar.width_px * step, u_px * step, each_px, u_each_px, blur_px, u_edge_px, clipped)


def _pooled_noise(patches: Array) -> float:
    """Of one row of all the marks averaged together, over their height."""
    flanks = patches[:, :, 0] - patches[:, :, -1]
    noise = spread(flanks[:, 2:] - flanks[:, :-2]) / 2
    return float(noise / np.sqrt(len(patches)) / (np.ptp(patches.mean(axis=(0, 1))) + 1e-12))


def _is_clipped(brightness: Array) -> bool:
    """Whether the face, or light marks, reach the top of the range and stay there."""
    brightest = brightness.max(axis=2)
    return bool((brightest > CLIPPED_LEVEL).mean() > MOST_CLIPPED)


def _fence(values: Array) -> float:
    return 4 * spread(values - median(values)) + 1e-9


def _grounds(profiles: Array) -> tuple[Array, Array]:
    flank = max(1, profiles.shape[-1] // 6)
    return profiles[..., :flank].mean(axis=-1), profiles[..., -flank:].mean(axis=-1)


def _areas(profiles: Array) -> Array:
    """The ink in each profile, over the face on its two sides."""
    left, right = _grounds(profiles)
    return profiles.sum(axis=-1) - profiles.shape[-1] * (left + right) / 2


def _end_profile(gauze: Gauze, scale: Scale, side: int, flank_px: float) -> Profile:
    """The mean brightness out through one end of the marks, each laid on its own end."""
    reach_px = 1.5 * scale.apparent_width / gauze.pixel + 1
    places_px = np.linspace(-min(reach_px, scale.half_length / gauze.pixel), reach_px, END_SAMPLES)
    radii = 1 + side * (scale.half_length + places_px * gauze.pixel)
    along = gauze.along(radii, flank_px)
    ends_px = np.interp(fall(along, along[:, :3].mean(axis=1) / 2), range(END_SAMPLES), places_px)
    radii = radii + side * ends_px[:, None] * gauze.pixel
    left, middle, right = (
        scale.ink * gauze.patches(radii, np.array([-1, 0, 1]) * flank_px).mean(0).T
    )
    ground = (left + right) / 2
    return Profile(places_px, (middle - ground + ground[:3].mean()).astype(float))


def _ratios(patches: Array, usual: Array, scale: Scale, bar: Bar) -> tuple[Array, Array]:
    """Each mark's width over the typical one, and the uncertainty of that.

    Ink over the face's brightness is misled by glare, and ink over the nearby marks' darkness by
    uneven focus. The mean of the two is taken, and half their difference is uncertain.
    """
    profiles, rows = patches.mean(axis=1), patches.shape[1] // 2
    areas, (left, right) = _areas(profiles), _grounds(profiles)
    grounds = (left + right) / 2
    heights = profiles[:, profiles.shape[1] // 2] - grounds
    numbers = np.arange(len(areas))
    nearby = np.interp(numbers, numbers[usual], running_median(heights[usual], 2))
    by_marks = _relative(areas, nearby, usual)
    drift = np.interp(numbers, numbers[usual], running_median(by_marks[usual], 2)) - 1
    by_marks += drift * (1 / max(_resolved(bar), LEAST_RESOLVED) - 1)
    by_face = _relative(areas, grounds, usual) if scale.ink < 0 else by_marks
    halves = _areas(patches[:, :rows].mean(axis=1) - patches[:, -rows:].mean(axis=1))
    unit = np.abs(areas / np.where(by_marks > 0, by_marks, 1)) + 1e-12
    noise = spread((halves / unit)[usual]) / 2
    # Print or a shadow beside a mark shows as a difference between its halves, or its sides.
    intruding = np.maximum(np.abs(halves), np.abs(left - right) * profiles.shape[1] / 3) / unit
    excess = np.maximum(intruding - 3 * spread(intruding[usual]), 0)
    disagreement = (by_face - by_marks) / 2
    return (by_face + by_marks) / 2, np.sqrt(noise**2 + excess**2 + disagreement**2)


def _relative(areas: Array, light: Array, usual: Array) -> Array:
    shares = areas / (np.abs(light) + 1e-9)
    return shares / (median(shares[usual]) + 1e-12)


def _resolved(bar: Bar) -> float:
    """The share of a change in width that does not go into the height of the blurred bar."""
    z = bar.width_px / (2 * np.sqrt(2) * bar.blur_px)
    return float(1 - 2 / np.sqrt(np.pi) * z * np.exp(-z * z) / math.erf(z))
