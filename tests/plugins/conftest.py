import os
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest

from gaugemark.datasets.simulate.dial_job import write_dial_job
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.pipeline.running import run_job
from gaugemark.records.store import store_record

PATIENCE_MS = 120_000  # only a hang takes this long


@pytest.fixture(scope="session")
def measured_marker_job(tmp_path_factory):
    """Nine marks seen by a turned, mirrored camera. Mark 3 is missed and mark 7 dragged, and the
    record has overlooked mark 5 of run 2."""
    folder = tmp_path_factory.mktemp("marker")
    defects = {3: "missed", 7: "dragged"}
    write_marker_job(folder, count=9, defects=defects, rotation_deg=12.0, flip_x=True)
    record = run_job(folder)
    images = [
        replace(entry, detected_marks=()) if entry.image == "frames/run2_05.png" else entry
        for entry in record.images
    ]
    store_record(folder, replace(record, images=tuple(images)))
    return folder


@pytest.fixture(scope="session")
def measured_dial_job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dial")
    write_dial_job(folder)
    run_job(folder)
    return folder


@pytest.fixture
def marker_job(measured_marker_job, tmp_path):
    return shutil.copytree(measured_marker_job, tmp_path / "标距仪 job")


@pytest.fixture
def dial_job(measured_dial_job, tmp_path):
    return shutil.copytree(measured_dial_job, tmp_path / "dial job")


@pytest.fixture(scope="session")
def display(tmp_path_factory):
    """Asked for before ``qapp``, which would abort without one. Keeps the user's settings safe."""
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        if os.environ.get("CI"):
            pytest.fail("CI must give the window tests a display")
        pytest.skip("there is no display; scripts/test.py provides one")
    from napari.settings import get_settings
    from qtpy.QtCore import QSettings

    folder = tmp_path_factory.mktemp("settings")
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    get_settings(folder / "napari.yaml")


@pytest.fixture(scope="module")
def napari_window(display, qapp):
    from gaugemark.plugins.launch import open_window

    viewer, panel = open_window()
    panel.window().resize(1366, 700)  # what a title bar and a task bar leave of 1366 × 768
    yield viewer, panel
    viewer.close()


@pytest.fixture
def window(napari_window, qtbot):
    """The real window with no job in it, and a user's hands on it."""
    user = User(*napari_window, qtbot)
    user.panel.set_language("en")
    user.panel.acts.operator = ""
    yield user
    while dialog := user.dialog:
        dialog.done(0)
    user.desk.close()
    user.wait_for_threads()


class User:
    def __init__(self, viewer, panel, qtbot):
        self.viewer, self.panel, self.desk, self.qtbot = viewer, panel, panel.desk, qtbot
        self.canvas = viewer.window._qt_viewer.canvas.native

    @property
    def body(self):
        return self.panel.body

    @property
    def dialog(self):
        """The topmost one."""
        from qtpy.QtWidgets import QApplication

        return QApplication.activeModalWidget()

    @property
    def points(self):
        return self.desk.view.layer("points")

    def settle(self):
        self.qtbot.wait(20)
        self.qtbot.waitUntil(lambda: not self.desk.loading, timeout=PATIENCE_MS)

    def wait_for_threads(self):
        from qtpy.QtCore import QThreadPool

        pool = QThreadPool.globalInstance()
        self.qtbot.waitUntil(lambda: pool.activeThreadCount() == 0, timeout=PATIENCE_MS)

    def open(self, job):
        self.panel.open(job)
        self.settle()

    def select(self, image):
        """By a click on its row of the table."""
        row = [stop.entry.image for stop in self.desk.stops].index(image)
        table = self.body.check.table
        self.body.tabs.setCurrentIndex(0)
        table.scrollToItem(table.item(row, 0))
        self.click(table.viewport(), table.visualItemRect(table.item(row, 0)).center())
        return self.desk.selected

    def click(self, widget, at=None, shift=False):
        from qtpy.QtCore import Qt

        keys = Qt.KeyboardModifier.ShiftModifier if shift else Qt.KeyboardModifier.NoModifier
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, keys, at or widget.rect().center())
        self.settle()

    def press(self, keys, on=None):
        from qtpy.QtGui import QKeySequence
        from qtpy.QtTest import QTest

        target = on or self.canvas

        def has_focus():  # there is no window manager to hand it back, and other tests take it
            target.activateWindow()
            return target.isActiveWindow()

        self.qtbot.waitUntil(has_focus, timeout=PATIENCE_MS)
        target.setFocus()
        combination = QKeySequence(keys)[0]
        QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
        self.settle()

    def on_screen(self, world):
        from qtpy.QtCore import QPoint

        camera = self.viewer.scene.camera
        down, right = (np.array(world[-2:]) - camera.center[-2:]) * camera.zoom
        return QPoint(
            round(self.canvas.width() / 2 + right), round(self.canvas.height() / 2 + down)
        )

    def pixel_on_screen(self, x_px, y_px):
        return self.on_screen(self.desk.view.layer("picture").data_to_world((y_px, x_px)))

    def drag(self, start, end):
        from qtpy.QtCore import Qt

        left = Qt.MouseButton.LeftButton
        self.qtbot.mousePress(self.canvas, left, pos=start)
        for at in ((start + end) / 2, end):
            self.qtbot.mouseMove(self.canvas, at)
            self.qtbot.wait(30)
        self.qtbot.mouseRelease(self.canvas, left, pos=end)
        self.settle()

    def give_reason(self, reason=None):
        dialog = self.dialog
        if not dialog.operator.text():
            self.qtbot.keyClicks(dialog.operator, "Operator")
        if reason:
            dialog.reason.setEditText(reason)
        self.press("Return", dialog.reason)
        assert self.dialog is None
