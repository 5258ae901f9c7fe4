"""What a certificate states in words, the same in each of its formats."""

from gaugemark.reports.particulars import Report
from gaugemark.words import tr_as

# The other warnings are findings about the specimen or the evaluation.
DEPARTURE_CODES = frozenset(
    {
        "environment",
        "too_few_runs",
        "too_few_points",
        "missing_item",
        "out_of_scope",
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
        (report.say("Departures from the specification"), departures or [report.say("None.")]),
        (report.say("Observations"), findings),
        (report.say("Notes on the results"), _result_notes(report)),
    ]
    return [(title, lines) for title, lines in groups if lines]


def beyond_title(report: Report) -> str:
    return report.say("Further results, beyond the specification")


def cautions(report: Report) -> list[str]:
    """Why the document must not be taken for a real calibration's."""
    said = []
    if report.missing:
        labels = (
            tr_as("list of titles", "; ")
            .to(report.language)
            .join(gap.label.to(report.language) for gap in report.missing)
        )
        said.append(
            report.say("DRAFT, not to be issued. Still to be entered: {labels}.", labels=labels)
        )
    if report.record.simulated:
        said.append(report.say("Made from simulated data. It describes no real instrument."))
    return said


def replacement(report: Report) -> str:
    issue = report.issue
    if issue.replaces is None:
        return ""
    return report.say(
        "Revision {revision}. This certificate replaces certificate {replaces}.",
        revision=issue.revision,
        replaces=issue.replaces,
    )


def traceability(report: Report) -> str:
    return report.say(
        "The results are traceable through the calibration or verification certificates of the "
        "standards listed, each with its date of validity."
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
                "coverage factor k = {k}, which for a normal distribution covers about 95 %. It "
                "was evaluated as in JJF 1059.1 (GUM).",
                k=k,
            )
        )
    if any(result.reference for result in results):
        notes.append(
            report.say(
                "Reference limits are for information only. No judgement is made against them."
            )
        )
    return notes


def general(report: Report) -> list[str]:
    return [
        report.say("The results relate only to the item calibrated."),
        report.say(
            "This certificate shall not be reproduced, except in full, without the written "
            "approval of the laboratory."
        ),
        report.say(
            "Recalibration is advised within one year. The customer may set the interval to suit "
            "the instrument's use."
        ),
    ]


def origin(report: Report) -> str:
    record = report.record
    version = record.versions.get("gaugemark", "")
    return report.say(
        "Computed by gaugemark {version}. Record {number:04d}, SHA-256 {sha256}",
        version=version,
        number=record.number,
        sha256=record.sha256,
    )
