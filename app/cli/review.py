"""``gaugemark review``"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from gaugemark.words import InputError

QT_BINDINGS = ("PySide6", "PyQt6")
INSTALL = 'pip install "gaugemark[review]"'


def command(
    job: Annotated[
        Path | None,
        typer.Argument(metavar="[JOB]", help="A job, or a folder of images to make one from."),
    ] = None,
) -> None:
    """Make, check, correct and sign off a job in a window."""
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
    # By name, as napari finds the plugin: the core depends on none of it.
    import_module("gaugemark.plugins.launch").run(job)
