"""What an operator has typed into a job's sheets.

Each change goes into ``entry.json`` as the very text that was typed, so that a crash loses nothing.
Saving moves what can be read into the job's own files, and the rest stays there to be mended.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaugemark.datasets.cells import CellError
from gaugemark.job.editing import JobEditor
from gaugemark.measure.tables import Row
from gaugemark.review.forms import Cells, from_text, read_rows, to_cells, to_text
from gaugemark.review.places import Place
from gaugemark.review.sheets import sheets_of
from gaugemark.specs.declarations import Field, Section
from gaugemark.storage.files import explaining_write_errors, write_atomically
from gaugemark.storage.sealing import check_format
from gaugemark.words import InputError, Language, Text, at_place

ENTRY_FILE = "entry.json"
ENTRY_FORMAT = 1
FIRST_ROW = 2  # of a saved table, under its headings


@dataclass(frozen=True)
class Fault:
    text: Text
    place: Place


class Entry:
    def __init__(self, editor: JobEditor) -> None:
        self.editor, self.spec = editor, editor.spec
        self.sheets = sheets_of(editor.spec)
        self._path = editor.folder / ENTRY_FILE
        self._texts, self._tables = _read_kept(self._path)
        self._saved_rows: dict[str, Sequence[Row]] = {}
        self._settings: dict[str, dict[str, Any]] | None = None

    @classmethod
    def open(cls, file: Path) -> "Entry":
        return cls(JobEditor.open(file))

    @property
    def unsaved(self) -> bool:
        return bool(self._texts or self._tables or self.editor.changed)

    def text(self, section: str, field: Field, language: Language) -> str:
        saved = to_text(field, self.editor.value(section, field.name), language)
        return self._texts.get(f"{section}.{field.name}", saved)

    def value(self, section: str, field: Field) -> Any:
        """Raises ``CellError``."""
        return from_text(field, self.text(section, field, "en"))

    def type(self, section: str, key: str, text: str) -> None:
        self._texts[f"{section}.{key}"], self._settings = text, None

    def settings(self) -> dict[str, dict[str, Any]]:
        """The keys that hold a usable value so far."""
        if self._settings is not None:
            return self._settings
        settings = self._settings = {}
        for section, field in (key for sheet in self.sheets for key in sheet.keys):
            with suppress(CellError):
                if section and (value := self.value(section, field)) is not None:
                    settings.setdefault(section, {})[field.name] = value
        return settings

    def planned(self, section: Section) -> Sequence[Mapping[str, Any]]:
        """The points that the specification asks for on this instrument."""
        try:
            return section.plan(self.settings()) if section.plan else []
        except InputError:
            return []

    def cells(self, section: Section, language: Language) -> list[Cells]:
        """The table; where there is none yet, the plan. Raises ``InputError`` on a bad file."""
        if section.name in self._tables:
            return self._tables[section.name]
        if section.repeated:
            return to_cells(section.keys, self.editor.entries(section.name), language)
        rows = [row.values for row in self._saved(section)] or self.planned(section)
        return to_cells(section.columns, rows, language)

    def row_numbers(self, section: Section, count: int) -> list[int]:
        """As the table's file numbers them, or will once saved: every message uses these."""
        if section.repeated:
            return list(range(1, count + 1))
        numbers = []
        with suppress(InputError):
            numbers = (
                [] if section.name in self._tables else [r.number for r in self._saved(section)]
            )
        after = max(numbers, default=FIRST_ROW - 1)
        return [*numbers, *range(after + 1, after + 1 + count)][:count]

    def type_table(self, section: Section, cells: Sequence[Cells]) -> None:
        self._tables[section.name] = list(cells)

    def take_from_editor(self, section: Section) -> None:
        """The keys and the table that the editor was given, in place of what was typed."""
        self._tables.pop(section.name, None)
        self._texts = {k: v for k, v in self._texts.items() if not k.startswith(f"{section.name}.")}
        self.editor.save()
        self._saved_rows, self._settings = {}, None
        self.keep()

    def keep(self) -> None:
        if self._texts or self._tables:
            kept = {"format": ENTRY_FORMAT, "keys": self._texts, "tables": self._tables}
            write_atomically(self._path, json.dumps(kept).encode())
        elif self._path.exists():
            with explaining_write_errors(self._path):
                self._path.unlink()

    def save(self) -> list[Fault]:
        """Returns what could not be read, which is kept as it was typed."""
        faults: list[Fault] = []
        texts, tables = {}, {}
        for sheet in self.sheets:
            for section, field in sheet.keys:
                if (name := f"{section}.{field.name}") in self._texts:
                    try:
                        self.editor.set(section, field.name, self.value(section, field))
                    except CellError as error:
                        texts[name] = self._texts[name]
                        text = at_place(field.label, error.text)
                        faults.append(Fault(text, Place(section, field.name)))
            table = sheet.table
            if table and table.name in self._tables and (wrong := self._hand_over(table)):
                tables[table.name] = self._tables[table.name]
                faults += wrong
        self.editor.save()
        self._texts, self._tables = texts, tables
        self._saved_rows, self._settings = {}, None
        self.keep()
        return faults

    def _hand_over(self, section: Section) -> list[Fault]:
        cells = self._tables[section.name]
        rows, wrong = read_rows(section.keys if section.repeated else section.columns, cells)
        numbers = self.row_numbers(section, len(cells))
        places = (Place(section.name, key, numbers[index]) for index, (key, _) in wrong.items())
        faults = [
            Fault(at_place(place.words(self.spec), why), place)
            for place, (_, why) in zip(places, wrong.values(), strict=True)
        ]
        values = list(rows.values())
        if not faults and section.repeated:
            self.editor.set_entries(section.name, values)
        elif not faults and not self._is_saved(section, values):
            self.editor.set_rows(section, values)
        return faults

    def _is_saved(self, section: Section, values: Sequence[Mapping[str, Any]]) -> bool:
        try:
            return values == [row.values for row in self._saved(section)]
        except InputError:
            return False

    def _saved(self, section: Section) -> Sequence[Row]:
        if section.name not in self._saved_rows:
            self._saved_rows[section.name] = self.editor.saved_rows(section)
        return self._saved_rows[section.name]


def _read_kept(path: Path) -> tuple[dict[str, str], dict[str, list[Cells]]]:
    if not path.is_file():
        return {}, {}
    try:
        kept = json.loads(path.read_bytes())
        check_format(kept, ENTRY_FORMAT, str(path))
        return {key: str(text) for key, text in kept["keys"].items()}, {
            name: [{key: str(text) for key, text in row.items()} for row in rows]
            for name, rows in kept["tables"].items()
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            "{path} holds what was typed and not yet saved, but cannot be read. Move it away, and "
            "open the job again.",
            path=path,
        ) from error
