"""Beijing's calibration specification for vertical axis deviation instruments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import bounded, larger, pooled_deviation, propagate
from gaugemark.specs.common import columns, inputs, sections, tables
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.departures import (
    Room,
    check_conditions,
    check_count,
    check_repeats,
    check_spread,
)
from gaugemark.specs.common.limits import at_most
from gaugemark.specs.common.sections import like
from gaugemark.specs.common.worksheet import Worksheet, setting
from gaugemark.specs.declarations import Field, Item, Section, Series, Settings, Spec
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Outcome
from gaugemark.words import tr, tr_as

DOCUMENT = tr(
    "Calibration Specification for Vertical Axis Deviation Measuring Instrument (Beijing, "
    "consultation text)"
)
INDICATION_ERROR = tr("Error of the displacement gauge")
SENSOR_RANGE_LABEL = tr("Range of the displacement sensor")
TYPE = tr_as("its type", "Displacement gauge")
SQUARE_LABEL = tr("Squareness of the cylindrical square in 100 mm")
ROUNDNESS_LABEL = tr("Roundness of the cylindrical square")
SQUARE_TERM = tr("Squareness of the cylindrical square")
CALIBRATED_APART = tr("The dial indicator was calibrated apart under JJG 34: certificate {number}.")
SENSOR_BEYOND_BUDGET = tr(
    "The sensor's error reaches {error} mm, more than the ±{bound} mm that the uncertainty of the "
    "axis deviation allows for it (clause 5.1)."
)
NO_CERTIFICATE = tr(
    "The dial indicator's own certificate under JJG 34 (clause 7.1) is not named in [instrument] "
    "indicator_certificate."
)
MAX_BELOW_MIN = tr(
    "max_mm ({high}) is below min_mm ({low}). Are they swapped, or was one typed in µm?"
)
SWING_OFF = tr(
    "max_mm ({high}) and min_mm ({low}) lie too far apart for a turn of the square. Was one typed "
    "in µm? Give both in mm, or head the columns _um."
)

INDICATION = Item("indication_error", INDICATION_ERROR, "7.1", "mm", signed=True)
DEVIATION = Item("axis_deviation", tr("Error of axis deviation"), "7.2", "mm", own_limit=True)
RUNOUT = Item("runout", tr("Error of radial runout"), "7.3", "mm", own_limit=True)
ITEMS = (INDICATION, DEVIATION, RUNOUT)

ROOM = Room(tolerance_c=5, humidity_percent=85, soak_h=2)  # 6.1
DEVIATION_MM, RUNOUT_MM = 0.1, 0.2  # 5.2, 5.3
POINTS, HEIGHTS, REPEATS = 5, 3, 3
ENDS = ("max_mm", "min_mm")
LONGEST_BLOCK_MM = 100  # Table 1
MAX_SWING_MM = 2  # ten times the limit of runout
MAX_SWING_CHANGE_MM = 0.5  # between turns at one height; 1 µm typed as mm lies beyond it

# Appendix A, and Appendix B.
GAUGE_HALF_WIDTH_MM = {"indicator": 0.0015, "sensor": 0.005}
EXAMPLE_DEVIATION_MM = {"indicator": 0.002263, "sensor": 0.00319}


def gauge_type(settings: Settings) -> str:
    """As the job says; else a sensor, if the job has what only a sensor has."""
    named = setting(settings, "instrument", "indicator_certificate")
    sensor = not named and ("indication" in settings or setting(settings, "instrument", "runout"))
    return setting(settings, "instrument", "type", "sensor" if sensor else "indicator")


RANGE = replace(sections.RANGE, label=tr("Range of height"), example=300)
SENSOR_RANGE = Field("sensor_range_mm", SENSOR_RANGE_LABEL, positive=True, high=200, hint=10)
INSTRUMENT = (
    RANGE,
    like(sections.RESOLUTION, 0.001),
    Field("type", TYPE, "choice", example="sensor", choices=tuple(GAUGE_HALF_WIDTH_MM)),
    SENSOR_RANGE,
    Field("runout", tr("Measures runout"), "bool", example=False),
    Field("indicator_certificate", tr("The indicator's certificate under JJG 34"), "text"),
)
GAUGE = Field(
    "gauge_half_width_mm",
    tr("Error of the gauge, ±; the text takes 0.0015 for an indicator and 0.005 for a sensor"),
    low=0,
    high=0.2,
    usual=(0.0003, 0.03),
    suggest=lambda settings: GAUGE_HALF_WIDTH_MM[gauge_type(settings)],
)
SQUARE = Field(
    "square_mm_per_100mm", SQUARE_LABEL, example=0.006, low=0, high=0.2, usual=(0.0003, 0.03)
)
ROUNDNESS = Field(
    "roundness_mm", ROUNDNESS_LABEL, example=0.005, low=0, high=0.2, usual=(0.0002, 0.03)
)
INPUTS = (
    inputs.REPEATABILITY,
    GAUGE,
    SQUARE,
    ROUNDNESS,
    # The text works no budget for 7.1. These are for its grade 3 blocks and its room.
    like(inputs.BLOCK, 0.10),
    like(inputs.BLOCK_PER_M, 1),
    like(inputs.TEMPERATURE_OFFSET, 5),
    like(inputs.EXPANSION_DIFFERENCE, 2e-6),
    like(inputs.EXPANSION, 11.5e-6),
    like(inputs.TEMPERATURE_DIFFERENCE, 1),
)


def evaluate(readings: Readings) -> Outcome:
    sheet = Worksheet(SPEC, readings)
    check_conditions(sheet, ROOM)
    indication_errors(sheet)
    rotation(sheet)
    check_sensor(sheet)
    expected = [DEVIATION, RUNOUT] if sheet.setting("instrument", "runout") else [DEVIATION]
    if gauge_type(readings.settings) == "sensor":
        expected.append(INDICATION)
    elif number := sheet.setting("instrument", "indicator_certificate"):
        sheet.remark(CALIBRATED_APART, number=number)
    elif not sheet.of(INDICATION):
        sheet.warn("missing_item", "indicator_certificate_missing", NO_CERTIFICATE)
    return sheet.outcome(expected)


def repeatability(sheet: Worksheet, pooled_mm: float | None) -> Term:
    example_mm = EXAMPLE_DEVIATION_MM[gauge_type(sheet.readings.settings)]
    return inputs.repeatability(sheet, pooled_mm, example_mm)


def indication_errors(sheet: Worksheet) -> None:
    """A sensor's mean of three readings less the block's actual size, at five points (7.1)."""
    stroke = tables.forward_stroke(sheet, LONGEST_BLOCK_MM)
    if not stroke:
        return
    sheet.remark(words.READING_LESS_ACTUAL)
    # ``repeatability_mm`` is that of a turning square, so the repeats on the blocks come first.
    pooled_mm = pooled_deviation(point.readings_mm for point in stroke.values())
    scatter = (
        repeatability(sheet, None) if pooled_mm is None else inputs.pooled_repeatability(pooled_mm)
    )
    floor = inputs.resolution(resolution_mm(sheet))
    limit = sheet.makers_limit(INDICATION, otherwise=sheet.setting("instrument", "mpe_mm"))
    for at_mm, block_mm in tables.block_sizes_mm(sheet, list(stroke.values())).items():
        point = stroke[at_mm]
        reading = larger(inputs.of_mean(scatter, len(point.readings_mm)), floor)
        block = (inputs.calibrated_block(sheet, at_mm), *inputs.thermal(sheet, at_mm))
        error = tables.indication_error(
            Measured(point.mean_mm, (reading,)), Measured(block_mm, block)
        )
        sheet.add(INDICATION, error, at_mm=at_mm, limit=limit)
    check_count(sheet, INDICATION.label, len(stroke), POINTS)
    check_spread(sheet, INDICATION.label, stroke, sheet.setting("instrument", SENSOR_RANGE.name))
    check_repeats(sheet, INDICATION.label, tables.repeats_by_point(stroke), REPEATS)


def resolution_mm(sheet: Worksheet) -> float:
    step_mm = sheet.setting("instrument", "resolution_mm")
    if step_mm is None:
        sheet.assume("instrument", "resolution_mm", step_mm := 0.001)  # Appendix B's sensor
    return step_mm


def rotation(sheet: Worksheet) -> None:
    """At each height, the mean over three turns of half the swing (7.2), and of all of it (7.3)."""
    heights = turns_by_height(sheet)
    if not heights:
        return
    ends = [[row.values[end] for row in rows] for rows in heights.values() for end in ENDS]
    scatter = repeatability(sheet, pooled_deviation(ends))
    for height_mm, rows in heights.items():
        terms = reading_terms(sheet, height_mm, inputs.of_mean(scatter, len(rows)))
        high, low = (Measured(fmean(row.values[end] for row in rows), terms) for end in ENDS)
        deviation = propagate(lambda high, low: (high - low) / 2, high, low)  # formula 2
        sheet.add(DEVIATION, deviation, at_mm=height_mm, limit=at_most(DEVIATION_MM))
        if sheet.setting("instrument", "runout"):
            runout = propagate(lambda high, low: high - low, high, low)
            sheet.add(RUNOUT, runout, at_mm=height_mm, limit=at_most(RUNOUT_MM))
    check_count(sheet, DEVIATION.label, len(heights), HEIGHTS)
    check_spread(sheet, DEVIATION.label, heights, sheet.setting("instrument", RANGE.name))
    turns = {f"{shortest(height_mm)} mm": rows for height_mm, rows in heights.items()}
    check_repeats(sheet, DEVIATION.label, turns, REPEATS)


def reading_terms(sheet: Worksheet, height_mm: float, scatter: Term) -> tuple[Term, ...]:
    """The budget of one extreme (A.5). The text works 100 mm; squareness goes as the height."""
    return (
        bounded("gauge", tr("Displacement gauge"), sheet.input(GAUGE)),
        scatter,
        bounded("square", SQUARE_TERM, sheet.input(SQUARE) * height_mm / 100),
        bounded("roundness", ROUNDNESS_LABEL, sheet.input(ROUNDNESS)),
    )


def check_sensor(sheet: Worksheet) -> None:
    """The sensor's errors should lie within what the budget allows for them (5.1)."""
    if sheet.of(INDICATION) and sheet.of(DEVIATION):
        worst = max(sheet.of(INDICATION), key=lambda result: abs(result.value))
        if abs(worst.value) > (bound_mm := sheet.input(GAUGE)):
            error, bound = worst.reported.value, shortest(bound_mm)
            sheet.remark(SENSOR_BEYOND_BUDGET, error=error, bound=bound)


