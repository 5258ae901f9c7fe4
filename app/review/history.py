"""Undo and redo, worked out from the trail alone so that both outlive the window."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaugemark.records.model import Amendment


@dataclass(frozen=True)
class History:
    """The line that an undo would cancel, and the undo line that a redo would cancel."""

    to_undo: Amendment | None = None
    to_redo: Amendment | None = None


def replay(trail: Sequence[Amendment]) -> History:
    by_number = {line.number: line for line in trail}
    done: dict[int, Amendment] = {}
    undone: dict[int, Amendment] = {}
    for line in trail:
        target = by_number.get(line.cancels or 0)
        if line.action != "undo":
            done[line.number] = line
            undone.clear()
        elif target is None:
            continue
        elif target.action != "undo":
            done.pop(target.number, None)
            undone[line.number] = line
        elif undone.pop(target.number, None) and target.cancels:
            done[target.cancels] = by_number[target.cancels]
    return History(next(reversed(done.values()), None), next(reversed(undone.values()), None))
