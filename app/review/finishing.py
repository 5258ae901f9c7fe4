"""From a reviewed job to its documents: a preview first, and a certificate only on purpose."""

import re
from collections.abc import Generator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from gaugemark.records.model import Record
from gaugemark.records.sameness import says_the_same
from gaugemark.reports import issuing
from gaugemark.reports.exporting import Format, Written, write_document
from gaugemark.reports.particulars import Gap
from gaugemark.review.places import Place
from gaugemark.review.session import Progress, Review, open_steps
from gaugemark.words import InputError, Language

if TYPE_CHECKING:
    from gaugemark.reports.signing import Key

Outcome = tuple[Review, Written | None]  # nothing is written if the job changed after its preview


@dataclass(frozen=True)
class Outlook:
    """What issuing a record would give."""

    record: Record
    standing: issuing.Standing
    pages: list[bytes]  # PNG
    next_number: str | None

    @property
    def has_old_date(self) -> bool:
        """A new certificate would say that it was issued on another day than today."""
        issued = self.record.settings.get("certificate", {}).get("issued")
        return self.standing.state != "reprint" and issued != date.today().isoformat()


def look_ahead(folder: Path, record: Record, language: Language, ppi: float) -> Outlook:
    standing = issuing.standing(folder, record)
    pages = issuing.preview(folder, record, language, ppi=ppi)
    return Outlook(record, standing, pages, issuing.next_number(folder))


def place_of(gap: Gap) -> Place | None:
    found = re.fullmatch(r"\[+(\w+)\]+(?: (\w+))?", gap.key)
    return Place(found[1], found[2]) if found else None


def may_issue(review: Review, outlook: Outlook) -> bool:
    """What was issued before can always be printed again."""
    standing = outlook.standing
    is_ready = review.is_signed_off and not (standing.is_draft or standing.clash)
    return is_ready or standing.state == "reprint"


def issue_steps(
    file: Path,
    seen: Outlook,
    format: Format,
    language: Language,
    by: str,
    reason: str = "",
    key: "Key | None" = None,
) -> Generator[Progress, None, Outcome]:
    """From the job as it now is on the disk, provided that this is what was previewed."""
    review = yield from open_steps(file, by)
    if review.record is None or not says_the_same(review.record, seen.record):
        return review, None
    if not may_issue(review, seen):
        raise InputError("A certificate is issued only after the review is signed off.")
    review.store(by)
    return review, issuing.issue(review.job.folder, format, language, by, reason, key)


def original_steps(
    file: Path, format: Format, language: Language, by: str
) -> Generator[Progress, None, Outcome]:
    """The original record, which issues nothing."""
    review = yield from open_steps(file, by)
    review.store(by)
    return review, write_document(review.job.folder, format, format == "pdf", language)
