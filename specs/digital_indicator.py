"""The calibration specification for digital indicators of over 30 to 150 mm."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from statistics import fmean
from typing import Any

from gaugemark.measure.rounding import WrittenFloat, shortest
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import bounded, larger, pooled_deviation, spread
from gaugemark.specs.common import clauses, columns, inputs, sections, tables
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.departures import (
    Room,
    check_conditions,
    check_count,
    check_plan,
    check_scope,
)
from gaugemark.specs.common.sections import like
from gaugemark.specs.common.tables import Stroke
from gaugemark.specs.common.worksheet import Worksheet, setting
from gaugemark.specs.declarations import Field, Item, Section, Settings, Spec
from gaugemark.specs.doubts import mechanics
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Outcome
from gaugemark.words import tr

RADIAL_FORCE_LABEL = tr("Effect of a radial force on the spindle")
CHECKER_LABEL = tr("Error of the indicator checker, as a full width")
CHECKER_TERM = tr("Indicator checker")
ABSOLUTE_ONLY = tr(
    "The errors of indication were found with a checker and gauge blocks, and hold for absolute "
    "measurement only."
)
STANDARD_COARSE = tr(
    "{standard}: {found} µm is more than a quarter of the indicator's MPE, {mpe} µm."
)

ROUGHNESS = Item("roughness", words.ROUGHNESS, "6.1", "um")
STROKE_EXCESS = Item("stroke_excess", words.STROKE_EXCESS, "6.2", "mm", own_limit=True)
FORCE_MAX = Item("force_max", tr("Greatest measuring force"), "6.3", "N")
FORCE_VARIATION = Item("force_variation", words.FORCE_VARIATION, "6.3", "N")
FORCE_DROP = Item("force_drop", tr("Drop of the force between the strokes"), "6.3", "N")
VARIABILITY = Item("variability", words.VARIABILITY, "6.4", "mm")
RADIAL_FORCE = Item("radial_force_effect", RADIAL_FORCE_LABEL, "6.5", "mm")
INDICATION = Item("indication_error", words.INDICATION_ERROR, "6.6", "um", signed=True)
SEGMENT = Item("segment_error", tr("Error of indication in any segment"), "6.6", "um")
FULL_RANGE = Item("full_range_error", tr("Error of indication over the full range"), "6.6", "um")
HYSTERESIS = Item("hysteresis", tr("Hysteresis"), "6.7", "um")
DRIFT = Item("drift", words.DRIFT, "6.8", "mm", own_limit=True)
ITEMS = (
    *(ROUGHNESS, STROKE_EXCESS, FORCE_MAX, FORCE_VARIATION, FORCE_DROP, VARIABILITY, RADIAL_FORCE),
    *(INDICATION, SEGMENT, FULL_RANGE, HYSTERESIS, DRIFT),
)

ROOM = Room(5, soak_h=2, humidity_percent=80, change_c_per_h=1, change_must_be_under=True)  # 5.1
RANGES_MM = (30, 150)  # clause 1
STANDARD_SHARE = 1 / 4  # Table 3: a standard against the indicator's MPE
PLACES = ("start", "middle", "end")
VARIABILITY_REPEATS = 5
RADIAL_FORCE_REPEATS = 8
# Table 4: each step, and where it ends. Its notes make ten segments of each of the first three.
STEPS_MM = ((0.025, 0.25), (0.05, 0.5), (0.1, 1), (1, 10), (2, 30), (5, 50), (10, inf))
SEGMENT_KEYS = {0.025: "segment_error_25um", 0.05: "segment_error_50um", 0.1: "segment_error_100um"}
SEGMENTS = 10
CHECKER_UP_TO_MM = 1  # 6.6.2: with blocks, the checker still gives the segments

ROUGHNESS_UM = {"steel": 0.1, "carbide": 0.2}  # Table 1
VARIABILITY_MM = {0.005: 0.005, 0.001: 0.001}  # Table 2, by resolution
RADIAL_FORCE_MM = {0.005: WrittenFloat("0.010"), 0.001: 0.002}

RANGE = like(sections.RANGE, 50, required=True)
RESOLUTION = like(sections.RESOLUTION, 0.001, required=True)
INSTRUMENT = (
    RANGE,
    RESOLUTION,
    Field("tip", tr("Material of the tip"), "choice", choices=tuple(ROUGHNESS_UM)),
    Field("auto_off", tr("Switches itself off"), "bool", example=False),
    Field("absolute", tr("Used for absolute measurement"), "bool", example=False),
)
METHOD = Field(
    "method", tr("Method"), "choice", example="checker", choices=("checker", "checker-and-blocks")
)
CHECKER = Field("checker_um", CHECKER_LABEL, example=1.0, low=0, high=100, usual=(0.1, 15))
INPUTS = (  # Appendices A and B
    inputs.REPEATABILITY,
    CHECKER,
    like(inputs.BLOCK, 0.20),
    like(inputs.BLOCK_PER_M, 2),
    like(inputs.TEMPERATURE_OFFSET, 5),
    like(inputs.EXPANSION_DIFFERENCE, 2e-6),
    like(inputs.EXPANSION, 11.5e-6),
    like(inputs.TEMPERATURE_DIFFERENCE, 1),
)
EXAMPLE_DEVIATION_MM = 0.00043  # A.4.1.2


def evaluate(readings: Readings) -> Outcome:
    sheet = Worksheet(SPEC, readings)
    range_mm = sheet.needed("instrument", RANGE)
    check_conditions(sheet, ROOM)
    check_scope(sheet, *RANGES_MM, VARIABILITY_MM)
    clauses.roughness(sheet, ROUGHNESS, ROUGHNESS_UM.get(sheet.setting("instrument", "tip")))
    clauses.stroke_excess(sheet, STROKE_EXCESS)
    forces(sheet)
    repeats = largest_range(sheet, VARIABILITY, "variability", VARIABILITY_REPEATS, VARIABILITY_MM)
    largest_range(sheet, RADIAL_FORCE, "radial_force", RADIAL_FORCE_REPEATS, RADIAL_FORCE_MM)
    forward, reverse = tables.strokes(sheet, range_mm)
    if forward:
        if sheet.setting("indication", METHOD.name) is None and not reverse:
            sheet.assume("indication", METHOD.name, METHOD.example)
        indication(sheet, forward, repeats)
        hysteresis(sheet, forward, reverse)
    clauses.drift(sheet, DRIFT, range_mm, readings=len(columns.DRIFT_MINUTES))
    return sheet.outcome(expected_items(readings.settings))


def with_blocks(settings: Settings) -> bool:
    return setting(settings, "indication", METHOD.name) == "checker-and-blocks"


def needs_hysteresis(settings: Settings) -> bool:
    """Not for absolute measurement (4.7), nor with blocks (6.7)."""
    return not (with_blocks(settings) or setting(settings, "instrument", "absolute"))


def needs_drift(settings: Settings) -> bool:
    """Not for an indicator that switches itself off (4.8)."""
    return not setting(settings, "instrument", "auto_off")


def expected_items(settings: Settings) -> list[Item]:
    needed = {HYSTERESIS: needs_hysteresis(settings), DRIFT: needs_drift(settings)}
    return [item for item in ITEMS if needed.get(item, True)]


def forces(sheet: Worksheet) -> None:
    """The forward maximum and range, and the largest gap between the strokes at a place (6.3)."""
    rows = tables.forces(sheet)
    forward_n, drops_n = [], []
    for place, here in tables.by_place(rows).items():
        up = [row.values["force_n"] for row in here if row.values.get("direction") != "reverse"]
        down = [row for row in here if row.values.get("direction") == "reverse"]
        if down and not up:
            raise tables.refusal(down[0], words.NO_FORWARD, where=words.word(place))
        forward_n += up
        if down and (place or len(up) == 1):  # unnamed places cannot be paired
            drops_n.append(abs(fmean(up) - fmean(row.values["force_n"] for row in down)))
    places = {row.values.get("place", row.number) for row in rows}
    check_count(sheet, words.FORCE, min(len(places), len(forward_n)), len(PLACES))
    check_count(sheet, FORCE_DROP.label, len(drops_n), len(PLACES))
    if forward_n:
        sheet.add(FORCE_MAX, max(forward_n), step=0.1)
    if len(forward_n) > 1:
        sheet.add(FORCE_VARIATION, spread(forward_n), step=0.1)
    if drops_n:
        sheet.add(FORCE_DROP, max(drops_n), step=0.1)


def largest_range(
    sheet: Worksheet, item: Item, section: str, repeats: int, limits_mm: Mapping[float, float]
) -> Sequence[Sequence[float]]:
    """The largest range of the repeats, over three places (6.4, 6.5)."""
    step_mm = sheet.needed("instrument", RESOLUTION)
    groups = tables.repeats(sheet, section, sheet.needed("instrument", RANGE), step_mm)
    most_mm = limits_mm.get(step_mm)
    clauses.largest_range(sheet, item, groups, places=len(PLACES), repeats=repeats, most_mm=most_mm)
    return list(groups.values())


def indication(sheet: Worksheet, forward: Stroke, repeats: Sequence[Sequence[float]]) -> None:
    """Reading less standard at each point, and its ranges in the segments and overall (6.6)."""
    range_mm, mpe_mm = sheet.needed("instrument", RANGE), sheet.setting("instrument", "mpe_mm")
    pooled_mm = pooled_deviation([*repeats, *(point.readings_mm for point in forward.values())])
    scatter = inputs.repeatability(sheet, pooled_mm, EXAMPLE_DEVIATION_MM)
    errors_mm = forward_errors_mm(sheet, forward)
    limit = sheet.makers_limit(INDICATION, otherwise=mpe_mm)
    for at_mm, error_mm in errors_mm.items():
        if at_mm:
            sheet.add(INDICATION, budget(sheet, error_mm, at_mm, scatter), at_mm=at_mm, limit=limit)
    for length_mm, key in SEGMENT_KEYS.items():
        if (range_in_segment_mm := segment_error_mm(errors_mm, length_mm)) is not None:
            result = budget(sheet, range_in_segment_mm, length_mm, scatter)
            sheet.add(SEGMENT, result, at_mm=length_mm, makers_key=key)
    if len(errors_mm) > 1:
        result = budget(sheet, spread(errors_mm.values()), range_mm, scatter)
        sheet.add(FULL_RANGE, result, limit=sheet.makers_limit(FULL_RANGE, otherwise=mpe_mm))
    check_plan(sheet, INDICATION.label, forward, columns.stepped_points(STEPS_MM, range_mm))
    check_standards(sheet, max(forward))
    sheet.remark(words.READING_LESS_ACTUAL)
    if with_blocks(sheet.readings.settings):
        sheet.remark(ABSOLUTE_ONLY)


def is_block(sheet: Worksheet, at_mm: float) -> bool:
    return with_blocks(sheet.readings.settings) and at_mm > CHECKER_UP_TO_MM


def forward_errors_mm(sheet: Worksheet, forward: Stroke) -> dict[float, float]:
    """Formulas 1 and 2. The indicator is zeroed at the start, so that point is always known."""
    blocks = [point for point in forward.values() if is_block(sheet, point.at_mm)]
    blocks_mm = tables.block_sizes_mm(sheet, blocks)
    errors = {
        at: point.mean_mm - blocks_mm.get(at, point.standard_mm) for at, point in forward.items()
    }
    return {0.0: 0.0, **errors}


def segment_error_mm(errors_mm: Mapping[float, float], length_mm: float) -> float | None:
    """The largest range inside one of the fixed segments of Table 4's notes, ends included."""
    ranges = []
    for index in range(SEGMENTS):
        start, end = round(index * length_mm, 6), round((index + 1) * length_mm, 6)
        inside = [error for at_mm, error in errors_mm.items() if start <= at_mm <= end]
        if len(inside) > 1:
            ranges.append(spread(inside))
    return max(ranges, default=None)


