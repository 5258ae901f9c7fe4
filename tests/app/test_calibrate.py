import json

import pytest

from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.marks import MarkShape, render_frame
from gaugemark.datasets.simulate.targets import simulate_target


@pytest.fixture
def calibrate(cli, tmp_path):
    target = tmp_path / "标定板.png"
    target.write_bytes(encode_png(simulate_target(distortion=0.02)))

    def run(*more, target_kind="dots", out="camera.json"):
        options = ["--target", target_kind, "--pitch-mm", 0.2, "--out", tmp_path / out]
        return cli("calibrate", target, *more, *options)

    return run


def test_the_camera_file_places_a_mark_in_the_corner(calibrate, cli, tmp_path):
    code, out, err = calibrate("--u-scale", 1e-4, "--certificate", "C-17", "--json")
    document = json.loads(out)
    assert (code, document["warnings"]) == (0, []) and "Warning" not in err
    assert document["pixel_um"] == pytest.approx(6.25, rel=1e-4)
    assert document["u_pixel_um"] == pytest.approx(6.25e-4, rel=0.15)
    stored = json.loads((tmp_path / "camera.json").read_bytes())
    assert stored["target"] == {
        "kind": "dots",
        "pitch_mm": 0.2,
        "u_scale": 1e-4,
        "certificate": "C-17",
    }

    frame = tmp_path / "mark.png"
    frame.write_bytes(encode_png(render_frame([MarkShape("punch", 583.5, 41.5, 60)], 640, 480, 1)))
    _, out, _ = cli("marks", frame, "--camera", tmp_path / "camera.json", "--json")
    [mark] = json.loads(out)["images"][0]["marks"]
    scale_mm = 0.00625 * (1 + 0.02 * (330 / 400) ** 2)
    assert (mark["x_mm"], mark["y_mm"]) == pytest.approx(
        (264 * scale_mm, 198 * scale_mm), abs=0.002
    )


def test_without_a_stated_uncertainty_it_warns_and_draws(calibrate, tmp_path):
    code, out, err = calibrate("--overlay", tmp_path / "drawn")
    assert code == 0 and "6.2" in out and "0.1 %" in err
    assert read_image(tmp_path / "drawn" / "标定板.overlay.png").shape == (480, 640, 3)


def test_no_target_writes_no_file(calibrate, tmp_path):
    code, out, err = calibrate("--json", target_kind="chessboard")
    assert code == 1 and json.loads(out)["pixel_um"] is None and "标定板.png" in err
    assert not (tmp_path / "camera.json").exists()


def test_an_unreadable_image_does_not_stop_the_rest(calibrate, tmp_path):
    code, _, err = calibrate(tmp_path / "absent.png")
    assert code == 1 and "absent.png" in err and (tmp_path / "camera.json").exists()


def test_an_image_is_never_overwritten(calibrate):
    code, _, err = calibrate(out="标定板.png")
    assert code == 2 and "names an image" in err
