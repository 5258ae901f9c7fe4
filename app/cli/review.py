"""``gaugemark review``"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from gaugemark.words import InputError, UserError

QT_BINDINGS = ("PySide6", "PyQt6")
INSTALL = 'pip install "gaugemark[review]"'


def command(
    job: Annotated[
        Path | None,
        typer.Argument(metavar="[JOB]", help="A job, or a folder of images to make one from."),
    ] = None,
) -> None:
    """Open the window: jobs, instruments and certificates, and the laboratory's set-up."""
    from gaugemark.review.log import explain, show_without_window, start_log

    has_console = sys.stderr is not None
    try:
        start_log()
        _check(job)
        # By name, as napari finds the plugin: the core depends on none of it.
        import_module("gaugemark.plugins.splash").run(job)
    except Exception as error:
        text = explain(error)
        if not has_console:
            show_without_window(text)
        raise (error if isinstance(error, UserError) else UserError(text)) from None


def _check(job: Path | None) -> None:
    if not find_spec("napari") or not any(map(find_spec, QT_BINDINGS)):
        raise InputError(
            "The review window needs napari, which is not installed. Install it with\n  "
            '{install}\nor, in a checkout, with\n  pip install ".[review]"',
            install=INSTALL,
        )
    if job and not job.exists():
        raise InputError("{job} does not exist. Check the path.", job=job)
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        raise InputError(
            "There is no screen to open the window on. Start it from a desktop, or use "
            "`gaugemark run` and `gaugemark amend`."
        )
