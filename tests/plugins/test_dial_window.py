"""A dial job in a real napari window."""

import numpy as np
import pytest

from gaugemark.pipeline.running import run_job
from gaugemark.records.trail import read_trail


def value_of(window, item):
    return next(one.value for one in window.desk.review.record.results if one.item == item)


def handle(window, name):
    return window.on_screen(window.points.data[list(window.points.features["name"]).index(name)])


def towards(window, angle_deg):
    dial, angle = window.desk.selected.entry.dial, np.radians(angle_deg)
    reach_px = 1.2 * dial.radius_px
    x_px = dial.centre_x_px + reach_px * np.sin(angle)
    return window.pixel_on_screen(x_px, dial.centre_y_px - reach_px * np.cos(angle))


def test_axis_zero_and_tip_are_dragged_undone_reopened_and_exported(window, dial_job):
    window.open(dial_job)
    assert set(window.points.features["name"]) >= {"centre", "zero", "axis", "tip"}
    offset_div, cover = value_of(window, "zero_offset"), value_of(window, "tip_cover")
    window.drag(handle(window, "axis"), towards(window, 180 + 7.2))
    window.give_reason()
    assert value_of(window, "zero_offset") == pytest.approx(offset_div - 2, abs=0.1)

    dial = window.select("images/block-03.png").entry.dial
    window.drag(handle(window, "zero"), towards(window, dial.zero_deg + 36))
    window.give_reason()
    turned_div = dial.reading_div - window.desk.selected.entry.dial.reading_div
    assert turned_div % 100 == pytest.approx(10, abs=0.1)
    window.press("Ctrl+Z")
    assert window.desk.selected.entry.dial == dial

    dial = window.select("images/close-up-1.png").entry.dial
    short = next(mark for mark in dial.marks if mark.length == "short")
    further_px = dial.tip_px + 0.2 * np.subtract(short.outer_px, short.inner_px)
    window.drag(handle(window, "tip"), window.pixel_on_screen(*further_px))
    window.give_reason()
    moved = window.desk.selected.entry.dial
    assert moved.tip_cover_percent == pytest.approx(dial.tip_cover_percent + 20, abs=2)
    assert value_of(window, "tip_cover") > cover
    assert [line.action for line in read_trail(dial_job)] == ["axis", "zero", "undo", "place"]

    results = window.desk.review.record.results
    window.open(dial_job)
    assert window.desk.review.record.results == results == run_job(dial_job).results
    window.turn_to("Finish")
    window.click(window.finish.original_buttons[0])
    assert window.finish.written.read_bytes().startswith(b"%PDF")


def test_images_are_stepped_through_with_their_readings(window, dial_job):
    window.open(dial_job)
    chart = window.check.plot.chart
    assert [curve.name for curve in chart.curves if curve.name] == ["tip", "face"]
    dial = window.desk.selected.entry.dial
    labels = set(window.points.features["label"])
    assert {one.text for one in dial.numerals} <= labels and len(dial.numerals) > 5
    assert f"whole turns: {dial.turns}" in window.check.detail.toPlainText()
    window.select("images/focus-03.png")
    assert "z = " in window.check.detail.toPlainText()
    window.select("images/block-02.png")
    window.press("PgDown")
    assert window.easel.pictured == "images/block-03.png"
    reading_mm = window.desk.review.record.tables["indication"][2].values["reading_mm"]
    assert f"{reading_mm:.4f} mm" in window.check.detail.toPlainText()