def budget(sheet: Worksheet, error_mm: float, length_mm: float, scatter: Term) -> Measured:
    """Appendix A for the checker, Appendix B for a block."""
    indicator = larger(scatter, inputs.resolution(sheet.needed("instrument", RESOLUTION)))
    if is_block(sheet, length_mm):
        standard = inputs.calibrated_block(sheet, length_mm)
    else:
        standard = bounded("checker", CHECKER_TERM, sheet.input(CHECKER) * inputs.UM / 2)
    return tables.indication_error(
        Measured(length_mm + error_mm, (indicator,)),
        Measured(length_mm, (standard, *inputs.thermal(sheet, length_mm))),
    )


def check_standards(sheet: Worksheet, longest_mm: float) -> None:
    """The checker's error and the blocks' U, against a quarter of the MPE (Table 3)."""
    limits = [sheet.setting("limits", item.name) for item in (FULL_RANGE, INDICATION)]
    mpe_mm = sheet.setting("instrument", "mpe_mm") or next(filter(None, limits), None)
    if mpe_mm is None:
        return
    standards_um = {CHECKER_TERM: sheet.input(CHECKER)}
    if is_block(sheet, longest_mm):
        standards_um[inputs.BLOCK_TERM] = inputs.block_bound_mm(sheet, longest_mm) / inputs.UM
    mpe_um = mpe_mm / inputs.UM
    for standard, found_um in standards_um.items():
        if round(found_um - STANDARD_SHARE * mpe_um, 9) > 0:
            found, mpe = shortest(found_um), shortest(mpe_um)
            sheet.warn(
                "uncertainty_high",
                "standard_coarse",
                STANDARD_COARSE,
                standard=standard,
                found=found,
                mpe=mpe,
            )


