"""How time and memory grow with frames, with jobs and with workers. Whole commands are timed."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.common import Table
from benchmarks.processes import GAUGEMARK, Cost, cost_of
from gaugemark.datasets.simulate.marker_job import write_marker_job

RUNS = 4


def run(quick: bool) -> list[Table]:
    few = 2 if quick else 10
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        frames = [_run_job(folder / f"frames-{n}", n) for n in (10 * few, 100 * few)]
        write_marker_job(folder / "one", count=11, defects=())
        cost_of(*GAUGEMARK, "run", folder / "one")
        jobs = [_reanalyse(folder, count, workers=1) for count in (few, 10 * few)]
        two_workers = _reanalyse(folder, 10 * few, workers=2)
    rows = [
        _row(f"`run`, {10 * few} and {100 * few:,} frames", *frames),
        _row(f"`reanalyse`, {few} and {10 * few} jobs of 33 frames", *jobs),
        _row(f"`reanalyse`, {10 * few} jobs, two workers and one", two_workers, jobs[1]),
    ]
    headers = ["Case", "First (s)", "Second (s)", "Ratio", "First (MB)", "Second (MB)", "Ratio"]
    return [Table("Growth, on simulated 640 × 480 frames", headers, rows)]


def _run_job(folder: Path, frames: int) -> Cost:
    write_marker_job(folder, count=frames // RUNS, runs=RUNS, defects=(), pitch_mm=5)
    return cost_of(*GAUGEMARK, "run", folder, "--jobs", 1)


def _reanalyse(folder: Path, jobs: int, workers: int) -> Cost:
    archive = folder / f"archive-{jobs}"
    for number in range(0 if archive.exists() else jobs):
        shutil.copytree(folder / "one", archive / f"job-{number}")
    out = folder / f"out-{jobs}-{workers}"
    return cost_of(*GAUGEMARK, "reanalyse", archive, "--out", out, "--jobs", workers)


def _row(case: str, first: Cost, second: Cost) -> list[str | float]:
    times = first.seconds, second.seconds, second.seconds / first.seconds
    return [case, *times, first.peak_mb, second.peak_mb, second.peak_mb / first.peak_mb]
