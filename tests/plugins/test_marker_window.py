"""A marker job in a real napari window, worked with the mouse and the keys."""

import re
import shutil
import threading

import cv2
import numpy as np
import pytest
from pypdf import PdfReader
from qtpy.QtWidgets import QComboBox

from gaugemark.datasets.images import encode_png, read_image
from gaugemark.job.editing import JobEditor
from gaugemark.pipeline.running import run_job
from gaugemark.records.store import latest_record
from gaugemark.records.trail import read_trail
from gaugemark.vision import marks

OVERLOOKED = "frames/run2_05.png"
SOUND = "frames/run1_09.png"


def entry_of(record, image):
    return next(entry for entry in record.images if entry.image == image)


def test_a_job_is_corrected_reopened_signed_and_exported(window, marker_job):
    truth = marks.find_marks(read_image(marker_job / OVERLOOKED))[0]
    window.open(marker_job)
    assert len(window.points.data) == 27
    assert window.viewer.canvas.overlays.scale_bar.visible

    assert window.select(OVERLOOKED).status == "missed"
    window.click(window.canvas, window.pixel_on_screen(truth.x_px + 12, truth.y_px - 9))
    window.give_reason()
    fitted = window.desk.selected.mark
    assert (fitted.x_px, fitted.y_px) == pytest.approx((truth.x_px, truth.y_px), abs=0.2)

    mark = window.select(SOUND).mark
    before = window.desk.review.record.results
    shown_before = window.page.results.table.item(4, 2).text()
    start = window.pixel_on_screen(mark.x_px, mark.y_px)
    window.drag(start, window.pixel_on_screen(mark.x_px + 10, mark.y_px))
    window.give_reason("=1+1 <b>毛刺</b>")
    assert window.desk.selected.mark.x_px == pytest.approx(mark.x_px + 10, abs=1)
    assert window.page.results.table.item(4, 2).text() != shown_before
    line = read_trail(marker_job)[-1]
    assert (line.action, line.by, line.reason) == ("place", "Operator", "=1+1 <b>毛刺</b>")
    moved = window.desk.review.record.results

    window.press("Ctrl+Z")
    assert window.desk.review.record.results == before
    window.press("Ctrl+Y")
    assert window.desk.review.record.results == moved
    for keys in ("Ctrl+Y", "Ctrl+Del", "Ctrl+E", "3", "V"):  # napari has its own uses for these
        window.press(keys, window.canvas)
    assert window.viewer.dims.ndisplay == 2 and window.viewer.dims.order == (0, 1, 2)
    assert window.points.visible and window.points.mode == "pan_zoom"

    window.select("frames/run3_02.png")
    window.press("X")
    window.give_reason()
    assert window.desk.selected.status == "excluded"

    window.open(marker_job)
    assert [stop.status for stop in window.desk.stops].count("excluded") == 1
    window.press("Ctrl+Z")
    assert window.desk.review.record.results == moved

    window.turn_to("Finish")
    assert "Mark 3" in window.finish.notes.text()
    assert not window.finish.sign_button.isEnabled()
    window.click(window.button("Go there", window.finish))
    assert window.desk.selected.needs_look and window.check.isVisible()
    window.accept_all()
    window.turn_to("Finish")
    window.click("Sign off")
    window.give_reason()
    assert latest_record(marker_job).review.by == "Operator"
    window.click("Workbook")
    assert window.finish.written.read_bytes().startswith(b"PK")
    window.click("Original record")
    pages = PdfReader(window.finish.written).pages
    assert "=1+1 <b>" in " ".join(page.extract_text() for page in pages)
    assert run_job(marker_job).results == window.desk.review.record.results


