"""What documents are called, and which files are never written over."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from gaugemark.records.issued import ISSUED, Issue, content_sha256
from gaugemark.records.register import REGISTER
from gaugemark.records.store import RECORDS
from gaugemark.records.trail import TRAIL
from gaugemark.reports.particulars import Report
from gaugemark.reports.recognising import recognise, record_behind
from gaugemark.words import InputError

MAX_NUMBER_IN_NAME = 60  # Windows paths end at 260 characters
DRAFT_STEM = "certificate-draft"


def stem_of(issue: Issue) -> str:
    """A revision has a name of its own. Any system allows it, whatever the number holds."""
    number = re.sub(r"[^\w.-]+", "_", issue.number)[:MAX_NUMBER_IN_NAME]
    return f"certificate-{number}" + (f"-R{issue.revision}" if issue.revision else "")


def names_after(path: Path) -> Iterator[Path]:
    """``path``, and then the names for prints that differ from the one that is there."""
    yield path
    for copy in count(2):
        yield path.with_stem(f"{path.stem}-{copy}")


def refuse_the_jobs_own(path: Path, folder: Path, job_folder: Path, report: Report) -> None:
    if path.exists() and not path.is_file():
        raise InputError(
            "{path} is not an ordinary file. Choose another name for --out.", path=path
        )
    target = path.resolve()
    kept = [
        folder / ISSUED,
        job_folder / TRAIL,
        *(job_folder / one.path for one in report.record.inputs),
    ]
    is_kept = any(file.name == target.name and file.resolve() == target for file in kept)
    if is_kept or target.name == REGISTER or target.is_relative_to((folder / RECORDS).resolve()):
        raise InputError(
            "{path} belongs to the job's data or records, and is not written over. Choose "
            "another name for --out.",
            path=path,
        )


def refuse_another_certificate(
    path: Path, folder: Path, issue: Issue | None, is_signed: bool
) -> None:
    """Only a print of the same certificate may replace one, and no signature is lost by it."""
    there = recognise(path)
    if there is None:
        return
    if issue and there.identifier == issue.identifier and is_signed >= there.is_signed:
        record = record_behind(folder, there)
        if record and content_sha256(record) == issue.content_sha256:
            return
    raise InputError(
        "{path} holds the issued certificate {identifier}, which differs from this document and "
        "is not written over. Choose another name for --out.",
        path=path,
        identifier=there.identifier,
    )
