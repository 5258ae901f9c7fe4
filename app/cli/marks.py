"""``gaugemark marks``: find and measure the marks in images."""

import math
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gaugemark.cli.common import Cells, complain, named, print_json, print_table, say
from gaugemark.cli.options import (
    CameraOption,
    ImagesArgument,
    JsonOption,
    OverlayOption,
    PixelOption,
)
from gaugemark.words import InputError, Text, listed, tr

if TYPE_CHECKING:
    from gaugemark.cli.images import Batch
    from gaugemark.datasets.images import ImageFile
    from gaugemark.pipeline.mark_reading import MarkReading

FLAG_ADVICE = {
    "cut_by_frame": tr("the frame cuts the mark. Move the stage to bring all of it into view."),
    "out_of_focus": tr("the mark's edge is blurred. Focus on the surface beside the mark."),
    "dragged": tr("the mark is smeared to one side, so its centre is ill defined."),
    "doubtful": tr(
        "this may be a scratch, dirt or glare, and not a mark. Check the overlay; give the kind "
        "and size if you know them."
    ),
    "rim_lost": tr("part of the mark's edge cannot be seen. Clean it, or light it more evenly."),
}
Kind = Literal["auto", "punch", "dot", "line", "cross"]


@dataclass(frozen=True)
class _Found:
    image: str
    error: Text | None = None
    marks: tuple["MarkReading", ...] = ()


def command(
    images: ImagesArgument,
    kind: Annotated[Kind, typer.Option(help="The kind of mark to look for.")] = "auto",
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
        raise InputError("--size-px must be above 0, not {size_px:g}.", size_px=size_px)
    lens = camera_from_options(pixel_um, camera)
    batch = Batch(expand_images(images), lens, overlay)
    results = batch.each(
        partial(_measure, batch, kind, size_px), lambda path, error: _Found(str(path), error)
    )
    if json:
        print_json(
            {
                "images": [
                    asdict(result) | {"error": result.error and result.error.en}
                    for result in results
                ]
            }
        )
    else:
        _print_table(results, in_mm=lens is not None)
    _say_problems(results)
    if batch.drawn:
        text = tr(
            "Overlays are in {overlay}: green edge points were used, pink ones rejected.",
            overlay=overlay,
        )
        say(text)
    if any(result.error for result in results):
        raise typer.Exit(batch.failure_code)


def _measure(
    batch: "Batch", kind: Kind, size_px: float | None, path: Path, image: "ImageFile"
) -> _Found:
    from gaugemark.overlays.marks import draw_marks
    from gaugemark.pipeline.mark_reading import describe_mark
    from gaugemark.vision.drawings import find_drawings
    from gaugemark.vision.marks import find_marks

    drawings = find_drawings(image.pixels)
    marks = find_marks(image.pixels, kind, size_px, drawings=drawings)
    drawings_px = drawings.outlines_px if drawings else ()
    camera, size = batch.camera, image.size_px
    batch.draw(path, image, lambda: draw_marks(image.pixels, marks, drawings_px=drawings_px))
    readings = (
        describe_mark(mark, camera.offset_mm(mark.x_px, mark.y_px, *size) if camera else None)
        for mark in marks
    )
    return _Found(str(path), marks=tuple(readings))


def _print_table(results: list[_Found], in_mm: bool) -> None:
    headers: list[Text | str] = [
        tr("Image"),
        tr("No."),
        tr("Kind"),
        "x (px)",
        "y (px)",
        "u (px)",
        tr("Size (px)"),
        tr("Angle (°)"),
    ]
    headers += ["x (mm)", "y (mm)", tr("Flags")] if in_mm else [tr("Flags")]
    rows: list[Cells] = []
    for result in results:
        name = Path(result.image).name
        rows += [[name, str(n), *_cells(mark)] for n, mark in enumerate(result.marks, 1)]
        if not result.marks:
            rows.append([name, "", tr("not read") if result.error else tr("no mark")])
    print_table(tr("Marks (u is one standard uncertainty)"), headers, rows)


def _cells(mark: "MarkReading") -> Cells:
    from gaugemark.records.vocabulary import FLAGS
    from gaugemark.specs.display import word

    kind = named({mark.kind: word(mark.kind)}, mark.kind)
    angle = "" if mark.angle_deg is None else f"{mark.angle_deg:.2f}"
    in_px = [f"{value:.3f}" for value in (mark.x_px, mark.y_px, mark.u_px)]
    in_mm = [f"{value:z.4f}" for value in (mark.x_mm, mark.y_mm) if value is not None]
    return [
        kind,
        *in_px,
        f"{mark.size_px:.1f}",
        angle,
        *in_mm,
        listed([named(FLAGS, flag) for flag in mark.flags]),
    ]


def _say_problems(results: list[_Found]) -> None:
    flags = (flag for result in results for mark in result.marks for flag in mark.flags)
    for flag in dict.fromkeys(flags):
        advice = FLAG_ADVICE[flag]
        say(tr("Warning, {flag}: {advice}", flag=flag, advice=advice))
    for result in results:
        if result.error:
            complain(result.error)