def test_a_point_put_on_a_pixels_centre_is_that_pixel_in_the_record(window, marker_job):
    """One pixel is made white, found in what napari really draws, and the point dragged there."""
    mark = entry_of(latest_record(marker_job), SOUND).marks[0]
    x_px, y_px = round(mark.x_px) + 3, round(mark.y_px) - 2
    pixels = read_image(marker_job / SOUND).copy()
    pixels[y_px - 12 : y_px + 13, x_px - 12 : x_px + 13] = 0
    pixels[y_px, x_px] = 255
    (marker_job / SOUND).write_bytes(encode_png(pixels, simulated=True))
    window.open(marker_job)
    stop = window.select(SOUND)
    point = window.points.data[window.desk.stops.index(stop)]
    window.viewer.scene.camera.zoom = 40 / 0.006  # screen pixels to an image pixel of 6 µm
    # As after Qt has made the canvas's context anew, when the overview hid all that lay on it.
    window.main.canvas.widget.canvas._scene_canvas.context.set_depth_func("less")

    drawn = [window.easel.view.layer(role) for role in ("points", "plates", "lines")]
    for layer in drawn:
        layer.visible = False
    screen = window.main.canvas.widget.screenshot(flash=False)[..., 0].astype(float)
    for layer in drawn:
        layer.visible = True
    screen[-70:] = 0  # the scale bar
    spot = cv2.moments(np.where(screen > 100, screen, 0))
    ratio = window.canvas.width() / screen.shape[1]
    end = window.on_screen(point)
    end.setX(round((spot["m10"] / spot["m00"] + 0.5) * ratio))
    end.setY(round((spot["m01"] / spot["m00"] + 0.5) * ratio))
    window.drag(window.on_screen(point), end)
    window.give_reason()

    placed = entry_of(run_job(marker_job), SOUND).marks[0]
    assert (placed.x_px, placed.y_px) == pytest.approx((x_px, y_px), abs=0.05)


def test_naparis_own_point_tools_make_amendments_too(window, marker_job):
    window.open(marker_job)
    place = window.desk.stops.index(window.select(SOUND))
    data = window.points.data.copy()
    data[place, 1:] = window.easel.view.layer("picture").data_to_world((240, 321))
    window.points.data = data
    window.settle()
    window.give_reason()
    after = read_trail(marker_job)[-1].after
    assert (after["x_px"], after["y_px"]) == pytest.approx((321, 240), abs=1e-6)

    place = window.desk.stops.index(window.select(OVERLOOKED))
    window.points.add(window.points.data[place])
    window.settle()
    window.give_reason()
    assert read_trail(marker_job)[-1].action == "fit"

    window.points.selected_data = {0}
    window.points.remove_selected()
    window.settle()
    assert len(window.points.data) == len(window.desk.stops)
    assert "exclude" in window.page.banner.text()


def test_two_keys_go_through_all_that_is_flagged(window, marker_job):
    window.open(marker_job)
    results, seen = window.desk.review.record.results, []
    name = window.main.corner.findChild(QComboBox)
    name.setFocus()
    window.qtbot.keyClicks(window.focus, "ANNA")  # typing these letters does nothing else
    window.press("Return")
    assert window.desk.selected.number == 1
    for _ in range(window.desk.review.left_to_look_at):
        window.press("N")
        seen.append((window.desk.selected.number, window.desk.selected.status))
        window.press("A", window.check.table)
    assert seen == [(3, "missed")] * 3 + [(5, "missed")] + [(7, "dragged")] * 3
    window.press("N")
    assert "Nothing is left" in window.page.banner.text()
    assert {line.by for line in read_trail(marker_job)} == {"ANNA"}
    assert window.desk.review.record.results == results


def test_table_sheet_plot_canvas_and_slider_share_one_selection(window, marker_job):
    window.open(marker_job)
    check, stops = window.check, window.desk.stops

    def agreed():
        place = stops.index(window.desk.selected)
        assert check.table.currentRow() == check.sheet.currentRow() == place
        assert check.plot.selected is window.desk.selected
        assert window.easel.pictured == window.desk.selected.entry.image
        return window.desk.selected.number, window.desk.selected.entry.run

    window.select("frames/run2_04.png")
    assert agreed() == (4, 2)
    window.page.images.slider.setValue(2)
    window.settle()
    assert agreed() == (4, 3)
    check.views.setCurrentIndex(1)
    window.click(check.sheet.viewport(), check.sheet.visualItemRect(check.sheet.item(4)).center())
    assert agreed() == (2, 2)
    dot = next(dot for dot in check.plot.chart.dots if dot.x == 8)
    window.click(check.plot, check.plot.position_of(dot.x, dot.y).toPoint())
    number, run = agreed()
    assert number == 8

    window.press("W")
    sixth, ninth = (window.points.data[3 * (number - 1) + run - 1] for number in (6, 9))
    window.click(window.canvas, window.on_screen(sixth))
    assert agreed() == (6, run)
    window.viewer.scene.camera.center = tuple(ninth[1:])
    window.qtbot.waitUntil(
        lambda: window.easel.pictured == f"frames/run{run}_09.png", timeout=30_000
    )
    assert read_trail(marker_job) == ()


