"""Where a job's images are shown: in the user's own napari, or on napari's bare canvas.

napari is loaded only for a job that has images.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QEvent, QObject
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.actions import Actions
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.graphics import choose_opengl
from gaugemark.plugins.widgets.basics import label
from gaugemark.words import tr

if TYPE_CHECKING:
    from gaugemark.plugins.easel import Easel

NO_OPENGL = tr(
    "The images cannot be drawn, since this computer has no OpenGL 2.1, not even in software. The "
    "table and the contact sheet still work. Install its graphics driver."
)
_KEY_EVENTS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease)


class Canvas(QObject):
    """It outlives the pages, which are built anew for each job and language."""

    def __init__(self, desk: Desk, window: QWidget, viewer: Any = None) -> None:
        super().__init__(window)
        self.desk, self.actions = desk, Actions(desk, window)
        self.is_own = viewer is None
        self.widget: QWidget | None = None
        self._window, self._viewer = window, viewer
        self._easel: Easel | None = None
        desk.prepare_images = self._prepare
        if viewer is not None:
            self._set_up()

    @property
    def loading(self) -> bool:
        return self.desk.task.busy or bool(self._easel and self._easel.loading)

    @property
    def easel(self) -> "Easel":
        return self._easel or self._set_up()

    def keys(self) -> dict[str, Callable[[], None]]:
        desk, actions = self.desk, self.actions
        return {
            "N": desk.go_to_next_flagged,
            "A": actions.accept,
            "X": actions.exclude,
            "W": self.easel.show_everything,
            "R": self.ruler.toggle,
            "PageDown": lambda: desk.step(1),
            "PageUp": lambda: desk.step(-1),
            "Ctrl+Z": actions.undo,
            "Ctrl+Y": actions.redo,
            "Ctrl+Shift+Z": actions.redo,
        }

    def take_back(self) -> None:
        """The window holds the widget while no page does."""
        if self.widget:
            self.widget.setParent(self._window)

    def release(self) -> None:
        if self._easel:
            self._mouse.release()
            self._easel.release()

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        """napari's own keys would delete a layer, or turn the view to three dimensions."""
        return event.type() in _KEY_EVENTS

    def _prepare(self) -> None:
        if self.is_own:
            choose_opengl()
            import_module("napari.components")
        import_module("gaugemark.plugins.view").warm_up()

    def _set_up(self) -> "Easel":
        if self.is_own:
            self._make_viewer()
        from gaugemark.plugins.easel import Easel
        from gaugemark.plugins.mouse import Mouse
        from gaugemark.plugins.ruler import Ruler

        self._easel = easel = Easel(self.desk, self._viewer, keeps_layers=self.is_own)
        self.ruler = Ruler(easel)
        self._mouse = Mouse(self.actions, easel, self.ruler, {} if self.is_own else self.keys())
        self.actions.dropped.connect(easel.draw)
        if self.is_own:
            easel.drawn.connect(self._show_scale_bar)
        self.take_back()
        easel.follow_job()
        easel.follow_selection()
        return easel

    def _make_viewer(self) -> None:
        can_draw = choose_opengl()
        from napari.components import ViewerModel

        self._viewer = ViewerModel()
        if not can_draw:
            self.widget = label(NO_OPENGL.to(self.desk.language), "warning")
            return
        from napari.qt import QtViewer

        self.widget = holder = QtViewer(self._viewer)
        self.surface = holder.canvas.native
        holder.dims.hide()
        for part in (holder, *holder.findChildren(QWidget)):
            part.setAcceptDrops(False)  # a drop is the window's
            part.installEventFilter(self)

    def _show_scale_bar(self) -> None:
        scene, review = self.easel.scene, self.desk.review
        has_scale = bool(scene and scene.on_stage and review and review.camera)
        self._viewer.canvas.overlays.scale_bar.update({"visible": has_scale, "box": True})
