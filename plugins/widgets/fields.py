"""A form made from declared keys."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, QTimer, Signal
from qtpy.QtWidgets import QGridLayout, QLineEdit, QWidget

from gaugemark.datasets.cells import CellError
from gaugemark.plugins.widgets.basics import (
    Choice,
    ask_files,
    ask_folder,
    button,
    fill,
    label,
    restyle,
    row,
)
from gaugemark.review.forms import from_text, heading, to_text
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Language, Text, tr

LABEL_WIDTH_PX = 270
WIDEST_FORM_PX = 820
PAUSE_MS = 800  # in typing words, after which they are kept
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Input(QWidget):
    """One key: a line of text or a drop-down list, and below it what is wrong with it."""

    changed = Signal()  # a number only once it is whole: half of one would pass for a value
    entered = Signal()

    def __init__(self, field: Field, language: Language, offers: Sequence[str] = ()) -> None:
        super().__init__()
        self.field, self._language = field, language
        self._line: QLineEdit | None = None
        self.box: Any
        if field.kind in ("bool", "choice"):
            self.box = Choice()
            values = field.choices if field.kind == "choice" else (True, False)
            self.box.addItems(["", *(to_text(field, one, language) for one in values)])
        else:
            self.box = Choice(editable=True) if offers else QLineEdit()
            self._line = self.box.lineEdit() if offers else self.box
            self._prepare_line(self._line)
            if offers:
                self.box.addItems(list(offers))
                self.box.setCurrentIndex(-1)
        if isinstance(self.box, Choice):
            self.box.activated.connect(self.changed)
        self.note = label()
        self.note.hide()
        self._row = row(self.box)
        fill(self, self._row, self.note).setSpacing(2)
        self.setFocusProxy(self.box)

    def add_browse(self, ask: Callable[[], list[Path]], name_of: Callable[[Path], str]) -> None:
        def browse() -> None:
            try:
                if paths := ask():
                    self.set_text("; ".join(map(name_of, paths)))
                    self.changed.emit()
            except InputError as error:
                self.remark(error.text)

        self.browse_button = button(tr("Browse…").to(self._language), browse)
        self._row.layout().addWidget(self.browse_button)
        self._row.layout().setStretchFactor(self.box, 1)

    def text(self) -> str:
        return self._line.text() if self._line else self.box.currentText()

    def set_text(self, text: str) -> None:
        if self._line:
            self._line.setText(text)
            self._line.setCursorPosition(0)
            return
        with suppress(CellError):  # else as the file has it, for the job's checker to judge
            text = to_text(self.field, from_text(self.field, text), self._language)
        if self.box.findText(text) < 0:
            self.box.addItem(text)
        self.box.setCurrentText(text)

    def show_value(self, value: Any) -> None:
        self.set_text(to_text(self.field, value, self._language))

    def suggest(self, text: str) -> None:
        if self._line:
            self._line.setPlaceholderText(text)

    def value(self) -> Any:
        try:
            value = from_text(self.field, self.text())
        except CellError as error:
            raise self.refusal(error.text) from None
        self.remark(None)
        return value

    def refusal(self, why: Text) -> InputError:
        self.remark(why)
        return InputError("{name}: {why}", name=self.field.label, why=why)

    def remark(self, text: Text | None, role: str = "error") -> None:
        if text or self.note.text():
            self.note.setText(text.to(self._language) if text else "")
            restyle(self.note, "role", role)
            self.note.setVisible(text is not None)

    def lead_here(self) -> None:
        self.setFocus()
        if self._line:
            self._line.selectAll()

    def keyPressEvent(self, event: Any) -> None:
        super().keyPressEvent(event)
        if event.key() in ENTER_KEYS:
            self.entered.emit()

    def _prepare_line(self, line: QLineEdit) -> None:
        field = self.field
        likely = field.hint if field.example is None else field.example
        likely = "2026-12-01" if field.kind == "date" else likely
        if likely is not None and "path" not in field.kind:
            example = to_text(field, likely, self._language)
            line.setPlaceholderText(tr("e.g. {}").to(self._language).format(example))
        line.editingFinished.connect(self.changed)
        if field.kind == "text" and field.name not in ("pattern", "screenshots"):
            pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
            pause.timeout.connect(self.changed)
            line.textEdited.connect(lambda: pause.start())


class Form(QWidget):
    """``name_of`` writes a chosen file's path; ``start`` is where the file dialogs open."""

    changed = Signal()

    def __init__(
        self,
        fields: Sequence[Field] | Mapping[str, Field],
        language: Language,
        name_of: Callable[[Path], str] = str,
        start: Path | None = None,
        folders: Sequence[str] = (),
        offers: Mapping[str, Sequence[str]] = {},
    ) -> None:
        super().__init__()
        named = fields if isinstance(fields, Mapping) else {one.name: one for one in fields}
        self.inputs: dict[str, Input] = {}
        self._labels: dict[str, QWidget] = {}
        self._start = start
        self.setMaximumWidth(WIDEST_FORM_PX)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        layout.setColumnStretch(1, 1)
        for place, (name, field) in enumerate(named.items()):
            title = heading(field, language)
            one = self.inputs[name] = Input(field, language, offers.get(name, ()))
            self._labels[name] = label(title + " *" * field.required)
            self._labels[name].setFixedWidth(LABEL_WIDTH_PX)
            layout.addWidget(self._labels[name], place, 0)
            layout.addWidget(one, place, 1, Qt.AlignmentFlag.AlignVCenter)
            one.changed.connect(self.changed)
            if field.kind in ("path", "paths"):
                one.add_browse(self._asker(title, name in folders, field.kind == "paths"), name_of)

    def show_line(self, name: str, is_shown: bool = True) -> None:
        self._labels[name].setVisible(is_shown)
        self.inputs[name].setVisible(is_shown)

    def show_values(self, values: Mapping[str, Any]) -> None:
        for name, one in self.inputs.items():
            one.show_value(values.get(name))
            one.remark(None)

    def values(self, complete: bool = False) -> dict[str, Any]:
        """With ``complete``, a required key may not be left empty."""
        values = {name: one.value() for name, one in self.inputs.items()}
        for name, one in self.inputs.items():
            if complete and one.field.required and values[name] is None:
                raise one.refusal(tr("it must be filled in."))
        return values

    def update_values(self, values: dict[str, Any]) -> bool:
        """With those that can be read; and whether all can."""
        all_right = True
        for name, one in self.inputs.items():
            try:
                if (value := one.value()) is None:
                    values.pop(name, None)
                else:
                    values[name] = value
            except InputError:
                all_right = False
        return all_right

    def lead_by_enter(self) -> None:
        for one in self.inputs.values():
            one.entered.connect(self.focusNextChild)

    def _asker(self, title: str, folder: bool, many: bool) -> Callable[[], list[Path]]:
        if folder:
            return lambda: ask_folder(self, title, self._start)
        return lambda: ask_files(self, title, self._start, many)
