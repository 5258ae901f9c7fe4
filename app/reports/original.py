"""The original record: everything behind a certificate."""

from pathlib import Path

from gaugemark.reports import conditions, detections, provenance, statements
from gaugemark.reports.blocks import (
    Block,
    Document,
    Fields,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from gaugemark.reports.budgets import budget_tables
from gaugemark.reports.certificate import basis_blocks, comment_blocks, signers
from gaugemark.reports.particulars import Report
from gaugemark.reports.plots import error_plots, focus_plots
from gaugemark.reports.readings import reading_tables
from gaugemark.reports.results import beyond_blocks, result_blocks


def original_record(report: Report, images_folder: Path) -> Document:
    title = report.say("Original Record of Calibration", "校准原始记录")
    blocks: list[Block] = [
        Heading(title, level=0),
        *(Paragraph(caution, "alert") for caution in statements.cautions(report)),
        Fields(heading_pairs(report)),
        *basis_blocks(report),
        Heading(report.say("Calibration results", "校准结果"), new_page=True),
        *result_blocks(report),
        *beyond_blocks(report),
        *comment_blocks(report),
    ]
    for heading, content in (
        (report.say("Plots", "曲线图"), [*error_plots(report), *focus_plots(report)]),
        (report.say("Readings", "测量数据"), _readings(report)),
        (report.say("Settings", "设置"), _settings(report)),
        (report.say("Uncertainty budgets", "不确定度分量"), list(budget_tables(report))),
        (report.say("Annotated images", "标注图像"), _pictures(report, images_folder)),
        (report.say("Amendments", "修改记录"), [_amendments(report)]),
        (report.say("Files read", "所用文件"), [provenance.files_table(report)]),
    ):
        if content:
            blocks += [Heading(heading), *content]
    blocks += [
        Heading(report.say("Record and sign-off", "记录信息及签署")),
        Fields(provenance.record_pairs(report), label_width_mm=36),
        Signatures(signers(report)[:2]),
        Paragraph(report.say("End of record", "以下空白"), "end"),
    ]
    number = f"{report.record.number:04d}"
    identity = report.say(
        f"Record {number} · Certificate No. {report.identifier}",
        f"记录 {number} · 证书编号：{report.identifier}",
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
    found = (detections.marks_table, detections.centres_table, detections.dials_table)
    return [table for table in (*tables, *(make(report) for make in found)) if table.rows]


def _settings(report: Report) -> list[Block]:
    return [
        block
        for title, pairs in provenance.setting_groups(report)
        for block in (Heading(title, 2), Fields(pairs, label_width_mm=110))
    ]


def _pictures(report: Report, folder: Path) -> list[Block]:
    if not report.record.images:
        return []
    from gaugemark.reports.pictures import picture_blocks

    return picture_blocks(report, folder)


def _amendments(report: Report) -> Block:
    if report.record.amendments:
        return provenance.amendments_table(report)
    return Paragraph(report.say("None.", "无。"))
