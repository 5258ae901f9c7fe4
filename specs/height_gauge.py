"""JJF 1254-2010, the calibration specification for digital height gauges."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import larger, pooled_deviation, spread
from gaugemark.specs.common import clauses, columns, inputs, sections, tables
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.departures import (
    Room,
    check_conditions,
    check_count,
    check_plan,
    check_repeats,
    check_scope,
    check_spread,
    check_target,
)
from gaugemark.specs.common.limits import at_most, printed_as, within
from gaugemark.specs.common.sections import like
from gaugemark.specs.common.worksheet import Worksheet, setting
from gaugemark.specs.declarations import Field, Item, Section, Series, Settings, Spec
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Limit, Outcome
from gaugemark.words import listed, tr

DOCUMENT = tr(
    "JJF 1254-2010, Calibration Specification for Height Measuring Instrument with Digital Display"
)

BLOCK_VARIATION_LABEL = tr("A block's variation in length")
BLOCK_SAG_LABEL = tr("Shortening of an upright 1 m block")
OFF_CENTRE_TERM = tr("Contact off the block's centre")
SQUARE_ASSUMED = tr(
    "The square's own error (square_mm) is not given at these heights, so the front squareness "
    "takes it as zero, in mm: {heights}."
)

FORCE = Item("force", words.FORCE, "6.1", "N")
FORCE_VARIATION = Item("force_variation", words.FORCE_VARIATION, "6.1", "N")
FRONT = Item("front_squareness", tr("Squareness, front"), "6.2.1", "um")
SIDE = Item("side_squareness", tr("Squareness, side"), "6.2.2", "um")
VARIABILITY = Item("variability", words.VARIABILITY, "6.3", "um")
INDICATION = Item("indication_error", words.INDICATION_ERROR, "6.4", "um", signed=True)
ITEMS = (FORCE, FORCE_VARIATION, FRONT, SIDE, VARIABILITY, INDICATION)

SHORT_ROOM = Room(1, soak_h=24, change_c_per_h=0.5, warm_up_min=15)  # Table 4, up to 500 mm
LONG_ROOM = Room(0.5, soak_h=24, change_c_per_h=0.3, warm_up_min=15)
MAX_RANGE_MM = 1000  # clause 1
TARGET_SHARE = 1 / 3  # A.1.2: U against the MPE
FORCE_PLACES, FORCE_REPEATS = ("upper", "lower"), 5
VARIABILITY_PLACES, VARIABILITY_REPEATS = ("upper", "middle", "lower"), 10
FIRST_POINTS_MM, INDICATION_REPEATS = (0.992, 0.996, 1.0, 1.004, 1.008, 50.0), 3
MAX_SQUARENESS_MM = 0.3  # six times the widest limit; half a µm typed as mm lies beyond it

# The limit tables, by the class of resolution.
GRADES = {0.0001: "fine", 0.0002: "fine", 0.0005: "fine", 0.001: "coarse"}
FORCE_N = {"fine": Limit(0.5, 1.8), "coarse": Limit(0.5, 2.1)}  # Table 1
FORCE_VARIATION_N = {"fine": 0.2, "coarse": 0.5}
SQUARENESS_MM = {  # Table 2: (range up to, limit)
    (FRONT, "fine"): ((400, 0.006), (600, 0.008), (1000, 0.010)),
    (SIDE, "fine"): ((400, 0.012), (600, 0.016), (1000, 0.020)),
    (FRONT, "coarse"): ((400, 0.010), (600, 0.015), (1000, 0.025)),
    (SIDE, "coarse"): ((400, 0.020), (600, 0.030), (1000, 0.050)),
}
VARIABILITY_MM = {"fine": printed_as(0.001, 4), "coarse": 0.002}  # Table 3
MPE_MM, MPE_PER_MM = {"fine": 0.002, "coarse": 0.005}, 1e-5 / 3

RANGE = like(sections.RANGE, 1000, required=True)
RESOLUTION = like(sections.RESOLUTION, 0.0001, required=True)
BLOCK_VARIATION = Field(
    "block_variation_um", BLOCK_VARIATION_LABEL, example=0.60, low=0, high=20, usual=(0.01, 3)
)
BLOCK_SAG = Field("block_sag_um", BLOCK_SAG_LABEL, example=0.19, low=0, high=20, usual=(0.002, 1.5))
INPUTS = (  # Appendix A
    inputs.REPEATABILITY,
    like(inputs.BLOCK, 0.10),
    like(inputs.BLOCK_PER_M, 1),
    BLOCK_VARIATION,
    BLOCK_SAG,
    like(inputs.EXPANSION, 11.5e-6),
    like(inputs.TEMPERATURE_DIFFERENCE, 0.1),
    like(inputs.EXPANSION_DIFFERENCE, 1e-6),
    like(inputs.TEMPERATURE_OFFSET, 0.5),
)
EXAMPLE_DEVIATION_MM = 0.0001636  # of Table A.2
RECTANGULAR, U_SHAPED = 0.6, 0.7  # the text's own factors, for 1/√3 and 1/√2
OFF_CENTRE_SHARE = 1 / 3.7  # A.4.2: within 1 mm of the centre of a face 7.4 mm wide


def evaluate(readings: Readings) -> Outcome:
    sheet = Worksheet(SPEC, readings)
    range_mm = sheet.needed("instrument", RANGE)
    grade = GRADES.get(sheet.needed("instrument", RESOLUTION), "")
    check_conditions(sheet, SHORT_ROOM if range_mm <= 500 else LONG_ROOM)
    check_scope(sheet, 0, MAX_RANGE_MM, GRADES)
    force(sheet, grade)
    squareness(sheet, FRONT, "front", grade)
    squareness(sheet, SIDE, "side", grade)
    indication_errors(sheet, grade, variability(sheet, grade))
    return sheet.outcome(expected=ITEMS)


def force(sheet: Worksheet, grade: str) -> None:
    """The mean and the range of five readings, at an upper and a lower place (6.1)."""
    groups = tables.by_place(tables.forces(sheet))
    for place, rows in groups.items():
        forces_n = [row.values["force_n"] for row in rows]
        sheet.add(FORCE, fmean(forces_n), place=place or None, limit=FORCE_N.get(grade), step=0.01)
        if len(forces_n) > 1:
            limit = at_most(FORCE_VARIATION_N.get(grade))
            sheet.add(
                FORCE_VARIATION, spread(forces_n), place=place or None, limit=limit, step=0.01
            )
    check_count(sheet, FORCE.label, len(groups), len(FORCE_PLACES))
    check_repeats(sheet, FORCE.label, groups, FORCE_REPEATS)


def squareness(sheet: Worksheet, item: Item, side: str, grade: str) -> None:
    """Maximum less minimum along a square, whose own error is taken off at the front (6.2)."""
    rows = tables.filled(sheet, "squareness", "reading_mm", needs=["side", "height_mm"])
    rows = [row for row in rows if row.values["side"] == side]
    tables.check_together(rows, MAX_SQUARENESS_MM)
    range_mm = sheet.needed("instrument", RANGE)
    heights = {row.values["height_mm"] for row in rows}
    check_count(sheet, item.label, len(heights), len(squareness_heights_mm(range_mm)))
    check_spread(sheet, item.label, heights, range_mm)
    if len(heights) < 2:
        return
    errors_mm = square_errors_mm(sheet, rows) if item is FRONT else [0.0] * len(rows)
    value = spread(row.values["reading_mm"] - e for row, e in zip(rows, errors_mm, strict=True))
    limits = SQUARENESS_MM.get((item, grade), ())
    most_mm = next((limit for up_to_mm, limit in limits if range_mm <= up_to_mm), None)
    sheet.add(item, value, limit=at_most(most_mm), step=0.0001)


def square_errors_mm(sheet: Worksheet, rows: Sequence[Row]) -> list[float]:
    for row in rows:
        if "square_mm" in row.values:
            tables.check_size(row, "square_mm", MAX_SQUARENESS_MM)
    if unknown := [shortest(r.values["height_mm"]) for r in rows if "square_mm" not in r.values]:
        sheet.warn("assumed_input", "square_assumed", SQUARE_ASSUMED, heights=listed(unknown))
    return [row.values.get("square_mm", 0.0) for row in rows]


def squareness_heights_mm(range_mm: float) -> list[float]:
    """Each 100 mm from a range of 500 mm up, else five even heights (6.2)."""
    if range_mm >= 500:
        return each_100_mm(range_mm)
    return [round(range_mm * fifth / 5, 3) for fifth in range(1, 6)]


def each_100_mm(range_mm: float) -> list[float]:
    return [100.0 * n for n in range(1, int(range_mm // 100) + 1)]


def variability(sheet: Worksheet, grade: str) -> Sequence[Sequence[float]]:
    """The largest range of ten readings, over three places (6.3)."""
    range_mm, step_mm = sheet.needed("instrument", RANGE), sheet.needed("instrument", RESOLUTION)
    groups = tables.repeats(sheet, "variability", range_mm, step_mm)
    clauses.largest_range(
        sheet,
        VARIABILITY,
        groups,
        places=len(VARIABILITY_PLACES),
        repeats=VARIABILITY_REPEATS,
        most_mm=VARIABILITY_MM.get(grade),
    )
    return list(groups.values())


def indication_errors(sheet: Worksheet, grade: str, repeats: Sequence[Sequence[float]]) -> None:
    """The mean of three readings less the block's actual size (6.4)."""
    range_mm = sheet.needed("instrument", RANGE)
    stroke = tables.forward_stroke(sheet, range_mm)
    if not stroke:
        return
    sheet.remark(words.READING_LESS_ACTUAL)
    own = [point.readings_mm for point in stroke.values() if len(point.readings_mm) > 1]
    scatter = inputs.repeatability(sheet, pooled_deviation(own or repeats), EXAMPLE_DEVIATION_MM)
    floor = inputs.resolution(sheet.needed("instrument", RESOLUTION))
    targets = []
    for at_mm, block_mm in tables.block_sizes_mm(sheet, list(stroke.values())).items():
        point = stroke[at_mm]
        reading = larger(inputs.of_mean(scatter, len(point.readings_mm)), floor)
        error = tables.indication_error(
            Measured(point.mean_mm, (reading,)), Measured(block_mm, block_terms(sheet, at_mm))
        )
        result = sheet.add(INDICATION, error, at_mm=at_mm, limit=mpe(sheet, grade, at_mm))
        if result.U and result.limit and result.limit.high:
            targets.append((at_mm, result.U, TARGET_SHARE * result.limit.high))
    check_plan(sheet, INDICATION.label, stroke, indication_points_mm(range_mm))
    check_repeats(sheet, INDICATION.label, tables.repeats_by_point(stroke), INDICATION_REPEATS)
    check_target(sheet, INDICATION, targets, tr("a third of the MPE"))


