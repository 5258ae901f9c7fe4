from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.specimen.position_doubts import left_out, position_doubts
from gaugemark.measure.specimen.stage_camera import camera_from_stage


def shifted(frames, by_mm):
    return [replace(f, x_mm=f.x_mm + by_mm.real, y_mm=f.y_mm + by_mm.imag) for f in frames]


def zeroed(frames):
    return shifted(frames, -complex(frames[0].x_mm, frames[0].y_mm))


def in_inches(frames):
    return [replace(f, x_mm=f.x_mm / 25.4, y_mm=f.y_mm / 25.4) for f in frames]


def zoomed(frames):
    def larger(mark):
        x_px, y_px = 319.5 + 1.2 * (mark.x_px - 319.5), 239.5 + 1.2 * (mark.y_px - 239.5)
        return replace(mark, x_px=x_px, y_px=y_px, size_px=1.2 * mark.size_px)

    return [replace(frame, marks=tuple(map(larger, frame.marks))) for frame in frames]


def screened(made, frames):
    """What is doubted, and the largest error in µm of the distances from what is left."""
    doubts = position_doubts(frames, None, made.layout)
    kept = left_out(frames, doubts, made.layout)
    measured = replace(made, frames=kept, camera=camera_from_stage(kept, made.layout))
    named = {frame.image: doubt.cause for doubt in doubts for frame in doubt.frames}
    return named, np.abs(measured.errors_um()).max()


@pytest.mark.parametrize("scene", [{}, {"relaid": True}, {"kind": "line"}, {"joints": (7,)}])
def test_sound_positions_are_not_doubted(job, scene):
    made = job(4, defects=("missed", "extra"), **scene)
    assert position_doubts(made.frames, None, made.layout) == []
    assert position_doubts(made.frames, replace(made.camera, pixel_um=6.3), made.layout) == []


@given(
    count=st.sampled_from([4, 9]),
    index=st.integers(0, 11),
    digit=st.sampled_from([-7, -3, -2, 2, 3, 5]),
    power=st.integers(-2, 2),
    axis=st.sampled_from([1, 1j]),
)
def test_a_misread_digit_never_reaches_a_distance(job, count, index, digit, power, axis):
    made = job(index, count=count)
    frames = list(made.frames)
    frames[index] = shifted([frames[index]], digit * 10.0**power * axis)[0]
    named, error_um = screened(made, frames)
    assert frames[index].image in named
    assert error_um < 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (zeroed, "zeroed"),
        (in_inches, "inches"),
        (zoomed, "zoom"),
        (lambda frames: shifted(frames, 0.05), "slipped"),
    ],
)
def test_a_change_in_the_middle_of_a_run_is_named(job, change, cause):
    made = job(5, count=9)
    frames = [*made.frames[:23], *change(made.frames[23:])]
    named, error_um = screened(made, frames)
    assert named == {frame.image: cause for frame in frames[23:]}
    assert error_um < 3


def test_a_zero_between_runs_is_named_and_loses_nothing(job):
    made = job(6, count=5)
    frames = [*made.frames[:10], *zeroed(made.frames[10:])]
    doubts = position_doubts(frames, None, made.layout)
    assert [doubt.cause for doubt in doubts] == ["new_zero"]
    assert left_out(frames, doubts, made.layout) == frames


def test_an_unread_first_frame_does_not_shift_a_relaid_runs_numbers(job):
    made = job(5, count=9, relaid=True)
    frames = list(made.frames)
    frames[18] = replace(frames[18], x_mm=None, y_mm=None)
    assert screened(made, frames) == ({}, pytest.approx(0, abs=3))
