"""Departures from a specification. Each is recorded as a warning, and none stops a job."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from gaugemark.measure.rounding import shortest
from gaugemark.specs.common import sections
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.specs.declarations import Field, Item
from gaugemark.words import Text, listed, tr

WIDEST_GAP_SHARE = 0.5  # of the range; the fewest even points that a text asks for leave a third


@dataclass(frozen=True)
class Room:
    """A specification's room conditions. None: it sets no such condition."""

    tolerance_c: float  # about 20 °C
    soak_h: float
    humidity_percent: float | None = None
    change_c_per_h: float | None = None
    change_must_be_under: bool = False  # "<" where most texts have "≤"
    warm_up_min: float | None = None


def check_conditions(sheet: Worksheet, room: Room) -> None:
    """The room, and the validity of the standards."""
    low_c, high_c = 20 - room.tolerance_c, 20 + room.tolerance_c
    asked = f"(20 ± {shortest(room.tolerance_c)})"
    if (value := _room(sheet, sections.TEMPERATURE)) is not None and not low_c <= value <= high_c:
        _depart(sheet, sections.TEMPERATURE, value, asked, "°C")
    _check_ceiling(sheet, sections.HUMIDITY, room.humidity_percent, "%")
    _check_ceiling(sheet, sections.CHANGE, room.change_c_per_h, "°C/h", room.change_must_be_under)
    _check_floor(sheet, sections.SOAK, room.soak_h, "h")
    _check_floor(sheet, sections.WARM_UP, room.warm_up_min, "min")
    _check_recorded(sheet, room)
    _check_standards(sheet)


def _check_recorded(sheet: Worksheet, room: Room) -> None:
    """Nobody can say that a condition was met, if it was never written down."""
    asked = (
        (sections.TEMPERATURE, room.tolerance_c),
        (sections.HUMIDITY, room.humidity_percent),
        (sections.CHANGE, room.change_c_per_h),
        (sections.SOAK, room.soak_h),
        (sections.WARM_UP, room.warm_up_min),
    )
    if absent := [one.label for one, bound in asked if bound and _room(sheet, one) is None]:
        text = tr("These conditions of the specification were not recorded: {conditions}.")
        sheet.warn("environment", "condition_unrecorded", text, conditions=listed(absent))


def _room(sheet: Worksheet, field: Field) -> float | None:
    return sheet.setting("environment", field.name)


def _check_ceiling(
    sheet: Worksheet, field: Field, most: float | None, unit: str, strict: bool = False
) -> None:
    value = _room(sheet, field)
    if value is None or most is None:
        return
    if abs(value) >= most if strict else abs(value) > most:
        _depart(sheet, field, value, f"{'<' if strict else '≤'} {shortest(most)}", unit)


def _check_floor(sheet: Worksheet, field: Field, least: float | None, unit: str) -> None:
    value = _room(sheet, field)
    if value is not None and least is not None and value < least:
        _depart(sheet, field, value, f"≥ {shortest(least)}", unit)


def _depart(sheet: Worksheet, field: Field, value: float, asked: str, unit: str) -> None:
    found = f"{shortest(value)} {unit}"
    sheet.warn(
        "environment",
        "room_out_of_range",
        tr("{what}: {found}, where the specification asks for {asked}."),
        what=field.label,
        found=found,
        asked=f"{asked} {unit}",
    )


def _check_standards(sheet: Worksheet) -> None:
    # An undated job is taken as today's, so that a lapsed standard does not go unnoticed.
    calibrated = sheet.setting("certificate", "date") or date.today().isoformat()
    for standard in sheet.readings.settings.get("standards", ()):
        until = standard.get("valid_until")
        if until and str(until) < str(calibrated):
            name = " ".join(str(standard[key]) for key in ("name", "serial") if key in standard)
            sheet.warn(
                "standard_expired",
                "standard_expired",
                words.STANDARD_EXPIRED,
                name=name,
                until=until,
            )


def check_scope(
    sheet: Worksheet, above_mm: float, up_to_mm: float, resolutions_mm: Collection[float] = ()
) -> None:
    """A range or a resolution that the specification does not cover."""
    range_mm = sheet.setting("instrument", sections.RANGE.name)
    if range_mm is not None and not above_mm < range_mm <= up_to_mm:
        text = words.OUT_OF_SCOPE.fill(range=shortest(range_mm), above=above_mm, up_to=up_to_mm)
        sheet.warn("out_of_scope", "range_out_of_scope", text)
    step_mm = sheet.setting("instrument", sections.RESOLUTION.name)
    if step_mm is not None and resolutions_mm and step_mm not in resolutions_mm:
        covered = listed([shortest(one) for one in sorted(resolutions_mm)])
        text = words.RESOLUTION_OUT_OF_SCOPE.fill(covered=covered, resolution=shortest(step_mm))
        sheet.warn("out_of_scope", "resolution_out_of_scope", text)


def check_spread(
    sheet: Worksheet, what: Text, points_mm: Collection[float], span_mm: float | None
) -> None:
    """Points that leave over half of the range unmeasured. Fewer than three are too few instead."""
    if len(points_mm) < 3:
        return
    span_mm = max(span_mm or 0, *points_mm)
    start, end = max(pairwise([0, *sorted(points_mm), span_mm]), key=lambda gap: gap[1] - gap[0])
    if round(end - start - WIDEST_GAP_SHARE * span_mm, 9) > 0:
        ends = {"start": shortest(start), "end": shortest(end)}
        sheet.warn("too_few_points", "points_bunched", words.BUNCHED, what=what, **ends)


def check_count(sheet: Worksheet, what: Text, found: int, asked: int) -> None:
    """Too few points or places. None at all is a missing item instead."""
    if 0 < found < asked:
        sheet.warn(
            "too_few_points",
            "too_few_points",
            words.TOO_FEW_POINTS,
            what=what,
            found=found,
            asked=asked,
        )


def check_plan(
    sheet: Worksheet, what: Text, found_mm: Collection[float], planned_mm: Iterable[float]
) -> None:
    """Points of the specification's plan that were not read."""
    missing = [shortest(point) for point in planned_mm if point not in found_mm]
    if found_mm and missing:
        text = tr("{what}: no reading at these points of the specification, in mm: {points}.")
        sheet.warn("too_few_points", "points_missing", text, what=what, points=listed(missing))


def check_repeats(sheet: Worksheet, what: Text, groups: Mapping[str, Sized], asked: int) -> None:
    """Too few repeats. ``groups`` are keyed by where they were taken, or "" if that is not said."""
    short = {where: len(group) for where, group in groups.items() if len(group) < asked}
    if not short:
        return
    template = (
        words.TOO_FEW_RUNS_AT if any(short) and len(short) < len(groups) else words.TOO_FEW_RUNS
    )
    places = listed([words.word(where) for where in short])
    found = min(short.values())
    sheet.warn(
        "too_few_runs", "too_few_runs", template, what=what, found=found, asked=asked, places=places
    )


def check_target(
    sheet: Worksheet, item: Item, points: Sequence[tuple[float, float, float]], target: Text
) -> None:
    """An uncertainty above its target. ``points`` are (where, U, target), all in mm."""
    high = [at_mm for at_mm, expanded, most in points if expanded > most]
    if high:
        places = listed([shortest(at_mm) for at_mm in dict.fromkeys(high)])
        text = tr("{item}: U is above its target, {target}, at {at} mm.")
        sheet.warn(
            "uncertainty_high", "u_above_target", text, item=item.label, at=places, target=target
        )
