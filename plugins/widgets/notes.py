"""A list of messages, each with the buttons that lead to its remedy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QWidget

from gaugemark.plugins.widgets.basics import button, column, label
from gaugemark.words import Language, Text, tr

Remedy = tuple[Text, Callable[[], Any]]

GO_THERE = tr("Go there")
MOST_NOTES = 60  # the original record lists them all


@dataclass(frozen=True)
class Note:
    text: Text
    role: str = "plain"  # or "title", "error", "warning", "note"
    remedies: tuple[Remedy, ...] = ()


class Notes(QScrollArea):
    """With ``most_px`` it is only as high as its notes, and takes no room without any."""

    def __init__(self, language: Language, most_px: int | None = None) -> None:
        super().__init__()
        self._language, self._most_px = language, most_px
        self.notes: Sequence[Note] = ()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.show_notes(())

    def text(self) -> str:
        return "\n".join(note.text.to(self._language) for note in self.notes)

    def show_notes(self, notes: Sequence[Note]) -> None:
        self.notes = notes
        shown = list(notes[:MOST_NOTES])
        if len(notes) > MOST_NOTES:
            shown.append(Note(tr("... and {more} more.", more=len(notes) - MOST_NOTES)))
        if old := self.takeWidget():
            old.deleteLater()  # later: one of its buttons may be what has called this
            old.setParent(self)
        self.setWidget(column(*map(self._line, shown), *([] if self._most_px else [None])))
        if self._most_px:
            self.setVisible(bool(notes))
            self._fit()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if self._most_px and self.notes:
            needed_px = self.widget().heightForWidth(self.width())
            self.setFixedHeight(min(max(needed_px, 24), self._most_px))

    def _line(self, note: Note) -> QWidget:
        line = QFrame()
        line.setProperty("role", note.role)
        layout = QHBoxLayout(line)
        layout.setContentsMargins(6, 3, 3, 3)
        words = label(note.text.to(self._language), "title" if note.role == "title" else "inner")
        words.setMinimumWidth(100)  # or a long path would push the buttons out of sight
        layout.addWidget(words, 1)
        for name, act in note.remedies:
            layout.addWidget(button(name.to(self._language), act))
        return line
