"""Opening an image as a viewer shows it, with its bit depth kept.

The format is told by content. No scale is ever taken from a file's resolution tags.
"""

import hashlib
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path

import cv2
import numpy as np

from gaugemark.datasets.decoders import SIMULATED_KEY, Picture, open_picture
from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, LimitError, UserError

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff")
MAX_MEGAPIXELS = 500
_PAGE = re.compile(r"(.+\.tiff?)#([1-9][0-9]{0,5})", re.IGNORECASE)
_PNG_HEADER_BYTES = 33  # the signature and the IHDR chunk


@dataclass(frozen=True)
class ImageFile:
    pixels: Array
    sha256: str
    simulated: bool

    @property
    def size_px(self) -> tuple[int, int]:
        """(width, height)"""
        return self.pixels.shape[1], self.pixels.shape[0]


def read_image(path: Path, page: int = 0) -> Array:
    """Grey (rows, columns) or RGB (rows, columns, 3)."""
    with _opened(path, page) as (_, picture):
        return _upright(picture)


def load_image(path: Path, page: int = 0) -> ImageFile:
    with _opened(path, page) as (file, picture):
        pixels = _upright(picture)
        file.seek(0)
        digest = hashlib.file_digest(file, "sha256")
        return ImageFile(pixels, digest.hexdigest(), picture.simulated)


def image_size(path: Path, page: int = 0) -> tuple[int, int]:
    """(width, height), from the header alone."""
    with _opened(path, page) as (_, picture):
        size = picture.width_px, picture.height_px
        return size[::-1] if picture.orientation >= 5 else size


def count_pages(path: Path) -> int:
    with _opened(path, 0) as (_, picture):
        return picture.pages


def page_of_series(path: Path, series: int) -> int:
    """The first page of a series, as ImageJ's tile lists count them from 0."""
    with _opened(path, 0) as (_, picture):
        if series >= len(picture.series_starts):
            raise InputError(
                "{path} has no series {series}. Check the tile list.", path=path, series=series
            )
        return picture.series_starts[series]


def split_page(name: str) -> tuple[str, int]:
    """``stack.tif#3`` as the file's name and the page counted from 0."""
    found = _PAGE.fullmatch(name)
    return (found[1], int(found[2]) - 1) if found else (name, 0)


def read_named(folder: Path, name: str) -> Array:
    """The image that a job or a record calls ``name``."""
    file, page = split_page(name)
    return read_image(resolve(folder, file), page)


def encode_png(pixels: Array, simulated: bool = False) -> bytes:
    """A simulated image says so inside its file, and so does every document made from it."""
    data = cv2.imencode(".png", pixels if pixels.ndim == 2 else pixels[..., ::-1])[1].tobytes()
    if not simulated:
        return data
    body = b"tEXt" + SIMULATED_KEY.encode() + b"\0true"
    chunk = struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    return data[:_PNG_HEADER_BYTES] + chunk + data[_PNG_HEADER_BYTES:]


@contextmanager
def _opened(path: Path, page: int) -> Iterator[tuple[BufferedReader, Picture]]:
    with explaining_read_errors(path), path.open("rb") as file:
        try:
            picture = open_picture(file, page)
            if picture is None:
                raise InputError(
                    "{path} is not a PNG, JPEG, BMP or TIFF image. Save it as one of these.",
                    path=path,
                )
            _check_size(path, picture)
            yield file, picture
        except UserError:
            raise
        except Exception as error:  # each decoder has its own kinds, and none lists them
            cause = str(error)[:120] or type(error).__name__
            raise InputError(
                "{path} is cut off or damaged ({cause}). Copy or save the image again.",
                path=path,
                cause=cause,
            ) from error


def _check_size(path: Path, picture: Picture) -> None:
    width, height = picture.width_px, picture.height_px
    if width * height > MAX_MEGAPIXELS * 10**6:
        raise LimitError(
            "{path} is {width} × {height} px, past the limit of {max_megapixels} megapixels. "
            "Crop or split it.",
            path=path,
            width=width,
            height=height,
            max_megapixels=MAX_MEGAPIXELS,
        )
    if width <= 0 or height <= 0:
        raise ValueError("it has no pixels")


def _upright(picture: Picture) -> Array:
    """Apply the EXIF orientation."""
    pixels = picture.decode()
    if picture.orientation >= 5:
        pixels = pixels.swapaxes(0, 1)
    if picture.orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if picture.orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return np.ascontiguousarray(pixels)
