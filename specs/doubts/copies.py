"""Readings that agree too well to have been read: pasted runs, strokes, places and tables.

A coarse display repeats itself honestly, so each check weighs how likely the agreement is.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import erf, exp, lgamma, pi, sqrt

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Row
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.doubts.points import Point, Table
from gaugemark.words import listed, tr

UNLIKELY = 5e-4
LEAST_AGREEMENT = 0.15  # of two readings: people favour some last digits
IMAGES_AGREEMENT = 0.01  # two pictures never give one reading
USUAL_WEIGHT = 20  # the usual agreement counts as so many pairs of readings
MOST_RUNS = 4  # among more, two agree by chance
MOST_PLACES = 12
ERRORS_PER_LIMIT = 5  # the errors of a very good instrument scatter by a fifth of its limit
OTHER_PLACE_MM = 0.5

RUNS = tr(
    "Repeats {runs} are the same to the last digit at all {count} points. Was one pasted from "
    "another? Each must be read anew."
)
STROKES = tr(
    "The reverse stroke equals the forward one to the last digit at all {count} points. Was it "
    "pasted?"
)
PLACES = tr(
    "These {count} readings are the same as those of another place, in the same order. Were they "
    "pasted?"
)
TABLES = tr("These are the very readings of “{other}”. Is it the right table?")
ON_NOMINAL = tr(
    "All {count} points read exactly the size that was set. Was the column of sizes taken for the "
    "readings?"
)


def copy_doubts(tables: Sequence[Table]) -> Iterator[Doubt]:
    read = [table for table in tables if table.points]
    for table in read:
        yield from _on_nominal(table, read)
        yield from _runs(table, read)
        yield from _strokes(table)
        yield from _places(table)
        yield from _heights(table)
    for first, second in combinations(read, 2):
        yield from _tables(first, second)


def agreement(scatter: float, step: float) -> float:
    """The chance that two readings show the same, with half of that scatter."""
    return max(LEAST_AGREEMENT, 1 / sqrt(1 + pi * (scatter / step) ** 2))


def chance_of(coincidences: int, usual: float, agreeing: float = 0, pairs: float = 0) -> float:
    """That so many pairs all agree, after the job's other pairs were seen (beta-binomial)."""
    yes, both = USUAL_WEIGHT * usual + agreeing, USUAL_WEIGHT + pairs
    gained = lgamma(yes + coincidences) - lgamma(yes)
    return exp(gained - lgamma(both + coincidences) + lgamma(both))


def _usual_agreement(table: Table) -> float:
    if all(row.terms for row in table.rows):
        return IMAGES_AGREEMENT
    stated = setting(table.settings, "uncertainty", "repeatability_mm")
    usual = table.series.scatter or table.step / 2
    return agreement(stated if stated and table.series.is_budgeted else usual, table.step)


def _runs(table: Table, tables: Sequence[Table]) -> Iterator[Doubt]:
    count = Counter(len(point.rows) for point in table.points).most_common(1)[0][0]
    whole = [point for point in table.points if len(point.rows) == count]
    # A length that serves two items counts once.
    groups = [values for *_, values in {(p.column, p.at, p.values) for p in whole}]
    runs: dict[tuple[float, ...], list[int]] = {}
    for number, run in enumerate(zip(*groups, strict=True)):
        runs.setdefault(run, []).append(number)
    same = max(runs.values(), key=len)
    if len(same) < 2 or (len(runs) > 1 and count > MOST_RUNS) or table.unit == "N":
        return
    seen = [a == b for one, other in pairwise(runs) for a, b in zip(one, other, strict=True)]
    for other in tables:
        if other is not table and other.series.is_budgeted and table.series.is_budgeted:
            seen += [a == b for point in other.points for a, b in pairwise(point.values)]
    coincidences = (len(same) - 1) * len(groups)
    if chance_of(coincidences, _usual_agreement(table), sum(seen), len(seen)) < UNLIKELY:
        what = RUNS.fill(runs=listed([str(n + 1) for n in same]), count=len(_places_of(whole)))
        rows = [point.rows[n] for point in whole for n in same[1:]]
        yield table.doubt("pasted_runs", what, whole[0].column, rows)


def _places_of(points: Sequence[Point]) -> list[Point]:
    return [point for point in points if point.column == points[0].column]


