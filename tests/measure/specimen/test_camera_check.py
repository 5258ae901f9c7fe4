import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest

WRONG = [
    {"rotation_deg": 0.0},
    {"rotation_deg": -1.2},
    {"rotation_deg": 91.2},
    {"pixel_um": 6.06},
    {"pixel_um": 3.0},
    {"pixel_um": 60.0},
    {"pixel_um": 0.006},
    {"flip_x": True},
    {"flip_y": True},
    {"flip_x": True, "flip_y": True},
    {"flip_y": True, "pixel_um": 5.0, "rotation_deg": 10.0},
]


def advice(specimen):
    [notice] = specimen.notices
    assert notice.code == "camera_mismatch"
    return tomllib.loads(re.search(r"They fit (.*?);", notice.message)[1].replace(", ", "\n"))


@pytest.mark.parametrize("wrong", WRONG, ids=str)
def test_a_wrong_camera_is_told_with_the_values_that_fit(job, wrong):
    right = job(1, rotation_deg=1.2)
    specimen = right.with_camera(**wrong).locate()
    assert advice(specimen) == {
        "pixel_um": pytest.approx(6, abs=0.015),
        "rotation_deg": pytest.approx(1.2, abs=0.15),
        "flip_x": False,
        "flip_y": False,
    }
    for mark in specimen.marks[1:]:
        assert abs(mark.distance_mm - right.truth.distances_mm[mark.mark]) < 2 * mark.u_mm + 0.002


@pytest.mark.parametrize("wrong", WRONG[:8], ids=str)
def test_lines_test_the_camera_too(job, wrong):
    right = job(2, kind="line", rotation_deg=1.2)
    mended = right.with_camera(**advice(right.with_camera(**wrong).locate()))
    assert np.abs(mended.errors_um()).max() < 3


@pytest.mark.parametrize("wrong", [{"flip_x": True}, {"pixel_um": 12.0}, {"rotation_deg": 90.0}])
def test_the_pitch_shows_a_gross_error_in_a_single_run(job, wrong):
    fitted = advice(job(3, runs=1).with_camera(**wrong).locate())
    assert fitted["pixel_um"] == pytest.approx(6, rel=0.06)
    assert fitted["rotation_deg"] == pytest.approx(0.8, abs=3)


def test_frames_with_several_marks_show_a_flip(job):
    assert not advice(job(4, pitch_mm=2).with_camera(flip_x=True).locate())["flip_x"]


def test_a_mistyped_position_does_not_hide_a_mismatch(job):
    codes = job(5).with_camera(pixel_um=6.12).moved("run1_04", 0.5).codes()
    assert codes == [("camera_mismatch", None), ("run_disagrees", 4)]


@pytest.mark.parametrize("runs", [1, 3])
def test_a_stage_that_steps_by_the_pitch_proves_nothing(job, runs):
    assert job(6, aim=0, scatter_mm=0.12, runs=runs).codes() == []


def test_another_image_size_is_told_unless_the_runs_confirm_the_scale(job):
    calibrated = {"width_px": 1280, "height_px": 960}
    assert job(7, aim=0).with_camera(**calibrated).codes() == [("camera_mismatch", None)]
    assert job(7).with_camera(**calibrated).codes() == []


def test_the_scale_and_the_lens_reach_the_budget(job):
    sound = job(8, runs=1)
    camera = replace(sound.camera, u_pixel_um=0.06, u_corner_px=2, width_px=640, height_px=480)
    terms = {t.source: t.u for t in replace(sound, camera=camera).locate().length(1, 2).terms}
    apart_px = sound.frames[1].marks[0].x_px - sound.frames[0].marks[0].x_px
    assert terms["camera_scale"] == pytest.approx(abs(apart_px) * 0.06e-3, rel=0.03)
    assert 0 < terms["lens_distortion"] < 0.012
