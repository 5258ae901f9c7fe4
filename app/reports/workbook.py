"""The workbook of a record: readings, results and budgets, with numbers as numbers."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from gaugemark.reports import conditions, detections, provenance, statements
from gaugemark.reports.blocks import Cell, Column, Number, Table
from gaugemark.reports.budgets import distribution
from gaugemark.reports.cells import append_row, make_cell
from gaugemark.reports.certificate import signers
from gaugemark.reports.figures import as_typed, printed, significant, titled, unit_symbol
from gaugemark.reports.original import heading_pairs
from gaugemark.reports.particulars import Report
from gaugemark.reports.readings import reading_tables
from gaugemark.reports.results import printed_unit
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result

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
    yield report.say("Summary", "概要"), _summary(report)
    yield report.say("Results", "校准结果"), _results(report, report.record.results)
    yield report.say("Further results", "附加结果"), _results(report, report.record.beyond)
    yield report.say("Budgets", "不确定度分量"), _budgets(report)
    for section, table in reading_tables(report, side_by_side=False):
        yield report.say(f"Readings - {section.name}", f"读数 - {section.label.zh}"), table
    yield report.say("Marks", "标记距离"), detections.marks_table(report)
    yield report.say("Centres", "标记中心"), detections.centres_table(report)
    yield report.say("Dials", "表盘图像"), detections.dials_table(report)
    if report.standards:
        yield report.say("Standards", "测量标准"), conditions.standards_table(report)
    yield report.say("Amendments", "修改记录"), provenance.amendments_table(report)
    yield report.say("Files", "所用文件"), provenance.files_table(report)


def _summary(report: Report) -> Table:
    pairs: list[conditions.Pair] = [
        *((report.say("Caution", "注意"), line) for line in statements.cautions(report)),
        *heading_pairs(report),
        *conditions.given_pairs(report, "certificate", "issued"),
        (report.label("certificate", "laboratory_address"), report.laboratory_address),
        (report.label("certificate", "place"), report.place),
        (report.label("certificate", "specification"), report.specification),
        *signers(report),
        conditions.appearance(report),
        *conditions.as_numbers(report, "instrument", without=conditions.IDENTITY_KEYS),
        *conditions.as_numbers(report, "environment"),
        *((title, line) for title, lines in statements.comments(report) for line in lines),
        *provenance.record_pairs(report),
    ]
    for title, group in provenance.setting_groups(report):
        pairs += [("", None), (f"[{title}]", None), *group]
    columns = [
        Column(report.say("Field", "项目"), left=True),
        Column(report.say("Value", "内容"), left=True),
    ]
    return Table("", columns, pairs)


def _results(report: Report, results: Sequence[Result]) -> Table:
    titles = [
        *_point_titles(report),
        report.say("Reported result", "报告值"),
        report.say("Reported U", "报告的 U"),
        report.say("Reported in", "报告单位"),
        "k",
        report.say("Reference limit", "参考限值"),
        report.say("Largest in magnitude", "绝对值最大"),
        report.say("Unrounded result", "未修约值"),
        "u",
        "U",
        report.say("Unit", "单位"),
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
                report.say("yes", "是") if result.worst else None,
                *(significant(one, UNROUNDED_DIGITS) for one in (result.value, result.u, result.U)),
                unit_symbol(result.unit, report.language),
            ]
        )
    return Table("", [Column(title) for title in titles], rows)


def _budgets(report: Report) -> Table:
    titles = [
        *_point_titles(report),
        report.say("Source", "不确定度来源"),
        report.say("Source's key", "来源代码"),
        report.say("Distribution", "分布"),
        report.say("Contribution u", "分量 u"),
        report.say("Unit", "单位"),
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
        report.say("Item", "校准项目"),
        report.say("Item's key", "项目代码"),
        titled(report.say("Point", "测量点"), "mm"),
        report.say("Place", "位置"),
    ]


def _point(report: Report, result: Result) -> list[Cell]:
    seen = shown(report.spec, result)
    at = None if result.at_mm is None else as_typed(result.at_mm)
    return [seen.label.to(report.language), result.item, at, seen.place.to(report.language)]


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
