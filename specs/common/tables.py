"""Rows grouped as the clauses use them. A value that cannot be a reading is refused here."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import propagate
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.words import InputError, Text, listed

# Far beyond a worn-out instrument's error, and short of what a slip of unit gives.
MAX_ERROR_MM = 0.5
MAX_ERROR_SHARE = 0.5
MIN_READING_SHARE = 0.01
MAX_SCATTER_STEPS = 400  # one step of the display, typed in µm, lies 1,000 steps off
MAX_SCATTER_MM = 1.0
MAX_RANGES = 2  # no reading lies further than this many ranges from zero
MAX_BLOCK_DEVIATION_MM = 0.05  # the coarsest grade allows 0.017 mm on a metre
FORCES_N = (0.02, 50)


@dataclass(frozen=True)
class Point:
    """The readings of one stroke at one nominal size."""

    at_mm: float
    actual_mm: float | None
    readings_mm: tuple[float, ...]
    imaging: tuple[Term, ...]  # of the mean, where images gave the readings
    by_eye: bool  # whether any reading was typed
    row: Row  # the first

    @property
    def mean_mm(self) -> float:
        return fmean(self.readings_mm)

    @property
    def standard_mm(self) -> float:
        return self.at_mm if self.actual_mm is None else self.actual_mm


Stroke = Mapping[float, Point]


def refusal(row: Row, template: Text, **values: object) -> InputError:
    return InputError(
        words.AT_ROW.fill(file=row.file, row=row.number, what=template.fill(**values))
    )


def filled(sheet: Worksheet, section: str, *columns: str, needs: Sequence[str] = ()) -> list[Row]:
    """The rows that hold a reading. Such a row must be whole."""
    rows = sheet.readings.tables.get(section, ())
    rows = tuple(row for row in rows if any(column in row.values for column in columns))
    for row in rows:
        for column in (*columns, *needs):
            if column not in row.values:
                raise refusal(row, words.CELL_EMPTY, column=column)
    return list(rows)


def check_size(row: Row, column: str, most: float) -> None:
    if abs(row.values[column]) > most:
        value = shortest(row.values[column])
        raise refusal(row, words.TOO_LARGE, column=column, value=value, most=shortest(most))


def check_near(row: Row, column: str, expected: float, most: float) -> None:
    if abs(row.values[column] - expected) > most:
        raise _far_off(row, column, expected)


def check_reading(row: Row, nominal_mm: float) -> None:
    """Refuses a reading that cannot be of this nominal size."""
    check_near(row, "reading_mm", nominal_mm, max(MAX_ERROR_MM, MAX_ERROR_SHARE * nominal_mm))
    if 0 < abs(row.values["reading_mm"]) < MIN_READING_SHARE * nominal_mm:
        raise _far_off(row, "reading_mm", nominal_mm)


def _far_off(row: Row, column: str, expected: float) -> InputError:
    value = shortest(row.values[column])
    return refusal(row, words.FAR_OFF, column=column, value=value, expected=shortest(expected))


def strokes(sheet: Worksheet, range_mm: float) -> tuple[Stroke, Stroke]:
    """The forward and reverse points of ``[indication]``, each in ascending order."""
    groups: dict[str, dict[float, list[Row]]] = {"forward": {}, "reverse": {}}
    for row in filled(sheet, "indication", "reading_mm", needs=["reference_mm"]):
        check_size(row, "reference_mm", MAX_RANGES * range_mm)
        at_mm = round(float(row.values["reference_mm"]), 9)
        if not row.terms:  # a reading from an image takes its turns from the nominal size
            check_reading(row, at_mm)
        if "actual_mm" in row.values:
            check_near(row, "actual_mm", at_mm, MAX_BLOCK_DEVIATION_MM)
        groups[row.values.get("direction", "forward")].setdefault(at_mm, []).append(row)
    for at_mm, rows in groups["reverse"].items():
        if at_mm not in groups["forward"]:
            raise refusal(rows[0], words.NO_FORWARD, where=f"{shortest(at_mm)} mm")
    forward, reverse = (
        {at_mm: _point(at_mm, rows) for at_mm, rows in sorted(stroke.items())}
        for stroke in groups.values()
    )
    return forward, reverse


def forward_stroke(sheet: Worksheet, range_mm: float) -> Stroke:
    """The points of a specification that has no reverse stroke."""
    forward, reverse = strokes(sheet, range_mm)
    if reverse:
        sheet.remark(words.REVERSE_UNUSED)
    return forward


def _point(at_mm: float, rows: Sequence[Row]) -> Point:
    actuals = [row.values["actual_mm"] for row in rows if "actual_mm" in row.values]
    return Point(
        at_mm,
        fmean(actuals) if actuals else None,
        tuple(row.values["reading_mm"] for row in rows),
        # Repeats of one point share the dial's marks and light, so averaging gains nothing.
        max((row.terms for row in rows), key=lambda terms: Measured(0, terms).u),
        any(not row.terms for row in rows),
        rows[0],
    )


def block_sizes_mm(sheet: Worksheet, points: Sequence[Point]) -> dict[float, float]:
    """Each block's actual size: from the table, else from the laboratory's set, else nominal."""
    sizes = {
        point.at_mm: point.row.values.get("block_mm")
        if point.actual_mm is None
        else point.actual_mm
        for point in points
    }
    if unknown := [shortest(at_mm) for at_mm, size in sizes.items() if size is None and at_mm]:
        sheet.warn(
            "assumed_input", "nominal_blocks_assumed", words.NOMINAL_BLOCKS, points=listed(unknown)
        )
    return {at_mm: at_mm if size is None else size for at_mm, size in sizes.items()}


def indication_error(reading: Measured, standard: Measured) -> Measured:
    """e = reading − standard"""
    return propagate(lambda shown, true: shown - true, reading, standard)


def repeats_by_point(stroke: Stroke) -> dict[str, tuple[float, ...]]:
    return {f"{shortest(at_mm)} mm": point.readings_mm for at_mm, point in stroke.items() if at_mm}


def by_place(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Rows by their place. With none named, readings side by side in one row are one place."""
    side_by_side = Counter(row.number for row in rows)
    groups, spelling = defaultdict(list), dict[str, str]()
    for row in rows:
        place = str(row.values.get("place", ""))
        if not place and 1 < side_by_side[row.number] < len(rows):
            place = f"#{list(side_by_side).index(row.number) + 1}"
        groups[spelling.setdefault(place.casefold(), place)].append(row)
    return dict(groups)


