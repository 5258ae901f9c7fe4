"""The columns of the tables of readings, and the tables that several specifications share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.specs.common.sections import MAX_LENGTH_MM
from gaugemark.specs.declarations import Field, Section, Settings
from gaugemark.words import tr, tr_as

Plan = Callable[[Settings], Sequence[Mapping[str, Any]]]

IMAGE = Field("image", tr("Image"), "path")
PLACE = Field("place", tr("Place"), "text")
READING = Field("reading_mm", tr_as("indication", "Reading"))
REFERENCE = Field("reference_mm", tr("Nominal size"), required=True, low=0)
ACTUAL = Field("actual_mm", tr("Actual size"))
DIRECTION = Field("direction", tr("Stroke"), "choice", choices=("forward", "reverse"), seldom=True)
HEIGHT = Field("height_mm", tr("Height"), required=True, low=0, high=MAX_LENGTH_MM)
FORCE = Field("force_n", tr("Force"))
MINUTE = Field("minute", tr("Minute"), required=True, low=0)
BLOCK_SET = Field("block_set", tr("Gauge-block set in the laboratory file"), "text")

DRIFT_MINUTES = (0, 15, 30, 45, 60)


def indication(
    plan: Plan, *more: Field, keys: Sequence[Field] = (), actual_sizes: bool = True
) -> Section:
    columns = (REFERENCE, replace(ACTUAL, seldom=not actual_sizes), DIRECTION, READING, *more)
    label = tr("Indication")
    block_set = replace(BLOCK_SET, seldom=not actual_sizes)
    return Section("indication", label, (*keys, block_set), columns, plan=plan)


def variability(plan: Plan, *more: Field) -> Section:
    columns = (PLACE, READING, *more)
    return Section("variability", tr("Variability"), (), columns, plan=plan)


def force(plan: Plan) -> Section:
    columns = (PLACE, DIRECTION, FORCE)
    return Section("force", tr("Measuring force"), (), columns, plan=plan)


def drift(applies: Callable[[Settings], bool]) -> Section:
    return Section(
        "drift",
        tr("Drift"),
        columns=(MINUTE, READING),
        plan=lambda _: [{"minute": minute} for minute in DRIFT_MINUTES],
        applies=applies,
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
