"""The Beijing–Tianjin–Hebei calibration specification for gauge-length markers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import sqrt
from typing import Any

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.specimen.model import Specimen
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import bounded, pooled_deviation, propagate
from gaugemark.specs.common import (
    columns,
    gauge_lengths,
    inputs,
    pairs,
    sections,
    specimen_sections,
)
from gaugemark.specs.common.departures import (
    Room,
    check_conditions,
    check_count,
    check_repeats,
    check_spread,
    check_target,
)
from gaugemark.specs.common.gauge_lengths import GaugeLength, between, users_pairs
from gaugemark.specs.common.sections import like
from gaugemark.specs.common.wording import word
from gaugemark.specs.common.worksheet import Worksheet, setting
from gaugemark.specs.declarations import Field, Item, Series, Settings, Spec
from gaugemark.specs.doubts import centres, marks
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Outcome
from gaugemark.words import InputError, listed, tr

WORST_PAIR_LABEL = tr("Worst of all pairs of marks")
WORST_NEIGHBOURS_LABEL = tr("Worst of all neighbouring marks")
MACHINE_DIVISOR_LABEL = tr("Measuring machine's MPE adds L / this, in µm with L in mm")
POOLED = tr(
    "Repeatability was pooled from the runs over one specimen, so it leaves out the marker's own "
    "scatter from specimen to specimen."
)
DRAWN = tr(
    "The neighbouring pairs {pairs} were drawn at random from the front, middle and rear thirds."
)
ENDS_MISSED = tr(
    "The greatest gauge length runs over marks {pair} of {count}, since an end mark was not found."
)
THIRDS_MISSED = tr("{item}: no pair was measured in these thirds of the marked range: {thirds}.")

ANY = Item("any_error", tr("Error of any gauge length"), "7.1.1", "mm", signed=True)
ADJACENT = Item("adjacent_error", tr("Error of adjacent gauge length"), "7.1.2", "mm", signed=True)
MAX = Item("max_error", tr("Error of the greatest gauge length"), "7.1.3", "%", signed=True)
WORST_PAIR = Item("worst_pair_error", WORST_PAIR_LABEL, "", "mm", signed=True, beyond=True)
WORST_NEIGHBOURS = Item(
    "worst_adjacent_error", WORST_NEIGHBOURS_LABEL, "", "mm", signed=True, beyond=True
)
ITEMS = (ANY, ADJACENT, MAX, WORST_PAIR, WORST_NEIGHBOURS)

ROOM = Room(tolerance_c=5, humidity_percent=85, soak_h=2)  # 6.1
TARGET_SHARE = 1 / 4  # Table 1: U against the marker's MPE
RUNS = 3
ANY_LENGTHS = 5
THIRDS = ("front", "middle", "rear")

MACHINE_DIVISOR = Field(
    "machine_divisor", MACHINE_DIVISOR_LABEL, example=200, positive=True, usual=(25, 1500)
)
INPUTS = (  # Appendix A
    inputs.REPEATABILITY,
    like(inputs.MACHINE, 3.0),
    MACHINE_DIVISOR,
    like(inputs.EXPANSION, 11.5e-6),
    like(inputs.TEMPERATURE_OFFSET, 5),
)
EXAMPLE_DEVIATION_MM = 0.004818  # of Table A.2

Lengths = Mapping[Item, Sequence[GaugeLength]]


def evaluate(readings: Readings) -> Outcome:
    sheet = Worksheet(SPEC, readings)
    check_conditions(sheet, ROOM)
    sheet.remark(tr("Gauge-length error = nominal length − measured length."))
    lengths = gauge_lengths_of(sheet)
    scatter = repeatability(sheet, lengths)
    for item in (ANY, ADJACENT):
        for length in lengths[item]:
            add_error(sheet, item, length, scatter)
        sheet.mark_worst(item)
    for length in lengths[MAX]:
        add_relative_error(sheet, length, scatter)
    if len(lengths[MAX]) > 1:
        sheet.mark_worst(MAX)
    if readings.specimen:
        add_worst_of_all(sheet, readings.specimen, scatter)
    check_departures(sheet, lengths)
    return sheet.outcome(expected=(ANY, ADJACENT, MAX))


def gauge_lengths_of(sheet: Worksheet) -> Lengths:
    typed = gauge_lengths.typed(sheet, EXAMPLE_DEVIATION_MM)
    specimen = sheet.readings.specimen
    if specimen is None:
        return {ANY: typed["any"], ADJACENT: typed["adjacent"], MAX: typed["max"]}
    if any(typed.values()):
        raise InputError(
            "job.toml: readings come both from [distances] and from [frames] or [points]. Keep one."
        )
    return {
        ANY: between(specimen, any_pairs(sheet, specimen)),
        ADJACENT: between(specimen, adjacent_pairs(sheet, specimen)),
        MAX: between(specimen, [end_pair(sheet, specimen)]),
    }


def any_pairs(sheet: Worksheet, specimen: Specimen) -> list[pairs.Pair]:
    """The user's pairs, or five lengths spread evenly over the marked range (7.1.1)."""
    return users_pairs(sheet, specimen, "any_pairs", ANY) or pairs.even_pairs(specimen, ANY_LENGTHS)


