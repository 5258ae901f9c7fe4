"""A summary of every job under a folder. The jobs are the truth: the index only saves reading them.

Nothing heavy is imported here, since a search must answer at once.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from gaugemark.storage.files import write_atomically
from gaugemark.words import InputError

INDEX_FORMAT = 1
DEFAULT_INTERVAL_MONTHS = 12
_JOB_FILES = ("job.toml", "Job.toml", "JOB.TOML")
_WATCHED = ("records", "reports/issued.json")  # a folder's time moves when a record is added


class JobSummary(NamedTuple):
    """As its last record has it; a job that was never run, as its job file does."""

    job: str  # its folder, from the archive's
    changed_ns: int
    spec: str = ""
    name: str = ""
    serial: str = ""
    maker: str = ""
    model: str = ""
    customer: str = ""
    number: str = ""
    date: str = ""  # ISO
    interval_months: int = DEFAULT_INTERVAL_MONTHS
    record: int = 0  # the last one's number
    certificate: str = ""  # the last one issued, with its revision
    simulated: bool = False
    damaged: bool = False

    @property
    def is_draft(self) -> bool:
        return not self.certificate


def scan(archive: Path, progress: Callable[[int, int], None] | None = None) -> list[JobSummary]:
    """Only the jobs that have changed since the last scan are read."""
    if not archive.is_dir():
        raise InputError("{folder} is no folder. Give the one that holds the jobs.", folder=archive)
    archive = archive.resolve()
    known = _read_index(archive)
    states = dict(_job_states(str(archive), "."))

    def stamp(job: str, record: int) -> list[int]:
        return states[job] + _state(f"{archive}/{job}/records/{record:04d}.json")

    fresh = {
        job: (stamped, summary)
        for job, (stamped, summary) in known.items()
        if job in states and not summary.damaged and stamped == stamp(job, summary.record)
    }
    stale = [job for job in states if job not in fresh]
    for done, job in enumerate(stale, start=1):
        summary = _summarise(archive, job, max(states[job][::2]))
        fresh[job] = stamp(job, summary.record), summary
        if progress:
            progress(done, len(stale))
    if stale or len(fresh) != len(known):
        with suppress(InputError):  # without an index the next search is only slower
            write_atomically(index_path(archive), json.dumps([INDEX_FORMAT, fresh]).encode())
    return [fresh[job][1] for job in sorted(fresh)]


def index_path(archive: Path) -> Path:
    """In the user's own cache, since an archive may be read-only or shared."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    name = hashlib.sha256(os.fsencode(archive.resolve())).hexdigest()[:16]
    return Path(cache or Path.home() / ".cache", "gaugemark", f"history-{name}.json")


def read_plain_record(folder: Path, number: int) -> dict[str, Any]:
    """A record as JSON's own types. Raises ValueError if it is not as it was written."""
    from gaugemark.storage.sealing import is_sealed

    data = (folder / "records" / f"{number:04d}.json").read_bytes()
    if not is_sealed(data):
        raise ValueError(number)
    return json.loads(data)


def _read_index(archive: Path) -> dict[str, tuple[list[int], JobSummary]]:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        version, jobs = json.loads(index_path(archive).read_bytes())
        if version == INDEX_FORMAT:
            return {job: (stamp, JobSummary._make(one)) for job, (stamp, one) in jobs.items()}
    return {}


def _job_states(folder: str, name: str) -> Iterator[tuple[str, list[int]]]:
    """Each job, with the times and sizes of what it is summarised from. No job is looked into."""
    for file in _JOB_FILES:
        if any(state := _state(f"{folder}/{file}")):
            yield name, state + [n for part in _WATCHED for n in _state(f"{folder}/{part}")]
            return
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from _job_states(entry.path, f"{name}/{entry.name}".removeprefix("./"))


def _state(path: str) -> list[int]:
    try:
        status = os.stat(path)  # noqa: PTH116  (a Path for each of 30,000 doubles the time)
    except OSError:
        return [0, 0]
    return [status.st_mtime_ns, status.st_size]


def _summarise(archive: Path, job: str, changed_ns: int) -> JobSummary:
    folder = archive / job
    stems = (path.stem for path in (folder / "records").glob("*.json"))
    last = max((int(stem) for stem in stems if stem.isascii() and stem.isdigit()), default=0)
    try:
        source = read_plain_record(folder, last) if last else _typed(folder)
        return _described(JobSummary(job, changed_ns, record=last), source, _issued(folder))
    except (InputError, OSError, ValueError, LookupError, TypeError, AttributeError):
        found = JobSummary(job, changed_ns, damaged=True)
    with suppress(InputError, ValueError, TypeError, AttributeError):  # so that a search finds it
        found = _described(found, _typed(folder), "")
    return found


def _typed(folder: Path) -> dict[str, Any]:
    from gaugemark.datasets.paths import resolve
    from gaugemark.datasets.toml_file import read_toml

    typed = read_toml(resolve(folder, _JOB_FILES[0]))
    return {**typed, "settings": typed}


def _described(summary: JobSummary, source: Mapping[str, Any], issued: str) -> JobSummary:
    instrument = source["settings"].get("instrument", {})
    certificate = source["settings"].get("certificate", {})
    texts: dict[str, Any] = {
        **{key: str(instrument.get(key, "")) for key in ("name", "serial", "maker", "model")},
        **{key: str(certificate.get(key, "")) for key in ("customer", "number", "date")},
    }
    months = certificate.get("interval_months")
    return summary._replace(
        spec=str(source.get("spec", "")),
        interval_months=months if isinstance(months, int) else DEFAULT_INTERVAL_MONTHS,
        certificate=issued,
        simulated=source.get("simulated") is True,
        **texts,
    )


def _issued(folder: Path) -> str:
    try:
        last = json.loads((folder / _WATCHED[1]).read_bytes())["certificates"][-1]
        return f"{last['number']}-R{last['revision']}" if last["revision"] else last["number"]
    except (OSError, ValueError, LookupError, TypeError):
        return ""
