import json
import operator
import os
import time

import openpyxl
import pytest

import gaugemark
from gaugemark.archive import executors
from gaugemark.archive.reanalysis import reanalyse
from gaugemark.words import MeasurementError

JOB = 'spec = "gauge-length-marker"\n[distances]\ntable = "d.csv"\n'
TABLE = "item,nominal_mm,1,2,3\nany,60,60.02,60.03,60.01\n"


@pytest.fixture
def archive(tmp_path):
    """Jobs named for the status that each must get."""
    for name in ("2025/same", "=changed", "failed", "新 new"):
        folder = tmp_path / "archive" / name
        folder.mkdir(parents=True)
        (folder / "job.toml").write_text(JOB)
        (folder / "d.csv").write_text(TABLE)
        if name != "新 new":
            gaugemark.run(folder)
    (tmp_path / "archive/=changed/d.csv").write_text(TABLE.replace("60.0", "60.1"))
    (tmp_path / "archive/failed/d.csv").unlink()
    return tmp_path / "archive"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_every_job_is_compared_and_the_archive_is_untouched(archive, tmp_path, cli):
    before = contents(archive)
    code, out, _ = cli("reanalyse", archive, "--out", tmp_path / "out", "--jobs", 2, "--json")
    jobs = json.loads(out)["jobs"]
    assert (code, [job["status"] for job in jobs]) == (1, ["same", "changed", "failed", "new"])
    assert "d.csv was not found" in jobs[2]["error"]
    (change,) = jobs[1]["changes"]
    assert (change["item"], change["old"], change["new"]) == pytest.approx(
        ("any_error", -0.02, -0.12)
    )
    assert change["share_of_U"] == pytest.approx(0.1 / change["old_U"])
    assert contents(archive) == before
    sheet = openpyxl.load_workbook(tmp_path / "out/summary.xlsx")["Jobs"]
    assert (sheet["A3"].value, sheet["A3"].data_type) == ("=changed", "s")
    assert sheet["D3"].value == pytest.approx(change["share_of_U"])


def test_an_output_folder_inside_the_archive_is_refused(archive, cli):
    code, _, error = cli("reanalyse", archive, "--out", archive / "out")
    assert (code, "inside the archive" in error) == (2, True)
    assert not (archive / "out").exists()


def test_it_resumes_with_the_jobs_that_are_left_or_were_touched(archive, tmp_path):
    def interrupt_after_two(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        reanalyse(archive, tmp_path / "out", executors.local(1), interrupt_after_two)
    (archive / "=changed/d.csv").write_text(TABLE)
    told = []
    reports = reanalyse(archive, tmp_path / "out", executors.local(1), lambda *at: told.append(at))
    assert told == [(2, 4), (3, 4), (4, 4)]
    assert [report.status for report in reports] == ["same", "same", "failed", "new"]


def test_a_dead_worker_fails_only_its_own_task():
    tasks = [(abs, -1), (os._exit, 1), (abs, -2), (abs, -3), (abs, -4), (abs, -5)]
    outcomes = dict(executors.run_all(operator.call, tasks, executors.local(2)))
    assert type(outcomes.pop((os._exit, 1))).__name__ == "BrokenProcessPool"
    assert outcomes == {(abs, -n): n for n in range(1, 6)}


def test_a_dask_cluster_gives_identical_results(archive, tmp_path, cli):
    from distributed import LocalCluster

    here = cli("reanalyse", archive, "--out", tmp_path / "here", "--jobs", 1, "--json")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=1, scheduler_kwargs={"dashboard": False}, **options) as cluster:
        address = cluster.scheduler_address
        there = cli("reanalyse", archive, "--out", tmp_path / "b", "--scheduler", address, "--json")
    assert there[:2] == here[:2]


def local_cluster(threads):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 100}
    scheduler = {"dashboard": False, "allowed_failures": 0}
    return LocalCluster(1, threads_per_worker=threads, scheduler_kwargs=scheduler, **options)


def test_on_dask_a_task_outlives_one_that_killed_their_worker(monkeypatch):
    monkeypatch.setattr(executors, "CLUSTER_WAIT_S", 120)  # for the restart, on a busy machine
    # Dask does not restart a worker that dies while it is still starting, so this one waits.
    crash = (exec, "import os, time; time.sleep(1); os._exit(1)")
    tasks = [(time.sleep, 2), crash]
    with local_cluster(threads=2) as cluster:
        opener = executors.cluster(cluster.scheduler_address)
        outcomes = dict(executors.run_all(operator.call, tasks, opener))
    assert outcomes[time.sleep, 2] is None
    assert executors.is_worker_death(outcomes[crash])


def test_losing_every_worker_is_told(monkeypatch):
    monkeypatch.setattr(executors, "CLUSTER_WAIT_S", 2)
    with local_cluster(threads=1) as cluster:
        tasks = [(time.sleep, 0), (time.sleep, 60), (time.sleep, 61)]
        outcomes = executors.run_all(
            operator.call, tasks, executors.cluster(cluster.scheduler_address)
        )
        next(outcomes)
        cluster.scale(0)
        with pytest.raises(MeasurementError, match="lost all its workers"):
            list(outcomes)
