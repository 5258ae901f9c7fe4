"""The numbered records of a job: written once, each holding the hash of the one before."""

import getpass
import json
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from gaugemark.job import Job, load_job
from gaugemark.records.model import RECORD_FORMAT, Record
from gaugemark.records.sameness import says_the_same
from gaugemark.storage.characters import printable
from gaugemark.storage.files import create_atomically, sha256_of_file
from gaugemark.storage.sealing import (
    check_format,
    from_plain,
    is_sealed,
    now,
    seal,
    to_json,
    to_plain,
)
from gaugemark.words import InputError

RECORDS = "records"


class DamagedRecordError(InputError):
    """A record is not as it was written."""


def record_path(folder: Path, number: int) -> Path:
    return folder / RECORDS / f"{number:04d}.json"


def record_numbers(folder: Path) -> list[int]:
    stems = (path.stem for path in (folder / RECORDS).glob("*.json"))
    digits = (stem for stem in stems if stem.isascii() and stem.isdigit())
    return sorted(int(stem) for stem in digits if stem == f"{int(stem):04d}")


def read_record(folder: Path, number: int) -> Record:
    path = record_path(folder, number)
    try:
        data = path.read_bytes()
        plain = json.loads(data)
        check_format(plain, RECORD_FORMAT, str(path))
        if is_sealed(data) and plain["number"] == number:
            return from_plain(Record, plain)
    except OSError as error:
        raise InputError(
            "Cannot read {path}: {strerror}. Check the file and its permissions.",
            path=path,
            strerror=error.strerror,
        ) from error
    except (ValueError, KeyError, RecursionError):
        pass
    raise DamagedRecordError(
        "{path} has changed since it was written. Restore it from a backup, or run the job "
        "again to add a new record.",
        path=path,
    )


def latest_record(folder: Path) -> Record | None:
    numbers = record_numbers(folder)
    return read_record(folder, numbers[-1]) if numbers else None


def latest_sound_record(folder: Path) -> Record | None:
    """The last record, or None where it is damaged: a job must stay usable."""
    try:
        return latest_record(folder)
    except DamagedRecordError:
        return None


def open_job(path: Path | str, as_of: Record | None = None) -> Job:
    """A job, with what its last record kept of any shared file that is gone."""
    return load_job(path, latest_sound_record, as_of)


def store_record(folder: Path, record: Record, by: str = "", reason: str = "") -> Record:
    """Add ``record`` and return it as stored, or return the last one if that says the same.

    ``by`` and ``reason`` answer for the typed values that differ from the last record's.
    """
    record = replace(record, stored_by=by.strip(), account=account(), reason=reason.strip())
    while True:
        last_number = max(record_numbers(folder), default=0)
        if last_number and (last := _if_same(folder, last_number, record)):
            return last
        previous = sha256_of_file(record_path(folder, last_number)) if last_number else None
        numbered = replace(
            record, number=last_number + 1, created=now(), previous_sha256=previous, sha256=""
        )
        data = seal("".join(_lines(numbered)).encode())
        if create_atomically(record_path(folder, numbered.number), data):
            return replace(numbered, sha256=data.rsplit(b'"', 2)[1].decode())


def account() -> str:
    """Who is logged in to this computer."""
    try:
        return printable(getpass.getuser())
    except (OSError, KeyError, ImportError):
        return ""


def _if_same(folder: Path, number: int, record: Record) -> Record | None:
    try:
        last = read_record(folder, number)
    except DamagedRecordError:
        return None
    return last if says_the_same(last, record) else None


def _lines(record: Record) -> Iterator[str]:
    """JSON with one result, image or amendment a line: readable, and still small."""
    first = ["format", "number", "created"]
    names = first + [field.name for field in fields(record) if field.name not in first]
    for position, name in enumerate(names):
        value = getattr(record, name)
        yield f'{"," if position else "{"}\n "{name}": '
        if isinstance(value, tuple) and value:
            yield "[\n  " + ",\n  ".join(_json(entry) for entry in value) + "\n ]"
        else:
            yield _json(value)
    yield "\n}\n"


def _json(value: Any) -> str:
    return to_json(to_plain(value) if is_dataclass(value) or isinstance(value, dict) else value)
