import csv

import cv2
import numpy as np
import pytest

from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import render_frame
from gaugemark.datasets.simulate.targets import simulate_target
from gaugemark.measure.camera_fit import calibrate_camera
from gaugemark.words import InputError, MeasurementError

TARGET_OF = {"scale": "lines"}


def calibrate(seed=0, pattern="dots", pitch_px=32.0, **scene):
    """The calibration, and its scale's relative error."""
    image = simulate_target(seed, pattern=pattern, pitch_px=pitch_px, **scene)
    calibration = calibrate_camera([image], TARGET_OF.get(pattern, pattern), 0.2, u_scale=0.0)
    return calibration, calibration.pixel_um * pitch_px / 200 - 1


def said(calibration):
    return " ".join(warning.en for warning in calibration.warnings)


@pytest.mark.parametrize(
    "scene",
    [
        {"pattern": "dots", "pitch_px": 11, "angle_deg": 0, "inverted": True},
        {"pattern": "dots", "pitch_px": 45, "fill": 0.75, "angle_deg": 20, "shade": 0.8},
        {"pattern": "staggered", "fill": 0.3},
        {"pattern": "chessboard", "angle_deg": 30, "blur_px": 2},
        {"pattern": "lines", "fill": 0.08, "pitch_px": 60},
        {"pattern": "lines", "fill": 0.3, "inverted": True},
    ],
    ids=str,
)
def test_a_grid_gives_scale_aspect_and_distortion(scene):
    calibration, error = calibrate(distortion=-0.02, aspect=1.001, **scene)
    camera = calibration.camera
    assert abs(error) < min(2e-4, 4 * camera.u_scale)
    assert camera.aspect == pytest.approx(1.001, abs=1e-4)
    true_mm = 0.2 / scene.get("pitch_px", 32) * 0.98 * np.array([-320 / 1.0005, 240 * 1.0005])
    assert camera.offset_mm(-0.5, -0.5, 640, 480) == pytest.approx(true_mm, abs=0.002)
    assert calibration.residual_px < 0.05 and calibration.warnings == ()


@pytest.mark.parametrize(("angle_deg", "fill"), [(0, 0.35), (90, 0.2), (31, 0.15)])
def test_a_stage_micrometer_gives_the_scale_of_its_finest_lines(angle_deg, fill):
    calibration, error = calibrate(pattern="scale", pitch_px=14.3, angle_deg=angle_deg, fill=fill)
    assert abs(error) < 2e-4
    assert calibration.target == "scale" and calibration.camera.distortion == ()


def test_bold_fifth_lines_do_not_set_a_grids_pitch():
    fine = simulate_target(pattern="lines", pitch_px=16, fill=0.1, angle_deg=0, noise=1)
    rows, columns = (np.argmin(fine.mean(axis)[:16]) for axis in (1, 0))
    bold = np.zeros(fine.shape, np.float32)
    bold[rows::80], bold[:, columns::80] = 1, 1
    image = fine * (1 - 0.7 * cv2.dilate(bold, np.ones((3, 3))))
    assert calibrate_camera([image], "lines", 0.016).pixel_um == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize(
    "tilt",
    [
        {"tilt_deg": 6},
        {"tilt_deg": 15, "tilt_towards_deg": 90},
        {"tilt_deg": 15, "tilt_towards_deg": 35},
        {"tilt_deg": 20, "distance": 5},
        {"tilt_deg": 12, "distance": 5, "pattern": "scale", "fill": 0.2, "pitch_px": 16},
    ],
    ids=str,
)
def test_a_tilt_is_told_and_covered_by_the_uncertainty(tilt):
    calibration, error = calibrate(**tilt)
    assert "tilted" in said(calibration)
    assert abs(error) < 2 * calibration.camera.u_scale


@pytest.mark.parametrize("tilt", [{"tilt_towards_deg": 35}, {"distance": 5}], ids=str)
def test_a_tilt_that_can_be_told_from_the_aspect_is_taken_out(tilt):
    calibration, error = calibrate(tilt_deg=15, **tilt)
    assert abs(error) < 2e-4 and calibration.camera.aspect == 1


def test_a_steep_tilt_is_refused():
    with pytest.raises(MeasurementError, match="tilted"):
        calibrate(tilt_deg=40)


@pytest.mark.parametrize("pattern", ["dots", "chessboard"])
def test_a_half_lit_target_gives_the_right_scale_and_a_warning(pattern):
    calibration, error = calibrate(pattern=pattern, shadow=0.55, distortion=0.01)
    assert abs(error) < 5e-4 and "cover" in said(calibration)


@pytest.mark.parametrize(
    ("pattern", "target"),
    [("chessboard", "dots"), ("chessboard", "lines"), ("dots", "chessboard"), ("scale", "dots")],
)
def test_a_target_of_another_kind_is_refused(pattern, target):
    with pytest.raises(MeasurementError):
        calibrate_camera([simulate_target(pattern=pattern)], target, 0.2)


