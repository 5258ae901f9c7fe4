"""``gaugemark report``"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from gaugemark.cli.common import say
from gaugemark.cli.options import JobArgument
from gaugemark.words import tr


def command(
    job: JobArgument,
    format: Annotated[
        Literal["pdf", "xlsx", "dcc"] | None,
        typer.Option(
            help="pdf: the certificate; xlsx: a workbook; dcc: a Digital Calibration Certificate. "
            "[default: as --out ends, else pdf]"
        ),
    ] = None,
    record: Annotated[
        bool, typer.Option("--record", help="The original record, in place of the certificate.")
    ] = False,
    lang: Annotated[Literal["zh", "en"], typer.Option(help="The document's language.")] = "zh",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write. [default: JOB/reports/]")
    ] = None,
    images: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The job's own folder, if JOB is that of `run --out`."),
    ] = None,
) -> None:
    """Write a certificate, or the record behind it, from the job's last run."""
    from gaugemark.reports.exporting import SUFFIXES, write_document

    if format is None:
        ending = out.suffix.lower() if out else ""
        format = next((name for name, suffix in SUFFIXES.items() if suffix == ending), "pdf")
    written = write_document(
        job.parent if job.is_file() else job, format, record, lang, out, images
    )
    for note in written.notes:
        say(tr("Note: {note}", note=note))
    print(written.path)
