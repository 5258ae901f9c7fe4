"""The mark that a picture shows, and how good a picture of it that is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import cv2
import numpy as np

from gaugemark.datasets.devices.model import Box
from gaugemark.pipeline.kinds.mark_search import detect_marks
from gaugemark.pipeline.kinds.model import Search
from gaugemark.records.model import ImageEntry
from gaugemark.vision.marks.model import CUT_BY_FRAME, DOUBTFUL, OUT_OF_FOCUS, ROUND_KINDS, Mark
from gaugemark.vision.pixels import Array, image_centre, to_grey
from gaugemark.vision.usual_mark import agree
from gaugemark.words import Text, tr

SMOOTHINGS_PX = (1.2, 3.5)  # an edge's slope under both tells its own blur
SOFT, BLURRED = (1.7, 1.0), (2.5, 2.0)  # times the job's usual blur, and pixels more than it
GLARE_SHARE, FIRST_GLARE_SHARE = 0.1, 0.25  # of the pixels at a mark: above the usual; at first
WHITE = 0.985
ALIKE_SIZE = 1.25


@dataclass(frozen=True, eq=False)
class Sighting:
    marks: tuple[Mark, ...]
    mark: Mark | None  # the one that was aimed at
    blur_px: float | None = None
    glare: float | None = None

    @property
    def box_px(self) -> Box | None:
        return _box_round(self.mark) if self.mark else None


def sight(video: Array, search: Search, earlier: Sequence[Sighting]) -> Sighting:
    height_px, width_px = video.shape[:2]
    usual = agree([one.marks for one in earlier]) if len(earlier) >= 3 else None
    blank = ImageEntry("", "frame", "", width_px, height_px)
    entry = detect_marks(blank, video, replace(search, usual=usual))
    # Dirt does not start a job, but what is like the marks so far is a mark.
    sure = [
        mark
        for mark in entry.marks
        if DOUBTFUL not in mark.flags or any(_are_alike(mark, one.mark) for one in earlier)
    ]
    mark = aimed_at(sure, width_px, height_px)
    if mark is None:
        return Sighting(entry.marks, None)
    left, top, width, height = _box_round(mark)
    part = np.s_[max(top, 0) : top + height, max(left, 0) : left + width]
    grey = to_grey(video[part])
    drawn = np.zeros(video.shape[:2], np.uint8)
    outlines = [np.array(one, np.int32) for one in entry.drawings_px]
    cv2.drawContours(drawn, outlines, -1, 1, cv2.FILLED)
    white = 255 if video.dtype == np.uint8 else float(video.max())
    glare = float(np.mean((grey >= WHITE * white) & (drawn[part] == 0)))
    return Sighting(entry.marks, mark, _blur_px(grey, drawn[part]), glare)


def aimed_at(marks: Sequence[Mark], width_px: int, height_px: int) -> Mark | None:
    """Of the marks that are whole and about as sure as the best, the nearest to the centre."""
    centre = image_centre(width_px, height_px)
    whole = [mark for mark in marks if CUT_BY_FRAME not in mark.flags] or marks
    rivals = [mark for mark in whole if mark.score >= 0.8 * whole[0].score]
    return min(rivals, key=lambda mark: math.dist((mark.x_px, mark.y_px), centre), default=None)


def is_blurred(seen: Sighting, earlier: Sequence[Sighting]) -> bool:
    """Too much so to take. Optics that are always soft are learnt from a frame taken by hand."""
    is_flagged = seen.mark is not None and OUT_OF_FOCUS in seen.mark.flags
    if _usual([one.blur_px for one in earlier]) is None:
        return is_flagged
    return _is_softer(seen, earlier, (1.3, 0.3) if is_flagged else BLURRED)


def picture_complaint(seen: Sighting, earlier: Sequence[Sighting]) -> Text | None:
    if is_blurred(seen, earlier) or _is_softer(seen, earlier, SOFT):
        return tr("The mark is not sharp. Focus, and it is taken again.")
    usual = _usual([one.glare for one in earlier])
    if (seen.glare or 0) > (FIRST_GLARE_SHARE if usual is None else usual + GLARE_SHARE):
        return tr("There is glare at the mark. Turn the light down, and it is taken again.")
    return None


def _is_softer(seen: Sighting, earlier: Sequence[Sighting], limits: tuple[float, float]) -> bool:
    usual_px = _usual([one.blur_px for one in earlier])
    if usual_px is None or seen.blur_px is None:
        return False
    return seen.blur_px > max(limits[0] * usual_px, usual_px + limits[1])


def _usual(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None


def _are_alike(mark: Mark, other: Mark | None) -> bool:
    if other is None or mark.kind != other.kind:
        return False
    return 1 / ALIKE_SIZE < mark.size_px / other.size_px < ALIKE_SIZE


def _box_round(mark: Mark) -> Box:
    reach = round(mark.size_px * (0.7 if mark.kind in ROUND_KINDS else 2.5)) + 6
    return round(mark.x_px) - reach, round(mark.y_px) - reach, 2 * reach, 2 * reach


def _blur_px(grey: Array, drawn: Array) -> float:
    """The standard deviation of the blur of the steepest edges."""
    if drawn.any():
        levels = cv2.normalize(grey, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
        grey = cv2.inpaint(levels, cv2.dilate(drawn, None), 2, cv2.INPAINT_NS)
    slopes = []
    for sigma_px in SMOOTHINGS_PX:
        smooth = cv2.GaussianBlur(grey.astype(np.float32), (0, 0), sigma_px)
        slopes.append(float(np.quantile(np.hypot(*np.gradient(smooth)), 0.98)) + 1e-6)
    ratio = max((slopes[0] / slopes[1]) ** 2, 1.01)
    fine, coarse = SMOOTHINGS_PX
    return math.sqrt(max((coarse**2 - ratio * fine**2) / (ratio - 1), 0.25))
