"""napari as ``gaugemark review`` starts it: the canvas and the panel, and little else."""

from pathlib import Path
from typing import Any

# Before Qt: pydantic, which napari loads here, can fail to import under PySide6's import hook.
from napari import Viewer
from napari import run as run_event_loop
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QWidget

from gaugemark.plugins.panel import WIDTH_PX, ReviewPanel, panel_of
from gaugemark.plugins.view import warm_up

LARGEST_PX = (1600, 950)
TITLE_BAR_PX = 32


def open_window(job: Path | None = None) -> tuple[Any, ReviewPanel]:
    warm_up()
    viewer = Viewer(title="gaugemark", show=False, show_welcome_screen=False)
    panel = panel_of(viewer)
    window, dock = panel.window(), panel.parentWidget()
    viewer.show()
    for other in window.findChildren(QDockWidget):
        other.setVisible(other is dock)  # the Window menu brings the layer list back
    dock.setFloating(False)
    window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
    room = window.screen().availableGeometry()
    width, height = min(room.width(), LARGEST_PX[0]), min(room.height(), LARGEST_PX[1])
    window.resize(width, height - TITLE_BAR_PX)
    window.move(room.center().x() - (width - 1) // 2, room.center().y() - (height - 1) // 2)
    window.resizeDocks([dock], [WIDTH_PX], Qt.Orientation.Horizontal)
    viewer.dims.events.ndim.connect(lambda: _hide_slider_counters(window), position="last")
    if job:
        panel.open(job)
    return viewer, panel


def run(job: Path | None) -> None:
    viewer, _ = open_window(job)
    run_event_loop()
    del viewer  # held until here, or it would be collected


def _hide_slider_counters(window: QWidget) -> None:
    """They count from 0, beside a label that names the run."""
    for name in ("slice_label", "slice_label_sep"):
        for counter in window.findChildren(QWidget, name):
            counter.hide()