def repeats(
    sheet: Worksheet, section: str, range_mm: float, resolution_mm: float | None
) -> dict[str, list[float]]:
    """Repeated readings of one size, by place."""
    groups = by_place(filled(sheet, section, "reading_mm"))
    for rows in groups.values():
        check_repeated(rows, range_mm, resolution_mm)
    return {place: [row.values["reading_mm"] for row in rows] for place, rows in groups.items()}


def check_repeated(rows: Sequence[Row], range_mm: float, resolution_mm: float | None) -> None:
    """Refuses rows that cannot be readings of one size."""
    typed = [row for row in rows if not row.terms]
    for row in typed:
        check_size(row, "reading_mm", MAX_RANGES * range_mm)
    steps_mm = MAX_SCATTER_STEPS * resolution_mm if resolution_mm else MAX_SCATTER_MM
    check_together(typed, min(MAX_SCATTER_MM, steps_mm))


def check_together(rows: Sequence[Row], most_mm: float) -> None:
    """Refuses a reading that lies far from the others of its group."""
    if rows:
        usual_mm = sorted((row.values["reading_mm"] for row in rows), key=abs)[(len(rows) - 1) // 2]
        for row in rows:
            check_near(row, "reading_mm", usual_mm, most_mm)


def forces(sheet: Worksheet) -> list[Row]:
    rows = filled(sheet, "force", "force_n")
    least, most = FORCES_N
    for row in rows:
        if not least <= row.values["force_n"] <= most:
            value = shortest(row.values["force_n"])
            raise refusal(row, words.NOT_A_FORCE, value=value, least=least, most=most)
    return rows
