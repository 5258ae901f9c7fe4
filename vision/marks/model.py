"""What the mark finder returns. Records store these fields, so none is ever renamed."""

from dataclasses import dataclass
from typing import NamedTuple

from gaugemark.vision.pixels import Array, Point

KINDS = ("punch", "dot", "line", "cross")
ROUND_KINDS = ("punch", "dot")
SIZE_RANGE = (0.45, 1.7)  # of a tool's usual mark: a shallow one must be found, to be reported

CUT_BY_FRAME = "cut_by_frame"
OUT_OF_FOCUS = "out_of_focus"
DRAGGED = "dragged"
RIM_LOST = "rim_lost"
DOUBTFUL = "doubtful"

MIN_U_PX = 0.001  # even a noiseless drawing is rounded to whole greys
MAX_EDGE_POINTS = 64  # enough to draw; a record holds thousands of marks


@dataclass(frozen=True)
class Mark:
    """One mark in one image.

    ``size_px`` is a diameter, or a stroke's width. A line's point is the one on its axis nearest
    the image's centre, and ``u_px`` then holds across it; otherwise it holds for each axis.
    """

    kind: str
    x_px: float
    y_px: float
    u_px: float
    size_px: float
    angle_deg: float | None = None  # of a line, or of a cross's first arm; 0 to 180
    flags: tuple[str, ...] = ()
    score: float = 1.0  # 0 to 1: how surely this is a mark; comparable between kinds
    contrast: float = 0.0  # 0 to 1: against the metal around it
    strokes_px: tuple[tuple[Point, Point], ...] = ()  # the ends of each stroke's fitted axis
    used_px: tuple[Point, ...] = ()  # edge points behind the fit
    rejected_px: tuple[Point, ...] = ()
    drag_px: float = 0.0  # how much longer than wide a dragged mark is
    outline_px: tuple[Point, ...] = ()  # the fitted outline, where it is no circle


class Boldness(NamedTuple):
    """How far a mark stands from its ground: in greys, and as a share of the light."""

    depth: float = 0.0
    contrast: float = 0.0


def thinned(points_px: Array, out_of: int) -> tuple[Point, ...]:
    """Some of a mark's ``out_of`` edge points, rounded for drawing."""
    every = max(1, -(-out_of // MAX_EDGE_POINTS))
    return tuple((x, y) for x, y in points_px[::every].astype(float).round(2).tolist())
