"""Public photographs of indentations, dots and strain grids, against model labels."""

import cv2
import numpy as np
import pytest

from benchmarks.marks_real import against_label
from benchmarks.marks_scoring import ROUND, labelled
from gaugemark.datasets.images import read_image
from gaugemark.vision.marks import find_marks
from gaugemark.vision.pixels import to_grey


@pytest.fixture
def real(shared):
    return shared / "images/real"


def darkened(path, scale):
    grey = to_grey(read_image(path))
    resized = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    return (255 * (resized / 255) ** 1.5).astype(np.uint8)


def test_every_label_is_found_and_stays_put_when_its_image_is_turned(real):
    labels = list(labelled(real / "marks.csv"))
    assert len(labels) == 24
    for row, label in labels:
        over_tolerance, over_u = against_label(to_grey(read_image(real / row["file"])), label)
        assert over_tolerance < 1, row
        assert over_u < 2, row


def test_flawed_steel_holds_no_round_mark(real):
    for path in (real / "blank").iterdir():
        assert not [mark for mark in find_marks(read_image(path)) if mark.kind in ROUND], path


@pytest.mark.parametrize("scale", [0.7, 1.1, 1.3])
def test_a_lamp_mirrored_in_a_faint_indentation_is_not_the_mark(real, scale):
    (mark,) = find_marks(darkened(real / "marks/ball-indent-ringlight-dark.jpg", scale), "punch")
    assert mark.size_px / scale == pytest.approx(960, rel=0.02)


@pytest.mark.parametrize("scale", [0.95, 1.2, 1.4])
def test_lines_are_found_among_coarse_grain(real, scale):
    image = darkened(real / "marks/sheet-grid-square-lines.jpg", scale)
    grainy = image + np.random.default_rng(0).normal(0, 6, image.shape)
    assert len(find_marks(grainy, "line")) >= 10
