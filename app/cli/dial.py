"""``gaugemark dial``: read whole faces and close-ups."""

import math
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaugemark.cli.common import complain, named, print_json, print_table, say
from gaugemark.cli.options import (
    CameraOption,
    ImagesArgument,
    JsonOption,
    OverlayOption,
    PixelOption,
)
from gaugemark.words import InputError, at_place, listed, tr

if TYPE_CHECKING:
    from gaugemark.cli.images import Batch
    from gaugemark.datasets.images import ImageFile
    from gaugemark.pipeline.dial_reading import DialReading

Readings = list[tuple[Path, "DialReading"]]


def command(
    images: ImagesArgument,
    divisions: Annotated[
        int | None,
        typer.Option(min=2, max=1000, help="Divisions of the scale; another count is flagged."),
    ] = None,
    zero_deg: Annotated[
        float | None,
        typer.Option(
            help="Zero is the numbered mark nearest this angle, clockwise from up. "
            "By default it is the mark printed 0."
        ),
    ] = None,
    pixel_um: PixelOption = None,
    camera: CameraOption = None,
    overlay: OverlayOption = None,
    json: JsonOption = False,
) -> None:
    """Read dials: pointer, scale marks, mark width and tip cover.

    A whole face gives all of them; a close-up of the tip gives the width and the cover.
    """
    from gaugemark.cli.images import Batch, camera_from_options, expand_images
    from gaugemark.pipeline.dial_reading import describe_dial
    from gaugemark.vision.dial.model import Dial, failed

    if not math.isfinite(zero_deg or 0.0):
        raise InputError("--zero-deg must be an angle in degrees.")
    lens = camera_from_options(pixel_um, camera)
    batch = Batch(expand_images(images), lens, overlay)
    readings = batch.each(
        lambda path, image: (path, _read(batch, divisions, zero_deg, path, image)),
        lambda path, error: (path, describe_dial(failed(Dial(), error), None)),
    )
    if json:
        print_json({"images": [_as_json(path, reading) for path, reading in readings]})
    else:
        _print_tables(readings)
    _say_problems(readings)
    if any(reading.error for _, reading in readings):
        raise typer.Exit(batch.failure_code)


def _read(
    batch: "Batch", divisions: int | None, zero_deg: float | None, path: Path, image: "ImageFile"
) -> "DialReading":
    from gaugemark.overlays.dial import draw_dial
    from gaugemark.pipeline.dial_reading import describe_dial
    from gaugemark.vision.dial import read_dial

    dial, camera = read_dial(image.pixels, divisions, zero_deg), batch.camera
    pixel_um = camera.pixel_um if camera else None
    batch.draw(path, image, lambda: draw_dial(image.pixels, dial, pixel_um=pixel_um))
    return describe_dial(dial, camera, image.size_px)


def _as_json(path: Path, reading: "DialReading") -> dict[str, Any]:
    names = (field.name for field in fields(reading) if field.name != "dial")
    return {"image": str(path), **{name: getattr(reading, name) for name in names}}


def _print_tables(readings: Readings) -> None:
    from gaugemark.records.vocabulary import FLAGS

    read = [(path.name, one) for path, one in readings if one.mark_count]
    if not read:
        return
    print_table(
        tr("Dials (± is one standard uncertainty)"),
        [
            tr("Image"),
            tr("Reading (div)"),
            tr("Turns"),
            tr("Divisions"),
            tr("Mark width"),
            tr("Tip cover (%)"),
            tr("Flags"),
        ],
        [
            [
                name,
                _number(one.reading_div, 2, one.u_reading_div),
                _number(one.turns, 0),
                tr("close-up") if one.close_up else _number(one.divisions, 0),
                _length(
                    one.mark_width_mm, one.mark_width_px, one.u_mark_width_mm or one.u_mark_width_px
                ),
                _number(one.tip_cover_percent, 1, one.u_tip_cover_percent),
                listed([named(FLAGS, flag) for flag in one.flags]),
            ]
            for name, one in read
        ],
    )
    print_table(
        tr("For the inspector"),
        [
            tr("Image"),
            tr("Zero (°)"),
            tr("Pointer (°)"),
            tr("Tilt (°)"),
            tr("Pivot offset"),
            tr("Evenness (div)"),
            tr("Tip width"),
        ],
        [
            [
                name,
                _number(one.zero_deg, 2),
                _number(one.pointer_deg, 2),
                _number(one.tilt_deg, 0),
                _length(one.pivot_offset_mm, one.pivot_offset_px),
                _number(one.evenness_div, 3),
                _length(one.tip_width_mm, one.tip_width_px),
            ]
            for name, one in read
        ],
    )


def _number(value: float | None, decimals: int, u: float | None = None) -> str:
    """An uncertainty is rounded up, so that it never shows as zero."""
    if value is None:
        return "-"
    if u is None:
        return f"{value:z.{decimals}f}"
    return f"{value:z.{decimals}f} ± {math.ceil(u * 10**decimals) / 10**decimals:.{decimals}f}"


def _length(in_mm: float | None, in_px: float | None, u: float | None = None) -> str:
    if in_mm is not None:
        return f"{_number(in_mm, 3 if u is None else 4, u)} mm"
    return "-" if in_px is None else f"{_number(in_px, 2, u)} px"


def _say_problems(readings: Readings) -> None:
    from gaugemark.measure.dial.wording import flag_text
    from gaugemark.vision.dial.model import error_text

    for flag in dict.fromkeys(flag for _, one in readings if not one.error for flag in one.flags):
        advice = flag_text(flag)
        say(tr("Warning, {flag}: {advice}", flag=flag, advice=advice))
    for path, one in readings:
        if error := error_text(one.dial):
            complain(error if path.name in error.en else at_place(str(path), error))
