"""Dragging the boxes of the video and the readouts on a picture of the screen."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from qtpy.QtCore import QPointF, QRectF, Qt, Signal
from qtpy.QtGui import QColor, QPen, QPixmap
from qtpy.QtWidgets import QButtonGroup, QGraphicsScene, QGraphicsView, QWidget

from gaugemark.datasets.devices.model import Box, span_of, within
from gaugemark.job.screens import MIN_SIDE_PX
from gaugemark.pipeline.unread import FAULTS
from gaugemark.plugins.capture.screens import as_pixmap
from gaugemark.plugins.widgets.basics import Dialog, button, fill, label, row
from gaugemark.vision.pixels import Array
from gaugemark.vision.readouts import read_readout
from gaugemark.words import InputError, Language, Text, tr, verbatim

VIDEO = "video_px"
NAMES = {VIDEO: tr("Video"), **{f"{a}_readout_px": verbatim(a.upper()) for a in "xyz"}}
COLOURS = dict(zip(NAMES, ("#ff8c1a", "#ff4fd8", "#2a9dff", "#ffd400"), strict=True))
OPTIONAL = "z_readout_px"
LEAST_VIDEO_PX = 64
ZOOM_STEP = 1.3


class _View(QGraphicsView):
    """Its scene is in the picture's pixels. The wheel zooms."""

    dragged = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self._picture = self.scene().addPixmap(QPixmap())
        self._picture.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
        self._frames = {
            key: self.scene().addRect(QRectF(), _pen(colour))
            for key, colour in {**COLOURS, "": "#ffffff"}.items()
        }
        self._start: QPointF | None = None
        self._is_zoomed = False

    def show_picture(self, pixels: Array) -> None:
        self._picture.setPixmap(as_pixmap(pixels))
        self.setSceneRect(self._picture.boundingRect())
        self._is_zoomed = False
        self._fit()

    def show_boxes(self, boxes: Mapping[str, Box]) -> None:
        for key, frame in self._frames.items():
            frame.setRect(QRectF(*boxes.get(key, (0, 0, 0, 0))))
            frame.setVisible(key in boxes)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def wheelEvent(self, event: Any) -> None:
        factor = ZOOM_STEP ** (event.angleDelta().y() / 120)
        self.scale(factor, factor)
        shown = self.mapFromScene(self.sceneRect()).boundingRect()
        self._is_zoomed = shown.width() > self.width() or shown.height() > self.height()
        self._fit()

    def mousePressEvent(self, event: Any) -> None:
        self._start = self.mapToScene(event.position().toPoint())

    def mouseMoveEvent(self, event: Any) -> None:
        super().mouseMoveEvent(event)
        if self._start is not None:
            self._frames[""].setRect(self._dragged_to(event))
            self._frames[""].show()

    def mouseReleaseEvent(self, event: Any) -> None:
        if self._start is not None:
            box = self._dragged_to(event).toRect()
            self._start = None
            self._frames[""].hide()
            if min(box.width(), box.height()) >= MIN_SIDE_PX:
                self.dragged.emit(box.getRect())

    def _dragged_to(self, event: Any) -> QRectF:
        end = self.mapToScene(event.position().toPoint())
        return QRectF(self._start, end).normalized() & self.sceneRect()

    def _fit(self) -> None:
        if not self._is_zoomed:
            self.fitInView(self.sceneRect(), Qt.AspectRatioMode.KeepAspectRatio)


