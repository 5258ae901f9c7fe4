"""A repeat far from its fellows, and a stated repeatability that the repeats contradict."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import median, median_low

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.measure.uncertainty import spread
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.doubts.points import ACTUAL, Point, Table
from gaugemark.specs.doubts.slips import UNKNOWN, likely_slip
from gaugemark.words import tr

FAR_DEVIATIONS = 6.2  # sound readings seldom get there, even with a scatter from few repeats
TWICE_TYPED_DEVIATIONS = 4.5  # a point that alone has two rows is suspect already
FAR_SPREADS = 2.5  # of its fellows: an instrument may be unsteady at one place only
USUAL_WEIGHT = 4  # the usual scatter counts as so many degrees of freedom
WILD_VARIANCES = 6  # of the median: a group beyond holds a slip of its own
MOST_TIMES_USUAL = 6  # a wider scatter comes from one slip in every group
FEW_FREEDOMS = 8
STATED_TOO_SMALL = 4  # times; a study on a better day, or of another unit, stays within it
STATED_TOO_LARGE = 6
STATED_UNUSUAL = 3  # times the usual scatter: a study may hold more than a job's own repeats

FAR_REPEAT = tr("{value} lies {gap} from the other readings of this point, near {usual}. {slip}")
DUPLICATES = tr(
    "The readings of this point, {first} and {second}, contradict each other, and their mean is "
    "neither. Correct or remove the wrong one."
)
ACTUALS_DIFFER = tr(
    "One gauge block is given the actual sizes {least} and {most} mm. Check its certificate."
)
CONTRADICTED = tr(
    "The repeatability is stated as {stated} mm, but this job's own repeats scatter by {own} mm. "
    "Check its unit and its decimal point, or leave it out to use the job's own."
)


@dataclass(frozen=True)
class Scatter:
    """The variance within groups of repeats, which a few slips do not widen."""

    squares: float
    freedom: int
    most_variance: float

    @classmethod
    def of(cls, groups: Iterable[Sequence[float]], usual: float) -> "Scatter":
        repeated = [group for group in groups if len(group) > 1]
        variances = [_squares(group) / (len(group) - 1) for group in repeated]
        most = WILD_VARIANCES * max(median_low(variances or [0]), usual**2)
        squares = sum(min(_squares(group), most * (len(group) - 1)) for group in repeated)
        return cls(squares, sum(len(group) - 1 for group in repeated), most)

    def deviation_beside(self, group: Sequence[float], usual: float) -> float:
        """Without the group's farthest reading, and leaning on the usual where repeats are few."""
        own = min(_squares(group), self.most_variance * (len(group) - 1))
        squares = max(self.squares - own, 0) + _squares(_nearest(group, len(group) - 1))
        variance = (squares + USUAL_WEIGHT * usual**2) / (self.freedom - 1 + USUAL_WEIGHT)
        return min(sqrt(variance), MOST_TIMES_USUAL * usual)

    def farthest(self, group: Sequence[float], usual: float, least: float) -> float:
        """How far a sound reading of this group may lie from its median."""
        fellows = _nearest(group, len(group) // 2 + 1)
        deviation = max(self.deviation_beside(group, usual), least)
        return max(FAR_DEVIATIONS * deviation, FAR_SPREADS * spread(fellows))


def far_repeats(table: Table, tables: Sequence[Table]) -> Iterator[Doubt]:
    usual = max(table.series.scatter, table.grain)
    groups = [point.values for point in table.points]
    if sum(len(group) - 1 for group in groups) < FEW_FREEDOMS and table.series.is_budgeted:
        groups = [p.values for one in tables if one.series.is_budgeted for p in one.points]
    scatter = Scatter.of(groups, usual)
    usual_count = Counter(len(point.rows) for point in table.points).most_common(1)
    for point in table.points:
        if len(point.rows) == 2:
            times = TWICE_TYPED_DEVIATIONS if usual_count[0][0] == 1 else FAR_DEVIATIONS * sqrt(2)
            deviation = max(scatter.deviation_beside(point.values, usual), table.grain)
            if spread(point.values) > times * deviation:
                first, second = map(shortest, point.values)
                what = DUPLICATES.fill(first=first, second=second)
                yield table.doubt("contradictory_duplicates", what, point.column, point.rows)
        elif len(point.rows) > 2:
            yield from _far_in(table, point, scatter.farthest(point.values, usual, table.grain))
    yield from _differing_actuals(table)


def _far_in(table: Table, point: Point, most: float) -> Iterator[Doubt]:
    for row, value in zip(point.rows, point.values, strict=True):
        if (gap := abs(value - point.middle)) > most:
            what = FAR_REPEAT.fill(
                value=shortest(round(value, 6)),
                gap=table.amount(gap),
                usual=table.amount(point.middle),
                slip=likely_slip(value, point.middle, most / 2, table.step) or UNKNOWN,
            )
            yield table.doubt("far_repeat", what, point.column, [row], round(point.middle, 4))


def _differing_actuals(table: Table) -> Iterator[Doubt]:
    """A checker may be set afresh for each repeat; a block has one size."""
    repeated = [point for point in table.points if len(point.rows) > 1]
    sizes = [{row.values[ACTUAL] for row in p.rows if ACTUAL in row.values} for p in repeated]
    odd = [(point, found) for point, found in zip(repeated, sizes, strict=True) if len(found) > 1]
    for point, found in odd if 2 * len(odd) < len(repeated) else ():
        what = ACTUALS_DIFFER.fill(least=shortest(min(found)), most=shortest(max(found)))
        yield table.doubt("contradictory_duplicates", what, ACTUAL, point.rows)


def against_stated_repeatability(tables: Sequence[Table]) -> Iterator[Doubt]:
    budgeted = [table for table in tables if table.series.is_budgeted and table.points]
    if budgeted:
        groups = [point.values for table in budgeted for point in table.points]
        step = min(table.step for table in budgeted)
        usual = max(max(table.series.scatter, table.grain) for table in budgeted)
        stated = setting(budgeted[0].settings, "uncertainty", "repeatability_mm")
        yield from contradicted(stated, groups, step, usual)


def contradicted(
    stated: float | None, groups: Sequence[Sequence[float]], step: float, usual: float
) -> Iterator[Doubt]:
    scatter = Scatter.of(groups, usual)
    if not stated or scatter.freedom < 4:
        return
    own = sqrt(scatter.squares / scatter.freedom)
    # A steady instrument on the border of two steps flickers between them.
    only_flickers = all(spread(group) < 1.5 * step for group in groups)
    is_small = own > STATED_TOO_SMALL * stated and not (only_flickers and stated >= step / 10)
    is_large = stated > max(STATED_TOO_LARGE * max(own, step / 2), STATED_UNUSUAL * usual)
    if is_small or is_large:
        shown = shortest(float(f"{own:.2g}"))
        what = CONTRADICTED.fill(stated=shortest(stated), own=shown)
        cause, key = "repeatability_contradicted", "repeatability_mm"
        yield Doubt.of_key(cause, what, "uncertainty", key, (stated, shown))


def _squares(group: Sequence[float]) -> float:
    mean = sum(group) / len(group)
    return sum((value - mean) ** 2 for value in group)


def _nearest(group: Sequence[float], count: int) -> list[float]:
    middle = median(group)
    return sorted(group, key=lambda value: abs(value - middle))[:count]
