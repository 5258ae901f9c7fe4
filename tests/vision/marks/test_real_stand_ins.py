"""Public photographs of indentations, dots and strain grids, against model labels."""

import cv2
import numpy as np
import pytest

from benchmarks.marks_real import CHANGES, TURNS, found_at, moves, over_tolerance, photographs
from benchmarks.marks_scoring import ROUND
from gaugemark.datasets.images import read_image
from gaugemark.vision.marks import find_marks
from gaugemark.vision.pixels import to_grey

SOME_CHANGES = ("mirrored", "quarter turn", "half turn", "binned by 3", "gamma 1.4")


@pytest.fixture
def real(shared):
    return shared / "images/real"


def darkened(path, scale):
    grey = to_grey(read_image(path))
    resized = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    return (255 * (resized / 255) ** 1.5).astype(np.uint8)


@pytest.mark.parametrize(("table", "count"), [("marks.csv", 24), ("hard.csv", 6)])
def test_every_label_is_found_and_stays_put_when_its_image_is_changed(real, table, count):
    frames = list(photographs(real, table))
    assert sum(len(labels) for *_, labels in frames) == count
    changes = {name: CHANGES[name] for name in SOME_CHANGES}
    for name, image, labels in frames:
        assert max(map(over_tolerance, found_at(image, labels), labels)) < 1, name
        for move in moves(image, labels, changes):
            assert move.over_u < (2 if move.change in TURNS else 3), (name, move)


def test_a_hard_frame_gives_its_one_round_mark_and_nothing_sure_beside_it(real):
    for name, image, (label,) in photographs(real, "hard.csv"):
        best, *others = find_marks(image)
        assert over_tolerance(best, label) < 1, name
        assert best.size_px == pytest.approx(label.size_px, rel=0.04), name
        assert not {"dragged", "doubtful"} & set(best.flags), name
        assert all("doubtful" in mark.flags for mark in others), name


def test_flawed_steel_holds_no_round_mark_and_no_sure_stroke(real):
    for path in (real / "blank").iterdir():
        for mark in find_marks(read_image(path)):
            assert mark.kind not in ROUND, path
            assert "doubtful" in mark.flags, path


@pytest.mark.parametrize("scale", [0.7, 1.1, 1.3])
def test_a_lamp_mirrored_in_a_faint_indentation_is_not_the_mark(real, scale):
    (mark,) = find_marks(darkened(real / "marks/ball-indent-ringlight-dark.jpg", scale), "punch")
    assert mark.size_px / scale == pytest.approx(960, rel=0.02)


@pytest.mark.parametrize("scale", [0.95, 1.2, 1.4])
def test_lines_are_found_among_coarse_grain(real, scale):
    image = darkened(real / "marks/sheet-grid-square-lines.jpg", scale)
    grainy = image + np.random.default_rng(0).normal(0, 6, image.shape)
    assert len(find_marks(grainy, "line")) >= 10
