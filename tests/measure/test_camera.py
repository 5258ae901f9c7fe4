from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.camera import Camera, assumed_scale_notice, typed_camera

LENS = Camera(
    6.0,
    0.001,
    aspect=1.01,
    distortion=(-0.08, 0.02),
    decentring=(0.002, -0.001),
    width_px=640,
    height_px=480,
)


@pytest.mark.parametrize(
    ("mounting", "expected_mm"),
    [
        ({}, (1.0, 0.5)),
        ({"flip_x": True}, (-1.0, 0.5)),
        ({"flip_y": True}, (1.0, -0.5)),
        ({"rotation_deg": 90}, (-0.5, 1.0)),
        ({"flip_x": True, "rotation_deg": 90}, (-0.5, -1.0)),
    ],
)
def test_an_offset_is_scaled_then_flipped_then_turned_counter_clockwise(mounting, expected_mm):
    camera = replace(typed_camera(10), **mounting)
    assert camera.offset_mm(319.5 + 100, 239.5 - 50, 640, 480) == pytest.approx(expected_mm)


@given(st.floats(0, 639), st.floats(0, 479), st.floats(-180, 180), st.booleans(), st.booleans())
def test_pixel_at_undoes_offset(x_px, y_px, rotation_deg, flip_x, flip_y):
    camera = replace(LENS, rotation_deg=rotation_deg, flip_x=flip_x, flip_y=flip_y)
    offset = camera.offset_mm(x_px, y_px, 640, 480)
    assert camera.pixel_at(*offset, 640, 480) == pytest.approx((x_px, y_px), abs=1e-6)


def test_arrays_give_what_numbers_give():
    x_mm, y_mm = LENS.offset_mm(np.array([3.0, 600]), np.array([7.0, 20]), 640, 480)
    assert (x_mm[1], y_mm[1]) == pytest.approx(LENS.offset_mm(600, 20, 640, 480))


def test_the_lens_correction_does_not_run_wild_in_a_larger_image():
    assert LENS.offset_mm(59_999, 999.5, 60_000, 2000)[0] == pytest.approx(179.1, rel=0.002)
    assert "60000 × 2000" in LENS.size_warning(60_000, 2000).en
    assert LENS.size_warning(640, 480) is None


def test_a_scale_without_an_uncertainty_is_taken_as_good_to_a_thousandth():
    assert typed_camera(6).u_pixel_um == pytest.approx(0.006)
    assert [notice.code for notice in assumed_scale_notice(typed_camera(6))] == ["assumed_input"]
    assert assumed_scale_notice(typed_camera(6, 0.0)) == ()
