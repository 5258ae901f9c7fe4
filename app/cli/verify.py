"""``gaugemark verify``: has anything changed since it was recorded?"""

from pathlib import Path
from typing import Annotated

import typer

from gaugemark.cli.common import worded
from gaugemark.cli.options import JobArgument
from gaugemark.words import tr


def command(
    job: JobArgument,
    records: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where `run --out` put the records.")
    ] = None,
) -> None:
    """Name every image, table, record or amendment that changed or vanished."""
    from gaugemark.records.verify import verify_job

    found = verify_job(job.parent if job.suffix.lower() == ".toml" else job, records)
    for difference in found.differences:
        print(worded(difference))
    for note in found.notes:
        print(worded(tr("Note: {note}", note=note)))
    checked = tr("{records} record(s), {files} file(s), {amendments} amendment(s)").fill(
        records=found.records, files=found.files, amendments=found.amendments
    )
    if count := len(found.differences):
        print(worded(tr("{count} difference(s) among {checked}.", count=count, checked=checked)))
        raise typer.Exit(1)
    print(worded(tr("All as recorded: {checked}.", checked=checked)))
