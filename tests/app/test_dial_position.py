"""The step from dials to results, on dials given as plain geometry."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.measure.dial.formulas import tip_cover
from gaugemark.measure.dial.position import dial_position
from gaugemark.measure.dial.readings import fill_readings
from gaugemark.measure.tables import Row
from gaugemark.pipeline.kinds.dial import dial_views
from gaugemark.records.model import ImageEntry
from gaugemark.vision.dial.model import Dial, FocusStack, ScaleMark
from gaugemark.words import InputError

CAMERA = typed_camera(40.0, 0.02)
CLOSE = {"dial": {"close_up_pixel_um": 5.0}}
GAUGE = {"instrument": {"resolution_mm": 0.01}}


def face(reading_div=0.0, **fields):
    units = [np.array([np.sin(angle), -np.cos(angle)]) for angle in np.arange(100) * np.pi / 50]
    marks = tuple(
        ScaleMark(index, "short", tuple(600 + 500 * unit), tuple(600 + 540 * unit), 4.0, 0.2)
        for index, unit in enumerate(units)
    )
    dial = Dial(divisions=100, span_deg=360.0, reading_div=reading_div, u_reading_div=0.02)
    return replace(dial, **{"marks": marks, "pointer_deg": 0.0, "u_pointer_deg": 0.02, **fields})


def close_up(count=5, **fields):
    marks = tuple(
        ScaleMark(index, "short", (200.0 * index, 420.0), (200.0 * index, 100.0), 30.0, 0.02)
        for index in range(count)
    )
    dial = Dial(close_up=True, marks=marks, tip_cover_percent=60.0, u_tip_cover_percent=0.05)
    return replace(dial, **fields)


def entry(role, dial, name=None, **fields):
    return ImageEntry(name or f"{role}.png", role, "", 1200, 1200, detected_dial=dial, **fields)


def codes(notices):
    return [notice.code for notice in notices]


def read(section, dials, **columns):
    entries = [entry("reading", dial, f"{n}.png") for n, dial in enumerate(dials)]
    rows = tuple(
        Row(
            {"image": one.image, **{key: cells[n] for key, cells in columns.items()}},
            "t.csv",
            n + 2,
        )
        for n, one in enumerate(entries)
    )
    tables, notices = fill_readings(GAUGE, {section: rows}, dial_views(entries))
    return [row.values["reading_mm"] for row in tables[section]], notices


@given(axis_deg=st.floats(-360, 360), offset_div=st.floats(-10, 10))
def test_zero_offset_is_clockwise_from_the_spindle_at_any_angle(axis_deg, offset_div):
    dial = face(pointer_deg=(axis_deg + 3.6 * offset_div) % 360)
    settings = {"dial": {"axis_deg": axis_deg}}
    position, _, _ = dial_position(settings, CAMERA, dial_views([entry("face", dial)]), None)
    assert position.zero_offset_div.value == pytest.approx(offset_div, abs=1e-9)


def test_an_amended_axis_wins_and_a_far_pointer_is_warned_of():
    position, _, notices = dial_position(
        {}, None, dial_views([entry("face", face(), axis_deg=90.0)]), None
    )
    assert position.zero_offset_div.value == pytest.approx(-25)
    assert codes(notices) == ["missing_item", "reading_far"]


def test_a_face_gives_widths_round_the_dial_and_asks_for_a_close_up():
    position, places, notices = dial_position({}, CAMERA, dial_views([entry("face", face())]), None)
    assert [width.value for width in position.mark_widths_mm] == pytest.approx([0.16] * 4)
    assert np.diff([place.index for place in places]).min() > 20
    assert codes(notices) == ["uncertainty_high"] and "close-up" in notices[0].message


@pytest.mark.parametrize(("images", "places"), [(1, 3), (2, 4), (3, 3), (5, 5)])
def test_close_ups_are_preferred_and_each_gives_a_place(images, places):
    entries = [entry("close_up", close_up(), f"{n}.png") for n in range(images)]
    whole = entry("face", face(tip_cover_percent=50.0, u_tip_cover_percent=1.0))
    position, where, notices = dial_position(CLOSE, CAMERA, dial_views([whole, *entries]), None)
    assert [width.value for width in position.mark_widths_mm] == pytest.approx([0.15] * places)
    assert {place.image for place in where} == {one.image for one in entries}
    assert len({(place.image, place.index) for place in where}) == places
    assert (position.tip_cover_percent.value, notices) == (60.0, ())


def test_the_face_makes_up_for_too_few_marks_and_a_hidden_tip():
    near = entry("close_up", close_up(2, tip_cover_percent=None, flags=("tip_hidden",)))
    whole = entry("face", face(tip_cover_percent=50.0, u_tip_cover_percent=1.0))
    position, places, _ = dial_position(CLOSE, CAMERA, dial_views([whole, near]), None)
    assert [place.image for place in places] == ["close_up.png", "close_up.png", "face.png"]
    assert position.tip_cover_percent.value == 50.0


def test_a_tip_hidden_everywhere_is_said_and_an_excluded_image_is_not_used():
    whole = entry("face", face(flags=("tip_hidden",)))
    entries = [whole, entry("close_up", close_up(), excluded=True)]
    position, places, notices = dial_position(CLOSE, CAMERA, dial_views(entries), None)
    assert position.tip_cover_percent is None
    assert {place.image for place in places} == {"face.png"}
    assert any("end cannot be seen" in notice.message for notice in notices)


def test_a_close_ups_scale_is_checked_against_the_face():
    entries = [entry("face", face()), entry("close_up", close_up())]
    with pytest.raises(InputError, match="close_up_pixel_um"):
        dial_position({}, CAMERA, dial_views(entries), None)
    _, _, notices = dial_position(
        {"dial": {"close_up_pixel_um": 10.0}}, CAMERA, dial_views(entries), None
    )
    assert "camera_mismatch" in codes(notices)


def test_a_scale_without_its_uncertainty_is_an_assumed_input():
    position, _, notices = dial_position(
        CLOSE, None, dial_views([entry("close_up", close_up())]), None
    )
    terms = {term.source: term.u for term in position.mark_widths_mm[0].terms}
    assert terms == pytest.approx({"edges": 0.0001, "camera_scale": 0.00015})
    assert codes(notices) == ["assumed_input"]


def test_a_width_is_taken_at_the_scale_across_the_mark():
    camera = Camera(5.0, 0.001, aspect=1.21, rotation_deg=30.0)
    position, _, _ = dial_position({}, camera, dial_views([entry("close_up", close_up())]), None)
    assert position.mark_widths_mm[0].value == pytest.approx(0.15 / 1.1)


def test_tip_height_holds_whichever_way_the_stage_counts_but_not_in_micrometres():
    focus = FocusStack((), tip_peak=1.0, u_tip_peak=0.003, face_peak=1.4, u_face_peak=0.004)
    height = dial_position({}, None, [], focus)[0].tip_height_mm
    assert (height.value, height.u) == pytest.approx((0.4, 0.005))
    with pytest.raises(InputError, match="z_um"):
        dial_position({}, None, dial_views([]), replace(focus, face_peak=401.0))


@given(tenths=st.integers(0, 300), error_div=st.floats(-24, 24))
def test_whole_turns_come_from_the_reference(tenths, error_div):
    dial = face((10 * tenths + error_div) % 100)
    readings, notices = read("indication", [dial], reference_mm=[tenths / 10])
    assert readings == pytest.approx([tenths / 10 + error_div / 100])
    assert notices == ()


def test_a_reading_over_a_quarter_turn_off_is_flagged():
    readings, notices = read("indication", [face(30.0)], reference_mm=[2.0])
    assert readings == pytest.approx([2.3]) and codes(notices) == ["reading_far"]
    assert "t.csv, row 2" in notices[0].message


def test_repeats_are_unwrapped_about_the_first_of_their_place():
    dials = [face(reading) for reading in (99.8, 0.2, 49.9, 50.1)]
    readings, notices = read("variability", dials, place=["a", "a", "b", "b"])
    assert np.diff(readings)[::2] == pytest.approx([0.004, 0.002]) and notices == ()


def test_a_row_whose_image_gives_no_reading_is_left_out_with_a_warning():
    readings, notices = read("variability", [face(5.0), Dial(error="none"), close_up()])
    assert readings == pytest.approx([0.05]) and codes(notices) == ["no_dial", "no_dial"]


def test_readings_need_the_value_of_a_division():
    with pytest.raises(InputError, match="resolution_mm"):
        fill_readings({}, {}, dial_views([entry("reading", face())]))


def test_a_whole_faces_cover_allows_for_a_lens_that_is_not_telecentric():
    dial = face(radius_px=520.0, tip_cover_percent=50.0, u_tip_cover_percent=0.1)
    terms = {term.source: term.u for term in tip_cover([dial], CAMERA, 0.5).terms}
    assert terms["parallax"] == pytest.approx(100 * 0.5 / 250 * 520 / 40 / 3**0.5)
