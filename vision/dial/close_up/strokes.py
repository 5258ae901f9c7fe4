"""The fine measurement of one dark stroke: its axis, width, taper and ends."""

from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.dial.close_up.bars import Bar
from gaugemark.vision.dial.close_up.profiles import (
    ROOT_2_PI,
    cross_profiles,
    fit_bars,
    in_frame,
    sample,
)
from gaugemark.vision.pixels import Array

PIECES = 12  # a stroke is fitted in pieces, so that what touches it spoils only some
MIN_PIECES = 3
MIN_WIDTH_PX = 2.0  # a narrower stroke, or one narrower than its blur, has no width to measure
MAX_MISFIT = 0.06  # of the contrast; a piece that fits worse is not a lone bar
MARGIN_BLURS = 3.5  # the face is taken this far beyond an edge
MISFIT_BLURS = 1.3  # the width's error, in blurs, for each unit of misfit that is not noise
OVERLAP_BLURS = 100.0  # the same for a stroke far narrower than its blur
LEAST_MISFIT = 0.0005  # so much may hide in the noise
TAPER_OF_NO_MARK = 0.017  # 1°: printed marks have parallel edges


@dataclass(frozen=True, eq=False)
class Stroke(Bar):
    """A measured bar. Its origin is the middle of the pieces that were seen clear."""

    u_width_px: float
    u_shared_px: float  # the part of it that other strokes of the picture have too
    u_taper: float
    u_axis_deg: float
    blur_px: float
    face: float
    contrast: float
    clear_px: Array  # where the clear pieces are, ascending
    start_seen: bool = False  # a sharp end, in the frame
    end_seen: bool = False

    @property
    def parallel(self) -> bool:
        return abs(self.taper) < TAPER_OF_NO_MARK + 2 * self.u_taper

    def pointing(self, way: Array) -> "Stroke":
        """The same stroke, with its axis on the side of ``way``."""
        if self.axis @ way >= 0:
            return self
        return replace(
            self,
            axis=-self.axis,
            start_px=-self.end_px,
            end_px=-self.start_px,
            taper=-self.taper,
            clear_px=-self.clear_px[::-1],
            start_seen=self.end_seen,
            end_seen=self.start_seen,
        )


def measure_stroke(picture: Array, bar: Bar) -> Stroke | None:
    """``None`` if too little of the bar stands clear on the face."""
    stroke = _fit_pieces(picture, bar)
    if stroke is None:
        return None
    end_px, end_seen = _trace(picture, stroke)
    start_px, start_seen = _trace(picture, stroke.pointing(-stroke.axis))
    return replace(
        stroke, start_px=-start_px, end_px=end_px, start_seen=start_seen, end_seen=end_seen
    )


def path_ahead(picture: Array, stroke: Stroke, from_px: float) -> Array:
    """Places a pixel apart along the axis, as far as the frame's edge."""
    along = from_px + np.arange(np.hypot(*picture.shape))
    return along[: np.argmin(in_frame(picture, stroke.at(along)))]


def locate_rise(levels: Array, near: int, blur_px: float) -> tuple[float, float] | None:
    """Where the levels pass half way up a step close to index ``near``, and the step's height."""
    inner, outer = round(2.5 * blur_px + 1), round(4 * blur_px + 3)
    place = float(near)
    for _ in range(2):
        index = round(place)
        if index < outer or index + outer >= len(levels):
            return None
        low = levels[index - outer : index - inner + 1].mean()
        high = levels[index + inner : index + outer + 1].mean()
        if high <= low:
            return None
        # The area under a step gives its middle, with less noise than one crossing does.
        shares = np.clip((levels[index - inner : index + inner + 1] - low) / (high - low), -1, 2)
        place = index + inner + 0.5 - float(shares.sum())
    return place, float(high - low)


