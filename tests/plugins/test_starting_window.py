"""Getting to a job in a real napari window: readers, drops, new jobs and the editor."""

import csv
import shutil
import threading
import tomllib

import pytest

from gaugemark.datasets.images import encode_png
from gaugemark.datasets.simulate.targets import simulate_target
from gaugemark.job import load_job
from gaugemark.pipeline.running import run_job
from gaugemark.specs import SPECS
from gaugemark.vision import marks


def enter(form, **texts):
    for key, text in texts.items():
        form.inputs[key].box.setText(str(text))


def drop(window, path):
    from qtpy.QtCore import QMimeData, QPoint, Qt, QUrl
    from qtpy.QtGui import QDragEnterEvent, QDropEvent
    from qtpy.QtWidgets import QApplication

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    target = window.viewer.window._qt_viewer
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(target, kind(QPoint(50, 50), *how))
    window.settle()


def paste(window, grid, text, row=0, column=0):
    from qtpy.QtWidgets import QApplication

    QApplication.clipboard().setText(text)
    grid.setCurrentCell(row, column)
    window.press("Ctrl+V", grid)


def test_the_reader_and_a_drop_both_open_the_job_in_the_panel(window, marker_job):
    layers = window.viewer.open(marker_job / "job.toml", plugin="gaugemark")
    window.settle()
    assert [type(layer).__name__ for layer in layers] == ["Image", "Image", "Vectors", "Points"]
    assert list(window.viewer.layers) == layers
    assert window.body.check.table.rowCount() == len(layers[-1].data) == 27
    window.desk.close()
    drop(window, marker_job)
    assert window.desk.review.job.folder == marker_job


def test_sample_data_is_a_simulated_job(window, dial_job, monkeypatch):
    def copy_ready_one(folder):
        shutil.copytree(dial_job, folder)

    monkeypatch.setattr("gaugemark.datasets.simulate.dial_job.write_dial_job", copy_ready_one)
    monkeypatch.setattr("tempfile.tempdir", str(dial_job.parent))
    window.viewer.open_sample("gaugemark", "dial_job")
    window.settle()
    assert "simulated" in window.body.title.text()


def test_from_a_folder_of_images_to_a_certificate(window, marker_job, tmp_path):
    """With a positions table whose headers are the machine's own, and a camera to calibrate."""
    images = shutil.move(marker_job / "frames", tmp_path / "图像")
    rows = list(csv.reader((marker_job / "frames.csv").open(encoding="utf-8-sig")))[1:]
    lines = ["Bild;Lauf;Coord. A;Coord. B", *(";".join(row).replace("frames/", "") for row in rows)]
    table = tmp_path / "positions.csv"
    table.write_text("\n".join(lines), encoding="utf-8")
    target = simulate_target(pattern="dots", pitch_px=40, frame_px=(640, 480), distortion=0)
    (tmp_path / "target.png").write_bytes(encode_png(target, simulated=True))

    drop(window, images)
    new = window.dialog
    enter(new.forms["files"], positions=table)
    enter(new.forms["marks"], pitch_mm=10, count=9)
    window.click(new.calibrate_button)
    enter(window.dialog.form, images=tmp_path / "target.png", pitch_mm=0.24, u_scale="0.0001")
    window.click(window.dialog.confirm_button)
    window.qtbot.waitUntil(lambda: not window.dialog.task.busy, timeout=120_000)
    assert window.dialog.calibration.pixel_um == pytest.approx(6, rel=1e-3)
    window.click(window.dialog.confirm_button)
    window.click(new.confirm_button)
    for box, header in zip(window.dialog.boxes.values(), lines[0].split(";"), strict=False):
        box.setCurrentText(header)
    window.click(window.dialog.confirm_button)

    editor = window.dialog
    enter(editor.page("instrument").form, name="标距仪")
    enter(editor.page("certificate").form, customer='=1+1 "A" & <b>', date="2026年12月1日")
    camera = editor.page("camera").form
    enter(camera, rotation_deg="twelve")
    window.click(editor.confirm_button)
    assert "not a number" in editor.message.text()
    assert not (images / "job.toml").exists()
    enter(camera, rotation_deg=12)
    camera.inputs["flip_x"].show_value(True)
    window.click(editor.confirm_button)

    record = window.desk.review.record
    assert record.settings["certificate"] == {"customer": '=1+1 "A" & <b>', "date": "2026-12-01"}
    truth = csv.DictReader((marker_job / "truth.csv").open(encoding="utf-8-sig"))
    true_mm = {int(row["mark"]): row["distance_mm"] for row in truth}
    assert record.marks[-1].distance_mm == pytest.approx(float(true_mm[9]), abs=0.003)
    assert table.read_text(encoding="utf-8") == "\n".join(lines)
    window.body.tabs.setCurrentIndex(2)
    assert "draft" in window.body.finish.draft.toPlainText()
    window.click(window.body.finish.export_button)
    assert window.panel.acts.exported.read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "name",
    [
        "gauge-length-marker",
        "thickness-gauge",
        "digital-indicator-checker",
        "height-gauge",
        "axis-deviation-sensor",
    ],
)
def test_each_example_can_be_typed_and_pasted_into_a_new_job(window, example, tmp_path, name):
    source = example(name)
    given = tomllib.loads((source / "job.toml").read_text(encoding="utf-8"))
    window.panel.set_language("zh")
    window.panel.starting.new()
    window.dialog.spec_box.setCurrentIndex(list(SPECS).index(given.pop("spec")))
    enter(window.dialog.place, folder=tmp_path / "new")
    window.click(window.dialog.confirm_button)
    for section, keys in given.items():
        page = window.dialog.page(section)
        if table := keys.pop("table", None):
            paste(window, page.grid, (source / table).read_text("utf-8").replace(",", "\t"))
        for key, value in keys.items():
            page.form.inputs[key].show_value(value)
    window.click(window.dialog.confirm_button)
    results = run_job(source).results
    assert window.desk.review.record.results == results
    assert window.body.tabs.currentWidget() is window.body.results
    assert window.body.results.table.rowCount() >= len(results)


