"""What the finder reports, and what must not change it."""

import math

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.marks_scoring import errors_px
from gaugemark.datasets.simulate.marks import MarkShape, render_frame, simulate_mark
from gaugemark.vision.marks import find_marks, fit_near
from gaugemark.vision.marks.fitting import peaks

KIND_SCENES = ["punch-ring", "punch-oblique", "laser-dot", "laser-hollow", "laser-cross"]


def frame(*shapes, **look):
    return render_frame(shapes, 400, 300, seed=3, **look)


def place(mark):
    return mark.x_px, mark.y_px


@pytest.fixture(scope="module")
def punch():
    return frame(MarkShape("punch", 210.3, 140.6, 70))


@pytest.mark.parametrize("scene", [*KIND_SCENES, "laser-line", "scribed-line"])
@pytest.mark.parametrize("inverted", [False, True])
def test_each_kind_is_named_placed_and_sized_in_either_polarity(scene, inverted):
    image, truth = simulate_mark(scene, 2, width_px=400, height_px=300, inverted=inverted)
    (mark,) = find_marks(image)
    assert (mark.kind, mark.flags) == (truth.kind, ())
    assert np.abs(errors_px(place(mark), truth)).max() < 0.5
    assert mark.size_px == pytest.approx(truth.size_px, abs=1.5)


@settings(max_examples=12)
@given(st.floats(0, 179.9))
def test_a_line_at_any_angle_gives_its_point_nearest_the_centre(angle_deg):
    image, truth = simulate_mark("laser-line", 4, width_px=320, height_px=240, angle_deg=angle_deg)
    (mark,) = find_marks(image, "line")
    assert math.dist(place(mark), (truth.x_px, truth.y_px)) < 0.25
    assert abs((mark.angle_deg - angle_deg + 90) % 180 - 90) < 0.2


@given(st.integers(0, 150), st.integers(0, 80))
def test_cropping_shifts_the_mark(punch, left, top):
    (whole,), (cropped,) = find_marks(punch), find_marks(punch[top:, left:])
    assert math.dist(place(whole), np.add(place(cropped), (left, top))) < whole.u_px


@pytest.mark.parametrize(
    "convert",
    [
        lambda image: image.astype(np.uint16) * 16,
        lambda image: image / 255,
        lambda image: image.astype(np.int64) - 1000,
        lambda image: np.dstack([image] * 3),
    ],
)
def test_type_range_and_colour_change_nothing(punch, convert):
    (plain,), (converted,) = find_marks(punch), find_marks(convert(punch))
    assert place(converted) == pytest.approx(place(plain), abs=0.02)


@pytest.mark.parametrize("size_px", [20, 45, 270])
def test_any_size_is_found_without_a_hint(size_px):
    (mark,) = find_marks(frame(MarkShape("punch", 200.2, 150.7, size_px)))
    assert place(mark) == pytest.approx((200.2, 150.7), abs=0.4)


def test_a_peak_one_rounding_step_high_has_a_place():
    row = np.zeros((1, 12), np.float32)
    row[0, 4:7] = np.nextafter(np.float32(1), np.float32(0)), 1, 1
    places, heights = peaks(row, column=5, reach=2)
    assert (places[0], heights[0]) == (5.5, 1)


def test_many_marks_in_a_long_image_are_each_found_once():
    shapes = [MarkShape("dot", 80.5 + 128 * n, 60.0 + n, 40, seed=n) for n in range(16)]
    marks = find_marks(render_frame(shapes, 2100, 150, seed=1))
    assert np.array(sorted(map(place, marks))) == pytest.approx(
        np.array([place(shape) for shape in shapes]), abs=0.6
    )


@pytest.mark.parametrize(
    ("shape", "look", "flag"),
    [
        (MarkShape("punch", 22, 150, 80), {}, "cut_by_frame"),
        (MarkShape("punch", 200, 150, 80), {"blur_px": 4.0}, "out_of_focus"),
        (MarkShape("line", 200, 150, 20), {"blur_px": 4.0}, "out_of_focus"),
        (MarkShape("punch", 200, 150, 70, drag_px=30), {}, "dragged"),
    ],
)
def test_a_poor_mark_is_flagged_and_still_placed_within_its_u(shape, look, flag):
    (mark,) = find_marks(frame(shape, **look))
    assert flag in mark.flags
    assert abs(mark.x_px - shape.x_px) < 3 * mark.u_px


def test_a_partly_covered_rim_is_flagged(punch):
    covered = cv2.rectangle(punch.copy(), (232, 0), (400, 300), int(punch[140, 190]), -1)
    (mark,) = find_marks(covered, "punch", 70)
    assert "rim_lost" in mark.flags


def test_a_cross_with_one_stroke_widened_by_a_stain_is_flagged_and_its_u_shows_it():
    stain = MarkShape("line", 206, 150, 16, length_px=200, seed=2)
    (mark,) = find_marks(frame(MarkShape("cross", 200, 150, 16), stain))
    assert "rim_lost" in mark.flags
    assert abs(mark.x_px - 200) < 2 * mark.u_px


@pytest.mark.parametrize("seed", [810, 823])
def test_a_groove_whose_lit_wall_matches_the_metal_is_flagged(seed):
    image, truth = simulate_mark("scribed-line", seed, light="oblique")
    (mark,) = find_marks(image)
    assert "rim_lost" in mark.flags
    assert abs(errors_px(place(mark), truth)[0]) < 2 * mark.u_px


@pytest.mark.parametrize("seed", [12, 15, 47])
def test_a_line_that_runs_with_strongly_lit_grain_is_found_once(seed):
    look = {"light": "oblique", "finish": "ground", "azimuth_deg": 90.0, "angle_deg": 1.0}
    image, truth = simulate_mark("laser-line", seed, **look)
    (mark,) = find_marks(image)
    assert abs(errors_px(place(mark), truth)[0]) < 0.4


def test_two_crosses_whose_arms_touch_are_both_found():
    shapes = [MarkShape("cross", 135, 160, 16, seed=1), MarkShape("cross", 268, 145, 16, seed=2)]
    found = sorted(map(place, find_marks(frame(*shapes), "cross")))
    assert np.array(found) == pytest.approx(np.array([(135, 160), (268, 145)]), abs=0.5)


def test_a_given_kind_or_size_leaves_out_the_rest():
    image = frame(MarkShape("punch", 100, 150, 90), MarkShape("line", 300, 150, 16))
    assert [mark.kind for mark in find_marks(image, "line")] == ["line"]
    assert [mark.kind for mark in find_marks(image, "punch")] == ["punch"]
    assert find_marks(image, "punch", size_px=25) == ()


def test_a_click_fits_the_mark_beside_it_and_nothing_on_bare_metal(punch):
    assert place(fit_near(punch, 225, 130)) == pytest.approx((210.3, 140.6), abs=0.3)
    assert fit_near(punch, 60, 240) is None


@given(st.integers(1, 70), st.integers(1, 70), st.sampled_from([0, 1, 255]))
def test_tiny_flat_and_noisy_pictures_hold_nothing(height, width, spread):
    image = np.random.default_rng(height).integers(0, spread + 1, (height, width), np.uint8)
    assert find_marks(image) == ()


@pytest.mark.parametrize(
    "arguments", [(np.zeros(5),), (np.zeros((9, 9)), "ring"), (np.zeros((9, 9)), "dot", -1)]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match=r"image|kind|size_px"):
        find_marks(*arguments)
