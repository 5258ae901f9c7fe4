from dataclasses import replace

import numpy as np
import pytest

from gaugemark.measure.specimen.stage_camera import camera_from_stage, without_corner_views


def budget(job, first, last):
    return {term.source: term.u for term in job.locate().length(first, last).terms}


@pytest.mark.parametrize(
    "scene",
    [
        {"count": 4},
        {"runs": 2, "flip_x": True, "rotation_deg": 3},
        {"rotation_deg": 91, "flip_y": True, "pixel_um": 2.5},
        {"relaid": True},
        {"kind": "line"},
        {"joints": (7,)},
        {"aim": 0.4, "pitch_mm": 5},
        {"defects": ("missed", "extra", "dragged", "shallow")},
    ],
)
def test_the_stage_gives_the_camera(job, scene):
    made = job(3, **scene)
    camera = camera_from_stage(made.frames, made.layout)
    assert abs(camera.pixel_um - made.camera.pixel_um) < 3 * camera.u_pixel_um
    found = replace(made, camera=camera)
    assert np.abs(found.errors_um() - made.errors_um()).max() < 1.5
    assert "camera_mismatch" not in dict(found.codes())


def test_the_claimed_uncertainty_is_the_actual_one(job):
    errors = []
    for seed in range(20):
        made = job(seed, count=5, aim=0.05)
        camera = camera_from_stage(made.frames, made.layout)
        errors.append((camera.pixel_um - made.camera.pixel_um) / camera.u_pixel_um)
        errors.append((camera.rotation_deg - made.camera.rotation_deg) / camera.u_rotation_deg)
    assert 0.6 < np.sqrt(np.mean(np.square(errors))) < 1.4


def test_its_uncertainty_is_in_the_budget(job):
    made = job(1, count=5)
    camera = camera_from_stage(made.frames, made.layout)
    vague = replace(
        camera, u_pixel_um=3 * camera.u_pixel_um, u_rotation_deg=3 * camera.u_rotation_deg
    )
    own, wider = (budget(replace(made, camera=one), 1, 5) for one in (camera, vague))
    for source in ("camera_scale", "camera_rotation"):
        assert wider[source] == pytest.approx(3 * own[source])


@pytest.mark.parametrize("scene", [{"runs": 1}, {"aim": 0.002}])
def test_alike_runs_tell_nothing_until_a_mark_is_shown_near_each_corner(job, scene):
    made = job(2, **scene)
    assert camera_from_stage(made.frames, made.layout) is None
    last, corners = made.frames[-1], []
    mark, size = last.marks[0], (last.width_px, last.height_px)
    at = np.add((last.x_mm, last.y_mm), made.camera.offset_mm(mark.x_px, mark.y_px, *size))
    for x_px, y_px in ((80, 70), (560, 75), (570, 410), (75, 400)):
        x_mm, y_mm = at - made.camera.offset_mm(x_px, y_px, *size)
        marks = (replace(mark, x_px=x_px, y_px=y_px),)
        corners.append(replace(last, image=f"corner{x_px}", x_mm=x_mm, y_mm=y_mm, marks=marks))
    frames = [*made.frames, *corners]
    camera = camera_from_stage(frames, made.layout)
    assert camera.pixel_um == pytest.approx(made.camera.pixel_um, rel=2e-3)
    assert without_corner_views(frames, camera, made.layout.pitch_mm) == list(made.frames)
