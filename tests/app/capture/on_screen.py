"""These read the screen itself, so test_on_screen.py runs them on one of their own."""

import subprocess
import sys

import pytest
from qtpy.QtCore import QPointF, Qt
from qtpy.QtWidgets import QApplication, QWidget

from gaugemark.capture import machines, practice
from gaugemark.datasets.simulate.machine import MachineScene, SimulatedMachine
from gaugemark.job.editing import JobEditor
from gaugemark.pipeline.running import run_job
from gaugemark.plugins.capture import machines_page, open_capture, open_practice
from gaugemark.plugins.capture.practice import PracticeWindow

SCENE = MachineScene(count=3, video_px=(320, 240), pixel_um=10.0)
PATIENCE_MS = 120_000  # only a hang takes this long


@pytest.fixture
def main_window(qtbot):
    qtbot.addWidget(window := QWidget())
    window.show()
    return window


@pytest.fixture
def machine_window(main_window, qtbot):
    qtbot.addWidget(window := PracticeWindow(SimulatedMachine(SCENE), "en"))
    with qtbot.waitExposed(window):
        window.start()
    return window


def shown(qtbot, kind):
    def found():
        widgets = QApplication.topLevelWidgets()
        return [one for one in widgets if type(one).__name__ == kind and one.isVisible()]

    qtbot.waitUntil(lambda: bool(found()), timeout=PATIENCE_MS)
    return found()[0]


def visit(qtbot, window, numbers, count_taken):
    for number in numbers:
        before = count_taken()
        window.simulated.stage_mm = window.simulated.aim_at(number)
        qtbot.waitUntil(lambda: count_taken() > before, timeout=PATIENCE_MS)  # noqa: B023


def test_the_command_captures_from_another_programs_window(machine_window, qtbot, tmp_path):
    job = practice.write_practice_job(SCENE, tmp_path / "job")
    editor, machine = JobEditor.open(job), machine_window.machine()
    for key in machines.BOXES[:3]:
        editor.set("frames", key, list(vars(machine)[key]))
    editor.set("frames", "screenshots", "shots/run{run}_*.png")
    editor.set("camera", "from_stage", True)
    editor.save()
    written, command = job.read_bytes(), [sys.executable, "-m", "gaugemark", "capture", job.parent]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL) as process:
        try:
            visit(qtbot, machine_window, [3, 2, 1] * 3, lambda: len(list(tmp_path.rglob("*.png"))))
            qtbot.waitUntil(lambda: process.poll() is not None, timeout=PATIENCE_MS)
        finally:
            process.kill()
    assert (process.returncode, job.read_bytes()) == (0, written)
    found = {mark.mark: mark.distance_mm for mark in run_job(job.parent).marks}
    assert found == pytest.approx(machine_window.simulated.distances_mm(), abs=0.003)


def test_practice_by_the_keys_and_by_itself(main_window, qtbot):
    opened = []
    window = open_practice(main_window, "zh", opened.append, SCENE)
    panel = shown(qtbot, "CapturePanel")
    assert not main_window.isVisible() and not panel.geometry().intersects(window.geometry())
    while window.simulated.stage_mm.real < window.simulated.marks_mm[1].real:
        qtbot.keyClick(window, Qt.Key.Key_Right)
    qtbot.waitUntil(lambda: panel.title.text() == "第 1 次，标记 1", timeout=PATIENCE_MS)
    window.by_itself.click()
    qtbot.waitUntil(lambda: panel.bar.value() > 1, timeout=PATIENCE_MS)
    panel.move(window.pos())
    assert "遮" in panel.message.text()
    panel.finish.click()
    assert main_window.isVisible() and not window.isVisible()
    assert len(list(opened[0].parent.glob("shots-1/*.png"))) > 1


def test_a_machine_is_set_up_by_three_drags_and_then_captures(
    main_window, machine_window, qtbot, tmp_path, monkeypatch
):
    (tmp_path / "laboratory.toml").touch()
    job, done = practice.write_practice_job(SCENE, tmp_path / "job"), []
    monkeypatch.setattr(machine_window, "hide", lambda: None)  # it stands for another program
    open_capture(main_window, "en", job, "Operator A", lambda: done.append(True))
    dialog, true = shown(qtbot, "MachineDialog"), machine_window.machine()

    def drag(left, top, width, height):
        view = dialog.editor.view
        start, end = QPointF(left, top), QPointF(left + width, top + height)
        qtbot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(start))
        qtbot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(end))

    drag(*true.video_px)
    drag(*true.x_readout_px[:2], true.x_readout_px[2] - 22, true.x_readout_px[3])
    dialog.confirm_button.click()
    assert "X readout" in dialog.message.text()
    drag(*true.x_readout_px)
    drag(*true.y_readout_px)
    texts = [dialog.editor.buttons[key].text() for key in machines.BOXES[1:3]]
    assert texts == ["X  15.4000", "Y  31.7000"]
    dialog.confirm_button.click()
    assert "a name" in dialog.message.text()
    dialog.name.setText("VMM 1")
    dialog.confirm_button.click()

    panel = shown(qtbot, "CapturePanel")
    visit(qtbot, machine_window, [1, 2], lambda: max(panel.bar.value(), 0))
    assert "To mark 3" in panel.way.text()
    panel.close()
    assert done == [True] and main_window.isVisible()
    kept = machines.laboratory_machine(tmp_path, "VMM 1")
    assert kept.video_px == pytest.approx(true.video_px, abs=3)
    assert machines.machine_of_job(job) == kept
    qtbot.addWidget(page := machines_page(tmp_path, "en"))
    assert page.chosen() == "VMM 1"
