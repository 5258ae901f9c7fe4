"""A whole run: read the job, measure it, and store its record."""

from dataclasses import replace
from pathlib import Path

from gaugemark.job import Job
from gaugemark.pipeline.detection import Progress, detect
from gaugemark.pipeline.evaluation import evaluate
from gaugemark.pipeline.workers import default_workers
from gaugemark.records.model import Record
from gaugemark.records.store import latest_sound_record, open_job, store_record
from gaugemark.records.trail import TRAIL, read_trail
from gaugemark.words import Notice, tr

FEWEST_IMAGES_FOR_WORKERS = 24  # fewer are measured before the workers have started


def run_job(
    path: Path | str,
    out: Path | None = None,
    workers: int | None = 1,
    progress: Progress | None = None,
) -> Record:
    """The stored record. ``workers=None`` takes as many as pay off."""
    job = open_job(path)
    if workers is None:
        workers = default_workers() if len(job.images) >= FEWEST_IMAGES_FOR_WORKERS else 1
    return store_record(out or job.folder, measure_job(job, workers, progress))


def measure_job(job: Job, workers: int = 1, progress: Progress | None = None) -> Record:
    """Measure every image afresh, and write nothing."""
    read_trail(job.folder)  # a damaged trail is told before the long work
    detections = detect(job, workers, progress)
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
