"""A whole run: read the job, measure it, and store its record."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gaugemark.job import Job
from gaugemark.measure.doubt import Doubt
from gaugemark.pipeline.detection import Progress, detect
from gaugemark.pipeline.evaluation import evaluate
from gaugemark.pipeline.kinds.model import Detections
from gaugemark.pipeline.workers import default_workers
from gaugemark.records.confirming import confirmation, open_doubts
from gaugemark.records.model import Record
from gaugemark.records.store import latest_sound_record, open_job, store_record
from gaugemark.records.trail import TRAIL, append_amendment, read_trail
from gaugemark.words import InputError, Notice, tr

FEWEST_IMAGES_FOR_WORKERS = 24  # fewer are measured before the workers have started


def run_job(
    path: Path | str,
    out: Path | None = None,
    workers: int | None = 1,
    progress: Progress | None = None,
    by: str = "",
    reason: str = "",
) -> Record:
    """The stored record. ``workers=None`` takes as many as pay off.

    ``by`` and ``reason`` answer for typed values that have changed since the last record.
    """
    job = open_job(path)
    if workers is None:
        workers = default_workers() if len(job.images) >= FEWEST_IMAGES_FOR_WORKERS else 1
    return store_record(out or job.folder, measure_job(job, workers, progress), by, reason)


def measure_job(job: Job, workers: int = 1, progress: Progress | None = None) -> Record:
    """Measure every image afresh, and write nothing."""
    read_trail(job.folder)  # a damaged trail is told before the long work
    return _evaluated(job, detect(job, workers, progress))


def confirm_doubts(
    path: Path | str,
    by: str,
    reason: str,
    only: Sequence[int] = (),
    progress: Progress | None = None,
) -> tuple[tuple[Doubt, ...], Record]:
    """Confirm the open doubts, or ``only`` these of them, from 1. Gives them and the new record."""
    job = open_job(path)
    last = latest_sound_record(job.folder)
    detections = detect(job, 1, progress, reuse=last)
    record = _evaluated(job, detections)
    doubts = _chosen(open_doubts(record), only)
    if not doubts:
        return (), record
    if last and not _were_listed(open_doubts(record), last):
        raise InputError(
            'The job has doubts that its last run did not show. See them first: gaugemark run "'
            '{folder}"',
            folder=job.folder,
        )
    append_amendment(job.folder, confirmation(doubts), by, reason)
    return doubts, store_record(job.folder, _evaluated(job, detections), by)


def _chosen(doubts: Sequence[Doubt], numbers: Sequence[int]) -> tuple[Doubt, ...]:
    for number in numbers:
        if not 1 <= number <= len(doubts):
            raise InputError(
                "There is no doubt {number}: the job has {count} open.",
                number=number,
                count=len(doubts),
            )
    return tuple(one for n, one in enumerate(doubts, start=1) if n in numbers or not numbers)


def _were_listed(doubts: Sequence[Doubt], last: Record) -> bool:
    return {doubt.seen for doubt in doubts} <= {doubt.seen for doubt in last.doubts}


def _evaluated(job: Job, detections: Detections) -> Record:
    record = evaluate(job, detections, read_trail(job.folder))
    return replace(record, warnings=record.warnings + lost_amendments(job.folder, record))


def lost_amendments(folder: Path, record: Record) -> tuple[Notice, ...]:
    last = latest_sound_record(folder)
    if last is None:
        return ()
    if {one.sha256 for one in last.amendments} <= {one.sha256 for one in record.amendments}:
        told = tuple(warning for warning in last.warnings if warning.message.startswith(TRAIL))
        return told if last.amendments == record.amendments else ()  # until the trail moves on
    text = tr("{trail} has lost amendments that record {number} used; they no longer apply.").fill(
        trail=TRAIL, number=last.number
    )
    return (Notice.of("amended", "amendments_lost", text),)
