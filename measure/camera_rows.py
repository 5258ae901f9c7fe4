"""Which distance in a grid of dots is its stated pitch.

Staggered rows half a pitch apart are a square grid turned by 45°, whose nearest dots are √2 closer
than those of a row. Only the target's outline, or else the way that it lies, tells the two apart.
"""

from dataclasses import replace

import cv2
import numpy as np

from gaugemark.vision.targets import Grid
from gaugemark.words import MeasurementError, Text, tr

DIAGONAL_DEG = 45.0
LAID_WITHIN_DEG = 10.0  # of the image's edges, by whoever lays a target straight
OBLONG_FILL = 0.88  # of the least rectangle round an outline; a disc fills 0.79
MAX_ROW_STRETCH = 0.02  # a tilt of 11°; beyond it, staggered rows may be of another shape


def in_stated_pitches(grid: Grid, target: str, name: str) -> Grid | Text:
    """The grid with its places in the pitch that this kind of target states, or why it is none."""
    if _askew_deg(grid, target) < DIAGONAL_DEG - LAID_WITHIN_DEG:
        is_diagonal = target == "staggered" and not grid.is_hexagonal
        return replace(grid, places=grid.places / 2**0.5) if is_diagonal else grid
    if target == "staggered":
        return tr(
            "{name}: the dots stand in square rows, not staggered ones. Choose the target “dots”; "
            "or, if it is staggered, lay its rows along the image's edges.",
            name=name,
        )
    return tr(
        "{name}: the dots stand in staggered rows, so the scale could be wrong by √2. Choose the "
        "target “staggered”, with the distance from dot to dot within one row as the pitch; or, "
        "if the grid is square, lay its rows along the image's edges.",
        name=name,
    )


def refuse_uneven_rows(grid: Grid, target: str, stretch: float, name: str) -> None:
    """Rows at another distance would pass for a tilt, or for pixels that are not square."""
    is_staggered = target == "staggered" or (target == "dots" and grid.is_hexagonal)
    if is_staggered and stretch > MAX_ROW_STRETCH:
        raise MeasurementError(
            "{name}: the staggered rows are neither hexagonal nor half a pitch apart, or the "
            "target is tilted. Lay it flat, or use a square grid.",
            name=name,
        )


def row_warning(grid: Grid, target: str, name: str) -> list[Text]:
    if target == "dots" and grid.is_hexagonal:
        text = tr(
            "{name}: the grid is hexagonal. The pitch was taken from a dot to its nearest "
            "neighbour; if yours is from row to row, multiply it by 1.154701."
        )
    elif _askew_deg(grid, target) > DIAGONAL_DEG / 2:
        text = tr(
            "{name}: the rows lie far askew, so square ones cannot be told from staggered ones. "
            "With the wrong kind of target chosen, the scale is wrong by √2. Lay the rows along "
            "the image's edges."
        )
    else:
        return []
    return [text.fill(name=name)]


def _askew_deg(grid: Grid, target: str) -> float:
    """From 0 to 45: between the rows of this kind of target and the edges of what shows of it."""
    if target not in ("dots", "staggered") or grid.is_hexagonal:
        return 0.0
    hull = cv2.convexHull(np.c_[grid.places.real, grid.places.imag].astype(np.float32))
    _, (long, wide), edge_deg = cv2.minAreaRect(hull)
    if cv2.contourArea(hull) < OBLONG_FILL * long * wide:
        design = np.c_[grid.places.real, grid.places.imag, np.ones(len(grid.places))]
        edge_deg = np.angle((np.linalg.pinv(design) @ grid.points_px)[0], deg=True)
    from_diagonal_deg = float(abs(edge_deg % 90 - DIAGONAL_DEG))
    return from_diagonal_deg if target == "staggered" else DIAGONAL_DEG - from_diagonal_deg
