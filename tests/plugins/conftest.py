import os
import shutil
import sys
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from gaugemark.datasets.simulate.dial_job import write_dial_job
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.pipeline import detection
from gaugemark.pipeline.running import run_job

PATIENCE_MS = 120_000  # only a hang takes this long
LABORATORY = f"""name = "Example Laboratory"
address = "1 Example Road"

[[staff]]
name = "Operator A"

[[staff]]
name = "Checker B"
checks = true

[[staff]]
name = "Approver C"
title = "Head of the laboratory"
approves = true

[[standards]]
name = "Gauge blocks"
serial = "GB-1"
certificate = "S-1"
valid_until = {date.today() + timedelta(days=200)}
uncertainty.thickness-gauge.block_um = 0.5
"""


def overlook_one_mark(monkeypatch):
    measure = detection.measure_image

    def overlooking(*arguments):
        entry, failure = measure(*arguments)
        is_overlooked = entry.image == "frames/run2_05.png"
        return replace(entry, detected_marks=()) if is_overlooked else entry, failure

    monkeypatch.setattr(detection, "measure_image", overlooking)


@pytest.fixture(scope="session")
def measured_marker_job(tmp_path_factory):
    """Nine marks seen by a turned, mirrored camera. Mark 3 is missed and mark 7 dragged, and the
    finder has overlooked mark 5 of run 2."""
    folder = tmp_path_factory.mktemp("marker")
    defects = {3: "missed", 7: "dragged"}
    write_marker_job(folder, count=9, defects=defects, rotation_deg=12.0, flip_x=True)
    with pytest.MonkeyPatch.context() as monkeypatch:
        overlook_one_mark(monkeypatch)
        run_job(folder)
    return folder


@pytest.fixture(scope="session")
def measured_dial_job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dial")
    write_dial_job(folder)
    run_job(folder)
    return folder


@pytest.fixture
def marker_job(measured_marker_job, tmp_path, monkeypatch):
    overlook_one_mark(monkeypatch)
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


@pytest.fixture(scope="session")
def main_window(display, qapp):
    from gaugemark.plugins.launch import open_window

    window = open_window()
    yield window
    window.close()


@pytest.fixture
def window(main_window, qtbot, tmp_path, monkeypatch):
    """The real window at its start page, on a computer with no laboratory, and a user's hands."""
    from gaugemark.plugins.bench import remember

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for key in ("laboratory", "outside_jobs"):
        remember(key, "")
    main_window.bench.set_operator("")
    main_window.bench.set_staff([])
    main_window.set_language("en")
    main_window.resize(1366, 700)  # what a title bar and a task bar leave of 1366 × 768
    user = User(main_window, qtbot)
    user.settle()
    yield user
    while dialog := user.dialog:
        dialog.done(0)
    main_window.show_start()
    user.settle()


@pytest.fixture
def laboratory(window, tmp_path):
    """One that is set up, with the window at its start page."""
    folder = tmp_path / "计量室"
    folder.mkdir()
    (folder / "laboratory.toml").write_text(LABORATORY, encoding="utf-8")
    window.main.use_laboratory(folder)
    window.settle()
    return folder


@pytest.fixture
def choose(monkeypatch):
    """Answers the next dialog that asks for a file or a folder."""
    from qtpy.QtWidgets import QFileDialog

    def answer(*paths):
        names = list(map(str, paths))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: names[0])
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
        for kind in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, kind, lambda *_: (names[0], ""))

    return answer


