"""The workbook of a record: readings, results and budgets, with numbers as numbers."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from gaugemark.reports import conditions, provenance, statements
from gaugemark.reports.blocks import Cell, Column, Number, Table
from gaugemark.reports.budgets import distribution
from gaugemark.reports.certificate import signers
from gaugemark.reports.figures import as_typed, printed, significant, titled, unit_symbol
from gaugemark.reports.history import history_tables
from gaugemark.reports.kinds import parts_of
from gaugemark.reports.original import heading_pairs
from gaugemark.reports.particulars import Report
from gaugemark.reports.readings import reading_tables
from gaugemark.reports.results import place_name, printed_unit
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result
from gaugemark.storage.cells import append_row, make_cell
from gaugemark.words import tr_as

MAX_SHEET_NAME = 31  # Excel's limit
COLUMN_WIDTHS = (9, 70)  # in letters: least and most
ROWS_SAMPLED_FOR_WIDTH = 200
UNROUNDED_DIGITS = 5  # shown; the cell holds them all
HEADER_FONT = Font(bold=True, color="17365D")
HEADER_FILL = PatternFill("solid", fgColor="EEF2F7")
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")


def workbook(report: Report) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "gaugemark"
    for name, table in _sheets(report):
        if table.rows:
            _write(book.create_sheet(_sheet_name(name)), table, report.stamps)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _sheets(report: Report) -> Iterator[tuple[str, Table]]:
    yield report.say("Summary"), _summary(report)
    yield (
        tr_as("of a calibration", "Results").to(report.language),
        _results(report, report.record.results),
    )
    yield report.say("Further results"), _results(report, report.record.beyond)
    if found := report.issue.as_found:
        yield report.say("Results before adjustment"), _results(report, found.results)
    yield report.say("Budgets"), _budgets(report)
    for section, table in reading_tables(report, side_by_side=False):
        name = replace(section.label, en=section.name)
        yield report.say("Readings - {name}", name=name), table
    for name, table_of in parts_of(report).tables.items():
        yield name.to(report.language), table_of(report)
    if report.standards:
        yield report.say("Standards"), conditions.standards_table(report)
    yield report.say("Amendments"), provenance.amendments_table(report)
    yield from history_tables(report)
    yield report.say("Files"), provenance.files_table(report)


def _summary(report: Report) -> Table:
    pairs: list[conditions.Pair] = [
        *((report.say("Caution"), line) for line in statements.cautions(report)),
        *heading_pairs(report),
        *conditions.given_pairs(report, "certificate", "issued"),
        (report.label("certificate", "laboratory_address"), report.laboratory_address),
        (report.label("certificate", "place"), report.place),
        (report.label("certificate", "specification"), report.specification),
        *signers(report),
        conditions.appearance(report),
        *conditions.as_numbers(report, "instrument", without=conditions.IDENTITY_KEYS),
        *conditions.as_numbers(report, "environment"),
        *((title, line) for title, lines in statements.comments_in_full(report) for line in lines),
        *provenance.record_pairs(report),
    ]
    for title, group in provenance.setting_groups(report):
        pairs += [("", None), (f"[{title}]", None), *group]
    columns = [
        Column(report.say("Field"), left=True),
        Column(tr_as("of a setting", "Value").to(report.language), left=True),
    ]
    return Table("", columns, pairs)


def _results(report: Report, results: Sequence[Result]) -> Table:
    titles = [
        *_point_titles(report),
        report.say("Reported result"),
        report.say("Reported U"),
        report.say("Reported in"),
        "k",
        report.say("Reference limit"),
        report.say("Largest in magnitude"),
        report.say("Unrounded result"),
        "u",
        "U",
        report.say("Unit"),
    ]
    rows: list[list[Cell]] = []
    for result in results:
        seen = shown(report.spec, result)
        rows.append(
            [
                *_point(report, result),
                *(Number(float(text), text) if text else None for text in (seen.value, seen.U)),
                printed_unit(report, result),
                as_typed(result.k) if result.k else None,
                seen.reference,
                report.say("yes") if result.worst else None,
                *(significant(one, UNROUNDED_DIGITS) for one in (result.value, result.u, result.U)),
                unit_symbol(result.unit, report.language),
            ]
        )
    return Table("", [Column(title) for title in titles], rows)


def _budgets(report: Report) -> Table:
    titles = [
        *_point_titles(report),
        report.say("Source"),
        report.say("Source's key"),
        report.say("Distribution"),
        report.say("Contribution u"),
        report.say("Unit"),
    ]
    rows: list[list[Cell]] = [
        [
            *_point(report, result),
            term.label.to(report.language),
            term.source,
            distribution(report, term),
            significant(term.u, UNROUNDED_DIGITS),
            unit_symbol(result.unit, report.language),
        ]
        for result in (*report.record.results, *report.record.beyond)
        for term in result.budget
    ]
    return Table("", [Column(title) for title in titles], rows)


def _point_titles(report: Report) -> list[str]:
    return [
        tr_as("of a calibration", "Item").to(report.language),
        report.say("Item's key"),
        titled(report.say("Point"), "mm"),
        report.say("Place"),
    ]


def _point(report: Report, result: Result) -> list[Cell]:
    seen = shown(report.spec, result)
    at = None if result.at_mm is None else as_typed(result.at_mm)
    return [seen.label.to(report.language), result.item, at, place_name(report, result)]


def _write(sheet: Any, table: Table, stamps: Sequence[str]) -> None:
    sample = table.rows[:ROWS_SAMPLED_FOR_WIDTH]
    for x, column in enumerate(table.columns):
        letters = max(map(_letters, (column.title, *(printed(row[x]) for row in sample))))
        width = min(max(letters + 3, COLUMN_WIDTHS[0]), COLUMN_WIDTHS[1])
        sheet.column_dimensions[get_column_letter(x + 1)].width = width
    sheet.freeze_panes = "A2"
    if stamps:
        sheet.oddHeader.center.text = "  ".join(stamps)
    headers = [make_cell(sheet, column.title) for column in table.columns]
    for header in headers:
        header.font, header.fill = HEADER_FONT, HEADER_FILL
    append_row(sheet, headers)
    for row in table.rows:
        append_row(sheet, [_cell(sheet, *pair) for pair in zip(row, table.columns, strict=True)])


def _cell(sheet: Any, value: Cell, column: Column) -> Any:
    cell = make_cell(sheet, value.value if isinstance(value, Number) else value)
    if isinstance(value, Number):
        decimals = len(value.text.partition(".")[2])
        cell.number_format = f"0.{'0' * decimals}" if decimals else "0"
    if column.left:
        cell.alignment = WRAPPED
    return cell


def _letters(text: str) -> int:
    """The longest line's width; a Chinese character takes two."""
    return max(sum(1 + (letter > "\u2e7f") for letter in line) for line in text.split("\n"))


def _sheet_name(name: str) -> str:
    return re.sub(r"[\[\]:*?/\\]", " ", name)[:MAX_SHEET_NAME]
