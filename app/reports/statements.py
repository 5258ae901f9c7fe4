"""What a certificate states in words, the same in each of its formats."""

from collections.abc import Sequence

from gaugemark.records.confirming import CODE as DOUBTED
from gaugemark.records.confirming import open_doubts
from gaugemark.records.issued import TABLE_READ
from gaugemark.reports import customer
from gaugemark.reports.figures import with_minus_signs
from gaugemark.reports.particulars import Report
from gaugemark.words import Text, joined, tr, tr_as

TITLE = tr("Calibration Certificate")
DRAFT = tr("DRAFT, not to be issued.")
DEPARTURES = tr("Departures from the specification")
USUAL_INTERVAL_MONTHS = 12

Comments = list[tuple[str, list[str]]]


def comments(report: Report) -> Comments:
    """What the customer must know of the results, under its headings."""
    record = report.record
    found = (customer.departures, customer.observations, customer.remarks)
    return _comments(report, *(of(record) for of in found))


def comments_in_full(report: Report) -> Comments:
    """For the original record. Doubts have a table of their own there."""
    record = report.record
    departures: list[Text] = []
    findings: list[Text] = []
    of_tables: list[str] = []
    for notice in record.warnings:
        if notice.code == TABLE_READ:
            of_tables.append(notice.to(report.language))
        elif notice.code != DOUBTED:
            is_departure = notice.code in customer.DEPARTURE_CODES
            (departures if is_departure else findings).append(notice.text)
    groups = _comments(report, departures, findings, (*record.remarks, *record.notes))
    return [*groups, (report.say("How the tables were read"), of_tables)] if of_tables else groups


def beyond_title(report: Report) -> str:
    return report.say("Further results, beyond the specification")


def results_title(report: Report) -> str:
    if report.issue.as_found:
        return report.say("Results after adjustment")
    return report.say("Calibration results")


def as_found_title(report: Report) -> str:
    title, found = report.say("Results before adjustment"), report.issue.as_found
    return (
        report.say("{at} ({place})", at=title, place=found.date) if found and found.date else title
    )


def as_found_departures(report: Report) -> list[str]:
    """Those that the calibration after the adjustment does not share."""
    found, shared = report.issue.as_found, customer.departures(report.record)
    return [
        report.say("Before adjustment: {departure}", departure=one)
        for one in (found.departures if found else ())
        if one not in shared
    ]


def cautions(report: Report) -> list[str]:
    """Why the document must not be taken for a real calibration's."""
    draft = [DRAFT] if report.is_draft else []
    if report.missing:
        labels = joined(tr_as("list of titles", "; "), (gap.label for gap in report.missing))
        draft.append(tr("Still to be entered: {labels}.", labels=labels))
    if draft and (doubts := open_doubts(report.record)):
        draft.append(tr("Doubts still to be corrected or confirmed: {count}.", count=len(doubts)))
    said = [joined(Text(" ", ""), draft).to(report.language)] if draft else []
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


def revision(report: Report) -> list[str]:
    """Why it was revised, what changed, and when."""
    issue = report.issue
    why = [tr("Reason: {reason}", reason=issue.reason)] if issue.reason else []
    when = [tr("Revised on {date}.", date=issue.at[:10])] if why and issue.at else []
    return [one.to(report.language) for one in (*why, *issue.changes, *when)]


def traceability(report: Report) -> str:
    return report.say(
        "The results are traceable through the calibration or verification certificates of the "
        "standards listed, each with its date of validity."
    )


def interval_months(report: Report) -> int:
    """0 where the certificate gives no advice."""
    return int(report.given("certificate", "interval_months") or USUAL_INTERVAL_MONTHS)


def general(report: Report) -> list[str]:
    said = [
        report.say("The results relate only to the item calibrated."),
        report.say(
            "This certificate shall not be reproduced, except in full, without the written "
            "approval of the laboratory."
        ),
    ]
    if months := interval_months(report):
        spans = {1: tr("one month"), 12: tr("one year")}
        said.append(
            report.say(
                "Recalibration is advised within {interval}. The customer may set the interval to "
                "suit the instrument's use.",
                interval=spans.get(months, tr("{count} months", count=months)),
            )
        )
    return said


def origin(report: Report) -> str:
    record = report.record
    version = record.versions.get("gaugemark", "")
    return report.say(
        "Computed by gaugemark {version}. Record {number:04d}, SHA-256 {sha256}",
        version=version,
        number=record.number,
        sha256=record.sha256,
    )


def _comments(
    report: Report, departures: Sequence[Text], findings: Sequence[Text], remarks: Sequence[Text]
) -> Comments:
    def said(texts: Sequence[Text]) -> list[str]:
        return [with_minus_signs(one.to(report.language)) for one in texts]

    departed = [*said(departures), *as_found_departures(report)]
    groups = [
        (DEPARTURES.to(report.language), departed or [report.say("None.")]),
        (report.say("Observations"), said(findings)),
        (report.say("Notes on the results"), [*said(remarks), *_how_to_read(report)]),
    ]
    return [(title, lines) for title, lines in groups if lines]


def _how_to_read(report: Report) -> list[str]:
    results = report.record.results
    notes = []
    if factors := sorted({result.k for result in results if result.k}):
        notes.append(
            report.say(
                "U is the expanded uncertainty: the combined standard uncertainty times the "
                "coverage factor k = {k}, which for a normal distribution covers about 95 %. It "
                "was evaluated as in JJF 1059.1 (GUM).",
                k=", ".join(map(str, factors)),
            )
        )
    if any(result.reference for result in results):
        notes.append(
            report.say(
                "Reference limits are for information only. No judgement is made against them."
            )
        )
    return notes
