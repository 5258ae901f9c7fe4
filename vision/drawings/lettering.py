"""Drawings of no set shape: captions, scale bars, and any stroke that is plainly ink."""

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import PURE, chroma
from gaugemark.vision.drawings.sheet import AMPLE_ROOM, MIN_ROOM, Sheet
from gaugemark.vision.pixels import Array

MIN_CRISP_PX = 40  # of outline, before an ink is believed
CRISP_SHARE = 0.75  # of a stroke's neighbours hold no ink; a clipped glint fades out instead
MIN_CHROMA = 5
BOLD_CHROMA = 40
SOLID = 237  # the least level of full ink after JPEG
BAR_ASPECT = 4
MAX_BARS = 3
MARGIN = 0.25  # of the frame: a scale bar keeps out of the middle
CAPTION_MARGIN = 0.15  # of the frame's height
MIN_LETTER_PX = 6
MAX_CAPTIONS = 8  # more are glints or print
_NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1))


def crisp_strokes(sheet: Sheet, is_known_ink: bool) -> Array | None:
    """Strokes in pure ink that have bare pixels right beside them, as no lens shows anything."""
    pure = cv2.bitwise_and(cv2.compare(sheet.plane, PURE, cv2.CMP_GE), sheet.strokes)
    if cv2.countNonZero(pure) < MIN_CRISP_PX / 2:
        return None
    height, width = pure.shape
    y, x = np.divmod(np.flatnonzero(pure > 0), width)
    count, labels = cv2.connectedComponents(
        pure, ltype=cv2.CV_16U if len(x) < 2**16 else cv2.CV_32S
    )
    owners = labels[y, x]
    room = MIN_ROOM if is_known_ink else AMPLE_ROOM
    halfway = np.minimum((255 + 2 * sheet.ground[y, x].astype(int)) / 3, 255 - room)
    edges, crisp = np.zeros(count), np.zeros(count)
    for dx, dy in _NEIGHBOURS:
        beside = sheet.plane[np.clip(y + dy, 0, height - 1), np.clip(x + dx, 0, width - 1)]
        edges += np.bincount(owners, beside < PURE, count)
        crisp += np.bincount(owners, beside < halfway, count)
    is_drawn = (crisp >= CRISP_SHARE * edges) & (edges >= MIN_CRISP_PX / 3)
    if not is_known_ink and edges[is_drawn].sum() < max(MIN_CRISP_PX, edges.sum() / 3):
        is_drawn &= edges >= 5 * MIN_CRISP_PX  # among glints, only a long stroke is believed
    if not is_drawn.any():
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
            if long < BAR_ASPECT * high or min(x, y) < 5 or y + high + 5 > len(band):
                continue
            gaps = 255 - np.median(band[y - 5 : y + high + 5, x : x + long], axis=1)
            is_sheer = (gaps[[2, -3]] >= np.maximum(AMPLE_ROOM, 0.85 * gaps[[0, -1]])).all()
            is_solid = gaps.min() <= 5 and solid[y : y + high, x : x + long].mean() > 0.9 * 255
            if is_sheer and is_solid:
                bars.append(_grown(x, top + y, long, high))
    return bars if len(bars) <= MAX_BARS else []


def captions(sheet: Sheet, mask: Array) -> list[tuple[slice, slice]]:
    """Rows of bold strokes in the frame's corners, where a machine writes its zoom and scale."""
    height, width = mask.shape
    deep = round(CAPTION_MARGIN * height)
    words = np.ones((1, max(9, width // 50)), np.uint8)
    found = []
    for top in (0, height - deep):
        rows = slice(top, top + deep)
        bold = cv2.subtract(sheet.above(2 * sheet.min_cover, rows), mask[rows])
        bold[sheet.ground[rows] > 255 - AMPLE_ROOM] = 0
        joined = cv2.morphologyEx(bold, cv2.MORPH_CLOSE, words)
        for outline in cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            x, y, long, high = cv2.boundingRect(outline)
            if not MIN_LETTER_PX <= high <= long or min(x, width - x - long) > MARGIN * width:
                continue
            if y + high < deep and bold[y : y + high, x : x + long].mean() > 0.12 * 255:
                found.append(_grown(x, top + y, long, high))
    return found if len(found) <= MAX_CAPTIONS else []


def coloured_strokes(sheet: Sheet) -> Array:
    """Whatever is narrow and boldly of a hue that the scene lacks, with its fringe."""
    near = cv2.dilate(sheet.above(2.5 * sheet.min_cover), np.ones((5, 5), np.uint8))
    return cv2.bitwise_and(near, sheet.strokes)


def _grown(x: int, y: int, long: int, high: int) -> tuple[slice, slice]:
    """The rows and columns of a box, with room for a smoothed edge."""
    return slice(max(0, y - 2), y + high + 2), slice(max(0, x - 2), x + long + 2)


def added_colour(image: Array) -> Array:
    """Every coloured pixel of a monochrome camera's frame, without the haze that JPEG adds."""
    colour = chroma(image)
    bold = cv2.compare(colour, BOLD_CHROMA, cv2.CMP_GE)
    near = cv2.dilate(bold, np.ones((5, 5), np.uint8))
    tinted = cv2.compare(colour, MIN_CHROMA, cv2.CMP_GE)
    if not cv2.hasNonZero(cv2.subtract(tinted, near)):
        return tinted
    around = cv2.dilate(near, np.ones((5, 5), np.uint8))
    haze = colour[cv2.subtract(around, near) > 0]
    least = max(MIN_CHROMA, 2 * np.quantile(haze, 0.9)) if len(haze) else MIN_CHROMA
    return cv2.bitwise_and(cv2.compare(colour, float(min(least, BOLD_CHROMA)), cv2.CMP_GE), near)
