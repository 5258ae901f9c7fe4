"""What a half-filled sheet says so far: each reading's error, doubts, and passed limits."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

from gaugemark.datasets.cells import CellError
from gaugemark.job.laboratory import (
    MAX_BLOCK_DEVIATION_MM,
    SIZES,
    choose_standards,
    find_laboratory_file,
    read_laboratory,
    with_block_sizes,
)
from gaugemark.job.sources import Sources
from gaugemark.measure.tables import Row
from gaugemark.records.store import latest_sound_record
from gaugemark.reports.figures import unit_symbol
from gaugemark.review.entry import Entry
from gaugemark.review.forms import Cells, read_rows
from gaugemark.review.places import in_form_words
from gaugemark.review.sheets import Sheet
from gaugemark.specs.declarations import Section, Spec
from gaugemark.specs.display import shown
from gaugemark.specs.doubts import doubts_in
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Limit, Result
from gaugemark.words import InputError, Text, UserError, at_place, joined, tr, verbatim

Level = Literal["plain", "beyond", "doubt", "wrong"]
LEVELS: tuple[Level, ...] = ("plain", "beyond", "doubt", "wrong")
READING_COLUMNS = ("reading_mm", "force_n", "max_mm", "min_mm")
MOST_REFUSED_ROWS = 5  # each costs one more evaluation
_DESCRIBING = ("instrument", "limits", "uncertainty", "environment", "marks")
_OF_ONE_FORCE = ("force", "force_max")


@dataclass(frozen=True)
class Note:
    text: Text
    level: Level = "plain"


@dataclass
class Judgement:
    rows: dict[int, list[Note]] = field(default_factory=dict)  # by the row's place, from 0
    keys: dict[tuple[str, str], Note] = field(default_factory=dict)
    results: list[Note] = field(default_factory=list)  # of the sheet as a whole

    def note(self, index: int, note: Note) -> None:
        self.rows.setdefault(index, []).append(note)

    def level_of(self, sheet: Sheet) -> Level:
        keys = filter(None, (self.keys.get((section, one.name)) for section, one in sheet.keys))
        return worst([*keys, *self.results, *(one for row in self.rows.values() for one in row)])


def worst(notes: Sequence[Note]) -> Level:
    return max((note.level for note in notes), key=LEVELS.index, default="plain")


def confirmed_in(folder: Path) -> set[str]:
    """The hashes of the doubts that a job's last record has as confirmed."""
    with suppress(InputError):
        if record := latest_sound_record(folder):
            return {doubt.seen for doubt in record.doubts if doubt.confirmed}
    return set()


def judge(entry: Entry, sheet: Sheet, confirmed: Collection[str] = ()) -> Judgement:
    """``confirmed`` has the hashes of the doubts that need no further look."""
    judgement, spec, settings = Judgement(), entry.spec, entry.settings()
    tables: dict[str, tuple[Row, ...]] = {}
    for section in (one for one in spec.sections if one.columns):
        with suppress(InputError):  # its own sheet says why
            notes = judgement if section is sheet.table else Judgement()
            tables[section.name] = _rows(entry, section, notes)
    if "block_set" in settings.get("indication", {}) and "indication" in tables:
        tables["indication"] = _with_blocks(entry, settings, tables["indication"])
    if sheet.section and sheet.name not in (*_DESCRIBING, "frames", "points", "standards"):
        _judge_results(judgement, spec, sheet.name, settings, tables.get(sheet.name, ()))
    typed = {name: rows for name, rows in tables.items() if rows}
    for doubt in doubts_in(spec, Readings(settings, typed)):
        note = Note(doubt.what, "doubt")
        if doubt.seen in confirmed:
            continue
        if doubt.rows and doubt.section == sheet.name:
            for index in doubt.rows:
                judgement.note(index, note)
        elif doubt.key and not doubt.rows:
            judgement.keys[doubt.section, doubt.key] = note
    for name, key in sheet.keys:
        try:
            entry.value(name, key)
        except CellError as error:
            judgement.keys[name, key.name] = Note(error.text, "wrong")
    return judgement


def judge_block_sizes(table: Sequence[Cells]) -> tuple[list[list[float]], Judgement]:
    """The pairs of a nominal and an actual size that can be right, and each one's deviation."""
    (rows, wrong), judgement = read_rows(SIZES, table), Judgement()
    sizes: dict[float, float] = {}
    for index, (key, why) in wrong.items():
        judgement.note(
            index, Note(at_place(next(f.label for f in SIZES if f.name == key), why), "wrong")
        )
    for index, row in rows.items():
        deviation_mm = row["actual_mm"] - row["nominal_mm"]
        if row["nominal_mm"] in sizes:
            judgement.note(index, Note(tr("This size is listed twice."), "wrong"))
        elif abs(deviation_mm) > MAX_BLOCK_DEVIATION_MM:
            judgement.note(index, Note(tr("No block is this far from its size."), "wrong"))
        else:
            sizes[row["nominal_mm"]] = row["actual_mm"]
            judgement.note(
                index, Note(verbatim(f"{1000 * deviation_mm:+z.2f} µm".replace("-", "−")))
            )
    return [list(pair) for pair in sizes.items()], judgement


def is_beyond(value: float, limit: Limit | None) -> bool:
    value = round(value, 9)
    below = limit and limit.low is not None and value < limit.low
    return bool(below or (limit and limit.high is not None and value > limit.high))


