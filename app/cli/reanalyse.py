"""``gaugemark reanalyse``: measure a whole archive again."""

from pathlib import Path
from typing import Annotated

import typer

from gaugemark.cli.common import Cells, named, print_json, print_table, progress_bar, say
from gaugemark.cli.options import JsonOption, WorkersOption
from gaugemark.words import InputError, tr

STATUSES = {"same": tr("same"), "changed": tr("changed"), "new": tr("new"), "failed": tr("failed")}


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The archive; it is only read.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the summary and the new records.")],
    jobs: WorkersOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure every job under a folder again, and report what changed."""
    if jobs and scheduler:
        raise InputError("Give --jobs or --scheduler, not both.")
    from dataclasses import asdict

    from gaugemark.archive import executors
    from gaugemark.archive.reanalysis import SUMMARY, reanalyse
    from gaugemark.archive.summary import largest_share
    from gaugemark.pipeline.workers import default_workers

    opener = (
        executors.cluster(scheduler) if scheduler else executors.local(jobs or default_workers())
    )
    with progress_bar(tr("Jobs")) as advance:
        reports = reanalyse(folder, out, opener, advance)
    if as_json:
        print_json(
            {
                "jobs": [
                    asdict(report) | {"error": report.error and report.error.en}
                    for report in reports
                ]
            }
        )
    else:
        rows: list[Cells] = []
        for report in reports:
            share = largest_share(report)
            largest = "" if share is None else f"{share:.2f} U"
            rows.append([report.job, named(STATUSES, report.status), largest, report.error or ""])
        text = tr("Against each job's last record")
        print_table(text, [tr("Job"), tr("Status"), tr("Largest change"), tr("Error")], rows)
    summary = out / SUMMARY
    say(tr("Summary: {summary}", summary=summary))
    if any(report.status in ("changed", "failed") for report in reports):
        raise typer.Exit(1)
