"""One sheet of a job: a form for its keys, a grid for its table, and what they say so far."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.widgets.basics import button, fill, label, row
from gaugemark.plugins.widgets.fields import Form, Input
from gaugemark.plugins.widgets.grid import ReadingsGrid
from gaugemark.plugins.widgets.notes import Note, Notes
from gaugemark.review import leading
from gaugemark.review.entry import Entry
from gaugemark.review.forms import Cells, in_typing_order
from gaugemark.review.judging import Judgement, judge
from gaugemark.review.places import Place
from gaugemark.review.sheets import Sheet, is_needed, is_rare
from gaugemark.review.sources import copy_into_job
from gaugemark.words import InputError, Language, Text, tr

ROLES = {"plain": "plain", "beyond": "warning", "doubt": "warning", "wrong": "error"}
RESULTS_PX = 80
APPROVER, TITLE = "certificate.approved_by", "certificate.approver_title"
HOW_TO_TYPE = tr("Type and press Enter, or paste from Excel. Ctrl+Z takes it back.")


class SheetPage(QWidget):
    changed = Signal()
    finished = Signal()  # nothing is left to fill in here
    refused = Signal(object)  # a Text
    led = Signal(object)  # to this widget

    def __init__(
        self,
        entry: Entry,
        sheet: Sheet,
        language: Language,
        offers: Mapping[str, Sequence[str]],
        confirmed: Collection[str],
    ) -> None:
        super().__init__()
        self.entry, self.sheet, self.language = entry, sheet, language
        self._offers, self._confirmed = offers, confirmed
        self.judgement = Judgement()
        self._keys = {f"{section}.{field.name}": (section, field) for section, field in sheet.keys}
        self.last_typed: list[str] = []  # the keys of the last change
        self._rows: list[Cells] = []
        self._shown: dict[str, str] = {}  # each key's text when it was last taken
        starred = {n: replace(k[1], required=is_needed(*k)) for n, k in self._keys.items()}
        folders, start = ["certificate.before_adjustment"], entry.editor.folder
        self.form = Form(starred, language, self._name_of, start, folders, offers)
        self.more_button = button(tr("More…").to(language), self._show_all_keys)
        self.tools, self.hint = row(), label(role="hint")
        self.remark = label(role="warning")
        self.grid = self._make_grid()
        self.results = Notes(language, RESULTS_PX)
        parts = [self.grid, self.results] if self.grid else [self.results, None]
        if self.grid:  # every line counts above a table
            above = [row(self.tools, self.more_button), self.hint, self.form, self.remark]
            above[0].layout().setStretchFactor(self.tools, 1)
        else:
            above = [self.tools, self.hint, self.form, row(self.more_button, None)]
        layout = fill(self, *above, *parts)
        if self.grid:
            layout.setStretchFactor(self.grid, 1)
        self.hint.hide()
        self.remark.hide()
        self.form.changed.connect(self.take)
        for one in self.form.inputs.values():
            one.entered.connect(lambda one=one: self._go_on_from(one))

    def show_entry(self) -> None:
        for name, (section, field) in self._keys.items():
            one = self.form.inputs[name]
            one.set_text(self.entry.text(section, field, self.language))
            self._shown[name] = one.text()
        rare = [n for n, key in self._keys.items() if is_rare(*key) and not self._shown[n]]
        rare = [name for name in rare if name not in self._offers]
        for name in self._keys:
            self.form.show_line(name, name not in rare)
        self.more_button.setVisible(bool(rare))
        if self.grid and self.sheet.table:
            try:
                self.grid.show_rows(self.entry.cells(self.sheet.table, self.language))
            except InputError as error:
                self.grid.show_rows([])
                self.refused.emit(error.text)
            self._rows = self.grid.rows()
        self._judge()

    def say_hint(self, text: Text) -> None:
        self.hint.setText(text.to(self.language))
        self.hint.show()

    def tell(self, remark: Text | None) -> None:
        """What was taken from a table and passed over, until the next one comes."""
        self.remark.setText(remark.to(self.language) if remark else "")
        self.remark.setVisible(remark is not None)

    def take(self) -> None:
        """Hand what was typed to the entry."""
        typed = {
            n: one.text() for n, one in self.form.inputs.items() if one.text() != self._shown[n]
        }
        typed |= self._title_of(typed.get(APPROVER))
        self._shown |= typed
        for name, text in typed.items():
            self.entry.type(self._keys[name][0], self._keys[name][1].name, text)
        rows = self.grid.rows() if self.grid else []
        is_table_typed = self.grid is not None and rows != self._rows
        if is_table_typed and self.sheet.table:
            self._rows = rows
            self.entry.type_table(self.sheet.table, rows)
        self.last_typed = list(typed)
        if typed or is_table_typed or self.grid:
            self._judge()
        if typed or is_table_typed:
            self.changed.emit()

    def finish_typing(self) -> None:
        if self.grid:
            self.grid.finish_typing()
        self.take()

    def lead(self, after: Input | None = None) -> bool:
        """To the next place that is still empty, if there is one."""
        inputs = list(self.form.inputs.values())
        later = inputs[inputs.index(after) + 1 :] if after else inputs
        for section, field in leading.wanted_keys(self.entry, self.sheet, list(self._offers)):
            if (one := self.form.inputs[f"{section}.{field.name}"]) in later:
                return self._lead_to(one)
        table = self.sheet.table
        if self.grid and table and (cell := leading.first_open_cell(table, self.grid.rows())):
            self.grid.lead_to(*cell)
            self.led.emit(self.grid)
            return True
        return leading.wants_frames(self.entry, self.sheet)

    def point_at(self, place: Place) -> None:
        table = self.sheet.table
        if place.row is None and (one := self.form.inputs.get(f"{place.section}.{place.key}")):
            self.form.show_line(f"{place.section}.{place.key}")
            self._lead_to(one)
        elif self.grid and table and (place.row is not None or place.key):
            numbers = self.entry.row_numbers(table, self.grid.rowCount())
            self.grid.lead_to(numbers.index(place.row) if place.row in numbers else 0, place.key)
            self.led.emit(self.grid)
        else:
            self.lead()

    def _title_of(self, approver: str | None) -> dict[str, str]:
        """One of the staff brings their title along."""
        laboratory = leading.laboratory_of(self.entry) if approver else None
        for one in laboratory.values["staff"] if laboratory else ():
            if one.get("name") == approver and "title" in one:
                self.form.inputs[TITLE].set_text(one["title"])
                return {TITLE: one["title"]}
        return {}

    def _lead_to(self, one: Input) -> bool:
        one.lead_here()
        self.led.emit(one)
        return True

    def _go_on_from(self, one: Input) -> None:
        self.take()
        if one.note.text() and one.note.property("role") == "error":
            one.lead_here()
        elif not self.lead(one):
            self.finished.emit()

    def _show_all_keys(self) -> None:
        for name in self._keys:
            self.form.show_line(name)
        self.more_button.hide()

    def _name_of(self, path: Path) -> str:
        editor = self.entry.editor
        is_image = self.sheet.name == "dial"
        return editor.name_of(copy_into_job(editor, path, "images") if is_image else path)

    def _make_grid(self) -> ReadingsGrid | None:
        table = self.sheet.table
        if table is None:
            return None
        columns = (
            table.keys
            if table.repeated
            else in_typing_order(table, leading.rows_of(self.entry, table))
        )
        grid = ReadingsGrid(columns, self.language, leading.measured_columns(table))
        grid.setToolTip(HOW_TO_TYPE.to(self.language))
        grid.edited.connect(self.take)
        grid.finished.connect(self.finished)
        grid.refused.connect(self.refused)
        grid.pasted.connect(self.tell)
        grid.currentCellChanged.connect(self._show_results)
        return grid

    def _judge(self) -> None:
        self.judgement = judgement = judge(self.entry, self.sheet, self._confirmed)
        for name, (section, field) in self._keys.items():
            note = judgement.keys.get((section, field.name))
            self.form.inputs[name].remark(
                note.text if note else None, ROLES[note.level if note else "plain"]
            )
        if self.grid and self.sheet.table:
            self.grid.number_rows(self.entry.row_numbers(self.sheet.table, self.grid.rowCount()))
            self.grid.show_notes(judgement.rows)
        self._show_results()

    def _show_results(self) -> None:
        """With what the grid has no room to spell out: a doubt on this row, or the one above."""
        judgement, row = self.judgement, self.grid.currentRow() if self.grid else 0
        near = (note for index in (row, row - 1) for note in judgement.rows.get(index, ()))
        long = dict.fromkeys(note for note in near if note.level in ("doubt", "wrong"))
        results = sorted(judgement.results, key=lambda one: one.level == "plain")
        notes = [Note(one.text, ROLES[one.level]) for one in (*long, *results)]
        if notes != self.results.notes:
            self.results.show_notes(notes)
