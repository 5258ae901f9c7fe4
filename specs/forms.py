"""The columns that a specification's own forms give an item, beyond its point, result and U."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isclose
from statistics import fmean

from gaugemark.measure.tables import Row
from gaugemark.specs.results import Result
from gaugemark.words import Text, tr, tr_as


@dataclass(frozen=True)
class Form:
    at: Text  # what the point is
    table: str
    at_column: str
    value_mm: Callable[[Mapping[str, float]], float]  # what one row measured
    against_a_block: bool = False  # else its points are numbered sections

    def repeats_mm(self, tables: Mapping[str, Sequence[Row]], result: Result) -> list[float]:
        """The measured values behind a result."""
        repeats = []
        for row in tables.get(self.table, ()):
            at_mm, is_forward = (
                row.values.get(self.at_column),
                row.values.get("direction") != "reverse",
            )
            is_filled = row.values.keys() & {"reading_mm", "max_mm"}
            if is_filled and is_forward and isclose(at_mm or 0, result.at_mm or 0, abs_tol=1e-8):
                repeats.append(self.value_mm(row.values))
        return repeats

    def block_mm(self, tables: Mapping[str, Sequence[Row]], result: Result) -> float:
        """The actual size that the error was taken against."""
        return fmean(self.repeats_mm(tables, result)) - result.value


_HEIGHT = tr("Distance of the section from the base")
ERROR = tr_as("in a form", "Error of indication")

# Appendices C and D.
FORMS: Mapping[tuple[str, str], Form] = {
    ("axis-deviation", "indication_error"): Form(
        tr("Length calibrated"), "indication", "reference_mm", lambda row: row["reading_mm"], True
    ),
    ("axis-deviation", "axis_deviation"): Form(
        _HEIGHT, "rotation", "height_mm", lambda row: (row["max_mm"] - row["min_mm"]) / 2
    ),
    ("axis-deviation", "runout"): Form(
        _HEIGHT, "rotation", "height_mm", lambda row: row["max_mm"] - row["min_mm"]
    ),
}
