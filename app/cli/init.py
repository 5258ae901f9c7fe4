"""``gaugemark init``: a new job to fill in."""

from pathlib import Path
from typing import Annotated

import typer

from gaugemark.cli.common import say
from gaugemark.words import InputError, tr


def command(
    spec: Annotated[
        str,
        typer.Argument(
            metavar="SPEC",
            help="The specification, such as gauge-length-marker or thickness-gauge.",
        ),
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the new job.")],
    range_mm: Annotated[
        float | None, typer.Option("--range-mm", "--range", help="The instrument's range, in mm.")
    ] = None,
    resolution_mm: Annotated[
        float | None,
        typer.Option("--resolution-mm", "--resolution", help="Its resolution or division, in mm."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Any other key, such as display=digital or pitch_mm=5. May be repeated.",
        ),
    ] = None,
    earlier: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="JOB",
            help="Take the instrument, the customer and the method from this earlier job.",
        ),
    ] = None,
) -> None:
    """Write a commented job file and blank tables that list the specification's points."""
    sizes = {"range_mm": range_mm, "resolution_mm": resolution_mm}
    values: dict[str, object] = {key: size for key, size in sizes.items() if size is not None}
    values |= dict(map(_split, assignments or ()))
    if earlier:
        _start_again(spec, folder, earlier, values)
    else:
        _start_anew(spec, folder, values)
    say(tr('Fill these in, then run: gaugemark run "{folder}"', folder=folder))


def _start_again(spec: str, folder: Path, earlier: Path, values: dict[str, object]) -> None:
    from gaugemark.job.again import calibrate_again

    print(*calibrate_again(earlier, folder, spec, values), sep="\n")
    say(tr("Check that the standards and the uncertainty inputs of the earlier job still hold."))


def _start_anew(spec: str, folder: Path, values: dict[str, object]) -> None:
    from gaugemark.job.template import write_template

    print(*write_template(spec, folder, values=values), sep="\n")
    if "range_mm" not in values:
        text = tr(
            "The points are listed for the specification's example; --range-mm sets another range."
        )
        say(text)
    say(tr("Check [instrument]: values that you did not give are examples."))
    say(tr("Enter your laboratory's own values under [uncertainty]."))


def _split(assignment: str) -> tuple[str, str]:
    key, equals, value = assignment.partition("=")
    if not equals:
        raise InputError(
            "--set {assignment} has no value. Write it as KEY=VALUE, such as display=digital.",
            assignment=assignment,
        )
    return key.strip(), value
