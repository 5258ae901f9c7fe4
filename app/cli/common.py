"""Options and output that several commands share. Nothing heavy is imported here."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f]")  # a file's text must not steer the terminal

JobArgument = Annotated[Path, typer.Argument(metavar="JOB", help="A job's folder or its job.toml.")]
ImagesArgument = Annotated[
    list[str], typer.Argument(metavar="IMAGE...", help="Images, folders of images, or patterns.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
PixelOption = Annotated[float | None, typer.Option(help="Size of a pixel on the specimen, in µm.")]
CameraOption = Annotated[Path | None, typer.Option(help="A file from `gaugemark calibrate`.")]
WorkersOption = Annotated[
    int | None,
    typer.Option("--jobs", min=1, metavar="N", help="Worker processes; by default, one a core."),
]
OverlayOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Draw what was found into this folder.")
]


def print_json(document: Any) -> None:
    # ASCII, so that the document survives any console's code page.
    print(json.dumps(document, indent=2, allow_nan=False))


def say(message: str) -> None:
    """A message for the user, kept out of standard output."""
    print(_CONTROLS.sub("?", message), file=sys.stderr)


def print_table(title: str, headers: list[str], rows: list[list[str]]) -> None:
    """A readable table. Cells are shown as they are, never taken as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(title=Text(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD)
    for header in headers:
        table.add_column(Text(header), overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields ``advance(done, total)``: a bar on a terminal, else a line for each quarter."""
    if not sys.stderr.isatty():
        yield _progress_lines(label)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_lines(label: str) -> Callable[[int, int], None]:
    quarters_told = 0

    def advance(done: int, total: int) -> None:
        nonlocal quarters_told
        if total and 4 * done // total > quarters_told:
            quarters_told = 4 * done // total
            say(f"{label}: {done}/{total}")

    return advance