def test_a_correction_that_is_cancelled_or_impossible_changes_nothing(window, marker_job):
    window.open(marker_job)
    mark = window.select(SOUND).mark
    points, centre = window.points.data.copy(), window.viewer.scene.camera.center
    start = window.pixel_on_screen(mark.x_px, mark.y_px)
    window.drag(start, window.pixel_on_screen(mark.x_px + 30, mark.y_px))
    assert window.viewer.scene.camera.center == pytest.approx(centre)
    window.press("Return", window.dialog.operator)
    assert "name" in window.dialog.message.text()
    window.press("Escape", window.dialog.operator)
    assert np.array_equal(window.points.data, points)

    window.viewer.scene.camera.zoom /= 3
    start = window.pixel_on_screen(mark.x_px, mark.y_px)
    window.drag(start, window.pixel_on_screen(mark.x_px + 30, mark.y_px))
    assert "Zoom in" in window.page.banner.text()

    stop = window.select("frames/run1_03.png")
    window.click(window.canvas, window.pixel_on_screen(*stop.at_px))
    assert "no mark can be fitted" in window.page.banner.text()
    assert read_trail(marker_job) == ()


def test_a_job_without_a_result_can_be_mended(window, marker_job):
    (marker_job / SOUND).write_bytes((marker_job / SOUND).read_bytes()[:900])
    window.open(marker_job)
    assert SOUND.split("/")[1] in window.page.banner.text()
    assert not window.finish.original_buttons[0].isEnabled()
    assert window.select(SOUND).status == "unread"
    window.press("X")
    window.give_reason()
    assert not window.page.banner.isVisible()
    assert window.finish.original_buttons[0].isEnabled()


def test_the_ruler_measures_between_marks_and_between_points(window, marker_job):
    window.open(marker_job)
    window.press("R")
    window.select("frames/run1_01.png")
    stop = window.select("frames/run1_09.png")
    length_mm, expanded_mm = figures_in(window.page.images.reading.text())
    record = window.desk.review.record
    assert length_mm == pytest.approx(record.marks[-1].distance_mm, abs=0.001)
    certified = next(r for r in record.results if (r.item, r.place) == ("any_error", "1-9"))
    assert expanded_mm == float(certified.reported.U)

    x_px, y_px = stop.at_px
    for aim in ((x_px - 60, y_px + 40), (x_px + 60, y_px - 50)):
        window.click(window.canvas, window.pixel_on_screen(*aim))
    length_mm, expanded_mm = figures_in(window.page.images.reading.text())
    assert abs(length_mm - 150 * 0.006) < expanded_mm < 0.03
    assert len(window.easel.view.layer("ruler").data) > 0
    assert read_trail(marker_job) == ()


def figures_in(reading):
    return map(float, re.findall(r"([0-9.]+) mm", reading))


def test_a_wrong_scale_is_said_on_the_first_page_and_mended_by_a_button(window, marker_job):
    right = run_job(marker_job).marks[-1].distance_mm
    editor = JobEditor.open(marker_job / "job.toml")
    for key, value in (("pixel_um", 6.6), ("rotation_deg", None)):
        editor.set("camera", key, value)
    editor.save()
    window.open(marker_job)
    assert window.check.isVisible() and "contradict" in window.page.banner.text()
    assert "_" not in window.page.banner.text()
    window.click("Apply the values that fit")
    assert not window.page.banner.isVisible()
    assert window.desk.review.camera.pixel_um == pytest.approx(6, rel=0.003)
    assert window.desk.review.record.marks[-1].distance_mm == pytest.approx(right, abs=0.002)


def test_measuring_leaves_the_window_alive_and_can_be_cancelled(window, marker_job, monkeypatch):
    shutil.rmtree(marker_job / "records")
    go_on, threads, measure = threading.Event(), [], marks.find_marks

    def held_at_the_second(*arguments, **named):
        threads.append(threading.current_thread())
        if len(threads) == 2:
            go_on.wait(120)
        return measure(*arguments, **named)

    monkeypatch.setattr(marks, "find_marks", held_at_the_second)
    window.main.take(marker_job)
    window.qtbot.waitUntil(lambda: len(threads) == 2, timeout=120_000)
    window.click(window.page.progress.cancel_button)
    go_on.set()
    window.qtbot.wait(500)
    assert len(threads) == 2 and threading.main_thread() not in threads
    assert window.desk.review is None
    assert not (marker_job / "records").exists()
