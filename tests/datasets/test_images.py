import io
import struct
import zlib
from contextlib import suppress

import cv2
import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from gaugemark.datasets.images import (
    count_pages,
    encode_png,
    image_size,
    load_image,
    read_image,
    read_named,
)
from gaugemark.words import InputError, LimitError

RNG = np.random.default_rng(0)
GREY = RNG.integers(0, 256, (24, 40), dtype=np.uint8)
DEEP = RNG.integers(0, 4096, (24, 40), dtype=np.uint16)
COLOUR = RNG.integers(0, 256, (24, 40, 3), dtype=np.uint8)


def saved(pixels, kind, **options):
    data = io.BytesIO()
    Image.fromarray(pixels).save(data, kind, **options)
    return data.getvalue()


def test_public_format_samples_open_as_a_viewer_shows_them(shared):
    paths = sorted((shared / "images/real/formats").iterdir())
    assert len(paths) >= 19
    for path in paths:
        ours = read_image(path)
        with Image.open(path) as image:
            theirs = ImageOps.exif_transpose(image)
        if theirs.mode == "RGBA":
            theirs = Image.alpha_composite(Image.new("RGBA", theirs.size, "white"), theirs)
        if not theirs.mode.startswith("I;16"):
            theirs = theirs.convert("RGB" if ours.ndim == 3 else "L")
        assert np.abs(ours.astype(int) - np.array(theirs)).max() <= 1, path.name
        assert image_size(path) == theirs.size, path.name


@pytest.mark.parametrize(
    ("pixels", "options"),
    [
        (DEEP, {"byteorder": ">"}),
        (DEEP, {"compression": "lzw", "predictor": True}),
        (DEEP, {"compression": "zlib", "tile": (16, 16), "bigtiff": True}),
        (GREY, {"compression": "packbits"}),
        (DEEP.astype(np.float32) / 7, {}),
        (COLOUR.astype(np.uint16) * 200, {"photometric": "rgb"}),
    ],
)
def test_tiff_keeps_its_values_whatever_its_name(tmp_path, pixels, options):
    tifffile.imwrite(tmp_path / "图 像.png", pixels, **options)
    read = read_image(tmp_path / "图 像.png")
    assert read.dtype == pixels.dtype
    assert np.array_equal(read, pixels)


def test_tiff_colour_models(tmp_path):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, 65535 - DEEP, photometric="miniswhite")
    assert np.array_equal(read_image(path), DEEP)
    tifffile.imwrite(path, np.moveaxis(COLOUR, 2, 0), photometric="rgb", planarconfig="separate")
    assert np.array_equal(read_image(path), COLOUR)
    for mode in ("CMYK", "RGBA", "P", "1", "LA", "YCbCr"):
        image = Image.fromarray(COLOUR).convert(mode)
        image.save(path)
        ours = read_image(path)
        theirs = np.array(image.convert("RGB" if ours.ndim == 3 else "L"), dtype=int)
        assert np.abs(ours - theirs).max() <= 2, mode


def test_sixteen_bit_colour_png_keeps_its_depth(tmp_path):
    pixels = COLOUR.astype(np.uint16) * 251
    (tmp_path / "a.png").write_bytes(encode_png(pixels))
    assert np.array_equal(read_image(tmp_path / "a.png"), pixels)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_orientation_is_applied(tmp_path, kind, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    (tmp_path / "a").write_bytes(saved(GREY, kind, exif=exif))
    stored = Image.open(io.BytesIO(saved(GREY, kind))).copy()
    stored.getexif()[274] = orientation
    assert np.array_equal(read_image(tmp_path / "a"), ImageOps.exif_transpose(stored))


def test_pages_of_a_stack(tmp_path):
    with tifffile.TiffWriter(tmp_path / "stack.tif") as writer:
        for page in range(3):
            writer.write(GREY // (page + 1))
    assert count_pages(tmp_path / "stack.tif") == 3
    assert np.array_equal(read_named(tmp_path, "stack.tif#3"), GREY // 3)
    with pytest.raises(InputError, match="no page 4"):
        read_named(tmp_path, "stack.tif#4")


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "TIFF"])
@pytest.mark.parametrize("kept", [0.0, 0.1, 0.6, 0.97])
def test_a_cut_off_file_is_an_error(tmp_path, kind, kept):
    data = saved(cv2.resize(COLOUR, (200, 200)), kind)
    (tmp_path / "cut.img").write_bytes(data[: int(len(data) * kept)])
    with pytest.raises(InputError, match=r"cut\.img"):
        read_image(tmp_path / "cut.img")


def test_a_jpeg_whose_copy_stopped_in_a_full_size_file_is_an_error(tmp_path):
    data = saved(cv2.resize(COLOUR, (200, 200)), "JPEG")
    (tmp_path / "a.jpg").write_bytes(data[: len(data) // 2].ljust(len(data), b"\0"))
    with pytest.raises(InputError, match="cut off"):
        read_image(tmp_path / "a.jpg")


def test_the_size_limit_is_judged_from_the_header(tmp_path):
    data = encode_png(GREY)
    header = b"IHDR" + struct.pack(">II", 30_000, 20_000) + data[24:29]
    checked = header + struct.pack(">I", zlib.crc32(header))
    (tmp_path / "a.png").write_bytes(data[:12] + checked + data[33:])
    with pytest.raises(LimitError, match="500 megapixels"):
        read_image(tmp_path / "a.png")


def test_a_simulated_image_says_so(tmp_path):
    for simulated in (True, False):
        (tmp_path / "a.png").write_bytes(encode_png(GREY, simulated))
        image = load_image(tmp_path / "a.png")
        assert image.simulated == simulated
        assert np.array_equal(image.pixels, GREY)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "TIFF"])
@given(edits=st.lists(st.tuples(st.integers(0, 200), st.integers(0, 255)), max_size=4))
def test_damaged_bytes_give_a_picture_or_a_clear_error(tmp_path_factory, kind, edits):
    data = bytearray(saved(GREY, kind))
    for place, value in edits:
        data[place] = value
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(data)
    with suppress(InputError):
        assert read_image(path).ndim in (2, 3)
