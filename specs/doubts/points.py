"""A table's readings, sorted into points and curves as its ``Series`` declares."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import decimals, shortest
from gaugemark.measure.tables import Row
from gaugemark.specs.common.tables import by_place
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.declarations import Section, Series, Settings, Spec
from gaugemark.specs.readings import Readings
from gaugemark.words import Text

ACTUAL = "actual_mm"
GRAIN_STEPS = 0.8  # the scatter that a display's last digit may always have
GRAIN_DIVISIONS = 0.2  # and that of a pointer read by eye
ENOUGH_TO_SEE_A_STEP = 500


@dataclass(frozen=True)
class Point:
    """The repeats of one column at one point, in the order of their runs."""

    column: str
    curve: str
    at: float | None
    rows: tuple[Row, ...]

    @cached_property
    def values(self) -> tuple[float, ...]:
        return tuple(row.values[self.column] for row in self.rows)

    @cached_property
    def middle(self) -> float:
        return median(self.values)

    @cached_property
    def standard(self) -> float:
        """The size that was set."""
        return median(row.values.get(ACTUAL, self.at or 0.0) for row in self.rows)


@dataclass(frozen=True)
class Table:
    section: Section
    series: Series
    settings: Settings
    rows: tuple[Row, ...]  # those with no reading yet too
    has_pointer: bool

    @cached_property
    def points(self) -> list[Point]:
        series, points = self.series, []
        for column in series.columns:
            groups: dict[tuple[Any, ...], list[Row]] = {}
            for row in self.rows:
                if column in row.values and (series.at is None or series.at in row.values):
                    curve = row.values.get(series.apart or "", "forward")
                    others = (row.values.get(key) for key in series.place if key != "place")
                    at = row.values.get(series.at or "")
                    groups.setdefault((curve, at, *others), []).append(row)
            for (curve, at, *_), rows in groups.items():
                places = by_place(rows).values() if "place" in series.place else [rows]
                points += [Point(column, curve, at, tuple(here)) for here in places]
        return points

    @cached_property
    def curves(self) -> dict[tuple[str, str], list[Point]]:
        """By column and name, each in ascending order."""
        curves: dict[tuple[str, str], list[Point]] = {}
        for point in sorted(self.points, key=lambda point: point.at or 0):
            curves.setdefault((point.column, point.curve), []).append(point)
        return curves

    @property
    def resolution(self) -> float | None:
        stated = setting(self.settings, "instrument", "resolution_mm")
        return stated if self.series.is_displayed else None

    @cached_property
    def step(self) -> float:
        """Of the readings: the display's, else as they are written."""
        if self.resolution and not self.has_pointer:
            return self.resolution
        coarsest = self.resolution or (0.1 if self.unit == "N" else 0.01)
        return min(coarsest, written_step(v for point in self.points for v in point.values))

    @property
    def grain(self) -> float:
        """The least scatter that is ever assumed."""
        return max(GRAIN_STEPS * self.step, GRAIN_DIVISIONS * (self.resolution or 0))

    @property
    def unit(self) -> str:
        return "N" if self.series.columns[0].endswith("_n") else "mm"

    def error(self, point: Point) -> float:
        """What changes smoothly along a curve."""
        return point.middle - (point.standard if self.series.is_nominal else 0)

    def amount(self, value: float) -> str:
        """With its unit, to the readings' step."""
        return f"{shortest(round(value, decimals(self.step)) or round(value, 6))} {self.unit}"

    def doubt(
        self, cause: str, what: Text, column: str | None, rows: Sequence[Row], values: Any = ()
    ) -> Doubt:
        return Doubt.of_rows(cause, what, self.section.name, column, rows, values)


def tables_of(spec: Spec, readings: Readings) -> list[Table]:
    has_pointer = bool(spec.has_pointer and spec.has_pointer(readings.settings))
    return [
        Table(section, section.series, readings.settings, tuple(rows), has_pointer)
        for section in spec.sections
        if section.series and (rows := readings.tables.get(section.name))
    ]


def written_step(values: Iterable[float]) -> float:
    """The last decimal place that a fifth of the values use, which one slip does not move."""
    places = sorted(decimals(v) for v, _ in zip(values, range(ENOUGH_TO_SEE_A_STEP), strict=False))
    return 10.0 ** -min(6, places[len(places) * 4 // 5]) if places else 1.0


def is_multiple(value: float, step: float) -> bool:
    return abs(value / step - round(value / step)) < 1e-3
