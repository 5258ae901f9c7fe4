"""The columns of the tables of readings, and the tables that several specifications share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.specs.common.sections import MAX_LENGTH_MM
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.declarations import Field, Section, Series, Settings
from gaugemark.words import tr, tr_as

Plan = Callable[[Settings], Sequence[Mapping[str, Any]]]

IMAGE = Field("image", tr("Image"), "path")
PLACE = Field("place", tr("Place"), "text")
READING = Field("reading_mm", tr_as("indication", "Reading"))
REFERENCE = Field("reference_mm", tr("Nominal size"), required=True, low=0)
ACTUAL = Field("actual_mm", tr("Actual size"))
DIRECTION = Field("direction", tr("Stroke"), "choice", choices=("forward", "reverse"), seldom=True)
HEIGHT = Field("height_mm", tr("Height"), required=True, low=0, high=MAX_LENGTH_MM)
FORCE = Field("force_n", tr("Force"), usual=(0.2, 8))
MINUTE = Field("minute", tr("Minute"), required=True, low=0)
BLOCK_SET = Field("block_set", tr("Gauge-block set in the laboratory file"), "text")

DRIFT_MINUTES = (0, 15, 30, 45, 60)


def makers_limit_mm(settings: Settings, otherwise: float) -> float:
    """The widest limit of error that the job states."""
    stated = [setting(settings, "limits", key, 0) for key in _ERROR_ITEMS]
    return max(setting(settings, "instrument", "mpe_mm", 0), *stated) or otherwise


def steps_mm(settings: Settings, count: float) -> float:
    return count * setting(settings, "instrument", "resolution_mm", 0.001)


_ERROR_ITEMS = ("indication_error", "full_range_error", "any_error", "adjacent_error")
REPEATS = Series(place=(PLACE.name,), is_displayed=True, is_budgeted=True, range_key="range_mm")
POINTS = replace(
    REPEATS,
    at=REFERENCE.name,
    apart=DIRECTION.name,
    place=(),
    is_nominal=True,
    limit=lambda settings, _: makers_limit_mm(settings, otherwise=steps_mm(settings, 8)),
)
FORCES = Series((FORCE.name,), apart=DIRECTION.name, place=(PLACE.name,), scatter=0.15)


def indication(
    plan: Plan,
    *more: Field,
    keys: Sequence[Field] = (),
    actual_sizes: bool = True,
    series: Series = POINTS,
) -> Section:
    columns = (REFERENCE, replace(ACTUAL, seldom=not actual_sizes), DIRECTION, READING, *more)
    label = tr("Indication")
    block_set = replace(BLOCK_SET, seldom=not actual_sizes)
    return Section("indication", label, (*keys, block_set), columns, plan=plan, series=series)


def variability(plan: Plan, *more: Field, series: Series = REPEATS) -> Section:
    columns = (PLACE, READING, *more)
    return Section("variability", tr("Variability"), (), columns, plan=plan, series=series)


def force(plan: Plan, series: Series = FORCES) -> Section:
    columns = (PLACE, DIRECTION, FORCE)
    return Section("force", tr("Measuring force"), (), columns, plan=plan, series=series)


def drift(applies: Callable[[Settings], bool]) -> Section:
    return Section(
        "drift",
        tr("Drift"),
        columns=(MINUTE, READING),
        plan=lambda _: [{"minute": minute} for minute in DRIFT_MINUTES],
        applies=applies,
        series=Series(at=MINUTE.name, is_displayed=True, limit=lambda given, _: steps_mm(given, 2)),
    )


def repeats_at(places: Sequence[str], repeats: int) -> Plan:
    return lambda _: [{"place": place} for place in places for _ in range(repeats)]


def stepped_points(steps: Sequence[tuple[float, float]], range_mm: float) -> list[float]:
    """Points above zero, from (step, up to) pairs. The end of the range is always the last."""
    points = [0.0]
    for step, end in steps:
        while (point := round(points[-1] + step, 6)) <= min(end, range_mm):
            points.append(point)
    return points[1:] if points[-1] == range_mm else [*points[1:], range_mm]
