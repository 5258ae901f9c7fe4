"""JJF 1255-2010, the calibration specification for thickness gauges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from gaugemark.measure.dial.model import DialPosition
from gaugemark.measure.rounding import WrittenFloat, shortest
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import (
    RANGE_DIVISORS,
    bounded,
    larger,
    pooled_deviation,
    propagate,
    range_deviation,
)
from gaugemark.specs.common import clauses, columns, dial_section, inputs, sections, tables
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.departures import (
    Room,
    check_conditions,
    check_count,
    check_plan,
    check_scope,
)
from gaugemark.specs.common.limits import at_most, printed_as, within
from gaugemark.specs.common.sections import like
from gaugemark.specs.common.worksheet import Worksheet, setting
from gaugemark.specs.declarations import Field, Item, Settings, Spec
from gaugemark.specs.doubts import mechanics
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Limit, Outcome
from gaugemark.words import tr

ZERO_OFFSET_LABEL = tr("Pointer's offset from the spindle's axis at zero")
TIP_COVER_LABEL = tr("Cover of the short marks by the pointer's tip")
TIP_HEIGHT_LABEL = tr("Height of the pointer's tip above the dial")
MICROSCOPE_MPE_LABEL = tr("MPE of the machine or microscope that measures the dial")
INDICATOR_MPE_LABEL = tr("MPE of the indicator behind a typed tip height")
COVER_BY_EYE_LABEL = tr("Bound of a tip cover judged by eye, ±")
VARIABILITY_TERM = tr("Variability of indication, by the range method")
BY_EYE_TERM = tr("Reading by eye")
EQUIPMENT = tr(
    "The uncertainty of “{item}” takes the equipment's MPE as {mpe} µm, the most that Table 5 of "
    "the specification allows."
)
BY_EYE = tr("The uncertainty of “{item}” takes it as read by eye, to ±{bound}.")
BOTH_WAYS = tr("“{item}” is the typed value, which takes the place of the one from images.")

STROKE_EXCESS = Item("stroke_excess", words.STROKE_EXCESS, "4.1", "mm", own_limit=True)
ZERO_OFFSET = Item("zero_offset", ZERO_OFFSET_LABEL, "4.2.1", "div", signed=True)
TIP_COVER = Item("tip_cover", TIP_COVER_LABEL, "4.2.2", "%", own_limit=True)
TIP_HEIGHT = Item("tip_height", TIP_HEIGHT_LABEL, "4.2.3", "mm", own_limit=True)
MARK_WIDTH = Item("mark_width", tr("Width of the scale marks"), "4.2.4", "mm", own_limit=True)
ROUGHNESS = Item("roughness", words.ROUGHNESS, "4.3", "um")
FORCE = Item("force", words.FORCE, "6.4", "N")
VARIABILITY = Item("variability", words.VARIABILITY, "6.5", "mm")
INDICATION = Item("indication_error", words.INDICATION_ERROR, "6.6", "mm", signed=True)
DRIFT = Item("drift", words.DRIFT, "6.7", "mm", own_limit=True)
DIAL_ITEMS = (ZERO_OFFSET, TIP_COVER, TIP_HEIGHT, MARK_WIDTH)
ITEMS = (STROKE_EXCESS, *DIAL_ITEMS, ROUGHNESS, FORCE, VARIABILITY, INDICATION, DRIFT)

ROOM = Room(tolerance_c=10, humidity_percent=80, soak_h=2)  # 5.1
MAX_RANGE_MM = 30
STEPS_MM = ((0.5, 1), (1, 10), (5, inf))  # 6.6: each step, and where it ends
REPEATS = 5
WIDTH_PLACES = 3
BY_EYE_DIV = 0.1
MARK_WIDTHS_MM = Limit(WrittenFloat("0.10"), WrittenFloat("0.20"))  # 4.2.4

# The limit tables, by resolution. Rows are (range up to, limit); None is the text's dash.
Rows = Sequence[tuple[float, float | None]]
ROUGHNESS_UM = {0.1: 0.4, 0.01: 0.2, 0.002: 0.2, 0.001: 0.2}  # Table 1
FORCE_N: Mapping[float, Rows] = {  # Table 2
    0.1: ((5, None), (12.5, 2), (30, 2.5)),
    0.01: ((1, None), (5, 2), (12.5, 2.5), (30, 3)),
    0.002: ((1, None), (5, 2.5), (12.5, 3.5)),
    0.001: ((1, None), (5, 2.5), (12.5, 3.5)),
}
VARIABILITY_MM = {  # Table 3
    "pointer": {0.1: WrittenFloat("0.020"), 0.01: 0.005, 0.002: 0.001, 0.001: 0.001},
    "digital": {0.01: WrittenFloat("0.010"), 0.002: 0.002, 0.001: 0.002},
}
MPE_MM: Mapping[str, Mapping[float, Rows]] = {  # Table 4
    "pointer": {
        0.1: ((1, None), (10, 0.05), (20, 0.07), (30, 0.10)),
        0.01: ((1, None), (10, 0.020), (20, 0.030), (30, 0.035)),
        0.002: ((1, None), (10, 0.015)),
        0.001: ((1, 0.005),),
    },
    "digital": {
        0.01: ((1, None), (10, 0.03), (20, 0.04)),
        0.001: ((1, 0.006), (10, 0.009), (20, 0.015)),
    },
}
MPE_PLACES = {("pointer", 0.1): 2, ("digital", 0.01): 2}  # as Table 4 prints them; the rest have 3
TYPE_III_ADDS_MM = 0.01

INSTRUMENT = (
    like(sections.RANGE, 10),
    like(sections.RESOLUTION, 0.01),
    Field("display", tr("Display"), "choice", example="pointer", choices=("pointer", "digital")),
    Field("type", tr("Type"), "choice", example="I", choices=("I", "II", "III")),
    Field("new", tr("Newly made"), "bool", example=False),
)
MICROSCOPE_MPE = replace(inputs.MACHINE, label=MICROSCOPE_MPE_LABEL, example=3.0)  # Table 5
INDICATOR_MPE = Field(
    "indicator_um", INDICATOR_MPE_LABEL, example=20, low=0, usual=(0.5, 100)
)  # Table 5
COVER_BY_EYE = Field(
    "cover_by_eye_percent", COVER_BY_EYE_LABEL, example=10, low=0, high=100, usual=(1, 30)
)
INPUTS = (  # Appendix A
    inputs.REPEATABILITY,
    like(inputs.BLOCK, 0.80),
    like(inputs.BLOCK_PER_M, 16),
    like(inputs.TEMPERATURE_OFFSET, 10),
    like(inputs.EXPANSION_DIFFERENCE, 2e-6),
    like(inputs.EXPANSION, 11.5e-6),
    like(inputs.TEMPERATURE_DIFFERENCE, 1),
    MICROSCOPE_MPE,
    INDICATOR_MPE,
    COVER_BY_EYE,
)


def evaluate(readings: Readings) -> Outcome:
    sheet = Worksheet(SPEC, readings)
    check_conditions(sheet, ROOM)
    check_scope(sheet, 0, MAX_RANGE_MM, ROUGHNESS_UM)
    clauses.stroke_excess(sheet, STROKE_EXCESS)
    dial_position(sheet, readings.dial or DialPosition())
    clauses.roughness(sheet, ROUGHNESS, ROUGHNESS_UM.get(resolution_mm(sheet)))
    force(sheet)
    indication_errors(sheet, variability(sheet))
    drift(sheet)
    if sheet.setting("instrument", "display") is None and not readings.settings.get("dial"):
        sheet.assume("instrument", "display", display(readings.settings))
    return sheet.outcome(expected_items(sheet))


def display(settings: Settings) -> str:
    only_digital = "drift" in settings and not settings.get("dial")
    return setting(settings, "instrument", "display", "digital" if only_digital else "pointer")


def is_pointer(settings: Settings) -> bool:
    return display(settings) == "pointer"


def resolution_mm(sheet: Worksheet) -> Any:
    return sheet.setting("instrument", "resolution_mm")


def range_mm(sheet: Worksheet) -> float:
    return sheet.setting("instrument", "range_mm", MAX_RANGE_MM)


def look_up(sheet: Worksheet, table: Mapping[float, Rows]) -> float | None:
    """The limit for this gauge's resolution, in the first row that holds its range."""
    span_mm = sheet.setting("instrument", "range_mm", inf)
    rows = table.get(resolution_mm(sheet), ())
    return next((limit for up_to_mm, limit in rows if span_mm <= up_to_mm), None)


