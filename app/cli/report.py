"""``gaugemark report``"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gaugemark.cli.common import say, worded
from gaugemark.cli.options import JobArgument
from gaugemark.words import InputError, tr

if TYPE_CHECKING:
    from gaugemark.reports.signing import Key

PASSWORD_VARIABLE = "GAUGEMARK_KEY_PASSWORD"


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
    sign: Annotated[
        Path | None,
        typer.Option(
            metavar="KEY",
            help="Sign with this PKCS#12 file. Its password is asked for, or stands in "
            "GAUGEMARK_KEY_PASSWORD. SM2 is not supported.",
        ),
    ] = None,
    from_record: Annotated[
        int | None, typer.Option(metavar="N", help="Reprint this earlier record, as it was.")
    ] = None,
    reason: Annotated[
        str, typer.Option(metavar="TEXT", help="Why a revision is issued. It is printed.")
    ] = "",
    by: Annotated[
        str, typer.Option(metavar="NAME", help="Who issues it. [default: the computer's account]")
    ] = "",
) -> None:
    """Write a certificate, or the record behind it, from the job's last run."""
    from gaugemark.reports.exporting import SUFFIXES, write_document

    if format is None:
        ending = out.suffix.lower() if out else ""
        format = next((name for name, suffix in SUFFIXES.items() if suffix == ending), "pdf")
    written = write_document(
        *(job.parent if job.is_file() else job, format, record, lang, out, images),
        from_record=from_record,
        by=by,
        reason=reason,
        key=_opened(sign) if sign else None,
    )
    for note in written.notes:
        say(tr("Note: {note}", note=note))
    print(written.path)


def _opened(path: Path) -> "Key":
    from getpass import getpass

    from gaugemark.reports.signing import load_key

    if PASSWORD_VARIABLE in os.environ:
        return load_key(path, os.environ[PASSWORD_VARIABLE])
    with suppress(InputError):
        return load_key(path, "")  # it may have none
    prompt = worded(tr("Password of {name}: ", name=path.name))
    if not path.is_file() or sys.stdin is None:
        return load_key(path, "")
    if sys.stdin.isatty():
        return load_key(path, getpass(prompt))
    print(prompt, file=sys.stderr)
    return load_key(path, sys.stdin.readline().rstrip("\r\n"))
