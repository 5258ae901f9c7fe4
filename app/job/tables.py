"""Reading the tables that a job names."""

from collections.abc import Mapping, Sequence
from typing import Any

from gaugemark.datasets.tables import read_table
from gaugemark.job.keys import unknown_name
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.sources import Sources
from gaugemark.measure.tables import Row
from gaugemark.specs.declarations import Section, Spec
from gaugemark.words import Text, row_place, tr

# An empty cell among filled ones may mean "as above" or "the default": we do not guess which.
_ALL_OR_NONE = ("run", "segment", "direction", "place", "x_mm", "y_mm")
_PLACE_IS_A_LABEL = "distances"  # there a length is told by its item and its nominal


def read_tables(
    spec: Spec, settings: Mapping[str, Any], sources: Sources, file: str, problems: Problems
) -> dict[str, tuple[Row, ...]]:
    tables = {}
    for section in (section for section in spec.sections if section.columns):
        given = settings.get(section.name, {})
        if section.table_key not in given or not _headers_are_known(section, given, file, problems):
            continue
        path = None
        with problems.catching(key_place(file, section.name, section.table_key)):
            path, name = sources.find(given[section.table_key])
        if path is not None:
            with problems.catching():
                rows = read_table(
                    path, section.columns, name, given.get("sheet"), given.get("columns")
                )
                sources.note(path, "table")
                _check_filled(section, rows, problems)
                tables[section.name] = rows
    return tables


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
