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
    """Name whatever changed or vanished, and check signatures. JOB may be one signed file."""
    from gaugemark.records.verify import verify_job
    from gaugemark.reports.checking import SIGNED_SUFFIXES, check_documents, check_signature

    if job.suffix.lower() in SIGNED_SUFFIXES and not job.is_dir():
        signed = check_signature(job, str(job))
        print(worded(signed.text if signed else tr("{path} bears no signature.", path=job)))
        raise typer.Exit(0 if signed and not signed.is_fault else 1)
    folder = job.parent if job.suffix.lower() == ".toml" else job
    found = verify_job(folder, records)
    documents = list(check_documents(records or folder))
    differences = [*found.differences, *(one.text for one in documents if one.is_fault)]
    for difference in differences:
        print(worded(difference))
    for note in (*found.notes, *(one.text for one in documents if not one.is_fault)):
        print(worded(tr("Note: {note}", note=note)))
    checked = tr("{records} record(s), {files} file(s), {amendments} amendment(s)").fill(
        records=found.records, files=found.files, amendments=found.amendments
    )
    if count := len(differences):
        print(worded(tr("{count} difference(s) among {checked}.", count=count, checked=checked)))
        raise typer.Exit(1)
    print(worded(tr("All as recorded: {checked}.", checked=checked)))
