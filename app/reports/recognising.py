"""Knowing a certificate's file again, whichever release wrote it, from what it prints."""

import logging
import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from pathlib import Path

from gaugemark.records.model import Record
from gaugemark.records.store import read_record, record_numbers
from gaugemark.reports.statements import DRAFT, TITLE
from gaugemark.words import InputError

LARGEST_MB = 50  # no certificate comes near it
PAGES_TO_ORIGIN = 6  # the record's hash stands before the results
_ORIGIN = re.compile(r"SHA-256[:\uff1a]?([0-9a-f]{64})")


@dataclass(frozen=True)
class Recognised:
    identifier: str
    record_sha256: str
    is_signed: bool


def recognise(path: Path) -> Recognised | None:
    """None for a draft, and for anything that is not one of our certificates."""
    try:
        if not path.is_file() or path.stat().st_size > LARGEST_MB * 10**6:
            return None
        data = path.read_bytes()
        identifier, text, is_signed = (_of_pdf if data.startswith(b"%PDF") else _of_xml)(data)
    except Exception:  # any file may lie there, and its parser may fail in any way
        return None
    text = "".join(text.split())
    origin = _ORIGIN.search(text)
    is_draft = any("".join(words.split())[:-1] in text for words in (DRAFT.en, DRAFT.zh))
    if not identifier or not origin or is_draft:
        return None
    return Recognised(identifier, origin[1], is_signed)


def record_behind(folder: Path, file: Recognised) -> Record | None:
    for number in reversed(record_numbers(folder)):
        try:
            if (record := read_record(folder, number)).sha256 == file.record_sha256:
                return record
        except InputError:
            continue
    return None


def _of_pdf(data: bytes) -> tuple[str, str, bool]:
    from io import BytesIO

    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    reader = PdfReader(BytesIO(data))
    title = str(reader.metadata and reader.metadata.title)
    for start in (f"{TITLE.en} ", f"{TITLE.zh} "):
        if title.startswith(start):
            text = "".join(page.extract_text() for page in reader.pages[:PAGES_TO_ORIGIN])
            return title.removeprefix(start), text, b"/ByteRange" in data
    return "", "", False


def _of_xml(data: bytes) -> tuple[str, str, bool]:
    root = ET.fromstring(data)
    identifier = root.findtext("{*}administrativeData/{*}coreData/{*}uniqueIdentifier", "")
    return identifier, "".join(root.itertext()), root.find("{*}Signature") is not None