def _strokes(table: Table) -> Iterator[Doubt]:
    column = table.series.columns[0]
    forward = {point.at: point for point in table.curves.get((column, "forward"), ())}
    reverse = [point for point in table.curves.get((column, "reverse"), ()) if point.at in forward]
    if not table.series.is_nominal or any(p.values != forward[p.at].values for p in reverse):
        return
    errors = [round(table.error(point) / table.step) for point in reverse]
    changes = sum(a != b for a, b in pairwise(errors))  # where a digit turns, the strokes part
    if changes and _usual_agreement(table) ** len(reverse) * 0.5**changes < UNLIKELY:
        what = STROKES.fill(count=len(reverse))
        yield table.doubt("pasted_stroke", what, column, _rows(reverse))


def _places(table: Table) -> Iterator[Doubt]:
    column = table.series.columns[0]
    lists = [[point] for point in table.points] if table.series.at is None else []
    if table.series.at and not table.series.is_nominal:
        lists = [points for (name, _), points in table.curves.items() if name == column]
    for first, second in combinations(lists[:MOST_PLACES], 2):
        values = _values(first)
        if values != _values(second) or len(values) < 3:
            continue
        # Where the display was not zeroed at each place, two places cannot read alike.
        elsewhere = table.series.is_displayed and any(
            abs(other[0].middle - first[0].middle) > OTHER_PLACE_MM for other in lists
        )
        if elsewhere or _chance_of_sequence(values, table.step) < UNLIKELY:
            yield table.doubt("pasted_place", PLACES.fill(count=len(values)), column, _rows(second))


def _heights(table: Table) -> Iterator[Doubt]:
    """The repeats of one point of a curve, in all their columns, found again at another."""
    points: dict[tuple[str, float | None], list[Point]] = {}
    for point in table.points if table.series.at and not table.series.is_nominal else ():
        points.setdefault((point.curve, point.at), []).append(point)
    first_of: dict[tuple[float, ...], list[Point]] = {}
    for here in points.values():
        values = _values(here)
        is_again = first_of.setdefault(tuple(values), here) is not here
        if is_again and _usual_agreement(table) ** len(values) < UNLIKELY:
            what = PLACES.fill(count=len(values))
            yield table.doubt("pasted_place", what, here[0].column, here[0].rows)


def _tables(first: Table, second: Table) -> Iterator[Doubt]:
    values = _values(first.points)
    if values != _values(second.points):
        return
    one, other = (table.settings.get(table.section.name, {}) for table in (first, second))
    same_file = one.get("table") is not None and one == other
    chance = 1.0
    for point in first.points if first.series.at is None else ():
        chance *= _chance_of_sequence(point.values, first.step)
    if same_file or chance < UNLIKELY:
        what = TABLES.fill(other=second.section.label)
        yield Doubt.of_key("same_table", what, first.section.name, "table", values)


def _chance_of_sequence(values: Sequence[float], step: float) -> float:
    """Of reading it a second time. A reading that goes on as the last two went tells nothing."""
    moves = [round((b - a) / step) for a, b in pairwise(values)]
    surprises = min(2, len(values)) + sum(a != b for a, b in pairwise(moves))
    counts = Counter(round(value / step) for value in values).values()
    alike = (sum(n * (n - 1) for n in counts) + 2) / (len(values) * (len(values) - 1) + 6)
    return max(LEAST_AGREEMENT, alike) ** surprises


def _on_nominal(table: Table, tables: Sequence[Table]) -> Iterator[Doubt]:
    series, points = table.series, table.points
    if not (series.is_nominal and series.limit):
        return
    if any(value not in (point.at, point.standard) for point in points for value in point.values):
        return
    step = min(one.step for one in tables if one.series.is_displayed == series.is_displayed)
    chance = 1.0
    for point in points:
        scatter = series.limit(table.settings, point.at or 0) / ERRORS_PER_LIMIT
        if point.curve == "forward":
            chance *= erf(step / 2 / scatter / sqrt(2))
            chance *= _usual_agreement(table) ** (len(point.rows) - 1)
    if chance < UNLIKELY:
        what = ON_NOMINAL.fill(count=len(points))
        yield table.doubt("on_nominal", what, series.columns[0], _rows(points))


def _values(points: Sequence[Point]) -> list[float]:
    return [value for point in points for value in point.values]


def _rows(points: Sequence[Point]) -> list[Row]:
    return [row for point in points for row in point.rows]
