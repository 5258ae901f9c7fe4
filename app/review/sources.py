"""Giving a marker job its frames and its camera: one source of each, in place of any other."""

import shutil
from itertools import count
from math import isfinite
from pathlib import Path

from gaugemark.job.editing import TABLES, JobEditor
from gaugemark.job.images import FRAME_SOURCES
from gaugemark.job.model import Box
from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.camera_check import MIN_MISMATCH
from gaugemark.review.new_job import IMAGES, images_in
from gaugemark.storage.files import explaining_write_errors

SCALES = ("pixel_um", "file", "from_stage")
_BOXES = ("video_px", "x_readout_px", "y_readout_px")
_MOUNTING = ("u_pixel_um", "rotation_deg", "flip_x", "flip_y")


def keep_one_source(editor: JobEditor, kept: str) -> None:
    others = [key for key in FRAME_SOURCES if key != kept]
    for key in (*others, *(() if kept == "screenshots" else _BOXES)):
        editor.set("frames", key, None)


def keep_one_scale(editor: JobEditor, kept: str) -> None:
    others = [key for key in SCALES if key != kept]
    if any(editor.value("camera", key) for key in others):
        others.append("u_pixel_um")  # it was the other scale's
    for key in (*others, *(_MOUNTING if kept == "from_stage" else ())):
        editor.set("camera", key, None)


def use_pattern(editor: JobEditor, pattern: str) -> None:
    """A bare file name is looked for among the images that were last copied in."""
    folder = last_images(editor)
    is_bare = folder and not any(slash in pattern for slash in "/\\")
    editor.set("frames", "pattern", f"{folder.name}/{pattern}" if folder and is_bare else pattern)
    keep_one_source(editor, "pattern")


def use_screenshots(editor: JobEditor, folder: Path, boxes: dict[str, Box]) -> None:
    """The runs are told from the positions. Without a camera, the stage gives the scale."""
    first = images_in(folder)[0]
    names = "/".join("*" for _ in first.relative_to(folder).parts) + first.suffix
    keep_one_source(editor, "screenshots")
    editor.set("frames", "screenshots", f"{editor.name_of(folder)}/{names}".removeprefix("./"))
    for key in _BOXES:
        editor.set("frames", key, list(boxes[key]))
    if not any(editor.value("camera", key) for key in SCALES):
        editor.set("camera", "from_stage", True)


def use_fitted_camera(editor: JobEditor, given: Camera, fitted: Camera) -> None:
    """A scale that fits is kept, with its file and its uncertainty."""
    if abs(fitted.pixel_um / given.pixel_um - 1) > MIN_MISMATCH:
        keep_one_scale(editor, "pixel_um")
        editor.set("camera", "pixel_um", float(f"{fitted.pixel_um:.6g}"))
        is_known = isfinite(fitted.u_pixel_um) and not fitted.assumed_u
        editor.set("camera", "u_pixel_um", float(f"{fitted.u_pixel_um:.2g}") if is_known else None)
    editor.set("camera", "rotation_deg", round(fitted.rotation_deg, 3) or None)
    editor.set("camera", "flip_x", bool(fitted.flip_x) or None)
    editor.set("camera", "flip_y", bool(fitted.flip_y) or None)


def last_images(editor: JobEditor) -> Path | None:
    folders = (one for one in editor.folder.glob(f"{IMAGES}*") if one.is_dir())
    return max(folders, key=lambda one: (len(one.name), one.name), default=None)


def copy_into_job(editor: JobEditor, path: Path, folder: str = TABLES) -> Path:
    """A machine writes its next export over the last, so the job keeps its own copy."""
    if path.resolve().is_relative_to(editor.folder.resolve()):
        return path
    names = (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}" for n in count(1))
    copy = next(one for name in names if not (one := editor.folder / folder / name).exists())
    with explaining_write_errors(copy):
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    return copy
