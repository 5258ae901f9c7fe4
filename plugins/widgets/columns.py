"""Asking which of a table's columns is which, where its headers are not ones that we know."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.datasets.headers import HeaderReader
from gaugemark.job.editing import JobEditor
from gaugemark.plugins.widgets.basics import Choice, Dialog, label, row
from gaugemark.plugins.widgets.fields import LABEL_WIDTH_PX
from gaugemark.review.new_job import attach_table, headers_by_sheet
from gaugemark.specs.declarations import Field, Section
from gaugemark.words import InputError, Language, LimitError, Text, tr

TITLE = tr("Which column is which?")
SHEET = Field("sheet", tr("Sheet"))
UNITS = tr("Lengths are taken in millimetres, unless the header names another unit.")


def attach_or_ask(
    parent: QWidget,
    language: Language,
    editor: JobEditor,
    section: Section,
    table: Path,
    then: Callable[[], None],
    tell: Callable[[Text | None], None],
    images: Path | None = None,
) -> None:
    """Give the job a table, asking about its columns if need be. ``then`` follows on success."""

    def attach(sheet: str | None = None, headers: dict[str, str] | None = None) -> None:
        tell(attach_table(editor, section, table, images, sheet, headers))

    headers = headers_by_sheet(table)
    try:
        attach()
        if not _leaves_columns_unread(editor, section, headers):
            return then()
        why = None
    except LimitError:
        raise
    except InputError as error:
        why = error.text
    dialog = ColumnsDialog(parent, language, section, headers, attach)
    dialog.message.say(why)
    dialog.accepted.connect(then)
    dialog.open()


def _leaves_columns_unread(
    editor: JobEditor, section: Section, headers: dict[str | None, list[str]]
) -> bool:
    """No number was read, though the table has columns that we do not know."""
    numbers = {field.name for field in section.columns if field.kind == "number"}
    reader = HeaderReader(section.columns, {})
    unknown = any(reader.read(cell) is None for cells in headers.values() for cell in cells)
    return unknown and not any(numbers & values.keys() for values in editor.rows(section))


class ColumnsDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        language: Language,
        section: Section,
        headers: dict[str | None, list[str]],
        attach: Callable[[str | None, dict[str, str]], None],
    ) -> None:
        super().__init__(parent, language, TITLE, tr("OK"))
        self._headers, self._attach = headers, attach
        self._reader = HeaderReader(section.columns, {})
        self.sheet = Choice()
        self.sheet.addItems([name for name in headers if name])
        self.boxes = {field.name: Choice() for field in section.columns}
        lines = [self._line(field, self.boxes[field.name]) for field in section.columns]
        if len(headers) > 1:
            lines.insert(0, self._line(replace(SHEET, required=True), self.sheet))
        self.set_body(label(TITLE.to(language), "title"), *lines, label(UNITS.to(language), "hint"))
        self.setMinimumWidth(520)
        self.sheet.currentIndexChanged.connect(self._offer_headers)
        self._offer_headers()

    def confirm(self) -> None:
        named = {name: box.currentText() for name, box in self.boxes.items() if box.currentText()}
        self._attach(self.sheet.currentText() if len(self._headers) > 1 else None, named)
        self.accept()

    def _line(self, field: Field, box: Choice) -> QWidget:
        name = label(field.label.to(self.language) + " *" * field.required)
        name.setFixedWidth(LABEL_WIDTH_PX // 2)
        return row(name, box)

    def _offer_headers(self) -> None:
        cells = self._headers.get(self.sheet.currentText() or None, [])
        known = {one.field.name: cell for cell in cells if (one := self._reader.read(cell))}
        for name, box in self.boxes.items():
            box.clear()
            box.addItems(["", *cells])
            box.setCurrentText(known.get(name, ""))
