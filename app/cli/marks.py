"""``gaugemark marks``: find and measure the marks in images."""

import math
from dataclasses import asdict, dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gaugemark.cli.common import (
    CameraOption,
    ImagesArgument,
    JsonOption,
    OverlayOption,
    PixelOption,
    print_json,
    print_table,
    say,
)
from gaugemark.measure.messages import InputError

if TYPE_CHECKING:
    from gaugemark.cli.images import Batch
    from gaugemark.datasets.images import ImageFile
    from gaugemark.pipeline.mark_reading import MarkReading

FLAG_ADVICE = {
    "cut_by_frame": "the frame cuts the mark. Move the stage to bring all of it into view.",
    "out_of_focus": "the mark's edge is blurred. Focus on the surface beside the mark.",
    "dragged": "the mark is longer than wide, so its centre is ill defined.",
    "rim_lost": "part of the mark's edge cannot be seen. Clean it, or light it more evenly.",
}


class Kind(StrEnum):
    auto = "auto"
    punch = "punch"
    dot = "dot"
    line = "line"
    cross = "cross"


@dataclass(frozen=True)
class _Found:
    image: str
    error: str | None = None
    marks: tuple["MarkReading", ...] = ()


def command(
    images: ImagesArgument,
    kind: Annotated[Kind, typer.Option(help="The kind of mark to look for.")] = Kind.auto,
    size_px: Annotated[
        float | None, typer.Option(help="A rough diameter, or a stroke's width, in pixels.")
    ] = None,
    pixel_um: PixelOption = None,
    camera: CameraOption = None,
    overlay: OverlayOption = None,
    json: JsonOption = False,
) -> None:
    """Find punch marks, laser dots, lines and crosses.

    Each comes with a centre, its standard uncertainty, a size and any quality flags.
    """
    from gaugemark.cli.images import Batch, camera_from_options, expand_images

    if size_px is not None and not 0 < size_px < math.inf:
        raise InputError(
            f"--size-px must be above 0, not {size_px:g}.",
            f"--size-px 必须大于 0，而不是 {size_px:g}。",
        )
    lens = camera_from_options(pixel_um, camera)
    batch = Batch(expand_images(images), lens, overlay)
    results = batch.each(
        partial(_measure, batch, kind, size_px), lambda path, error: _Found(str(path), error)
    )
    if json:
        print_json({"images": [asdict(result) for result in results]})
    else:
        _print_table(results, in_mm=lens is not None)
    _say_problems(results)
    if batch.drawn:
        say(f"Overlays are in {overlay}: green edge points were used, pink ones rejected.")
    if any(result.error for result in results):
        raise typer.Exit(batch.failure_code)


def _measure(
    batch: "Batch", kind: Kind, size_px: float | None, path: Path, image: "ImageFile"
) -> _Found:
    from gaugemark.overlays.marks import draw_marks
    from gaugemark.pipeline.mark_reading import describe_mark
    from gaugemark.vision.marks import find_marks

    marks = find_marks(image.pixels, kind.value, size_px)
    camera, size = batch.camera, image.size_px
    batch.draw(path, image, lambda: draw_marks(image.pixels, marks))
    readings = (
        describe_mark(mark, camera.offset_mm(mark.x_px, mark.y_px, *size) if camera else None)
        for mark in marks
    )
    return _Found(str(path), marks=tuple(readings))


def _print_table(results: list[_Found], in_mm: bool) -> None:
    headers = ["Image", "No.", "Kind", "x (px)", "y (px)", "u (px)", "Size (px)", "Angle (°)"]
    headers += ["x (mm)", "y (mm)", "Flags"] if in_mm else ["Flags"]
    rows = []
    for result in results:
        name = Path(result.image).name
        rows += [[name, str(n), *_cells(mark)] for n, mark in enumerate(result.marks, 1)]
        if not result.marks:
            rows.append([name, "", "not read" if result.error else "no mark"])
    print_table("Marks (u is one standard uncertainty)", headers, rows)


def _cells(mark: "MarkReading") -> list[str]:
    angle = "" if mark.angle_deg is None else f"{mark.angle_deg:.2f}"
    in_px = [f"{value:.3f}" for value in (mark.x_px, mark.y_px, mark.u_px)]
    in_mm = [f"{value:z.4f}" for value in (mark.x_mm, mark.y_mm) if value is not None]
    return [mark.kind, *in_px, f"{mark.size_px:.1f}", angle, *in_mm, ", ".join(mark.flags)]


def _say_problems(results: list[_Found]) -> None:
    flags = (flag for result in results for mark in result.marks for flag in mark.flags)
    for flag in dict.fromkeys(flags):
        say(f"Warning, {flag}: {FLAG_ADVICE[flag]}")
    for result in results:
        if result.error:
            say(f"Error: {result.error}")
