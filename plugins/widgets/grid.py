"""A table of typed readings that takes a paste from a spreadsheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from qtpy.QtCore import Qt, Signal
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCompleter,
    QHeaderView,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
)

from gaugemark.plugins.widgets.basics import ROW_HEIGHT_PX
from gaugemark.review.forms import Grid, heading, read_headed_paste, split_paste, to_grid, to_text
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Language, UserError

SPARE_ROWS = 3


class ReadingsGrid(QTableWidget):
    """It always ends in blank rows to type in."""

    refused = Signal(object)  # a Text

    def __init__(self, columns: Sequence[Field], language: Language) -> None:
        super().__init__(0, len(columns))
        self.columns = columns
        self._language = language
        self._shown: Grid = []
        self.setHorizontalHeaderLabels([heading(c, language) + " *" * c.required for c in columns])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT_PX + 2)
        self.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.setWordWrap(False)
        self.setMinimumHeight(7 * ROW_HEIGHT_PX)
        self.setItemDelegate(_OffersChoices(self, language))
        self.cellChanged.connect(self._keep_spare_rows)

    @property
    def edited(self) -> bool:
        return self.cells() != self._shown

    def show_rows(self, rows: Sequence[Mapping[str, Any]]) -> None:
        self._replace(rows)
        self._shown = self.cells()

    def cells(self) -> Grid:
        grid = [
            [item.text() if (item := self.item(r, c)) else "" for c in range(self.columnCount())]
            for r in range(self.rowCount())
        ]
        while grid and not any(grid[-1]):
            grid.pop()
        return grid

    def put(self, top: int, left: int, block: Grid) -> None:
        if any(any(cells[self.columnCount() - left :]) for cells in block):
            raise InputError(
                "The pasted cells do not fit: there are more columns than the table has. Start "
                "further left, or copy the header row with them."
            )
        self.setRowCount(max(self.rowCount(), top + len(block) + SPARE_ROWS))
        for down, cells in enumerate(block):
            for across, cell in enumerate(cells[: self.columnCount() - left]):
                self.setItem(top + down, left + across, QTableWidgetItem(cell))

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        try:
            if (rows := read_headed_paste(self.columns, text)) is not None:
                self._replace(rows)
            else:
                self.put(max(0, self.currentRow()), max(0, self.currentColumn()), split_paste(text))
        except UserError as error:
            self.refused.emit(error.text)

    def insert_row(self) -> None:
        self.insertRow(self.currentRow() + 1)

    def remove_rows(self) -> None:
        for row in sorted({index.row() for index in self.selectedIndexes()}, reverse=True):
            self.removeRow(row)
        self.setRowCount(max(self.rowCount(), len(self.cells()) + SPARE_ROWS))

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for item in self.selectedItems():
                item.setText("")
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: Any, hint: Any) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentCell(self.currentRow() + 1, self.currentColumn())

    def _replace(self, rows: Sequence[Mapping[str, Any]]) -> None:
        self.setRowCount(0)
        self.put(0, 0, to_grid(self.columns, rows, self._language))

    def _keep_spare_rows(self, row: int) -> None:
        self.setRowCount(max(self.rowCount(), row + 1 + SPARE_ROWS))


class _OffersChoices(QStyledItemDelegate):
    def __init__(self, grid: ReadingsGrid, language: Language) -> None:
        super().__init__(grid)
        self._words = [[to_text(c, one, language) for one in c.choices] for c in grid.columns]

    def createEditor(self, parent: Any, option: Any, index: Any) -> Any:
        editor = super().createEditor(parent, option, index)
        if words := self._words[index.column()]:
            completer = QCompleter(words, editor)
            completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
            editor.setCompleter(completer)
            editor.setPlaceholderText(" / ".join(words))
        return editor
