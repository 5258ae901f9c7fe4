from dataclasses import replace

import numpy as np
import pytest

from gaugemark.measure.specimen.model import BY_HAND, CHOSEN
from gaugemark.vision.marks.model import CUT_BY_FRAME, Mark

FOUR = {4: "missed", 7: "extra", 9: "dragged", 11: "shallow"}


def shifted(mark, x_px, **fields):
    return replace(mark, x_px=mark.x_px + x_px, **fields)


def marks(change):
    return lambda frame: replace(frame, marks=change(frame.marks[0]))


def twins(mark):
    return shifted(mark, -70), shifted(mark, 70)


def sources(length):
    return {term.source: term.u for term in length.terms}


@pytest.mark.parametrize("runs", [1, 3])
def test_the_four_defects_are_named_and_shift_no_distance(job, runs):
    faulty = job(1, defects=FOUR, runs=runs)
    expected = [("dragged_mark", 9), ("extra_mark", 7), ("missed_mark", 4), ("uneven_marks", 11)]
    assert faulty.codes() == expected
    assert np.abs(faulty.errors_um()).max() < 4
    specimen = faulty.locate()
    unsound = {mark.mark: mark.status for mark in specimen.marks if mark.status != "sound"}
    assert unsound == {7: "extra", 9: "dragged", 11: "uneven"}
    assert specimen.length(1, 4) is None
    assert sources(specimen.length(1, 9))["dragged_mark"] > 0.05


def test_a_missed_mark_is_shown_where_it_was_due(job):
    [due] = [s for s in job(2, defects={4: "missed"}).locate().sightings if s.image == "run2_04"]
    [frame] = [frame for frame in job(2).frames if frame.image == "run2_04"]
    assert (due.status, due.mark, due.index) == ("missed", 4, None)
    assert (due.x_px, due.y_px) == pytest.approx((frame.marks[0].x_px, frame.marks[0].y_px), abs=10)


def test_a_mark_lost_in_one_run_is_measured_by_the_others(job):
    lost = job(3).edit("run2_05", marks(lambda mark: ()))
    assert lost.codes() == [("no_mark", 5)]
    assert lost.locate().length(1, 5).runs == (1, 3)


def test_a_faint_mark_is_uneven(job):
    faint = job(3).edit("_06", marks(lambda mark: (replace(mark, contrast=0.2),)))
    assert faint.codes() == [("uneven_marks", 6)]


def test_dirt_and_scratches_are_not_extra_marks(job):
    dirt = Mark("dot", 60, 60, 0.3, 21, score=0.3)
    scratch = Mark("line", 300, 200, 0.1, 7, angle_deg=20, score=0.7)
    dirty = job(4).edit("_03", marks(lambda mark: (scratch, mark, dirt)))
    assert dirty.codes() == []
    assert np.abs(dirty.errors_um()).max() < 3


def test_a_scratch_is_not_one_of_the_markers_lines(job):
    scratched = job(4, kind="line").edit("_03", marks(lambda m: (shifted(m, 3, angle_deg=40), m)))
    assert scratched.codes() == []
    assert np.abs(scratched.errors_um()).max() < 3


def test_a_run_without_any_mark_is_told_once(job):
    blind = job(4).edit("", lambda frame: replace(frame, marks=()) if frame.run == 2 else frame)
    assert blind.codes() == [("no_mark", 1)]
    assert blind.locate().runs == (1, 3)


def test_dirt_does_not_stand_in_for_a_missed_mark(job):
    dirt = Mark("dot", 450, 100, 0.3, 24, score=0.6)
    dirty = job(4, defects={5: "missed"}).edit("run1_05", lambda f: replace(f, marks=(dirt,)))
    assert dirty.codes() == [("missed_mark", 5)]


def test_the_mark_on_the_pitch_wins_over_a_better_looking_extra(job):
    double = job(5).edit("_08", marks(lambda m: (shifted(m, 120, score=1), replace(m, score=0.7))))
    assert double.codes() == [("extra_mark", 8)]
    assert np.abs(double.errors_um()).max() < 3


