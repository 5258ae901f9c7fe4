"""The marks' widths, from a model of a blurred bar.

A bar two pixels wide is made fainter by blur, not narrower, so its profile alone trades width
against blur and ink. The blur is therefore taken from the marks' ends, where width plays no part.
"""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.fitting import median, normal_cdf, running_median, spread
from gaugemark.vision.dial.face.pattern import SHORT
from gaugemark.vision.dial.face.profiles import STEP_PX, Gauze, fall
from gaugemark.vision.dial.face.scale import MIDDLE_SHARE, Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array

U_BLUR = 0.04  # relative: a printed end is not quite square
U_PROFILE = 0.003  # of a mark's height: no lens blurs quite as a Gaussian does
U_BLACK = 0.03  # ink cannot be darker than black, but sharpening can make it look so
U_WIDTH_BLURS = 0.04  # what a camera's tone curve may move the two edges by
MIN_BLUR_PX = 0.4  # a pixel's own, and the interpolation's


@dataclass(frozen=True)
class Widths:
    """In pixels of the original, as a square-on view would show them."""

    typical_px: float  # of the short marks
    u_typical_px: float
    each_px: Array  # NaN where a mark is not seen
    u_each_px: float
    blur_px: float


def measure_widths(view: View, scale: Scale) -> Widths:
    gauze = scale.gauze(view)
    short = scale.seen & (scale.ranks == SHORT)
    core = max(MIDDLE_SHARE * scale.half_length - gauze.pixel, 0.3 * scale.half_length)
    offsets_px, profiles = gauze.across(core, scale.flank_px(view))
    shares = _ink_shares(profiles, scale)
    usual = short & (np.abs(shares - median(shares[short])) <= _fence(shares[short]))
    blur_px, u_blur_px = _end_blur(gauze, scale, usual, scale.flank_px(view))
    pooled = profiles[usual].mean(axis=0)
    pitch_px = scale.pitch / gauze.pixel
    width_px, u_px, blur_px = _fit_bar(offsets_px, pooled, pitch_px, blur_px, u_blur_px)
    u_px = float(np.hypot(u_px, U_WIDTH_BLURS * blur_px))
    each_px = np.where(scale.seen, width_px * shares / (shares[usual].mean() + 1e-12), np.nan)
    each_px[~(each_px > 0)] = np.nan
    u_each_px = float(np.hypot(u_px, _own_noise(gauze, scale, core, usual) * width_px))
    step = view.step_px
    return Widths(width_px * step, u_px * step, each_px * step, u_each_px * step, blur_px * step)


def _fence(values: Array) -> float:
    return 4 * spread(values - median(values)) + 1e-9


