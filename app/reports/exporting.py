"""Writing one document from a job's record. A certificate that is no draft is thereby issued."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from gaugemark.records.confirming import open_doubts
from gaugemark.records.issued import ISSUED, Issue, write_issued
from gaugemark.records.model import Record
from gaugemark.records.register import (
    Entry,
    ReadOnlyRegisterError,
    entry_for,
    find_register,
    holding,
    read_register,
)
from gaugemark.records.store import account, read_record, record_numbers
from gaugemark.records.verify import stale_inputs
from gaugemark.reports import changes, file_names
from gaugemark.reports.particulars import Report
from gaugemark.reports.standing import Standing, standing
from gaugemark.storage.files import create_atomically, sha256_of_file, write_atomically
from gaugemark.storage.sealing import now
from gaugemark.words import InputError, Language, Text, lines, listed, tr

if TYPE_CHECKING:
    from gaugemark.reports.signing import Key

Format = Literal["pdf", "xlsx", "dcc"]

SUFFIXES: dict[Format, str] = {"pdf": ".pdf", "xlsx": ".xlsx", "dcc": ".xml"}


@dataclass(frozen=True)
class Written:
    """A document, and what its reader should be told."""

    path: Path
    notes: tuple[Text, ...]


@dataclass(frozen=True)
class _Order:
    folder: Path
    job_folder: Path
    record: Record
    is_current: bool
    format: Format
    language: Language
    out: Path | None
    by: str
    reason: str
    key: "Key | None"
    strict: bool

    def standing(self, entries: tuple[Entry, ...] | None = None) -> Standing:
        return standing(
            self.folder, self.record, self.reason, self.job_folder, entries, self.is_current
        )


def export(folder: Path, *options: Any, **named: Any) -> Path:
    """Like ``write_document``, for a caller that has only just stored the record."""
    return write_document(folder, *options, **named).path


def write_document(
    folder: Path,
    format: Format = "pdf",
    record: bool = False,
    lang: Language = "zh",
    out: Path | None = None,
    images_folder: Path | None = None,
    *,
    from_record: int | None = None,
    by: str = "",
    reason: str = "",
    key: "Key | None" = None,
    strict: bool = False,
) -> Written:
    """``folder`` holds the records; ``images_folder`` is the job's, where that is another.

    ``strict`` refuses a draft, a review with no sign-off, and a revision without a reason.
    """
    if record and format == "dcc":
        raise InputError(
            "A Digital Calibration Certificate has no original record. Leave out --record, or "
            "choose --format pdf or xlsx."
        )
    if key and format == "xlsx":
        raise InputError("A workbook cannot be signed. Leave out --sign, or choose pdf or dcc.")
    job_folder = images_folder or folder
    stored, is_current = chosen_record(folder, job_folder, from_record)
    order = _Order(
        folder, job_folder, stored, is_current, format, lang, out, by, reason, key, strict
    )
    found = order.standing()
    if record or format == "xlsx":
        return _write_original(order, found)
    _refuse_hindered(order, found)
    if found.is_draft:
        report = found.certificate(lang)
        path = _write_freely(order, report, file_names.DRAFT_STEM, _certificate(order, report))
        return Written(path, tuple(_draft_notes(found)))
    return _write_registered(order, found)


def chosen_record(folder: Path, job_folder: Path, number: int | None) -> tuple[Record, bool]:
    """The record to print, and whether it shows the job as it now is."""
    if not folder.is_dir():
        raise InputError("{folder} is not a job's folder. Check the path.", folder=folder)
    numbers = record_numbers(folder)
    if not numbers:
        raise InputError(
            "{folder} has no record to report. Run the job first: gaugemark run", folder=folder
        )
    if number is not None and number not in numbers:
        raise InputError(
            "{folder} has no record {number}. Its records are {numbers}.",
            folder=folder,
            number=number,
            numbers=listed(list(map(str, numbers)), 30),
        )
    record = read_record(folder, number or numbers[-1])
    stale = stale_inputs(job_folder, record)
    if stale and number is None:
        raise InputError(
            "{stale} changed after record {number}, so nothing was written. Run the job again: "
            "gaugemark run. To print that record as it was, add --from-record {number}.",
            stale=listed(stale),
            number=record.number,
        )
    return record, record.number == numbers[-1] and not stale


def _refuse_hindered(order: _Order, found: Standing) -> None:
    if found.is_draft and (order.strict or order.key):
        refusal = tr("It is still a draft, which is neither issued nor signed:")
        raise InputError(lines([refusal, *found.hindrances]))
    if not found.is_draft and (refusal_of_number := found.clash or found.needs_reason):
        raise InputError(refusal_of_number)
    if order.strict and found.state != "reprint" and order.record.review is None:
        raise InputError("The review must be signed off before its certificate is issued.")
    if order.strict and found.state == "revision" and not order.reason.strip():
        raise InputError("A revision needs a reason.")


def _write_original(order: _Order, found: Standing) -> Written:
    report = found.original(order.folder, order.record, order.language)
    if order.key:
        _refuse_hindered(order, replace(found, clash=None, needs_reason=None))
    if order.format == "xlsx":  # each format loads only its own libraries
        from gaugemark.reports.workbook import workbook

        data, notes = workbook(report), []
    else:
        from gaugemark.reports.original import original_record
        from gaugemark.reports.pdf import render_pdf

        data = _signed(order, render_pdf(original_record(report, order.job_folder)))
        notes = list(_absent_images(order.record, order.job_folder))
    path = _write_freely(order, report, f"record-{order.record.number:04d}", data)
    return Written(path, (*_draft_notes(found), *notes))


def _write_registered(order: _Order, found: Standing) -> Written:
    """The number is taken, and the file written, while no other computer can take it."""
    register = find_register(order.job_folder)
    if register is None:
        written = _write_issued(order, found, lambda _: None)
        is_cut_off = order.record.laboratory.name and found.state != "reprint"
        note = tr("The laboratory's file was not found, so its register does not list this number.")
        return replace(written, notes=(*written.notes, note)) if is_cut_off else written
    registered = read_register(register) if register.is_file() else ()
    if found.issue.identity in {one.issue.identity for one in registered}:
        return _write_issued(order, found, lambda _: None)
    try:
        with holding(register) as (entries, add):
            found = order.standing(entries)
            _refuse_hindered(replace(order, strict=order.strict or found.is_draft), found)

            def claim(issue: Issue) -> None:
                if all(issue.identity != one.issue.identity for one in entries):
                    add(entry_for(register, order.folder, issue, found.record))

            return _write_issued(order, found, claim)
    except ReadOnlyRegisterError as error:
        written = _write_issued(order, found, lambda _: None)
        return replace(written, notes=(*written.notes, error.text))


def _write_issued(order: _Order, found: Standing, claim: Callable[[Issue], None]) -> Written:
    issue = found.issue
    if found.state != "reprint":
        issue = replace(issue, at=now(), by=order.by.strip() or account())
    report = replace(found.certificate(order.language), issue=issue)
    path = _path(order, report, file_names.stem_of(issue))
    if path == order.out:
        file_names.refuse_another_certificate(path, order.folder, issue, bool(order.key))
    is_there = path.is_file() and issue.files.get(path.name) == sha256_of_file(path)
    if not is_there or order.key or path == order.out:
        data = _certificate(order, report)
        claim(issue)
        path = _write_beside_any_other(path, data) if path != order.out else _replace(path, data)
        if path.parent.resolve() == (order.folder / ISSUED.parent).resolve():
            files = {**issue.files, path.name: hashlib.sha256(data).hexdigest()}
            issue = replace(issue, files=files)
    else:
        claim(issue)
    return Written(path, (*_issue_notes(order, found), *_listed(order.folder, found, issue)))


def _write_freely(order: _Order, report: Report, stem: str, data: bytes) -> Path:
    path = _path(order, report, stem)
    file_names.refuse_another_certificate(path, order.folder, None, False)
    return _replace(path, data)


def _replace(path: Path, data: bytes) -> Path:
    write_atomically(path, data)
    return path


def _write_beside_any_other(path: Path, data: bytes) -> Path:
    return next(
        one
        for one in file_names.names_after(path)
        if (one.is_file() and one.read_bytes() == data)
        or (not one.exists() and create_atomically(one, data))
    )


def _path(order: _Order, report: Report, stem: str) -> Path:
    name = f"{stem}-{order.language}{'-signed' if order.key else ''}{SUFFIXES[order.format]}"
    out = order.out or order.folder / ISSUED.parent / name
    path = out / name if order.out and out.is_dir() else out
    file_names.refuse_the_jobs_own(path, order.folder, order.job_folder, report)
    return path


def _certificate(order: _Order, report: Report) -> bytes:
    if order.format == "dcc":
        from gaugemark.reports.dcc import digital_certificate

        return _signed(order, digital_certificate(report, is_sealed=bool(order.key)))
    from gaugemark.reports.certificate import certificate
    from gaugemark.reports.pdf import render_pdf

    return _signed(order, render_pdf(certificate(report)))


def _signed(order: _Order, data: bytes) -> bytes:
    if order.key is None:
        return data
    from gaugemark.reports.signing import sign_dcc, sign_pdf

    return (sign_dcc if order.format == "dcc" else sign_pdf)(data, order.key)


def _listed(folder: Path, found: Standing, issue: Issue) -> Iterator[Text]:
    """A read-only job still gives its certificate."""
    issued = {one.identity: one for one in (*found.issued, issue)}
    try:
        write_issued(folder, list(issued.values()))
    except InputError:
        if found.state != "reprint":
            yield tr(
                "Cannot write {folder}, so a later certificate for changed results will not know "
                "that it replaces this one.",
                folder=folder / ISSUED,
            )


def _draft_notes(found: Standing) -> Iterator[Text]:
    if keys := ", ".join(dict.fromkeys(gap.key for gap in found.missing)):
        yield tr("Marked as a draft. Fill these in, and run the job again: {keys}", keys=keys)
    yield from (tr("Marked as a draft. {why}", why=why) for why in found.unsettled)
    if found.is_draft and open_doubts(found.record):
        yield tr("Correct each doubt and run the job again, or confirm it: gaugemark confirm")
    yield from filter(None, [found.clash])


def _issue_notes(order: _Order, found: Standing) -> Iterator[Text]:
    issue = found.issue
    if found.state == "revision":
        yield tr("Certificate {identifier} replaces {replaces}.").fill(
            identifier=issue.identifier, replaces=issue.replaces
        )
        if not order.reason.strip():
            yield tr("No --reason was given, so it says: {reason}", reason=issue.reason)
    if found.state != "reprint":
        return
    yield tr("A reprint of certificate {identifier}, from record {number}.").fill(
        identifier=issue.identifier, number=found.record.number
    )
    for later in (one for one in found.issued if one.replaces == issue.identifier):
        yield tr("Certificate {identifier} replaces {replaces}.").fill(
            identifier=later.identifier, replaces=issue.identifier
        )
    if changes.notes_differ(found.record, order.record):
        yield tr(
            "Record {number} has other departures or observations. To issue a revision that "
            "states them, give --reason.",
            number=order.record.number,
        )
    for doubt in open_doubts(order.record):
        yield tr("A doubt has come up since it was issued: {doubt}", doubt=doubt.what)


def _absent_images(record: Record, job_folder: Path) -> Iterator[Text]:
    images = [file.path for file in record.inputs if file.role == "image"]
    if absent := sum(not (job_folder / image).is_file() for image in images):
        yield tr(
            "{absent} of {count} images are not in {job_folder}, and are not shown. If the job "
            "lies elsewhere, give its folder with --images."
        ).fill(absent=absent, count=len(images), job_folder=job_folder)
