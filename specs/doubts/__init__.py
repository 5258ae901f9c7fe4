"""Doubts on what cannot be right. A bad instrument is a result, and never a doubt.

The checks take a job in any state, so the window can ask as each reading is entered. They work
from what a specification declares: ``Field.usual``, ``Section.series`` and ``Spec.checks``.
"""

from collections.abc import Iterable, Iterator

from gaugemark.measure.doubt import Doubt
from gaugemark.specs.declarations import Spec
from gaugemark.specs.doubts import copies, curves, particulars, ratings, repeats
from gaugemark.specs.doubts.points import tables_of
from gaugemark.specs.readings import Readings
from gaugemark.words import tr

MOST_ALIKE = 4  # more doubts of one cause in one table are one mistake, and are told as one
MORE_ALIKE = tr("{what} Other rows are doubted alike.")


def doubts_in(spec: Spec, readings: Readings) -> tuple[Doubt, ...]:
    found = _once_a_row((*readings.doubts, *_raised(spec, readings)))
    return tuple({doubt.seen: doubt for doubt in _gathered(found)}.values())


def _raised(spec: Spec, readings: Readings) -> Iterator[Doubt]:
    """Whole columns before single rows, so that a row is told its likeliest slip."""
    yield from particulars.particular_doubts(spec, readings)
    tables = tables_of(spec, readings)
    for table in tables:
        yield from ratings.swapped_columns(table)
        yield from ratings.against_range(table)
    for check in spec.checks:
        yield from check(readings)
    for table in tables:
        yield from repeats.far_repeats(table, tables)
        yield from curves.off_the_curve(table)
    yield from ratings.against_resolution(tables)
    yield from repeats.against_stated_repeatability(tables)
    yield from copies.copy_doubts(tables)


def _once_a_row(doubts: Iterable[Doubt]) -> Iterator[Doubt]:
    """One slip can fail several checks. Only the first to name a cell speaks of it."""
    named: set[tuple[str, str | None, str | None, int]] = set()
    for doubt in doubts:
        cells = {(doubt.section, doubt.file, doubt.key, row) for row in doubt.rows}
        if not cells or not cells <= named:
            yield doubt
        if len(cells) <= MOST_ALIKE:  # confirming a whole column must not hide one slip in it
            named |= cells


def _gathered(doubts: Iterable[Doubt]) -> Iterator[Doubt]:
    groups: dict[object, list[Doubt]] = {}
    for doubt in doubts:
        is_typed = doubt.rows and not doubt.image
        key = (doubt.cause, doubt.section, doubt.file, doubt.key) if is_typed else doubt.seen
        groups.setdefault(key, []).append(doubt)
    for alike in groups.values():
        if len(alike) <= MOST_ALIKE:
            yield from alike
            continue
        first, rows = alike[0], tuple(sorted({row for one in alike for row in one.rows}))
        what, seen = MORE_ALIKE.fill(what=first.what), sorted(one.seen for one in alike)
        yield Doubt.of_key(
            first.cause, what, first.section, first.key, seen, file=first.file, rows=rows
        )
