"""Where a record stands: whether it can be issued, and as which certificate. Nothing is written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from gaugemark.records.confirming import open_doubts
from gaugemark.records.edits import editings
from gaugemark.records.issued import Issue, first_issue, record_of
from gaugemark.records.model import Record
from gaugemark.records.register import Entry, find_register, folded, following, read_register
from gaugemark.records.reuse import doubts_among
from gaugemark.reports import revisions
from gaugemark.reports.as_found import read_as_found
from gaugemark.reports.particulars import Gap, Report, gaps
from gaugemark.words import InputError, Language, Text, listed, tr, verbatim

State = Literal["first", "reprint", "revision"]


@dataclass(frozen=True)
class Standing:
    state: State
    issue: Issue
    record: Record  # for a reprint, the one that it was issued from
    issued: tuple[Issue, ...]  # all that the folder has issued
    missing: tuple[Gap, ...] = ()
    unsettled: tuple[Text, ...] = ()  # whatever else keeps it a draft
    clash: Text | None = None  # why it cannot have its number
    needs_reason: Text | None = None  # why it cannot be revised without one

    @property
    def identifier(self) -> str:
        return self.issue.identifier

    @property
    def replaces(self) -> str | None:
        return self.issue.replaces

    @property
    def changes(self) -> tuple[Text, ...]:
        return self.issue.changes if self.state == "revision" else ()

    @property
    def is_draft(self) -> bool:
        return bool(self.missing or self.unsettled)

    @property
    def hindrances(self) -> tuple[Text, ...]:
        """All that stands in the way of issuing, in the words of the forms."""
        labels = [gap.label for gap in self.missing]
        empty = [tr("Still to be entered: {labels}.", labels=listed(labels, 99))] if labels else []
        return (*empty, *self.unsettled, *filter(None, [self.clash]))

    def certificate(self, language: Language) -> Report:
        return Report(self.record, language, self.issue, self.is_draft, self.missing)

    def original(self, folder: Path, record: Record, language: Language) -> Report:
        """With the history of this calibration, and none of one that the folder held before."""
        own = revisions.lineage(self.issue, self.issued)
        others = (one for one in self.issued if one not in own and record_of(folder, one))
        last = record.number or 10**9
        first = 1 + max((one.record for one in others if one.record < last), default=0)
        return replace(
            self.certificate(language),
            record=record,
            editings=editings(folder, first, last),
            issued=tuple(one for one in own if one.record <= last),
        )


def standing(
    folder: Path,
    record: Record,
    reason: str = "",
    job_folder: Path | None = None,
    entries: Sequence[Entry] | None = None,
    is_current: bool = True,
) -> Standing:
    """``record`` need not be stored. One that is not current can be reprinted, but not issued."""
    job_folder = job_folder or folder
    register = find_register(job_folder)
    entries = read_register(register) if entries is None else entries
    issued = tuple(revisions.known_issues(folder, register, entries))
    issue, unsettled = first_issue(record), [doubt.what for doubt in open_doubts(record)]
    earlier = revisions.lineage(issue, issued)
    try:
        issue = replace(issue, as_found=read_as_found(job_folder, record))
    except InputError as error:
        unsettled.append(error.text)
        if earlier:  # a reprint does not need that job
            issue = replace(issue, as_found=earlier[-1].as_found)

    new = Report(record, "en", issue)
    nearest_first = sorted(earlier, key=lambda one: abs(one.record - record.number))
    for one in earlier[-1:] if is_current else nearest_first:
        is_its_own = not is_current and one.record == record.number and record_of(folder, one)
        if is_its_own or revisions.is_reprint(folder, one, new, is_current and bool(reason)):
            return Standing("reprint", one, record_of(folder, one) or record, issued)

    if earlier:
        issue = revisions.revision_of(folder, earlier[-1], new)
        issue = replace(issue, reason=verbatim(reason.strip())) if reason.strip() else issue
    if not is_current:
        unsettled.append(tr("This is an earlier state of the job, which was never issued."))
    known = {doubt.seen for doubt in record.doubts}
    unsettled += [
        tr("{doubt} Run the job again to answer this.", doubt=doubt.what)
        for doubt in doubts_among(entries, record)
        if doubt.seen not in known  # certified since this record was made
    ]
    alike = [one for one in entries if one.simulated == record.simulated]
    if record.simulated:  # the demo may be made again and again
        alike = [one for one in alike if one.issue.serial != issue.serial]
    holder = revisions.holder_of_number(folder, issue, issued, register, alike)
    return Standing(
        "revision" if earlier else "first",
        issue,
        record,
        issued,
        tuple(gaps(record)),
        tuple(unsettled),
        clash=_taken(holder, alike) if holder else None,
        needs_reason=_passed_on(issue, earlier, reason),
    )


def next_number(job_folder: Path) -> str | None:
    """The next free one in the laboratory's register. The job need not exist yet."""
    return following([one for one in read_register(find_register(job_folder)) if not one.simulated])


def _taken(holder: Entry, entries: Sequence[Entry]) -> Text:
    issue = holder.issue
    taken = tr(
        "The number {number} is taken: it was issued for serial number {serial}, calibrated on "
        "{date} (job {job}). Give this certificate another."
    ).fill(number=issue.identifier, serial=issue.serial, date=issue.date, job=holder.job)
    free = following(entries, issue.number)
    return tr("{taken} The next free one is {free}.", taken=taken, free=free) if free else taken


def _passed_on(issue: Issue, earlier: Sequence[Issue], reason: str) -> Text | None:
    """A number goes to another serial number only as a correction that somebody explains."""
    last = earlier[-1] if earlier else issue
    if reason.strip() or not last.serial or folded(last.serial) == folded(issue.serial):
        return None
    return tr(
        "The number {number} was issued for serial number {serial}. Another instrument needs "
        "another number; if the serial number was mistyped, give that as the revision's reason."
    ).fill(number=last.number, serial=last.serial)
