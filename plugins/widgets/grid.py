"""A table of readings: it leads from point to point, and takes a paste or a gauge's data cable."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from qtpy.QtCore import QSignalBlocker, Qt, Signal
from qtpy.QtGui import QColor, QKeySequence
from qtpy.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
)

from gaugemark.plugins.widgets.basics import ROW_HEIGHT_PX
from gaugemark.plugins.widgets.fields import ENTER_KEYS
from gaugemark.plugins.wording import LEVEL_LOOKS
from gaugemark.review.forms import (
    Cells,
    Grid,
    as_sent_by_a_gauge,
    heading,
    read_headed_paste,
    split_paste,
    to_cells,
    to_text,
)
from gaugemark.review.judging import Note, worst
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Language, UserError, tr

SPARE_ROWS = 2
COLUMN_PX = 72
FILE_COLUMN_PX = 160
HEADING_GAP_PX = 12  # the style sheet's padding, which Qt does not know of yet
NOTES_PX = 240


class ReadingsGrid(QTableWidget):
    """It always ends in blank rows to type in, and in a column of notes.

    ``measured`` are the columns that Enter leads through.
    """

    edited = Signal()
    finished = Signal()  # Enter was pressed below the last row
    refused = Signal(object)  # a Text
    pasted = Signal(object)  # a whole table: a Text of what was made of it, or None

    def __init__(
        self, columns: Sequence[Field], language: Language, measured: Sequence[str] = ()
    ) -> None:
        super().__init__(0, len(columns) + 1)
        self.columns, self._language = columns, language
        self._measured = [place for place, one in enumerate(columns) if one.name in measured]
        self._states: list[list[Cells]] = [[]]  # for undo, of which ``_at`` is shown
        self._at = 0
        names = [heading(one, language) + " *" * one.required for one in columns]
        self.setHorizontalHeaderLabels([*names, tr("Error and remarks").to(language)])
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        for place, one in enumerate(columns):
            least_px = FILE_COLUMN_PX if one.kind == "path" and one.required else COLUMN_PX
            self.setColumnWidth(
                place, max(least_px, header.sectionSizeHint(place) + HEADING_GAP_PX)
            )
        if self._measured and self._measured[-1] + 1 < len(columns):
            self.setColumnWidth(len(columns), NOTES_PX)  # the error stands beside its reading
            header.moveSection(len(columns), self._measured[-1] + 1)
        header.setStretchLastSection(True)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT_PX + 2)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setWordWrap(False)
        self.setMinimumHeight(6 * ROW_HEIGHT_PX)
        self.setItemDelegate(_Editors(self, language))
        self.cellChanged.connect(self._note_change)

    def rows(self) -> list[Cells]:
        def cells(row: int) -> Cells:
            texts = ((one.name, self._text(row, place)) for place, one in enumerate(self.columns))
            return {name: text for name, text in texts if text}

        rows = [cells(row) for row in range(self.rowCount())]
        while rows and not rows[-1]:
            rows.pop()
        return rows

    def show_rows(self, rows: Sequence[Cells]) -> None:
        """What was done before can still be undone."""
        is_first = self.rowCount() == 0
        self._write(rows)
        if is_first:
            self._states = [self.rows()]
        elif self.rows() != self._states[self._at]:
            self._remember()

    def number_rows(self, numbers: Sequence[int]) -> None:
        self.setVerticalHeaderLabels(list(map(str, numbers)))

    def show_notes(self, notes: Mapping[int, Sequence[Note]]) -> None:
        with QSignalBlocker(self):
            for row in range(self.rowCount()):
                own = [note for note in notes.get(row, ()) if note.text.en]
                sign, colour = LEVEL_LOOKS[worst(own)]
                item = QTableWidgetItem(
                    sign + "; ".join(one.text.to(self._language) for one in own)
                )
                item.setToolTip(f"<p>{escape(item.text())}</p>" if own else "")
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setForeground(QColor(colour))
                self.setItem(row, len(self.columns), item)

    def lead_to(self, row: int, name: str | None = None) -> None:
        names = [one.name for one in self.columns]
        self.setCurrentCell(row, names.index(name) if name in names else [*self._measured, 0][0])
        self.setFocus()

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def take_reading(self, text: str) -> None:
        """From a data cable, into the current cell if that is a reading's."""
        self.finish_typing()
        row, place = max(0, self.currentRow()), self.currentColumn()
        self.setCurrentCell(row, place if place in self._measured else self._measured[0])
        self.put(row, self.currentColumn(), [[text]])
        self.go_on()

    def put(self, top: int, left: int, block: Grid) -> None:
        room = len(self.columns) - left
        if any(any(cells[room:]) for cells in block):
            raise InputError(
                "The pasted cells do not fit: there are more columns than the table has. Start "
                "further left, or copy the header row with them."
            )
        with QSignalBlocker(self):
            self.setRowCount(max(self.rowCount(), top + len(block)))
            for down, cells in enumerate(block):
                for across, cell in enumerate(cells[:room]):
                    self.setItem(top + down, left + across, QTableWidgetItem(cell))
        self._note_change()

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        try:
            if table := read_headed_paste(self.columns, text):
                rows, remark = table
                self._write(to_cells(self.columns, rows, self._language))
                self._note_change()
                self.pasted.emit(remark)
            else:
                self.put(max(0, self.currentRow()), max(0, self.currentColumn()), split_paste(text))
        except UserError as error:
            self.refused.emit(error.text)

    def insert_row(self) -> None:
        self.insertRow(self.currentRow() + 1)
        self._note_change()

    def remove_rows(self) -> None:
        for row in sorted({index.row() for index in self.selectedIndexes()}, reverse=True):
            self.removeRow(row)
        self._note_change()

    def undo(self, steps: int = 1) -> None:
        """A negative step is a redo. The cursor goes to the first cell that changes."""
        if not 0 <= self._at - steps < len(self._states):
            return
        before, self._at = self._states[self._at], self._at - steps
        self._write(rows := self._states[self._at])
        for row, (old, new) in enumerate(zip([*before, {}], [*rows, {}], strict=False)):
            if changed := [
                one.name for one in self.columns if old.get(one.name) != new.get(one.name)
            ]:
                self.lead_to(row, changed[0])
                break
        self.edited.emit()

    def keyPressEvent(self, event: Any) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Paste):
            self.paste()
        elif event.matches(keys.Undo):
            self.undo()
        elif event.matches(keys.Redo) or event.keyCombination() == QKeySequence("Ctrl+Y")[0]:
            self.undo(-1)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            with QSignalBlocker(self):
                for item in self.selectedItems():
                    item.setText("")
            self._note_change()
        elif event.key() in ENTER_KEYS and self.currentRow() >= len(self.rows()):
            self.finished.emit()
        elif event.key() in ENTER_KEYS:
            self.go_on()
        else:
            super().keyPressEvent(event)

    def go_on(self) -> None:
        """To the row's next reading, or down. A blank row follows the last, for one more."""
        row, place = self.currentRow(), self.currentColumn()
        if later := [one for one in self._measured if one > place and place in self._measured]:
            self.setCurrentCell(row, later[0])
        else:
            self.setCurrentCell(row + 1, self._measured[0] if place in self._measured else place)

    def _text(self, row: int, place: int) -> str:
        return item.text().strip() if (item := self.item(row, place)) else ""

    def _write(self, rows: Sequence[Cells]) -> None:
        with QSignalBlocker(self):
            self.setRowCount(len(rows) + SPARE_ROWS)
            for row in range(self.rowCount()):
                for place, one in enumerate(self.columns):
                    text = rows[row].get(one.name, "") if row < len(rows) else ""
                    self.setItem(row, place, QTableWidgetItem(text))

    def _remember(self) -> None:
        self._states[self._at + 1 :] = [self.rows()]
        self._at += 1

    def _note_change(self) -> None:
        is_changed = self.rows() != self._states[self._at]
        self.setRowCount(max(self.rowCount(), len(self.rows()) + SPARE_ROWS))
        if is_changed:
            self._remember()
        self.edited.emit()


