import json
from dataclasses import FrozenInstanceError, asdict

import numpy as np
import pytest

import gaugemark
from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.marks import MarkShape, render_frame
from gaugemark.overlays import canvas


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "图像 1"
    folder.mkdir()
    for name, shapes in (("a", [MarkShape("punch", 259.5, 99.5, 70)]), ("blank", [])):
        (folder / f"{name}.png").write_bytes(encode_png(render_frame(shapes, 400, 300, seed=1)))
    return folder


def test_a_folder_gives_offsets_right_and_up_and_nothing_for_blank_metal(cli, folder):
    code, out, _ = cli("marks", folder, "--pixel-um", 5, "--json")
    marked, blank = json.loads(out)["images"]
    assert (code, blank["marks"], blank["error"]) == (0, [], None)
    (mark,) = marked["marks"]
    assert (mark["x_mm"], mark["y_mm"]) == pytest.approx((0.3, 0.25), abs=0.002)


def test_python_gives_the_commands_keys_frozen(cli, folder):
    (mark,) = gaugemark.find_marks(read_image(folder / "a.png"))
    (printed,) = json.loads(cli("marks", folder / "a.png", "--json")[1])["images"][0]["marks"]
    assert asdict(mark) == printed | {"flags": ()}
    with pytest.raises(FrozenInstanceError):
        mark.x_px = 0


def test_a_bad_image_is_named_and_the_rest_are_measured(cli, folder):
    (folder / "cut.png").write_bytes((folder / "a.png").read_bytes()[:2000])
    code, out, err = cli("marks", folder / "*.png")
    assert code == 1
    assert "punch" in out
    assert "cut.png" in err


def test_the_overlay_shows_the_edge_points_and_the_fit(cli, folder, tmp_path):
    assert cli("marks", folder / "a.png", "--overlay", tmp_path / "drawn")[0] == 0
    picture = read_image(tmp_path / "drawn/a.overlay.png").astype(int)
    for colour in (canvas.USED, canvas.FIT):
        rows, columns = np.nonzero(np.abs(picture - colour).sum(axis=2) < 110)
        assert np.hypot(columns - 259.5, rows - 99.5) == pytest.approx(35, abs=3)
        assert len(rows) > 10


@pytest.mark.parametrize("options", [("--size-px", 0), ("--pixel-um", -1), ("--kind", "ring")])
def test_bad_options_are_refused(cli, folder, options):
    code, _, err = cli("marks", folder, *options)
    assert code == 2
    assert options[0] in err