def expected_items(sheet: Worksheet) -> list[Item]:
    omitted = [DRIFT] if is_pointer(sheet.readings.settings) else [*DIAL_ITEMS]
    if not sheet.setting("instrument", "new"):
        omitted.append(ZERO_OFFSET)  # 4.2.1 is for new gauges
    if sheet.setting("instrument", "type") == "III":
        omitted.append(FORCE)  # 6.4
    return [item for item in ITEMS if item not in omitted]


def dial_position(sheet: Worksheet, seen: DialPosition) -> None:
    """The four results of 4.2, typed or from images. The text works no budget for them."""
    zero_offset(sheet, seen.zero_offset_div)
    tip_cover(sheet, seen.tip_cover_percent)
    tip_height(sheet, seen.tip_height_mm)
    mark_widths(sheet, seen.mark_widths_mm)


def typed(sheet: Worksheet, item: Item, field: Field, seen: object) -> Any:
    value = sheet.setting("dial", field.name)
    if value is not None and seen:
        sheet.remark(BOTH_WAYS, item=item.label)
    return value


def equipment(sheet: Worksheet, item: Item, field: Field) -> Term:
    """The MPE of what measured it: the job's, or else the most that Table 5 allows."""
    mpe_um = sheet.setting("uncertainty", field.name)
    if mpe_um is None:
        mpe_um = field.example
        sheet.remark(EQUIPMENT, item=item.label, mpe=shortest(mpe_um))
    if field is INDICATOR_MPE:
        return bounded("indicator", tr("Indicator on the focusing slide"), mpe_um * inputs.UM)
    return bounded("machine", inputs.MACHINE_TERM, mpe_um * inputs.UM)