def turns_by_height(sheet: Worksheet) -> Mapping[float, Sequence[Row]]:
    heights: dict[float, list[Row]] = {}
    for row in tables.filled(sheet, "rotation", *ENDS, needs=["height_mm"]):
        heights.setdefault(float(row.values["height_mm"]), []).append(row)
    for rows in heights.values():
        check_turns(rows)
    return dict(sorted(heights.items()))


def check_turns(rows: Sequence[Row]) -> None:
    swings_mm = [row.values["max_mm"] - row.values["min_mm"] for row in rows]
    most_mm = min(MAX_SWING_MM, min(map(abs, swings_mm)) + MAX_SWING_CHANGE_MM)
    for row, swing_mm in zip(rows, swings_mm, strict=True):
        if not 0 <= swing_mm <= most_mm:
            high, low = (shortest(row.values[end]) for end in ENDS)
            template = MAX_BELOW_MIN if swing_mm < 0 else SWING_OFF
            raise tables.refusal(row, template, high=high, low=low)


def evenly(key: str, span_mm: float, count: int) -> list[dict[str, float]]:
    """``count`` even points up to ``span_mm``, each as often as it is read."""
    points = [round(span_mm * n / count, 3) for n in range(1, count + 1)]
    return [{key: point} for point in points for _ in range(REPEATS)]


