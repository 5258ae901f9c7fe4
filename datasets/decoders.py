"""One decoder an image format. Each reads the header first, and the pixels only when asked."""

import io
import logging
import warnings
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, BinaryIO

import cv2
import numpy as np

from gaugemark.datasets.quick_png import decode_quickly
from gaugemark.datasets.tiff_pages import tiff_series
from gaugemark.vision.pixels import Array

SIMULATED_KEY = "gaugemark-simulated"
ORIENTATION_TAG = 274
LATE_EXIF_BYTES = 2**17  # twice the largest EXIF block
MAX_SAMPLES = 5  # CMYK and alpha
_TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


@dataclass(frozen=True)
class Picture:
    """An image as stored, before its orientation is applied."""

    width_px: int
    height_px: int
    decode: Callable[[], Array]
    orientation: int = 1
    pages: int = 1
    simulated: bool = False
    series_starts: tuple[int, ...] = (0,)  # the first page of each


def open_picture(file: BinaryIO, page: int) -> Picture | None:
    """None for a format that is not read. Damage raises whatever its decoder raises."""
    magic = file.read(8)
    file.seek(0)
    if magic.startswith(_TIFF_MAGIC):
        return _open_tiff(file, page)
    if page:
        raise ValueError(f"it has no page {page + 1}")
    if magic == b"\x89PNG\r\n\x1a\n":
        return _open_png(file)
    if magic.startswith(b"\xff\xd8\xff"):
        return _open_jpeg(file)
    return _open_bmp(file) if magic.startswith(b"BM") else None


def _open_png(file: BinaryIO) -> Picture:
    from PIL.PngImagePlugin import PngImageFile

    header = PngImageFile(file)

    def decode() -> Array:
        file.seek(0)
        data = file.read()
        if data.rfind(b"IEND") < 0:
            raise ValueError("its end is missing")
        if header.mode in ("L", "RGB") and "transparency" not in header.info:
            return _decode_plain_png(data)
        # OpenCV keeps 16-bit colour, which Pillow cuts to 8.
        pixels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
        if pixels is None:
            raise ValueError("its pixels cannot be decoded")
        if pixels.ndim == 2:
            return pixels
        if pixels.shape[2] == 3:
            return cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB, dst=pixels)
        return _on_white(pixels[..., 2::-1], pixels[..., 3])

    return Picture(
        *header.size,
        decode,
        orientation=_exif_orientation(header.info.get("exif") or _late_exif(file)),
        simulated=SIMULATED_KEY in header.info,
    )


def _late_exif(file: BinaryIO) -> bytes | None:
    """A PNG's ``eXIf`` may follow its pixels, where Pillow's header does not look."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - LATE_EXIF_BYTES))
    tail = file.read()
    if (start := tail.rfind(b"eXIf")) < 4:
        return None
    end = start + 4 + int.from_bytes(tail[start - 4 : start])
    is_chunk = zlib.crc32(tail[start:end]).to_bytes(4) == tail[end : end + 4]
    return tail[start + 4 : end] if is_chunk else None


def _decode_plain_png(data: bytes) -> Array:
    """What cameras save. Decoding is half of a job's time, and this decoder is the quickest."""
    from imagecodecs import png_decode

    pixels = decode_quickly(data)
    return png_decode(data) if pixels is None else pixels


def _open_jpeg(file: BinaryIO) -> Picture:
    from PIL.JpegImagePlugin import JpegImageFile

    with warnings.catch_warnings(action="ignore"):  # of makers' odd EXIF blocks
        image = JpegImageFile(file)
    scan_start = file.tell()

    def decode() -> Array:
        file.seek(scan_start)
        if b"\xff\xd9" not in file.read():
            raise ValueError("its end is missing")
        return _from_pillow(image)

    return Picture(
        *image.size,
        decode,
        orientation=_exif_orientation(image.info.get("exif")),
        simulated=SIMULATED_KEY.encode() in image.info.get("comment", b""),
    )


def _open_bmp(file: BinaryIO) -> Picture:
    from PIL.BmpImagePlugin import BmpImageFile

    image = BmpImageFile(file)
    return Picture(*image.size, lambda: _from_pillow(image))


def _from_pillow(image: Any) -> Array:
    if image.mode == "RGBA":
        pixels = np.array(image)
        return _on_white(pixels[..., :3], pixels[..., 3])
    mode = "L" if image.mode in ("1", "L") else "RGB"
    return np.array(image if image.mode == mode else image.convert(mode))


