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
MAX_GAP_PX = 6  # where another stroke crosses, there is no ridge
MAX_POINTS = 0.08  # of a tile's pixels: more ridge than this is a texture
MARGIN_PX = 20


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

    def moved(self, across: float, slope: float = 0.0) -> "Axis":
        x_px, y_px = self.point(0.0, across)
        return Axis(float(x_px), float(y_px), self.turn_rad + math.atan(slope))

    @property
    def angle_deg(self) -> float:
        """Clockwise from image up, 0 to 180."""
        return (math.degrees(self.turn_rad) + 90) % 180 % 180


@dataclass(frozen=True)
class Segment:
    axis: Axis  # through its middle
    half_length_px: float
    level: int
    polarity: int  # 1 for dark on bright, else -1
    depth: float  # in greys
    contrast: float  # the depth over the brighter of stroke and ground
    strength: float


def find_segments(pyramid: Pyramid, low_px: float, high_px: float) -> list[Segment]:
    """Likely pieces of strokes with widths in this range, the strongest first."""
    segments = []
    first = level_for(low_px, WIDTHS_PX[0])
    for level in range(first, max(first, level_for(high_px, WIDTHS_PX[1])) + 1):
        for tile in pyramid.tiles(level, MARGIN_PX):
            for polarity, operation in ((1, cv2.MORPH_BLACKHAT), (-1, cv2.MORPH_TOPHAT)):
                depth = cv2.morphologyEx(tile.pixels, operation, TOP_HAT)
                segments += _straight_runs(tile, depth, level, polarity)
    return sorted(segments, key=lambda segment: -segment.strength)


def _straight_runs(tile: Tile, depth: Array, level: int, polarity: int) -> list[Segment]:
    if min(depth.shape) < len(TOP_HAT):
        return []
    usual = median(depth[::5, ::5]) + (0.3 if depth.dtype.kind == "u" else 0.0)
    floor = max(MIN_DEPTH * usual, MIN_DEPTH_SHARE * cv2.minMaxLoc(depth)[1])
    crest = cv2.min(cv2.dilate(depth, np.ones((1, 3))), cv2.dilate(depth, np.ones((3, 1))))
    ridge = ((depth >= crest) & (depth > floor)).view(np.uint8)
    if not MIN_LENGTH_PX <= cv2.countNonZero(ridge) <= MAX_POINTS * ridge.size + 200:
        return []
    lines = cv2.HoughLinesP(
        ridge, 1.5, np.pi / 60, 9, minLineLength=MIN_LENGTH_PX - 2, maxLineGap=MAX_GAP_PX
    )
    segments, scale = [], 2**level
    for x0, y0, x1, y1 in [] if lines is None else lines.reshape(-1, 4).tolist():
        x, y, length = (x0 + x1) / 2, (y0 + y1) / 2, math.hypot(x1 - x0, y1 - y0)
        axis = Axis((tile.left + x) * scale, (tile.top + y) * scale, math.atan2(y1 - y0, x1 - x0))
        depths = sorted(
            depth[y0 + (y1 - y0) * i // 6, x0 + (x1 - x0) * i // 6] for i in (1, 2, 3, 4, 5)
        )
        brighter = abs(float(tile.pixels[int(y), int(x)])) + (polarity > 0) * float(depths[2])
        contrast = float(depths[2]) / (brighter + 1e-30)
        strength = float(depths[2]) * math.sqrt(min(length, 60) * scale)
        segments.append(
            Segment(axis, length * scale / 2, level, polarity, float(depths[2]), contrast, strength)
        )
    return segments
