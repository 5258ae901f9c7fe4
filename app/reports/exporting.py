"""Writing one document from a job's latest record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from gaugemark.measure.messages import InputError, Language, Text
from gaugemark.records.files import write_atomically
from gaugemark.records.model import Record
from gaugemark.records.store import RECORDS, latest_record
from gaugemark.records.trail import TRAIL
from gaugemark.records.verify import stale_inputs
from gaugemark.reports.particulars import Report
from gaugemark.reports.revisions import REGISTER, issue_for, read_register, register

Format = Literal["pdf", "xlsx", "dcc"]

SUFFIXES: dict[Format, str] = {"pdf": ".pdf", "xlsx": ".xlsx", "dcc": ".xml"}
MAX_NUMBER_IN_NAME = 60  # Windows paths end at 260 characters


@dataclass(frozen=True)
class Written:
    """A document, and what its reader should be told."""

    path: Path
    notes: tuple[Text, ...]


def export(
    folder: Path,
    format: Format = "pdf",
    record: bool = False,
    lang: Language = "zh",
    out: Path | None = None,
    images_folder: Path | None = None,
) -> Path:
    """Like ``write_document``, for a caller that has only just stored the record."""
    return write_document(folder, format, record, lang, out, images_folder).path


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
            "choose --format pdf or xlsx.",
            "数字校准证书没有原始记录形式。请去掉 --record，或选用 --format pdf、xlsx。",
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
        raise InputError(
            f"{folder} is not a job's folder. Check the path.",
            f"{folder} 不是任务文件夹。请检查路径。",
        )
    stored = latest_record(folder)
    if stored is None:
        raise InputError(
            f"{folder} has no record to report. Run the job first: gaugemark run",
            f"{folder} 中还没有记录。请先运行任务：gaugemark run",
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
            f"{path} is not an ordinary file. Choose another name for --out.",
            f"{path} 不是普通文件。请另选输出文件名（--out）。",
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
            f"{path} belongs to the job's data or records, and is not written over. Choose another "
            "name for --out.",
            f"{path} 属于任务的数据或记录，不能覆盖。请另选输出文件名（--out）。",
        )


def _notes(report: Report, job_folder: Path) -> Iterator[Text]:
    number = report.record.number
    if stale := ", ".join(stale_inputs(job_folder, report.record)):
        yield Text(
            f"{stale} changed after record {number}, which this document shows. To include the "
            "change, run the job again: gaugemark run",
            f"{stale} 在第 {number} 份记录之后有改动，本文件仍按该记录生成。"
            "如需包含改动，请重新运行任务：gaugemark run",
        )
    if keys := ", ".join(dict.fromkeys(gap.key for gap in report.missing)):
        yield Text(
            f"Marked as a draft. Fill these in, and run the job again: {keys}",
            f"已标为草稿。请填写以下内容并重新运行任务：{keys}",
        )


def _absent_images(record: Record, job_folder: Path) -> Iterator[Text]:
    images = [file.path for file in record.inputs if file.role == "image"]
    if absent := sum(not (job_folder / image).is_file() for image in images):
        yield Text(
            f"{absent} of {len(images)} images are not in {job_folder}, and are not shown. If the "
            "job lies elsewhere, give its folder with --images.",
            f"{len(images)} 个图像中有 {absent} 个不在 {job_folder} 中，未予显示。"
            "若任务位于别处，请用 --images 指定其文件夹。",
        )


def _registered(folder: Path, report: Report) -> Iterator[Text]:
    """A read-only job still gives its certificate."""
    issue = report.issue
    if issue.replaces:
        yield Text(
            f"Certificate {issue.identifier} replaces {issue.replaces}.",
            f"证书 {issue.identifier} 替代 {issue.replaces}。",
        )
    try:
        register(folder, issue)
    except InputError:
        yield Text(
            f"Cannot write {folder / REGISTER}, so a later certificate for changed results will "
            "not know that it replaces this one.",
            f"无法写入 {folder / REGISTER}，结果变更后出具的证书将无法注明替代本证书。",
        )
