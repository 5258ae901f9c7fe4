"""Between Qt's scaled coordinates and the screen's true pixels, in which boxes are kept.

Qt leaves each monitor's corner at its true place, and scales only the distances from it.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
from qtpy.QtCore import QPoint, QRect, QSize
from qtpy.QtGui import QGuiApplication, QImage, QPixmap
from qtpy.QtWidgets import QWidget

from gaugemark.datasets.devices.model import Box, span_of
from gaugemark.overlays.canvas import to_display
from gaugemark.vision.pixels import Array

GAP_PX = 14


def as_pixmap(pixels: Array, ratio: float = 1.0) -> QPixmap:
    is_rgb = pixels.ndim == 3 and pixels.shape[2] == 3 and pixels.dtype == np.uint8
    rgb = np.ascontiguousarray(pixels if is_rgb else to_display(pixels))
    height, width = rgb.shape[:2]
    image = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    pixmap = QPixmap.fromImage(image)
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


def true_corner_px(widget: QWidget) -> tuple[int, int]:
    origin, ratio = widget.screen().geometry().topLeft(), widget.devicePixelRatioF()
    away = widget.mapToGlobal(QPoint()) - origin
    return origin.x() + round(away.x() * ratio), origin.y() + round(away.y() * ratio)


def scaled(box: Box) -> QRect:
    left, top, width, height = box
    for screen in QGuiApplication.screens():
        whole, ratio = screen.geometry(), screen.devicePixelRatio()
        if QRect(whole.topLeft(), whole.size() * ratio).contains(left, top):
            corner = whole.topLeft() + (QPoint(left, top) - whole.topLeft()) / ratio
            return QRect(corner, QSize(width, height) / ratio)
    return QRect(*box)


def clear_corner(size: QSize, boxes: Sequence[Box]) -> QPoint:
    """Where a window covers least of the boxes and, next, of the rectangle that is stored."""
    taken = [scaled(box) for box in boxes]
    span = scaled(span_of(boxes)) if boxes else QRect()
    places = []
    for screen in QGuiApplication.screens():
        room = screen.availableGeometry()
        last_x, last_y = room.right() - size.width(), room.bottom() - size.height()
        xs = [*(one.right() + GAP_PX for one in (span, *taken) if one), last_x, room.left()]
        ys = [*([span.top()] if span else []), room.top(), last_y]
        ys += [one.bottom() + GAP_PX for one in taken]
        for x, y in product(xs, ys):
            corner = QPoint(max(min(x, last_x), room.left()), max(min(y, last_y), room.top()))
            places.append(QRect(corner, size))

    def covered(place: QRect) -> tuple[int, int]:
        areas = [(both := place & one).width() * both.height() for one in (*taken, span)]
        return sum(areas[:-1]), areas[-1]

    return min(places, key=covered).topLeft()