def hysteresis(sheet: Worksheet, forward: Stroke, reverse: Stroke) -> None:
    """Largest difference between the two strokes' errors at one point (6.7)."""
    if not reverse:
        return
    if with_blocks(sheet.readings.settings):
        sheet.remark(words.REVERSE_UNUSED)
        return
    gaps_mm = []
    for at_mm, back in reverse.items():
        there = forward[at_mm]
        both_known = there.actual_mm is not None and back.actual_mm is not None
        moved_mm = back.standard_mm - there.standard_mm if both_known else 0
        gaps_mm.append(abs(back.mean_mm - there.mean_mm - moved_mm))
    sheet.add(HYSTERESIS, max(gaps_mm), step=sheet.needed("instrument", RESOLUTION))
    check_plan(sheet, tr("Reverse stroke"), reverse, forward)


def indication_plan(settings: Settings) -> list[dict[str, Any]]:
    range_mm = setting(settings, "instrument", "range_mm", RANGE.example)
    points = [0.0, *columns.stepped_points(STEPS_MM, range_mm)]
    rows = [{"reference_mm": point, "direction": "forward"} for point in points]
    if needs_hysteresis(settings):
        rows += [{"reference_mm": point, "direction": "reverse"} for point in reversed(points)]
    return rows


def force_plan(_: Settings) -> list[dict[str, str]]:
    rows = [{"place": place, "direction": "forward"} for place in PLACES]
    return rows + [{"place": place, "direction": "reverse"} for place in reversed(PLACES)]


