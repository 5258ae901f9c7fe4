import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import FrozenInstanceError

import pytest

import gaugemark
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.job import load_job
from gaugemark.pipeline import amending
from gaugemark.pipeline.detection import detect
from gaugemark.records.store import latest_record
from gaugemark.records.trail import append_amendment, read_trail

FRAME = "frames/run2_03.png"
SIGNED = ("--by", "操作者", "--reason", "=Glare")


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("measured") / "job"
    truth = write_marker_job(folder, count=6, defects=(), frame_px=(320, 240))
    gaugemark.run(folder)
    return folder, truth


@pytest.fixture
def job(measured, tmp_path):
    return shutil.copytree(measured[0], tmp_path / "任务 1")


def entry_of(job, image=FRAME):
    return next(entry for entry in latest_record(job).images if entry.image == image)


def codes(outcome):
    return [warning.code for warning in outcome.warnings]


def test_the_command_and_the_function_give_the_true_distances(job, measured, cli):
    code, out, _ = cli("run", job / "job.toml", "--json", "--jobs", 2)
    document, outcome = json.loads(out), gaugemark.run(str(job))
    assert (code, document["format"], document["record"]) == (0, 1, 1)
    assert [r["value"] for r in document["results"]] == [r.value for r in outcome.results]
    found = {mark.mark: mark.distance_mm for mark in outcome.marks}
    assert found == pytest.approx(measured[1].distances_mm, abs=0.003)
    assert (job / "reports/deviation-0001.svg").is_file()
    with pytest.raises(FrozenInstanceError):
        outcome.results[0].value = 0


def test_positions_from_file_names_give_the_tables_result(job):
    expected = gaugemark.run(job).marks
    for row in csv.DictReader((job / "frames.csv").read_text(encoding="utf-8-sig").splitlines()):
        (job / row["image"]).rename(job / "frames/{run}_X{x_mm}_Y{y_mm}.png".format(**row))
    pattern = 'pattern = "frames/{run}_X{x_mm}_Y{y_mm}.png"'
    text = (job / "job.toml").read_text(encoding="utf-8").replace('table = "frames.csv"', pattern)
    (job / "job.toml").write_text(text, encoding="utf-8")
    distances = [mark.distance_mm for mark in gaugemark.run(job).marks]
    assert distances == pytest.approx([mark.distance_mm for mark in expected], abs=1e-9)


def test_a_mark_placed_by_hand_moves_the_result_and_can_be_restored(job, cli):
    before, (found,) = gaugemark.run(job), entry_of(job).marks
    at = ("--at", found.x_px + 3, found.y_px)
    assert cli("amend", job, "--image", "RUN2_03.png", *at, *SIGNED)[0] == 0
    after = gaugemark.run(job)
    shift_mm = after.marks[2].distance_mm - before.marks[2].distance_mm
    assert shift_mm == pytest.approx(3 * 0.006 / 3, rel=0.01)
    assert after.marks[2].u_mm > before.marks[2].u_mm
    assert "amended" in codes(after)
    assert entry_of(job).detected_marks == (found,)
    (line,) = read_trail(job)
    assert (line.by, line.reason, line.image_sha256) == ("操作者", "=Glare", entry_of(job).sha256)
    assert line.before == line.detected == {"x_px": found.x_px, "y_px": found.y_px}

    assert cli("amend", job, "--image", FRAME, "--restore", *SIGNED)[0] == 0
    restored = gaugemark.run(job)
    assert (restored.results, codes(restored)) == (before.results, codes(before))
    assert len(read_trail(job)) == 2
    assert cli("verify", job)[0] == 0


def test_an_amendment_is_tied_to_its_images_hash(job, cli):
    before = gaugemark.run(job)
    cli("amend", job, "--image", FRAME, "--at", 100, 100, *SIGNED)
    (job / FRAME).write_bytes((job / FRAME).read_bytes() + b"\0")
    assert f"{FRAME} has changed" in cli("verify", job)[1]
    after = gaugemark.run(job)
    assert after.results == before.results
    assert any("was not applied" in warning.message for warning in after.warnings)


def test_an_amendment_follows_a_renamed_image(job, cli):
    cli("amend", job, "--image", FRAME, "--exclude", *SIGNED)
    (job / FRAME).rename(job / "frames/new.png")
    table = job / "frames.csv"
    table.write_bytes(table.read_bytes().replace(FRAME.encode(), b"frames/new.png"))
    gaugemark.run(job)
    assert entry_of(job, "frames/new.png").excluded
    cli("amend", job, "--image", "new.png", "--restore", *SIGNED)
    assert "amended" not in codes(gaugemark.run(job))


def test_an_unreadable_image_stops_the_run_until_it_is_excluded(job, cli):
    (job / FRAME).write_bytes((job / FRAME).read_bytes()[:3000])
    code, out, error = cli("run", job, "--json")
    assert (code, out, "run2_03.png is cut off" in error) == (2, "", True)
    assert cli("amend", job, "--image", FRAME, "--exclude", *SIGNED)[0] == 0
    assert "amended" in codes(gaugemark.run(job))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--image", "run2_33.png", "--exclude", *SIGNED), "Did you mean"),
        (("--image", FRAME, "--at", 320, 5, *SIGNED), "lies outside"),
        (("--image", FRAME, "--at", "nan", 5, *SIGNED), "lies outside"),
        (("--image", FRAME, "--exclude", "--restore", *SIGNED), "exactly one"),
        (("--image", FRAME, "--exclude", "--by", " ", "--reason", "x"), "name and a reason"),
    ],
)
def test_a_bad_amendment_leaves_no_line(job, cli, options, cause):
    code, _, error = cli("amend", job, *options)
    assert (code, cause in error, read_trail(job)) == (2, True, ())


def test_undo_redo_and_sign_off(job):
    def amend(draft):
        stored = append_amendment(job, draft, "Operator", "Test")
        gaugemark.run(job)
        return stored

    amend(amending.sign_off(latest_record(job)))
    assert latest_record(job).review.by == "Operator"
    excluded = amend(amending.exclude(entry_of(job)))
    assert latest_record(job).review is None
    undone = amend(amending.undo(excluded))
    assert not entry_of(job).excluded
    amend(amending.undo(undone))
    assert entry_of(job).excluded


def test_detections_are_reused_only_for_unchanged_images(job):
    shutil.copy(job / "frames/run1_01.png", job / FRAME)
    loaded = load_job(job)
    assert detect(loaded, reuse=latest_record(job)) == detect(loaded)


def test_a_copied_run_is_not_taken_for_a_repeat(job):
    table = job / "frames.csv"
    lines = [line for line in table.read_text(encoding="utf-8").splitlines() if ",3," not in line]
    copies = [line.replace(",1,", ",3,") for line in lines if ",1," in line]
    table.write_text("\n".join(lines + copies), encoding="utf-8")
    assert "too_few_runs" in codes(gaugemark.run(job))


def test_chinese_survives_a_western_pipe(job, cli):
    cli("amend", job, "--image", FRAME, "--exclude", *SIGNED)
    command = [sys.executable, "-m", "gaugemark", "run", job]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "cp437"}, capture_output=True
    )
    assert (done.returncode, b"Traceback" in done.stderr) == (0, False)


def test_a_run_of_copied_pictures_is_doubted(job):
    for frame in (job / "frames").glob("run1_*"):
        shutil.copyfile(frame, frame.with_name(frame.name.replace("run1", "run2")))
    (doubt,) = (one for one in gaugemark.run(job).warnings if one.code == "doubtful_input")
    assert (doubt.cause, doubt.image) == ("pasted_runs", "frames/run2_01.png")
