"""``gaugemark history``: the instruments that a folder of jobs has seen."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaugemark.cli.common import Cells, print_json, print_table, progress_bar, say, warn
from gaugemark.cli.options import JsonOption
from gaugemark.words import tr

if TYPE_CHECKING:
    from gaugemark.archive.history import Instrument
    from gaugemark.archive.index import JobSummary

MOST_LISTED = 200  # a terminal shows no more; --json gives all


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The archive; it is only read.")],
    serial: Annotated[
        str, typer.Option(metavar="TEXT", help="Only serial numbers that hold this.")
    ] = "",
    search: Annotated[
        str, typer.Option(metavar="TEXT", help="A part of a serial, a customer or a certificate.")
    ] = "",
    as_json: JsonOption = False,
) -> None:
    """List each instrument's calibrations, when it is due, and the drafts."""
    from gaugemark.archive import history
    from gaugemark.archive.index import scan

    with progress_bar(tr("Jobs")) as advance:
        jobs = [job for job in scan(folder, advance) if history.matches(serial, job.serial)]
    hits = set(history.search(jobs, search))
    found = [one for one in history.instruments(jobs) if hits.intersection(one.calibrations)]
    drafts = history.recent(job for job in hits if job.is_draft)
    if as_json:
        described = [_described(folder, one) for one in found]
        print_json({"instruments": described, "drafts": [job.job for job in drafts]})
    else:
        _print_tables(folder, found, drafts)
    for job in (job for job in drafts if job.damaged):
        warn(tr("{job} cannot be read, and is left out. Try gaugemark verify on it.", job=job.job))
    if not (found or drafts):
        say(tr("No such job was found under {folder}.", folder=folder))


def _described(folder: Path, instrument: "Instrument") -> dict[str, Any]:
    from dataclasses import asdict

    from gaugemark.archive.history import changes, results_of

    years = [(job, results_of(folder, job)) for job in instrument.calibrations]
    newest_first = instrument.calibrations[::-1]
    return {
        **{
            key: next(filter(None, (getattr(job, key) for job in newest_first)), None)
            for key in ("serial", "maker", "model", "spec", "customer")
        },
        "due": instrument.due and instrument.due.isoformat(),
        "calibrations": [
            {
                "job": job.job,
                "date": job.date or None,
                "number": job.number or None,
                "certificate": job.certificate or None,
                "simulated": job.simulated,
                "results": results,
            }
            for job, results in years
        ],
        "changes": [asdict(change) for change in changes(years)],
    }


def _print_tables(folder: Path, found: list["Instrument"], drafts: list["JobSummary"]) -> None:
    serial, customer, job_name = tr("Serial number"), tr("Customer"), tr("Job")
    rows: list[Cells] = [
        [
            job.serial + (tr(" (simulated)") if job.simulated else ""),
            f"{job.maker} {job.model}",
            job.customer,
            job.date,
            job.certificate,
            str(one.due or "") if job is one.last else "",
            job.job,
        ]
        for one in found[:MOST_LISTED]
        for job in one.calibrations
    ]
    if rows:
        headers = [serial, tr("Model"), customer, tr("Date"), tr("Certificate number")]
        print_table(tr("Calibrations"), [*headers, tr("Due"), job_name], rows)
    if len(found) == 1:
        _print_changes(folder, found[0])
    if drafts:
        rows = [[job.serial, job.customer, job.job] for job in drafts[:MOST_LISTED]]
        print_table(tr("Jobs with no certificate yet"), [serial, customer, job_name], rows)
    if max(len(found), len(drafts)) > MOST_LISTED:
        say(tr("Only the first {count} are listed. Narrow the search.", count=MOST_LISTED))


def _print_changes(folder: Path, instrument: "Instrument") -> None:
    from gaugemark.archive.history import changes, results_of

    if not (moved := changes([(job, results_of(folder, job)) for job in instrument.calibrations])):
        return
    from gaugemark.specs import get_spec

    spec = get_spec(instrument.last.spec)
    rows: list[Cells] = [
        [
            spec.item(one.item).label,
            "" if one.at_mm is None else f"{one.at_mm:g}",
            *(f"{value:.3g}" for value in (one.old, one.new, one.allowed)),
            one.unit,
            one.new_job,
        ]
        for one in moved
    ]
    headers = [tr("Item"), tr("At (mm)"), tr("Old"), tr("New"), tr("Allowed"), tr("Unit")]
    print_table(tr("Changes larger than the two uncertainties allow"), [*headers, tr("Job")], rows)