def mpe(sheet: Worksheet, grade: str, length_mm: float) -> Limit | None:
    if grade:
        return within(printed_as(MPE_MM[grade] + MPE_PER_MM * length_mm, places=4))
    return sheet.makers_limit(INDICATION, otherwise=sheet.setting("instrument", "mpe_mm"))


def block_terms(sheet: Worksheet, length_mm: float) -> tuple[Term, ...]:
    """A.4, which works 1 m only: the shortening goes as L², and the thermal terms as L."""
    off_centre_mm = sheet.input(BLOCK_VARIATION) * inputs.UM * OFF_CENTRE_SHARE
    sag_mm = sheet.input(BLOCK_SAG) * inputs.UM * (length_mm / 1000) ** 2
    temperature_mm = inputs.temperature_bound_mm(sheet, length_mm)
    expansion_mm = inputs.expansion_bound_mm(sheet, length_mm)
    return (
        inputs.calibrated_block(sheet, length_mm),
        Term("block_variation", OFF_CENTRE_TERM, off_centre_mm * RECTANGULAR, "rectangular"),
        Term("block_sag", tr("Shortening of the upright block"), sag_mm * U_SHAPED, "arcsine"),
        Term("temperature", inputs.TEMPERATURE_TERM, temperature_mm * RECTANGULAR, "rectangular"),
        Term("expansion", inputs.EXPANSION_TERM, expansion_mm * U_SHAPED, "arcsine"),
    )


