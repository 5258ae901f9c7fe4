"""The results before adjustment, which another job holds."""

from dataclasses import replace
from pathlib import Path

from gaugemark.records.confirming import open_doubts
from gaugemark.records.issued import AsFound, first_issue
from gaugemark.records.model import Record
from gaugemark.records.register import folded
from gaugemark.records.store import latest_record
from gaugemark.records.verify import stale_inputs
from gaugemark.reports import customer
from gaugemark.words import InputError, tr

NOT_USABLE = tr("The job before adjustment, {name}, {why}")


def as_found_folder(job_folder: Path, record: Record) -> Path | None:
    written = record.settings.get("certificate", {}).get("before_adjustment")
    if not written:
        return None
    path = job_folder / str(written).strip().strip('"').replace("\\", "/")
    return path.parent if path.suffix.lower() == ".toml" else path


def read_as_found(job_folder: Path, record: Record) -> AsFound | None:
    """Raises ``InputError`` where they cannot stand on this record's certificate."""
    folder = as_found_folder(job_folder, record)
    if folder is None:
        return None
    before = latest_record(folder)
    after, issue = first_issue(record), first_issue(before or record)
    if not folder.is_dir():
        why = tr("was not found. Give its folder, from this job's.")
    elif folder.resolve() == job_folder.resolve():
        why = tr("is this job itself. Give the other one's folder.")
    elif before is None or stale_inputs(folder, before):
        why = tr("has not been run since it was last changed. Run it.")
    elif before.spec != record.spec or folded(issue.serial) != folded(after.serial):
        why = tr("is not of the same specification and serial number.")
    elif after.date and issue.date > after.date:
        why = tr("is dated after this one.")
    elif open_doubts(before):
        why = tr("has a doubt that is neither corrected nor confirmed.")
    elif before.simulated and not record.simulated:
        why = tr("holds simulated data.")
    else:
        results = tuple(replace(one, budget=()) for one in before.results)
        return AsFound(issue.date, before.sha256, results, tuple(customer.departures(before)))
    name = record.settings["certificate"]["before_adjustment"]
    raise InputError(NOT_USABLE.fill(name=name, why=why))
