"""The inputs of the budgets, and the terms that several specifications make of them."""

from math import sqrt

from gaugemark.measure.terms import Distribution, Term
from gaugemark.measure.uncertainty import bounded
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.specs.declarations import Field
from gaugemark.words import tr

UM = 1e-3  # in mm
REFERENCE_TEMPERATURE_C = 20
BLOCK_COVERAGE_FACTOR = 2.8  # a block's certificate states U for 99 %
POOLED_SOURCE = "repeatability_pooled"

REPEATABILITY = Field(
    "repeatability_mm",
    tr("Standard deviation of one reading; if absent, from the job's own repeats"),
    low=0,
    high=0.1,
    usual=(1e-5, 0.03),
)
MACHINE = Field("machine_um", tr("Measuring machine's MPE, fixed part"), low=0, usual=(0.2, 25))
BLOCK = Field("block_um", tr("Gauge blocks, fixed part"), low=0, high=20, usual=(0.01, 5))
BLOCK_PER_M = Field(
    "block_um_per_m", tr("Gauge blocks, part by length"), low=0, high=200, usual=(0.05, 50)
)
EXPANSION = Field(
    "expansion_per_c", tr("Expansion coefficient"), low=0, high=1e-3, usual=(2e-6, 3e-5)
)
EXPANSION_DIFFERENCE = Field(
    "expansion_difference_per_c",
    tr("Difference of expansion coefficients, ±"),
    low=0,
    high=1e-3,
    usual=(1e-7, 1.5e-5),
)
TEMPERATURE_OFFSET = Field(
    "temperature_offset_c", tr("Offset from 20 °C, ±"), low=0, high=60, usual=(0.05, 15)
)
TEMPERATURE_DIFFERENCE = Field(
    "temperature_difference_c",
    tr("Temperature difference, instrument to standard, ±"),
    low=0,
    high=60,
    usual=(0.01, 5),
)

BLOCK_TERM = tr("Gauge block")
MACHINE_TERM = tr("Measuring machine")
EXPANSION_TERM = tr("Difference of expansion coefficients")
TEMPERATURE_TERM = tr("Temperature difference")


def repeatability(sheet: Worksheet, pooled_mm: float | None, example_mm: float) -> Term:
    """The scatter of one reading: as given, else from the job's repeats, else the example."""
    given_mm = sheet.setting("uncertainty", REPEATABILITY.name)
    if given_mm is not None:
        return Term("repeatability", tr("Repeatability, from a separate study"), given_mm)
    if pooled_mm is not None:
        return pooled_repeatability(pooled_mm)
    sheet.assume("uncertainty", REPEATABILITY.name, example_mm)
    return Term("repeatability", tr("Repeatability, the specification's example"), example_mm)


def pooled_repeatability(pooled_mm: float) -> Term:
    return Term(POOLED_SOURCE, tr("Repeatability, pooled from this job"), pooled_mm)


def of_mean(term: Term, count: int) -> Term:
    return Term(term.source, term.label, term.u / sqrt(count), term.distribution)


def resolution(resolution_mm: float) -> Term:
    return bounded("resolution", tr("Resolution"), resolution_mm / 2)


def block_bound_mm(sheet: Worksheet, length_mm: float) -> float:
    return (sheet.input(BLOCK) + sheet.input(BLOCK_PER_M) * length_mm / 1000) * UM


def calibrated_block(sheet: Worksheet, length_mm: float) -> Term:
    """A block used at the actual size that its certificate gives."""
    return Term("block", BLOCK_TERM, block_bound_mm(sheet, length_mm) / BLOCK_COVERAGE_FACTOR)


def temperature_offset_c(sheet: Worksheet) -> float:
    """The budget's offset from 20 °C, widened to the room's where that is further."""
    room_c = sheet.setting("environment", "temperature_c", REFERENCE_TEMPERATURE_C)
    return max(sheet.input(TEMPERATURE_OFFSET), abs(room_c - REFERENCE_TEMPERATURE_C))


def expansion_bound_mm(sheet: Worksheet, length_mm: float) -> float:
    """L · Δt · δα"""
    return length_mm * temperature_offset_c(sheet) * sheet.input(EXPANSION_DIFFERENCE)


def temperature_bound_mm(sheet: Worksheet, length_mm: float) -> float:
    """L · α · δt"""
    return length_mm * sheet.input(EXPANSION) * sheet.input(TEMPERATURE_DIFFERENCE)


def thermal(
    sheet: Worksheet, length_mm: float, expansion: Distribution = "rectangular"
) -> tuple[Term, Term]:
    """The two terms of comparing an instrument with a standard away from 20 °C."""
    return (
        bounded("expansion", EXPANSION_TERM, expansion_bound_mm(sheet, length_mm), expansion),
        bounded("temperature", TEMPERATURE_TERM, temperature_bound_mm(sheet, length_mm)),
    )
