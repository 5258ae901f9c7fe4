"""The review panel: napari's dock widget, with the keys that work it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QEventLoop, QLocale, QSettings, QSize
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QSizePolicy, QWidget

from gaugemark.plugins.actions import Actions
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.mouse import Mouse
from gaugemark.plugins.pages.body import Body
from gaugemark.plugins.starting import Starting
from gaugemark.plugins.widgets.basics import STYLE, ensure_chinese_font, fill
from gaugemark.plugins.widgets.tasks import Steps
from gaugemark.words import Language, Text

WIDTH_PX = 540


class ReviewPanel(QWidget):
    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        ensure_chinese_font()
        # napari hands plugins a proxy, which would wrap every layer and array that we pass.
        viewer = getattr(napari_viewer, "__wrapped__", napari_viewer)
        self.desk = Desk(viewer, _remembered_language(), self)
        self.acts = Actions(self.desk, self)
        self.starting = Starting(self.desk, self)
        self._mouse = Mouse(self.acts)
        self._window: QWidget | None = None
        self.setStyleSheet(STYLE)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.body = Body(self.acts, self.starting, self.set_language)
        fill(self, self.body, margin_px=2)
        self.starting.accept_drops_on(self)
        for keys, act in self._keys().items():
            shortcut = QShortcut(QKeySequence(keys), self)
            shortcut.setAutoRepeat(keys.startswith("Pg"))
            shortcut.activated.connect(act)
        self.destroyed.connect(partial(_release, self.desk, self._mouse))

    def open(self, path: Path) -> None:
        self.starting.take(path)

    def set_language(self, language: Language) -> None:
        _settings().setValue("language", language)
        self.desk.language = language
        old, self.body = self.body, Body(self.acts, self.starting, self.set_language)
        self.layout().replaceWidget(old, self.body)
        self.body.tabs.setCurrentIndex(old.tabs.currentIndex())
        old.hide()
        old.deleteLater()
        self.desk.draw()

    def wait_for(self, steps: Steps, title: Text) -> Any:
        """For napari's readers, which must return their layers: the work runs off the main
        thread, with the window alive. None if it fails or is cancelled."""
        results: list[Any] = []
        loop = QEventLoop()
        self.desk.task.start(steps, results.append, title)
        self.desk.task.ended.connect(loop.quit)
        loop.exec()
        return results[0] if results else None

    def sizeHint(self) -> QSize:
        return QSize(WIDTH_PX, super().sizeHint().height())

    def showEvent(self, event: Any) -> None:
        """Only now is the panel in its window."""
        if self._window is None and (viewer := _canvas_holder(self)):
            self._window = self.window()
            self._window.installEventFilter(self)
            self.starting.accept_drops_on(viewer)
            for holder in viewer.findChildren(QWidget):
                if holder.acceptDrops():
                    self.starting.accept_drops_on(holder)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.desk.stop_work()  # the window is closing
        return False

    def _keys(self) -> dict[str, Callable[[], None]]:
        return {
            "N": self.desk.go_to_next_flagged,
            "A": self.acts.accept,
            "X": self.acts.exclude,
            "W": self.desk.show_everything,
            "PgDown": lambda: self.desk.step(1),
            "PgUp": lambda: self.desk.step(-1),
            "Ctrl+Z": self.acts.undo,
            "Ctrl+Y": self.acts.redo,
            "Ctrl+Shift+Z": self.acts.redo,
        }


def panel_of(viewer: Any) -> ReviewPanel:
    """The viewer's panel, opened if need be."""
    dock, panel = viewer.window.add_plugin_dock_widget("gaugemark", "Review")
    dock.show()
    return panel


def _release(desk: Desk, mouse: Mouse, *_: Any) -> None:
    mouse.release()
    desk.release()


def _canvas_holder(panel: QWidget) -> QWidget | None:
    window = panel.window()
    return window.centralWidget() if hasattr(window, "centralWidget") else None


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "gaugemark", "review")


def _remembered_language() -> Language:
    system = "zh" if QLocale.system().language() == QLocale.Language.Chinese else "en"
    return "zh" if _settings().value("language", system) == "zh" else "en"
