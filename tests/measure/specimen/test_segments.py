from dataclasses import replace

import numpy as np
import pytest

from gaugemark.words import InputError


def renamed(job, names):
    return job.edit("", lambda frame: replace(frame, segment=names[int(frame.segment) - 1]))


@pytest.mark.parametrize("kind", ["punch", "line"])
def test_segments_are_joined_at_their_shared_marks(job, kind):
    joined = job(1, count=19, joints=(7, 13), kind=kind, defects={8: "missed"})
    assert np.abs(joined.errors_um()).max() < 4
    assert joined.codes() == [("missed_mark", 8)]


def test_only_a_length_across_a_joint_has_it_in_its_budget(job):
    specimen = job(2, joints=(7,)).locate()
    for pair, joints in {(1, 7): 0, (7, 13): 0, (6, 8): 1, (1, 13): 1}.items():
        length = specimen.length(*pair)
        assert length.joints == joints == sum(term.source == "joint" for term in length.terms)


@pytest.mark.parametrize("names", [("9", "10"), ("A", "b"), ("front", "back"), ("前段", "后段")])
def test_segments_follow_their_names(job, names):
    assert np.abs(renamed(job(3, joints=(5,), kind="line"), names).errors_um()).max() < 4


def test_the_shared_marks_size_shows_segments_named_from_the_other_end(job):
    backwards = renamed(job(3, joints=(5,), defects={1: "shallow"}), ("2", "1"))
    assert np.abs(backwards.errors_um()).max() < 4
    assert ("assumed_input", None) in backwards.codes()


def test_reverse_changes_only_the_numbers(job):
    joined = job(3, joints=(5,), kind="line")
    forward, backward = joined.locate(), joined.with_layout(reverse=True).locate()
    assert backward.length(2, 12).readings_mm == pytest.approx(forward.length(2, 12).readings_mm)
    assert backward.length(1, 3).readings_mm == pytest.approx(forward.length(11, 13).readings_mm)


def test_runs_may_be_numbered_straight_through(job):
    through = job(4, joints=(7,)).edit("", lambda f: replace(f, run=f.run + 3 * (f.segment == "2")))
    assert through.locate().length(1, 13).runs == (1, 2, 3)


def overlapping(job, first, last):
    """Marks up to ``last`` in one segment, and from ``first`` on in another."""
    whole = job(5, scatter_mm=0.03)
    front = [replace(f, segment="1") for f in whole.frames if int(f.image[-2:]) <= last]
    rear = [
        replace(f, segment="2", x_mm=f.x_mm - 53.3, image=f"rear_{f.image}")
        for f in whole.frames
        if int(f.image[-2:]) >= first
    ]
    return replace(whole, frames=(*front, *rear))


def test_segments_may_share_several_marks(job):
    assert np.abs(overlapping(job, 6, 8).errors_um()).max() < 3


def test_segments_that_share_no_mark_are_refused(job):
    with pytest.raises(InputError, match="share"):
        overlapping(job, 8, 7).locate()


def test_a_count_too_low_is_not_taken_for_a_longer_overlap(job):
    with pytest.raises(InputError, match="cannot be joined"):
        overlapping(job, 7, 7).with_layout(count=11).locate()
