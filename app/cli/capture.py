"""``gaugemark capture``: frames are added to a job as the operator moves the stage."""

import sys
import threading
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaugemark.cli.common import say, warn
from gaugemark.cli.options import JobArgument
from gaugemark.words import UserError, tr

if TYPE_CHECKING:
    from gaugemark.capture.machines import Machine
    from gaugemark.capture.model import Event
    from gaugemark.capture.session import Command, Session

STARTING_S = 1.0  # an image saved while Python was starting counts as new
_LINES: dict[str, "Command"] = {"": "take", "r": "retake", "n": "go_on"}


def command(
    job: JobArgument,
    frames: Annotated[
        str | None,
        typer.Option(metavar="SOURCE", help="screen (the default), camera:N or folder:DIR."),
    ] = None,
    stage: Annotated[
        str | None,
        typer.Option(metavar="SOURCE", help="screen (the default), file or serial:PORT."),
    ] = None,
    machine: Annotated[
        str | None, typer.Option(metavar="NAME", help="One of the laboratory's machines.")
    ] = None,
    port_settings: Annotated[
        str | None, typer.Option(metavar="TEXT", help='The serial port\'s, if not "9600 8N1".')
    ] = None,
    request: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="What makes the counter send, such as R or ^B."),
    ] = None,
    by: Annotated[
        str, typer.Option(metavar="NAME", help="Who answers for retakes.", show_default=False)
    ] = "",
) -> None:
    """Add frames to a job as the stage is moved, until every mark has three runs."""
    since = time.time() - STARTING_S
    from gaugemark.capture.session import capturing
    from gaugemark.datasets.devices.signals import SystemKey
    from gaugemark.job.loading import find_job_file

    file = find_job_file(job)
    if frames and frames.startswith("folder:") and frames[7:]:
        frames = f"folder:{Path(frames[7:]).absolute()}"
    given = {"frames": frames, "stage": stage, "port_settings": port_settings, "request": request}
    chosen = _machine(file, machine, {key: value for key, value in given.items() if value})
    try:
        with (
            capturing(file, chosen, _tell, since, by) as session,
            closing(SystemKey(lambda: session.command("take"))),
        ):
            _watch(session)
    except KeyboardInterrupt:
        raise UserError(
            "Capture was stopped. Its frames are kept, and the same command goes on from there."
        ) from None
    say(tr('Measure it with: gaugemark run "{job}"', job=job))


def _machine(job_file: Path, name: str | None, given: dict) -> "Machine":
    """The one named; or the job's own; or, for a job that has none, the laboratory's only one."""
    from gaugemark.capture import machines

    laboratory, own = machines.laboratory_of(job_file.parent), machines.machine_of_job(job_file)
    names = machines.machine_names(laboratory)
    if name is None and own == machines.Machine() and len(names) == 1:
        name = names[0]
    return replace(own if name is None else machines.laboratory_machine(laboratory, name), **given)


def _watch(session: "Session") -> None:
    advice = None

    def is_done() -> bool:
        nonlocal advice
        if not session.task.is_complete and advice != (now := session.status().advice):
            say(advice := now)
        return session.task.is_complete

    if session.task.is_complete:
        say(session.status().advice)
    elif sys.stdin and sys.stdin.isatty():
        say(tr("Enter takes a frame by hand; r retakes; n goes to the next segment or step."))
        threading.Thread(target=_read_keys, args=(session,), daemon=True).start()
    session.run(is_done)


def _read_keys(session: "Session") -> None:
    with suppress(OSError, ValueError):
        for line in sys.stdin:
            if order := _LINES.get(line.strip().casefold()):
                session.command(order)


def _tell(event: "Event") -> None:
    from gaugemark.datasets.devices.signals import sound

    with suppress(OSError):  # a log on the full disk must not end the capture
        if event.kind != "hint":
            sound(event.kind, lambda: sys.stderr.isatty() and sys.stderr.write("\a"))
        if event.kind == "warned":
            warn(event.text)
        else:
            say(tr("Taken: {frame}", frame=event.text) if event.kind == "taken" else event.text)
