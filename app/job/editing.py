"""Changing a job file with its comments and layout kept.

No table is ever changed: edited readings go into a new workbook, and the job then names that one.
So the user's own files stay as they were, and so does every table that a record has hashed.
"""

import io
import os
from collections.abc import Mapping, Sequence
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, Table

from gaugemark.datasets.toml_file import read_toml, read_toml_text
from gaugemark.job.model import JOB_FILE
from gaugemark.job.settings import keys_of, spec_of
from gaugemark.job.sources import Sources
from gaugemark.job.tables import Remarks, read_section
from gaugemark.measure.tables import Row
from gaugemark.specs.declarations import Section, Spec
from gaugemark.storage.files import create_atomically, write_atomically
from gaugemark.words import InputError

TOP = ""  # the "section" of the keys above the first heading
TABLES = "tables"  # the folder of the workbooks that saving writes

Values = Mapping[str, Any]


class JobEditor:
    """Changes are held here, and nothing is written until ``save``."""

    def __init__(self, file: Path, spec: Spec, saved: Values) -> None:
        self.file = file
        self.folder = file.parent
        self.spec = spec
        self._saved = saved
        self._values: dict[tuple[str, str], Any] = {}
        self._entries: dict[str, Sequence[Values]] = {}
        self._rows: dict[str, Sequence[Values]] = {}

    @classmethod
    def open(cls, file: Path) -> "JobEditor":
        saved = read_toml(file)
        return cls(file, spec_of(saved, file.name), saved)

    @classmethod
    def new(cls, folder: Path, spec: Spec) -> "JobEditor":
        if (folder / JOB_FILE).exists():
            raise InputError(
                "{folder} already holds a job. Open it, or choose another folder.", folder=folder
            )
        editor = cls(folder.absolute() / JOB_FILE, spec, {})
        editor.set(TOP, "spec", spec.name)
        return editor

    @property
    def changed(self) -> bool:
        return bool(self._values or self._entries or self._rows)

    def value(self, section: str, key: str) -> Any:
        """None where the key is not given."""
        keys = self._saved.get(section, {}) if section else self._saved
        saved = keys.get(key) if isinstance(keys, Mapping) else None
        value = self._values.get((section, key), saved)
        return None if value in ("", [], {}) else value

    def set(self, section: str, key: str, value: Any) -> None:
        if value != self.value(section, key):
            self._values[section, key] = value

    def entries(self, section: str) -> Sequence[Values]:
        """The blocks of a repeated section, such as ``[[standards]]``."""
        saved = self._saved.get(section, [])
        blocks = saved if isinstance(saved, list) else [saved]
        return self._entries.get(section, [one for one in blocks if isinstance(one, Mapping)])

    def set_entries(self, section: str, entries: Sequence[Values]) -> None:
        self._entries[section] = entries

    def rows(self, section: Section) -> Sequence[Values]:
        if section.name in self._rows:
            return self._rows[section.name]
        return [row.values for row in self.saved_rows(section)]

    def saved_rows(self, section: Section) -> Sequence[Row]:
        given = {key.name: self.value(section.name, key.name) for key in keys_of(section)}
        if given[section.table_key] is None:
            return []
        marks = {key: self.value("marks", key) for key in ("pitch_mm", "count", "reverse")}
        layout = {
            key: one for key, one in marks.items() if isinstance(one, int | float) and one > 0
        }
        settings = {section.name: given, "marks": layout}
        return read_section(section, settings, Sources(self.folder), Remarks(), self.file.name)

    def set_rows(self, section: Section, rows: Sequence[Values]) -> None:
        self.use_table(section, None)
        if rows:
            self._rows[section.name] = rows

    def use_table(
        self,
        section: Section,
        path: Path | None,
        sheet: str | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        """Name a table of the user's, to be read as it is; or none."""
        self._rows.pop(section.name, None)
        self.set(section.name, section.table_key, path and self.name_of(path))
        self.set(section.name, "sheet", sheet)
        self.set(section.name, "columns", headers or None)

    def name_of(self, path: Path) -> str:
        """A path as the job writes it: from its folder, where one drive holds both."""
        try:
            return Path(os.path.relpath(path.resolve(), self.folder.resolve())).as_posix()
        except ValueError:
            return path.as_posix()

    def save(self) -> None:
        """Only the changed keys are written, into the file as it is now."""
        if not self.changed:
            return
        document = self._document()
        for section in self.spec.sections:
            if section.name in self._rows:
                self.use_table(section, self._write_table(section, self._rows[section.name]))
        order = [TOP, *(section.name for section in self.spec.sections)]
        for (name, key), value in sorted(self._values.items(), key=lambda x: order.index(x[0][0])):
            if value is not None or not name or name in document:
                put(_block(document, name), key, value)
        for name, entries in self._entries.items():
            put_entries(document, name, entries)
        write_atomically(self.file, tomlkit.dumps(document).encode(errors="replace"))
        self._saved, self._values, self._entries = read_toml(self.file), {}, {}

    def _document(self) -> tomlkit.TOMLDocument:
        if not self.file.exists():
            return tomlkit.document()
        read_toml(self.file)  # says how to mend a file that was broken meanwhile
        return tomlkit.parse(read_toml_text(self.file))

    def _write_table(self, section: Section, rows: Sequence[Values]) -> Path:
        from openpyxl import Workbook

        from gaugemark.storage.cells import append_row

        names = [c.name for c in section.columns if c.required or any(c.name in r for r in rows)]
        book = Workbook(write_only=True)
        sheet = book.create_sheet(section.name)
        append_row(sheet, names)
        for row in rows:
            append_row(sheet, [row.get(name) for name in names])
        data = io.BytesIO()
        book.save(data)
        paths = (self.folder / TABLES / f"{section.name}-{number}.xlsx" for number in count(1))
        return next(p for p in paths if not p.exists() and create_atomically(p, data.getvalue()))


def _block(document: Any, name: str) -> Any:
    if name and not isinstance(document.get(name), Mapping):
        document[name] = tomlkit.table()
    return document[name] if name else document


def put(block: Any, key: str, value: Any) -> None:
    if isinstance(value, Mapping):
        inline = tomlkit.inline_table()
        inline.update(value)
        value = inline
    if value is not None and key not in block and _ends_in_comments(block):
        # They may be a section that is commented out, which would take the key once it is used.
        keyed = [place for place, (name, _) in enumerate(block.value.body) if name is not None]
        block.value._insert_at(max(keyed, default=-1) + 1, key, value)
        dict.__setitem__(block, key, value)
    elif value is not None:
        block[key] = value
    elif key in block and _has_comment(block, key):
        block[key] = ""  # not given, and the comment beside it stays
    elif key in block:
        del block[key]


def _ends_in_comments(block: Any) -> bool:
    body = block.value.body if isinstance(block, Table) else []
    after_the_keys = takewhile(lambda part: part[0] is None, reversed(body))
    return any(isinstance(item, Comment) for _, item in after_the_keys)


def _has_comment(block: Any, key: str) -> bool:
    item = block.item(key) if hasattr(block, "item") else block[key]  # a section in two parts
    return hasattr(item, "trivia") and bool(item.trivia.comment)


def put_entries(document: Any, name: str, entries: Sequence[Values]) -> None:
    if not isinstance(document.get(name), AoT):
        document.pop(name, None)
        document[name] = tomlkit.aot()
    blocks = document[name]
    while len(blocks) < len(entries):
        blocks.append(tomlkit.table())
    # A spare block is emptied, not removed: it may hold comments, even the next section's.
    for place, block in enumerate(blocks):
        entry = entries[place] if place < len(entries) else {}
        for key in dict.fromkeys([*block, *entry]):
            if block.get(key) != entry.get(key):
                put(block, key, entry.get(key))
