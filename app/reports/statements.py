"""What a certificate states in words, the same in each of its formats."""

from gaugemark.reports.particulars import Report

# The other warnings are findings about the specimen or the evaluation.
DEPARTURE_CODES = frozenset(
    {
        "environment",
        "too_few_runs",
        "too_few_points",
        "missing_item",
        "standard_expired",
        "uncertainty_high",
    }
)


def comments(report: Report) -> list[tuple[str, list[str]]]:
    """What a reader of the results must know, under its headings."""
    departures: list[str] = []
    findings: list[str] = []
    for notice in report.record.warnings:
        (departures if notice.code in DEPARTURE_CODES else findings).append(
            notice.to(report.language)
        )
    groups = [
        (
            report.say("Departures from the specification", "对校准规范的偏离"),
            departures or [report.say("None.", "无。")],
        ),
        (report.say("Observations", "其他需说明的情况"), findings),
        (report.say("Notes on the results", "结果说明"), _result_notes(report)),
    ]
    return [(title, lines) for title, lines in groups if lines]


def beyond_title(report: Report) -> str:
    return report.say("Further results, beyond the specification", "附加结果（规范要求之外）")


def cautions(report: Report) -> list[str]:
    """Why the document must not be taken for a real calibration's."""
    said = []
    if report.missing:
        labels = report.say("; ", "、").join(
            gap.label.to(report.language) for gap in report.missing
        )
        said.append(
            report.say(
                f"DRAFT, not to be issued. Still to be entered: {labels}.",
                f"草稿，不得作为正式证书出具。尚未填写：{labels}。",
            )
        )
    if report.record.simulated:
        said.append(
            report.say(
                "Made from simulated data. It describes no real instrument.",
                "本文件由模拟数据生成，不代表任何真实仪器。",
            )
        )
    return said


def replacement(report: Report) -> str:
    issue = report.issue
    if issue.replaces is None:
        return ""
    return report.say(
        f"Revision {issue.revision}. This certificate replaces certificate {issue.replaces}.",
        f"第 {issue.revision} 次修订。本证书替代编号为 {issue.replaces} 的证书。",
    )


def traceability(report: Report) -> str:
    return report.say(
        "The results are traceable through the calibration or verification certificates of the "
        "standards listed, each with its date of validity.",
        "校准结果通过所列测量标准的检定/校准证书实现量值溯源，各证书的有效期随附列出。",
    )


def _result_notes(report: Report) -> list[str]:
    """How to read the results."""
    results = report.record.results
    notes = [remark.to(report.language) for remark in report.record.remarks]
    if factors := sorted({result.k for result in results if result.k}):
        k = ", ".join(map(str, factors))
        notes.append(
            report.say(
                "U is the expanded uncertainty: the combined standard uncertainty times the "
                f"coverage factor k = {k}, which for a normal distribution covers about 95 %. "
                "It was evaluated as in JJF 1059.1 (GUM).",
                f"U 为扩展不确定度，由合成标准不确定度乘以包含因子 k = {k} 得到，"
                "正态分布时包含概率约为 95 %，按 JJF 1059.1 评定。",
            )
        )
    if any(result.reference for result in results):
        notes.append(
            report.say(
                "Reference limits are for information only. No judgement is made against them.",
                "参考限值仅供参考，本证书不据此作出判定。",
            )
        )
    return notes


def general(report: Report) -> list[str]:
    return [
        report.say("The results relate only to the item calibrated.", "校准结果仅对被校对象有效。"),
        report.say(
            "This certificate shall not be reproduced, except in full, without the written "
            "approval of the laboratory.",
            "未经本实验室书面批准，不得部分复制本证书。",
        ),
        report.say(
            "Recalibration is advised within one year. The customer may set the interval to suit "
            "the instrument's use.",
            "建议复校时间间隔不超过 1 年，委托单位可根据实际使用情况自主决定。",
        ),
    ]


def origin(report: Report) -> str:
    record = report.record
    version = record.versions.get("gaugemark", "")
    return report.say(
        f"Computed by gaugemark {version}. Record {record.number:04d}, SHA-256 {record.sha256}",
        f"由 gaugemark {version} 计算。记录 {record.number:04d}，SHA-256 {record.sha256}",
    )
