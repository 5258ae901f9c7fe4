"""What was found in each image, and where the marks lie along the specimen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gaugemark.measure.specimen.model import Sighting
from gaugemark.records.model import ImageEntry, Record
from gaugemark.records.vocabulary import FLAGS, ROLES, STATUSES, in_words
from gaugemark.reports.blocks import Cell, Column, Table
from gaugemark.reports.figures import fixed, titled
from gaugemark.reports.particulars import Report
from gaugemark.vision.marks.model import Mark
from gaugemark.words import Text, tr_as


@dataclass(frozen=True)
class Find:
    """A mark of a frame and what became of it; or a frame, or a place in it, without one."""

    entry: ImageEntry
    mark: Mark | None
    sighting: Sighting | None

    @property
    def number(self) -> int | None:
        return self.sighting.mark if self.sighting else None

    @property
    def status(self) -> str:
        if self.entry.excluded:
            return "excluded"
        if self.entry.position_fault:
            return "no_position"
        if self.sighting:
            return self.sighting.status
        return "unused" if self.mark else "no_mark"


def finds_by_frame(record: Record) -> Iterator[list[Find]]:
    sightings = defaultdict(list)
    for sighting in record.sightings:
        sightings[sighting.image].append(sighting)
    for entry in record.images:
        # Images without a position are numbered as runs only when the marks are located.
        seen = [one for one in sightings[entry.image] if one.run == entry.run]
        seen = seen or sightings[entry.image]
        by_index = {one.index: one for one in seen}
        finds = [Find(entry, mark, by_index.get(index)) for index, mark in enumerate(entry.marks)]
        finds += [Find(entry, None, one) for one in seen if one.index is None]
        yield sorted(finds, key=lambda find: find.number or 0) or [Find(entry, None, None)]


def state(report: Report, find: Find) -> str:
    words = [in_words(STATUSES, find.status, report.language)]
    return _remarks(report, find.entry, words, find.mark.flags if find.mark else ())


def dial_state(report: Report, entry: ImageEntry) -> str:
    dial = entry.dial
    words = [in_words(STATUSES, "excluded", report.language)] if entry.excluded else []
    if entry.position_fault and not entry.excluded:
        words.append(in_words(STATUSES, "no_position", report.language))
    if dial and dial.error:
        words.append(Text(dial.error, dial.error_zh or dial.error).to(report.language))
    return _remarks(report, entry, words, dial.flags if dial else ())


def marks_table(report: Report) -> Table:
    marks = report.record.marks
    runs = sorted({run for mark in marks for run in mark.runs_mm})
    columns = [
        Column(tr_as("its number", "Mark").to(report.language), 0.6),
        *(Column(titled(report.say("Run {run}", run=run), "mm")) for run in runs),
        Column(titled(report.say("Mean"), "mm")),
        Column(titled("u", "mm"), 0.8),
        Column(titled(report.say("Mean − nominal"), "mm"), 1.4),
        Column(report.say("Status")),
    ]
    rows: list[list[Cell]] = [
        [
            fixed(mark.mark, 0),
            *(fixed(mark.runs_mm.get(run), 4) for run in runs),
            *(fixed(value, 4) for value in (mark.distance_mm, mark.u_mm, mark.deviation_mm)),
            in_words(STATUSES, mark.status, report.language),
        ]
        for mark in marks
    ]
    caption = report.say("Distance of each mark from mark 1")
    return Table(caption, columns, rows, small=True)


def centres_table(report: Report) -> Table:
    columns = [
        Column(report.say("Image"), 2.6, left=True),
        Column(report.say("Run"), 0.55),
        Column(tr_as("its number", "Mark").to(report.language), 0.7),
        *(Column(titled(name, "px"), 0.9) for name in ("x", "y", "u", report.say("Size"))),
        *(Column(titled(name, "mm"), 1.1) for name in ("X", "Y")),
        Column(report.say("Status"), 1.7),
    ]
    rows: list[list[Cell]] = []
    for find in (find for finds in finds_by_frame(report.record) for find in finds):
        mark, seen = find.mark, find.sighting
        in_image = (mark.x_px, mark.y_px, mark.u_px, mark.size_px) if mark else (None,) * 4
        on_stage = (seen.x_mm, seen.y_mm) if seen and mark else (None, None)
        rows.append(
            [
                find.entry.image,
                fixed(seen.run if seen else find.entry.run, 0),
                fixed(find.number, 0),
                *(fixed(value, 2) for value in in_image),
                *(fixed(value, 4) for value in on_stage),
                state(report, find),
            ]
        )
    caption = report.say("Centre of each mark, in the image and on the stage")
    return Table(caption, columns, rows, small=True)


def dials_table(report: Report) -> Table:
    division = report.say("div")
    measures = (
        ("divisions", report.say("Divisions"), "", 0),
        ("reading_div", report.say("Reading"), division, 2),
        ("u_reading_div", "u", division, 3),
        ("tip_cover_percent", report.say("Tip cover"), "%", 1),
        ("mark_width_px", report.say("Mark width"), "px", 2),
    )
    columns = [
        Column(report.say("Image"), 2.4, left=True),
        Column(report.say("Use")),
        *(Column(titled(title, unit)) for _, title, unit, _ in measures),
        Column(report.say("Remarks"), 2),
    ]
    rows: list[list[Cell]] = [
        [
            entry.image,
            in_words(ROLES, entry.role, report.language),
            *(fixed(getattr(entry.dial, name), decimals) for name, _, _, decimals in measures),
            dial_state(report, entry),
        ]
        for entry in report.record.images
        if entry.dial
    ]
    caption = report.say("What each image of the dial gave")
    return Table(caption, columns, rows, small=True).without_empty_columns()


def _remarks(report: Report, entry: ImageEntry, words: list[str], flags: Iterable[str]) -> str:
    words = [*words, *(in_words(FLAGS, flag, report.language) for flag in flags)]
    if entry.accepted:
        words.append(in_words(STATUSES, "accepted", report.language))
    return report.say("; ").join(dict.fromkeys(words))
