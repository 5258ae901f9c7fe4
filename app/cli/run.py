"""``gaugemark run``: measure a job and store its record."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaugemark.cli.common import MEASURING, print_json, progress_bar, say
from gaugemark.cli.options import JobArgument, JsonOption, WorkersOption
from gaugemark.words import InputError, tr, user_language

if TYPE_CHECKING:
    from gaugemark.records.model import Record

STILL_DOUBTED = tr(
    "The certificate stays a draft until each doubt is corrected, or confirmed: gaugemark confirm "
    '"{job}" --by NAME --reason TEXT'
)


def command(
    job: JobArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write here, and nothing in the job.")
    ] = None,
    jobs: WorkersOption = None,
    as_json: JsonOption = False,
    by: Annotated[
        str, typer.Option(metavar="NAME", help="Who changed typed values since the last run.")
    ] = "",
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why they were changed.")] = "",
) -> None:
    """Measure a job, print its results and store its record."""
    from dataclasses import asdict

    from gaugemark.cli.results import print_results, say_warnings
    from gaugemark.job import find_job_file
    from gaugemark.pipeline.run_result import describe_run
    from gaugemark.pipeline.running import run_job
    from gaugemark.records.confirming import open_doubts
    from gaugemark.records.store import record_numbers, record_path

    folder = out or find_job_file(job).parent
    earlier = record_numbers(folder)
    with progress_bar(MEASURING) as advance:
        record = run_job(job, out, jobs, advance, by, reason)
    if as_json:
        print_json(asdict(describe_run(record)))
    else:
        print_results(record)
    say_warnings(record)
    if open_doubts(record):
        say(STILL_DOUBTED.fill(job=job))
    unchanged = tr(" (nothing has changed)") if record.number in earlier else ""
    path = record_path(folder, record.number)
    say(tr("Record: {path}", path=path) + unchanged)
    if record.marks:
        with suppress(InputError):  # a read-only job that has its record needs no new plot
            path = write_plot(folder, record)
            say(tr("Plot: {path}", path=path))
    unread = any(warning.code == "no_dial" for warning in record.warnings)
    if unread or (record.focus and record.focus.error):
        raise typer.Exit(1)


def write_plot(folder: Path, record: "Record") -> Path:
    from gaugemark.reports.plots import deviation_svg
    from gaugemark.storage.files import write_atomically

    path = folder / "reports" / f"deviation-{record.number:04d}.svg"
    if not path.is_file():
        write_atomically(path, deviation_svg(record, user_language()).encode())
    return path
