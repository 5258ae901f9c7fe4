"""From a folder of images, and the files that go with it, to the keys of a job."""

import re
import shutil
from collections.abc import Generator, Mapping, Sequence
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from gaugemark.datasets.camera_file import write_camera
from gaugemark.datasets.grids import HEAD_ROWS, read_sheets
from gaugemark.datasets.headers import text_of
from gaugemark.datasets.images import IMAGE_SUFFIXES, count_pages, read_image, split_page
from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.datasets.tables import read_noted_table
from gaugemark.job.editing import JobEditor
from gaugemark.measure.camera import Calibration
from gaugemark.specs.declarations import Section
from gaugemark.storage.files import explaining_write_errors
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, Text, lines, tr

MOST_LETTERS = 40
MOST_U_SCALE = 0.002  # 2 µm on a mark 1 mm off centre: as much as a machine's own error
IMAGES = "frames"  # the folder that a job's images are copied into


def images_in(folder: Path) -> list[Path]:
    """The images of a folder and of those just below it, with 2 before 10."""
    with explaining_read_errors(folder):
        files = [*folder.iterdir(), *folder.glob("*/*")]
    shown = (path for path in files if not path.name.startswith("."))
    return in_natural_order([path for path in shown if path.suffix.lower() in IMAGE_SUFFIXES])


def in_natural_order(paths: Sequence[Path]) -> list[Path]:
    def key(path: Path) -> str:
        return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), path.as_posix().casefold())

    return sorted(paths, key=key)


def image_names(editor: JobEditor, paths: Sequence[Path]) -> list[str]:
    """As a table names them: each page of a TIFF apart."""
    names = []
    for path in in_natural_order(paths):
        name, pages = editor.name_of(path), count_pages(path)
        names += [f"{name}#{page + 1}" for page in range(pages)] if pages > 1 else [name]
    return names


def copy_images(folder: Path, job: Path) -> Path:
    """Where the images are in the job. A machine's own folder is written over by the next job."""
    paths = images_in(folder)
    if not paths:
        raise InputError(
            "{folder} holds no PNG, JPEG, BMP or TIFF image. Choose the folder that does.",
            folder=folder,
        )
    if folder.resolve().is_relative_to(job.resolve()):
        return folder
    names = (IMAGES if copy == 1 else f"{IMAGES}-{copy}" for copy in count(1))
    target = next(job / name for name in names if not (job / name).exists())
    with explaining_write_errors(target):
        for path in (*paths, *filter(is_tile_list, folder.iterdir())):
            copy = target / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    return target


def list_images(editor: JobEditor, section: Section, folder: Path) -> None:
    """A row for each image, to which the operator adds the positions; or ImageJ's own list."""
    tiles = sorted(filter(is_tile_list, folder.iterdir()))
    editor.set(section.name, "tiles", [editor.name_of(tiles[0])] if len(tiles) == 1 else None)
    rows = [{"image": editor.name_of(path)} for path in images_in(folder)]
    editor.set_rows(section, [] if len(tiles) == 1 else rows)


def attach_table(
    editor: JobEditor,
    section: Section,
    table: Path,
    images: Path | None = None,
    sheet: str | None = None,
    headers: Mapping[str, str] | None = None,
) -> Text | None:
    """Name the user's table. If its images are not where the job would look for them, but beside
    the table or in ``images``, the job gets a copy of it that names them rightly. The text
    is what was made of the table, where a run of the copy could no longer say it."""
    read, notes = read_noted_table(table, section.columns, None, sheet, headers)
    rows = [row.values for row in read]
    folders = [folder for folder in (images, editor.folder, table.parent) if folder]
    found = [_with_image_found(row, editor, folders) for row in rows]
    if found == rows or _count_images(found) < _count_images(rows):  # two names became one
        editor.use_table(section, table, sheet, headers)
        return None
    editor.set_rows(section, found)
    return notes.in_full(table.name)


def is_tile_list(path: Path) -> bool:
    return path.name.casefold().startswith("tileconfiguration")


def headers_by_sheet(table: Path) -> dict[str | None, list[str]]:
    """Each sheet's likeliest header: its first row that has the most words."""

    def words(cells: Sequence[Any]) -> list[str]:
        return [text for text in map(text_of, cells) if re.search(r"[^\W\d]", text)]

    return {
        sheet.name: max((words(cells) for _, cells in sheet.lines[:HEAD_ROWS]), key=len, default=[])
        for sheet in read_sheets(table)
    }


def calibration_steps(
    images: Sequence[Path], target: str, pitch_mm: float, u_scale: float | None
) -> Generator[tuple[int, int], None, tuple[Calibration, list[Array]]]:
    """The calibration, and each image with the points that it used."""
    from gaugemark.measure.camera_fit import calibrate_camera
    from gaugemark.overlays.target import draw_target

    pixels = []
    for done, path in enumerate(images):
        yield done, len(images) + 1
        pixels.append(read_image(path))
    yield len(images), len(images) + 1
    found = calibrate_camera(pixels, target, pitch_mm, u_scale, [path.name for path in images])
    return found, [draw_target(*pair) for pair in zip(pixels, found.views, strict=True)]


def verdict_on(found: Calibration) -> tuple[bool, Text]:
    """Whether it is good enough to measure with, and its figures and faults in words."""
    faults = [*found.warnings, *(view.error for view in found.views if view.error)]
    if found.camera.assumed_u:
        faults.append(tr("The target's pitch is taken as good to 0.1 %. Enter its uncertainty."))
    elif found.camera.u_scale > MOST_U_SCALE:
        faults.append(tr("The scale is known only to {share:.2%}.", share=found.camera.u_scale))
    figures = tr("A pixel is {scale}. {points} points, residual {residual} px.").fill(
        scale=f"{found.pixel_um:.5g} µm (u = {found.u_pixel_um:.2g} µm)",
        points=found.points,
        residual=f"{found.residual_px:.3f}",
    )
    verdict = tr("▲ Not good enough yet.") if faults else tr("✓ Good enough to measure with.")
    return not faults, lines([verdict, figures, *faults])


def save_camera(folder: Path, name: str, calibration: Calibration, images: Sequence[Path]) -> Path:
    """Into a new file: another job may use the old one."""
    stem = re.sub(r"[^\w.-]+", "_", name)[:MOST_LETTERS] + f" {date.today()}"
    paths = (folder / f"{stem}{f' ({n})' * (n > 1)}.json" for n in count(1))
    path = next(path for path in paths if not path.exists())
    write_camera(path, calibration, [image.name for image in images])
    return path


def _with_image_found(
    row: Mapping[str, Any], editor: JobEditor, folders: Sequence[Path]
) -> Mapping[str, Any]:
    if "image" not in row:
        return row
    file = split_page(row["image"])[0]
    bare = re.split(r"[\\/]", file)[-1]  # the machine may have written its own disk's path
    for name in (file, bare):
        for folder in folders:
            if path := _existing(folder, name):
                if path == _existing(editor.folder, file):
                    return row
                return {**row, "image": editor.name_of(path) + row["image"][len(file) :]}
    return row  # running the job says that it is missing


def _count_images(rows: Sequence[Mapping[str, Any]]) -> int:
    return len({row.get("image") for row in rows})


def _existing(folder: Path, name: str) -> Path | None:
    try:
        return resolve(folder, name).resolve()
    except InputError:
        return None