def indication_points_mm(range_mm: float) -> list[float]:
    return [point for point in FIRST_POINTS_MM if point <= range_mm] + each_100_mm(range_mm)


def indication_plan(settings: Settings) -> list[dict[str, float]]:
    points = indication_points_mm(setting(settings, "instrument", "range_mm", RANGE.example))
    return [{"reference_mm": point} for point in points for _ in range(INDICATION_REPEATS)]


def squareness_plan(settings: Settings) -> list[dict[str, Any]]:
    heights = squareness_heights_mm(setting(settings, "instrument", "range_mm", RANGE.example))
    return [{"side": side, "height_mm": height} for side in ("front", "side") for height in heights]


def usual_limit_mm(settings: Settings, length_mm: float) -> float:
    grade = GRADES.get(setting(settings, "instrument", RESOLUTION.name))
    if grade is None:
        return columns.makers_limit_mm(settings, otherwise=columns.steps_mm(settings, 5))
    return MPE_MM[grade] + MPE_PER_MM * length_mm


USUAL_SCATTER_MM = 0.00015
SQUARENESS = Section(
    "squareness",
    tr("Squareness"),
    columns=(
        Field("side", tr("Side"), "choice", required=True, choices=("front", "side")),
        columns.HEIGHT,
        columns.READING,
        Field("square_mm", tr("The square's own error")),
    ),
    plan=squareness_plan,
    series=Series(
        (columns.READING.name, "square_mm"),
        at=columns.HEIGHT.name,
        apart="side",
        range_key=RANGE.name,
        scatter=0.0005,
        limit=lambda settings, _: 2 * usual_limit_mm(settings, 0),
    ),
)
SPEC = Spec(
    "height-gauge",
    tr("Digital height gauge"),
    DOCUMENT,
    (
        *sections.opening(ITEMS, (RANGE, RESOLUTION), INPUTS, usual_mpe_mm=(0.0005, 0.1)),
        columns.force(
            columns.repeats_at(FORCE_PLACES, FORCE_REPEATS), replace(columns.FORCES, scatter=0.03)
        ),
        SQUARENESS,
        columns.variability(
            columns.repeats_at(VARIABILITY_PLACES, VARIABILITY_REPEATS),
            series=replace(columns.REPEATS, scatter=USUAL_SCATTER_MM),
        ),
        columns.indication(
            indication_plan,
            series=replace(columns.POINTS, scatter=USUAL_SCATTER_MM, limit=usual_limit_mm),
        ),
    ),
    ITEMS,
    evaluate,
    order=4,
)
