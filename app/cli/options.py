"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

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
