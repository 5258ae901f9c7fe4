"""Every mark in an image, or the one at a place that the user points to."""

import math

from numpy.typing import ArrayLike

from gaugemark.vision.marks.model import Mark
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.round_marks import find_round_marks
from gaugemark.vision.pixels import to_grey


def find_marks(
    image: ArrayLike, kind: str = "auto", size_px: float | None = None
) -> tuple[Mark, ...]:
    pyramid = Pyramid(to_grey(image))
    marks = find_round_marks(pyramid, kind, 18, 1.1 * min(pyramid.width_px, pyramid.height_px))
    return tuple(sorted(marks, key=lambda mark: -mark.score))


def fit_near(
    image: ArrayLike, x_px: float, y_px: float, kind: str = "auto", size_px: float | None = None
) -> Mark | None:
    near = [
        m
        for m in find_marks(image, kind, size_px)
        if math.hypot(m.x_px - x_px, m.y_px - y_px) < m.size_px
    ]
    return near[0] if near else None
