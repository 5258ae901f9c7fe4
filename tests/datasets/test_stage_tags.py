import json

import numpy as np
import pytest
import tifffile

from gaugemark.datasets.stage_tags import MICRO_MANAGER_TAG, Position, read_positions
from gaugemark.words import InputError

PIXELS = np.zeros((8, 8), np.uint8)


def write_ome(path, planes, *units):
    plane = {"PositionX": [x for x, _ in planes], "PositionY": [y for _, y in planes]}
    for axis, unit in zip("XY", units, strict=False):
        plane[f"Position{axis}Unit"] = [unit] * len(planes)
    stack = np.stack([PIXELS] * len(planes))
    metadata = {"axes": "TYX", "Plane": plane}
    tifffile.imwrite(path, stack, ome=True, photometric="minisblack", metadata=metadata)
    return path


def test_each_plane_of_an_ome_tiff_has_its_position_in_its_unit(tmp_path):
    path = write_ome(tmp_path / "a.ome.tif", [(1500, -2), (11500, -2.5)], "µm", "mm")
    assert read_positions(path) == (Position(1.5, -2), Position(11.5, -2.5))


def test_each_image_of_an_ome_tiff_has_its_own_page(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif", ome=True) as writer:
        for x_mm in (1.0, 2.0, 3.0):
            plane = {"PositionX": x_mm, "PositionY": 0.5}
            plane |= {"PositionXUnit": "mm", "PositionYUnit": "mm"}
            writer.write(np.dstack([PIXELS] * 3), metadata={"Plane": plane})
    assert [position.x_mm for position in read_positions(tmp_path / "a.tif")] == [1, 2, 3]


def test_a_position_with_no_unit_is_never_guessed(tmp_path):
    path = write_ome(tmp_path / "a.ome.tif", [(1500, 2000)])
    with pytest.raises(InputError, match="position_unit"):
        read_positions(path)
    assert read_positions(path, "um") == (Position(1.5, 2),)


def test_micro_managers_tag_is_read(tmp_path):
    tag = json.dumps({"XPositionUm": 1500.0, "YPositionUm": "-250", "ZPositionUm": 10})
    tifffile.imwrite(tmp_path / "a.tif", PIXELS, extratags=[(MICRO_MANAGER_TAG, "s", 0, tag, True)])
    assert read_positions(tmp_path / "a.tif") == (Position(1.5, -0.25, 0.01),)


def test_other_files_have_no_position(tmp_path):
    tifffile.imwrite(tmp_path / "plain.tif", PIXELS, description="<OME><Image")
    (tmp_path / "a.png").write_bytes(b"not a TIFF")
    assert read_positions(tmp_path / "plain.tif") == read_positions(tmp_path / "a.png") == (None,)
