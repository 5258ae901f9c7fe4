"""A point that leaves the curve of its neighbours. The curve itself may be as bad as it likes."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import median

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.specs.doubts.points import ACTUAL, Point, Table
from gaugemark.specs.doubts.slips import UNKNOWN, likely_slip
from gaugemark.words import Text, tr

# In limits of error. One point that is off by twice its limit is still a result.
JUMP = 2.25
JUMP_WITH_A_SLIP = 0.6  # where one slip of the hand would put it back on the curve
OUT = 1.3  # and there a rough curve hides less, if the point itself is so far out
AT_ANOTHER_POINT = 8
BEYOND_ANY_WEAR = 20
ZERO_STEPS = 2  # stand for the limit where the instrument has just been zeroed

JUMP_ROUGHNESSES = 6
OUT_ROUGHNESSES = 3
ROUGHNESS_PER_MEDIAN = 1.8  # a standard deviation, from the median of the jumps
NEIGHBOURS = 4
ALL_PAIRS_UP_TO = 30
ODD_BLOCK = 4  # times the other blocks' deviation from their nominal size
FINEST_BLOCK_MM = 0.0001

OFF_CURVE = tr("{value} lies {gap} from the {expected} that the other points lead to. {slip}")
OFF_NOMINAL = tr("{value} lies {gap} from the size of {nominal} mm that was set. {slip}")
OTHER_POINT = tr("Does it belong to the point at {at} mm?")
NOT_ZEROED = tr("Was the preload typed, where the instrument was set to zero?")
ODD_ACTUAL = tr(
    "The actual size {actual} mm lies {gap} from the nominal size, and the readings do not follow "
    "it. Check it against the block's certificate."
)


@dataclass(frozen=True)
class Jump:
    sizes: tuple[float, float]  # from the neighbours' level, and from their slope
    roughness: float  # the standard deviation of the other points' jumps
    is_alone: bool  # not one edge of a step in the curve

    @property
    def size(self) -> float:
        return min(self.sizes, key=abs)


def off_the_curve(table: Table) -> Iterator[Doubt]:
    for points in table.curves.values() if table.series.limit else ():
        places = [point.at or 0.0 for point in points]
        errors = [table.error(point) for point in points]
        block_mm = median(abs(point.standard - (point.at or 0)) for point in points)
        for point, jump in zip(points, jumps(places, errors, 0.6 * table.grain), strict=True):
            doubt = jump and _odd_actual(table, point, jump, block_mm)
            doubt = doubt or (jump and _off_neighbours(table, point, jump, places))
            if doubt := doubt or _off_nominal(table, point, places):
                yield doubt


def jumps(places: Sequence[float], values: Sequence[float], least: float) -> Sequence[Jump | None]:
    """For values in the order of their places. Two points make no curve."""
    count = len(values)
    if count < 3:
        return [None] * count
    line = robust_line(places, values)
    both = []
    for index, value in enumerate(values):
        start = max(0, min(index - NEIGHBOURS // 2, count - NEIGHBOURS - 1))
        near = [n for n in range(start, min(count, start + NEIGHBOURS + 1)) if n != index]
        if count <= NEIGHBOURS:  # the point itself would pull the line
            line = robust_line([places[n] for n in near], [values[n] for n in near])
        level = median(values[n] for n in near)
        sloped = line(places[index]) + median(values[n] - line(places[n]) for n in near)
        both.append((value - level, value - sloped))
    sizes = [min(pair, key=abs) for pair in both]
    usual = ROUGHNESS_PER_MEDIAN * median(map(abs, sizes))
    found, ordered = [], sorted(values)
    for index, size in enumerate(sizes):
        low, high = (
            ordered[values[index] == ordered[0]],
            ordered[-1 - (values[index] == ordered[-1])],
        )
        roughness = (high - low) / 2  # the others lie within so much, however they zigzag
        if count > NEIGHBOURS:
            roughness = min(roughness, usual)
        beside = (values[n] for n in (index - 1, index + 1) if 0 <= n < count)
        is_alone = all(abs(values[index] - other) > abs(size) / 2 for other in beside)
        found.append(Jump(both[index], max(roughness, least), is_alone))
    return found


def robust_line(places: Sequence[float], values: Sequence[float]) -> Callable[[float], float]:
    """Theil and Sen's; through many points, from the pairs that lie half their number apart."""
    points, half = list(zip(places, values, strict=True)), len(places) // 2
    few = len(points) <= ALL_PAIRS_UP_TO
    pairs = combinations(points, 2) if few else zip(points, points[half:], strict=False)
    slope = median([(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairs if a[0] != b[0]] or [0.0])
    start = median(value - slope * place for place, value in points)
    return lambda place: start + slope * place


def _limit(table: Table, point: Point) -> float:
    assert table.series.limit is not None
    return table.series.limit(table.settings, point.at or 0.0)


def _off_neighbours(table: Table, point: Point, jump: Jump, places: list[float]) -> Doubt | None:
    gap, limit = abs(jump.size), _limit(table, point)
    is_zero = table.series.is_nominal and point.at == 0 and point.curve == "forward"
    if is_zero:
        if abs(point.middle) <= ZERO_STEPS * table.step:
            return None
        limit = min(limit, ZERO_STEPS * table.step)
    is_out = table.series.is_nominal and min(gap, abs(table.error(point))) > OUT * limit
    roughnesses = OUT_ROUGHNESSES if is_out else JUMP_ROUGHNESSES
    if gap <= max(JUMP_WITH_A_SLIP * limit, roughnesses * jump.roughness):
        return None
    if table.series.is_rezeroed and jump.roughness > max(table.series.scatter, table.grain):
        return None  # only points that share a zero say where another belongs
    expected, within = point.middle - jump.size, min(3 * jump.roughness, gap / 3)
    if table.series.is_nominal and abs(expected - point.standard) > AT_ANOTHER_POINT * limit:
        return None  # the others are the wrong ones
    slips = (_slip(table, point, point.middle - size, within, places) for size in jump.sizes)
    slip = next(filter(None, slips), None)
    is_far = gap > max(JUMP * limit + table.step, JUMP_ROUGHNESSES * jump.roughness)
    if not ((is_far and not table.series.is_rezeroed) or (slip and jump.is_alone)):
        return None
    what = OFF_CURVE.fill(
        value=table.amount(point.middle),
        gap=table.amount(gap),
        expected=table.amount(round(expected / table.step) * table.step),
        slip=NOT_ZEROED if is_zero else slip or UNKNOWN,
    )
    return table.doubt("off_the_curve", what, point.column, point.rows)


def _slip(
    table: Table, point: Point, expected: float, within: float, places: list[float]
) -> Text | None:
    """One that explains every repeat of the point."""
    each = within + 2 * table.series.scatter * (len(point.values) > 1)
    slips = [likely_slip(value, expected, each, table.step) for value in point.values[:10]]
    if all(slips):
        return slips[len(slips) // 2]
    size = point.middle - (expected - point.standard)
    within += abs(point.standard - (point.at or 0))  # the other block has a deviation too
    return _other_point(point, size, within, places) if table.series.is_nominal else None


def _other_point(point: Point, size: float, within: float, places: list[float]) -> Text | None:
    """One of the table, or the next where the points lie on a pitch."""
    index, at = bisect_left(places, size), point.at or 0.0
    for other in (*places[max(0, index - 1) : index + 1], at - places[0], at + places[0]):
        if other != at and abs(size - other) <= within:
            return OTHER_POINT.fill(at=shortest(other))
    return None


def _off_nominal(table: Table, point: Point, places: list[float]) -> Doubt | None:
    """Where so many points are wrong that they make the curve, as in a column one row out."""
    gap, limit = abs(table.error(point)), _limit(table, point)
    if not table.series.is_nominal or gap <= AT_ANOTHER_POINT * limit:
        return None
    slip = _slip(table, point, point.standard, limit, places)
    if gap <= BEYOND_ANY_WEAR * limit and not _other_point(point, point.middle, limit, places):
        return None
    what = OFF_NOMINAL.fill(
        value=table.amount(point.middle),
        gap=table.amount(gap),
        nominal=shortest(point.at or 0),
        slip=slip or UNKNOWN,
    )
    return table.doubt("off_nominal", what, point.column, point.rows)


def _odd_actual(table: Table, point: Point, jump: Jump, usual_mm: float) -> Doubt | None:
    deviation = point.standard - (point.at or 0)
    is_odd = table.series.is_nominal and abs(deviation) > ODD_BLOCK * max(usual_mm, FINEST_BLOCK_MM)
    stands_out = abs(jump.size) > JUMP_ROUGHNESSES * jump.roughness
    if not (is_odd and stands_out and abs(jump.size + deviation) < abs(jump.size) / 2):
        return None
    what = ODD_ACTUAL.fill(actual=shortest(point.standard), gap=table.amount(abs(deviation)))
    return table.doubt("odd_actual_size", what, ACTUAL, point.rows)
