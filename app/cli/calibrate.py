"""``gaugemark calibrate``: a camera file from images of a target."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from gaugemark.cli.common import Cells, print_json, print_table, say, warn
from gaugemark.cli.options import ImagesArgument, JsonOption, OverlayOption
from gaugemark.words import InputError, LimitError, MeasurementError, Notice, tr

if TYPE_CHECKING:
    from gaugemark.datasets.images import ImageFile
    from gaugemark.measure.camera import Calibration

JSON_KEYS = ("pixel_um", "u_pixel_um", "residual_px", "points")
Target = Literal["dots", "staggered", "chessboard", "lines"]


def command(
    images: ImagesArgument,
    target: Annotated[Target, typer.Option(help="`lines`: a line grid or a stage micrometer.")],
    pitch_mm: Annotated[
        float,
        typer.Option(help="From dot to dot in a row, finest line to line, or a square's side."),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The camera file to write (JSON).")],
    u_scale: Annotated[
        float | None,
        typer.Option(metavar="REL", help="The pitch's relative standard uncertainty, as 0.0001."),
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(help="The target's certificate, to be named in the file.")
    ] = None,
    overlay: OverlayOption = None,
    json: JsonOption = False,
) -> None:
    """Calibrate a camera's scale, aspect and distortion.

    Photograph the target flat on the stage, at the zoom and the focus that you measure with.
    """
    from dataclasses import replace

    from gaugemark.cli.images import expand_images
    from gaugemark.datasets.camera_file import write_camera
    from gaugemark.measure.camera_fit import calibrate_camera

    paths = expand_images(images)
    _refuse_to_overwrite(out, paths)
    loaded, unreadable = _load(paths)
    pixels, names = [image.pixels for image in loaded.values()], list(map(str, loaded))
    try:
        calibration = calibrate_camera(pixels, target, pitch_mm, u_scale, names)
    except MeasurementError as error:
        if json:
            print_json({**dict.fromkeys(JSON_KEYS), "error": str(error)})
        raise
    calibration = replace(calibration, certificate=certificate)
    write_camera(out, calibration, [path.name for path in loaded])
    if overlay:
        _draw(overlay, loaded, calibration)
    warnings = _warnings(calibration, unreadable)
    if json:
        print_json(_document(calibration, warnings))
    else:
        _print_summary(calibration)
    for warning in warnings:
        warn(warning.text)
    say(tr("Wrote {out}. Name it in a job as [camera] file, or pass it with --camera.", out=out))
    if unreadable or any(view.error for view in calibration.views):
        raise typer.Exit(1)


def _refuse_to_overwrite(out: Path, images: list[Path]) -> None:
    from gaugemark.datasets.images import IMAGE_SUFFIXES

    if out.suffix.lower() in IMAGE_SUFFIXES or out.resolve() in map(Path.resolve, images):
        raise InputError("--out {out} names an image. Give a name such as camera.json.", out=out)


def _load(paths: list[Path]) -> tuple[dict[Path, "ImageFile"], list[InputError]]:
    """One unreadable image among several does not stop the rest."""
    from gaugemark.datasets.images import load_image

    loaded, unreadable = {}, []
    for path in paths:
        try:
            loaded[path] = load_image(path)
        except LimitError:
            raise
        except InputError as error:
            unreadable.append(error)
    if not loaded:
        raise unreadable[0]
    return loaded, unreadable


def _draw(folder: Path, loaded: dict[Path, "ImageFile"], calibration: "Calibration") -> None:
    from gaugemark.cli.images import Batch
    from gaugemark.overlays.target import draw_target

    batch = Batch(list(loaded), None, folder)
    for (path, image), view in zip(loaded.items(), calibration.views, strict=True):
        batch.draw(path, image, partial(draw_target, image.pixels, view))


def _warnings(calibration: "Calibration", unreadable: list[InputError]) -> list[Notice]:
    warnings = [Notice.of("target", "target_unreadable", error.text) for error in unreadable]
    warnings += [Notice.of("target", "target_doubtful", text) for text in calibration.warnings]
    if calibration.camera.assumed_u:
        text = tr(
            "The target's pitch is taken as good to 0.1 %. Give --u-scale from its certificate."
        )
        warnings.append(Notice.of("assumed_input", "scale_u_assumed", text))
    return warnings


def _document(calibration: "Calibration", warnings: list[Notice]) -> dict[str, Any]:
    camera = calibration.camera
    return {
        **{key: getattr(calibration, key) for key in JSON_KEYS},
        "aspect": camera.aspect,
        "u_aspect": camera.u_aspect,
        "distortion": camera.distortion,
        "warnings": [
            {key: getattr(one, key) for key in ("code", "cause", "message")} for one in warnings
        ],
    }


def _print_summary(calibration: "Calibration") -> None:
    camera = calibration.camera
    rows: list[Cells] = [
        [tr("Pixel at the centre (µm)"), f"{camera.pixel_um:.6g}", f"{camera.u_pixel_um:.2g}"],
        [tr("Target's pitch (px)"), f"{1000 * calibration.pitch_mm / camera.pixel_um:.3f}", ""],
    ]
    if calibration.target != "scale":
        corner_px = sum(camera.distortion) * (camera.radius_px or 0)
        rows += [
            [tr("Pixel's height over its width"), f"{camera.aspect:.5f}", f"{camera.u_aspect:.5f}"],
            [
                tr("Lens correction in a corner (px)"),
                f"{corner_px:+.2f}",
                f"{camera.u_corner_px:.2f}",
            ],
        ]
    rows += [
        [tr("Residual, RMS (px)"), f"{calibration.residual_px:.3f}", ""],
        [tr("Points used"), str(calibration.points), ""],
    ]
    print_table(tr("Camera"), ["", tr("Value"), "u"], rows)
