"""Entering a job in the real window: readings, cables, images, and what is said of them."""

import csv
import os
import shutil
import sys
import tomllib

import pytest

from gaugemark.datasets.images import encode_png
from gaugemark.datasets.simulate.targets import simulate_target
from gaugemark.pipeline.running import run_job
from gaugemark.records.trail import read_trail
from gaugemark.review.entry import Entry
from gaugemark.review.starting import start_job
from gaugemark.specs import SPECS

GAUGE = '# kept\nspec = "thickness-gauge"\n\n[instrument]\nrange_mm = 3  # also kept\n'
GAUGE += 'resolution_mm = 0.01\ndisplay = "pointer"\n'
AT_150_PERCENT_PX = (910, 464)  # of 1366 × 768, less a title bar and a task bar


@pytest.fixture
def gauge(window, tmp_path):
    """Its job, open at the first of its four points."""
    job = tmp_path / "gauge"
    job.mkdir()
    (job / "job.toml").write_text(GAUGE, encoding="utf-8")
    window.open(job, entering=True)
    window.pick(window.page.entry.list, "Indication")
    return job


def readings(window):
    return [cells.get("reading_mm") for cells in window.sheet.grid.rows()]


def notes(window):
    grid = window.sheet.grid
    return [grid.item(row, len(grid.columns)).text() for row in range(len(grid.rows()))]


def test_each_reading_is_judged_as_it_is_entered_and_can_be_undone(window, gauge):
    window.type("0.502", "01A+0001.031", "2.0O1", "0.30")
    assert readings(window) == ["0.502", "1.031", "2.0O1", "0.30"]
    assert notes(window)[:2] == ["+0.002 mm", "▲ +0.031 mm is beyond ±0.020 mm"]
    assert "not a number" in notes(window)[2] and "about 3 is expected" in notes(window)[3]
    window.press("Ctrl+Z")
    window.press("Ctrl+Z")
    assert readings(window) == ["0.502", "1.031", None, None]
    window.press("Ctrl+Y")
    window.type("2.001", enter=False)
    window.press("Escape")
    assert readings(window) == ["0.502", "1.031", "2.001", None]

    window.pick(window.page.entry.list, "Measuring force")
    window.type(8.03)
    assert notes(window)[0].startswith("? 8.03 N is beyond ≤ 2 N; ")  # and doubted
    assert window.page.entry.list.currentItem().text() == "? Measuring force"


def test_nothing_entered_is_lost_to_a_crash_or_a_closed_window(window, gauge):
    window.type("0.502", "1.0x3")
    after_a_crash = Entry.open(gauge / "job.toml")
    cells = after_a_crash.cells(after_a_crash.spec.section("indication"), "en")
    assert [row.get("reading_mm") for row in cells] == ["0.502", "1.0x3", None, None]

    window.type("2.004", enter=False)
    assert window.main.close()
    window.main.show()
    window.main.show_start()
    window.open(gauge)
    assert "back in its place" in window.page.banner.text()
    window.turn_to("Results")
    assert "Indication, row 3 (Reading)" in window.page.entry.faults.text()
    window.click("Go there")
    grid = window.sheet.grid
    assert grid.verticalHeaderItem(grid.currentRow()).text() == "3"
    window.type("1.003")
    window.turn_to("Results")
    errors_mm = [r.value for r in window.desk.review.record.results if r.item == "indication_error"]
    assert errors_mm == pytest.approx([0.002, 0.003, 0.004])
    assert (gauge / "job.toml").read_text(encoding="utf-8").startswith(GAUGE)
    assert not (gauge / "entry.json").exists()


def test_a_message_names_the_grids_own_row_and_leads_to_it(window, gauge):
    (gauge / "i.csv").write_text("Gauge 7\n\nreference_mm,reading_mm\n0.5,0.502\n\n1,1003\n")
    (gauge / "job.toml").write_text(GAUGE + '[indication]\ntable = "i.csv"\n')
    window.open(gauge)
    assert window.page.banner.text().startswith("Indication, row 6: “Reading”")
    window.click("Go there")
    grid = window.sheet.grid
    assert grid.verticalHeaderItem(grid.currentRow()).text() == "6"
    assert grid.currentItem().text() == "1003"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_a_serial_cable_fills_the_points_in_turn(window, gauge):
    gauges_end, our_end = os.openpty()
    window.click("Data cable")
    window.fill(window.dialog.form, {"port": os.ttyname(our_end)})
    window.click("Connect")
    window.qtbot.wait(300)
    os.write(gauges_end, b"01A+0000.502\r\x00+1.003\r")
    window.qtbot.waitUntil(lambda: readings(window)[1] is not None)
    os.write(gauges_end, b"ERR1\r")
    window.qtbot.waitUntil(lambda: "ERR1" in window.page.entry.faults.text())
    os.write(gauges_end, b'0.0790"\r')
    window.qtbot.waitUntil(lambda: readings(window)[2] is not None)
    assert readings(window) == ["0.502", "1.003", "2.0066", None]
    window.click("Disconnect")
    os.close(gauges_end)
    os.close(our_end)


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
    window.main.set_language("zh" if name.startswith(("thick", "axis")) else "en")
    window.main.resize(*AT_150_PERCENT_PX)
    window.open(start_job(tmp_path, SPECS[given.pop("spec")], "", ""), entering=True)
    entry = window.page.entry
    for section, keys in given.items():
        if table := keys.pop("table", None):
            text = (source / table).read_text("utf-8").replace(",", "\t")
            window.paste(entry.sheet(section).grid, text)
        for key, value in keys.items():
            sheet = next(
                s
                for s in entry.entry.sheets
                if any((n, f.name) == (section, key) for n, f in s.keys)
            )
            entry.sheet(sheet.name).form.inputs[f"{section}.{key}"].show_value(value)
            assert not window.sheet.parent().parent().horizontalScrollBar().isVisible()
    window.turn_to("Results")
    results = run_job(source).results
    assert window.desk.review.record.results == results
    assert window.page.results.table.rowCount() >= len(results)
    assert window.main.size().toTuple() == AT_150_PERCENT_PX


