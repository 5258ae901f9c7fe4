"""Where the pointer ends.

The marks are taken away first, by subtracting the same strip laid over like marks elsewhere on
the scale. What is left is the ink that the pointer adds, and the tip is where that stops.
"""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.axis import Axis
from gaugemark.vision.dial.face.fitting import median_along
from gaugemark.vision.dial.face.plane import angle_of
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.dial.face.widths import Widths
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, normal_cdf

LIKE_MARKS = 5
MOST_ROWS = 120
U_TIP_BLURS = 0.03  # a tip is never quite square
U_SHADOW_BLURS = 0.7  # a shadow that makes the edges unlike moves the end too
U_PALE_RADII = 0.005  # the end of a pale pointer may be its shadow's
MIN_DEPTH_ON_MARK = 0.55  # of the face's brightness: over a mark, less is outdone by the shadow
MIN_STEP = 0.12  # of the free pointer's ink: less than this at the end is lost in the mark
MIN_STEP_NOISES = 3.0
MOST_U_COVER = 0.12  # of a short mark's length: beyond this the end was not seen


@dataclass(frozen=True)
class Tip:
    """In radii."""

    along: float  # the axis
    u_along: float
    width: float | None  # unknown where the tip touches a mark


def find_tip(view: View, scale: Scale, axis: Axis, widths: Widths) -> Tip | None:
    """The tip, or ``None`` if its end cannot be seen."""
    pixel = view.step_px / scale.plane.radius_px
    blur, mark_width = (px / scale.plane.radius_px for px in (widths.blur_px, widths.typical_px))
    inner, outer = scale.reaches[0]
    first = min(axis.reach - 4 * blur, inner - max(0.8 * scale.half_length, 6 * blur))
    last = outer + 0.5 * scale.half_length + 3 * blur
    along = np.linspace(first, last, min(int((last - first) / (0.7 * pixel)) + 8, MOST_ROWS))
    nearest, apart = _nearest_mark(scale, axis)
    half = axis.edges.width / 2 + 1.5 * blur
    touches = abs(apart) < half + mark_width / 2 + blur
    low, high = -half, half
    if touches:
        beside = mark_width / 2 + 2 * blur
        low, high = min(low, apart - beside), max(high, apart + beside)
    across = np.linspace(low, high, int((high - low) / (0.5 * pixel)) + 3)
    added = _added_ink(view, scale, axis, axis.at(along[:, None], across), nearest)
    ink = (added - (added[:, :1] + added[:, -1:]) / 2).mean(axis=1) * (high - low)
    mark_inner, mark_outer = scale.reaches[scale.ranks[nearest]]
    radii = np.abs(axis.at(along))
    on_mark = normal_cdf((radii - mark_inner) / blur) * normal_cdf((mark_outer - radii) / blur)
    overlap = float(np.clip((half + mark_width / 2 - abs(apart)) / half, 0, 1))
    found = _fit_end(along, ink, on_mark * touches, overlap, blur)
    if found is None:
        return None
    end, u_end, step = found
    if view.is_drawn_over(scale.plane.to_image(axis.at(end)), blur * scale.plane.radius_px):
        u_end = float(np.hypot(u_end, view.drawn.u_edge_px / scale.plane.radius_px))
    u_end = float(
        np.hypot(u_end, blur * np.hypot(U_TIP_BLURS, U_SHADOW_BLURS * axis.edges.lopsided))
    )
    if u_end > MOST_U_COVER * 2 * scale.half_length:
        return None
    if overlap > 0.5 and axis.ink < 0 and axis.edges.full_depth < MIN_DEPTH_ON_MARK:
        return None
    u_end = float(np.hypot(u_end, axis.is_pale * U_PALE_RADII))
    radius = float(np.abs(axis.at(end)))
    if overlap > 0.5 and (abs(radius - mark_inner) < 3 * blur or radius > mark_outer - 2 * blur):
        return None  # the end that was seen may be the mark's own
    if end < inner - scale.half_length and u_end > blur:
        return None  # a faint pointer that is lost among the numerals has not ended there
    contrast = _contrast(view, scale, axis)
    is_free = not touches and contrast > 0 and step > 0
    return Tip(end, u_end, _width(step / contrast, half, blur) if is_free else None)


