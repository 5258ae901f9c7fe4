"""Which of a frame's finds may be dirt, glare or a scratch beside its marks."""

from dataclasses import replace

from gaugemark.vision.marks.model import DOUBTFUL, ROUND_KINDS, SIZE_RANGE, Mark


def ranked(marks: list[Mark]) -> tuple[Mark, ...]:
    """The best first. One tool makes a frame's marks, so what is unlike the best is doubtful.

    What was doubtful already, and is unlike a sure mark as well, is left out.
    """
    ordered = sorted(marks, key=lambda mark: (DOUBTFUL in mark.flags, -mark.score))
    kept = ordered[:1]
    for mark in ordered[1:]:
        if _are_alike(mark, ordered[0]):
            kept.append(mark)
        elif DOUBTFUL not in mark.flags or DOUBTFUL in ordered[0].flags:
            kept.append(doubted(mark))
    return tuple(sorted(kept, key=lambda mark: DOUBTFUL in mark.flags))


def doubted(mark: Mark) -> Mark:
    return mark if DOUBTFUL in mark.flags else replace(mark, flags=(*mark.flags, DOUBTFUL))


def _are_alike(mark: Mark, best: Mark) -> bool:
    if (mark.kind in ROUND_KINDS) != (best.kind in ROUND_KINDS):
        return False
    return SIZE_RANGE[0] < mark.size_px / best.size_px < SIZE_RANGE[1]
