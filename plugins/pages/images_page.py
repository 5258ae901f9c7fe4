"""The canvas, with the marks or the dial's images listed beside it."""

from typing import Any

from qtpy.QtCore import QSignalBlocker, Qt, QTimer
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QSlider, QWidget

from gaugemark.plugins.canvas import Canvas
from gaugemark.plugins.pages.check_page import CheckPage
from gaugemark.plugins.widgets.basics import Message, column, fill, label, row
from gaugemark.plugins.wording import caption

LIST_PX = 470
SLIDER_PX = 120


class ImagesPage(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._desk, self._easel, self._ruler = canvas.desk, canvas.easel, canvas.ruler
        self._was_shown, self._surface = False, canvas.widget
        self.check, self.reading = CheckPage(canvas), Message(self._desk.language)
        self.caption = label(role="title")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setFixedWidth(SLIDER_PX)
        self.slider.setPageStep(1)
        self.slider.valueChanged.connect(self._easel.turn_to_plane)
        if canvas.widget is None:
            fill(self, self.reading, self.check)
        else:
            above = row(self.caption, self.slider)
            self._stage = column(above, self.reading)
            self.check.setFixedWidth(LIST_PX)
            fill(self, row(self._stage, self.check))
        self.setFocusProxy(self.check.table)
        for keys, act in canvas.keys().items():
            shortcut = QShortcut(QKeySequence(keys.replace("Page", "Pg")), self)
            if not canvas.is_own:  # the rest of the window has the user's own keys
                shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            shortcut.setAutoRepeat(keys.startswith("Page"))
            shortcut.activated.connect(act)
        self._easel.drawn.connect(self._show_caption)
        self._ruler.changed.connect(self._show_reading)
        self._easel.draw()

    def showEvent(self, event: Any) -> None:
        """Only now is the page in its window, outside which a canvas loses its OpenGL state."""
        if self._surface and self._surface.parent() is not self._stage:
            self._stage.layout().insertWidget(1, self._surface, 1)
            self._surface.show()
        if not self._was_shown:
            self._was_shown = True
            QTimer.singleShot(0, self, self._easel.look)  # once the canvas has its size

    def _show_reading(self) -> None:
        self.reading.say(self._ruler.reading, error=False)

    def _show_caption(self) -> None:
        scene, stop = self._easel.scene, self._desk.selected
        if scene and stop and self.slider.parent():
            self.caption.setText(caption(stop, self._desk.language))
            last = max(placement.plane for placement in scene.placements.values())
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, last)
                self.slider.setValue(scene.placement(stop).plane)
            self.slider.setVisible(last > 0)
