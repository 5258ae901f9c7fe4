"""Reading the tables that a job names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gaugemark.datasets.tables import read_noted_table
from gaugemark.job.keys import unknown_name
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.sources import Sources
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Row
from gaugemark.specs.declarations import Section, Spec
from gaugemark.words import InputError, Notice, Text, at_place, row_place, tr

# An empty cell among filled ones may mean "as above" or "the default": we do not guess which.
_ALL_OR_NONE = ("mark", "run", "segment", "direction", "place", "x_mm", "y_mm")
_PLACE_IS_A_LABEL = "distances"  # there a length is told by its item and its nominal


@dataclass
class Remarks:
    """What reading the tables gave beside their rows."""

    notices: list[Notice] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def tell(self, cause: str, text: Text | None) -> None:
        if text:
            self.notices.append(Notice.of("table_read", cause, text))


def read_tables(
    spec: Spec, settings: Mapping[str, Any], sources: Sources, file: str, problems: Problems
) -> tuple[dict[str, tuple[Row, ...]], Remarks]:
    tables, remarks = {}, Remarks()
    for section in (section for section in spec.sections if section.columns):
        given = settings.get(section.name, {})
        if section.table_key in given and _headers_are_known(section, given, file, problems):
            with problems.catching():
                rows = read_section(section, settings, sources, remarks, file)
                _check_filled(section, rows, problems)
                tables[section.name] = rows
    return tables, remarks


def read_section(
    section: Section, settings: Mapping[str, Any], sources: Sources, remarks: Remarks, file: str
) -> tuple[Row, ...]:
    """The rows of a section's table, or of its tables of one run each."""
    given = settings[section.name]
    rows: list[Row] = []
    written = given[section.table_key]
    names = written if isinstance(written, list) else [written]
    for run, one in enumerate(names, start=1):
        try:
            path, name = sources.find(one)
        except InputError as error:
            place = key_place(file, section.name, section.table_key)
            raise InputError(at_place(place, error.text)) from None
        read, notes = read_noted_table(
            path, section.columns, name, given.get("sheet"), given.get("columns")
        )
        sources.note(path, "table")
        remarks.tell("table_layout", notes.summary(name))
        remarks.doubts += notes.doubts_on(read, section.name)
        rows += _as_run(read, run) if len(names) > 1 else read
    return _with_marks(rows, settings, remarks) if section.name == "points" else tuple(rows)


def _as_run(rows: Sequence[Row], run: int) -> list[Row]:
    if len({row.values.get("run") for row in rows}) > 1:
        raise InputError(
            "{file} holds several runs, but is listed as one. Put all runs in one table, or "
            "each in its own.",
            file=rows[0].file,
        )
    return [replace(row, values={**row.values, "run": run}) for row in rows]


def _with_marks(
    rows: Sequence[Row], settings: Mapping[str, Any], remarks: Remarks
) -> tuple[Row, ...]:
    """A table that is incomplete stays as it is, for the message that says what it lacks."""
    from gaugemark.measure.specimen.model import Layout
    from gaugemark.measure.specimen.unnumbered import numbered

    marks = settings.get("marks", {})
    shapes = {frozenset(row.values.keys() & {"mark", "run", "x_mm", "y_mm"}) for row in rows}
    if "pitch_mm" not in marks or len(shapes) != 1 or not {"x_mm", "y_mm"} <= shapes.pop():
        return tuple(rows)
    layout = Layout(marks["pitch_mm"], marks.get("count"), marks.get("reverse", False))
    with_marks, said = numbered(rows, layout)
    remarks.tell("marks_numbered", said and at_place(rows[0].file, said))
    return with_marks


def _headers_are_known(
    section: Section, given: Mapping[str, Any], file: str, problems: Problems
) -> bool:
    known = [column.name for column in section.columns]
    unknown = [key for key in given.get("columns", {}) if key.replace("_um", "_mm") not in known]
    for key in unknown:
        with problems.catching(key_place(file, section.name, f"columns, {key}")):
            raise unknown_name(key, known)
    return not unknown


def _check_filled(section: Section, rows: Sequence[Row], problems: Problems) -> None:
    for column in section.columns:
        empty = [row for row in rows if column.name not in row.values]
        is_uniform = column.name in _ALL_OR_NONE and section.name != _PLACE_IS_A_LABEL
        if empty and (column.required or (is_uniform and len(empty) < len(rows))):
            place = _rows_place(empty)
            text = tr(
                "{place}: {name} is still to be entered. Fill it in, or delete the row."
            ).fill(place=place, name=column.name)
            problems.add(text)


def _rows_place(rows: Sequence[Row]) -> Text:
    place = row_place(rows[0].file, rows[0].number)
    more = len({row.number for row in rows}) - 1
    return tr("{place} and {more} more", place=place, more=more) if more else place
