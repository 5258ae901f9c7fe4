"""Where strokes may be: straight runs of ridge or valley, a few pixels wide at some level."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.marks.fitting import median
from gaugemark.vision.marks.pyramid import Pyramid, Tile, level_for
from gaugemark.vision.pixels import Array

WIDTHS_PX = (1.05, 2.4)  # the narrowest stroke spans the first at its level, the widest the second
TOP_HAT = np.ones((7, 7), np.uint8)
MIN_DEPTH = 2.6  # times the tile's median depth, which bare texture sets
MIN_DEPTH_SHARE = 0.12  # of the tile's deepest, where there is no texture
MIN_LENGTH_PX = 12  # of a level
PIECE_PX = 40  # a run's direction is too rough to follow it further than this
MAX_GAP_PX = 6  # where another stroke crosses, there is no ridge
MAX_POINTS = 0.08  # of a tile's pixels: more ridge than this is a texture, and only its deepest is kept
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
        x_px, y_px = self.point(along)
        return Axis(float(x_px), float(y_px), self.turn_rad)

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
    strength: float


def find_segments(
    pyramid: Pyramid, low_px: float, high_px: float, min_depth: float
) -> list[Segment]:
    """Likely pieces of strokes with widths in this range, the strongest first."""
    segments = []
    first = level_for(low_px, WIDTHS_PX[0])
    for level in range(first, max(first, level_for(high_px, WIDTHS_PX[1])) + 1):
        for tile in pyramid.tiles(level, MARGIN_PX):
            for polarity, operation in ((1, cv2.MORPH_BLACKHAT), (-1, cv2.MORPH_TOPHAT)):
                depth = cv2.morphologyEx(tile.pixels, operation, TOP_HAT)
                segments += _straight_runs(tile, depth, level, polarity, min_depth)
    return sorted(segments, key=lambda segment: -segment.strength)


def _straight_runs(
    tile: Tile, depth: Array, level: int, polarity: int, min_depth: float
) -> list[Segment]:
    deepest = cv2.minMaxLoc(depth)[1]
    if min(depth.shape) < len(TOP_HAT) or deepest <= min_depth:
        return []
    usual = median(depth[::5, ::5]) + (0.3 if depth.dtype.kind == "u" else 0.0)
    floor = max(MIN_DEPTH * usual, MIN_DEPTH_SHARE * deepest, min_depth)
    ridge = (depth > floor).view(np.uint8)
    inner = depth[1:-1, 1:-1]
    across_x = inner >= np.maximum(depth[1:-1, :-2], depth[1:-1, 2:])
    ridge[1:-1, 1:-1] &= across_x | (inner >= np.maximum(depth[:-2, 1:-1], depth[2:, 1:-1]))
    count, most = cv2.countNonZero(ridge), int(MAX_POINTS * ridge.size) + 200
    if count < MIN_LENGTH_PX:
        return []
    if count > most:
        ridge &= depth > np.partition(depth[ridge > 0], -most // 2)[-most // 2]
    lines = cv2.HoughLinesP(
        ridge, 1.5, np.pi / 60, 9, minLineLength=MIN_LENGTH_PX - 2, maxLineGap=MAX_GAP_PX
    )
    if lines is None:
        return []
    starts, ends = _pieces(*lines.reshape(-1, 2, 2).transpose(1, 0, 2))
    x, y = (starts + (ends - starts) * _FIFTHS).round().astype(int).transpose(2, 0, 1)
    depths = np.sort(depth[y, x], axis=0)[1].astype(float)  # a run may bridge a gap or two
    brighter = np.abs(tile.pixels[y[2], x[2]].astype(float)) + (polarity > 0) * depths
    scale, (dx, dy) = 2**level, (ends - starts).T
    middles = ((starts + ends) / 2 + (tile.left, tile.top)) * scale
    lengths = np.hypot(dx, dy)
    strengths = depths * np.sqrt(np.minimum(lengths, 60) * scale)
    found = (
        middles,
        np.arctan2(dy, dx),
        lengths * scale / 2,
        depths,
        depths / (brighter + 1e-30),
        strengths,
    )
    return [
        Segment(Axis(x_px, y_px, turn), half_px, level, polarity, *boldness)
        for x_px, y_px, turn, half_px, *boldness in np.column_stack(found).tolist()
    ]


def _pieces(starts: Array, ends: Array) -> tuple[Array, Array]:
    counts = np.maximum(np.rint(np.hypot(*(ends - starts).T) / PIECE_PX), 1).astype(int)
    run = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    steps = ((ends - starts) / counts[:, None])[run]
    firsts = starts[run] + number[:, None] * steps
    return firsts, firsts + steps
