"""Which certificate a record gives: a first one, one that was issued before, or a revision."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from gaugemark.records.issued import (
    ISSUED,
    Issue,
    content_sha256,
    first_issue,
    read_issued,
    record_of,
)
from gaugemark.records.register import Entry, folded, job_name
from gaugemark.records.store import read_record
from gaugemark.reports import changes
from gaugemark.reports.file_names import DRAFT_STEM, stem_of
from gaugemark.reports.particulars import Report
from gaugemark.reports.recognising import recognise, record_behind
from gaugemark.storage.files import sha256_of_file
from gaugemark.words import InputError, Text, tr

_REVISED = re.compile(r"(.*?)(?:-R([0-9]{1,6}))?", re.DOTALL)
_ENDING = re.compile(r"-(zh|en)(-signed)?(-[0-9]+)?$")


def known_issues(folder: Path, register: Path | None, entries: Sequence[Entry]) -> list[Issue]:
    """The job's own list, made whole from the register and from the files that lie beside it."""
    issued = list(read_issued(folder))
    here, identities = job_name(register, folder), {one.identity for one in issued}

    @cache
    def content_of(number: int) -> str | None:
        try:
            return content_sha256(read_record(folder, number))
        except InputError:
            return None

    for entry in entries:
        one = entry.issue
        # A copy of this job may have revised its certificate.
        is_later = any(_calibration(one) == _calibration(known) for known in issued)
        is_own = entry.job == here or is_later or content_of(one.record) == one.content_sha256
        if is_own and one.identity not in identities:
            issued.append(one)
            identities.add(one.identity)
    for path in _unlisted_files(folder, issued):
        if (found := _issue_in(folder, path)) and all(
            found.identifier != one.identifier for one in issued
        ):
            issued.append(found)
    return issued


def lineage(issue: Issue, issued: Sequence[Issue]) -> list[Issue]:
    """The certificates of the same calibration, oldest first.

    A folder copied for the next calibration has another number, and another serial or date.
    """
    related = (
        one
        for one in issued
        if folded(one.number) == folded(issue.number)
        or (one.serial, one.date) == (issue.serial, issue.date)
    )
    return sorted(related, key=lambda one: one.revision)


def is_reprint(folder: Path, issued: Issue, new: Report, has_reason: bool = False) -> bool:
    """A later release may find other departures in the same data: that alone revises nothing."""
    old = record_of(folder, issued)
    if old is None:
        is_same = issued.content_sha256 == new.issue.content_sha256
        return is_same and issued.as_found == new.issue.as_found
    if changes.changes(Report(old, "en", issued), new):
        return False
    is_unprompted = changes.has_same_entries(old, new.record) and not has_reason
    return is_unprompted or not changes.notes_differ(old, new.record)


def revision_of(folder: Path, last: Issue, new: Report) -> Issue:
    old = record_of(folder, last)
    found: tuple[Text, ...]
    if old is None:
        found = (tr("This certificate is stated anew in full; compare it with the earlier one."),)
    else:
        found = changes.changes(Report(old, "en", last), new)
        found += (changes.NOTES_CHANGED,) * changes.notes_differ(old, new.record)
    return replace(
        new.issue,
        revision=last.revision + 1,
        replaces=last.identifier,
        reason=changes.evident_reason(old, new.record),
        changes=found,
    )


def holder_of_number(
    folder: Path,
    issue: Issue,
    issued: Sequence[Issue],
    register: Path | None,
    entries: Sequence[Entry],
) -> Entry | None:
    """The certificate of another calibration that has this number."""
    own, here = {one.identity for one in issued}, job_name(register, folder)
    wanted = {folded(issue.number), folded(issue.identifier)}
    for entry in reversed(entries):
        one = entry.issue
        if not wanted & {folded(one.number), folded(one.identifier)}:
            continue
        if one.identity not in own or folded(one.number) != folded(issue.number):
            return entry
        lives_on = (
            register and entry.job != here and (register.parent / entry.job / ISSUED).exists()
        )
        if lives_on and _calibration(one) != _calibration(issue):
            return entry  # this folder is a copy of that job, made for the next calibration
        break  # the latest one decides
    return None


def _calibration(issue: Issue) -> tuple[str, str, str]:
    return folded(issue.number), folded(issue.serial), issue.date


def _unlisted_files(folder: Path, issued: Sequence[Issue]) -> Iterator[Path]:
    listed = {DRAFT_STEM, *map(stem_of, issued)}
    for path in sorted((folder / ISSUED.parent).glob("*")):
        is_other = path.name.startswith("record-") or _ENDING.sub("", path.stem) in listed
        if path.suffix.lower() in (".pdf", ".xml") and not is_other:
            yield path


def _issue_in(folder: Path, path: Path) -> Issue | None:
    file = recognise(path)
    parts = file and _REVISED.fullmatch(file.identifier)
    if not file or not parts:
        return None
    record = record_behind(folder, file)
    issue = first_issue(record) if record else Issue(parts[1], 0, None, "", "", "", 0)
    revision = 0 if file.identifier == issue.number else int(parts[2] or 0)
    earlier = replace(issue, revision=revision - 1).identifier if revision else None
    files = {path.name: sha256_of_file(path)}
    return replace(issue, revision=revision, replaces=earlier, files=files)