def _ink_shares(profiles: Array, scale: Scale) -> Array:
    """The ink in each profile over the light that falls there: in proportion to the width."""
    flank = max(1, profiles.shape[1] // 6)
    grounds = (profiles[:, :flank].mean(axis=1) + profiles[:, -flank:].mean(axis=1)) / 2
    areas = (profiles[:, flank:-flank] - grounds[:, None]).sum(axis=1)
    if scale.ink < 0:
        return areas / (np.abs(grounds) + 1e-9)
    return areas / (np.abs(running_median(profiles.max(axis=1) - grounds, 3)) + 1e-9)


def _own_noise(gauze: Gauze, scale: Scale, core: float, usual: Array) -> float:
    """The relative noise of one mark's width, from how its two halves differ."""
    shares = []
    for side in (-1, 1):
        half = Gauze(gauze.view, gauze.plane.resized(1 + side * core / 2), gauze.angles, gauze.ink)
        share = _ink_shares(half.across(0.4 * core, scale.flank_px(gauze.view))[1], scale)[usual]
        shares.append(share / (median(share) + 1e-12))
    return spread(shares[0] - shares[1]) / 2


def _end_blur(gauze: Gauze, scale: Scale, usual: Array, flank_px: float) -> tuple[float, float]:
    """The blur in pixels and its uncertainty, from the sharper end of the short marks."""
    width_px = scale.apparent_width / gauze.pixel
    inwards_px = min(1.5 * width_px + 1, scale.half_length / gauze.pixel)
    steps_px = np.linspace(-inwards_px, 1.5 * width_px + 1, 25)
    blurs_px = np.geomspace(MIN_BLUR_PX, max(width_px, 1.0), 60)
    marks = Gauze(gauze.view, gauze.plane, gauze.angles[usual], gauze.ink)
    found = []
    for side in (-1, 1):
        radii = 1 + side * (scale.half_length + steps_px * gauze.pixel)
        along = marks.along(radii, flank_px)
        ends_px = np.interp(fall(along, along[:, :3].mean(axis=1) / 2), np.arange(25), steps_px)
        along = marks.along(radii + side * ends_px[:, None] * gauze.pixel, flank_px).mean(axis=0)
        misfits = _misfits(normal_cdf(-steps_px / blurs_px[:, None]), along)[0]
        best = int(misfits.argmin())
        found.append((blurs_px[best], np.sqrt(misfits[best] / 25) / (np.ptp(along) + 1e-12)))
    blur_px, misfit = min(found, key=lambda end: end[0] * (1 + 5 * end[1]))
    return float(blur_px), float(blur_px * np.hypot(U_BLUR, 4 * misfit))


def _misfits(shapes: Array, profile: Array) -> tuple[Array, Array, Array]:
    """For ground + height x shape: the squares left, the height and the ground of each shape."""
    means = shapes.mean(axis=-1)
    centred, level = shapes - means[..., None], profile - profile.mean()
    products = centred @ level
    heights = products / ((centred * centred).sum(axis=-1) + 1e-12)
    left = np.maximum(level @ level - heights * products, 0)
    return left, heights, profile.mean() - heights * means


def _fit_bar(
    offsets_px: Array, profile: Array, pitch_px: float, blur_px: float, u_blur_px: float
) -> tuple[float, float, float]:
    """The width, its uncertainty and the blur, weighed over all that the profile allows."""
    middle = len(profile) // 2
    profile = ((profile + profile[::-1]) / 2)[middle:].astype(float)
    departures = np.linspace(-4, 3, 15)[:, None]
    blurs_px = blur_px * np.exp(departures * u_blur_px / blur_px)
    low_px, high_px = 0.2, min(2 * offsets_px[-1], pitch_px)
    for _ in range(2):
        widths_px = np.linspace(low_px, high_px, 40)
        shapes = _bars(offsets_px[middle:], widths_px[:, None], blurs_px[..., None], pitch_px)
        misfits, heights, grounds = _misfits(shapes, profile)
        noise = misfits.min() / max(len(profile) - 3, 1) + (U_PROFILE * np.ptp(profile)) ** 2
        cost = misfits * STEP_PX / (noise + 1e-24) / max(blur_px, 1) + departures**2
        cost += (np.maximum((grounds + heights) / (np.abs(grounds) + 1e-9), 0) / U_BLACK) ** 2 * (
            profile[-1] < 0
        )
        weights = np.exp(-0.5 * (cost - cost.min()))
        weights /= weights.sum()
        width_px = float((weights * widths_px).sum())
        u_px = float(np.sqrt((weights * (widths_px - width_px) ** 2).sum()))
        reach_px = 4 * u_px + 2 * (widths_px[1] - widths_px[0])
        low_px, high_px = max(width_px - reach_px, 0.2), width_px + reach_px
    return width_px, u_px, float((weights * blurs_px).sum())


def _bars(offsets_px: Array, widths_px: Array, blurs_px: Array, pitch_px: float) -> Array:
    """A blurred bar, with its neighbour."""
    bar, neighbour = (
        normal_cdf((x + widths_px / 2) / blurs_px) - normal_cdf((x - widths_px / 2) / blurs_px)
        for x in (offsets_px, offsets_px - pitch_px)
    )
    return bar + neighbour
