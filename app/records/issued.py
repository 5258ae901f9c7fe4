"""``reports/issued.json``: the certificates that a job has issued. A field is only ever added."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gaugemark.records.model import Record
from gaugemark.records.store import read_record
from gaugemark.specs.results import Result
from gaugemark.storage.files import write_atomically
from gaugemark.storage.sealing import check_format, from_plain, to_plain
from gaugemark.words import InputError, Text

ISSUED = Path("reports", "issued.json")
ISSUED_FORMAT = 1
PRINTED_SECTIONS = ("certificate", "instrument", "environment", "standards")
TABLE_READ = "table_read"
UNPRINTED_CODES = frozenset({TABLE_READ, "doubtful_input"})  # for the original record alone


@dataclass(frozen=True)
class AsFound:
    """The results before adjustment, kept so that a reprint does not need their job."""

    date: str
    record_sha256: str
    results: tuple[Result, ...]
    departures: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Issue:
    """One certificate, whatever its language or format."""

    number: str  # as the job gives it
    revision: int
    replaces: str | None
    serial: str
    date: str
    content_sha256: str
    record: int  # the one that it is printed from
    at: str = ""
    by: str = ""
    reason: Text | None = None
    changes: tuple[Text, ...] = ()
    as_found: AsFound | None = None
    files: Mapping[str, str] = field(default_factory=dict)  # SHA-256, by name in ``reports/``

    @property
    def identifier(self) -> str:
        return f"{self.number}-R{self.revision}" if self.revision else self.number

    @property
    def identity(self) -> tuple[str, str]:
        return self.identifier, self.content_sha256


def first_issue(record: Record) -> Issue:
    """The certificate of ``record``, if it replaced none."""
    certificate = record.settings.get("certificate", {})
    number, date = str(certificate.get("number", "")), str(certificate.get("date", ""))
    serial = str(record.settings.get("instrument", {}).get("serial", ""))
    return Issue(number, 0, None, serial, date, content_sha256(record), record.number)


def read_issued(folder: Path) -> tuple[Issue, ...]:
    """Oldest first."""
    path = folder / ISSUED
    if not path.is_file():
        return ()
    try:
        plain = json.loads(path.read_bytes())
        check_format(plain, ISSUED_FORMAT, str(path))
        return tuple(from_plain(Issue, entry) for entry in plain["certificates"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(
            "Cannot read {path}, which lists the certificates that this job has issued. Restore "
            "it from a backup; or delete it, and it is made again from the certificates beside "
            "it and the laboratory's register.",
            path=path,
        ) from error


def write_issued(folder: Path, issued: Sequence[Issue]) -> None:
    if tuple(issued) != read_issued(folder):
        plain = {"format": ISSUED_FORMAT, "certificates": list(map(to_plain, issued))}
        write_atomically(folder / ISSUED, json.dumps(plain, ensure_ascii=False, indent=1).encode())


def record_of(folder: Path, issue: Issue) -> Record | None:
    """The record that ``issue`` was printed from, if this folder holds it unharmed."""
    try:
        record = read_record(folder, issue.record)
    except InputError:
        return None
    return record if content_sha256(record) == issue.content_sha256 else None


def content_sha256(record: Record) -> str:
    """Of what a certificate says. Released lists hold it, so what goes into it never changes."""
    laboratory = record.laboratory
    content = [
        record.spec,
        record.simulated,
        [
            [one.item, one.at_mm, one.place, one.worst, one.reference, to_plain(one.reported)]
            for one in (*record.results, *record.beyond)
        ],
        sorted({notice.code for notice in record.warnings} - UNPRINTED_CODES),
        [record.settings.get(section) for section in PRINTED_SECTIONS],
        [laboratory.name, laboratory.name_en, laboratory.address, laboratory.address_en],
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
