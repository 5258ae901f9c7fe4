"""What a punch, a scriber or a laser does to the simulated surface."""

from dataclasses import dataclass

import numpy as np

from gaugemark.datasets.simulate.metal import Light, Surface, shade
from gaugemark.vision.pixels import Array

WALL_SLOPE = 0.75  # a cone or groove of about 105 degrees
BURR_SLOPE = 0.2  # the outer flank of the metal that the tool pushed up
BURR_WIDTH = 0.16  # of the radius
CREST_WIDTH_PX = 0.45
TIP_RADIUS = 0.09  # of the radius: no tool is perfectly sharp
HOLLOW_SHARE = 0.55  # a hollow dot's inner diameter over its outer
CROSS_ARM_WIDTHS = 6.0
RAGGED_PX = {"pressed": (0.2, 7.0), "burnt": (0.55, 2.5)}  # RMS and correlation length
BURNT_RADIANCE = 0.24  # against flat bare metal
SUBSAMPLES = 3
EDGE_BAND_PX = 4.0  # only pixels this near an edge need subsampling


@dataclass(frozen=True)
class MarkShape:
    """One mark to render. ``seed`` fixes its own raggedness, so that every run sees the same mark.

    ``angle_deg`` is the direction of a line or a cross's first arm (upright if None), or of a drag
    (rightwards if None). A dragged mark is ``drag_px`` longer than wide, about the same centre.
    """

    kind: str
    x_px: float
    y_px: float
    size_px: float
    angle_deg: float | None = None
    drag_px: float = 0.0
    seed: int = 0
    hollow: bool = False  # of a dot
    scribed: bool = False  # of a line: a groove, where a laser leaves a burn
    length_px: float | None = None  # of a line or a cross's arms; a line is endless if None

    @property
    def pressed(self) -> bool:
        return self.kind == "punch" or self.scribed

    @property
    def is_round(self) -> bool:
        return self.kind in ("punch", "dot")


def imprint(radiance: Array, surface: Surface, light: Light, shape: MarkShape) -> None:
    """Shade the mark into ``radiance``, the unmarked surface's own under that light."""
    rows, columns = _pixels_near(shape, *radiance.shape)
    dx, dy = (columns - shape.x_px).astype(np.float32), (rows - shape.y_px).astype(np.float32)
    near_edge = np.abs(_outline(shape, dx, dy)[0]) < EDGE_BAND_PX
    steps = ((np.arange(SUBSAMPLES) + 0.5) / SUBSAMPLES - 0.5).astype(np.float32)
    grid_x, grid_y = np.tile(steps, SUBSAMPLES), np.repeat(steps, SUBSAMPLES)
    for chosen, sub_x, sub_y in ((near_edge, grid_x, grid_y), (~near_edge, 0.0, 0.0)):
        at = rows[chosen, None], columns[chosen, None]
        local = Surface(surface.slope_x[at], surface.slope_y[at], surface.albedo[at])
        x, y = dx[chosen, None] + sub_x, dy[chosen, None] + sub_y
        if shape.pressed:
            change = shade(_press(local, shape, x, y), light) - shade(local, light)
        else:
            change = _burnt_share(shape, x, y) * (_burnt(local, light) - radiance[at])
        radiance[rows[chosen], columns[chosen]] += change.mean(axis=1)


def _pixels_near(shape: MarkShape, height_px: int, width_px: int) -> tuple[Array, Array]:
    margin_px = EDGE_BAND_PX + 2.5 * BURR_WIDTH * shape.size_px
    reach = shape.size_px / 2 + min(_half_length(shape), width_px + height_px) + margin_px
    top, left = max(0, int(shape.y_px - reach)), max(0, int(shape.x_px - reach))
    rows = np.arange(top, min(height_px, int(shape.y_px + reach) + 1), dtype=np.float32)
    columns = np.arange(left, min(width_px, int(shape.x_px + reach) + 1), dtype=np.float32)
    along, across = _turned(shape, columns[None, :] - shape.x_px, rows[:, None] - shape.y_px)
    gap = _from_axis(shape, along, across)
    if shape.kind == "cross":
        gap = np.minimum(gap, _from_axis(shape, across, along))
    inside_rows, inside_columns = np.nonzero(gap < shape.size_px / 2 + margin_px)
    return inside_rows + top, inside_columns + left


