"""The kind and size of mark that a specimen's frames agree on, and a search that expects it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from gaugemark.vision.drawings import Drawings
from gaugemark.vision.marks.model import CUT_BY_FRAME, DOUBTFUL, Mark
from gaugemark.vision.pixels import Array

MIN_WITNESSES = 3  # frames
ALIKE_SIZE = math.log(1.2)
SIZE_STEPS = 16  # in an octave: one frame more or less seldom changes what is expected


@dataclass(frozen=True)
class UsualMark:
    kind: str
    size_px: float
    is_alone: bool  # no frame has two, so a frame that shows one need not be searched further

    def fits(self, mark: Mark) -> bool:
        return mark.kind == self.kind and abs(math.log(mark.size_px / self.size_px)) <= ALIKE_SIZE

    def settles(self, marks: Sequence[Mark], count: int | None) -> bool:
        """Whether a frame leaves nothing to ask. ``count`` is the whole specimen's marks."""
        is_clean = all(mark.kind == self.kind and DOUBTFUL not in mark.flags for mark in marks)
        due = 1 if self.is_alone else count or math.inf
        return is_clean and sum(map(self.fits, marks)) >= due


def agree(frames: Sequence[Sequence[Mark]]) -> UsualMark | None:
    """What most of the frames with a sure mark show as their best one, in whatever order."""
    sure = [[m for m in marks if not {DOUBTFUL, CUT_BY_FRAME} & set(m.flags)] for marks in frames]
    best = [marks[0] for marks in sure if marks]
    if len(frames) < MIN_WITNESSES:  # a frame or two that hold the whole specimen
        best = [mark for marks in sure for mark in marks]
    if len(best) < MIN_WITNESSES:
        return None
    kinds = Counter(mark.kind for mark in best)
    kind = max(sorted(kinds), key=kinds.__getitem__)
    octaves = median(math.log2(mark.size_px) for mark in best if mark.kind == kind)
    size_px = round(2 ** (round(octaves * SIZE_STEPS) / SIZE_STEPS), 2)
    usual = UsualMark(kind, size_px, is_alone=True)
    witnesses = sum(map(usual.fits, best))
    if witnesses < MIN_WITNESSES or 2 * witnesses <= len(best):
        return None
    return UsualMark(kind, size_px, all(sum(map(usual.fits, marks)) <= 1 for marks in frames))


def find_with(
    usual: UsualMark, image: Array, size_px: float | None, drawings: Drawings | None
) -> tuple[Mark, ...]:
    """The marks of the usual kind, the best first. ``size_px`` is the size that the job gives.

    The search widens only as far as it must: about the usual size; then every size, since a mark
    may be far too shallow or deep; then the usual size alone, with less proof asked.
    """
    from gaugemark.vision.marks import find_marks

    def search(size_px: float | None, expected: bool = False) -> list[Mark]:
        marks = find_marks(image, usual.kind, size_px, drawings=drawings, expected=expected)
        return [mark for mark in marks if DOUBTFUL not in mark.flags or usual.fits(mark)]

    marks = search(size_px or usual.size_px) if usual.is_alone else []
    if not any(map(usual.fits, marks)) and not (usual.is_alone and size_px):
        marks = search(size_px)
    if not (usual.is_alone and any(map(usual.fits, marks))):
        faint = search(usual.size_px, expected=True)
        marks += [one for one in faint if not any(_overlap(one, other) for other in marks)]
    return tuple(marks)


def _overlap(one: Mark, other: Mark) -> bool:
    apart_px = math.hypot(one.x_px - other.x_px, one.y_px - other.y_px)
    return apart_px < (one.size_px + other.size_px + other.drag_px) / 2