SEGMENT_LIMITS = tuple(
    Field(
        key,
        tr("Error in any {length} mm (mm)", length=length_mm),
        positive=True,
        as_written=True,
        usual=(0.0002, 0.03),
    )
    for length_mm, key in SEGMENT_KEYS.items()
)
SPEC = Spec(
    "digital-indicator",
    tr("Long-range digital indicator"),
    tr("Calibration Specification for Long-Range Digital Indicators"),
    (
        *sections.opening(ITEMS, INSTRUMENT, INPUTS, SEGMENT_LIMITS, usual_mpe_mm=(0.001, 0.06)),
        sections.ROUGHNESS,
        sections.STROKE,
        columns.force(force_plan),
        columns.variability(columns.repeats_at(PLACES, VARIABILITY_REPEATS)),
        Section(
            "radial_force",
            RADIAL_FORCE_LABEL,
            columns=(columns.PLACE, columns.READING),
            plan=columns.repeats_at(PLACES, RADIAL_FORCE_REPEATS),
            series=replace(columns.REPEATS, is_budgeted=False),
        ),
        columns.indication(indication_plan, keys=[METHOD]),
        columns.drift(applies=needs_drift),
    ),
    ITEMS,
    evaluate,
    order=3,
    checks=(mechanics.travel_against_range, mechanics.forces_against_strokes),
)
