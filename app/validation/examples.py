"""The specifications' worked examples: their raw data, and the figures that they print."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gaugemark.validation import wording as words
from gaugemark.words import Text


@dataclass(frozen=True)
class Printed:
    """One printed figure of one result.

    ``of`` is "value", "u", "U", "s" (of the raw repeats), or the source of a line of the budget.
    """

    of: str
    figure: str
    unit: str
    item: str
    at_mm: float | None = None
    should_be: str | None = None  # where the text's own arithmetic slips
    why: Text | None = None


@dataclass(frozen=True)
class Example:
    """A job of typed readings. ``repeats_mm`` give its ``repeatability_mm``."""

    spec: str
    source: Text
    settings: Mapping[str, Mapping[str, Any]]
    tables: Mapping[str, Sequence[Sequence[object]]]  # by section, the header first
    printed: Sequence[Printed]
    repeats_mm: Sequence[float] = field(default=())


def _figures(item: str, at_mm: float | None, unit: str, **figures: str) -> list[Printed]:
    return [Printed(of, figure, unit, item, at_mm) for of, figure in figures.items()]


_MARKER_MM = (
    *(299.951, 299.963, 299.959, 299.961, 299.951),
    *(299.952, 299.957, 299.953, 299.959, 299.963),
)
# Appendix B prints no readings; its uncertainty does not depend on them.
_MARKER = Example(
    "gauge-length-marker",
    words.appendix("A, B"),
    {
        "uncertainty": {
            "machine_um": 3.0,
            "machine_divisor": 200,
            "expansion_per_c": 11.5e-6,
            "temperature_offset_c": 5,
        }
    },
    {
        "distances": [
            ("item", "nominal_mm", "reading_mm"),
            *(("any", 300, reading) for reading in _MARKER_MM[:3]),
            *[("adjacent", 10, 10)] * 3,
            *[("max", 350, 350)] * 3,
        ]
    },
    [
        *_figures("any_error", 300, "mm", s="0.0048"),
        *_figures("any_error", 300, "µm", machine="2.6", temperature="10.0", repeatability="2.8"),
        *_figures("any_error", 300, "µm", u="10.7"),
        *_figures("any_error", 300, "mm", U="0.022"),
        *_figures("max_error", 350, "1", machine="0.000008", temperature="0.000033"),
        *_figures("max_error", 350, "1", repeatability="0.000008", u="0.000035"),
        *_figures("max_error", 350, "%", U="0.007"),
    ],
    _MARKER_MM,
)


def _thickness(range_mm: int, step_mm: float, spread_mm: float, printed: list[Printed]) -> Example:
    """The text gives the readings' range alone. The typed dial is there for its budgets."""
    dial = {
        "zero_offset_div": 0,
        "tip_cover_percent": 50,
        "tip_height_mm": 0.5,
        "mark_widths_mm": [0.15],
    }
    return Example(
        "thickness-gauge",
        words.appendix("A", f"{range_mm} mm, {step_mm} mm"),
        {
            "instrument": {"display": "pointer", "range_mm": range_mm, "resolution_mm": step_mm},
            "dial": dial if step_mm == 0.01 else {},
            "uncertainty": {
                "block_um": 0.80,
                "block_um_per_m": 16,
                "temperature_offset_c": 10,
                "expansion_difference_per_c": 2e-6,
                "expansion_per_c": 11.5e-6,
                "temperature_difference_c": 1,
            },
        },
        {
            "variability": [("reading_mm",), *[(1,)] * 4, (1 + spread_mm,)],
            "indication": [("reference_mm", "reading_mm"), (range_mm, range_mm)],
        },
        printed,
    )


_THICKNESS = _thickness(
    10,
    0.01,
    0.005,
    [
        Printed("variability", "2.14", "µm", "indication_error", 10, "2.15", words.TRUNCATED),
        *_figures("indication_error", 10, "µm", block="0.96", expansion="0.08", temperature="0.07"),
        *_figures("indication_error", 10, "µm", u="2.35", U="5"),
    ],
)
# Its working is left out. Table 3's variability, as in the first example, gives its figures.
_FINE_THICKNESS = _thickness(
    1, 0.001, 0.001, _figures("indication_error", 1, "µm", u="0.92", U="1.9")
)

