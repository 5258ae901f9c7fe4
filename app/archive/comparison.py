"""Measuring one archived job again, and comparing it with its last record."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from gaugemark.pipeline.running import measure_job
from gaugemark.records.model import Record
from gaugemark.records.sameness import is_same_result
from gaugemark.records.store import latest_record, open_job
from gaugemark.specs.results import Result
from gaugemark.words import Text, UserError

Status = Literal["same", "changed", "new", "failed"]


@dataclass(frozen=True)
class Change:
    """``old`` or ``new`` is None for a result that only one side has."""

    item: str
    at_mm: float | None
    place: str | None
    unit: str
    old: float | None
    new: float | None
    old_U: float | None
    new_U: float | None
    share_of_U: float | None  # |new - old| over the old U


@dataclass(frozen=True)
class JobReport:
    job: str
    status: Status
    changes: tuple[Change, ...] = ()
    error: Text | None = None
    warnings: tuple[str, ...] = ()  # their codes


def reanalyse_job(folder: Path, name: str) -> tuple[JobReport, Record | None]:
    """Runs in a worker, and writes nothing."""
    try:
        last = latest_record(folder)
        record = measure_job(open_job(folder, as_of=last))
    except UserError as error:
        return JobReport(name, "failed", error=error.text), None
    changes = compare(last, record) if last else ()
    status: Status = "new" if last is None else "changed" if changes else "same"
    codes = tuple(dict.fromkeys(warning.code for warning in record.warnings))
    return JobReport(name, status, changes, warnings=codes), record


def compare(old: Record, new: Record) -> tuple[Change, ...]:
    before, after = _by_identity(old), _by_identity(new)
    pairs = ((before.get(key), after.get(key)) for key in before | after)
    return tuple(
        _change(was, now) for was, now in pairs if not (was and now and is_same_result(was, now))
    )


def _by_identity(record: Record) -> dict[tuple[str, float | None, str | None], Result]:
    return {(one.item, one.at_mm, one.place): one for one in (*record.results, *record.beyond)}


def _change(old: Result | None, new: Result | None) -> Change:
    either = old or new
    assert either is not None
    share = abs(new.value - old.value) / old.U if old and new and old.U else None
    return Change(
        item=either.item,
        at_mm=either.at_mm,
        place=either.place,
        unit=either.unit,
        old=old.value if old else None,
        new=new.value if new else None,
        old_U=old.U if old else None,
        new_U=new.U if new else None,
        share_of_U=share,
    )