def with_terms(measured: Measured, *terms: Term) -> Measured:
    return propagate(lambda value: value, Measured(measured.value, (*measured.terms, *terms)))


def zero_offset(sheet: Worksheet, offset: Measured | None) -> None:
    """An angle within one image, so the machine's MPE does not enter (4.2.1)."""
    if (value := typed(sheet, ZERO_OFFSET, dial_section.ZERO_OFFSET, offset)) is not None:
        offset = Measured(value, (bounded("reading", BY_EYE_TERM, BY_EYE_DIV),))
        sheet.remark(BY_EYE, item=ZERO_OFFSET.label, bound=tr("0.1 division"))
    if offset:
        limit = within(2 if sheet.setting("instrument", "new") else None)
        sheet.add(ZERO_OFFSET, with_terms(offset), limit=limit)
        sheet.remark(tr("The pointer's offset at zero is positive clockwise."))


def tip_cover(sheet: Worksheet, cover: Measured | None) -> None:
    """A ratio within one image, so the machine's MPE does not enter (4.2.2)."""
    if (value := typed(sheet, TIP_COVER, dial_section.TIP_COVER, cover)) is not None:
        bound = sheet.setting("uncertainty", COVER_BY_EYE.name, COVER_BY_EYE.example)
        cover = Measured(value, (bounded("reading", BY_EYE_TERM, bound),))
        sheet.remark(BY_EYE, item=TIP_COVER.label, bound=f"{shortest(bound)} %")
    if cover:
        sheet.add(TIP_COVER, with_terms(cover), limit=Limit(30, 80), step=1)