def rotation_plan(settings: Settings) -> list[dict[str, float]]:
    range_mm = setting(settings, "instrument", RANGE.name, RANGE.example)
    return evenly("height_mm", range_mm, HEIGHTS)


def indication_plan(settings: Settings) -> list[dict[str, float]]:
    range_mm = setting(settings, "instrument", SENSOR_RANGE.name, SENSOR_RANGE.hint)
    return evenly("reference_mm", range_mm, POINTS)


ON_BLOCKS = replace(columns.POINTS, range_key=SENSOR_RANGE.name, is_budgeted=False, scatter=0.0015)
TURNS = Series(
    ENDS,
    at=columns.HEIGHT.name,
    is_rezeroed=True,
    is_displayed=True,
    is_budgeted=True,
    range_key=RANGE.name,
    scatter=0.002,
    limit=lambda *_: DEVIATION_MM / 2,
)
SPEC = Spec(
    "axis-deviation",
    tr("Vertical axis deviation measuring instrument"),
    DOCUMENT,
    (
        *sections.opening(ITEMS, INSTRUMENT, INPUTS),
        replace(
            columns.indication(indication_plan, series=ON_BLOCKS),
            applies=lambda settings: setting(settings, "instrument", "type") != "indicator",
        ),
        Section(
            "rotation",
            tr("Turns of the cylindrical square, one to a row"),
            columns=(
                columns.HEIGHT,
                Field("max_mm", tr("Maximum")),
                Field("min_mm", tr("Minimum")),
            ),
            plan=rotation_plan,
            series=TURNS,
        ),
    ),
    ITEMS,
    evaluate,
    order=5,
    has_pointer=lambda settings: gauge_type(settings) == "indicator",
)
