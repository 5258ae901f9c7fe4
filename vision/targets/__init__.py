"""Finds the points of a calibration target, and their places on its grid."""

from numpy.typing import ArrayLike

from gaugemark.vision.drawings import find_drawings
from gaugemark.vision.pixels import Array, to_grey
from gaugemark.vision.targets.grid import find_grid
from gaugemark.vision.targets.model import TARGETS, Grid, Scale
from gaugemark.vision.targets.scale import find_scale

__all__ = ["TARGETS", "Grid", "Scale", "find_target"]

SMALL_GRID = 0.5  # of the image's shorter side


def find_target(image: ArrayLike, target: str) -> Grid | Scale | None:
    """The target in an image, of any size, rotation and polarity; None if there is none.

    ``"lines"`` is a grid of crossing lines, or else the parallel lines of a stage micrometer.
    ``"staggered"`` is found as ``"dots"`` is, with its places in steps between nearest dots.
    What the machine's software drew into the image has no weight.
    """
    if target not in TARGETS:
        raise ValueError(f"target must be one of {TARGETS}, not {target!r}")
    grey = to_grey(image).astype("float32")
    drawings = find_drawings(image)
    if drawings is None:
        return _find(grey, None, target)
    return _find(drawings.filled(grey), drawings.mask.astype("float32"), target)


def _find(grey: Array, drawn: Array | None, target: str) -> Grid | Scale | None:
    darkest, brightest = float(grey.min()), float(grey.max())
    if brightest == darkest:
        return None
    grey -= min(darkest, 0.0)
    grey /= brightest - min(darkest, 0.0)
    grid = find_grid(grey, drawn, corners=target == "chessboard")
    if target != "lines" or (grid and _extent_px(grid) > SMALL_GRID * min(grey.shape)):
        return grid
    # Two scales that cross make a small grid where they meet.
    scale = find_scale(grey, drawn)
    return scale if grid is None or (scale and _extent_px(scale) > 2 * _extent_px(grid)) else grid


def _extent_px(found: Grid | Scale) -> float:
    return 2 * float(abs(found.points_px - found.points_px.mean()).max())