_DIGITAL_INPUTS = {
    "repeatability_mm": 0.00043,
    "checker_um": 1.0,
    "block_um": 0.20,
    "block_um_per_m": 2,
    "temperature_offset_c": 5,
    "expansion_difference_per_c": 2e-6,
    "expansion_per_c": 11.5e-6,
    "temperature_difference_c": 1,
}
# Appendix C: the first point in mm, the step, and the errors in µm forward and in reverse.
_STROKES = (
    (0, 0.025, (0, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0), (0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0)),
    (0.3, 0.05, (0, 0, 0, 0, 0), (1, 0, 1, 0, 0)),
    (0.6, 0.1, (0, 0, 0, 0, 0), (1, 0, 0, 0, 0)),
    (2, 1, (0, 0, 0, 0, 0, 1, 1, 1, 1), (0, 0, 1, 0, 1, 1, 1, 1, 1)),
    (12, 2, (0, 1, 1, 1, 2, 1, 1, 2, 2, 2), (0, 1, 1, 1, 1, 2, 1, 3, 2, 3)),
    (35, 5, (2, 2, 2, 2), (2, 3, 2, 3)),
)
_CHECKER = Example(
    "digital-indicator",
    words.appendix("A, C"),
    {"instrument": {"range_mm": 50, "resolution_mm": 0.001}, "uncertainty": _DIGITAL_INPUTS},
    {
        "indication": [
            ("reference_mm", "direction", "reading_mm"),
            *(
                (round(first + n * step, 3), direction, round(first + n * step + error / 1000, 3))
                for first, step, *strokes in _STROKES
                for direction, errors in zip(("forward", "reverse"), strokes, strict=True)
                for n, error in enumerate(errors)
            ),
        ]
    },
    [
        *_figures("full_range_error", None, "µm", repeatability="0.43", checker="0.29"),
        *_figures("full_range_error", None, "µm", expansion="0.29", temperature="0.33", u="0.68"),
        *(Printed("value", "1", "µm", "segment_error", at_mm) for at_mm in (0.025, 0.05, 0.1)),
        Printed("value", "2", "µm", "full_range_error"),
        Printed("value", "1", "µm", "hysteresis"),
    ],
)
_BLOCKS = Example(
    "digital-indicator",
    words.appendix("B"),
    {
        "instrument": {"range_mm": 150, "resolution_mm": 0.001},
        "uncertainty": _DIGITAL_INPUTS,
        "indication": {"method": "checker-and-blocks"},
    },
    {"indication": [("reference_mm", "reading_mm"), (0, 0), (150, 150)]},
    [
        *_figures("full_range_error", None, "µm", repeatability="0.43", block="0.18"),
        *_figures("full_range_error", None, "µm", expansion="0.87"),
        Printed("temperature", "1.02", "µm", "full_range_error", None, "0.996", words.MISPRINT),
        Printed("u", "1.42", "µm", "full_range_error", None, "1.400", words.FOLLOWS_MISPRINT),
    ],
)

_HEIGHT = Example(
    "height-gauge",
    words.appendix("A"),
    {
        "instrument": {"range_mm": 1000, "resolution_mm": 0.0001},
        "uncertainty": {
            "block_um": 0.10,
            "block_um_per_m": 1,
            "block_variation_um": 0.60,
            "block_sag_um": 0.19,
            "expansion_per_c": 11.5e-6,
            "temperature_difference_c": 0.1,
            "expansion_difference_per_c": 1e-6,
            "temperature_offset_c": 0.5,
        },
    },
    {"indication": [("reference_mm", "reading_mm"), *[(1000, 1000)] * 3]},
    [
        *_figures("indication_error", 1000, "µm", s="0.16", block="0.39", block_variation="0.10"),
        *_figures("indication_error", 1000, "µm", block_sag="0.13", repeatability="0.09"),
        *_figures("indication_error", 1000, "µm", temperature="0.69", expansion="0.35"),
        *_figures("indication_error", 1000, "µm", u="0.89", U="1.8"),
    ],
    (0.0, 0.0003, 0.0001, -0.0002, 0.0, -0.0001, -0.0002, 0.0001, 0.0002, 0.0001),
)


def _rounded_first(of: str, figure: str, should_be: str) -> Printed:
    return Printed(of, figure, "mm", "axis_deviation", 100, should_be, words.ROUNDED_FIRST)


def _axis(kind: str, maxima_mm: Sequence[float], printed: list[Printed]) -> Example:
    """The text prints maxima only. The runout and the blocks are there for their budgets."""
    sensor = kind == "sensor"
    blocks = [("reference_mm", "reading_mm"), (10, 9.999), (10, 10), (10, 10.002)]
    return Example(
        "axis-deviation",
        words.appendix("B" if sensor else "A"),
        {
            "instrument": {"type": kind, "resolution_mm": 0.001, "runout": sensor},
            "uncertainty": {
                "gauge_half_width_mm": 0.005 if sensor else 0.003 / 2,
                "square_mm_per_100mm": 0.006,
                "roundness_mm": 0.005,
            },
        },
        {
            "rotation": [("height_mm", "max_mm", "min_mm"), *((100, e, 0) for e in maxima_mm[:3])],
            **({"indication": blocks} if sensor else {}),
        },
        printed,
        maxima_mm,
    )


_SQUARE = [
    _rounded_first("square", "0.0025", "0.00245"),
    _rounded_first("roundness", "0.0021", "0.00204"),
]
_INDICATOR = _axis(
    "indicator",
    (0.055, 0.056, 0.057, 0.057, 0.058, 0.059, 0.059, 0.059, 0.060, 0.063),
    [
        *_figures("axis_deviation", 100, "mm", s="0.0023", gauge="0.0006", repeatability="0.0009"),
        *_SQUARE,
        *_figures("axis_deviation", 100, "mm", u="0.0034", U="0.007"),
    ],
)
_SENSOR = _axis(
    "sensor",
    (0.039, 0.040, 0.042, 0.044, 0.044, 0.045, 0.045, 0.046, 0.048, 0.049),
    [
        *_figures("axis_deviation", 100, "mm", s="0.0032", repeatability="0.0013"),
        _rounded_first("gauge", "0.0021", "0.00204"),
        *_SQUARE,
        _rounded_first("u", "0.0041", "0.00400"),
        *_figures("axis_deviation", 100, "mm", U="0.008"),
    ],
)

EXAMPLES = (_MARKER, _THICKNESS, _FINE_THICKNESS, _CHECKER, _BLOCKS, _HEIGHT, _INDICATOR, _SENSOR)
