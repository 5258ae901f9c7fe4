import csv
import json
import shutil

import pytest

import gaugemark
from gaugemark.pipeline.running import measure_job
from gaugemark.records.store import latest_sound_record, open_job

BY = ("--by", "Operator B", "--reason", "Read again")


def warned(folder):
    return {(one.code, one.cause) for one in measure_job(open_job(folder)).warnings}


def is_doubted(folder):
    return any(code == "doubtful_input" for code, _ in warned(folder))


def test_every_sample_slip_warns(shared):
    slips = shared / "slips"
    listed = list(csv.DictReader((slips / "slips.csv").read_text("utf-8").splitlines()))
    passed = [row["job"] for row in listed if not is_doubted(slips / row["job"])]
    assert len(listed) > 30 and passed == ["mk-adjacent-same-third"]  # a departure, and no slip
    assert warned(slips / passed[0]) - warned(slips / "mk-clean") == {
        ("too_few_points", "points_bunched")
    }


@pytest.mark.parametrize("pattern", ["slips/*-clean", "examples/*", "tables/*"])
def test_no_clean_job_is_doubted(shared, pattern):
    jobs = [file.parent for file in shared.glob(f"{pattern}/job.toml")]
    assert jobs and [job.name for job in jobs if is_doubted(job)] == []


@pytest.fixture
def job(shared, tmp_path):
    folder = tmp_path / "job"
    folder.mkdir()
    for file in (shared / "slips" / "hg-one-repeat-slip").iterdir():
        shutil.copyfile(file, folder / file.name)
    return folder


def retype(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def open_messages(job):
    return [one.message for one in gaugemark.run(job).warnings if one.code == "doubtful_input"]


def test_a_doubt_names_its_place_and_the_results_stand(job, cli):
    code, out, err = cli("run", job, "--json")
    (doubt,) = (one for one in json.loads(out)["warnings"] if one["code"] == "doubtful_input")
    assert code == 0 and json.loads(out)["results"] and "gaugemark confirm" in err
    assert doubt["message"].startswith("indication.csv, row 21") and "100.0005" in doubt["message"]


def test_a_confirmation_holds_only_for_the_values_that_it_saw(job, cli):
    cli("run", job)
    assert cli("confirm", job, *BY)[0] == 0
    (doubt,) = latest_sound_record(job).doubts
    assert (doubt.confirmed.by, doubt.confirmed.reason) == ("Operator B", "Read again")
    retype(job / "indication.csv", "0.992,0.9922,0.9924\n", "")  # the row moves up
    assert open_messages(job) == []
    retype(job / "indication.csv", "100.005", "100.006")
    assert len(open_messages(job)) == 1
    assert cli("verify", job)[0] == 0


def test_only_the_chosen_doubt_is_confirmed(job, cli):
    retype(job / "job.toml", '"Checker"', '"Calibrator"')
    assert "[2] indication.csv" in cli("run", job)[2]
    assert cli("confirm", job, *BY, "--only", 3)[0] == 2
    assert "still open: 1" in cli("confirm", job, *BY, "--only", 2)[2]
    (left,) = open_messages(job)
    assert "checked_by" in left


def test_a_doubt_that_no_run_has_shown_is_not_confirmed_blind(job, cli):
    cli("run", job)
    retype(job / "job.toml", '"Checker"', '"Calibrator"')
    code, _, err = cli("confirm", job, *BY)
    assert code == 2 and "gaugemark run" in err
    assert not (job / "amendments.jsonl").exists()


@pytest.mark.parametrize("blank", [("--by", " ", *BY[2:]), (*BY[:2], "--reason", "")])
def test_a_confirmation_needs_a_name_and_a_reason(job, cli, blank):
    assert cli("confirm", job, *blank)[0] == 2
    assert len(open_messages(job)) == 1
