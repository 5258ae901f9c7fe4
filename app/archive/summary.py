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
from gaugemark.storage.cells import append_row, make_cell
from gaugemark.storage.files import write_atomically
from gaugemark.words import Text, tr, tr_as

_JOB = tr("Job")
_JOBS = {
    _JOB: 40,
    tr("Status"): 14,
    tr_as("count", "Changes"): 16,
    tr("Largest share of U"): 30,
    tr("Warnings"): 40,
    tr("Error"): 80,
}
_CHANGES = {
    _JOB: 40,
    tr("Item"): 24,
    tr("At (mm)"): 16,
    tr("Place"): 12,
    tr("Unit"): 11,
    tr("Old"): 14,
    tr("New"): 14,
    tr("Old U"): 14,
    tr("New U"): 14,
    tr("Share of U"): 20,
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
            one.error and one.error.en,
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


def _add_sheet(book: Any, title: str, widths: dict[Text, int], rows: Iterable[list[Any]]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    headers = [make_cell(sheet, f"{header.en} {header.zh}") for header in widths]
    for column, (cell, width) in enumerate(zip(headers, widths.values(), strict=True), start=1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row in (headers, *rows):
        append_row(sheet, row)
