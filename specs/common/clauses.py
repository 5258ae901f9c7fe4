"""Clauses that read the same in several specifications."""

from collections.abc import Mapping, Sequence

from gaugemark.measure.rounding import shortest
from gaugemark.measure.uncertainty import spread
from gaugemark.specs.common import sections, tables
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.departures import check_count, check_repeats
from gaugemark.specs.common.limits import at_most
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.specs.declarations import Item
from gaugemark.specs.results import Limit
from gaugemark.words import InputError

MIN_STROKE_EXCESS_MM = 0.5
TRAVEL_SHARES = (0.25, 4)  # of the range; outside them the travel or the range is mistyped
DRIFT_SPAN_MIN = 60


def stroke_excess(sheet: Worksheet, item: Item) -> None:
    """How far the travel goes past the range."""
    travel_mm = sheet.setting("stroke", sections.TRAVEL.name)
    if travel_mm is None:
        return
    range_mm = sheet.needed("instrument", sections.RANGE)
    if not TRAVEL_SHARES[0] * range_mm <= travel_mm <= TRAVEL_SHARES[1] * (range_mm + 1):
        raise InputError(
            words.TRAVEL_OFF.fill(travel=shortest(travel_mm), range=shortest(range_mm))
        )
    sheet.add(item, travel_mm - range_mm, limit=Limit(low=MIN_STROKE_EXCESS_MM), step=0.1)


def roughness(sheet: Worksheet, item: Item, most_um: float | None) -> None:
    ra_um = sheet.setting("roughness", sections.RA.name)
    if ra_um is not None:
        sheet.add(item, ra_um, limit=at_most(most_um), step=0.1)


def largest_range(
    sheet: Worksheet,
    item: Item,
    groups: Mapping[str, Sequence[float]],
    *,
    places: int,
    repeats: int,
    most_mm: float | None,
) -> None:
    """The largest, over the places, of maximum less minimum of the repeats."""
    check_count(sheet, item.label, len(groups), places)
    check_repeats(sheet, item.label, groups, repeats)
    if ranges := [spread(group) for group in groups.values() if len(group) > 1]:
        step = sheet.setting("instrument", sections.RESOLUTION.name)
        sheet.add(item, max(ranges), limit=at_most(most_mm), step=step)


def drift(sheet: Worksheet, item: Item, range_mm: float, readings: int) -> None:
    """Maximum less minimum over an hour, beside the resolution."""
    resolution_mm = sheet.setting("instrument", sections.RESOLUTION.name)
    rows = tables.filled(sheet, "drift", "reading_mm", needs=["minute"])
    tables.check_repeated(rows, range_mm, resolution_mm)
    check_count(sheet, item.label, len(rows), readings)
    if len(rows) < 2:
        return
    span_min = spread(row.values["minute"] for row in rows)
    if span_min < DRIFT_SPAN_MIN:
        sheet.warn(
            "too_few_points", "drift_too_short", words.DRIFT_SHORT, minutes=shortest(span_min)
        )
    value = spread(row.values["reading_mm"] for row in rows)
    sheet.add(item, value, limit=at_most(resolution_mm), step=resolution_mm)