def test_a_paste_says_which_rows_it_passed_over(window, tmp_path):
    window.open(start_job(tmp_path, SPECS["thickness-gauge"], "", ""), entering=True)
    page = window.page.entry.sheet("indication")
    plain = "reference_mm\treading_mm\n1\t1.01\n2\t2.00\n"
    window.paste(page.grid, f"{plain}Mean\t1.505\n")
    assert page.remark.isVisible() and "row 4 (Mean)" in page.remark.text()
    window.paste(page.grid, plain)
    assert not page.remark.isVisible()


def test_from_a_folder_of_images_to_the_results(window, laboratory, marker_job, tmp_path, choose):
    """With a positions table whose headers are the machine's own, and a camera to calibrate."""
    images = tmp_path / "图像"
    shutil.copytree(marker_job / "frames", images, ignore=shutil.ignore_patterns("*_0[4-9].png"))
    rows = list(csv.reader((marker_job / "frames.csv").open(encoding="utf-8-sig")))[1:]
    kept = [";".join(row).replace("frames/", "") for row in rows if row[0][-5] in "123"]
    headers = ["Bild", "Lauf", "Coord. A", "Coord. B"]
    (tmp_path / "positions.csv").write_text("\n".join([";".join(headers), *kept]), encoding="utf-8")
    target = simulate_target(pattern="dots", pitch_px=40, frame_px=(640, 480), distortion=0)
    (tmp_path / "target.png").write_bytes(encode_png(target, simulated=True))

    window.open(images)
    window.type("M-1")
    entry = window.page.entry
    window.fill(entry.sheet("marks").form, {"marks.pitch_mm": 10, "marks.count": 3})
    window.fill(entry.sheet("camera").form, {"camera.pixel_um": 6, "camera.rotation_deg": 12})
    window.fill(window.sheet.form, {"camera.flip_x": "yes"})
    window.turn_to("Results")
    assert (
        "position" in window.page.banner.text() and "pitch" not in window.page.banner.text().lower()
    )
    window.click("Go there")
    assert window.sheet.sheet.name == "frames"
    choose(tmp_path / "positions.csv")
    window.click("Load a table")
    for box, header in zip(window.dialog.boxes.values(), headers, strict=False):
        box.setCurrentText(header)
    window.click("OK")

    entry.sheet("camera")
    window.click("Calibrate from a target")
    window.fill(window.dialog.form, {"images": tmp_path / "target.png", "pitch_mm": 0.24})
    window.click("Calibrate the camera")
    assert "Not good enough" in window.dialog.verdict.text() and window.dialog.pictures.shown
    window.fill(window.dialog.form, {"u_scale": 0.0001})
    window.click("Calibrate the camera")
    assert "Good enough" in window.dialog.verdict.text()
    window.click("Use this camera")
    shutil.rmtree(images)
    window.turn_to("Results")
    truth = csv.DictReader((marker_job / "truth.csv").open(encoding="utf-8-sig"))
    true_mm = {int(row["mark"]): row["distance_mm"] for row in truth}
    review = window.desk.review
    assert review.record.marks[1].distance_mm == pytest.approx(float(true_mm[2]), abs=0.003)
    assert review.job.setting("camera", "file").startswith("../../cameras/")


def test_a_covered_readout_is_shown_and_corrected(window, laboratory, shared, tmp_path, choose):
    from PIL import Image

    source = shared / "images/simulated/screenshot-job"
    boxes = tomllib.loads((source / "job.toml").read_text(encoding="utf-8"))["frames"]
    shots = tmp_path / "shots"
    shots.mkdir()
    for path in sorted((source / "shots").iterdir()):
        shutil.copyfile(path, shots / path.name)
    covered = sorted(shots.iterdir())[5]
    with Image.open(covered) as picture:
        left, top, width, height = boxes["x_readout_px"]
        picture.paste("#888888", (left + width // 2, top, left + width, top + height))
        picture.save(covered)

    window.open(start_job(laboratory, SPECS["gauge-length-marker"], "M-2", ""), entering=True)
    window.fill(window.page.entry.sheet("marks").form, {"marks.pitch_mm": 10, "marks.count": 4})
    window.page.entry.sheet("frames")
    choose(shots)
    window.click("Folder of screenshots")
    view = window.dialog.editor.view
    for left, top, width, height in (
        boxes[f"{key}_px"] for key in ("video", "x_readout", "y_readout")
    ):
        corners = view.mapFromScene(left, top), view.mapFromScene(left + width, top + height)
        window.drag(*corners, on=view.viewport())
    window.click("Use these boxes")
    window.turn_to("Results")
    assert window.desk.review.job.setting("camera", "from_stage")
    stop = window.select(f"frames/{covered.name}")
    readouts = window.check.readouts
    assert stop.status == "unplaced" and readouts.isVisible()
    assert not readouts.crops[0].pixmap().isNull() and readouts.numbers[0].text() == ""

    true = next(
        one for one in run_job(source, out=tmp_path / "out").images if covered.name in one.image
    )
    readouts.numbers[0].setFocus()
    window.type(true.x_mm)
    window.give_reason()
    assert read_trail(window.desk.file.parent)[-1].after == {"x_mm": true.x_mm, "y_mm": true.y_mm}
    assert window.desk.selected.status == "sound" and window.desk.review.left_to_look_at == 0
