import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.datasets.camera_file import read_camera, write_camera
from gaugemark.measure.camera import Calibration, Camera
from gaugemark.words import InputError

CAMERA = Camera(6.25, 0.001, False, 1.001, 1e-5, (-0.008,), (1e-5,), (1e-4, 0.0), 0.01, 640, 480)
CALIBRATION = Calibration(CAMERA, "dots", 0.2, 1e-4, 0.01, 277, certificate="证书 17")
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    st.lists,
    max_leaves=4,
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("camera") / "相机.json"


def test_a_camera_comes_back_as_it_was_written(path):
    write_camera(path, CALIBRATION)
    assert read_camera(path) == CAMERA
    assert json.loads(path.read_bytes())["target"]["certificate"] == "证书 17"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_file_saved_again_by_notepad_is_read(path, encoding):
    write_camera(path, CALIBRATION)
    path.write_text(path.read_text("utf-8"), encoding)
    assert read_camera(path) == CAMERA


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pixel_um = 6", "not a camera file"),
        ('{"format": 2, "pixel_um": 6}', "format 1"),
        ('{"pixel_um": NaN}', "pixel_um"),
        ('{"pixel_um": 6, "distortion": [0.1]}', "width_px"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(path, text, message):
    path.write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read_camera(path)


@given(st.dictionaries(st.sampled_from(list(vars(CAMERA))), JSON, max_size=2))
def test_any_values_give_a_usable_camera_or_a_clear_error(path, changes):
    path.write_text(json.dumps(vars(CAMERA) | changes), "utf-8")
    try:
        offset_mm = read_camera(path).offset_mm(1, 2, 640, 480)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert json.dumps(offset_mm, allow_nan=False)
