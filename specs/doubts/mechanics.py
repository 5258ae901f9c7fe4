"""What a gauge with a spindle cannot do. A specification names these in its ``checks``."""

from collections.abc import Iterator
from statistics import fmean

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.specs.common import dial_section
from gaugemark.specs.common.tables import by_place
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.readings import Readings
from gaugemark.words import tr

MOST_EXCESS_MM, MOST_EXCESS_SHARE = 3.0, 0.1
MOST_SHORTFALL_MM, MOST_SHORTFALL_SHARE = 0.5, 0.05
FORCE_GAUGE_ERROR_N = 0.15
_OF_A_POINTER = (
    *("image", "close_ups", "focus_screenshots", dial_section.ZERO_OFFSET.name),
    *(dial_section.TIP_COVER.name, dial_section.TIP_HEIGHT.name, dial_section.MARK_WIDTHS.name),
)

TRAVEL = tr(
    "The whole travel is {travel} mm, on a range of {range} mm. It is usually a little more than "
    "the range: check both."
)
FORCES_SWAPPED = tr(
    "The force is greater on the reverse stroke, though friction makes it less. Are the strokes "
    "swapped?"
)
FORCES_PASTED = tr(
    "The force is the same on both strokes at every place, as if there were no friction. Was one "
    "stroke pasted from the other?"
)
NO_POINTER = tr(
    "The display is given as digital, but the job has results of a pointer and its dial. Correct "
    "the display, or remove them."
)
NO_DIGITS = tr(
    "The display is given as a pointer, but the job has readings of drift, which only a digital "
    "gauge has. Correct the display, or remove them."
)


def travel_against_range(readings: Readings) -> Iterator[Doubt]:
    travel_mm = setting(readings.settings, "stroke", "travel_mm")
    range_mm = setting(readings.settings, "instrument", "range_mm")
    if not (travel_mm and range_mm):
        return
    least_mm = range_mm - max(MOST_SHORTFALL_MM, MOST_SHORTFALL_SHARE * range_mm)
    if not least_mm <= travel_mm <= range_mm + max(MOST_EXCESS_MM, MOST_EXCESS_SHARE * range_mm):
        what = TRAVEL.fill(travel=shortest(travel_mm), range=shortest(range_mm))
        yield Doubt.of_key("odd_travel", what, "stroke", "travel_mm", (travel_mm, range_mm))


def forces_against_strokes(readings: Readings) -> Iterator[Doubt]:
    rows = [row for row in readings.tables.get("force", ()) if "force_n" in row.values]
    drops: list[tuple[float, list[Row]]] = []
    for here in by_place(rows).values():
        back = [row.values["force_n"] for row in here if row.values.get("direction") == "reverse"]
        on = [row.values["force_n"] for row in here if row.values.get("direction") != "reverse"]
        if on and back:
            drops.append((round(fmean(on) - fmean(back), 6), here))
    rising = [here for drop, here in drops if drop < 0]
    if not (len(rising) > 1 and all(drop <= 0 for drop, _ in drops)):
        rising = [here for drop, here in drops if drop < -FORCE_GAUGE_ERROR_N]
    if rising:
        odd = [row for here in rising for row in here]
        yield Doubt.of_rows("swapped_strokes", FORCES_SWAPPED, "force", "force_n", odd)
    elif len(drops) > 2 and not any(drop for drop, _ in drops):
        yield Doubt.of_rows("pasted_stroke", FORCES_PASTED, "force", "force_n", rows)


def readings_against_display(readings: Readings) -> Iterator[Doubt]:
    display = setting(readings.settings, "instrument", "display")
    dial = {
        key: str(v) for key, v in readings.settings.get("dial", {}).items() if key in _OF_A_POINTER
    }
    rows = [row for table in readings.tables.values() for row in table]
    drift = [row.values for row in readings.tables.get("drift", ()) if "reading_mm" in row.values]
    if display == "digital" and (dial or any("image" in row.values for row in rows)):
        seen = (display, sorted(dial.items()))
        yield Doubt.of_key("other_display", NO_POINTER, "instrument", "display", seen)
    elif display == "pointer" and drift:
        read = (display, sorted(one["reading_mm"] for one in drift))
        yield Doubt.of_key("other_display", NO_DIGITS, "instrument", "display", read)
