"""``certificates.jsonl``, beside the laboratory's file: every certificate of all its jobs.

It is only appended to, under a lock that computers on one share respect.
"""

import errno
import json
import os
import re
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.datasets.toml_file import read_toml
from gaugemark.job.laboratory import find_laboratory_file
from gaugemark.job.loading import NO_LABORATORY, find_job_file
from gaugemark.records import fingerprints
from gaugemark.records.issued import ISSUED, Issue, read_issued, record_of
from gaugemark.records.model import Record
from gaugemark.storage.files import explaining_write_errors, locked
from gaugemark.storage.sealing import check_format, from_plain, to_json, to_plain
from gaugemark.words import InputError

REGISTER = "certificates.jsonl"
REGISTER_FORMAT = 1
DEEPEST_JOB = 4  # folders below the laboratory's, in which a new register looks for older jobs
GATHERED_FOR_S = 60  # an archive's jobs each ask; issuing always looks afresh
_LAST_DIGITS = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)", re.DOTALL)


class ReadOnlyRegisterError(InputError):
    """The register can be read, but this user may not add to it."""


@dataclass(frozen=True)
class Entry:
    """One line."""

    issue: Issue
    job: str  # from the register's folder, if it lies below that
    simulated: bool = False
    readings: tuple[str, ...] = ()  # fingerprints
    images: tuple[str, ...] = ()
    format: int = REGISTER_FORMAT


def find_register(job_folder: Path) -> Path | None:
    """Where the job's register is, or will be. None without a laboratory's file."""
    written = None
    with suppress(InputError):
        written = read_toml(find_job_file(job_folder)).get("laboratory")
    if written == NO_LABORATORY:
        return None
    with suppress(InputError, StopIteration):
        folder = job_folder.absolute()
        existing = next(one for one in (folder, *folder.parents) if one.is_dir())
        path = resolve(folder, str(written)) if written else find_laboratory_file(existing)
        return path and path.parent.resolve() / REGISTER
    return None


def entry_for(register: Path | None, folder: Path, issue: Issue, record: Record | None) -> Entry:
    entry = Entry(replace(issue, files={}), job_name(register, folder))
    if record is None:
        return entry
    return replace(
        entry,
        simulated=record.simulated,
        readings=tuple(dict.fromkeys(fingerprints.of_readings(record).values())),
        images=tuple(dict.fromkeys(fingerprints.of_images(record).values())),
    )


def job_name(register: Path | None, folder: Path) -> str:
    folder = folder.resolve()
    is_below = register and folder.is_relative_to(register.parent)
    return (folder.relative_to(register.parent) if register and is_below else folder).as_posix()


def read_register(path: Path | None) -> tuple[Entry, ...]:
    """Until it has a line, what the jobs below it have issued."""
    if path is None:
        return ()
    with explaining_read_errors(path):
        data = path.read_bytes() if path.exists() else b""
    period = int(time.monotonic() // GATHERED_FOR_S)
    return _parse(_whole_lines(data), path) or _gathered_lately(path, period)


def entries_of_job(register: Path | None, folder: Path) -> tuple[Entry, ...]:
    """What a job's own list holds. Another job's damaged list must not stop this one."""
    try:
        issued = read_issued(folder)
    except InputError:
        return ()
    return tuple(entry_for(register, folder, one, record_of(folder, one)) for one in issued)


@contextmanager
def holding(path: Path) -> Iterator[tuple[tuple[Entry, ...], Callable[[Entry], None]]]:
    """The entries, and a way to add one, while every other writer waits.

    What was added is taken out again if the block fails.
    """
    with _opened(path) as file, explaining_write_errors(path), locked(file):
        file.seek(0)
        data = _whole_lines(file.read())
        entries = _parse(data, path)
        unwritten = () if entries else _gathered(path)

        def add(entry: Entry) -> None:
            new = b"".join(to_json(to_plain(one)).encode() + b"\n" for one in (*unwritten, entry))
            new = new if not data or data.endswith(b"\n") else b"\n" + new
            file.truncate(len(data))
            while new:
                new = new[file.write(new) :]
            os.fsync(file.fileno())

        try:
            yield entries or unwritten, add
        except BaseException:
            file.truncate(len(data))
            raise


def folded(name: str) -> str:
    """Numbers that differ only in case, spaces or the width of their letters are one number."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def following(entries: Sequence[Entry], like: str | None = None) -> str | None:
    """The number after the highest in the series of ``like``, or of the last new certificate."""
    numbers = [one.issue.number for one in entries]
    firsts = (one.issue.number for one in reversed(entries) if not one.issue.revision)
    model = _LAST_DIGITS.fullmatch(like or next(firsts, ""))
    if model is None:
        return None
    head, digits, tail = model.groups()
    parts = filter(None, (_LAST_DIGITS.fullmatch(folded(number)) for number in numbers))
    taken = [int(one[2]) for one in parts if (one[1], one[3]) == (folded(head), folded(tail))]
    return f"{head}{max([int(digits), *taken]) + 1:0{len(digits)}d}{tail}"


def _opened(path: Path) -> BinaryIO:
    with explaining_write_errors(path):
        try:
            return path.open("a+b", buffering=0)
        except OSError as error:
            is_held = path.exists() and os.access(path, os.W_OK)  # by an editor, on Windows
            if is_held or error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
                raise
            raise ReadOnlyRegisterError(
                "Cannot write {path}, so other jobs will not know that this number is taken.",
                path=path,
            ) from error


def _whole_lines(data: bytes) -> bytes:
    """Without a last line that a kill cut short: its certificate was never written."""
    start = data.rfind(b"\n") + 1
    try:
        json.loads(data[start:])
    except (ValueError, RecursionError):
        return data[:start]
    return data


@lru_cache(maxsize=1)  # the window asks again after each correction
def _parse(data: bytes, path: Path) -> tuple[Entry, ...]:
    entries = []
    for number, line in enumerate(data.split(b"\n"), start=1):
        try:
            if line.strip():
                plain = json.loads(line)
                check_format(plain, REGISTER_FORMAT, str(path))
                entries.append(from_plain(Entry, plain))
        except (ValueError, RecursionError) as error:
            raise InputError(
                "{path}, line {line}, is damaged. Restore the register from a backup; or move it "
                "away, and it is made again from the jobs below its folder.",
                path=path,
                line=number,
            ) from error
    return tuple(entries)


@lru_cache(maxsize=1)
def _gathered_lately(register: Path, _period: int) -> tuple[Entry, ...]:
    return _gathered(register)


def _gathered(register: Path) -> tuple[Entry, ...]:
    entries = [
        entry
        for folder in _jobs_below(register.parent, DEEPEST_JOB)
        for entry in _entries_as_of(register, folder, (folder / ISSUED).stat().st_mtime_ns)
    ]
    return tuple(sorted(entries, key=lambda one: (one.issue.date, one.issue.number)))


@lru_cache(maxsize=20_000)
def _entries_as_of(register: Path, folder: Path, _changed_ns: int) -> tuple[Entry, ...]:
    return entries_of_job(register, folder) if find_register(folder) == register else ()


def _jobs_below(folder: Path, depth: int) -> Iterator[Path]:
    with suppress(OSError):
        if (folder / ISSUED).is_file():
            yield folder
        if depth:
            for child in sorted(os.scandir(folder), key=lambda one: one.name):
                if child.is_dir(follow_symlinks=False) and not child.name.startswith("."):
                    yield from _jobs_below(Path(child.path), depth - 1)
