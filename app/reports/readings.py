"""The tables of readings that a record holds."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, TypeGuard

from gaugemark.measure.tables import Row
from gaugemark.reports.blocks import Cell, Column, Table
from gaugemark.reports.figures import as_typed, common_decimals, fixed, titled, unit_of
from gaugemark.reports.particulars import Report
from gaugemark.specs.declarations import Field, Section
from gaugemark.specs.display import word

REPEATED_COLUMNS = ("reading_mm", "force_n")
MOST_REPEATS_ACROSS = 5
FILE_COLUMN_WIDTH = 2.5


def reading_tables(report: Report, side_by_side: bool) -> Iterator[tuple[Section, Table]]:
    """``side_by_side`` puts repeats in one line, as paper forms do; else each has its own."""
    for section in report.spec.sections:
        if rows := report.record.tables.get(section.name):
            yield section, _table(report, section, rows, side_by_side)


def _table(report: Report, section: Section, rows: Sequence[Row], side_by_side: bool) -> Table:
    declared = {field.name: field for field in section.columns}
    present = {name for row in rows for name in row.values}
    fields = [field for field in section.columns if field.name in present]
    fields += [Field(name, word(name), "text") for name in sorted(present - declared.keys())]
    decimals = {
        field.name: common_decimals(
            v for row in rows if _is_number(v := row.values.get(field.name))
        )
        for field in fields
    }

    if "reading_mm" in decimals and (step := report.given("instrument", "resolution_mm")):
        # Tables keep no trailing zeros: 10.000 was stored as 10.
        decimals["reading_mm"] = max(decimals["reading_mm"], common_decimals([float(step)]))

    def cell(row: Row, field: Field) -> Cell:
        value = row.values.get(field.name)
        if _is_number(value):
            return fixed(value, decimals[field.name])
        if field.kind == "choice" or field.name == "place":
            return word(value or "", field.name).to(report.language)
        return None if value is None else str(value)

    repeated = next((f for f in fields if side_by_side and f.name in REPEATED_COLUMNS), None)
    lines = list(_repeats(rows, repeated.name)) if repeated else [[row] for row in rows]
    across = max(map(len, lines))
    columns = [Column(report.say("Row"), 0.6)]
    cells: list[list[Cell]] = [[_row_numbers(line)] for line in lines]
    for field in fields:
        column = _column(report, field)
        for index in range(across if field is repeated else 1):
            numbered = field is repeated and across > 1
            columns.append(_column(report, field, f" {index + 1}") if numbered else column)
            for line, filled in zip(lines, cells, strict=True):
                filled.append(cell(line[index], field) if index < len(line) else None)
    files = ", ".join(dict.fromkeys(row.file for row in rows))
    caption = section.label.to(report.language) + report.say(" ({files})", files=files)
    return Table(caption, columns, cells, small=len(columns) > 6 or "image" in present)


def _column(report: Report, field: Field, number: str = "") -> Column:
    title = titled(field.label.to(report.language) + number, unit_of(field.name))
    return Column(title, FILE_COLUMN_WIDTH, left=True) if field.kind == "path" else Column(title)


def _repeats(rows: Sequence[Row], reading: str) -> Iterator[list[Row]]:
    """Neighbouring rows that differ only in their reading."""

    def rest(row: Row) -> Mapping[str, Any]:
        return {name: value for name, value in row.values.items() if name != reading}

    for _, alike in groupby(rows, rest):
        group = list(alike)
        for start in range(0, len(group), MOST_REPEATS_ACROSS):
            yield group[start : start + MOST_REPEATS_ACROSS]


def _row_numbers(line: Sequence[Row]) -> Cell:
    first, last = line[0].number, line[-1].number
    return as_typed(first) if first == last else f"{first}–{last}"


def _is_number(value: Any) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)
