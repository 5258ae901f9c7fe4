"""What is found of a target. Points are complex numbers: ``x_px + 1j * y_px``."""

from dataclasses import dataclass

from gaugemark.vision.pixels import Array

TARGETS = ("dots", "staggered", "chessboard", "lines")


@dataclass(frozen=True, eq=False)
class Grid:
    """Dots, a chessboard's inner corners, or the crossings of lines."""

    points_px: Array
    places: Array  # complex too, in pitches, from any origin
    chequered: float  # 1 for a chessboard's pattern, and about 0.3 or less for dots and lines
    is_hexagonal: bool = False  # each point has six nearest neighbours, and not four


@dataclass(frozen=True, eq=False)
class Scale:
    """The parallel lines of a stage micrometer: a point on each, all on one normal to them."""

    points_px: Array
    places: Array  # real, in pitches
    leans_rad: Array  # of each line from the usual; they fan out on a tilted scale