def tip_height(sheet: Worksheet, height: Measured | None) -> None:
    """The difference of two heights of best focus (4.2.3, 6.2)."""
    read_on = MICROSCOPE_MPE
    if (value := typed(sheet, TIP_HEIGHT, dial_section.TIP_HEIGHT, height)) is not None:
        height, read_on = Measured(value, ()), INDICATOR_MPE
    if height:
        height = with_terms(height, equipment(sheet, TIP_HEIGHT, read_on))
        sheet.add(TIP_HEIGHT, height, limit=at_most(0.7))


def mark_widths(sheet: Worksheet, widths: Sequence[Measured]) -> None:
    """One result a place, at three places or more (4.2.4, 6.2)."""
    if values := typed(sheet, MARK_WIDTH, dial_section.MARK_WIDTHS, widths):
        widths = [Measured(value, ()) for value in values]
    for number, width in enumerate(widths, start=1):
        value = with_terms(width, equipment(sheet, MARK_WIDTH, MICROSCOPE_MPE))
        sheet.add(MARK_WIDTH, value, place=width.place or str(number), limit=MARK_WIDTHS_MM)
    check_count(sheet, MARK_WIDTH.label, len(widths), WIDTH_PLACES)


def force(sheet: Worksheet) -> None:
    """The largest reading (6.4)."""
    if rows := tables.forces(sheet):
        largest_n = max(row.values["force_n"] for row in rows)
        sheet.add(FORCE, largest_n, limit=at_most(look_up(sheet, FORCE_N)), step=0.1)


def variability_limit_mm(sheet: Worksheet) -> float | None:
    return VARIABILITY_MM[display(sheet.readings.settings)].get(resolution_mm(sheet))


def variability(sheet: Worksheet) -> Mapping[str, Sequence[float]]:
    """Maximum less minimum of five readings of one block (6.5)."""
    groups = tables.repeats(sheet, "variability", range_mm(sheet), resolution_mm(sheet))
    most_mm = variability_limit_mm(sheet)
    clauses.largest_range(sheet, VARIABILITY, groups, places=1, repeats=REPEATS, most_mm=most_mm)
    return groups


def indication_errors(sheet: Worksheet, repeats: Mapping[str, Sequence[float]]) -> None:
    """Reading less the block's nominal size (6.6), with the budget of Appendix A."""
    stroke = tables.forward_stroke(sheet, range_mm(sheet))
    if not stroke:
        return
    sheet.remark(tr("Error of indication = reading − nominal size of the gauge block."))
    scatter, limit = repeatability(sheet, repeats, stroke), indication_limit(sheet)
    for at_mm, point in stroke.items():
        reading = Measured(point.mean_mm, reading_terms(sheet, point, scatter))
        deviation_mm = inputs.block_bound_mm(sheet, at_mm)
        block = bounded("block", inputs.BLOCK_TERM, deviation_mm, "two_point")
        standard = Measured(at_mm, (block, *inputs.thermal(sheet, at_mm, "triangular")))
        sheet.add(INDICATION, tables.indication_error(reading, standard), at_mm=at_mm, limit=limit)
    span_mm = sheet.setting("instrument", "range_mm")
    if span_mm is None:
        sheet.assume("instrument", "range_mm", shortest(span_mm := max(stroke)))
    check_plan(sheet, INDICATION.label, stroke, columns.stepped_points(STEPS_MM, span_mm))


def repeatability(
    sheet: Worksheet, repeats: Mapping[str, Sequence[float]], stroke: tables.Stroke
) -> Term:
    """The variability by the range method (A.6.1). The text's examples take Table 3's limit."""
    deviations = [range_deviation(group) for group in repeats.values() if len(group) > 1]
    if deviations and sheet.setting("uncertainty", inputs.REPEATABILITY.name) is None:
        return Term("variability", VARIABILITY_TERM, max(deviations))
    allowed_mm = variability_limit_mm(sheet) or sheet.needed("instrument", sections.RESOLUTION)
    example_mm = float(f"{allowed_mm / RANGE_DIVISORS[REPEATS]:.4g}")
    pooled_mm = pooled_deviation(point.readings_mm for point in stroke.values())
    return inputs.repeatability(sheet, pooled_mm, example_mm)


