"""Where strokes may be: straight runs of ridge or valley, a few pixels wide at some level."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.marks.pyramid import Pyramid, Tile, level_for
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

WIDTHS_PX = (1.05, 2.4)  # the narrowest stroke spans the first at its level, the widest the second
TOP_HAT = np.ones((7, 7), np.uint8)
ACROSS = np.ones((1, 3), np.uint8)
MIN_DEPTH = 2.6  # times the tile's median depth, which bare texture sets
MIN_DEPTH_SHARE = 0.12  # of the tile's deepest, where there is no texture
MIN_LENGTH_PX = 12  # of a level
PIECE_PX = 40  # a run's direction is too rough to follow it further than this
MAX_GAP_PX = 6  # where another stroke crosses, there is no ridge
MAX_POINTS = (
    0.08  # of a tile's pixels: more ridge than this is a texture, and only its deepest is kept
)
MARGIN_PX = 20
_FIFTHS = np.linspace(0.1, 0.9, 5)[:, None, None]


@dataclass(frozen=True)
class Axis:
    """A directed straight line. ``along`` and ``across`` are distances from its point."""

    x_px: float
    y_px: float
    turn_rad: float  # from the x axis

    def point(self, along: Array | float, across: Array | float = 0.0) -> tuple[Array, Array]:
        cos, sin = math.cos(self.turn_rad), math.sin(self.turn_rad)
        x, y = self.x_px + along * cos - across * sin, self.y_px + along * sin + across * cos
        return np.asarray(x), np.asarray(y)

    def place(self, x_px: float, y_px: float) -> tuple[float, float]:
        cos, sin = math.cos(self.turn_rad), math.sin(self.turn_rad)
        dx, dy = x_px - self.x_px, y_px - self.y_px
        return dx * cos + dy * sin, dy * cos - dx * sin

    def advanced(self, along: float) -> "Axis":
        cos, sin = math.cos(self.turn_rad), math.sin(self.turn_rad)
        return Axis(float(self.x_px + along * cos), float(self.y_px + along * sin), self.turn_rad)

    def moved(self, across: float, slope: float = 0.0) -> "Axis":
        x_px, y_px = self.point(0.0, across)
        return Axis(float(x_px), float(y_px), self.turn_rad + math.atan(slope))

    @property
    def angle_deg(self) -> float:
        """Clockwise from image up, 0 to 180."""
        return (math.degrees(self.turn_rad) + 90) % 180 % 180  # twice, since -1e-20 % 180 is 180


@dataclass(frozen=True)
class Segment:
    axis: Axis  # through its middle
    half_length_px: float
    level: int
    polarity: int  # 1 for dark on bright, else -1
    depth: float  # in greys
    contrast: float  # the depth over the brighter of stroke and ground


def find_segments(
    pyramid: Pyramid,
    low_px: float,
    high_px: float,
    min_depth: float,
    too_faint: Callable[[float, float], bool],
) -> Iterator[Segment]:
    """Likely pieces of strokes with widths in this range, the strongest first.

    ``too_faint`` is asked of each piece's depth and contrast when its turn comes.
    """
    found = [np.empty((0, 8))]
    first = level_for(low_px, WIDTHS_PX[0])
    for level in range(first, max(first, level_for(high_px, WIDTHS_PX[1])) + 1):
        for tile in pyramid.tiles(level, MARGIN_PX):
            for polarity, operation in ((1, cv2.MORPH_BLACKHAT), (-1, cv2.MORPH_TOPHAT)):
                depth = cv2.morphologyEx(tile.pixels, operation, TOP_HAT)
                if (runs := _straight_runs(depth, min_depth)) is not None:
                    found.append(_measured(runs, tile, depth, level, polarity))
    x, y, dx, dy, levels, polarities, depths, tones = np.vstack(found).T
    lengths_px, scales = np.hypot(dx, dy), 2**levels
    contrasts = depths / (np.abs(tones) + (polarities > 0) * depths + 1e-30)
    strengths = depths * np.sqrt(np.minimum(lengths_px, 60 * scales))
    rows = np.array(
        [x, y, np.arctan2(dy, dx), lengths_px / 2, levels, polarities, depths, contrasts]
    )
    for row in rows.T[np.argsort(-strengths, kind="stable")].tolist():
        if too_faint(*row[-2:]):
            continue
        x_px, y_px, turn, half_px, level, polarity, *boldness = row
        yield Segment(Axis(x_px, y_px, turn), half_px, int(level), int(polarity), *boldness)


def _straight_runs(depth: Array, min_depth: float) -> Array | None:
    """Rows of a start and an end."""
    deepest = cv2.minMaxLoc(depth)[1]
    if min(depth.shape) < len(TOP_HAT) or deepest <= min_depth:
        return None
    usual = median(depth[::5, ::5]) + (0.3 if depth.dtype.kind == "u" else 0.0)
    floor = max(MIN_DEPTH * usual, MIN_DEPTH_SHARE * deepest, min_depth)
    lower_crest = cv2.min(cv2.dilate(depth, ACROSS), cv2.dilate(depth, ACROSS.T))
    ridge = ((depth > floor) & (depth >= lower_crest)).view(np.uint8)
    count, most = cv2.countNonZero(ridge), int(MAX_POINTS * ridge.size) + 200
    if count < MIN_LENGTH_PX:
        return None
    if count > most:
        ridge &= depth > np.partition(depth[ridge > 0], -most // 2)[-most // 2]
    return cv2.HoughLinesP(
        ridge, 1.5, np.pi / 60, 9, minLineLength=MIN_LENGTH_PX - 2, maxLineGap=MAX_GAP_PX
    )


def _measured(runs: Array, tile: Tile, depth: Array, level: int, polarity: int) -> Array:
    """A row for each piece: its middle and extent in the image, level, polarity, depth and tone."""
    starts, steps = _pieces(*runs.reshape(-1, 2, 2).transpose(1, 0, 2))
    x, y = (starts + steps * _FIFTHS + 0.5).astype(int).transpose(2, 0, 1)
    rows = np.empty((len(starts), 8))
    rows[:, :2], rows[:, 2:4] = starts + steps / 2 + (tile.left, tile.top), steps
    rows[:, :4] *= 2**level
    rows[:, 4:6] = level, polarity
    rows[:, 6] = np.sort(depth[y, x], axis=0)[1]  # a run may bridge a gap or two
    rows[:, 7] = tile.pixels[y[2], x[2]]
    return rows


def _pieces(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Each piece's start, and the step to its end."""
    extents = ends - starts
    lengths = np.hypot(*extents.T)
    if lengths.max(initial=0) < 1.5 * PIECE_PX:
        return starts, extents
    counts = np.maximum(np.rint(lengths / PIECE_PX), 1).astype(int)
    run = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    steps = (extents / counts[:, None])[run]
    return starts[run] + number[:, None] * steps, steps
