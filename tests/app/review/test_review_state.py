import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.datasets.images import encode_png
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.datasets.simulate.marks import MarkShape, render_frame
from gaugemark.pipeline import amending
from gaugemark.pipeline.running import run_job
from gaugemark.records.model import Amendment
from gaugemark.records.store import record_numbers
from gaugemark.review.history import replay
from gaugemark.review.session import open_review
from gaugemark.review.stops import next_flagged
from gaugemark.words import InputError

WHO = "Operator", "Checked"


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    write_marker_job(folder, count=6, defects={4: "dragged"})
    run_job(folder)
    return folder


@pytest.fixture
def job(measured, tmp_path):
    return shutil.copytree(measured, tmp_path / "job")


def nudge(review, stop):
    x_px, y_px = stop.at_px
    review.amend(amending.place(review.job, stop.entry, x_px + 1, y_px, stop.index), *WHO)


def test_opening_and_correcting_measure_no_frame_again(job, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("gaugemark.vision.marks.find_marks", None)
        review = open_review(job)
        assert record_numbers(job) == [1]
        before = review.record.results
        nudge(review, review.stops[-1])
    assert review.stops[-1].status == "by_hand"
    assert before != review.record.results == run_job(job).results
    assert review.store().number == 2


def test_an_excluded_frame_stays_beside_its_mark(job):
    review = open_review(job)
    review.amend(amending.exclude(review.stops[4].entry), *WHO)
    stop = review.stops[4]
    assert (stop.status, stop.number, stop.entry.run) == ("excluded", 2, 2)


def test_accepting_lapses_when_the_mark_moves(job):
    review = open_review(job)
    stop = next_flagged(review.stops, None)
    place = review.stops.index(stop)
    review.accept(stop, *WHO)
    assert open_review(job).left_to_look_at == 2
    nudge(review, review.stops[place])
    assert not review.stops[place].accepted


def test_accepting_one_mark_of_an_image_leaves_its_others_flagged(tmp_path):
    shapes = [MarkShape("punch", 100 + 200 * n, 100, 50, seed=n) for n in (0, 1, 3, 4, 6, 7)]
    (tmp_path / "all.png").write_bytes(encode_png(render_frame(shapes, 1600, 200, seed=1)))
    (tmp_path / "frames.csv").write_text("image\nall.png\n")
    (tmp_path / "job.toml").write_text(
        'spec = "gauge-length-marker"\ncamera.pixel_um = 10\nmarks.pitch_mm = 2\n'
        'frames.table = "frames.csv"\n'
    )
    review = open_review(tmp_path)
    review.accept(next_flagged(review.stops, None), *WHO)
    assert [stop.number for stop in review.stops if stop.needs_look] == [6]


def test_a_sign_off_holds_until_the_next_correction(job):
    review = open_review(job)
    with pytest.raises(InputError, match="Settle each flag"):
        review.sign_off(*WHO)
    while stop := next_flagged(review.stops, None):
        review.accept(stop, *WHO)
    review.sign_off(*WHO)
    assert run_job(job).review.by == "Operator"
    nudge(review, review.stops[0])
    assert review.record.review is None


def test_the_warning_of_a_lost_trail_is_not_dropped(job):
    review = open_review(job)
    nudge(review, review.stops[0])
    review.store()
    (job / "amendments.jsonl").unlink()
    assert any("lost" in warning.message for warning in open_review(job).record.warnings)
    assert any("lost" in warning.message for warning in run_job(job).warnings)


@given(st.lists(st.sampled_from(["do", "undo", "redo"]), max_size=14))
def test_undo_and_redo_are_two_stacks_and_agree_with_the_pipeline(moves):
    trail, done, undone = [], [], []
    for move in moves:
        number, history = len(trail) + 1, replay(trail)
        target = history.to_undo if move == "undo" else history.to_redo
        source, sink = (done, undone) if move == "undo" else (undone, done)
        if move == "do":
            trail.append(Amendment(number, "", *WHO, "exclude", f"{number}.png"))
            done, undone = [*done, number], []
        elif source:
            trail.append(Amendment(number, "", *WHO, "undo", cancels=target.number))
            sink.append(source.pop())
        else:
            assert target is None
        assert [line.number for line in amending.active(trail)] == done


def test_the_review_state_and_its_command_load_no_window_library():
    code = (
        "import sys, gaugemark.cli.review, gaugemark.review.session, gaugemark.review.forms;"
        "print({'napari', 'qtpy', 'PySide6'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_without_the_extra_the_command_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "napari", None)
    code, _, error = cli("review")
    assert code == 2 and 'pip install "gaugemark[review]"' in error
