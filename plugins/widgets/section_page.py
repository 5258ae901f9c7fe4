"""One section of a job as a page: a form for its keys, and a grid for its table."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QPushButton, QWidget

from gaugemark.job.editing import JobEditor
from gaugemark.plugins.widgets.basics import Message, button, fill, label, row
from gaugemark.plugins.widgets.calibrate import CALIBRATE, CalibrateDialog
from gaugemark.plugins.widgets.columns import attach_or_ask
from gaugemark.plugins.widgets.fields import Form, ask_files
from gaugemark.plugins.widgets.grid import ReadingsGrid
from gaugemark.review.forms import checked_settings, from_grid, in_typing_order, planned_rows
from gaugemark.review.new_job import image_names
from gaugemark.specs.declarations import Section
from gaugemark.words import Language, Text, UserError, tr

LOAD = tr("Load a table…")
ADD_IMAGES = tr("Add images…")
USE_EXAMPLES = tr("Fill in the specification's examples")
ASSUMED = tr("An empty input is taken from the specification's example, with a warning.")
TYPE_OR_PASTE = tr(
    "Type, or paste from Excel (Ctrl+V). A paste with its header row replaces the table."
)
READ_FROM = tr("Read from {}. Changes are saved in a new file, and this one stays as it is.")


class SectionPage(QWidget):
    def __init__(
        self, editor: JobEditor, section: Section, language: Language, message: Message
    ) -> None:
        super().__init__()
        self.editor, self.section = editor, section
        self._language, self._message = language, message
        keys = () if section.repeated else section.keys
        columns = section.keys if section.repeated else in_typing_order(editor, section)
        self.form = Form(keys, language, editor.name_of, editor.folder)
        for name, one in self.form.inputs.items():
            one.show_value(editor.value(section.name, name))
        self.grid = ReadingsGrid(columns, language) if columns else None
        self._source = label(role="hint")
        title = label(section.label.to(language), "title")
        fill(self, title, self.form, *self._extras(), *self._table_parts(), margin_px=4)

    def enter(self) -> None:
        """Show the table; where there is none yet, the points that the specification asks for."""
        if self.grid is None or self.grid.edited:
            return
        section = self.section
        written = self.editor.value(section.name, section.table_key)
        hints = [READ_FROM.to(self._language).format(written)] if written else []
        self._source.setText("\n".join([*hints, TYPE_OR_PASTE.to(self._language)]))
        try:
            rows = self.editor.entries(section.name) if section.repeated else None
            rows = self.editor.rows(section) if rows is None else rows
            self.grid.show_rows(rows or planned_rows(self.editor, section))
        except UserError as error:
            self.grid.show_rows([])
            self._message.say(error.text)

    def commit(self) -> None:
        """Hand what was typed to the editor. Raises ``InputError`` on what cannot be right."""
        for name, value in self.form.values().items():
            self.editor.set(self.section.name, name, value)
        if self.grid is None or not self.grid.edited:
            return
        rows = from_grid(self.grid.columns, self.grid.cells(), self.section.label)
        if self.section.repeated:
            self.editor.set_entries(self.section.name, rows)
        else:
            self.editor.set_rows(self.section, rows)
        self.grid.show_rows(rows)

    def _extras(self) -> list[QWidget | None]:
        if self.section.name == "camera":
            return [row(None, self._button(CALIBRATE, self._calibrate))]
        if self.section.name == "uncertainty":
            hint = label(ASSUMED.to(self._language), "hint")
            return [row(None, self._button(USE_EXAMPLES, self._use_examples)), hint]
        return []

    def _table_parts(self) -> list[QWidget | None]:
        if self.grid is None:
            return [None]
        self.grid.refused.connect(self._message.say)
        actions = [(tr("Paste"), self.grid.paste), (tr("Insert a row"), self.grid.insert_row)]
        actions += [(tr("Remove rows"), self.grid.remove_rows)]
        if any(field.name == "image" for field in self.section.columns):
            actions.insert(0, (ADD_IMAGES, self._add_images))
        if self.section.columns:
            actions.insert(0, (LOAD, self._load_table))
        buttons = [self._button(text, act) for text, act in actions]
        return [row(*buttons, None), self.grid, self._source]

    def _button(self, text: Text, act: Callable[[], None]) -> QPushButton:
        return button(text.to(self._language), self._message.guarding(act))

    def _calibrate(self) -> None:
        def use(path: Path) -> None:
            self.form.inputs["file"].box.setText(self.editor.name_of(path))
            self.form.inputs["pixel_um"].box.clear()
            self.form.inputs["u_pixel_um"].box.clear()

        CalibrateDialog(self, self._language, self.editor.folder, use).open()

    def _use_examples(self) -> None:
        settings = checked_settings(self.editor)
        for one in self.form.inputs.values():
            if one.value() is None:
                field = one.field
                one.show_value(field.suggest(settings) if field.suggest else field.example)

    def _load_table(self) -> None:
        def show() -> None:
            if self.grid:
                self.grid.show_rows([])
            self._message.say(None)
            self.enter()

        for table in ask_files(self, LOAD.to(self._language), self.editor.folder):
            attach_or_ask(self, self._language, self.editor, self.section, table, show)

    def _add_images(self) -> None:
        """Down the image column: from the selected row, or else from its first empty cell."""
        paths = ask_files(self, ADD_IMAGES.to(self._language), self.editor.folder, many=True)
        if self.grid is None or not paths:
            return
        place = [field.name for field in self.grid.columns].index("image")
        named = [cells[place] for cells in self.grid.cells()]
        top = self.grid.currentRow() if self.grid.selectedIndexes() else [*named, ""].index("")
        self.grid.put(top, place, [[name] for name in image_names(self.editor, paths)])
