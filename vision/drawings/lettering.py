"""Drawings of no set shape: captions, scale bars, and any stroke that is plainly ink."""

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import MIN_PEAK, PURE, chroma
from gaugemark.vision.drawings.sheet import Sheet
from gaugemark.vision.pixels import Array

MIN_CRISP_PX = 40  # of outline, before an ink is believed
CRISP_SHARE = 0.75  # of a stroke's neighbours hold no ink; a clipped glint fades out instead
MIN_CHROMA = 5
BOLD_CHROMA = 40
SOLID = 237  # the least level of full ink after JPEG
BAR_ASPECT = 4
MAX_BARS = 3
MARGIN = 0.25  # of the frame: a scale bar keeps out of the middle
_NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1))


def crisp_strokes(sheet: Sheet, is_known_ink: bool) -> Array | None:
    """Strokes in pure ink that have bare pixels right beside them, as no lens shows anything."""
    pure = cv2.bitwise_and(cv2.compare(sheet.plane, PURE, cv2.CMP_GE), sheet.strokes)
    if cv2.countNonZero(pure) < MIN_CRISP_PX / 2:
        return None
    height, width = pure.shape
    y, x = np.divmod(np.flatnonzero(pure > 0), width)
    count, labels = cv2.connectedComponents(pure)
    owners = labels[y, x]
    halfway = np.minimum((255 + 2 * sheet.ground[y, x].astype(int)) / 3, 255 - MIN_PEAK)
    edges, crisp = np.zeros(count), np.zeros(count)
    for dx, dy in _NEIGHBOURS:
        beside = sheet.plane[np.clip(y + dy, 0, height - 1), np.clip(x + dx, 0, width - 1)]
        edges += np.bincount(owners, beside < PURE, count)
        crisp += np.bincount(owners, beside < halfway, count)
    is_drawn = (crisp >= CRISP_SHARE * edges) & (edges >= MIN_CRISP_PX / 3)
    if not is_drawn.any() or not (
        is_known_ink or edges[is_drawn].sum() >= max(MIN_CRISP_PX, edges.sum() / 3)
    ):
        return None
    pure[y, x] = 255 * is_drawn[owners]
    return pure


def scale_bars(sheet: Sheet) -> list[tuple[slice, slice]]:
    """Solid, level oblongs with sheer edges, near the top or the bottom."""
    height = len(sheet.plane)
    bars = []
    for top in (0, height - round(MARGIN * height)):
        band = sheet.plane[top : top + round(MARGIN * height)]
        solid = cv2.compare(band, SOLID, cv2.CMP_GE)
        solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, np.ones((3, 15), np.uint8))
        for outline in cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            x, y, long, high = cv2.boundingRect(outline)
            if long < BAR_ASPECT * high or min(x, y) < 3 or y + high + 3 > len(band):
                continue
            rows = np.median(band[y - 3 : y + high + 3, x : x + long], axis=1)
            drops = 255 - rows[[1, -2]], 255 - rows[[0, -1]]
            is_sheer = (drops[0] >= np.maximum(MIN_PEAK, 0.85 * drops[1])).all()
            if is_sheer and solid[y : y + high, x : x + long].mean() > 0.9 * 255:
                bars.append((slice(top + y - 2, top + y + high + 2), slice(x - 2, x + long + 2)))
    return bars if len(bars) <= MAX_BARS else []


def added_colour(image: Array) -> Array:
    """Every coloured pixel of a monochrome camera's frame, without the haze that JPEG adds."""
    colour = chroma(image)
    bold = cv2.compare(colour, BOLD_CHROMA, cv2.CMP_GE)
    near, around = (cv2.dilate(bold, np.ones((side, side), np.uint8)) for side in (5, 9))
    haze = colour[cv2.subtract(around, near) > 0]
    least = max(MIN_CHROMA, 2 * np.quantile(haze, 0.9)) if len(haze) else MIN_CHROMA
    return cv2.bitwise_and(cv2.compare(colour, float(min(least, BOLD_CHROMA)), cv2.CMP_GE), near)
