"""What counts as a page, and pixels that a file stores in a less usual way."""

import io
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from gaugemark.datasets.images import count_pages, read_image
from gaugemark.datasets.stage_tags import read_positions
from gaugemark.job.loading import load_job

STACK = np.random.default_rng(0).integers(0, 256, (4, 3, 24, 40), dtype=np.uint8)


@pytest.mark.parametrize("flavour", ["imagej", "ome"])
def test_channels_are_no_pages(tmp_path, flavour):
    path = tmp_path / "stack.tif"
    options = {flavour: True, "photometric": "minisblack", "metadata": {"axes": "ZCYX"}}
    tifffile.imwrite(path, STACK, **options)
    assert count_pages(path) == 4
    assert np.array_equal(read_image(path, 2), np.moveaxis(STACK[2], 0, -1))


def test_a_mask_is_no_page(tmp_path):
    with tifffile.TiffWriter(path := tmp_path / "masked.tif") as tiff:
        for page in STACK[:2, 0]:
            tiff.write(page, metadata=None)
            tiff.write(page > 9, photometric="mask", subfiletype=4, metadata=None)
    assert count_pages(path) == 2
    assert np.array_equal(read_image(path, 1), STACK[1, 0])


def test_an_imagej_stack_with_one_directory_has_all_its_pages(tmp_path):
    path = tmp_path / "stack.tif"
    tifffile.imwrite(path, STACK[:, 0], imagej=True, truncate=True, metadata={"axes": "ZYX"})
    assert count_pages(path) == 4
    assert np.array_equal(read_image(path, 3), STACK[3, 0])


def test_a_tile_list_chooses_its_series(tmp_path):
    with tifffile.TiffWriter(tmp_path / "all.ome.tif", ome=True) as tiff:
        for series in STACK[:3]:
            tiff.write(series[:2], metadata={"axes": "ZYX"})
    tiles = "".join(f"all.ome.tif; {n}; ({30 * n}, 0)\n" for n in range(3))
    (tmp_path / "tiles.txt").write_text("dim = 2\n" + tiles)
    (tmp_path / "job.toml").write_text(
        'spec = "gauge-length-marker"\n[camera]\npixel_um = 5\n[marks]\npitch_mm = 5\n'
        '[frames]\ntiles = "tiles.txt"\n'
    )
    names = [image.name for image in load_job(tmp_path).images]
    assert names == ["all.ome.tif", "all.ome.tif#3", "all.ome.tif#5"]


def test_exif_after_a_pngs_pixels_turns_it(tmp_path):
    Image.fromarray(STACK[0, 0]).save(saved := io.BytesIO(), "png")
    exif = Image.Exif()
    exif[274] = 6
    chunk = b"eXIf" + exif.tobytes()[6:]
    late = (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4)
    (path := tmp_path / "late.png").write_bytes(
        saved.getvalue()[:-12] + late + saved.getvalue()[-12:]
    )
    assert np.array_equal(read_image(path), np.rot90(STACK[0, 0], -1))


def test_premultiplied_alpha_is_applied_once(tmp_path):
    colour, alpha = np.moveaxis(STACK[0], 0, -1), STACK[1, 0][..., None]
    multiplied = (colour * (alpha / 255)).round().astype(np.uint8)
    for kind, stored in (("assocalpha", multiplied), ("unassalpha", colour)):
        pixels = np.dstack([stored, alpha])
        tifffile.imwrite(tmp_path / f"{kind}.tif", pixels, photometric="rgb", extrasamples=[kind])
    one, other = (read_image(path).astype(int) for path in tmp_path.glob("*.tif"))
    assert np.abs(one - other).max() <= 1


def test_a_position_is_that_of_its_page_and_not_of_a_channel(tmp_path):
    plane = {"PositionX": [z for z in range(4) for _ in range(3)], "PositionY": [7] * 12}
    plane |= {"PositionXUnit": ["mm"] * 12, "PositionYUnit": ["mm"] * 12}
    described = {"axes": "ZCYX", "Plane": plane}
    path = tmp_path / "stack.ome.tif"
    tifffile.imwrite(path, STACK, photometric="minisblack", metadata=described)
    assert [position.x_mm for position in read_positions(path)] == [0, 1, 2, 3]
