import numpy as np
import pytest

from gaugemark.datasets.simulate.dials import FACES, simulate_close_up, simulate_face

CLEAN = {"noise": 0, "shading": 0, "shadow": 0, "face": 1.0, "ink": 0.0, "pointer": 0.0}
UPRIGHT = {"divisions": 100, "zero_deg": 0.0, "pivot_mm": (0.0, 0.0), "radius_mm": 20.0}


def test_a_seed_fixes_the_picture():
    first, again, other = (simulate_face(seed, pixel_um=200.0)[0] for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_the_ink_across_a_mark_adds_up_to_its_width():
    image, truth = simulate_close_up(3, **CLEAN, **UPRIGHT, reading_div=1.5)
    x, y = truth.scene.project((0, -19.3))
    columns = np.arange(round(x) - 30, round(x) + 31)
    ink = 1 - image[round(y), columns] / 255
    assert ink.sum() * truth.pixel_um / 1000 == pytest.approx(truth.mark_width_mm, abs=2e-4)
    assert np.average(columns, weights=ink) == pytest.approx(x, abs=0.02)


def test_the_pointer_ends_at_its_cover():
    image, truth = simulate_close_up(3, **CLEAN, **{**UPRIGHT, "zero_deg": -1.8}, reading_div=0.5)
    x, y = truth.tip_px
    assert truth.pointer_deg % 360 == pytest.approx(0, abs=1e-6)
    face = image[round(y) - 20 : round(y) + 20, round(x)] / 255
    assert round(y) - 20.5 + face.sum() == pytest.approx(y, abs=0.05)
    outer_y = truth.scene.project((0, -20))[1]
    left = (y - outer_y) * truth.pixel_um / 1000 / truth.scene.short_mm
    assert 100 * (1 - left) == pytest.approx(truth.tip_cover_percent, abs=1e-3)


def test_a_tilt_shifts_the_raised_pointer_against_the_face():
    _, truth = simulate_face(1, **UPRIGHT, tilt_deg=20.0, look_at_mm=(0, 0), pixel_um=200.0)
    shift_px = np.hypot(*np.subtract(truth.pivot_px, (truth.centre_x_px, truth.centre_y_px)))
    assert shift_px / 5 == pytest.approx(truth.tip_height_mm * np.sin(np.radians(20)), rel=0.01)


@pytest.mark.parametrize("kind", FACES)
def test_every_kind_of_face_differs_from_the_plain_one(kind):
    plain, image = (simulate_face(1, pixel_um=200.0, **FACES[name])[0] for name in ("plain", kind))
    assert image.dtype == np.uint8 and image.ndim == (3 if kind == "coloured" else 2)
    assert np.array_equal(image, plain) == (kind == "plain")
