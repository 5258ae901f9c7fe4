"""Marks drawn on their image: the edge points used, those rejected, and the fit."""

from collections.abc import Callable, Sequence

import cv2
import numpy as np

from gaugemark.overlays import canvas
from gaugemark.vision.drawings import Outline
from gaugemark.vision.marks.model import Mark
from gaugemark.vision.pixels import Array, Point

CROP_SIZES = {"punch": 1.7, "dot": 1.7, "line": 6.0, "cross": 7.0}  # a crop's side, in mark sizes


def draw_marks(
    image: Array,
    marks: Sequence[Mark],
    labels: Sequence[str] | None = None,
    drawings_px: Sequence[Outline] = (),
) -> Array:
    """An RGB copy of the image. Marks are numbered from 1 unless ASCII labels are given."""
    picture = canvas.to_display(image)
    canvas.draw_left_out(picture, drawings_px)
    for mark in marks:
        _draw(picture, mark, lambda point: point, 1.0)
    names = labels or [" ".join([str(n), m.kind, *m.flags]) for n, m in enumerate(marks, 1)]
    for mark, name in zip(marks, names, strict=True):
        x_px, y_px = _anchor(mark)
        aside_px = 0.4 * (mark.size_px + mark.drag_px) + 8 * canvas.pen_px(picture)
        canvas.draw_label(picture, name, (x_px + aside_px, y_px - aside_px))
    return picture


def crop_mark(
    image: Array, mark: Mark, side_px: int = 160, drawings_px: Sequence[Outline] = ()
) -> Array:
    """A square RGB picture of one mark with its fit. What lies beyond the frame is black."""
    x_px, y_px = _anchor(mark)
    reach_px = max(CROP_SIZES[mark.kind] * mark.size_px + mark.drag_px, 40.0) / 2
    left, top, side = round(x_px - reach_px), round(y_px - reach_px), round(2 * reach_px)
    square = np.zeros((side, side, 3), np.uint8)
    part = image[max(top, 0) : max(top + side, 0), max(left, 0) : max(left + side, 0)]
    if part.size:
        row, column = max(-top, 0), max(-left, 0)
        square[row : row + part.shape[0], column : column + part.shape[1]] = canvas.to_display(part)
    moved = [[(x - left, y - top) for x, y in outline] for outline in drawings_px]
    canvas.draw_left_out(square, moved, label=False)
    zoom = side_px / side
    method = cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
    picture = cv2.resize(square, (side_px, side_px), interpolation=method)

    def zoomed(point: Point) -> Point:
        return (point[0] - left + 0.5) * zoom - 0.5, (point[1] - top + 0.5) * zoom - 0.5

    _draw(picture, mark, zoomed, zoom)
    return picture


def _anchor(mark: Mark) -> Point:
    """A line's own point may lie past its ends: show the nearest point that is on it."""
    if mark.kind != "line" or not mark.strokes_px:
        return mark.x_px, mark.y_px
    start, end = np.array(mark.strokes_px[0])
    run = end - start
    share = ((mark.x_px, mark.y_px) - start) @ run / max(run @ run, 1e-9)
    x_px, y_px = start + (share if 0 <= share <= 1 else 0.5) * run
    return float(x_px), float(y_px)


def _draw(picture: Array, mark: Mark, placed: Callable[[Point], Point], zoom: float) -> None:
    centre = placed((mark.x_px, mark.y_px))
    for start, end in mark.strokes_px:
        canvas.draw_line(picture, placed(start), placed(end), canvas.FIT)
    if mark.outline_px:
        canvas.draw_outline(picture, [placed(point) for point in mark.outline_px], canvas.FIT)
    elif mark.kind in ("punch", "dot"):
        canvas.draw_circle(picture, centre, zoom * mark.size_px / 2, canvas.FIT)
    canvas.draw_points(picture, map(placed, mark.used_px), canvas.USED)
    canvas.draw_points(picture, map(placed, mark.rejected_px), canvas.REJECTED)
    canvas.draw_cross(picture, centre, canvas.ACCENT)
