import csv

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.dials import FACES, simulate_close_up, simulate_face
from gaugemark.vision.dial import read_dial
from gaugemark.vision.dial.close_up import read_close_up, with_tip

SMALL = {"pixel_um": 10.0, "frame_px": (640, 480)}


def close_up(seed, **overrides):
    return simulate_close_up(seed, **{**SMALL, **overrides})


def width_error_um(dial, truth):
    return dial.mark_width_px * truth.pixel_um - 1000 * truth.mark_width_mm


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.fixture(scope="module")
def usual():
    image, truth = close_up(1)
    return image, truth, read_close_up(image)


def test_reference_close_ups_give_width_and_cover_and_nothing_they_cannot_show(shared):
    folder = shared / "images" / "simulated"
    rows = csv.DictReader((folder / "dials.csv").read_text("utf-8").splitlines())
    rows = [row for row in rows if "close-up" in row["file"]]
    assert rows
    for row in rows:
        dial = read_dial(read_image(folder / row["file"]))
        assert (dial.close_up, dial.flags) == (True, ())
        width_um = dial.mark_width_px * float(row["pixel_um"])
        assert width_um == pytest.approx(1000 * float(row["mark_width_mm"]), abs=0.3)
        assert dial.tip_cover_percent == pytest.approx(float(row["tip_cover_percent"]), abs=0.2)
        assert dial.pointer_deg == pytest.approx(float(row["pointer_deg"]), abs=0.05)
        assert {dial.reading_div, dial.divisions, dial.zero_deg, dial.centre_x_px} == {None}


@pytest.mark.parametrize(
    ("seed", "overrides"),
    [
        (1, FACES["dark"]),
        (3, FACES["coloured"]),
        (4, {"rim_line": True}),
        (5, {"shadow": 0.55}),
        (12, {"shadow": 0.55}),
        (2, {"divisions": 200}),
        (3, {"divisions": 200, "pixel_um": 7.0, "frame_px": (1024, 768)}),
        (4, {"divisions": 50, "pixel_um": 7.0, "frame_px": (800, 600)}),
        (10, {"divisions": 100, "pixel_um": 4.0, "frame_px": (900, 700)}),
        (6, {"root_width_mm": 0.2, "tip_width_mm": 0.2}),
        (8, {"tip_width_mm": 0.04}),
        (9, {"tip_cover_percent": -15}),
        (9, {"tip_cover_percent": 125}),
        (6, {"noise": 12}),
        (8, {"blur_px": 2.5}),
        (9, {"jpeg_quality": 40}),
    ],
)
def test_each_kind_of_close_up_is_measured(seed, overrides):
    image, truth = close_up(seed, **overrides)
    dial = read_close_up(image)
    assert dial.flags == ()
    assert abs(width_error_um(dial, truth)) < 0.6
    assert dial.tip_cover_percent == pytest.approx(truth.tip_cover_percent, abs=0.6)


def test_claimed_uncertainties_match_the_errors():
    widths, covers = [], []
    for seed in range(20, 40):
        image, truth = close_up(seed, noise=1 + seed % 5 * 2)
        dial = read_close_up(image)
        true_px = 1000 * truth.mark_width_mm / truth.pixel_um
        widths += [(mark.width_px - true_px) / mark.u_width_px for mark in dial.marks]
        covers.append((dial.tip_cover_percent - truth.tip_cover_percent) / dial.u_tip_cover_percent)
    assert 0.6 < rms(widths) < 1.3
    assert 0.6 < rms(covers) < 1.3


def test_each_mark_has_its_own_width_and_its_length_is_named():
    image, truth = close_up(1, divisions=100, reading_div=10.5, width_scatter=0.08)
    dial = read_close_up(image)
    places = truth.scene.project([truth.scene.mark_ends_mm(index)[1] for index in range(100)])
    whole = [mark for mark in dial.marks if mark.length != "partial"]
    assert {mark.length for mark in whole} == {"short", "long"}
    for mark in whole:
        index = np.linalg.norm(places - mark.outer_px, axis=1).argmin()
        assert mark.length == truth.scene.mark_length(index)
        assert mark.width_px / 100 == pytest.approx(truth.scene.mark_widths_mm[index], abs=5e-4)


