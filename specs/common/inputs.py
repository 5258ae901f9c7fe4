"""The inputs of the budgets, and the terms that several specifications make of them."""

from math import sqrt

from gaugemark.measure.messages import Text
from gaugemark.measure.terms import Distribution, Term
from gaugemark.measure.uncertainty import bounded
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.specs.declarations import Field

UM = 1e-3  # in mm
REFERENCE_TEMPERATURE_C = 20
BLOCK_COVERAGE_FACTOR = 2.8  # a block's certificate states U for 99 %
POOLED_SOURCE = "repeatability_pooled"

REPEATABILITY = Field(
    "repeatability_mm",
    Text(
        "Standard deviation of one reading; if absent, from the job's own repeats",
        "单次测量的实验标准偏差；不填则由本次的重复测量得出",
    ),
    low=0,
    high=0.1,
)
MACHINE = Field(
    "machine_um", Text("Measuring machine's MPE, fixed part", "测量仪最大允许误差的常数项"), low=0
)
BLOCK = Field("block_um", Text("Gauge blocks, fixed part", "量块引入分量的常数项"), low=0, high=20)
BLOCK_PER_M = Field(
    "block_um_per_m",
    Text("Gauge blocks, part by length", "量块引入分量的长度系数"),
    low=0,
    high=200,
)
EXPANSION = Field("expansion_per_c", Text("Expansion coefficient", "线膨胀系数"), low=0, high=1e-3)
EXPANSION_DIFFERENCE = Field(
    "expansion_difference_per_c",
    Text("Difference of expansion coefficients, ±", "线膨胀系数差的半宽"),
    low=0,
    high=1e-3,
)
TEMPERATURE_OFFSET = Field(
    "temperature_offset_c", Text("Offset from 20 °C, ±", "偏离 20 ℃ 的半宽"), low=0, high=60
)
TEMPERATURE_DIFFERENCE = Field(
    "temperature_difference_c",
    Text("Temperature difference, instrument to standard, ±", "仪器与标准器温度差的半宽"),
    low=0,
    high=60,
)

BLOCK_TERM = Text("Gauge block", "量块")
MACHINE_TERM = Text("Measuring machine", "测量仪示值误差")
EXPANSION_TERM = Text("Difference of expansion coefficients", "线膨胀系数差")
TEMPERATURE_TERM = Text("Temperature difference", "温度差")
_GIVEN_TERM = Text("Repeatability, from a separate study", "测量重复性（预先评定）")
_POOLED_TERM = Text("Repeatability, pooled from this job", "测量重复性（本次测量的合并标准偏差）")
_ASSUMED_TERM = Text("Repeatability, the specification's example", "测量重复性（规范示例值）")


def repeatability(sheet: Worksheet, pooled_mm: float | None, example_mm: float) -> Term:
    """The scatter of one reading: as given, else from the job's repeats, else the example."""
    given_mm = sheet.setting("uncertainty", REPEATABILITY.name)
    if given_mm is not None:
        return Term("repeatability", _GIVEN_TERM, given_mm)
    if pooled_mm is not None:
        return pooled_repeatability(pooled_mm)
    sheet.assume("uncertainty", REPEATABILITY.name, example_mm)
    return Term("repeatability", _ASSUMED_TERM, example_mm)


def pooled_repeatability(pooled_mm: float) -> Term:
    return Term(POOLED_SOURCE, _POOLED_TERM, pooled_mm)


def of_mean(term: Term, count: int) -> Term:
    return Term(term.source, term.label, term.u / sqrt(count), term.distribution)


def resolution(resolution_mm: float) -> Term:
    return bounded("resolution", Text("Resolution", "分辨力"), resolution_mm / 2)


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
