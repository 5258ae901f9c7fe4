"""A job under review. Every change goes to the disk first, and the results follow from there."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from pathlib import Path

from gaugemark.job import Job
from gaugemark.job.model import Laboratory
from gaugemark.measure.camera import Camera
from gaugemark.measure.doubt import Doubt
from gaugemark.pipeline import amending
from gaugemark.pipeline.detection import detect_steps
from gaugemark.pipeline.evaluation import evaluate
from gaugemark.pipeline.kinds import kind_of
from gaugemark.pipeline.kinds.model import Detections
from gaugemark.pipeline.running import lost_amendments
from gaugemark.records.confirming import confirmation, open_doubts
from gaugemark.records.issued import read_issued
from gaugemark.records.model import Amendment, ImageEntry, Record
from gaugemark.records.store import latest_sound_record, open_job, store_record
from gaugemark.records.trail import append_amendment, read_trail
from gaugemark.review.history import replay
from gaugemark.review.stops import Stop, list_stops
from gaugemark.specs.readings import Readings
from gaugemark.storage.sealing import from_plain
from gaugemark.words import InputError, MeasurementError, Text, UserError, verbatim

Progress = tuple[int, int]  # done, total


class Review:
    """Where the job gives no result, ``record`` is None and ``problem`` says why. Its images can
    still be corrected, which is often the remedy."""

    def __init__(self, job: Job, detections: Detections) -> None:
        self.job = job
        self.kind = kind_of(job.spec).name
        self.detections = detections
        self.record: Record | None = None
        self.problem: Text | None = None
        self.notice: Text | None = None  # something to know that does not stop the review
        self._follow_trail()

    @property
    def left_to_look_at(self) -> int:
        return sum(stop.needs_look for stop in self.stops)

    @property
    def open_doubts(self) -> tuple[Doubt, ...]:
        return open_doubts(self.record) if self.record else ()

    @property
    def is_settled(self) -> bool:
        """It has results, and no flag or doubt is left open."""
        return self.record is not None and not (self.left_to_look_at or self.open_doubts)

    @property
    def is_signed_off(self) -> bool:
        return self.is_settled and self.result().review is not None

    @property
    def camera(self) -> Camera | None:
        """The job's, or the one that the stage gave."""
        kept = self.record and self.record.camera
        return self.job.camera or (from_plain(Camera, kept) if kept else None)

    def height_mm(self, entry: ImageEntry) -> float | None:
        """Of a focus frame: as its screen shows it, or as the job gives it."""
        given = (
            one.z_mm for one in self.job.images if (one.name, one.role) == (entry.image, "focus")
        )
        return entry.z_mm if entry.readouts else next(given, None)

    def readings(self) -> Readings:
        entries, _ = amending.apply(self.job, self.detections.entries, self.trail)
        return kind_of(self.job.spec).read(self.job, entries, self.detections).readings

    def fitted_camera(self) -> Camera | None:
        """The one that the stage asks for, where it contradicts the job's."""
        specimen = self.readings().specimen if self.record else None
        return specimen.fitted_camera if specimen else None

    def amend(self, draft: Amendment, by: str, reason: str) -> None:
        """Store a draft from ``pipeline.amending``, and work the results out again."""
        append_amendment(self.job.folder, draft, by, reason)
        self._follow_trail()

    def accept(self, stop: Stop, by: str, reason: str) -> None:
        self.amend(replace(amending.accept(stop.entry), after=stop.finding), by, reason)

    def undo(self, by: str, reason: str) -> None:
        if self.history.to_undo:
            self.amend(amending.undo(self.history.to_undo), by, reason)

    def redo(self, by: str, reason: str) -> None:
        if self.history.to_redo:
            self.amend(amending.undo(self.history.to_redo), by, reason)

    def confirm(self, doubts: Sequence[Doubt], by: str, reason: str) -> None:
        self.amend(confirmation(doubts), by, reason)
        self.store(by)

    def sign_off(self, by: str, reason: str) -> None:
        if not self.is_settled:
            raise InputError("Settle each flag and each doubt before signing off.")
        self.amend(amending.sign_off(self.result()), by, reason)
        self.store(by)

    def result(self) -> Record:
        if self.record is None:
            raise MeasurementError(self.problem or verbatim(""))
        return self.record

    def store(self, by: str = "") -> Record:
        """Add a record, unless the last one says the same."""
        record = self.result()
        warnings = (*record.warnings, *lost_amendments(self.job.folder, record))
        self.record = replace(record, warnings=tuple(dict.fromkeys(warnings)))
        return store_record(self.job.folder, self.record, by)

    def _follow_trail(self) -> None:
        self.trail = read_trail(self.job.folder)
        self.history = replay(self.trail)
        self.record, self.problem = None, None
        try:
            self.record = evaluate(self.job, self.detections, self.trail)
            self.entries = self.record.images
        except UserError as error:
            self.problem = error.text
            self.entries, _ = amending.apply(self.job, self.detections.entries, self.trail)
        self.stops = list_stops(self.kind, self.entries, self.record, amending.active(self.trail))


def open_steps(path: Path, by: str = "") -> Generator[Progress, None, Review]:
    """Open a job, measuring only the images that its last record does not already hold."""
    job = _as_certified(open_job(path))
    detections = yield from detect_steps(job, reuse=latest_sound_record(job.folder))
    review = Review(job, detections)
    yield 1, 1  # the last chance to cancel with nothing written
    if review.record:
        try:
            review.store(by)
        except InputError as error:  # a read-only job can still be looked at
            review.notice = error.text
    return review


def _as_certified(job: Job) -> Job:
    """A certified calibration keeps the standards that it used, though they were renewed since."""
    last, day = latest_sound_record(job.folder), job.setting("certificate", "date")
    try:
        is_certified = any(one.date == day for one in read_issued(job.folder))
    except InputError:  # issuing says why
        return job
    if not (last and is_certified) or last.laboratory in (job.laboratory, Laboratory()):
        return job
    kept = open_job(job.file, as_of=last)
    files = tuple(one for one in last.inputs if one.role != "image")
    shared = tuple(one for one in files if one.role == "laboratory")
    return replace(kept, inputs=files if set(kept.inputs) <= set(files) else kept.inputs + shared)


def open_review(path: Path) -> Review:
    steps = open_steps(path)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