def test_two_equally_likely_marks_give_no_distance(job):
    specimen = job(6).edit("_05", marks(twins)).locate()
    [notice] = specimen.notices
    assert (notice.code, notice.mark) == ("extra_mark", 5)
    assert "equally likely" in notice.message and "run1_05" in notice.message
    assert specimen.length(1, 5) is None and specimen.length(1, 6) is not None


def test_two_equally_likely_marks_in_one_frame_cost_only_that_run(job):
    doubled = job(6).edit("run1_05", marks(twins))
    assert doubled.codes() == [("extra_mark", 5)]
    assert doubled.locate().length(1, 5).runs == (2, 3)


def test_an_operators_choice_settles_every_run(job):
    sound = job(6)
    chosen = sound.edit("_05", marks(twins)).edit(
        "run1_05", lambda f: replace(f, marks=(f.marks[0], replace(f.marks[1], flags=(CHOSEN,))))
    )
    length = chosen.locate().length(1, 5)
    assert length.runs == (1, 2, 3)
    assert length.readings_mm == pytest.approx([sound.truth.distances_mm[5] + 0.42] * 3, abs=0.004)


@pytest.mark.parametrize("keep_detected", [False, True])
@pytest.mark.parametrize("x_px", [3, 100])
def test_a_mark_placed_by_hand_wins_and_brings_its_own_uncertainty(job, keep_detected, x_px):
    sound = job(7)

    def place(mark):
        return (*[mark] * keep_detected, shifted(mark, x_px, u_px=1.5, flags=(BY_HAND,)))

    before = sound.locate().length(1, 5)
    after = sound.edit("run2_05", marks(place)).locate().length(1, 5)
    change_mm = np.subtract(after.readings_mm, before.readings_mm)
    assert change_mm == pytest.approx([0, x_px * 0.006, 0], abs=2e-4)
    assert sources(after)["placed_by_hand"] == pytest.approx(0.009 / 3)


def test_a_cut_mark_yields_to_a_whole_one_in_an_overlapping_frame(job):
    sound = job(8)
    [frame] = [frame for frame in sound.frames if frame.image == "run1_05"]
    cut = shifted(frame.marks[0], 4, size_px=50, flags=(CUT_BY_FRAME,))
    both = replace(sound, frames=(*sound.frames, replace(frame, image="cut", marks=(cut,))))
    assert both.locate().length(1, 5).readings_mm == pytest.approx(
        sound.locate().length(1, 5).readings_mm
    )
    assert both.codes() == []


@pytest.mark.parametrize("slip_mm", [0.02, -0.1, 1.0])
@pytest.mark.parametrize("mark", [1, 6])
def test_a_run_that_disagrees_is_flagged_and_kept(job, slip_mm, mark):
    sound = job(9)
    specimen = sound.moved(f"run2_{mark:02d}", slip_mm).locate()
    [notice] = specimen.notices
    assert (notice.code, notice.mark, notice.image) == ("run_disagrees", mark, f"run2_{mark:02d}")
    change = np.mean(specimen.length(mark, 13).readings_mm) - np.mean(
        sound.locate().length(mark, 13).readings_mm
    )
    assert change == pytest.approx(-slip_mm / 3, rel=0.01)


@pytest.mark.parametrize("slip_mm", [(4, 0), (10, 0), (0, 10), (0, 1), (0, -0.3), (-20.05, 0)])
def test_a_mistyped_position_is_told(job, slip_mm):
    notices = job(9).moved("run2_06", *slip_mm).locate().notices
    assert any(notice.mark == 6 for notice in notices)
    assert {notice.code for notice in notices} <= {"run_disagrees", "no_mark"}


def test_a_specimen_that_slips_during_a_run_is_told(job):
    slipped = job(10).edit(
        "", lambda f: replace(f, x_mm=f.x_mm + 0.03 * (f.run == 3 and f.image[-2:] > "08"))
    )
    [notice] = slipped.locate().notices
    assert notice.code == "run_disagrees" and "Run 3" in notice.message and "9–13" in notice.message


def test_a_scale_without_an_uncertainty_is_an_assumed_input(job):
    assert job(11).with_camera(assumed_u=True).codes() == [("assumed_input", None)]
