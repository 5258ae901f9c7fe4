"""The end of the pointer, and how far along the short marks it reaches."""

from collections.abc import Sequence

import cv2
import numpy as np

from gaugemark.vision.dial.close_up.layout import meeting_point
from gaugemark.vision.dial.close_up.profiles import fit_bars, sample
from gaugemark.vision.dial.close_up.strokes import MARGIN_BLURS, Stroke, locate_rise, path_ahead
from gaugemark.vision.dial.model import ScaleMark
from gaugemark.vision.pixels import Array, Point

MIN_END_STEP = 0.25  # of the pointer's contrast: so much of its end must show beside a mark
U_END_PX = 0.028  # of an end that shows in full, under a blur of one pixel
MISFIT_BLURS = 3.2  # an end's error, in blurs, for each unit of misfit


def find_tip(picture: Array, pointer: Stroke) -> tuple[float, float] | None:
    """How far along the pointer its ink first stops sharply, with the uncertainty of that.

    The whole width is watched, so that an end which lies partly over a mark is still seen.
    """
    along = path_ahead(picture, pointer, pointer.clear_px[0])
    blur = pointer.blur_px
    span = 2 * round(2 * blur + 1)
    if len(along) <= 2 * span:
        return None
    half = np.maximum(pointer.width_at(along) / 2 - blur, 0.5)
    band = sample(picture, pointer.at(along, np.outer(np.linspace(-1, 1, 11), half)))
    levels = band.mean(axis=0)
    smooth = cv2.blur(levels[None], (3, 1))[0]
    steps = np.pad(smooth[span:] - smooth[:-span], span // 2) / pointer.contrast
    ahead = along > pointer.clear_px[-1]
    rises = np.flatnonzero(ahead & (steps > MIN_END_STEP))
    if not rises.size:
        return None
    near = rises[0] + int(np.argmax(steps[rises[0] : rises[0] + span]))
    if np.any(ahead[: rises[0]] & (smooth[: rises[0]] > pointer.face - 0.3 * pointer.contrast)):
        return None  # it faded away before this step
    rise = locate_rise(levels, near, blur)
    if rise is None:
        return None
    place, u_px = _fit_end(np.array([levels, band[4:7].mean(axis=0)]), rise[0], pointer)
    return float(along[0] + place), u_px


def _fit_end(levels: Array, rough: float, pointer: Stroke) -> tuple[float, float]:
    """Mirrored, an end is a bar, whose model allows for the shadow that ends just beyond it.

    ``levels`` holds the mean over the whole width, and that along the axis alone.
    """
    blur = pointer.blur_px
    margin = MARGIN_BLURS * blur + 2
    steps = np.arange(-int(2 * margin), int(2 * margin) + 1)
    middle = round(rough - margin)
    profiles = levels[:, np.clip(middle + np.abs(steps), 0, levels.shape[1] - 1)]
    fits = fit_bars(profiles, steps * 1.0, np.full(2, 2 * (rough - middle)), blur, margin)
    whole, apex = middle + fits.width_px / 2
    hidden = pointer.contrast / fits.contrast[0]
    u_px = np.linalg.norm(
        [MISFIT_BLURS * blur * fits.misfit[0], u_end_px(blur) * hidden**2, (whole - rough) / 1.7]
    )
    # A rounded or pointed tip reaches furthest on its axis.
    if fits.contrast[1] > 0.6 * pointer.contrast and apex - whole > 3 * u_px:
        return float(apex), float(np.hypot(u_px, (apex - whole) / 2))
    return float(whole), float(u_px)


def u_end_px(blur_px: float) -> float:
    """Noise moves an edge in proportion to the root of its blur."""
    return U_END_PX * blur_px**0.5


def tip_cover(
    marks: Sequence[ScaleMark], tip: Point, u_tip_px: float, u_mark_px: float
) -> tuple[float, float] | None:
    """The cover in per cent and its uncertainty; ``None`` if no short mark is seen whole.

    Each end's circle is taken at the tip's own angle, from the marks on both sides of it.
    """
    ends = np.array([(mark.inner_px, mark.outer_px) for mark in marks])
    spans = ends[:, 1] - ends[:, 0]
    centre = meeting_point(ends[:, 0], spans, np.ones(len(marks)))
    short = ends[[mark.length == "short" for mark in marks]]
    if centre is None or not len(short):
        return None
    reach = np.subtract(tip, centre)
    radii = np.linalg.norm(short - centre, axis=2)
    across = (short[:, 0] - centre) @ (reach[::-1] * (-1, 1)) / (reach @ reach)
    sloped = across.min() < 0 < across.max() or len(short) > 3
    design = np.vander(across, 2 if sloped else 1, increasing=True)
    solver = np.linalg.pinv(design)
    inner, outer = solver[0] @ radii
    share = (np.linalg.norm(reach) - inner) / (outer - inner)
    # The marks' scatter counts together with the prior figure, which alone holds for a few marks.
    residuals = (radii - design @ solver @ radii) @ (1 - share, share)
    prior = u_mark_px**2 * (share**2 + (1 - share) ** 2)
    variance = (residuals @ residuals + prior) / (len(short) - design.shape[1] + 1)
    u_px = np.sqrt(u_tip_px**2 + variance * solver[0] @ solver[0])
    return float(100 * share), float(100 * u_px / (outer - inner))