@settings(max_examples=8)
@given(turns=st.integers(0, 3), mirrored=st.booleans(), gain=st.sampled_from([16, 257, 1 / 255]))
def test_turning_mirroring_and_bit_depth_change_nothing(usual, turns, mirrored, gain):
    image, _, dial = usual
    changed = np.rot90(image[:, ::-1] if mirrored else image, turns) * float(gain)
    again = read_close_up(changed.astype(np.uint16) if gain > 1 else changed)
    assert again.mark_width_px == pytest.approx(dial.mark_width_px, abs=0.02)
    assert again.tip_cover_percent == pytest.approx(dial.tip_cover_percent, abs=0.1)


def test_a_very_large_picture_is_measured_in_its_own_pixels(usual):
    image, truth, dial = usual
    large = read_close_up(cv2.resize(image, None, fx=5, fy=5, interpolation=cv2.INTER_CUBIC))
    assert large.mark_width_px == pytest.approx(5 * dial.mark_width_px, rel=0.003)
    assert large.tip_px == pytest.approx(5 * np.array(truth.tip_px) + 2, abs=1.5)


@pytest.mark.parametrize("seed", range(6))
def test_a_tip_over_a_mark_is_never_taken_for_the_marks_end(seed):
    image, truth = close_up(seed, reading_div=7.0 + seed, tip_width_mm=0.1, mark_width_mm=0.18)
    dial = read_close_up(image)
    assert dial.tip_cover_percent is None
    assert {"tip_hidden", "no_pointer"} & set(dial.flags)
    assert abs(width_error_um(dial, truth)) < 0.6


def test_a_hidden_tip_can_be_placed_by_hand(usual):
    image, truth = close_up(1, reading_div=7.0, tip_width_mm=0.1, mark_width_mm=0.18)
    placed = with_tip(read_close_up(image), *truth.tip_px)
    assert placed.flags == ()
    assert placed.tip_cover_percent == pytest.approx(truth.tip_cover_percent, abs=0.2)
    assert placed.u_tip_cover_percent > 3 * usual[2].u_tip_cover_percent


def test_marks_without_the_pointer_give_widths_alone():
    image, truth = close_up(1, radius_mm=22.0, reading_div=50.5, look_at_mm=(0.0, -21.0))
    dial = read_close_up(image)
    assert (dial.flags, dial.tip_cover_percent) == (("no_pointer",), None)
    assert abs(width_error_um(dial, truth)) < 0.3


def test_a_clipped_face_is_flagged_and_widens_the_uncertainty():
    image, truth = close_up(1, exposure=1.7)
    dial = read_close_up(image)
    assert "overexposed" in dial.flags
    assert abs(width_error_um(dial, truth)) < 2 * dial.u_mark_width_px * truth.pixel_um


def test_a_picture_with_no_noise_is_not_taken_for_a_clipped_one():
    assert read_close_up(close_up(1, noise=0, shading=0)[0]).flags == ()


def test_marks_lost_in_their_blur_are_flagged():
    assert "blurred" in read_close_up(close_up(1, blur_px=5, mark_width_mm=0.12)[0]).flags


def parallel_lines():
    image = np.full((480, 640), 200, np.uint8)
    for x in range(60, 600, 70):
        image[100 : 480 if x == 340 else 300, x : x + 14] = 30
    return cv2.GaussianBlur(image, (0, 0), 1)


@pytest.mark.parametrize(
    "make",
    [
        parallel_lines,
        lambda: np.zeros((200, 200), np.uint8),
        lambda: np.ones((1, 1)),
        lambda: np.ones((2, 9000), np.uint16),
        lambda: np.random.default_rng(0).random((240, 320)),
        lambda: simulate_face(1, pixel_um=110.0)[0],
    ],
)
def test_what_is_no_close_up_gives_an_error(make):
    dial = read_close_up(make())
    assert dial.error and dial.error_zh and dial.mark_width_px is None


@pytest.mark.parametrize(
    "name", ["marks/sheet-grid-square-lines.jpg", "targets/line-scale-grainy.jpg"]
)
def test_real_grids_and_line_scales_are_no_close_ups(shared, name):
    assert read_close_up(read_image(shared / "images" / "real" / name)).error
