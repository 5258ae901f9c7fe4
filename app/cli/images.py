"""What the commands that take images share."""

import glob
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from gaugemark.cli.common import MEASURING, progress_bar, warn
from gaugemark.datasets.camera_file import read_camera
from gaugemark.datasets.images import IMAGE_SUFFIXES, ImageFile, encode_png, load_image
from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.storage.files import write_atomically
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, LimitError, Text, at_place

T = TypeVar("T")


@dataclass
class Batch:
    """The images of one command. One that cannot be opened does not stop the rest."""

    paths: list[Path]
    camera: Camera | None
    overlays: Path | None
    past_limit: bool = False
    drawn: set[Path] = field(default_factory=set)

    def each(
        self, measure: Callable[[Path, ImageFile], T], unopened: Callable[[Path, Text], T]
    ) -> list[T]:
        results: list[T] = []
        with progress_bar(MEASURING) as advance:
            for path in self.paths:
                try:
                    image = load_image(path)
                except InputError as error:
                    self.past_limit |= isinstance(error, LimitError)
                    results.append(unopened(path, error.text))
                else:
                    if self.camera and (warning := self.camera.size_warning(*image.size_px)):
                        warn(at_place(str(path), warning))
                    results.append(measure(path, image))
                if len(self.paths) > 1:
                    advance(len(results), len(self.paths))
        return results

    def draw(self, path: Path, image: ImageFile, paint: Callable[[], Array]) -> None:
        if self.overlays:
            picture = encode_png(paint(), image.simulated)
            write_atomically(_overlay_path(self.overlays, path, self.drawn), picture)

    @property
    def failure_code(self) -> int:
        return 2 if self.past_limit else 1


def expand_images(arguments: list[str]) -> list[Path]:
    """Files as they are, folders and patterns as the images in them.

    A missing file among others is kept, so that it gets its own error and the rest go on.
    """
    paths = [path for argument in arguments for path in _expand(argument)]
    if not any(path.exists() for path in paths):
        names = ", ".join(arguments[:5])
        raise InputError("{names}: not found. Check the name and the current folder.", names=names)
    return paths


def camera_from_options(pixel_um: float | None, camera: Path | None) -> Camera | None:
    if pixel_um is not None and camera is not None:
        raise InputError("Give --pixel-um or --camera, not both.")
    if pixel_um is None:
        return read_camera(camera) if camera else None
    if not math.isfinite(pixel_um) or pixel_um <= 0:
        raise InputError("--pixel-um must be above 0, not {pixel_um:g}.", pixel_um=pixel_um)
    return typed_camera(pixel_um)


def _overlay_path(folder: Path, image: Path, taken: set[Path]) -> Path:
    """A name that is never an input's, nor another overlay's of this command."""
    path, copy = folder / f"{image.stem}.overlay.png", 1
    while path in taken:
        copy += 1
        path = folder / f"{image.stem}-{copy}.overlay.png"
    taken.add(path)
    return path


def _expand(argument: str) -> list[Path]:
    path = Path(argument)
    if path.is_dir():
        found = list(path.iterdir())
    elif not path.exists() and re.search(r"[*?\[]", argument):
        found = [Path(name) for name in glob.glob(argument, recursive=True)]  # noqa: PTH207
    else:
        return [path]
    images = sorted(filter(_is_image, found), key=_natural_order)
    if not images:
        raise InputError(
            "{argument} holds no PNG, JPEG, BMP or TIFF image. Check the folder or the pattern.",
            argument=argument,
        )
    return images


def _is_image(path: Path) -> bool:
    is_ours_or_hidden = path.name.endswith(".overlay.png") or path.name.startswith(".")
    return path.suffix.lower() in IMAGE_SUFFIXES and not is_ours_or_hidden and path.is_file()


def _natural_order(path: Path) -> str:
    return re.sub(r"[0-9]+", lambda number: number[0].zfill(12), str(path).casefold())
