"""Everything thin that is printed on the face or lies over it, unrolled about the centre."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

COLUMNS = 900
ROW_RADII = 0.0175
RADII = np.arange(0.2, 1.02, ROW_RADII)
WIDEST_RADII = 0.13  # a pointer's stem is narrower than this; shade and glare are wider


@dataclass(frozen=True)
class PrintMap:
    """A row for each of RADII and a column for each angle. A scale mark is about 1."""

    strength: Array
    mark_contrast: float  # what 1 stands for, in grey levels of 255
    ink: int  # -1 if what it holds is dark, 1 if light


def map_print(view: View, scale: Scale) -> PrintMap:
    strength = _unrolled(view, scale, _thin(_calm(view), _side_px(view, scale), scale.ink))
    on_marks = np.rint(scale.angles[scale.seen] / TURN * COLUMNS).astype(int) % COLUMNS
    contrast = max(median(strength[np.abs(RADII - 1).argmin(), on_marks]), 1.0)
    return PrintMap(strength / contrast, contrast, scale.ink)


def map_opposite(view: View, scale: Scale, printed: PrintMap) -> PrintMap:
    """The same for what is light where the marks are dark, or dark where they are light.

    Bare face between two pieces of print is thin too, so it must also differ from the face around.
    """
    calm, side = _calm(view), _side_px(view, scale)
    around = cv2.blur(calm, (2 * side, 2 * side))
    apart = cv2.subtract(calm, around) if scale.ink < 0 else cv2.subtract(around, calm)
    strength = _unrolled(view, scale, cv2.min(_thin(calm, side, -scale.ink), apart))
    return PrintMap(strength / printed.mark_contrast, printed.mark_contrast, -scale.ink)


def _side_px(view: View, scale: Scale) -> int:
    return int(WIDEST_RADII * scale.plane.radius_px / view.step_px) | 1


def _calm(view: View) -> Array:
    return cv2.GaussianBlur(cv2.convertScaleAbs(view.pixels, alpha=255), (3, 3), 0.6)


def _thin(calm: Array, side_px: int, ink: int) -> Array:
    operation = cv2.MORPH_BLACKHAT if ink < 0 else cv2.MORPH_TOPHAT
    return cv2.morphologyEx(calm, operation, np.ones((side_px, side_px), np.uint8))


def _unrolled(view: View, scale: Scale, thin: Array) -> Array:
    points = scale.plane.polar(RADII, np.arange(COLUMNS) * (TURN / COLUMNS))
    rows = replace(view, pixels=thin).sample(points).astype(np.float32)
    return np.maximum(rows - median(rows[RADII < 0.9, ::7]), 0)