def adjacent_pairs(sheet: Worksheet, specimen: Specimen) -> list[pairs.Pair]:
    """The user's pairs, or one drawn from each third (7.1.2)."""
    if chosen := users_pairs(sheet, specimen, "adjacent_pairs", ADJACENT):
        return chosen
    serial = sheet.setting("instrument", "serial", "")
    seed = sheet.setting(
        "marks", "seed", pairs.seed_from(specimen.pitch_mm, specimen.count, serial)
    )
    drawn = pairs.drawn_pairs(specimen, seed)
    if drawn:
        sheet.remark(DRAWN, pairs=listed([pairs.pair_name(p) for p in drawn]))
        sheet.notes.append(tr("The seed of the draw of neighbouring pairs was {seed}.", seed=seed))
    return drawn


def end_pair(sheet: Worksheet, specimen: Specimen) -> pairs.Pair:
    """The first mark and the last (3.3)."""
    pair = specimen.marks[0].mark, specimen.marks[-1].mark
    if pair != (1, specimen.count):
        name = pairs.pair_name(pair)
        sheet.warn("too_few_points", "ends_missed", ENDS_MISSED, pair=name, count=specimen.count)
    return pair


def repeatability(sheet: Worksheet, lengths: Lengths) -> Term:
    """The scatter of one run (A.5.3). A length that serves two items counts once."""
    distinct = dict.fromkeys(length for group in lengths.values() for length in group)
    pooled_mm = pooled_deviation(length.readings_mm for length in distinct)
    scatter = inputs.repeatability(sheet, pooled_mm, EXAMPLE_DEVIATION_MM)
    if scatter.source == inputs.POOLED_SOURCE:
        sheet.remark(POOLED)
    return scatter


def measured(sheet: Worksheet, length: GaugeLength, scatter: Term) -> Measured:
    """The mean of the runs, with the budget of A.5 and the imaging terms."""
    mpe_um = sheet.input(inputs.MACHINE) + length.nominal_mm / sheet.input(MACHINE_DIVISOR)
    strain = sheet.input(inputs.EXPANSION) * inputs.temperature_offset_c(sheet)
    terms = [
        bounded("machine", inputs.MACHINE_TERM, mpe_um * inputs.UM),
        bounded("temperature", tr("Offset from 20 °C"), length.nominal_mm * strain),
        inputs.of_mean(scatter, len(length.readings_mm)),
    ]
    if length.joints:  # each further segment meets the fixed part of the MPE afresh
        fixed_mm = sheet.input(inputs.MACHINE) * inputs.UM * sqrt(length.joints)
        terms.append(bounded("machine_joints", tr("Measuring machine, further segments"), fixed_mm))
    return Measured(length.mean_mm, (*terms, *length.imaging))


def add_error(sheet: Worksheet, item: Item, length: GaugeLength, scatter: Term) -> None:
    """Nominal less measured (formulas 1 and 2)."""
    error = propagate(lambda mean: length.nominal_mm - mean, measured(sheet, length, scatter))
    sampled = {WORST_PAIR: ANY, WORST_NEIGHBOURS: ADJACENT}.get(item, item)
    limit = sheet.makers_limit(sampled, otherwise=sheet.setting("instrument", "mpe_mm"))
    sheet.add(item, error, at_mm=length.nominal_mm, place=length.place, limit=limit)


def add_relative_error(sheet: Worksheet, length: GaugeLength, scatter: Term) -> None:
    """Nominal less measured, over nominal (formula 3)."""
    nominal_mm = length.nominal_mm
    error = propagate(
        lambda mean: (nominal_mm - mean) / nominal_mm * 100, measured(sheet, length, scatter)
    )
    sheet.add(MAX, error, at_mm=nominal_mm, place=length.place)


