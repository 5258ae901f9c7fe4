"""Finds what a measuring machine's software drew into a frame: crosshairs, tools, captions.

A drawing is told from the scene by what no camera gives: colour in a monochrome frame, pure ink
with no blur, or a thin line that keeps exactly to a row, a column or a circle.
"""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.drawings.circles import find_circles
from gaugemark.vision.drawings.glance import Glance, Scan, Suspect, glance
from gaugemark.vision.drawings.lettering import (
    added_colour,
    captions,
    coloured_strokes,
    crisp_strokes,
    scale_bars,
)
from gaugemark.vision.drawings.lines import find_lines
from gaugemark.vision.drawings.model import Drawings, Outline
from gaugemark.vision.drawings.sheet import Sheet
from gaugemark.vision.drawings.unmixing import see_through
from gaugemark.vision.pixels import Array, as_image

__all__ = ["Drawings", "Outline", "find_drawings"]

MIN_SIDE_PX = 32
MAX_SIDE_PX = 10_000  # no camera's frame is larger
CROSSHAIR_PEAKS = 12
MAX_SHARE = 0.2  # of a frame; more than this is the picture itself


def find_drawings(image: ArrayLike, *, unmix: bool = True) -> Drawings | None:
    """What is drawn into a grey or RGB frame of any bit depth; None if nothing is.

    Without ``unmix`` every pixel with any ink is masked, which holds for other frames and channels.
    """
    frame = as_image(image)
    if min(frame.shape[:2]) < MIN_SIDE_PX or max(frame.shape[:2]) > MAX_SIDE_PX:
        return None
    scan = Scan(frame)
    levels = min(0.0, float(scan.pixels.min())), float(scan.pixels.max())
    seen = glance(scan, _in_8_bits(scan.pixels, *levels))
    if not seen.suspects:
        return None
    frame = _in_8_bits(frame, *levels)
    mask = np.zeros(frame.shape[:2], np.uint8)
    coloured = [suspect for suspect in seen.suspects if suspect.ink.is_coloured]
    if not seen.is_monochrome:
        for suspect in coloured:
            _paint(mask, frame, suspect, seen)
    elif any(_is_added_colour(frame, suspect, seen) for suspect in coloured):
        mask = added_colour(frame)
    has_colour = bool(coloured) and cv2.hasNonZero(mask)
    for suspect in seen.suspects[len(coloured) :]:
        _paint(mask, frame, suspect, seen)
    if not 0 < cv2.countNonZero(mask) <= MAX_SHARE * mask.size:
        return None
    drawings = Drawings(mask > 0)
    return see_through(frame, drawings, seen.is_monochrome) if unmix and has_colour else drawings


def _in_8_bits(image: Array, black: float, white: float) -> Array:
    if image.dtype == np.uint8:
        return image
    gain = 255 / (white - black or 1.0)
    return cv2.convertScaleAbs(image, None, gain, -gain * black)


def _is_added_colour(frame: Array, suspect: Suspect, seen: Glance) -> bool:
    """It must show itself as a tool: a picture of a grey dial may have a red pointer."""
    if suspect.crossed >= CROSSHAIR_PEAKS:
        return True
    return _paint(np.zeros(frame.shape[:2], np.uint8), frame, suspect, seen)


def _paint(mask: Array, frame: Array, suspect: Suspect, seen: Glance) -> bool:
    """Adds what is drawn in one ink to the mask, and says whether anything is."""
    ink = suspect.ink
    sheet = Sheet(frame, ink, mask if cv2.hasNonZero(mask) else None)
    lines = find_lines(sheet)
    for line in lines:
        line.paint(mask, sheet)
    circles = find_circles(sheet, lines) if lines or suspect.stands_out else []
    for circle in circles:
        circle.paint(mask, sheet)
    is_used = bool(lines or circles)
    if ink.is_grey or (seen.is_flat and not ink.is_coloured):
        return is_used
    crisp = crisp_strokes(sheet, is_used)
    if crisp is not None:
        mask |= crisp
    bars, beside_bars = scale_bars(sheet), mask.copy()
    for box in bars:
        beside_bars[box] = 255
    if not (is_used or bars or crisp is not None):
        return False
    words = captions(sheet, beside_bars)
    if not (is_used or words or crisp is not None):
        return False  # a scale bar says how long it is
    for box in bars + words:
        mask[box] = 255
    if ink.is_coloured and not ink.is_reddish and suspect.stands_out:
        mask |= coloured_strokes(sheet)
    return True
