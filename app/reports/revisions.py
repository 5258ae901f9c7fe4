"""Which certificates a job has issued, so that a changed one names the one that it replaces."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from gaugemark.records.model import Record
from gaugemark.storage.files import write_atomically
from gaugemark.storage.sealing import check_format, from_plain, to_plain
from gaugemark.words import InputError

REGISTER = Path("reports", "issued.json")
REGISTER_FORMAT = 1
PRINTED_SECTIONS = ("certificate", "instrument", "environment", "standards")


@dataclass(frozen=True)
class Issue:
    """One certificate, whatever its language or format."""

    number: str  # as the job gives it
    revision: int
    replaces: str | None
    serial: str
    date: str
    content_sha256: str
    record: int  # the one that it was first written from

    @property
    def identifier(self) -> str:
        return f"{self.number}-R{self.revision}" if self.revision else self.number


def issue_for(record: Record, issued: tuple[Issue, ...]) -> Issue:
    """The certificate of ``record``: the last one again if it would say the same, else the next."""
    certificate = record.settings.get("certificate", {})
    number, date = str(certificate.get("number", "")), str(certificate.get("date", ""))
    serial = str(record.settings.get("instrument", {}).get("serial", ""))
    content = _content_sha256(record)
    # A folder copied for the next calibration has another number, and another serial or date.
    earlier = [
        one for one in issued if one.number == number or (one.serial, one.date) == (serial, date)
    ]
    if not earlier:
        return Issue(number, 0, None, serial, date, content, record.number)
    last = earlier[-1]
    if last.content_sha256 == content:
        return last
    revision = max(one.revision for one in earlier) + 1
    return Issue(number, revision, last.identifier, serial, date, content, record.number)


def read_register(folder: Path) -> tuple[Issue, ...]:
    path = folder / REGISTER
    if not path.is_file():
        return ()
    try:
        plain = json.loads(path.read_bytes())
        check_format(plain, REGISTER_FORMAT, str(path))
        return tuple(from_plain(Issue, entry) for entry in plain["certificates"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(
            "Cannot read {path}, which lists the certificates that this job has issued. "
            "Restore it from a backup. If you delete it, the next certificate counts as the "
            "first.",
            path=path,
        ) from error


def register(folder: Path, issue: Issue) -> None:
    issued = read_register(folder)
    if issue not in issued:
        plain = {
            "format": REGISTER_FORMAT,
            "certificates": [asdict(one) for one in (*issued, issue)],
        }
        write_atomically(
            folder / REGISTER, json.dumps(plain, ensure_ascii=False, indent=1).encode()
        )


def _content_sha256(record: Record) -> str:
    """Of what a certificate says. Digits that it does not print, and wording, are left out."""
    laboratory = record.laboratory
    content = [
        record.spec,
        record.simulated,
        [
            [one.item, one.at_mm, one.place, one.worst, one.reference, to_plain(one.reported)]
            for one in (*record.results, *record.beyond)
        ],
        sorted({notice.code for notice in record.warnings}),
        [record.settings.get(section) for section in PRINTED_SECTIONS],
        [laboratory.name, laboratory.name_en, laboratory.address, laboratory.address_en],
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