def add_worst_of_all(sheet: Worksheet, specimen: Specimen, scatter: Term) -> None:
    """Beyond the specification, which samples a few lengths."""
    for item, candidates in (
        (WORST_PAIR, pairs.worst_pair_candidates(specimen)),
        (WORST_NEIGHBOURS, pairs.worst_neighbour_candidates(specimen)),
    ):
        if lengths := between(specimen, candidates):
            worst = max(lengths, key=lambda length: abs(length.nominal_mm - length.mean_mm))
            add_error(sheet, item, worst, scatter)


def check_departures(sheet: Worksheet, lengths: Lengths) -> None:
    check_count(sheet, ANY.label, len(lengths[ANY]), ANY_LENGTHS)
    check_count(sheet, ADJACENT.label, len(lengths[ADJACENT]), len(THIRDS))
    check_coverage(sheet, lengths)
    for item, group in lengths.items():
        runs = {one.place or f"{one.nominal_mm:g} mm": one.readings_mm for one in group}
        check_repeats(sheet, item.label, runs, RUNS)
        points = []
        for result in sheet.of(item):
            assert result.at_mm is not None
            to_mm = result.at_mm / 100 if item is MAX else 1
            mpe_mm = sheet.setting("instrument", "mpe_mm")
            if mpe_mm is None and result.limit and result.limit.high:
                mpe_mm = result.limit.high * to_mm
            if mpe_mm and result.U:
                points.append((result.at_mm, result.U * to_mm, TARGET_SHARE * mpe_mm))
        check_target(sheet, item, points, tr("a quarter of the marker's MPE"))


def check_coverage(sheet: Worksheet, lengths: Lengths) -> None:
    """Lengths over the whole marked range (7.1.1), and neighbours in each third of it (7.1.2)."""
    every = [length for group in lengths.values() for length in group]
    ends_mm = {end for length in lengths[ANY] for end in length.ends_mm if end}
    check_spread(sheet, ANY.label, ends_mm, max((one.nominal_mm for one in every), default=0))
    neighbours = [length.pair for length in lengths[ADJACENT] if length.pair]
    if len(neighbours) == len(lengths[ADJACENT]) >= len(THIRDS):
        count = max(length.pair[1] for length in every if length.pair)
        if empty := [word(THIRDS[third]) for third in pairs.empty_thirds(neighbours, count)]:
            text = THIRDS_MISSED.fill(item=ADJACENT.label, thirds=listed(empty))
            sheet.warn("too_few_points", "points_bunched", text)


def distances_plan(settings: Settings) -> list[dict[str, Any]]:
    """Places are written 1~7, since Excel would turn 1-7 into a date."""
    pitch_mm = setting(settings, "marks", "pitch_mm", specimen_sections.PITCH.example)
    count = specimen_sections.count_of(settings)
    lengths = [("any", f"1~{end}", end - 1) for end in pairs.even_marks(1, count, ANY_LENGTHS)]
    lengths += [("adjacent", third, 1) for third in THIRDS]
    lengths += [("max", f"1~{count}", count - 1)]
    return [
        {"item": item, "place": place, "nominal_mm": round(pitches * pitch_mm, 9)}
        for item, place, pitches in lengths
        for _ in range(RUNS)
    ]


def usual_limit_mm(settings: Settings, length_mm: float) -> float:
    """The text gives none: the maker's, else 0.1 mm and 0.1 %."""
    relative_mm = setting(settings, "limits", MAX.name, 0) / 100 * length_mm
    return max(columns.makers_limit_mm(settings, otherwise=0.1 + length_mm / 1000), relative_mm)


def centres_against_their_row(readings: Readings) -> Iterable[Doubt]:
    return centres.centre_doubts(readings, LENGTHS)


LENGTHS = Series(
    at="nominal_mm",
    place=("item", "place"),
    is_nominal=True,
    is_budgeted=True,
    range_key=sections.RANGE.name,
    scatter=0.004,
    limit=usual_limit_mm,
)
SPEC = Spec(
    "gauge-length-marker",
    tr("Gauge-length marker"),
    tr("Calibration Specification for Gauge-Length Markers"),
    (
        *sections.opening(ITEMS, (), INPUTS, usual_mpe_mm=(0.01, 2)),
        sections.CAMERA,
        specimen_sections.MARKS,
        specimen_sections.FRAMES,
        specimen_sections.POINTS,
        replace(specimen_sections.DISTANCES, plan=distances_plan, series=LENGTHS),
    ),
    ITEMS,
    evaluate,
    number_from_job=True,
    order=1,
    checks=(marks.places_against_pitch, centres_against_their_row),
)
