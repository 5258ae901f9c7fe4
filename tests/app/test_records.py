import errno
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gaugemark
from gaugemark.records.model import Amendment
from gaugemark.records.store import latest_record, read_record, record_numbers, store_record
from gaugemark.records.trail import append_amendment, inspect_trail, read_trail
from gaugemark.words import InputError

JOB = 'spec = "gauge-length-marker"\n[distances]\ntable = "d.csv"\n'
TABLE = "item,nominal_mm,1,2,3\nany,60,60.02,60.03,60.01\n"
CHANGE = Amendment(0, "", "", "", "exclude", "a.png", "0" * 64)
# Stores a record, and dies without any clean-up at the given call into the operating system.
KILLED_WRITER = """
import os, sys
from dataclasses import replace
from pathlib import Path
from gaugemark.records.store import latest_record, store_record
folder, name = Path(sys.argv[1]), sys.argv[2]
record = replace(latest_record(folder), simulated=True)
setattr(os, name, lambda *arguments, **options: os._exit(9))
store_record(folder, record)
"""


def read_records(job):
    return [read_record(job, number) for number in record_numbers(job)]


@pytest.fixture
def job(tmp_path):
    folder = tmp_path / "job"
    folder.mkdir()
    (folder / "job.toml").write_text(JOB)
    (folder / "d.csv").write_text(TABLE)
    gaugemark.run(folder)
    return folder


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def test_a_record_is_added_only_when_something_changed(job):
    first = (job / "records/0001.json").read_bytes()
    assert gaugemark.run(job).record == 1
    edit(job / "d.csv", "60.03", "60.04")
    assert gaugemark.run(job).record == 2
    assert (job / "records/0001.json").read_bytes() == first
    stored = json.loads(first)
    assert stored["format"] == 1
    assert [file["path"] for file in stored["inputs"]] == ["job.toml", "d.csv"]
    assert stored["versions"]["gaugemark"] == gaugemark.__version__


def test_a_job_can_be_moved_and_renamed(job, cli):
    moved = shutil.move(job, job.parent / "存档 2026")
    assert cli("verify", moved)[0] == 0
    assert gaugemark.run(moved).record == 1


def test_with_out_nothing_is_written_in_the_job(job, tmp_path, cli):
    edit(job / "d.csv", "60.03", "60.04")
    before = sorted(job.rglob("*"))
    assert cli("run", job, "--out", tmp_path / "out")[0] == 0
    assert sorted(job.rglob("*")) == before
    assert cli("verify", job, "--records", tmp_path / "out")[0] == 0


def test_a_read_only_job_runs_or_says_what_to_do(job, cli, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("pathlib.Path.mkdir", refuse)  # permissions do not bind root
    assert cli("run", job)[0] == 0
    edit(job / "d.csv", "60.03", "60.04")
    code, _, error = cli("run", job)
    assert (code, "--out" in error) == (2, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows names a new record by another call")
@pytest.mark.parametrize(("call", "records"), [("fsync", 1), ("link", 1), ("unlink", 2)])
def test_a_kill_while_writing_leaves_whole_records_only(job, cli, call, records):
    assert subprocess.call([sys.executable, "-c", KILLED_WRITER, job, call]) == 9
    assert len(read_records(job)) == records
    assert cli("verify", job)[0] == 0
    assert cli("run", job)[0] == 0


def test_a_full_disk_loses_nothing(job, cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    append_amendment(job, CHANGE, "Operator", "Blurred")
    before = {path: path.read_bytes() for path in job.rglob("*.*")}
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(InputError, match="disk is full"):
            gaugemark.run(job)
        with pytest.raises(InputError, match="disk is full"):
            append_amendment(job, CHANGE, "Operator", "Again")
    assert {path: path.read_bytes() for path in job.rglob("*.*")} == before
    assert gaugemark.run(job).record == 2


def test_writers_at_once_each_get_their_own_number(job, cli):
    record = latest_record(job)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: store_record(job, replace(record, spec=f"{n}")), range(16)))
        list(pool.map(lambda n: append_amendment(job, CHANGE, "Operator", f"{n}"), range(16)))
    assert {one.spec for one in read_records(job)[1:]} == set(map(str, range(16)))
    assert [one.number for one in read_trail(job)] == list(range(1, 17))
    assert cli("verify", job)[0] == 0


def test_two_runs_at_once_store_one_record(job):
    edit(job / "d.csv", "60.03", "60.04")
    command = [sys.executable, "-m", "gaugemark", "run", job]
    runs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert record_numbers(job) == [1, 2]


def test_an_amendment_cut_short_by_a_kill_never_counted(job):
    append_amendment(job, CHANGE, "Operator", "First")
    whole = (job / "amendments.jsonl").read_bytes()
    (job / "amendments.jsonl").write_bytes(whole + whole[:50])
    append_amendment(job, CHANGE, "Operator", "Second")
    assert [one.reason for one in read_trail(job)] == ["First", "Second"]


@pytest.mark.parametrize(
    ("harm", "named"),
    [
        (lambda job: edit(job / "d.csv", "60.01", "60.00"), "d.csv has changed"),
        (lambda job: (job / "d.csv").unlink(), "d.csv has vanished"),
        (lambda job: (job / "job.toml").unlink(), "job.toml has vanished"),
        (lambda job: edit(job / "records/0001.json", "60.02", "60.00"), "0001.json has changed"),
        (lambda job: edit(job / "records/0002.json", "60.02", "60.00"), "0002.json has changed"),
        (lambda job: (job / "records/0001.json").unlink(), "0001.json has vanished"),
        (lambda job: edit(job / "amendments.jsonl", "Blurred", "Sharp"), "line 1, has changed"),
        (lambda job: (job / "amendments.jsonl").unlink(), "amendment 1"),
    ],
)
def test_verify_names_what_changed_or_vanished(job, cli, harm, named):
    append_amendment(job, CHANGE, "Operator", "Blurred")
    gaugemark.run(job)
    assert cli("verify", job)[0] == 0
    harm(job)
    code, out, _ = cli("verify", job)
    assert (code, named in out) == (1, True)


def test_a_run_says_so_when_amendments_were_lost(job):
    append_amendment(job, CHANGE, "Operator", "Blurred")
    gaugemark.run(job)
    (job / "amendments.jsonl").unlink()
    assert any("has lost amendments" in one.message for one in gaugemark.run(job).warnings)
    assert gaugemark.run(job).record == 3


def test_a_record_of_a_later_format_is_refused_whole(job):
    edit(job / "records/0001.json", '"format": 1,\n "number"', '"format": 99,\n "number"')
    with pytest.raises(InputError, match="format 99"):
        latest_record(job)


@given(st.binary(max_size=40) | st.text('{}[]":,1\nformatsha256', max_size=40).map(str.encode))
def test_any_bytes_in_a_record_or_the_trail_end_in_a_clear_error(tmp_path_factory, data):
    folder = tmp_path_factory.getbasetemp() / "any-records"
    (folder / "records").mkdir(parents=True, exist_ok=True)
    (folder / "records/0001.json").write_bytes(data)
    (folder / "amendments.jsonl").write_bytes(data)
    with pytest.raises(InputError):
        latest_record(folder)
    with suppress(InputError):
        assert inspect_trail(folder).amendments == ()