def _width(ink: float, half: float, blur: float) -> float:
    """The width of the blurred bar that leaves this much ink in a strip, above its borders."""
    widths = np.linspace(0, 2 * half, 30)[:, None]
    across = np.linspace(0, half, 20)
    bars = normal_cdf((across + widths / 2) / blur) - normal_cdf((across - widths / 2) / blur)
    inks = 2 * np.trapezoid(bars - bars[:, -1:], across)
    return float(np.interp(ink, np.maximum.accumulate(inks), widths[:, 0]))


def _nearest_mark(scale: Scale, axis: Axis) -> tuple[int, float]:
    """The mark nearest the axis, and how far clockwise of the axis it stands."""
    apart = scale.from_angle(angle_of(axis.at(1.0)))
    nearest = int(np.abs(apart).argmin())
    return nearest, float(apart[nearest])


def _added_ink(view: View, scale: Scale, axis: Axis, strip: Array, nearest: int) -> Array:
    """The strip, less the median of the same strip turned on to the nearest like marks."""
    turns = scale.from_angle(scale.angles[nearest])
    alike = scale.seen & (scale.ranks == scale.ranks[nearest]) & (np.abs(turns) > 1.5 * scale.pitch)
    turns = turns[alike][np.argsort(np.abs(turns[alike]))[:LIKE_MARKS]]
    turned = np.exp(1j * np.concatenate([[0], turns]))[:, None, None] * strip
    strips = axis.ink * view.sample(scale.plane.to_image(turned.astype(np.complex64)))
    return strips[0] - median_along(strips[1:]) if len(turns) else strips[0]


def _fit_end(
    along: Array, ink: Array, on_mark: Array, overlap: float, blur: float
) -> tuple[float, float, float] | None:
    """The end, its uncertainty and the ink just before it, weighed over every possible end.

    The pointer's ink tapers and then stops. Over a mark it adds less, by an unknown amount, and
    that mark may hold a little more or less ink than its like.
    """
    unit = abs(median(ink[:5])) + 1e-12
    ink, spacing = ink / unit, along[1] - along[0]
    ends = np.linspace(along[0] + 2 * blur, along[-1] - blur, 2 * len(along))
    for _ in range(2):
        before = ends[:, None] - along
        shows = normal_cdf(before / blur)
        taper = np.maximum(before, 0) / (along[-1] - along[0])
        columns = [shows, taper, shows * on_mark, on_mark + 0 * shows, np.ones_like(shows)]
        design = np.stack(columns, axis=1)
        normal, right = design @ design.transpose(0, 2, 1), design @ ink
        priors = np.array([2, 1, 0.03 + overlap, 0.1, 0.1])
        noise = 0.03**2
        for _ in range(2):
            terms = np.linalg.solve(normal + np.diag(noise / priors**2), right[..., None])[..., 0]
            misfits = ink @ ink - (terms * right).sum(axis=1)
            alike_rows = max(2.5 * blur / spacing, 1)
            noise = alike_rows * (misfits.min() / len(along) + 0.005**2)
        steps = terms[:, 0] + terms[:, 2] * np.interp(ends, along, on_mark)
        weights = np.exp(-0.5 * (misfits - misfits.min()) / noise)
        weights /= weights.sum()
        end = float(weights @ ends)
        u_end = float(np.sqrt(weights @ (ends - end) ** 2))
        reach = 4 * u_end + 2 * (ends[1] - ends[0])
        if reach > 4 * blur:
            break
        ends = np.linspace(end - reach, end + reach, 25)
    step = float(weights @ steps)
    ramp = float(weights @ terms[:, 1]) * 4 * blur / (along[-1] - along[0])
    if (
        step + ramp < max(MIN_STEP, MIN_STEP_NOISES * np.sqrt(max(misfits.min(), 0) / len(along)))
        or not along[0] + 3 * blur < end < along[-1] - 2 * blur
    ):
        return None
    return end, u_end, step * unit


def _contrast(view: View, scale: Scale, axis: Axis) -> float:
    """Between the pointer and the face, where the pointer is broad enough to show it."""
    strip = axis.at(np.linspace(0.25, 0.5, 9)[:, None], np.array([-0.06, 0, 0.06]))
    left, middle, right = (axis.ink * view.sample(scale.plane.to_image(strip))).T
    return median(middle - np.minimum(left, right))
