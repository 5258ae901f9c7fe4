"""Comparing a job's folder with what its records say of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from gaugemark.datasets.paths import resolve
from gaugemark.job.model import InputFile
from gaugemark.records.model import Amendment, Record
from gaugemark.records.store import (
    RECORDS,
    DamagedRecordError,
    read_record,
    record_numbers,
    record_path,
)
from gaugemark.records.trail import TRAIL, inspect_trail
from gaugemark.storage.files import sha256_of_file
from gaugemark.words import InputError, Text, joined, tr

SHARED_ROLES = ("laboratory", "camera")  # a record keeps their values
CHANGED, VANISHED = tr("changed"), tr("vanished")


@dataclass(frozen=True)
class Verification:
    """``differences`` fail the check. ``notes`` are changes that a record accounts for."""

    records: int
    files: int
    amendments: int
    differences: tuple[Text, ...]
    notes: tuple[Text, ...]


def verify_job(folder: Path, records_folder: Path | None = None) -> Verification:
    """Check the records, the amendments and every file that the last record read."""
    records_folder = records_folder or folder
    numbers = record_numbers(records_folder)
    trail = inspect_trail(folder)
    if not numbers and not trail.amendments and not trail.faults:
        raise InputError(
            "{records_folder} has no record to verify. Run the job first: gaugemark run",
            records_folder=records_folder,
        )
    differences = list(trail.faults)
    notes: list[Text] = []
    recorded: dict[str, InputFile] = {}  # as last recorded
    used: dict[str, Amendment] = {}
    current: tuple[InputFile, ...] = ()
    for record in _sound_records(records_folder, numbers, differences):
        for file in record.inputs:
            if file.path in recorded and recorded[file.path].sha256 != file.sha256:
                text = tr("{path} changed before record {number}, which read it.").fill(
                    path=file.path, number=record.number
                )
                notes.append(text)
            recorded[file.path] = file
        used |= {amendment.sha256: amendment for amendment in record.amendments}
        current = record.inputs
    for file, fate in _fates(folder, recorded.values()):
        if file not in current:
            notes.append(
                tr("{path} has {fate}; only earlier records read it.", path=file.path, fate=fate)
            )
        elif _is_shared(file):
            notes.append(
                tr("{path} has {fate}; the record keeps the values that it used.").fill(
                    path=file.path, fate=fate
                )
            )
        else:
            differences.append(
                tr("{path} has {fate} since it was recorded.", path=file.path, fate=fate)
            )
    present = {amendment.sha256 for amendment in trail.amendments}
    differences += [
        tr(
            "{trail}: amendment {number} ({action} {image}) has changed or vanished since it was "
            "recorded."
        ).fill(
            trail=TRAIL,
            number=amendment.number,
            action=amendment.action,
            image=amendment.image or "",
        )
        for amendment in used.values()
        if amendment.sha256 not in present
    ]
    if waiting := len(present - used.keys()):
        notes.append(
            tr("{waiting} amendment(s) are in no record yet. Run the job again.", waiting=waiting)
        )
    return Verification(
        len(numbers), len(current), len(trail.amendments), tuple(differences), tuple(notes)
    )


def stale_inputs(folder: Path, record: Record) -> list[str]:
    """The job file, tables and amendments that changed after ``record``. Images are not read."""
    job_file = next((file for file in record.inputs if file.role == "job"), None)
    if job_file is None or not (folder / job_file.path).is_file():
        return []  # the records were written apart from their job
    own = ("job", "table", "camera")
    typed = (file for file in record.inputs if file.role in own and not _is_shared(file))
    stale = [file.path for file, _ in _fates(folder, typed)]
    trail = inspect_trail(folder)
    if trail.faults or _hashes(trail.amendments) != _hashes(record.amendments):
        stale.append(TRAIL)
    return stale


def _sound_records(folder: Path, numbers: list[int], differences: list[Text]) -> Iterator[Record]:
    """Each record that is as it was written; the others are added to ``differences``."""
    previous_is_sound = False
    for previous, number in zip([0, *numbers], numbers, strict=False):
        if number > previous + 1:
            span = joined(tr(" to "), map(_name, sorted({previous + 1, number - 1})))
            differences.append(tr("{span} has vanished.", span=span))
            previous_is_sound = False
        try:
            record = read_record(folder, number)
        except DamagedRecordError:
            differences.append(
                tr("{number} has changed since it was written.", number=_name(number))
            )
            previous_is_sound = False
            continue
        if previous_is_sound and record.previous_sha256 != sha256_of_file(
            record_path(folder, previous)
        ):
            text = tr("{previous} has changed since {number} followed it.").fill(
                previous=_name(previous), number=_name(number)
            )
            differences.append(text)
        previous_is_sound = True
        yield record


def _fates(folder: Path, files: Iterable[InputFile]) -> Iterator[tuple[InputFile, Text]]:
    for file in files:
        try:
            if sha256_of_file(resolve(folder, file.path)) != file.sha256:
                yield file, CHANGED
        except (InputError, OSError):
            yield file, VANISHED


def _is_shared(file: InputFile) -> bool:
    outside = file.path.startswith(("../", "/")) or Path(file.path).is_absolute()
    return file.role in SHARED_ROLES and outside


def _hashes(amendments: Iterable[Amendment]) -> list[str]:
    return [amendment.sha256 for amendment in amendments]


def _name(number: int) -> str:
    return f"{RECORDS}/{number:04d}.json"
