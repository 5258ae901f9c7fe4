"""``gaugemark amend``: one correction, with who made it and why."""

from typing import Annotated

import typer

from gaugemark.cli.common import named, say, worded
from gaugemark.cli.options import JobArgument
from gaugemark.words import InputError, tr


def command(
    job: JobArgument,
    image: Annotated[str, typer.Option(metavar="NAME", help="The image, as the job names it.")],
    by: Annotated[str, typer.Option(metavar="NAME", help="Who makes the change.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why.")],
    at: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="X Y", help="Put the image's mark, or its dial's tip, at this pixel."),
    ] = None,
    position: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="X Y", help="A screenshot's X and Y readouts, as it shows them."),
    ] = None,
    height: Annotated[
        float | None, typer.Option(metavar="Z", help="A focus screenshot's Z readout, likewise.")
    ] = None,
    exclude: Annotated[bool, typer.Option("--exclude", help="Leave the image out.")] = False,
    restore: Annotated[
        bool, typer.Option("--restore", help="Cancel every earlier amendment of the image.")
    ] = False,
) -> None:
    """Move a mark or a dial's tip, correct a readout, or exclude or restore an image."""
    if [*(one is not None for one in (at, position, height)), exclude, restore].count(True) != 1:
        raise InputError(
            "Give exactly one of --at X Y, --position X Y, --height Z, --exclude and --restore."
        )
    from gaugemark.pipeline import amending
    from gaugemark.pipeline.one_image import current_entry, mark_meant
    from gaugemark.records.store import open_job
    from gaugemark.records.trail import TRAIL, append_amendment
    from gaugemark.records.vocabulary import ACTIONS

    loaded = open_job(job)
    entry = current_entry(loaded, image, may_have_left=restore)
    if at is not None:
        left, top = (entry.video_px or (0, 0))[:2]  # a viewer shows the whole screenshot
        at = at[0] - left, at[1] - top
        draft = amending.place(loaded, entry, *at, mark_meant(loaded, entry, *at))
    elif not exclude and not restore:
        draft = amending.position(entry, position or [height or 0.0])
    else:
        draft = amending.exclude(entry) if exclude else amending.restore(entry)
    stored = append_amendment(loaded.folder, draft, by, reason)
    number, trail = stored.number, loaded.folder / TRAIL
    action = named(ACTIONS, stored.action)
    print(
        worded(
            tr("Amendment {number} ({action} {image}) is in {trail}").fill(
                number=number, action=action, image=stored.image, trail=trail
            )
        )
    )
    say(tr('Apply it with: gaugemark run "{job}"', job=job))