class _Editors(QStyledItemDelegate):
    """Enter is taken at once, since a cable that acts as a keyboard does not wait."""

    def __init__(self, grid: ReadingsGrid, language: Language) -> None:
        super().__init__(grid)
        self._grid, self._language = grid, language

    def createEditor(self, parent: Any, option: Any, index: Any) -> Any:
        field, editor = self._grid.columns[index.column()], QLineEdit(parent)
        if words := [to_text(field, one, self._language) for one in field.choices]:
            completer = QCompleter(words, editor)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            editor.setCompleter(completer)
            editor.setPlaceholderText(" / ".join(words))
        if field.kind == "number":  # a Chinese input method would hold back a cable's keys
            editor.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled, False)
        return editor

    def setModelData(self, editor: Any, model: Any, index: Any) -> None:
        model.setData(index, as_sent_by_a_gauge(self._grid.columns[index.column()], editor.text()))

    def eventFilter(self, editor: Any, event: Any) -> bool:
        """Esc keeps what was typed, and Ctrl+Z takes it back."""
        key = event.key() if event.type() == event.Type.KeyPress else None
        if key not in (*ENTER_KEYS, Qt.Key.Key_Escape):
            return super().eventFilter(editor, event)
        self._grid.finish_typing()
        if key in ENTER_KEYS:
            self._grid.go_on()
        return True
