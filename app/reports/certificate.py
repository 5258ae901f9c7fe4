"""The calibration certificate."""

import base64
from dataclasses import replace

from gaugemark.job.model import Logo
from gaugemark.reports import conditions, statements
from gaugemark.reports.blocks import (
    Block,
    Cover,
    Document,
    Fields,
    Heading,
    Paragraph,
    Picture,
    Points,
)
from gaugemark.reports.figures import printed
from gaugemark.reports.particulars import Report
from gaugemark.reports.plots import error_plots
from gaugemark.reports.results import beyond_blocks, result_blocks
from gaugemark.reports.statements import TITLE
from gaugemark.reports.typesetting import can_show
from gaugemark.words import InputError, tr_as


def certificate(report: Report) -> Document:
    blocks: list[Block] = [_cover(report)]
    blocks += [Paragraph(caution, "alert") for caution in statements.cautions(report)]
    if revised := statements.revision(report):
        blocks += [Heading(report.say("What this revision changes")), Points(revised)]
    blocks += basis_blocks(report)
    blocks += [
        Heading(report.say("Statements")),
        Points([*filter(None, [statements.replacement(report)]), *statements.general(report)]),
        Paragraph(statements.origin(report), "note"),
        Heading(report.say("Calibration results"), level=0, new_page=True),
        *result_blocks(report),
        *beyond_blocks(report),
        *error_plots(report),
        *comment_blocks(statements.comments(report)),
        Paragraph(report.say("End of certificate"), "end"),
    ]
    title = f"{TITLE.to(report.language)} {report.identifier}"
    return Document(
        title, report.language, report.laboratory, _number_line(report), blocks, report.stamps
    )


def basis_blocks(report: Report) -> list[Block]:
    """The specification, the instrument's ratings, the room and the standards."""
    blocks: list[Block] = [
        Heading(report.say("Basis of the calibration")),
        Fields(
            [
                (tr_as("certificate", "Specification").to(report.language), report.specification),
                *conditions.method(report),
            ]
        ),
    ]
    if ratings := conditions.in_words(report, "instrument", without=conditions.IDENTITY_KEYS):
        blocks += [Heading(report.say("Item calibrated")), Fields(ratings)]
    room = conditions.in_words(report, "environment")
    return [
        *blocks,
        Heading(report.say("Place and environment")),
        Fields([(report.label("certificate", "place"), report.place), *room]),
        Heading(report.say("Standards used, and their traceability")),
        conditions.standards_table(report),
        Paragraph(statements.traceability(report), "note"),
    ]


def comment_blocks(comments: statements.Comments) -> list[Block]:
    return [
        block
        for title, lines in comments
        for block in (Heading(title), Points(lines) if lines[1:] else Paragraph(lines[0]))
    ]


def signers(report: Report) -> list[tuple[str, str]]:
    """Each role, and its name."""
    approver = report.given("certificate", "approved_by")
    if title := report.given("certificate", "approver_title"):
        approver += f"\n{title}"
    others = conditions.given_pairs(report, "certificate", "calibrated_by", "checked_by")
    return [
        *((role, printed(name)) for role, name in others),
        (report.label("certificate", "approved_by"), approver),
    ]


def _cover(report: Report) -> Cover:
    """A Chinese cover carries its English beneath, as the institutes' own do."""
    english = replace(report, language="en")
    chinese = report.language == "zh"
    laboratory = report.record.laboratory
    names = dict.fromkeys([report.laboratory, english.laboratory, laboratory.accreditation or ""])
    address = report.say("Address: ") + report.laboratory_address
    contact = laboratory.contact and report.say("Contact: ") + laboratory.contact

    def translated(
        own: list[tuple[str, str]], other: list[tuple[str, str]]
    ) -> list[tuple[str, str, str]]:
        return [
            (label, beneath if chinese else "", value)
            for (label, value), (beneath, _) in zip(own, other, strict=True)
        ]

    return Cover(
        issuer=[report.laboratory, *filter(None, list(names)[1:])],
        logo=_logo(laboratory.logo) if laboratory.logo else None,
        title=[TITLE.zh, TITLE.en] if chinese else [TITLE.en],
        identity=[_number_line(report), *filter(None, [statements.replacement(report)])],
        fields=translated(_cover_fields(report), _cover_fields(english)),
        signatures=translated(signers(report), signers(english))[::-1],
        seal=report.say("Seal"),
        foot=[address, *filter(None, [contact])],
    )


def _cover_fields(report: Report) -> list[tuple[str, str]]:
    received = ["received"] if report.given("certificate", "received") else []
    dates = conditions.given_pairs(report, "certificate", *received, "date", "issued")
    return [(label, printed(value)) for label, value in (*conditions.identity(report), *dates)]


def _number_line(report: Report) -> str:
    return report.say("Certificate No. ") + report.identifier


def _logo(logo: Logo) -> Picture:
    data = base64.b64decode(logo.base64)
    if not can_show(f"logo{logo.suffix}", data):
        raise InputError(
            "The laboratory's logo cannot be shown in a PDF/A. Save it as a PNG, name that "
            "file in the laboratory file, and run the job again."
        )
    return Picture("", data, logo.suffix)
