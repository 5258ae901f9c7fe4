"""Which marks are short, medium and long, and whether the scale closes on itself."""

from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.dial.face.fitting import longest_run_round, median_along, running_median, runs
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

SHORT, MEDIUM, LONG = range(3)
MAJOR_PERIODS = (2, 4, 5, 10)
MIN_EXCESS = 0.07  # in log size: less does not make a mark longer or bolder than another
FIRST_T, FURTHER_T = (
    5.0,
    3.5,
)  # Student's t: that some marks are longer, and that there is a third size
USUAL_COUNTS = (50, 80, 100, 200)  # of a dial that closes on itself
WHOLE_COUNT_SLACK = 0.3  # divisions in a turn, from a whole number
HIDDEN_COUNT_SLACK = 0.015  # relative, when part of the ring is not there to be counted
MIN_GAP_MARKS = 3
MIN_BARE = 0.6  # of a gap: the rest may hold a maker's name
ABRUPT_HEIGHT = 0.6  # of a typical mark: under glare, marks fade before they vanish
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
    # Light changes round the dial. Pairs are averaged since every second mark may be a longer one.
    trend = running_median((sizes + np.roll(sizes, 1)) / 2, 6)
    excess = sizes - trend
    sizes = np.clip(excess, -0.25, 0.5)
    first = _larger(numbers, sizes, MAJOR_PERIODS, FIRST_T)
    if first is None:
        return None
    period, offset = first
    chosen = numbers % period == offset
    finer = tuple(each for each in MAJOR_PERIODS if each < period and period % each == 0)
    lower = _larger(numbers[~chosen], sizes[~chosen], finer, FURTHER_T)
    if lower and lower[1] == offset % lower[0]:
        return _ranks(lower, first)
    coarser = tuple(each for each in (4, 10, 20) if each > period and each % period == 0)
    longer = np.clip(excess[chosen] - median(excess[chosen]), -0.25, 0.5)
    return _ranks(first, _larger(numbers[chosen], longer, coarser, FURTHER_T) or first)


def _larger(
    numbers: Array, sizes: Array, periods: tuple[int, ...], least_t: float
) -> tuple[int, int] | None:
    """The period and the offset of the evenly spaced marks that most surely outdo the rest."""
    best, best_t, count = None, least_t, len(sizes)
    for period in periods:
        members = np.bincount(numbers % period, minlength=period)
        sums = np.bincount(numbers % period, sizes - sizes.mean(), period)
        balance = np.maximum(members * (count - members) / count, 1e-9)
        excess = sums / balance
        variance = (sizes.var() * count - excess * sums) / max(count - 2, 1) + 1e-4
        enough = (members >= 3) & (count - members >= 3) & (excess > MIN_EXCESS)
        ts = np.where(enough, excess * np.sqrt(balance / np.abs(variance)), 0)
        if ts.max() > best_t:
            best, best_t = (period, int(ts.argmax())), ts.max()
    return best


def _ranks(medium: tuple[int, int], long: tuple[int, int]) -> Array:
    ranks = np.full(long[0], SHORT)
    ranks[medium[1] :: medium[0]] = MEDIUM
    ranks[long[1]] = LONG
    return ranks


def class_medians(numbers: Array, values: Array, seen: Array, ranks: Array) -> Array:
    """The typical value of each rank; that of the short marks for a rank that is absent."""
    of_each = ranks[numbers % len(ranks)]
    groups = [values[seen & (of_each == rank)] for rank in (SHORT, MEDIUM, LONG)]
    return np.stack([median_along(group if len(group) else groups[0]) for group in groups])


def find_extent(
    numbers: Array, heights: Array, blank: Array, ranks: Array, per_turn: float
) -> Extent | None:
    """Tell a gap in the scale from marks that glare, a finger or the frame's edge hides.

    ``numbers`` go once round from the faintest place. ``heights`` are 1 for a typical mark and 0
    for one that is not seen, and ``blank`` is where bare face shows.
    """
    seen, whole = heights > 0, round(per_turn)
    if longest_run_round(~seen)[1] < MIN_GAP_MARKS and abs(per_turn - whole) < WHOLE_COUNT_SLACK:
        is_scale = whole % 5 == 0 or whole % len(ranks) == 0
        return Extent(numbers[0] + np.arange(whole), closed=True) if is_scale else None
    gapped = _gapped(numbers, heights, blank, ranks)
    usual = min(USUAL_COUNTS, key=lambda count: abs(count - per_turn))
    if abs(per_turn / usual - 1) > HIDDEN_COUNT_SLACK:
        return gapped
    if gapped is None or not gapped.sure:
        return Extent(numbers[0] + np.arange(usual), closed=True)
    # A full scale with a pale strip over it would look the same.
    return replace(gapped, sure=len(gapped.numbers) - 1 in (0.75 * usual, *USUAL_COUNTS))


def _gapped(numbers: Array, heights: Array, blank: Array, ranks: Array) -> Extent | None:
    """A true scale begins and ends at longer marks, at full strength, with bare face between."""
    solid = [(start, stop) for start, stop in runs(heights > 0) if stop - start >= 3]
    if not solid:
        return None
    head, tail = solid[0][0], solid[-1][1] - 1
    first, last = int(numbers[head]), int(numbers[tail])
    start, stop = _nearest_major(first, ranks, -1), _nearest_major(last, ranks, 1)
    gap = (numbers < first) | (numbers > last)
    is_bare = bool(gap.any() and blank[gap].mean() > MIN_BARE)
    slips = abs(start - first) + abs(stop - last)
    if not MIN_DIVISIONS <= stop - start < len(numbers) or (slips > 1 and not is_bare):
        return None
    faintest = min(median(heights[head : head + 3]), median(heights[tail - 2 : tail + 1]))
    # Where every second mark is a longer one, an even count proves nothing.
    is_round = (stop - start) % 5 == 0 or (stop - start) % max(len(ranks), 4) == 0
    at_majors = all(ranks[end % len(ranks)] != SHORT for end in (start, stop))
    sure = is_bare and is_round and at_majors and slips <= 1 and faintest > ABRUPT_HEIGHT
    return Extent(np.arange(start, stop + 1), closed=False, sure=sure)


def _nearest_major(number: int, ranks: Array, outwards: int) -> int:
    """The end of a scale is a longer mark, a long one most likely, and the pointer may hide it."""
    near = [number + outwards * step for step in (0, 1, -1, 2, -2)]
    near.sort(key=lambda n: (ranks[n % len(ranks)] != LONG) + abs(n - number) / 1.5)
    return next((n for n in near if ranks[n % len(ranks)] != SHORT), number)
