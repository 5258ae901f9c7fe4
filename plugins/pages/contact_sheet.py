"""A crop of every mark, side by side, each with its number and status."""

from collections.abc import Mapping, Sequence

from qtpy.QtCore import QSize
from qtpy.QtGui import QColor, QIcon, QImage, QPainter, QPen, QPixmap
from qtpy.QtWidgets import QListView, QListWidget, QListWidgetItem

from gaugemark.plugins.layers.pictures import CROP_PX, CropKey, crop_key
from gaugemark.plugins.wording import LOOKS, caption, status_colour
from gaugemark.review.stops import Stop
from gaugemark.vision.pixels import Array
from gaugemark.words import Language

ICON_PX = 50
CELL_PX = (54, 72)


class ContactSheet(QListWidget):
    def __init__(self, language: Language) -> None:
        super().__init__()
        self._language = language
        self._drawn: list[tuple[CropKey, bool, str] | None] = []
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setIconSize(QSize(ICON_PX, ICON_PX))
        self.setGridSize(QSize(*CELL_PX))
        self.setUniformItemSizes(True)
        self.setStyleSheet("QListView { font-size: 8pt; }")

    def show_stops(self, stops: Sequence[Stop], crops: Mapping[CropKey, Array]) -> None:
        while self.count() > len(stops):
            self.takeItem(self.count() - 1)
        while self.count() < len(stops):
            self.addItem(QListWidgetItem())
        self._drawn = (self._drawn + [None] * len(stops))[: len(stops)]
        for place, stop in enumerate(stops):
            item, key = self.item(place), crop_key(stop)
            item.setSizeHint(QSize(*CELL_PX))
            item.setText(_title(stop, place))
            item.setToolTip(caption(stop, self._language))
            drawn = key, key in crops, status_colour(stop)
            if self._drawn[place] != drawn:
                self._drawn[place] = drawn
                item.setIcon(_icon(crops.get(key), stop))


def _title(stop: Stop, place: int) -> str:
    sign = "✓" if stop.accepted else "" if stop.status == "sound" else LOOKS[stop.status].sign
    if stop.entry.role != "frame":
        return f"{sign}{place + 1}"
    return f"{sign}{stop.number or '?'}/{stop.entry.run}"


def _icon(crop: Array | None, stop: Stop) -> QIcon:
    picture = QPixmap(CROP_PX, CROP_PX)
    picture.fill(QColor("black"))
    painter = QPainter(picture)
    if crop is not None:
        grey = QImage(crop.data, CROP_PX, CROP_PX, CROP_PX, QImage.Format.Format_Grayscale8)
        painter.drawImage(0, 0, grey)
    if stop.status != "sound":
        painter.setPen(QPen(QColor(status_colour(stop)), 12))
        painter.drawRect(picture.rect())
    painter.end()
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # not tinted
    return icon
