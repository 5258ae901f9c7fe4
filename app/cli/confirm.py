"""``gaugemark confirm``: doubted input is as it should be, with who says so and why."""

from typing import Annotated

import typer

from gaugemark.cli.common import MEASURING, progress_bar, say, worded
from gaugemark.cli.options import JobArgument
from gaugemark.words import tr


def command(
    job: JobArgument,
    by: Annotated[str, typer.Option(metavar="NAME", help="Who has checked the values.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why they are right.")],
    only: Annotated[
        list[int] | None,
        typer.Option(
            metavar="N", help="Confirm only the Nth doubt that `run` lists. May be repeated."
        ),
    ] = None,
) -> None:
    """Confirm that doubted values are right, so that the certificate can be issued."""
    from gaugemark.pipeline.running import confirm_doubts
    from gaugemark.records.confirming import open_doubts, told

    with progress_bar(MEASURING) as advance:
        confirmed, record = confirm_doubts(job, by, reason, only or (), advance)
    if not confirmed:
        say(tr("No doubt is open, so there is nothing to confirm."))
        return
    for doubt in confirmed:
        print(worded(tr("Confirmed: {doubt}", doubt=told(doubt))))
    text = tr("Record {number} holds the confirmation. It lapses if these values change.")
    say(text.fill(number=record.number))
    if left := open_doubts(record):
        say(tr("Doubts still open: {count}.", count=len(left)))
