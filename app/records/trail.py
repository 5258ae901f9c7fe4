"""``amendments.jsonl``: only appended to, each line holding the hash of the one before."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path

from gaugemark.records.model import AMENDMENT_FORMAT, Amendment
from gaugemark.storage.files import explaining_write_errors, locked
from gaugemark.storage.sealing import (
    check_format,
    from_plain,
    is_sealed,
    now,
    seal,
    to_json,
    to_plain,
)
from gaugemark.words import InputError, Text, tr

TRAIL = "amendments.jsonl"


@dataclass(frozen=True)
class Trail:
    """The sound lines of the file, and what is wrong with the rest."""

    amendments: tuple[Amendment, ...] = ()
    faults: tuple[Text, ...] = ()


def inspect_trail(folder: Path) -> Trail:
    try:
        return _parse((folder / TRAIL).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return Trail()
    except OSError as error:
        raise InputError(
            "Cannot read {folder}: {strerror}. Check the file and its permissions.",
            folder=folder / TRAIL,
            strerror=error.strerror,
        ) from error


def read_trail(folder: Path) -> tuple[Amendment, ...]:
    """Every amendment, in order. A trail that was edited is refused."""
    return _sound(inspect_trail(folder))


def append_amendment(folder: Path, change: Amendment, by: str, reason: str) -> Amendment:
    """Put a change from ``pipeline.amending`` on the disk, and return it as stored."""
    if not by.strip() or not reason.strip():
        raise InputError(
            "An amendment needs the operator's name and a reason; neither may be empty."
        )
    path = folder / TRAIL
    with explaining_write_errors(path), path.open("a+b", buffering=0) as file, locked(file):
        file.seek(0)
        data = file.read()
        earlier = _sound(_parse(data))
        amendment = replace(
            change,
            number=len(earlier) + 1,
            at=now(),
            by=by.strip(),
            reason=reason.strip(),
            previous_sha256=earlier[-1].sha256 if earlier else None,
            sha256="",
        )
        line = seal(to_json(to_plain(amendment)).encode(errors="replace"))
        after_torn_line = data and not data.endswith(b"\n")
        unwritten = (b"\n" if after_torn_line else b"") + line + b"\n"
        try:
            while unwritten:
                unwritten = unwritten[file.write(unwritten) :]
            os.fsync(file.fileno())
        except OSError:
            file.truncate(len(data))
            raise
    return from_plain(Amendment, json.loads(line))


def _sound(trail: Trail) -> tuple[Amendment, ...]:
    if trail.faults:
        fault = trail.faults[0]
        raise InputError(
            "{fault} Restore the file from a backup; each record holds a copy of the "
            "amendments that it used.",
            fault=fault,
        )
    return trail.amendments


def _parse(data: bytes) -> Trail:
    amendments: list[Amendment] = []
    faults: list[Text] = []
    unreadable: list[int] = []  # since the last sound line
    lines = data.split(b"\n")
    for number, line in enumerate((line.rstrip(b"\r") for line in lines), start=1):
        if not line:
            continue
        try:
            plain = json.loads(line)
        except (ValueError, RecursionError):
            unreadable.append(number)
            continue
        check_format(plain, AMENDMENT_FORMAT, f"{TRAIL}, line {number},")
        amendment = _unseal(line, plain)
        if amendment is None:
            faults.append(_changed(number))
            continue
        chained = amendment.previous_sha256 == (amendments[-1].sha256 if amendments else None)
        if not chained and not faults:
            faults += [_changed(place) for place in unreadable] or [_gap(number)]
        # Where the chain passes over an unreadable line, that was a write cut short: it never
        # counted, so nothing is lost.
        unreadable.clear()
        amendments.append(amendment)
    if not data.endswith(b"\n") and len(lines) in unreadable:
        unreadable.clear()
    return Trail(tuple(amendments), (*faults, *map(_changed, unreadable)))


def _unseal(line: bytes, plain: object) -> Amendment | None:
    try:
        return from_plain(Amendment, plain) if is_sealed(line) else None
    except ValueError:
        return None


def _changed(line: int) -> Text:
    return tr("{trail}, line {line}, has changed since it was written.", trail=TRAIL, line=line)


def _gap(line: int) -> Text:
    return tr("{trail}: an amendment before line {line} has vanished or was moved.").fill(
        trail=TRAIL, line=line
    )
