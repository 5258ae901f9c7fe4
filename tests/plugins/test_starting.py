"""Starting with no console or graphics driver, and the plugin in a napari of one's own."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from gaugemark.records.trail import read_trail

# As pythonw starts it. It prints what was loaded when the start page showed, and then a failure.
NO_CONSOLE = """
import sys
out, sys.stdout, sys.stderr, sys.argv = sys.stdout, None, None, ["gaugemark", "review"]
from qtpy.QtCore import QTimer
from gaugemark.cli import main
from gaugemark.plugins.window import Window
load = Window.load_the_rest
def shown(window):
    print(window.page.isVisible(), {"numpy", "napari"} & set(sys.modules), file=out)
    import pydantic.fields
    QTimer.singleShot(0, lambda: 1 / 0)
    QTimer.singleShot(100, lambda: (print(ascii(window.message.text()), file=out), window.close()))
Window.load_the_rest = shown
main()
"""


def test_with_no_console_the_start_page_comes_first_and_a_failure_is_seen(display, tmp_path):
    homes = dict.fromkeys(("XDG_STATE_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
    variables = os.environ | homes | {"GAUGEMARK_LANG": "zh"}
    said = subprocess.check_output([sys.executable, "-c", NO_CONSOLE], env=variables, text=True)
    assert said.splitlines()[0] == "True set()"
    assert ascii("操作未能完成")[1:-1] in said and "window.log" in said
    assert "ZeroDivisionError" in (tmp_path / "gaugemark/window.log").read_text(encoding="utf-8")


@pytest.mark.parametrize(("software_works", "can_draw"), [(True, True), (False, False)])
def test_without_a_driver_images_are_drawn_in_software(monkeypatch, software_works, can_draw):
    from gaugemark.plugins import graphics

    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(graphics, "_share_qts_renderer", lambda: None)
    monkeypatch.setattr(graphics, "_works", lambda how: how == graphics.SOFTWARE and software_works)
    assert graphics.choose_opengl.__wrapped__() == can_draw
    assert os.environ == (graphics.SOFTWARE if can_draw else {})


def test_help_validates_and_saves_the_report(window, tmp_path, choose, monkeypatch):
    from qtpy.QtGui import QAction

    from gaugemark.validation import running, worked
    from gaugemark.validation.model import Part

    def first_example_alone():  # the whole takes many seconds, and has its own test
        example = running.EXAMPLES[0]
        group = worked.compare(example, worked.run_example(example, tmp_path / "example"))
        return [Part(running.words.WORKED, running.words.WORKED_METHOD, [group])]

    monkeypatch.setattr(running, "validate", first_example_alone)
    choose(tmp_path / "验证.pdf")
    next(
        a for a in window.main.menuBar().findChildren(QAction) if a.text() == "Validate…"
    ).trigger()
    window.settle()
    assert "checks agree" in window.main.message.text()
    assert (tmp_path / "验证.pdf").read_bytes().startswith(b"%PDF")


def test_a_dropped_job_opens_and_a_bad_one_gets_a_plain_message(window, marker_job):
    from qtpy.QtCore import QMimeData, QPoint, Qt, QUrl
    from qtpy.QtGui import QDragEnterEvent, QDropEvent
    from qtpy.QtWidgets import QApplication

    file = marker_job / "job.toml"
    file.write_text(file.read_text("utf-8").replace("count =", '"<b>cuont" ='), encoding="utf-8")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(marker_job))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(window.main, kind(QPoint(50, 50), *how))
    window.settle()
    assert "<b>cuont" in window.page.banner.text() and window.sheet.isVisible()
    window.click("‹ Start page")
    assert [job.job for job in window.page.listed] == [str(marker_job)]


def test_as_a_plugin_it_changes_nothing_of_the_users(
    display, qtbot, marker_job, dial_job, monkeypatch
):
    from napari import Viewer
    from qtpy.QtCore import Qt

    from gaugemark.plugins.panel import panel_of

    viewer = Viewer(show=True)
    own = viewer.add_points(np.zeros((1, 3)), units=("pixel", "mm", "mm"))
    viewer.canvas.overlays.text.text = "mine"

    def users_state():
        overlays, keys = viewer.canvas.overlays, dict(viewer.keymap)
        shown = overlays.text.text, overlays.scale_bar.visible, viewer.dims.axis_labels
        return shown, keys, viewer.theme, own.visible, own.data.tolist(), viewer.layers[0]

    def settle():
        qtbot.wait(20)
        qtbot.waitUntil(lambda: not panel.canvas.loading, timeout=120_000)

    before = users_state()
    layers = viewer.open(marker_job / "job.toml", plugin="gaugemark")
    panel = panel_of(viewer)
    settle()
    assert [type(layer).__name__ for layer in layers] == ["Image", "Image", "Vectors", "Points"]
    assert all(layer in viewer.layers for layer in layers)
    assert panel.page.images.check.table.rowCount() == len(layers[-1].data) == 27
    assert users_state() == before

    panel.bench.set_operator("Operator")
    canvas = viewer.window._qt_viewer.canvas.native
    for active, flagged in ((own, False), (layers[-1], True)):  # our keys go with our layer
        viewer.layers.selection.active = active
        canvas.setFocus()  # as a click would: while our panel has the focus, the keys are ours
        qtbot.keyClick(canvas, Qt.Key.Key_N)
        settle()
        assert panel.desk.selected.needs_look == flagged
    assert read_trail(marker_job) == ()

    monkeypatch.setattr("gaugemark.demo.write_dial_job", lambda to: shutil.copytree(dial_job, to))
    monkeypatch.setattr("tempfile.tempdir", str(dial_job.parent))
    viewer.open_sample("gaugemark", "dial_job")
    settle()
    assert "simulated" in panel.page.title.text()
    panel.desk.close()
    assert list(viewer.layers) == [own] and users_state() == before
    viewer.close()
