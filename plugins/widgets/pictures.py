"""Pictures that are only looked at: pages of a preview, and a target with its points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtCore import Qt
from qtpy.QtGui import QImage, QPixmap
from qtpy.QtWidgets import QFrame, QLabel, QScrollArea

from gaugemark.overlays.canvas import to_display
from gaugemark.plugins.widgets.basics import column
from gaugemark.vision.pixels import Array


def pixmap_of(pixels: Array) -> QPixmap:
    is_rgb = pixels.dtype == np.uint8 and pixels.shape[2:] == (3,)
    rgb = np.ascontiguousarray(pixels if is_rgb else to_display(pixels))
    height, width = rgb.shape[:2]
    return QPixmap.fromImage(
        QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    )


class Pictures(QScrollArea):
    """One below the other, each as wide as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.shown: list[tuple[QLabel, QPixmap]] = []

    def show_pictures(self, pictures: Sequence[QPixmap]) -> None:
        self.shown = [(QLabel(), picture) for picture in pictures]
        for holder, _ in self.shown:
            holder.setMinimumWidth(1)
        self.setWidget(column(*(holder for holder, _ in self.shown), None))
        self._fit()

    def show_pages(self, pages: Sequence[bytes]) -> None:
        self.show_pictures([QPixmap.fromImage(QImage.fromData(page)) for page in pages])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        ratio = self.devicePixelRatioF()
        width_px = max(1, round(self.viewport().width() * ratio))
        for holder, picture in self.shown:
            fitted = picture.scaledToWidth(width_px, Qt.TransformationMode.SmoothTransformation)
            fitted.setDevicePixelRatio(ratio)
            holder.setPixmap(fitted)
            holder.setFixedHeight(round(fitted.height() / ratio))