def reading_terms(sheet: Worksheet, point: tables.Point, scatter: Term) -> tuple[Term, ...]:
    """The scatter, never less than what the display or the eye can tell, and the imaging terms."""
    if not point.by_eye:
        return (scatter, *point.imaging)
    step_mm = sheet.needed("instrument", sections.RESOLUTION)
    if is_pointer(sheet.readings.settings):
        floor = bounded("reading", BY_EYE_TERM, BY_EYE_DIV * step_mm)
    else:
        floor = inputs.resolution(step_mm)
    return (larger(scatter, floor), *point.imaging)


def indication_limit(sheet: Worksheet) -> Limit | None:
    mpe_mm = look_up(sheet, MPE_MM[display(sheet.readings.settings)])
    if mpe_mm is None:
        return sheet.makers_limit(INDICATION, otherwise=sheet.setting("instrument", "mpe_mm"))
    adds_mm = TYPE_III_ADDS_MM if sheet.setting("instrument", "type") == "III" else 0
    places = MPE_PLACES.get((display(sheet.readings.settings), resolution_mm(sheet)), 3)
    return within(printed_as(round(mpe_mm + adds_mm, 6), places))


def drift(sheet: Worksheet) -> None:
    """The change of a digital display in an hour (6.7)."""
    if not is_pointer(sheet.readings.settings):
        clauses.drift(sheet, DRIFT, range_mm(sheet), readings=2)
    elif tables.filled(sheet, "drift", "reading_mm"):
        sheet.remark(tr("Drift applies to digital gauges only, and is not reported."))


def usual_limit_mm(settings: Settings, _: float) -> float:
    """Table 4's for this gauge; where it has none, the maker's or one like its neighbours'."""
    span_mm = setting(settings, "instrument", "range_mm", MAX_RANGE_MM)
    rows = MPE_MM[display(settings)].get(setting(settings, "instrument", "resolution_mm"), ())
    mpe_mm = next((limit for up_to_mm, limit in rows if limit and span_mm <= up_to_mm), None)
    if mpe_mm is None:
        return columns.makers_limit_mm(settings, min(0.1, 0.01 + columns.steps_mm(settings, 3)))
    return mpe_mm + (TYPE_III_ADDS_MM if setting(settings, "instrument", "type") == "III" else 0)


def indication_plan(settings: Settings) -> list[dict[str, float]]:
    span_mm = setting(settings, "instrument", "range_mm", INSTRUMENT[0].example)
    return [{"reference_mm": point} for point in columns.stepped_points(STEPS_MM, span_mm)]


FORCES = replace(columns.FORCES, scatter=0.4)  # often typed with no place, over the whole stroke
SPEC = Spec(
    "thickness-gauge",
    tr("Thickness gauge"),
    tr("JJF 1255-2010, Calibration Specification for Thickness Gauges"),
    (
        *sections.opening(ITEMS, INSTRUMENT, INPUTS, usual_mpe_mm=(0.002, 0.3)),
        sections.STROKE,
        replace(sections.CAMERA, applies=is_pointer),
        replace(dial_section.DIAL, applies=is_pointer),
        sections.ROUGHNESS,
        columns.force(columns.repeats_at(("start", "middle", "end"), 1), FORCES),
        columns.variability(columns.repeats_at(("middle",), REPEATS), columns.IMAGE),
        columns.indication(
            indication_plan,
            columns.IMAGE,
            actual_sizes=False,
            series=replace(columns.POINTS, limit=usual_limit_mm),
        ),
        columns.drift(applies=lambda settings: not is_pointer(settings)),
    ),
    ITEMS,
    evaluate,
    order=2,
    has_pointer=is_pointer,
    checks=(mechanics.travel_against_range, mechanics.readings_against_display),
)