ASYMMETRIC = {"pattern": "staggered", "row_gap": 0.5, "fill": 0.3, "frame_px": (320, 240)}


@pytest.mark.parametrize(
    "scene", [{"angle_deg": 0}, {"angle_deg": 84}, {"angle_deg": 40, "extent": 2.25}], ids=str
)
def test_staggered_rows_give_their_scale_and_are_never_taken_for_square_ones(scene):
    image = simulate_target(**ASYMMETRIC, **scene)
    with pytest.raises(MeasurementError, match="staggered rows"):
        calibrate_camera([image], "dots", 0.2)
    assert calibrate_camera([image], "staggered", 0.2).pixel_um == pytest.approx(6.25, rel=1e-3)


def test_staggered_rows_that_lie_far_askew_are_warned_of():
    image = simulate_target(**ASYMMETRIC, angle_deg=17)
    assert "staggered" in said(calibrate_camera([image], "dots", 0.2))


def test_a_square_grid_at_45_degrees_is_known_by_its_outline():
    image = simulate_target(angle_deg=45, extent=4)
    calibration = calibrate_camera([image], "dots", 0.2)
    assert calibration.pixel_um == pytest.approx(6.25, rel=1e-3)
    assert "staggered" not in said(calibration)
    with pytest.raises(MeasurementError, match="square rows"):
        calibrate_camera([image], "staggered", 0.2)


def test_a_hexagonal_grid_says_which_distance_was_taken_as_its_pitch():
    calibration = calibrate_camera([simulate_target(pattern="staggered", fill=0.3)], "dots", 0.2)
    assert calibration.pixel_um == pytest.approx(6.25, rel=1e-3)
    assert "hexagonal" in said(calibration)


@pytest.mark.parametrize("target", ["dots", "staggered"])
@pytest.mark.parametrize("row_gap", [0.3, 0.55, 0.75, 1.0])
def test_staggered_rows_of_another_shape_are_refused(target, row_gap):
    with pytest.raises(MeasurementError):
        calibrate_camera([simulate_target(**ASYMMETRIC | {"row_gap": row_gap})], target, 0.2)


@pytest.mark.parametrize("target", ["dots", "chessboard", "lines"])
def test_bare_metal_and_empty_images_are_refused(target):
    for image in (render_frame([], 320, 240, 1), np.zeros((40, 40)), np.eye(3)):
        with pytest.raises(MeasurementError, match="was found"):
            calibrate_camera([image], target, 0.2)


def test_several_images_share_one_lens_and_a_bad_one_is_left_out():
    images = [
        simulate_target(seed, distortion=0.02, extent=5, shift_px=shift_px)
        for seed, shift_px in enumerate((-150 - 70j, 150 + 70j, 150 - 70j))
    ]
    calibration = calibrate_camera([*images, np.zeros((480, 640))], "dots", 0.2, 1e-3)
    assert calibration.pixel_um == pytest.approx(6.25, rel=2e-4)
    assert calibration.camera.u_scale == pytest.approx(1e-3, rel=0.02)
    assert calibration.camera.distortion == pytest.approx((0.02,), abs=5e-4)
    assert [view.error is None for view in calibration.views] == [True, True, True, False]


def test_images_at_different_zooms_or_sizes_are_refused():
    with pytest.raises(MeasurementError, match="differ in scale"):
        calibrate_camera([simulate_target(), simulate_target(pitch_px=34)], "dots", 0.2)
    with pytest.raises(InputError, match="differ in size"):
        calibrate_camera([simulate_target(), simulate_target()[:300]], "dots", 0.2)


@pytest.mark.parametrize(("pitch_mm", "u_scale"), [(0, None), (np.nan, None), (1, -1), (1, 0.5)])
def test_bad_numbers_are_refused(pitch_mm, u_scale):
    with pytest.raises(InputError):
        calibrate_camera([], "dots", pitch_mm, u_scale)


def test_the_real_targets_give_their_pitch(shared):
    folder = shared / "images" / "real"
    for row in csv.DictReader((folder / "targets.csv").read_text("utf-8").splitlines()):
        calibration = calibrate_camera([read_image(folder / row["file"])], row["target"], 1.0)
        assert 1000 / calibration.pixel_um == pytest.approx(float(row["pitch_px"]), rel=0.004)


def test_the_reference_dot_grid_gives_its_scale_and_its_corners(shared):
    image = read_image(shared / "images" / "simulated" / "dot-grid.png")
    calibration = calibrate_camera([image], "dots", 0.2)
    assert calibration.pixel_um == pytest.approx(6.25, rel=1e-4)
    assert calibration.residual_px < 0.05
    corner_mm = np.array([320, -240]) * 0.00625 * 0.992
    offset_mm = calibration.camera.offset_mm(639.5, 479.5, 640, 480)
    assert offset_mm == pytest.approx(corner_mm, abs=0.001)
