from cmath import rect
from dataclasses import replace
from math import radians

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.words import InputError, MeasurementError

FOUR = {4: "missed", 7: "extra", 9: "dragged", 11: "shallow"}


def distances(job):
    return {mark.mark: mark.distance_mm for mark in job.locate().marks}


@pytest.mark.parametrize("kind", ["punch", "line", "cross"])
@pytest.mark.parametrize("askew_deg", [0, -3, 30, 91])
def test_a_sound_specimen_gives_its_distances_and_no_warning(job, kind, askew_deg):
    sound = job(1, kind=kind, askew_deg=askew_deg, scatter_mm=0.04, pitch_error=0.004)
    assert np.abs(sound.errors_um()).max() < 3
    assert sound.codes() == []


def test_claimed_uncertainties_match_the_errors_and_sound_specimens_stay_quiet(job):
    ratios = []
    for seed in range(60):
        sound = job(seed, kind=("punch", "line")[seed % 2], stage_noise_mm=seed % 3 / 1000)
        specimen = sound.locate()
        assert specimen.notices == ()
        true = sound.truth.distances_mm
        ratios += [(m.distance_mm - true[m.mark]) / m.u_mm for m in specimen.marks[1:]]
    assert 0.7 < np.sqrt(np.mean(np.square(ratios))) < 1.2


@given(st.randoms(use_true_random=False))
def test_the_order_of_the_frames_changes_nothing(job, random):
    ordered = job(2, defects=FOUR, joints=(6,))
    shuffled = replace(ordered, frames=tuple(random.sample(ordered.frames, len(ordered.frames))))
    assert shuffled.locate() == ordered.locate()


@given(st.floats(-500, 500), st.floats(-500, 500), st.floats(-44, 134))
def test_moving_and_turning_the_stage_changes_no_distance(job, x_mm, y_mm, angle_deg):
    before = job(3, defects=FOUR, askew_deg=0)

    def turn(frame):
        at = complex(frame.x_mm, frame.y_mm) * rect(1, radians(angle_deg))
        return replace(frame, x_mm=at.real + x_mm, y_mm=at.imag + y_mm)

    after = before.edit("", turn).with_camera(rotation_deg=before.camera.rotation_deg + angle_deg)
    assert distances(after) == pytest.approx(distances(before), abs=1e-8)
    assert after.codes() == before.codes()


def test_reverse_numbers_from_the_other_end(job):
    forward = job(4, defects={4: "missed"})
    backward, ahead = distances(forward.with_layout(reverse=True)), distances(forward)
    assert backward == pytest.approx({14 - n: ahead[13] - mm for n, mm in ahead.items()}, abs=3e-4)


@pytest.mark.parametrize("seed", range(4))
def test_runs_match_though_the_specimen_was_laid_down_again(job, seed):
    relaid = job(seed, relaid=True, defects={1: "missed"})
    assert np.abs(relaid.errors_um()[1:] - relaid.errors_um()[0]).max() < 3
    assert relaid.codes() == [("missed_mark", 1)]


def test_a_run_moved_by_a_whole_pitch_keeps_its_numbers(job):
    still = job(5)
    moved = still.edit("", lambda f: replace(f, x_mm=f.x_mm + 10 * (f.run == 2)))
    assert distances(moved) == pytest.approx(distances(still), abs=1e-8)


def test_runs_that_lack_opposite_ends_are_not_shifted(job):
    short = job(6).edit("run1_01", lambda f: None).edit("run2_13", lambda f: None)
    assert np.abs(short.errors_um()).max() < 3
    assert short.locate().length(1, 13).runs == (3,)


def test_frames_that_hold_several_marks(job):
    wide = job(7, pitch_mm=2, frame_px=(1280, 480), defects={5: "missed"})
    assert max(len(frame.marks) for frame in wide.frames) > 3
    assert np.abs(wide.errors_um()).max() < 3
    assert wide.codes() == [("missed_mark", 5)]


def whole_specimen(job, runs=1, **fields):
    """One long image a run, with no stage position and no run number."""
    wide = job(8, count=9, runs=runs, frame_px=(15000, 600), aim=0.005, rotation_deg=0, **fields)
    views = [view for view in wide.frames if view.image.endswith("_05")]
    frames = tuple(replace(view, x_mm=None, y_mm=None, run=1) for view in views)
    return replace(wide, frames=frames)