class BoxEditor(QWidget):
    """Its boxes are on the screen, of which the picture shows the rectangle ``shown``."""

    def __init__(self, language: Language, boxes: Mapping[str, Box] | None = None) -> None:
        super().__init__()
        self._language, self._boxes = language, dict(boxes or {})
        self._pixels: Array | None = None
        self._shown: Box = (0, 0, 0, 0)
        self._keys, self._key = list(NAMES), VIDEO
        self.view, self.hint = _View(), label(role="title")
        self.view.dragged.connect(self._take)
        self.buttons = {key: button("", partial(self._choose, key)) for key in NAMES}
        group = QButtonGroup(self)
        for key, one in self.buttons.items():
            one.setCheckable(True)
            one.setStyleSheet(f"border: 1px solid {COLOURS[key]}; min-width: 48px;")
            group.addButton(one)
        fill(self, row(*self.buttons.values(), None), self.hint, self.view).setStretch(2, 1)

    def show_screen(self, pixels: Array, corner_px: tuple[int, int] = (0, 0)) -> None:
        self._pixels, self._shown = pixels, (*corner_px, pixels.shape[1], pixels.shape[0])
        inside = (k for k, box in self._boxes.items() if span_of([box, self._shown]) == self._shown)
        self._boxes = {key: self._boxes[key] for key in inside}
        self.view.show_picture(pixels)
        self.ask_for(self._keys)

    def ask_for(self, keys: list[str]) -> None:
        self._keys = keys
        self.setEnabled(bool(keys))
        self._choose(next((key for key in keys if key not in self._boxes), [*keys, VIDEO][0]))

    def boxes(self) -> dict[str, Box]:
        """Raises InputError unless each is there and can be read."""
        for key in self._keys:
            if key not in self._boxes and key != OPTIONAL:
                raise InputError(_prompt(key))
            if fault := self._read(key)[1]:
                raise InputError(fault)
        return {key: box for key, box in self._boxes.items() if key in self._keys}

    def _take(self, box: Box) -> None:
        left, top, width, height = box
        self._boxes[self._key] = left + self._shown[0], top + self._shown[1], width, height
        waiting = [key for key in self._keys if key not in self._boxes]
        self._choose(self._key if self._read(self._key)[1] or not waiting else waiting[0])

    def _choose(self, key: str) -> None:
        self._key = key
        for own, one in self.buttons.items():
            one.setVisible(own in self._keys)
            one.setChecked(own == key)
            one.setText(f"{NAMES[own].to(self._language)}  {self._read(own)[0]}".strip())
        left, top = self._shown[:2]
        boxes = {key: box for key, box in self._boxes.items() if key in self._keys}
        self.view.show_boxes({k: (x - left, y - top, w, h) for k, (x, y, w, h) in boxes.items()})
        hint = self._read(key)[1] or _prompt(key)
        if all(one in self._boxes and not self._read(one)[1] for one in self._keys):
            hint = tr("Check the numbers against the screen. To change a box, choose it and drag.")
        self.hint.setText(hint.to(self._language) if self._keys else "")

    def _read(self, key: str) -> tuple[str, Text | None]:
        """What a box shows, and what is wrong with it."""
        if key not in self._boxes or self._pixels is None:
            return "", None
        box = self._boxes[key]
        if key == VIDEO:
            fault = tr("The video's box is too small. Drag it again.")
            return f"{box[2]} × {box[3]}", fault if min(box[2:]) < LEAST_VIDEO_PX else None
        others = (one for own, one in self._boxes.items() if own not in (key, VIDEO))
        if any(QRectF(*one).contains(QRectF(*box).center()) for one in others):
            return "?", tr("Two boxes lie on one readout. Drag one of them again.")
        readout = read_readout(within(self._pixels, self._shown, box))
        # An edge that falls between two characters cuts neither, and yet loses a digit or a sign.
        (left, top, width, height), digit_px = box, readout.line.height_px if readout.line else 0
        steps = [round(share * digit_px) for share in (0.8, 1.2, 1.6, 2.2)]
        wider = [
            (left - side * step, top, width + step, height) for step in steps for side in (0, 1)
        ]
        beside = (read_readout(within(self._pixels, self._shown, one)) for one in wider)
        is_cut = any(one.whole and len(one.text) > len(readout.text) for one in beside)
        if is_cut or not readout.whole:
            fault = FAULTS["cut" if is_cut else readout.fault or "format"].fill(axis=key[0].upper())
            return "?", fault + tr(" Drag a box round that one number, with a little room.")
        return " ".join(filter(None, (readout.text, readout.unit, "?" * bool(readout.fault)))), None


class _BoxesDialog(Dialog):
    def __init__(
        self, parent: QWidget, language: Language, pixels: Array, then: Callable[[Any], None]
    ) -> None:
        super().__init__(parent, language, tr("The video and the readouts"), tr("Use these boxes"))
        self.editor, self._then = BoxEditor(language), then
        self.editor.ask_for([key for key in NAMES if key != OPTIONAL])
        self.set_body(self.editor)
        self.editor.show_screen(pixels)
        self.resize(self.screen().availableSize() * 0.88)

    def confirm(self) -> None:
        self._then(self.editor.boxes())
        self.accept()


def ask_boxes(
    parent: QWidget, language: Language, pixels: Array, then: Callable[[dict[str, Box]], None]
) -> Dialog:
    """For a folder of the operator's own screenshots, of which ``pixels`` is one."""
    dialog = _BoxesDialog(parent, language, pixels, then)
    dialog.open()
    return dialog


def _prompt(key: str) -> Text:
    if key == VIDEO:
        return tr("Drag a box just inside the edges of the video. The wheel zooms.")
    if key == OPTIONAL:
        return tr("Only for the height of a dial's pointer: drag a box round the Z readout too.")
    text = tr("Drag a box round the {axis} readout, with room for its sign and its longest number.")
    return text.fill(axis=NAMES[key])


def _pen(colour: str) -> QPen:
    pen = QPen(QColor(colour), 2)
    pen.setCosmetic(True)
    return pen
