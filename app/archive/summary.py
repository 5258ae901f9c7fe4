"""The workbook that sums up a re-analysis."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from gaugemark.archive.comparison import JobReport
from gaugemark.records.files import write_atomically
from gaugemark.reports.cells import append_row, make_cell

_JOBS = {
    "Job 任务": 40,
    "Status 状态": 14,
    "Changes 变化数": 16,
    "Largest share of U 最大变化/U": 30,
    "Warnings 警告": 40,
    "Error 错误": 80,
}
_CHANGES = {
    "Job 任务": 40,
    "Item 项目": 24,
    "At (mm) 测量点": 16,
    "Place 位置": 12,
    "Unit 单位": 11,
    "Old 原值": 14,
    "New 新值": 14,
    "Old U 原 U": 14,
    "New U 新 U": 14,
    "Share of U 变化/U": 20,
}


def write_summary(path: Path, reports: Sequence[JobReport]) -> None:
    book = Workbook(write_only=True)
    jobs = (
        [
            one.job,
            one.status,
            len(one.changes),
            largest_share(one),
            ", ".join(one.warnings),
            one.error,
        ]
        for one in reports
    )
    _add_sheet(book, "Jobs", _JOBS, jobs)
    changes = ([one.job, *astuple(change)] for one in reports for change in one.changes)
    _add_sheet(book, "Changes", _CHANGES, changes)
    data = io.BytesIO()
    book.save(data)
    write_atomically(path, data.getvalue())


def largest_share(report: JobReport) -> float | None:
    shares = (change.share_of_U for change in report.changes)
    return max((share for share in shares if share is not None), default=None)


def _add_sheet(book: Any, title: str, widths: dict[str, int], rows: Iterable[list[Any]]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    headers = [make_cell(sheet, header) for header in widths]
    for column, (cell, width) in enumerate(zip(headers, widths.values(), strict=True), start=1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row in (headers, *rows):
        append_row(sheet, row)
