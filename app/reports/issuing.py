"""Issuing step by step, as the window does it: see where it stands, preview it, issue it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gaugemark.records.model import Record
from gaugemark.reports.exporting import Format, Written, write_document
from gaugemark.reports.standing import Standing, next_number, standing
from gaugemark.words import Language

if TYPE_CHECKING:
    from gaugemark.reports.signing import Key

__all__ = ["Standing", "issue", "next_number", "preview", "standing"]


def preview(
    folder: Path, record: Record, lang: Language, original: bool = False, ppi: float = 110
) -> list[bytes]:
    """Each page as a PNG, marked as a draft unless it was issued. Nothing is written."""
    from gaugemark.reports.certificate import certificate
    from gaugemark.reports.original import original_record
    from gaugemark.reports.pdf import render_pages

    found = standing(folder, record)
    report = found.original(folder, record, lang) if original else found.certificate(lang)
    if found.state != "reprint":
        report = replace(report, is_draft=True, issue=replace(report.issue, reason=None))
    return render_pages(original_record(report, folder) if original else certificate(report), ppi)


def issue(
    folder: Path,
    format: Format = "pdf",
    lang: Language = "zh",
    by: str = "",
    reason: str = "",
    key: "Key | None" = None,
) -> Written:
    """From the last stored record, once signed off. No draft, nor a revision without a reason."""
    return write_document(folder, format, False, lang, by=by, reason=reason, key=key, strict=True)
