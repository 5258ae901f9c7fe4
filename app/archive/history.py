"""Each instrument's calibrations over the years."""

import calendar
import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from gaugemark.archive.index import JobSummary, read_plain_record

DUE_SOON = timedelta(days=31)
_RESULT_KEYS = ("item", "at_mm", "place", "worst", "value", "unit", "u", "U", "k", "reported")

PlainResult = Mapping[str, Any]  # with the keys of ``run --json``


@dataclass(frozen=True)
class Instrument:
    calibrations: tuple[JobSummary, ...]  # the jobs that were run, oldest first

    @property
    def last(self) -> JobSummary:
        return self.calibrations[-1]

    @property
    def due(self) -> date | None:
        """None where no calibration has a date, or the last one states no interval."""
        dated = [one for one in self.calibrations if one.date]
        with suppress(ValueError):
            if dated and dated[-1].interval_months:
                return _months_after(date.fromisoformat(dated[-1].date), dated[-1].interval_months)
        return None


@dataclass(frozen=True)
class Change:
    """A result that moved by more than its two expanded uncertainties allow."""

    item: str
    at_mm: float | None
    place: str | None
    unit: str
    old_job: str
    new_job: str
    old: float
    new: float
    allowed: float  # the root sum of squares of the two U


def search(jobs: Iterable[JobSummary], text: str) -> list[JobSummary]:
    """By any part of a serial number, a customer or a certificate's number."""
    return [
        job for job in jobs if matches(text, job.serial, job.customer, job.number, job.certificate)
    ]


def matches(text: str, *fields: str) -> bool:
    return _folded(text) in _folded("\0".join(fields))


def recent(jobs: Iterable[JobSummary]) -> list[JobSummary]:
    return sorted(jobs, key=lambda job: -job.changed_ns)


def instruments(jobs: Iterable[JobSummary]) -> list[Instrument]:
    """One serial number is one instrument, unless the maker or the model is given otherwise."""
    by_serial: dict[tuple[str, str], list[list[JobSummary]]] = defaultdict(list)
    for job in sorted(jobs, key=lambda job: (not job.date, job.date, job.changed_ns)):
        if job.record:
            groups = by_serial[_folded(job.serial) or f"\0{job.job}", job.spec]
            same = next((group for group in groups if _is_like(job, group)), None)
            if same is None:
                groups.append(same := [])
            same.append(job)
    return [Instrument(tuple(group)) for key in sorted(by_serial) for group in by_serial[key]]


def due_soon(found: Iterable[Instrument], today: date) -> list[Instrument]:
    """Those overdue, or due within a month; the earliest first."""
    soon = [(due, one) for one in found if (due := one.due) and due <= today + DUE_SOON]
    return [one for _, one in sorted(soon, key=lambda pair: pair[0])]


def results_of(archive: Path, job: JobSummary) -> list[PlainResult]:
    """Empty where the record has been damaged since it was indexed."""
    try:
        stored = read_plain_record(archive / job.job, job.record)["results"]
    except (OSError, ValueError):
        return []
    return [{key: one[key] for key in (*_RESULT_KEYS, "reference")} for one in stored]


def changes(years: Sequence[tuple[JobSummary, Sequence[PlainResult]]]) -> list[Change]:
    """Each result against the last calibration that had it. One with no U is not judged."""
    series = defaultdict(list)
    for job, results in years:
        for one in (one for one in results if one["U"]):
            series[one["item"], one["at_mm"], one["place"], one["unit"]].append((job.job, one))
    return [
        Change(*key, old_job, new_job, old["value"], new["value"], allowed)
        for key, values in series.items()
        for (old_job, old), (new_job, new) in pairwise(values)
        if abs(new["value"] - old["value"]) > (allowed := math.hypot(old["U"], new["U"]))
    ]


def _is_like(job: JobSummary, group: Sequence[JobSummary]) -> bool:
    pairs = (pair for one in group for pair in ((job.maker, one.maker), (job.model, one.model)))
    return all(not (new and old) or _folded(new) == _folded(old) for new, old in pairs)


def _folded(text: str) -> str:
    """Whatever the case, the spaces and the keyboard."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _months_after(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
