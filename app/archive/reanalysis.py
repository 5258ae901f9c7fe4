"""Measuring every job of an archive again, without writing in it."""

import os
from collections.abc import Callable
from pathlib import Path

from gaugemark.archive.comparison import JobReport, reanalyse_job
from gaugemark.archive.executors import Opener, is_worker_death, run_all
from gaugemark.archive.journal import Journal
from gaugemark.archive.summary import write_summary
from gaugemark.job.model import JOB_FILE
from gaugemark.records.store import store_record
from gaugemark.storage.files import explaining_write_errors
from gaugemark.words import InputError, Text, tr, verbatim

SUMMARY = "summary.xlsx"


def find_jobs(archive: Path) -> list[str]:
    """Each job's folder, as a path from the archive."""
    folders = (root for root, _, names in os.walk(archive) if JOB_FILE in map(str.lower, names))
    return sorted(Path(folder).relative_to(archive).as_posix() for folder in folders)


def reanalyse(
    archive: Path, out: Path, opener: Opener, progress: Callable[[int, int], None]
) -> list[JobReport]:
    """New records go to ``out/jobs``, and the summary workbook to ``out``."""
    archive = archive.resolve()
    names = find_jobs(archive)
    _check_folders(archive, out, names)
    journal = Journal(out)
    reports = journal.finished(archive)
    tasks = [(archive / name, name) for name in names if name not in reports]
    for done, ((folder, name), outcome) in enumerate(run_all(reanalyse_job, tasks, opener), 1):
        if isinstance(outcome, Exception):
            outcome = JobReport(name, "failed", error=_explain(outcome)), None
        reports[name], record = outcome
        if record is not None:
            store_record(out / "jobs" / name, record)
            journal.add(reports[name], folder, (file.path for file in record.inputs))
        progress(len(names) - len(tasks) + done, len(names))
    in_order = [reports[name] for name in names]
    write_summary(out / SUMMARY, in_order)
    journal.clear()
    return in_order


def _check_folders(archive: Path, out: Path, names: list[str]) -> None:
    if not names:
        raise InputError(
            "No {job_file} was found under {archive}. Give the folder that holds the jobs.",
            job_file=JOB_FILE,
            archive=archive,
        )
    written = (out / "jobs" / name for name in names)
    if any(path.resolve().is_relative_to(archive) for path in (out, *written)):
        raise InputError(
            "--out {out} would write inside the archive {archive}. Choose a folder apart from it.",
            out=out,
            archive=archive,
        )
    with explaining_write_errors(out):
        out.mkdir(parents=True, exist_ok=True)


def _explain(error: Exception) -> Text:
    if is_worker_death(error):
        return tr(
            "Its worker died each time, perhaps for lack of memory. Try `gaugemark run` on it."
        )
    return verbatim(f"{type(error).__name__}: {error}")
