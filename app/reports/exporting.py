"""Writing one document from a job's latest record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from gaugemark.records.model import Record
from gaugemark.records.store import RECORDS, latest_record
from gaugemark.records.trail import TRAIL
from gaugemark.records.verify import stale_inputs
from gaugemark.reports.particulars import Report
from gaugemark.reports.revisions import REGISTER, issue_for, read_register, register
from gaugemark.storage.files import write_atomically
from gaugemark.words import InputError, Language, Text, tr

Format = Literal["pdf", "xlsx", "dcc"]

SUFFIXES: dict[Format, str] = {"pdf": ".pdf", "xlsx": ".xlsx", "dcc": ".xml"}
MAX_NUMBER_IN_NAME = 60  # Windows paths end at 260 characters


@dataclass(frozen=True)
class Written:
    """A document, and what its reader should be told."""

    path: Path
    notes: tuple[Text, ...]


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
) -> Written:
    """``folder`` holds the records; ``images_folder`` is the job's, where that is another."""
    if record and format == "dcc":
        raise InputError(
            "A Digital Calibration Certificate has no original record. Leave out --record, or "
            "choose --format pdf or xlsx."
        )
    stored = _latest(folder)
    report = Report(stored, lang, issue_for(stored, read_register(folder)))
    is_certificate = format != "xlsx" and not record
    name = f"{_stem(report, is_certificate)}-{lang}{SUFFIXES[format]}"
    out = out or folder / REGISTER.parent / name
    path = out / name if out.is_dir() else out
    job_folder = images_folder or folder
    _refuse_overwriting(path, folder, job_folder, stored)
    write_atomically(path, _content(report, format, record, job_folder))
    notes = list(_notes(report, job_folder))
    if record and format == "pdf":
        notes += _absent_images(stored, job_folder)
    if is_certificate and not report.missing:
        notes += _registered(folder, report)
    return Written(path, tuple(notes))


def _latest(folder: Path) -> Record:
    if not folder.is_dir():
        raise InputError("{folder} is not a job's folder. Check the path.", folder=folder)
    stored = latest_record(folder)
    if stored is None:
        raise InputError(
            "{folder} has no record to report. Run the job first: gaugemark run", folder=folder
        )
    return stored


def _content(report: Report, format: Format, record: bool, images_folder: Path) -> bytes:
    """Each format loads only its own libraries."""
    if format == "dcc":
        from gaugemark.reports.dcc import digital_certificate

        return digital_certificate(report)
    if format == "xlsx":
        from gaugemark.reports.workbook import workbook

        return workbook(report)
    from gaugemark.reports.pdf import render_pdf

    if record:
        from gaugemark.reports.original import original_record

        return render_pdf(original_record(report, images_folder))
    from gaugemark.reports.certificate import certificate

    return render_pdf(certificate(report))


def _stem(report: Report, is_certificate: bool) -> str:
    """A revision has a name of its own, so the file of the one that it replaces stays."""
    if not is_certificate:
        return f"record-{report.record.number:04d}"
    if report.missing:
        return "certificate-draft"
    number = re.sub(r"[^\w.-]+", "_", report.issue.number)[:MAX_NUMBER_IN_NAME]
    return f"certificate-{number}" + (f"-R{report.issue.revision}" if report.issue.revision else "")


def _refuse_overwriting(path: Path, folder: Path, job_folder: Path, record: Record) -> None:
    if path.exists() and not path.is_file():
        raise InputError(
            "{path} is not an ordinary file. Choose another name for --out.", path=path
        )
    target = path.resolve()
    kept = [
        folder / REGISTER,
        job_folder / TRAIL,
        *(job_folder / one.path for one in record.inputs),
    ]
    in_records = target.is_relative_to((folder / RECORDS).resolve())
    if in_records or any(file.name == target.name and file.resolve() == target for file in kept):
        raise InputError(
            "{path} belongs to the job's data or records, and is not written over. Choose "
            "another name for --out.",
            path=path,
        )


def _notes(report: Report, job_folder: Path) -> Iterator[Text]:
    number = report.record.number
    if stale := ", ".join(stale_inputs(job_folder, report.record)):
        yield tr(
            "{stale} changed after record {number}, which this document shows. To include the "
            "change, run the job again: gaugemark run"
        ).fill(stale=stale, number=number)
    if keys := ", ".join(dict.fromkeys(gap.key for gap in report.missing)):
        yield tr("Marked as a draft. Fill these in, and run the job again: {keys}", keys=keys)


def _absent_images(record: Record, job_folder: Path) -> Iterator[Text]:
    images = [file.path for file in record.inputs if file.role == "image"]
    if absent := sum(not (job_folder / image).is_file() for image in images):
        yield tr(
            "{absent} of {count} images are not in {job_folder}, and are not shown. If the job "
            "lies elsewhere, give its folder with --images."
        ).fill(absent=absent, count=len(images), job_folder=job_folder)


def _registered(folder: Path, report: Report) -> Iterator[Text]:
    """A read-only job still gives its certificate."""
    issue = report.issue
    if issue.replaces:
        yield tr("Certificate {identifier} replaces {replaces}.").fill(
            identifier=issue.identifier, replaces=issue.replaces
        )
    try:
        register(folder, issue)
    except InputError:
        yield tr(
            "Cannot write {folder}, so a later certificate for changed results will not know that "
            "it replaces this one.",
            folder=folder / REGISTER,
        )