def _half_length(shape: MarkShape) -> float:
    if shape.is_round:
        return shape.drag_px / 2
    if shape.length_px is not None:
        return max(shape.length_px - shape.size_px, 0) / 2
    return CROSS_ARM_WIDTHS * shape.size_px if shape.kind == "cross" else 1e6


def _direction(shape: MarkShape) -> tuple[float, float]:
    default_deg = 90.0 if shape.is_round else 0.0
    angle = np.radians(default_deg if shape.angle_deg is None else shape.angle_deg)
    return float(np.sin(angle)), float(-np.cos(angle))


def _turned(shape: MarkShape, dx: Array, dy: Array) -> tuple[Array, Array]:
    to_x, to_y = _direction(shape)
    return dx * to_x + dy * to_y, dy * to_x - dx * to_y


def _past_ends(shape: MarkShape, along: Array) -> Array:
    return along - np.clip(along, -_half_length(shape), _half_length(shape))


def _from_axis(shape: MarkShape, along: Array, across: Array) -> Array:
    return np.hypot(_past_ends(shape, along), across)


def _outline(shape: MarkShape, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
    """Signed distance to the edge (negative inside), and the outward direction."""
    along, across = _turned(shape, dx, dy)
    if shape.kind == "cross":
        second = _from_axis(shape, across, along) < _from_axis(shape, along, across)
        along, across = np.where(second, across, along), np.where(second, along, across)
        place = along + 1500 * second
    else:
        place = along
    past = _past_ends(shape, along)
    gap = np.maximum(np.hypot(past, across), 1e-6)
    if shape.is_round:
        edge = _ragged(shape, np.arctan2(across, past) * shape.size_px / 2, np.pi * shape.size_px)
    else:
        edge = _ragged(shape, place + 3000 * (across > 0), 8192.0)
    distance = gap - shape.size_px / 2 - edge
    if shape.hollow:
        distance = np.maximum(distance, HOLLOW_SHARE * shape.size_px / 2 + edge - gap)
    to_x, to_y = _direction(shape)
    return distance, (past * to_x - across * to_y) / gap, (past * to_y + across * to_x) / gap


def _ragged(shape: MarkShape, place_px: Array, period_px: float) -> Array:
    """The edge's wander. It moves the outline's own centre a little, as on a real mark."""
    rms_px, length_px = RAGGED_PX["pressed" if shape.pressed else "burnt"]
    count = 2 * int(period_px) + 8
    white = np.random.default_rng([shape.seed, 7]).standard_normal(count)
    gain = np.exp(-((2 * np.pi * np.arange(count // 2 + 1) * length_px / period_px) ** 2) / 4)
    gain[0] = 0
    wander = np.fft.irfft(np.fft.rfft(white) * gain, count) / np.sqrt(2 * np.sum(gain**2) / count)
    places = np.arange(count) * period_px / count
    small_mark = min(1.0, np.sqrt(shape.size_px / 60)) if shape.is_round else 1.0
    return rms_px * small_mark * np.interp(place_px, places, wander, period=period_px)


def _press(surface: Surface, shape: MarkShape, dx: Array, dy: Array) -> Surface:
    distance, out_x, out_y = _outline(shape, dx, dy)
    radius = shape.size_px / 2
    outside = 0.5 + 0.5 * np.tanh(distance / CREST_WIDTH_PX)
    from_tip = np.maximum(radius + distance, 0)
    wall = WALL_SLOPE * from_tip / np.hypot(from_tip, TIP_RADIUS * radius + 0.5)
    burr = -BURR_SLOPE * np.exp(-np.maximum(distance, 0) / (BURR_WIDTH * radius))
    rise = wall + outside * (burr - wall)
    finish = 0.5 + 0.5 * outside  # the tool smooths what it presses
    slope_x, slope_y = finish * surface.slope_x, finish * surface.slope_y
    return Surface(slope_x + rise * out_x, slope_y + rise * out_y, surface.albedo)


def _burnt_share(shape: MarkShape, dx: Array, dy: Array) -> Array:
    return np.clip(0.5 - _outline(shape, dx, dy)[0] * SUBSAMPLES / 2, 0, 1)


def _burnt(surface: Surface, light: Light) -> Array:
    """Oxide scatters alike in all directions, whatever the slope beneath."""
    level = np.zeros(1, np.float32)
    return BURNT_RADIANCE * shade(Surface(level, level, surface.albedo), light)
