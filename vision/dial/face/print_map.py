"""Everything thin that is printed on the face or lies over it, unrolled about the centre."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import median
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array

COLUMNS = 900
ROW_RADII = 0.0175
RADII = np.arange(0.2, 1.3, ROW_RADII)
WIDEST_RADII = 0.13  # a pointer's stem is narrower than this; shade and glare are wider


@dataclass(frozen=True)
class PrintMap:
    """A row for each of RADII and a column for each angle. A scale mark is about 1."""

    strength: Array
    mark_contrast: float  # what 1 stands for, in the view's brightness


def map_print(view: View, scale: Scale) -> PrintMap:
    strength = _unrolled(view, scale, scale.ink)
    on_marks = np.rint(scale.angles[scale.seen] / TURN * COLUMNS).astype(int) % COLUMNS
    contrast = median(strength[np.abs(RADII - 1).argmin(), on_marks]) + 1e-9
    return PrintMap(strength / contrast, contrast)


def map_opposite(view: View, scale: Scale, printed: PrintMap) -> PrintMap:
    """The same for what is light where the marks are dark, or dark where they are light."""
    return replace(printed, strength=_unrolled(view, scale, -scale.ink) / printed.mark_contrast)


def _unrolled(view: View, scale: Scale, ink: int) -> Array:
    side = int(WIDEST_RADII * scale.plane.radius_px / view.step_px) | 1
    operation = cv2.MORPH_BLACKHAT if ink < 0 else cv2.MORPH_TOPHAT
    calm = cv2.convertScaleAbs(cv2.GaussianBlur(view.pixels, (3, 3), 0.6), alpha=255)
    thin = cv2.morphologyEx(calm, operation, np.ones((side, side), np.uint8))
    points = scale.plane.polar(RADII, np.arange(COLUMNS) * (TURN / COLUMNS))
    rows = replace(view, pixels=thin).sample(points).astype(np.float32) / 255
    return np.maximum(rows - median(rows[RADII < 0.9, ::7]), 0)
