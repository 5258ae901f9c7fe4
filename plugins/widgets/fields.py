"""A form made from declared keys."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QFileDialog, QGridLayout, QHBoxLayout, QLineEdit, QWidget

from gaugemark.datasets.cells import CellError
from gaugemark.plugins.widgets.basics import Choice, button, label, restyle
from gaugemark.review.forms import from_text, heading, to_text
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Language, Text, tr

YES, NO = tr("yes"), tr("no")
LABEL_WIDTH_PX = 300


def ask_files(parent: QWidget, title: str, start: Path | None, many: bool = False) -> list[Path]:
    if many:
        names = QFileDialog.getOpenFileNames(parent, title, str(start or ""))[0]
    else:
        names = [QFileDialog.getOpenFileName(parent, title, str(start or ""))[0]]
    return [Path(name) for name in names if name]


def ask_folder(parent: QWidget, title: str, start: Path | None) -> list[Path]:
    name = QFileDialog.getExistingDirectory(parent, title, str(start or ""))
    return [Path(name)] if name else []


class Input(QWidget):
    """One key: a drop-down list, or a line of text with a button where it names files."""

    def __init__(self, field: Field, language: Language) -> None:
        super().__init__()
        self.field = field
        self._language = language
        self._given: Any = None
        self._given_text = ""
        self.box: Any = self._choice() if field.kind in ("bool", "choice") else self._line()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.box)

    def add_browse(self, ask: Callable[[], list[Path]], name_of: Callable[[Path], str]) -> None:
        def browse() -> None:
            if paths := ask():
                self.box.setText("; ".join(map(name_of, paths)))
                self.box.editingFinished.emit()

        self.layout().addWidget(button(tr("Browse…").to(self._language), browse))

    def show_value(self, value: Any) -> None:
        if isinstance(self.box, QLineEdit):
            self._given, self._given_text = value, to_text(self.field, value, self._language)
            self.box.setText(self._given_text)
            self.box.setCursorPosition(0)
            return
        if value not in self._options:  # as the file has it, for the job's checker to judge
            self._options.append(value)
            self.box.addItem(str(value))
        self.box.setCurrentIndex(self._options.index(value))

    def value(self) -> Any:
        if not isinstance(self.box, QLineEdit):
            return self._options[self.box.currentIndex()]
        try:
            value = from_text(self.field, self.box.text())
        except CellError as error:
            raise self.refusal(error.text) from None
        restyle(self.box, "wrong", False)
        # An untouched key keeps its spelling; a number that was written as text is mended.
        untouched = self.box.text() == self._given_text and self.field.kind != "number"
        return self._given if untouched else value

    def refusal(self, why: Text) -> InputError:
        restyle(self.box, "wrong", True)
        name = self.field.label
        return InputError("{name}: {why}", name=name, why=why)

    def _choice(self) -> Choice:
        box = Choice()
        if self.field.kind == "bool":
            self._options: list[Any] = [None, True, False]
            box.addItems(["", YES.to(self._language), NO.to(self._language)])
        else:
            self._options = [None, *self.field.choices]
            box.addItems([to_text(self.field, one, self._language) for one in self._options])
        return box

    def _line(self) -> QLineEdit:
        box = QLineEdit()
        likely = self.field.hint if self.field.example is None else self.field.example
        likely = "2026-12-01" if self.field.kind == "date" else likely
        if likely is not None:
            example = to_text(self.field, likely, self._language)
            box.setPlaceholderText(tr("e.g. {}").to(self._language).format(example))
        return box


class Form(QWidget):
    """``name_of`` writes a chosen file's path; ``start`` is where the file dialogs open."""

    def __init__(
        self,
        fields: Sequence[Field],
        language: Language,
        name_of: Callable[[Path], str] = str,
        start: Path | None = None,
        folders: Sequence[str] = (),
    ) -> None:
        super().__init__()
        self.inputs = {field.name: Input(field, language) for field in fields}
        self._start = start
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        layout.setColumnStretch(1, 1)
        for place, field in enumerate(fields):
            title = heading(field, language)
            name = label(title + " *" * field.required)
            name.setFixedWidth(LABEL_WIDTH_PX)
            layout.addWidget(name, place, 0)
            layout.addWidget(self.inputs[field.name], place, 1)
            if field.kind in ("path", "paths"):
                ask = self._asker(title, field.name in folders, field.kind == "paths")
                self.inputs[field.name].add_browse(ask, name_of)

    def values(self, complete: bool = False) -> dict[str, Any]:
        """With ``complete``, a required key may not be left empty."""
        values = {name: one.value() for name, one in self.inputs.items()}
        for name, one in self.inputs.items():
            if complete and one.field.required and values[name] is None:
                raise one.refusal(tr("it must be filled in."))
        return values

    def _asker(self, title: str, folder: bool, many: bool) -> Callable[[], list[Path]]:
        if folder:
            return lambda: ask_folder(self, title, self._start)
        return lambda: ask_files(self, title, self._start, many)
