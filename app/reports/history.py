"""What the original record tells of a job's past: doubts, changed values and certificates."""

from collections.abc import Mapping
from typing import Any

from gaugemark.records.confirming import told
from gaugemark.records.edits import Edit
from gaugemark.reports import conditions
from gaugemark.reports.blocks import Cell, Column, Table
from gaugemark.reports.figures import with_minus_signs
from gaugemark.reports.particulars import Report
from gaugemark.reports.provenance import moment
from gaugemark.words import at_place, row_place, tr_as


def history_tables(report: Report) -> list[tuple[str, Table]]:
    """Those that have a row, by their titles."""
    tables = [
        (report.say("Doubted input"), _doubts(report)),
        (report.say("Changes to typed values"), _edits(report)),
        (report.say("Certificates issued"), _certificates(report)),
    ]
    return [(title, table) for title, table in tables if table.rows]


def _doubts(report: Report) -> Table:
    columns = [
        Column(report.say("Doubted input"), 4, left=True),
        Column(report.say("Confirmed by")),
        Column(report.say("When"), 1.15),
        Column(report.say("Reason"), 2, left=True),
    ]
    rows: list[list[Cell]] = []
    for doubt in report.record.doubts:
        answer = [report.say("Still open"), "", ""]
        if one := doubt.confirmed:
            answer = [one.by, moment(one.at), one.reason]
        rows.append([with_minus_signs(told(doubt).to(report.language)), *answer])
    return Table("", columns, rows, small=True)


def _edits(report: Report) -> Table:
    columns = [
        Column(tr_as("its number", "Record").to(report.language), 0.6),
        Column(report.say("When"), 1.15),
        Column(report.say("By"), 1.2),
        Column(report.say("Field"), 2, left=True),
        Column(report.say("Before"), 1.4, left=True),
        Column(report.say("After"), 1.4, left=True),
        Column(report.say("Reason"), 1.5, left=True),
    ]
    rows: list[list[Cell]] = []
    for editing in report.editings:
        account = editing.account and report.say("account {name}", name=editing.account)
        by = "\n".join(filter(None, [editing.by, account])) or report.say("Not recorded")
        rows += [
            [
                *(f"{editing.record:04d}", moment(editing.at), by, _field(report, edit)),
                *(_value(report, edit, value) for value in (edit.before, edit.after)),
                editing.reason,
            ]
            for edit in editing.edits
        ]
    return Table("", columns, rows, small=True)


def _field(report: Report, edit: Edit) -> str:
    title = conditions.key_title(report, edit.section, edit.key, edit.entry)
    if edit.row is None:
        return title
    return at_place(row_place(edit.row.file, edit.row.number), title).to(report.language)


def _value(report: Report, edit: Edit, value: Any) -> str:
    if edit.key is None and isinstance(value, Mapping):
        cells = (conditions.value_in_words(report, edit.section, *pair) for pair in value.items())
        return "; ".join(cells)
    words = conditions.value_in_words(report, edit.section, edit.key or "", value)
    return words or report.say("(none)")


def _certificates(report: Report) -> Table:
    columns = [
        Column(report.label("certificate", "number"), 1.4),
        Column(tr_as("its number", "Record").to(report.language), 0.6),
        Column(report.say("When"), 1.15),
        Column(report.say("By")),
        Column(report.say("Reason"), 1.7, left=True),
        Column(report.say("Change"), 3, left=True),
    ]
    rows: list[list[Cell]] = [
        [
            *(one.identifier, f"{one.record:04d}", moment(one.at), one.by),
            one.reason.to(report.language) if one.reason else None,
            "\n".join(change.to(report.language) for change in one.changes),
        ]
        for one in report.issued
    ]
    return Table("", columns, rows, small=True).without_empty_columns()
