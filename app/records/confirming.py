"""Doubts in a record: which are open, how each is told, and the line that confirms them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gaugemark.job.problems import key_place
from gaugemark.measure.doubt import Confirmation, Doubt
from gaugemark.records.model import Amendment, Record
from gaugemark.words import Notice, Text, at_place, listed, row_place, tr

CODE = "doubtful_input"


def open_doubts(record: Record) -> tuple[Doubt, ...]:
    """While there is one, a new certificate is a draft."""
    return tuple(doubt for doubt in record.doubts if doubt.confirmed is None)


def confirmation(doubts: Iterable[Doubt]) -> Amendment:
    """A draft for ``trail.append_amendment``. It keeps each doubt's words beside its hash."""
    seen = [{"seen": one.seen, "en": told(one).en, "zh": told(one).zh} for one in doubts]
    return Amendment(0, "", "", "", "confirm", after={"doubts": seen})


def with_confirmations(doubts: Iterable[Doubt], standing: Sequence[Amendment]) -> tuple[Doubt, ...]:
    """``standing`` are the amendments that nothing has cancelled."""
    confirmed = {
        one["seen"]: Confirmation(line.number, line.by, line.at, line.reason)
        for line in standing
        for one in _entries(line)
    }
    return tuple(replace(doubt, confirmed=confirmed.get(doubt.seen)) for doubt in doubts)


def warnings_of(doubts: Iterable[Doubt], job_file: str) -> tuple[Notice, ...]:
    return tuple(
        Notice.of(CODE, doubt.cause, told(doubt, job_file), image=doubt.image)
        for doubt in doubts
        if doubt.confirmed is None
    )


def told(doubt: Doubt, job_file: str = "job.toml") -> Text:
    """With its file, and its rows or key."""
    if doubt.file is None:
        return at_place(key_place(job_file, doubt.section, doubt.key or ""), doubt.what)
    if len(doubt.rows) == 1:
        place = row_place(doubt.file, doubt.rows[0])
    else:
        place = tr("{file}, rows {rows}", file=doubt.file, rows=_spans(doubt.rows))
    return at_place(place + (f" ({doubt.key})" if doubt.key else ""), doubt.what)


def _spans(numbers: Sequence[int]) -> Text:
    spans: list[list[int]] = []
    for number in numbers:
        if spans and spans[-1][-1] == number - 1:
            spans[-1].append(number)
        else:
            spans.append([number])
    short = ([f"{span[0]}–{span[-1]}"] if len(span) > 2 else map(str, span) for span in spans)
    return listed([part for parts in short for part in parts])


def _entries(line: Amendment) -> list[dict[str, str]]:
    return (line.after or {}).get("doubts", []) if line.action == "confirm" else []
