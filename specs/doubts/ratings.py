"""Readings at odds with the instrument's range or resolution, and columns that changed places."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import decimals, shortest
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.doubts.points import ACTUAL, Table, is_multiple
from gaugemark.words import tr

BEYOND_RANGE = 1.1  # the stroke goes a little past the range
TENTH_OF_RANGE = 0.15
MANY_SHARE = 0.2  # of the readings: then the rating is wrong, and not the rows
# How many readings must all land on a coarser step: by chance, once in 10,000 jobs or less.
COARSER = ((10, 4), (5, 6))

RANGE_PASSED = tr(
    "The range is given as {range} mm, but “{table}” goes up to {top} mm. Correct the range, or "
    "the points."
)
RANGE_UNUSED = tr(
    "These points end at {top} mm, on a range of {range} mm. Were they typed in cm, or is the "
    "range wrong?"
)
FINER_ROW = tr(
    "{value} cannot be read at a resolution of {resolution} mm. Has it a digit too many?"
)
FINER = tr(
    "The resolution is given as {resolution} mm, but {count} readings are finer, such as {value}. "
    "Check the resolution, the kind of display, and the column that the readings come from."
)
COARSER_TOLD = tr(
    "The resolution is given as {resolution} mm, but every reading goes in steps of {step} mm. Is "
    "that the resolution?"
)
SWAPPED_ACTUAL = tr(
    "The actual size changes from repeat to repeat, and the reading never does. Are the two "
    "columns swapped?"
)
SWAPPED_NOMINAL = tr(
    "The readings are round sizes, and the nominal sizes are not. Are the two columns swapped?"
)
SWAPPED_STROKES = tr(
    "The forward stroke runs down the range, and the reverse stroke up. Are their names swapped?"
)


def against_range(table: Table) -> Iterator[Doubt]:
    series = table.series
    range_mm = setting(table.settings, "instrument", series.range_key or "")
    column = series.at or series.columns[0]
    rows = [row for row in table.rows if column in row.values]
    if not (range_mm and rows):
        return
    sizes = {abs(row.values[column]) for row in rows}
    said = {"range": shortest(range_mm), "top": shortest(round(max(sizes), 6))}
    if max(sizes) > BEYOND_RANGE * range_mm:
        what = RANGE_PASSED.fill(table=table.section.label, **said)
        seen = (table.section.name, *said.values())
        yield Doubt.of_key("beyond_range", what, "instrument", series.range_key, seen)
    is_low = len(sizes) > 2 and max(sizes) <= TENTH_OF_RANGE * range_mm
    if is_low and series.at and not series.is_nominal:  # a nominal size has its reading to check it
        yield table.doubt("range_unused", RANGE_UNUSED.fill(**said), column, rows, range_mm)


def against_resolution(tables: Sequence[Table]) -> Iterator[Doubt]:
    shown = [table for table in tables if table.resolution]
    typed = [
        (table, point, row, row.values[point.column])
        for table in shown
        for point in table.points
        for row in point.rows
        if not row.terms
    ]
    if not typed or not (resolution := shown[0].resolution):
        return
    step = 10.0 ** -(decimals(resolution) + 1) if shown[0].has_pointer else resolution
    finer = [reading for reading in typed if not is_multiple(reading[3], step)]
    said = {"resolution": shortest(resolution)}
    if len(finer) > max(2, MANY_SHARE * len(typed)):
        what = FINER.fill(count=len(finer), value=shortest(finer[0][3]), **said)
        seen = (resolution, sorted(value for *_, value in finer))
        yield Doubt.of_key("finer_than_resolution", what, "instrument", "resolution_mm", seen)
        return
    for table, point, row, value in finer:
        what = FINER_ROW.fill(value=shortest(value), **said)
        yield table.doubt("finer_than_resolution", what, point.column, [row], resolution)
    # A reading that shows a round size says nothing of the step.
    telling = {v for _, point, _, v in typed if v != point.at and not is_multiple(v, 0.5)}
    for times, least in COARSER:
        coarse = times * resolution
        # An eye rounds to half a division, and a steady error repeats one last digit.
        if len(telling) >= least and all(is_multiple(value, coarse) for *_, value in typed):
            if len({round(v - (point.at or 0), 6) % 0.5 for _, point, _, v in typed}) > 2:
                what = COARSER_TOLD.fill(step=shortest(coarse), **said)
                seen = (resolution, sorted(telling))
                cause = "coarser_than_resolution"
                yield Doubt.of_key(cause, what, "instrument", "resolution_mm", seen)
            return


def swapped_columns(table: Table) -> Iterator[Doubt]:
    if not table.series.is_nominal or not table.points:
        return
    column, rows = table.series.columns[0], [row for p in table.points for row in p.rows]
    repeated = [point for point in table.points if len(point.rows) > 1]
    moving = [p for p in repeated if len({row.values.get(ACTUAL) for row in p.rows}) > 1]
    if len(moving) > 1 and all(len(set(point.values)) == 1 for point in repeated):
        yield table.doubt("swapped_columns", SWAPPED_ACTUAL, column, rows)
    if _is_backwards(table, "forward", -1) and _is_backwards(table, "reverse", 1):
        yield table.doubt("swapped_strokes", SWAPPED_STROKES, table.series.apart, rows)
    plan = table.section.plan(table.settings) if table.section.plan else ()
    planned = {row.get(table.series.at or "") for row in plan}

    def is_round(size: float | None) -> bool:
        return size in planned or is_multiple(size or 0, 0.5)

    odd = {point.at for point in table.points if not is_round(point.at)}
    if len(odd) > 2 and all(is_round(row.values[column]) for row in rows):
        yield table.doubt("swapped_columns", SWAPPED_NOMINAL, column, rows)


def _is_backwards(table: Table, stroke: str, sense: int) -> bool:
    sizes = [point.at or 0 for point in table.points if point.curve == stroke]
    return len(sizes) > 4 and all(sense * (b - a) > 0 for a, b in pairwise(sizes))
