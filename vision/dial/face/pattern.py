"""Which marks are short, medium and long, and whether the scale closes on itself."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.fitting import longest_run_round, median, median_along, runs, spread
from gaugemark.vision.pixels import Array

PERIODS = (2, 4, 5, 10, 20)  # divisions after which a scale's pattern of lengths repeats
MIN_EXCESS = 0.1  # in log size: less does not make a mark longer or bolder than a short one
SAME_SIZE = 0.07
SHORT, MEDIUM, LONG = range(3)
WHOLE_COUNT_SLACK = 0.3  # divisions in a turn, from a whole number
MIN_GAP_MARKS = 3
MIN_DIVISIONS = 20


@dataclass(frozen=True)
class Extent:
    """The numbers of a scale's marks."""

    numbers: Array
    closed: bool
    sure: bool = True  # that a scale with a gap begins and ends where it seems to


def find_ranks(numbers: Array, sizes: Array, seen: Array) -> Array | None:
    """SHORT, MEDIUM or LONG for each number modulo the pattern's length.

    Evenly spaced lines that are all alike are a knurl or a gear, and give ``None``.
    """
    numbers, sizes = numbers[seen], sizes[seen]
    best, best_cost = np.zeros(1), _cost(sizes - median(sizes))
    for period in PERIODS:
        groups = [sizes[numbers % period == place] for place in range(period)]
        if min(map(len, groups)) < (3 if period < 20 else 5):
            continue
        typical = np.array([median(group) for group in groups])
        cost = _cost(sizes - typical[numbers % period]) * (1 + 1.5 * period / len(sizes))
        if cost < best_cost:
            best, best_cost = typical, cost
    excess = best - np.sort(best)[(len(best) - 1) // 2]
    noise = 1.25 * spread(sizes - best[numbers % len(best)]) * np.sqrt(len(best) / len(sizes))
    longer = excess > max(MIN_EXCESS, 4 * noise, 0.25 * excess.max())
    if not longer.any():
        return None
    return np.where(longer, np.where(excess > excess.max() - SAME_SIZE, LONG, MEDIUM), SHORT)


def _cost(residuals: Array) -> float:
    return float(np.minimum(np.abs(residuals), 0.3).mean()) + 0.002


def class_medians(numbers: Array, values: Array, seen: Array, ranks: Array) -> Array:
    """The typical value of each rank; that of the short marks for a rank that is absent."""
    of_each = ranks[numbers % len(ranks)]
    groups = [values[seen & (of_each == rank)] for rank in (SHORT, MEDIUM, LONG)]
    return np.stack([median_along(group if len(group) else groups[0]) for group in groups])


def find_extent(
    numbers: Array, seen: Array, blank: Array, ranks: Array, per_turn: float
) -> Extent | None:
    """Tell a gap in the scale from marks that glare, a finger or the frame's edge hides.

    ``numbers`` go once round from the faintest place; ``blank`` is where bare face shows.
    """
    whole = round(per_turn)
    closed = Extent(numbers[0] + np.arange(whole), closed=True)
    fits = whole % len(ranks) == 0 and whole % 5 == 0
    solid = [(start, stop) for start, stop in runs(seen) if stop - start >= 3]
    if not solid:
        return None
    if longest_run_round(~seen)[1] < MIN_GAP_MARKS and abs(per_turn - whole) < WHOLE_COUNT_SLACK:
        return closed if whole % len(ranks) == 0 else None
    first, last = int(numbers[solid[0][0]]), int(numbers[solid[-1][1] - 1])
    gap = (numbers < first) | (numbers > last)
    is_bare = gap.sum() >= MIN_GAP_MARKS - 1 and blank[gap].mean() > 0.6
    start, stop = _nearest_major(first, ranks, -1), _nearest_major(last, ranks, 1)
    slips = abs(start - first), abs(stop - last)
    if fits and abs(per_turn - whole) < WHOLE_COUNT_SLACK:
        if not (is_bare and min(slips) == 0 and max(slips) <= 1):
            return closed
    elif not is_bare and max(slips) > 1:
        return None
    if stop - start < MIN_DIVISIONS or stop - start >= per_turn:
        return None
    sure = max(slips) <= 1 and (is_bare or max(slips) == 0) and (stop - start) % 5 == 0
    return Extent(np.arange(start, stop + 1), closed=False, sure=sure)


def _nearest_major(number: int, ranks: Array, outwards: int) -> int:
    """The end of a scale is a longer mark, and the pointer may hide it."""
    near = [number + outwards * step for step in (0, 1, -1, 2, -2)]
    if len(ranks) == 10 and np.count_nonzero(ranks) > 2:
        near.sort(key=lambda n: (ranks[n % 10] != LONG) + abs(n - number) / 1.5)
    return next((n for n in near if ranks[n % len(ranks)] != SHORT), number)
