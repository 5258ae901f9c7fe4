"""The original record: everything behind a certificate."""

from collections.abc import Sequence
from pathlib import Path

from gaugemark.reports import conditions, provenance, statements
from gaugemark.reports.blocks import Block, Document, Fields, Heading, Paragraph, Signatures, Table
from gaugemark.reports.budgets import budget_tables
from gaugemark.reports.certificate import basis_blocks, comment_blocks, signers
from gaugemark.reports.history import history_tables
from gaugemark.reports.kinds import parts_of
from gaugemark.reports.particulars import Report
from gaugemark.reports.plots import error_plots
from gaugemark.reports.readings import reading_tables
from gaugemark.reports.results import beyond_blocks, result_blocks


def original_record(report: Report, images_folder: Path) -> Document:
    title = report.say("Original Record of Calibration")
    blocks: list[Block] = [
        Heading(title, level=0),
        *(Paragraph(caution, "alert") for caution in statements.cautions(report)),
        Fields(heading_pairs(report)),
        *basis_blocks(report),
        Heading(report.say("Calibration results"), new_page=True),
        *result_blocks(report, with_repeats=True),
        *beyond_blocks(report),
        *comment_blocks(statements.comments_in_full(report)),
    ]
    sections: list[tuple[str, Sequence[Block]]] = [
        (report.say("Plots"), [*error_plots(report), *parts_of(report).plots(report)]),
        (report.say("Readings"), _readings(report)),
        (report.say("Settings"), _settings(report)),
        (report.say("Uncertainty budgets"), list(budget_tables(report))),
        (report.say("Annotated images"), parts_of(report).pictures(report, images_folder)),
        (report.say("Amendments"), [_amendments(report)]),
        *((title, [table]) for title, table in history_tables(report)),
        (report.say("Files read"), [provenance.files_table(report)]),
    ]
    for heading, content in sections:
        if content:
            blocks += [Heading(heading), *content]
    blocks += [
        Heading(report.say("Record and sign-off")),
        Fields(provenance.record_pairs(report), label_width_mm=36),
        Signatures(signers(report)[:2]),
        Paragraph(report.say("End of record"), "end"),
    ]
    number = f"{report.record.number:04d}"
    identity = report.say(
        "Record {number} · Certificate No. {identifier}",
        number=number,
        identifier=report.identifier,
    )
    return Document(
        f"{title} {number}", report.language, report.laboratory, identity, blocks, report.stamps
    )


def heading_pairs(report: Report) -> list[conditions.Pair]:
    replaced = statements.replacement(report)
    dates = [
        key for key in ("received", "date") if key == "date" or report.given("certificate", key)
    ]
    return [
        (report.label("certificate", "number"), f"{report.identifier}\n{replaced}".strip()),
        (report.label("certificate", "laboratory"), report.laboratory),
        *conditions.identity(report),
        *conditions.given_pairs(report, "certificate", *dates),
    ]


def _readings(report: Report) -> list[Table]:
    tables = [table for _, table in reading_tables(report, side_by_side=True)]
    found = parts_of(report).tables.values()
    return [table for table in (*tables, *(make(report) for make in found)) if table.rows]


def _settings(report: Report) -> list[Block]:
    return [
        block
        for title, pairs in provenance.setting_groups(report)
        for block in (Heading(title, 2), Fields(pairs, label_width_mm=110))
    ]


def _amendments(report: Report) -> Block:
    if report.record.amendments:
        return provenance.amendments_table(report)
    return Paragraph(report.say("None."))