def _exif_orientation(block: bytes | None) -> int:
    from PIL.Image import Exif

    if not block:
        return 1
    exif = Exif()
    with warnings.catch_warnings(action="ignore"):
        try:
            exif.load(block)
            return _valid_orientation(exif.get(ORIENTATION_TAG))
        except (SyntaxError, ValueError, OSError):  # a viewer shows such a picture as stored
            return 1


def _valid_orientation(value: Any) -> int:
    return int(value) if value in range(1, 9) else 1


def _open_tiff(file: BinaryIO, number: int) -> Picture:
    import tifffile

    logging.getLogger("tifffile").disabled = True  # damage is told once, by our own message
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    series = tiff_series(tifffile.TiffFile(file))
    pages = [page for one in series for page in one]
    starts = accumulate(map(len, series[:-1]), initial=0) if series[1:] else range(len(pages))
    if number >= len(pages):
        raise ValueError(f"it has no page {number + 1}")
    channels = pages[number]
    page = channels[0].layout

    def decode() -> Array:
        if not all(channel.is_within(size) for channel in channels):
            raise ValueError("a part of its pixels is missing")
        if page.samplesperpixel > MAX_SAMPLES or page.imagedepth > 1:
            raise ValueError("it is a volume, or has more than five channels")
        if len(channels) == 3 and page.samplesperpixel == 1:
            return np.dstack([channel.read().reshape(page.shape) for channel in channels])
        return _tiff_pixels(page, channels[0].read())

    orientation = _valid_orientation(page.tags.valueof(ORIENTATION_TAG))
    return Picture(
        page.imagewidth,
        page.imagelength,
        decode,
        orientation,
        len(pages),
        series_starts=tuple(starts),
    )


def _tiff_pixels(page: Any, stored: Array) -> Array:
    separate, _, height, width, together = page.shaped
    stored = stored.reshape(separate, height, width, together)
    samples = stored[0] if separate == 1 else np.moveaxis(stored[..., 0], 0, -1)
    kind = page.photometric.name
    if kind == "PALETTE":
        indices = samples[..., 0].astype(np.uint8) if samples.dtype == bool else samples[..., 0]
        colours = page.colormap.T
        table = (colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)
        return (table[:, 0] if (table == table[:, :1]).all() else table)[indices]
    bits = int(np.max(page.bitspersample))
    if bits < 8:
        samples, bits = (samples.astype(np.uint8) * (255 // (2**bits - 1))), 8
    if samples.dtype not in (np.uint8, np.uint16):
        samples = samples.astype(np.float32)
    white = np.nanmax(samples) if samples.dtype.kind == "f" else 2**bits - 1
    channels = samples.shape[2] - len(page.extrasamples)
    colour = _tiff_colour(samples[..., : max(channels, 1)], kind, page.compression.name, white)
    alpha = next((extra.name for extra in page.extrasamples), "UNSPECIFIED")
    if alpha == "UNSPECIFIED":
        return colour
    return _on_white(colour, samples[..., channels], premultiplied=alpha == "ASSOCALPHA")


def _tiff_colour(samples: Array, kind: str, compression: str, white: Any) -> Array:
    if kind == "MINISWHITE":
        return white - samples[..., 0]
    if kind == "SEPARATED":
        paper = 1 - samples[..., 3:4].astype(np.float32) / white
        return ((white - samples[..., :3]) * paper).astype(samples.dtype)
    if kind == "YCBCR" and "JPEG" not in compression:  # the JPEG decoder gives RGB itself
        return cv2.cvtColor(np.ascontiguousarray(samples[..., [0, 2, 1]]), cv2.COLOR_YCrCb2RGB)
    return samples[..., :3] if kind in ("RGB", "YCBCR") else samples[..., 0]


def _on_white(colour: Array, alpha: Array, premultiplied: bool = False) -> Array:
    """Transparent parts show the page. An even alpha is padding, as many cameras write it."""
    if alpha.min() == alpha.max():
        return colour
    white = 1.0 if colour.dtype.kind == "f" else np.iinfo(colour.dtype).max
    cover = alpha.astype(np.float32) / white
    cover = cover if colour.ndim == 2 else cover[..., None]
    shown = np.minimum(colour * (1 if premultiplied else cover) + white * (1 - cover), white)
    return (shown if colour.dtype.kind == "f" else shown.round()).astype(colour.dtype)