@pytest.mark.parametrize("kind", ["punch", "line"])
def test_an_image_without_a_position_is_a_run_and_carries_the_whole_scale(job, kind):
    stitched = whole_specimen(job, runs=3, kind=kind, askew_deg=1)
    assert np.abs(stitched.errors_um()).max() < 3
    length = stitched.locate().length(1, 9)
    assert length.runs == (1, 2, 3)
    assert {t.source: t.u for t in length.terms}["camera_scale"] == pytest.approx(0.008, rel=0.01)


def test_tiles_carry_the_whole_scale_too(job):
    tiles = job(8).edit("", lambda frame: replace(frame, from_pixels=True))
    terms = {term.source: term.u for term in tiles.locate().length(1, 13).terms}
    assert terms["camera_scale"] == pytest.approx(0.012, rel=0.01)


def test_lines_are_measured_along_a_specimen_that_the_stage_did_not_follow(job):
    askew = job(9, kind="line", askew_deg=2, rotation_deg=0, aim=0)

    def keep_to_x(frame):
        # Sliding a frame along its line leaves the picture as it is.
        slide = (20 - frame.y_mm) / np.cos(radians(2)) * rect(1, radians(92))
        return replace(frame, x_mm=frame.x_mm + slide.real, y_mm=20.0)

    assert np.abs(askew.edit("", keep_to_x).errors_um()).max() < 3


@pytest.mark.parametrize("end", [1, 13])
def test_a_missed_end_mark_keeps_the_numbers(job, end):
    short = job(10, defects={end: "missed"})
    assert np.abs(short.errors_um()).max() < 3
    assert short.codes() == [("missed_mark", end)]


def test_an_excluded_end_frame_does_not_contradict_the_count(job):
    excluded = job(10, runs=1).edit("_01", lambda frame: replace(frame, excluded=True))
    assert list(distances(excluded)) == list(range(2, 14))
    assert excluded.codes() == [("no_mark", 1)]


def test_only_some_marks_need_be_photographed(job):
    full = job(11)
    some = replace(full, frames=tuple(f for f in full.frames if int(f.image[-2:]) % 3 == 1))
    assert distances(some) == pytest.approx({n: distances(full)[n] for n in (1, 4, 7, 10, 13)})
    assert some.codes() == [("no_mark", None)]


def test_a_place_that_no_frame_shows_may_be_a_missed_mark(job):
    assert job(11).edit("_04", lambda frame: None).codes() == [("missed_mark", 4)]


def test_half_the_pitch_is_refused_even_with_a_count_to_match(job):
    with pytest.raises(InputError, match="pitch_mm is 5"):
        job(11).with_layout(pitch_mm=5, count=25).locate()


def test_a_pitch_slightly_off_is_measured_and_questioned(job):
    stretched = job(11, pitch_error=0.02)
    assert np.abs(stretched.errors_um()).max() < 3
    assert stretched.codes() == [("assumed_input", None)]


@pytest.mark.parametrize("pitch_mm", [1, 2.5, 5, 8, 9.5, 10.5, 12, 20, 50, 0.01, 1000])
def test_a_wrong_pitch_is_refused_with_the_spacing_found(job, pitch_mm):
    with pytest.raises(InputError, match=r"pitch_mm is .* about (10|9\.9\d*|10\.0\d*) mm"):
        job(12, defects=FOUR).with_layout(pitch_mm=pitch_mm).locate()


@pytest.mark.parametrize("count", [5, 12, 14, 31])
def test_a_wrong_count_is_refused(job, count):
    with pytest.raises(InputError, match=f"count is {count}, but the marks span 13"):
        job(12).with_layout(count=count).locate()


def test_a_missed_end_is_not_guessed_when_both_ends_are_bare(job):
    bare = job(12, defects={1: "missed", 13: "missed"})
    assert bare.codes() == [("missed_mark", 1), ("missed_mark", 13)]
    with pytest.raises(InputError, match="which end"):
        bare.with_layout(count=12).locate()


@pytest.mark.parametrize("kept", ["", "_01"])
def test_fewer_than_two_marks_cannot_be_measured(job, kept):
    empty = job(13).edit(
        "", lambda f: f if kept and f.image.endswith(kept) else replace(f, marks=())
    )
    with pytest.raises(MeasurementError, match="two marks"):
        empty.locate()