def _rows(entry: Entry, section: Section, judgement: Judgement) -> tuple[Row, ...]:
    """Numbered by their places in the grid."""
    rows, wrong = read_rows(section.columns, entry.cells(section, "en"))
    labels = {column.name: column.label for column in section.columns}
    for index, (key, why) in wrong.items():
        judgement.note(index, Note(at_place(labels[key], why), "wrong"))
    return tuple(Row(values, f"<{section.name}>", index) for index, values in rows.items())


def _with_blocks(
    entry: Entry, settings: Mapping[str, Any], rows: tuple[Row, ...]
) -> tuple[Row, ...]:
    folder = entry.editor.folder
    with suppress(InputError):  # measuring says why
        if path := find_laboratory_file(folder):
            laboratory = read_laboratory(path, Sources(folder))
            chosen, _ = choose_standards(laboratory, entry.spec.name, settings, "")
            return with_block_sizes(rows, chosen)
    return rows


def _judge_results(
    judgement: Judgement, spec: Spec, name: str, settings: Mapping[str, Any], rows: Sequence[Row]
) -> None:
    """From this section alone, so that every result is its own."""
    own = {key: values for key, values in settings.items() if key in (*_DESCRIBING, name)}
    read = [row for row in rows if row.values.keys() & READING_COLUMNS]
    results, read = _evaluate(judgement, spec, name, own, read)
    of_a_row = []
    last_rows: dict[int, int] = {}  # of the results that take several rows together
    for row in read:
        for result, value in _values_of(row, read, results):
            of_a_row.append(result)
            if value is None:
                last_rows[results.index(result)] = row.number
            else:
                judgement.note(row.number, _row_note(spec, result, value))
    for place, number in last_rows.items():
        judgement.note(number, _result_note(spec, results[place], is_of_rows=True))
    for result in results:
        is_point = result.at_mm is not None and result in of_a_row
        if not is_point or result.worst:
            judgement.results.append(note := _result_note(spec, result))
            if read and note.level == "beyond" and result not in of_a_row:
                judgement.note(read[-1].number, note)


def _evaluate(
    judgement: Judgement, spec: Spec, name: str, settings: Mapping[str, Any], rows: list[Row]
) -> tuple[Sequence[Result], list[Row]]:
    """A row that the specification refuses is marked, and the others are judged without it."""
    for _ in range(MOST_REFUSED_ROWS):
        try:
            readings = Readings(settings, {name: tuple(rows)} if rows else {})
            return spec.evaluate(readings).results, rows
        except UserError as error:
            text, place = in_form_words(error.text, spec, {f"<{name}>": name})
            if place and place.row is not None and any(row.number == place.row for row in rows):
                judgement.note(place.row, Note(_after_place(text), "wrong"))
                rows = [row for row in rows if row.number != place.row]
                continue
            if rows and place and place.key and place.section != name:
                judgement.results.append(Note(text, "wrong"))
            break
    return (), rows


def _after_place(text: Text) -> Text:
    colon = at_place("", "")
    return Text(text.en.split(colon.en, 1)[-1], text.zh.split(colon.zh, 1)[-1])


def _values_of(
    row: Row, rows: Sequence[Row], results: Sequence[Result]
) -> Iterator[tuple[Result, float | None]]:
    """The results that this row is a reading of, each with what it alone gives, if anything."""
    values = row.values
    at_mm = next(
        (values[k] for k in ("reference_mm", "nominal_mm", "height_mm") if k in values), -1
    )
    for result in results:
        if "force_n" in values:
            if result.item in _OF_ONE_FORCE and result.place in (None, values.get("place")):
                yield result, values["force_n"]
        elif result.at_mm is None or round(result.at_mm - at_mm, 9):
            continue
        elif "reference_mm" not in values:
            if result.item.startswith(values.get("item", "")) and result.place in (
                None,
                values.get("place", result.place),
            ):
                yield result, None
        elif result.item == "indication_error":
            forward = [
                one.values["reading_mm"]
                for one in rows
                if one.values["reference_mm"] == at_mm and one.values.get("direction") != "reverse"
            ]
            yield result, result.value + values["reading_mm"] - fmean(forward)


def _row_note(spec: Spec, result: Result, value: float) -> Note:
    one = shown(spec, result)
    factor = 1000 if one.unit == "µm" and result.unit == "mm" else 1
    sign = "+" if spec.item(result.item).signed else ""
    words = f"{round(value * factor, 2 if factor > 1 else 5):{sign}zg} {one.unit}".replace("-", "−")
    if is_beyond(value, result.limit):
        return Note(tr("{value} is beyond {limit}", value=words, limit=one.reference), "beyond")
    return Note(verbatim("" if result.unit == "N" else words))


def _result_note(spec: Spec, result: Result, is_of_rows: bool = False) -> Note:
    """Beside its rows, the figure comes first, and they say where it is."""
    one = shown(spec, result)
    unit = Text(unit_symbol(one.unit, "en"), unit_symbol(one.unit, "zh"))
    at = [f"{one.at} mm"] if one.at else []
    name = joined(" · ", [one.label, *at, *([one.place] if one.place.en else [])])
    value = joined(" ", [one.value.replace("-", "−"), unit])
    level: Level = "beyond" if is_beyond(result.value, result.limit) else "plain"
    if level == "beyond":
        value = tr("{value} is beyond {limit}", value=value, limit=one.reference)
    elif one.reference and not is_of_rows:
        value += f"   ({one.reference})"
    return Note(joined(" · ", [value, one.label]) if is_of_rows else at_place(name, value), level)