def _fit_pieces(picture: Array, bar: Bar) -> Stroke | None:
    trim = min(bar.width_px / 2 + 2, bar.length_px / 5)
    stretch = (bar.length_px - 2 * trim) / PIECES
    along = bar.start_px + trim + stretch * (np.arange(PIECES) + 0.5)
    blur = _rough_blur(picture, bar, along, stretch)
    margin = MARGIN_BLURS * blur + 2
    reach = float(bar.width_at(along).max()) / 2 + margin
    across = np.arange(-reach, reach, max(0.7, blur / 2))
    corners = bar.at(
        along[:, None] + stretch * np.array([-0.5, 0.5]), np.array([[[-reach]], [[reach]]])
    )
    along = along[in_frame(picture, corners).all(axis=(0, 2))]
    if len(along) < MIN_PIECES:
        return None
    profiles = cross_profiles(picture, bar, along, stretch, across)
    fits = fit_bars(profiles, across, bar.width_at(along), blur, margin)
    lone = fits.misfit < min(MAX_MISFIT, 3 * np.sort(fits.misfit)[MIN_PIECES - 1] + 0.003)
    lone &= np.abs(fits.centre_px) + fits.width_px / 2 + 2 * fits.blur_px < reach
    sides = fits.centre_px + fits.width_px * np.array([[-0.5], [0.5]])
    clear = _on_two_lines(along, sides, lone, 0.2 + 0.1 * blur + 0.02 * bar.width_px)
    if clear.sum() < MIN_PIECES:
        return None
    middle = along[clear].mean()
    along = along[clear] - middle
    offset, slope, u_offset = _line(along, fits.centre_px[clear])
    width, taper, u_width = _line(along, fits.width_px[clear])
    blur = float(np.median(fits.blur_px[clear]))
    if width < max(MIN_WIDTH_PX, blur):
        return None
    u_shared = _u_model_px(width, blur, fits.shared_misfit(clear))
    axis = bar.axis + slope * bar.normal
    return Stroke(
        origin=bar.at(middle, offset),
        axis=axis / np.linalg.norm(axis),
        start_px=along[0],
        end_px=along[-1],
        width_px=width,
        taper=taper,
        u_width_px=float(np.hypot(u_width, u_shared)),
        u_shared_px=u_shared,
        u_taper=float(np.hypot(u_width, _overlap(width, blur) * blur) / along.std()),
        u_axis_deg=float(np.degrees(np.hypot(u_offset, 0.02 * blur) / along.std())),
        blur_px=blur,
        face=float(np.median(fits.face[clear])),
        contrast=float(np.median(fits.contrast[clear])),
        clear_px=along,
    )


def _u_model_px(width_px: float, blur_px: float, misfit: float) -> float:
    gain = MISFIT_BLURS + OVERLAP_BLURS * _overlap(width_px, blur_px)
    return blur_px * max(misfit, LEAST_MISFIT) * gain


def _overlap(width_px: float, blur_px: float) -> float:
    """Of the two edges' blurs. With much, a narrow dark stroke looks like a wide pale one."""
    return float(np.exp(-((width_px / blur_px) ** 2) / 5))


def _rough_blur(picture: Array, bar: Bar, along: Array, stretch: float) -> float:
    reach = int(bar.width_px + 4)
    profiles = cross_profiles(picture, bar, along, min(stretch, 8), np.arange(-reach, reach + 1.0))
    steepest = np.abs(profiles[:, 2:] - profiles[:, :-2]).max(axis=1) / 2
    blurs = np.ptp(profiles, axis=1) / (ROOT_2_PI * np.maximum(steepest, 1e-6))
    return float(np.clip(np.median(blurs), 0.7, reach))


def _on_two_lines(along: Array, sides: Array, usable: Array, tolerance_px: float) -> Array:
    """The largest set of pieces whose left and right edges both run straight."""
    first, second = np.triu_indices(len(along), k=2)
    slopes = (sides[:, second] - sides[:, first]) / (along[second] - along[first])
    lines = sides[:, first, None] + slopes[..., None] * (along - along[first, None])
    misses = np.abs(lines - sides[:, None]).max(axis=0) / tolerance_px
    costs = np.where(usable, np.minimum(misses, 1) ** 2, 1).sum(axis=1)
    return usable & (misses[costs.argmin()] < 1)


def _line(along: Array, values: Array) -> tuple[float, float, float]:
    """Mean, slope, and the mean's standard uncertainty, for places centred on zero."""
    slope = along @ values / (along @ along)
    residuals = values - values.mean() - slope * along
    u_mean = np.sqrt(residuals @ residuals / (len(along) - 2) / len(along))
    return float(values.mean()), float(slope), float(u_mean)


def _trace(picture: Array, stroke: Stroke) -> tuple[float, bool]:
    """Follows the stroke to where it is no darker than the brighter of its two sides.

    So a mark ends where it meets a printed circle or the bezel, and passes what lies beside it.
    """
    along = path_ahead(picture, stroke, stroke.clear_px[0])
    if len(along) < 2:
        return stroke.end_px, False
    half = stroke.width_at(along) / 2
    core = sample(picture, stroke.at(along, np.outer([-0.4, -0.2, 0, 0.2, 0.4], half)))
    beside = half + 2.5 * stroke.blur_px + np.arange(1, 4)[:, None]
    left, right = (sample(picture, stroke.at(along, side * beside)) for side in (-1, 1))
    levels = core.mean(axis=0) - np.maximum(left.mean(axis=0), right.mean(axis=0))
    depth = -np.median(levels[along <= stroke.clear_px[-1]])
    gone = np.flatnonzero((levels > -depth / 2) & (along > stroke.clear_px[-1]))
    if not gone.size:
        return float(along[-1]), False
    rise = locate_rise(levels, gone[0], stroke.blur_px)
    if rise is None or rise[1] < depth / 2:
        return float(along[gone[0]]), False
    return float(along[0] + rise[0]), True
