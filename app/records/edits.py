"""Typed values that differ from one record to the next (ISO/IEC 17025, 7.5.2)."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any

from gaugemark.measure.tables import Row
from gaugemark.records.model import Record
from gaugemark.records.store import read_record, record_numbers
from gaugemark.words import InputError

NOT_TYPED = ("block_mm",)  # filled in from the laboratory's file


@dataclass(frozen=True)
class Edit:
    """``before`` or ``after`` is None where there was no value, or is none."""

    section: str
    key: str | None  # None for a whole row, whose values are then a mapping
    before: Any
    after: Any
    entry: int | None = None  # from 1, in a repeated section
    row: Row | None = None


@dataclass(frozen=True)
class Editing:
    """What one record changed, and who answers for it."""

    record: int
    at: str
    by: str
    account: str
    reason: str
    edits: tuple[Edit, ...]


def editings(folder: Path, first: int, last: int) -> tuple[Editing, ...]:
    """Among these records. A value that is entered for the first time is no change."""
    found = []
    for old, new in pairwise(_sound_records(folder, first, last)):
        edits = (*setting_edits(old, new), *_table_edits(old, new))
        if kept := tuple(edit for edit in edits if edit.before is not None):
            found.append(
                Editing(new.number, new.created, new.stored_by, new.account, new.reason, kept)
            )
    return tuple(found)


def setting_edits(old: Record, new: Record) -> Iterator[Edit]:
    for section in dict.fromkeys([*old.settings, *new.settings]):
        was, now = old.settings.get(section), new.settings.get(section)
        if isinstance(was or now, Mapping):
            yield from _differences(section, was or {}, now or {})
            continue
        for entry, (one, other) in enumerate(zip_longest(was or (), now or ()), start=1):
            yield from _differences(section, one or {}, other or {}, entry=entry)


def _sound_records(folder: Path, first: int, last: int) -> Iterator[Record]:
    for number in record_numbers(folder):
        if first <= number <= last:
            with suppress(InputError):  # `verify` names a damaged one
                yield read_record(folder, number)


def _differences(
    section: str, was: Mapping[str, Any], now: Mapping[str, Any], **place: Any
) -> Iterator[Edit]:
    for key in dict.fromkeys([*was, *now]):
        if was.get(key) != now.get(key):
            yield Edit(section, key, was.get(key), now.get(key), **place)


def _table_edits(old: Record, new: Record) -> Iterator[Edit]:
    for section, rows in old.tables.items():
        if _sources(old, section) == _sources(new, section):
            continue  # what differs then was measured, not typed
        for was, now in _paired(rows, new.tables.get(section, ())):
            if was and now:
                yield from _differences(section, _typed(was), _typed(now), row=now)
            elif was:
                yield Edit(section, None, _typed(was), None, row=was)


def _sources(record: Record, section: str) -> object:
    names = {row.file for row in record.tables.get(section, ())}
    files = [one for one in record.inputs if one.role == "table" and one.path in names]
    return files, files and record.settings.get(section)


def _typed(row: Row) -> dict[str, Any]:
    measured = (*NOT_TYPED, "reading_mm") if row.terms else NOT_TYPED
    return {key: value for key, value in row.values.items() if key not in measured}


def _paired(old: Sequence[Row], new: Sequence[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """Each old row with the new one that stands for it, though rows were put in or taken out."""
    if len(old) == len(new):
        yield from zip(old, new, strict=True)
        return
    was, now = ([repr(sorted(_typed(row).items())) for row in rows] for rows in (old, new))
    for tag, start, end, new_start, new_end in SequenceMatcher(None, was, now).get_opcodes():
        if tag != "equal":
            gone, come = old[start:end], new[new_start:new_end]
            yield from zip_longest(gone, come if len(come) == len(gone) else ())