class User:
    """It counts its clicks and the values that it types."""

    def __init__(self, main, qtbot):
        self.main, self.qtbot = main, qtbot
        self.clicks, self.typed = 0, []

    page = property(lambda self: self.main.page)
    desk = property(lambda self: self.main.desk)
    easel = property(lambda self: self.main.canvas.easel)
    viewer = property(lambda self: self.easel.view.viewer)
    canvas = property(lambda self: self.main.canvas.surface)
    points = property(lambda self: self.easel.view.layer("points"))
    check = property(lambda self: self.page.images.check)
    finish = property(lambda self: self.page.finish)
    sheet = property(lambda self: self.page.entry.page)

    @property
    def dialog(self):
        """The topmost one."""
        from qtpy.QtWidgets import QApplication

        return QApplication.activeModalWidget()

    @property
    def focus(self):
        """Where a key would go. There is no window manager to hand the focus back."""
        top = self.dialog or self.main

        def is_active():
            top.activateWindow()
            return top.isActiveWindow()

        self.qtbot.waitUntil(is_active, timeout=PATIENCE_MS)
        return top.focusWidget() or top

    def settle(self):
        from qtpy.QtCore import QEvent
        from qtpy.QtWidgets import QApplication

        from gaugemark.plugins.widgets.tasks import Task

        def is_idle():
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            return not any(task.busy for task in self.main.findChildren(Task))

        for _ in range(2):
            self.qtbot.wait(5)
            self.qtbot.waitUntil(is_idle, timeout=PATIENCE_MS)

    def open(self, job, entering=False):
        self.main.take(job, entering)
        self.settle()

    def turn_to(self, tab):
        tabs = self.page.tabs
        place = ("Enter", "Images", "Results", "Finish").index(tab)
        self.click(tabs, tabs.tabRect(place).center())

    def select(self, image):
        """By a click on its row of the table."""
        row = [stop.entry.image for stop in self.desk.stops].index(image)
        table = self.check.table
        self.turn_to("Images")
        table.scrollToItem(table.item(row, 0))
        self.click(table.viewport(), table.visualItemRect(table.item(row, 0)).center())
        return self.desk.selected

    def pick(self, items, text):
        """A line of a list, by its words."""
        item = next(one for n in range(items.count()) if text in (one := items.item(n)).text())
        items.scrollToItem(item)
        self.click(items.viewport(), items.visualItemRect(item).center())

    def button(self, text, within=None):
        from qtpy.QtWidgets import QAbstractButton

        found = (within or self.dialog or self.main).findChildren(QAbstractButton)
        return next(one for one in found if one.text().startswith(text) and one.isVisible())

    def click(self, widget, at=None, shift=False):
        """On a widget, or on the button with these words."""
        from qtpy.QtCore import QPoint, Qt

        widget = self.button(widget) if isinstance(widget, str) else widget
        assert widget.isVisible() and widget.isEnabled()
        keys = Qt.KeyboardModifier.ShiftModifier if shift else Qt.KeyboardModifier.NoModifier
        at = at or QPoint(8, widget.height() // 2)
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, keys, at)
        self.clicks += 1
        self.settle()

    def press(self, keys, on=None):
        from qtpy.QtGui import QKeySequence
        from qtpy.QtTest import QTest

        if on:
            on.setFocus()
        combination = QKeySequence(keys)[0]
        QTest.keyClick(self.focus, combination.key(), combination.keyboardModifiers())
        self.settle()

    def type(self, *values, enter=True):
        """Each one wherever the focus is, and then Enter."""
        from qtpy.QtCore import QEvent, Qt
        from qtpy.QtGui import QKeyEvent
        from qtpy.QtWidgets import QApplication

        for value in map(str, values):
            self.typed += [value] if value else []
            for letter in value:
                key = ord(letter.upper()) if letter.isascii() else 0
                event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, letter)
                QApplication.sendEvent(self.focus, event)
            if enter:
                self.press("Return")

    def paste(self, grid, text, row=0, column=0):
        from qtpy.QtWidgets import QApplication

        QApplication.clipboard().setText(text)
        grid.setCurrentCell(row, column)
        self.press("Ctrl+V", grid)

    def fill(self, form, values):
        for name, text in values.items():
            form.inputs[name].set_text(str(text))
            form.inputs[name].changed.emit()

    def on_screen(self, world):
        from qtpy.QtCore import QPoint

        camera = self.viewer.scene.camera
        down, right = (np.array(world[-2:]) - camera.center[-2:]) * camera.zoom
        return QPoint(
            round(self.canvas.width() / 2 + right), round(self.canvas.height() / 2 + down)
        )

    def pixel_on_screen(self, x_px, y_px):
        return self.on_screen(self.easel.view.layer("picture").data_to_world((y_px, x_px)))

    def drag(self, start, end, on=None):
        from qtpy.QtCore import Qt

        on = on or self.canvas
        left = Qt.MouseButton.LeftButton
        self.qtbot.mousePress(on, left, pos=start)
        for at in ((start + end) / 2, end):
            self.qtbot.mouseMove(on, at)
            self.qtbot.wait(30)
        self.qtbot.mouseRelease(on, left, pos=end)
        self.settle()

    def give_reason(self, reason=None):
        dialog = self.dialog
        if not dialog.operator.currentText():
            self.qtbot.keyClicks(dialog.operator, "Operator")
        if reason:
            dialog.reason.setEditText(reason)
        self.press("Return", dialog.reason)
        assert self.dialog is not dialog

    def accept_all(self):
        self.main.bench.set_operator(self.main.bench.operator or "Operator")
        for _ in range(self.desk.review.left_to_look_at):
            self.press("N", self.check.table)
            self.press("A")
