"""``gaugemark verify``: has anything changed since it was recorded?"""

from pathlib import Path
from typing import Annotated

import typer

from gaugemark.cli.common import JobArgument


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
        print(difference)
    for note in found.notes:
        print(f"Note: {note}")
    checked = f"{found.records} record(s), {found.files} file(s), {found.amendments} amendment(s)"
    if found.differences:
        print(f"{len(found.differences)} difference(s) among {checked}.")
        raise typer.Exit(1)
    print(f"All as recorded: {checked}.")
