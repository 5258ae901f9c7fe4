"""The doubt of readings or images that were already certified for another instrument."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from gaugemark.measure.doubt import Doubt
from gaugemark.records import fingerprints
from gaugemark.records.issued import first_issue
from gaugemark.records.model import Record
from gaugemark.records.register import Entry, entries_of_job, find_register, folded, read_register
from gaugemark.specs import get_spec
from gaugemark.words import InputError, Text, listed, tr

READINGS_CERTIFIED = tr(
    "The readings ({what}) are the very ones certified for serial number {serial}, in certificate "
    "{number}. Were they left over from that job?"
)
IMAGES_CERTIFIED = tr(
    "{count} of the images were certified for serial number {serial}, in certificate {number}. "
    "Were they left over from that job?"
)


def reuse_doubts(folder: Path, record: Record) -> tuple[Doubt, ...]:
    """By the laboratory's register, and by the job's own list, which a copied folder brings."""
    register = find_register(folder)
    entries = entries_of_job(register, folder)
    with suppress(InputError):  # a damaged register stops the issuing, not the results
        entries += read_register(register)
    return doubts_among(entries, record)


def doubts_among(entries: Sequence[Entry], record: Record) -> tuple[Doubt, ...]:
    serial = folded(first_issue(record).serial)
    replaced = {one.issue.replaces for one in entries}
    standing = [one for one in entries if one.issue.identifier not in replaced]
    others = [one for one in standing if folded(one.issue.serial) != serial]
    if not serial or not others:
        return ()
    # What was certified for this instrument too has been answered for.
    own = [one for one in entries if folded(one.issue.serial) == serial]
    settled = {known for one in own for known in (*one.readings, *one.images)}
    return (*_of_readings(others, settled, record), *_of_images(others, settled, record))


def _of_readings(others: Sequence[Entry], settled: set[str], record: Record) -> Iterator[Doubt]:
    prints = fingerprints.of_readings(record)
    for entry in others:
        same = {
            section: known
            for section, known in prints.items()
            if known in entry.readings and known not in settled
        }
        if same:
            sections = [one for one in get_spec(record.spec).sections if one.name in same]
            every = fingerprints.ALL_TABLES in same
            what = tr("every table") if every else listed([one.label for one in sections])
            yield _doubt("readings_certified", READINGS_CERTIFIED, entry, record, what=what)
            settled = settled | set(same.values())


def _of_images(others: Sequence[Entry], settled: set[str], record: Record) -> Iterator[Doubt]:
    left = set(fingerprints.of_images(record).values()) - settled
    for entry in others:
        if same := left.intersection(entry.images):
            yield _doubt("images_certified", IMAGES_CERTIFIED, entry, record, count=len(same))
            left -= same


def _doubt(cause: str, template: Text, entry: Entry, record: Record, **values: object) -> Doubt:
    what = template.fill(serial=entry.issue.serial, number=entry.issue.number, **values)
    seen = (first_issue(record).serial, what.en)
    return Doubt.of_key(cause, what, "instrument", "serial", seen)