def test_readings_are_pasted_beside_the_specifications_points(window, tmp_path):
    text = '# kept\nspec = "thickness-gauge"\n\n[instrument]\nrange_mm = 1  # also kept\n'
    (tmp_path / "job.toml").write_text(text + "resolution_mm = 0.01\n", encoding="utf-8")
    window.open(tmp_path)
    assert window.body.problem.isVisible()
    window.click(window.body.edit_button)
    grid = window.dialog.page("indication").grid
    assert [cells[0] for cells in grid.cells()] == ["0.5", "1"]
    reading = [field.name for field in grid.columns].index("reading_mm")
    paste(window, grid, "０.502\r\n+1.004\r\n", column=reading)
    window.click(window.dialog.cancel_button)
    assert "not saved" in window.dialog.message.text()
    window.click(window.dialog.confirm_button)
    errors_mm = [r.value for r in window.desk.review.record.results if r.item == "indication_error"]
    assert errors_mm == pytest.approx([0.002, 0.004])
    assert (tmp_path / "job.toml").read_text(encoding="utf-8").startswith(text)


def test_a_bad_job_gets_a_plain_message(window, marker_job):
    file = marker_job / "job.toml"
    file.write_text(file.read_text("utf-8").replace("count =", '"<b>cuont" ='), encoding="utf-8")
    window.open(marker_job)
    assert "<b>cuont" in window.body.message.text()
    assert window.body.edit_button.isEnabled()
    assert not window.viewer.layers


def test_measuring_leaves_the_window_alive_and_can_be_cancelled(window, marker_job, monkeypatch):
    shutil.rmtree(marker_job / "records")
    go_on, threads, measure = threading.Event(), [], marks.find_marks

    def held_at_the_second(*arguments):
        threads.append(threading.current_thread())
        if len(threads) == 2:
            go_on.wait(120)
        return measure(*arguments)

    monkeypatch.setattr(marks, "find_marks", held_at_the_second)
    window.panel.open(marker_job)
    bar = window.body.progress.bar
    window.qtbot.waitUntil(lambda: bar.value() == 1 and len(threads) == 2, timeout=120_000)
    assert bar.maximum() == len(load_job(marker_job).images)
    window.click(window.body.progress.cancel_button)
    go_on.set()
    window.wait_for_threads()
    assert len(threads) == 2 and threading.main_thread() not in threads
    assert window.desk.review is None and window.body.again_button.isVisible()
    assert not (marker_job / "records").exists()
