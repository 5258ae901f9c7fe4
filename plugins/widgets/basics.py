"""Small Qt helpers that every page shares."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, QUrl
from qtpy.QtGui import QDesktopServices, QFontDatabase
from qtpy.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gaugemark.review.log import explain
from gaugemark.words import Language, Text, tr

CANCEL = tr("Cancel")
ROW_HEIGHT_PX = 22
LINE_HEIGHT_PX = 16
COLUMN_GAP_PX = 6
WIDEST_COLUMN_PX = 230
LIST_WIDTH_PX = 200
FRAME_PX = 40  # what a dialog's title bar and edges take of the screen

STYLE = """
QLabel[role="title"] { font-weight: bold; }
QLabel[role="hint"] { color: #9aa3ad; }
QLabel[role="inner"] { background: transparent; }
QFrame[role="error"] { background: #5c2527; border-radius: 3px; }
QFrame[role="warning"] { background: #5a4410; border-radius: 3px; }
QFrame[role="note"] { background: #24445c; border-radius: 3px; }
QFrame[role="error"] QLabel, QFrame[role="warning"] QLabel, QFrame[role="note"] QLabel {
    color: #ffffff;
}
QLabel[role="error"], QLabel[role="warning"], QLabel[role="note"] { color: #ffffff; padding: 5px; }
QPushButton { padding: 4px 8px; }
QPushButton[role="main"]:enabled, QPushButton:checked { background: #1f6fb2; color: #ffffff; }
QPushButton[role="main"]:hover { background: #2a86d3; }
QTabBar::tab { padding: 4px 12px; margin-right: 2px; background: #33373f; color: #f0f1f2; }
QTabBar::tab:selected { background: #1f6fb2; color: #ffffff; }
QTableView { selection-background-color: #1f6fb2; selection-color: #ffffff; }
QTableView::item:selected, QListView::item:selected { background: #1f6fb2; color: #ffffff; }
QHeaderView::section { padding: 2px 6px; }
QLineEdit[wrong="true"] { border: 1px solid #ff6b6b; padding: 2px; }
QCheckBox::indicator:unchecked { border: 1px solid #9aa3ad; width: 11px; height: 11px; }
"""


@cache
def ensure_chinese_font() -> None:
    """Fall back on the bundled font where the system has no Chinese one."""
    if not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        from noto_cjk_sans_jp_regular import FONT_PATH

        QFontDatabase.addApplicationFont(str(FONT_PATH))


def label(text: str = "", role: str | None = None, wrap: bool = True) -> QLabel:
    """A label that never takes its text for markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def button(text: str, pressed: Callable[[], Any], main: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setProperty("role", "main" if main else None)
    widget.clicked.connect(lambda: pressed())
    return widget


def row(*parts: QWidget | None) -> QWidget:
    """Widgets side by side; ``None`` takes up the spare room."""
    return _box(QHBoxLayout, parts)


def column(*parts: QWidget | None) -> QWidget:
    return _box(QVBoxLayout, parts)


def fill(widget: QWidget, *parts: QWidget | None, margin_px: int = 0) -> QVBoxLayout:
    """Lay the parts out down ``widget``."""
    layout = _lay_out(QVBoxLayout(widget), parts)
    layout.setContentsMargins(*[margin_px] * 4)
    return layout


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    return area


def side_list(names: list[str]) -> QListWidget:
    """The list of a page's parts. A long name is wrapped, and never cut."""
    widget = QListWidget()
    widget.setFixedWidth(LIST_WIDTH_PX)
    widget.setWordWrap(True)
    widget.setTextElideMode(Qt.TextElideMode.ElideNone)
    widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    widget.setSpacing(2)
    widget.addItems(names)
    return widget


def ask_files(parent: QWidget, title: str, start: Path | None, many: bool = False) -> list[Path]:
    if many:
        names = QFileDialog.getOpenFileNames(parent, title, str(start or ""))[0]
    else:
        names = [QFileDialog.getOpenFileName(parent, title, str(start or ""))[0]]
    return [Path(name) for name in names if name]


def ask_folder(parent: QWidget, title: str, start: Path | None) -> list[Path]:
    name = QFileDialog.getExistingDirectory(parent, title, str(start or ""))
    return [Path(name)] if name else []


def show_file(path: Path) -> None:
    """In the program that the computer has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.absolute())))


def restyle(widget: QWidget, name: str, value: Any) -> None:
    """Set a property that the style sheet looks at."""
    widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def read_only_table(headers: list[str], stretched: int = -1) -> QTableWidget:
    table = QTableWidget()
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.setWordWrap(False)
    table.setShowGrid(False)
    table.setMinimumHeight(3 * ROW_HEIGHT_PX)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT_PX)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    set_headers(table, headers, stretched)
    return table


def set_headers(table: QTableWidget, headers: list[str], stretched: int = -1) -> None:
    table.setColumnCount(len(headers))
    table.setHorizontalHeaderLabels(headers)
    header = table.horizontalHeader()
    header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
    header.setSectionResizeMode(stretched % len(headers), QHeaderView.ResizeMode.Stretch)


def fill_table(table: QTableWidget, rows: list[list[str]]) -> None:
    table.setRowCount(len(rows))
    for number, cells in enumerate(rows):
        for place, cell in enumerate(cells):
            table.setItem(number, place, QTableWidgetItem(cell))
    for place in range(table.columnCount()):
        if table.horizontalHeader().sectionResizeMode(place) != QHeaderView.ResizeMode.Stretch:
            table.resizeColumnToContents(place)
            width_px = table.columnWidth(place) + COLUMN_GAP_PX
            table.setColumnWidth(place, min(width_px, WIDEST_COLUMN_PX))


class Choice(QComboBox):
    """A drop-down list that scrolling the form does not change."""

    def __init__(self, editable: bool = False) -> None:
        super().__init__()
        if editable:
            self.setEditable(True)
            self.setCompleter(None)
            self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class TextBox(QPlainTextEdit):
    """Plain text that scrolls, in a box of so many lines if given."""

    def __init__(self, lines: int | None = None) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.document().setDocumentMargin(2)
        if lines:
            self.setFixedHeight(lines * LINE_HEIGHT_PX + 8)

    def show_lines(self, lines: list[str], spaced: bool = False) -> None:
        self.setPlainText(("\n\n" if spaced else "\n").join(filter(None, lines)))


class Message(QLabel):
    """A line of plain words that takes no room while it has nothing to say."""

    MOST_CHARACTERS = 600  # more would push the buttons off a small screen

    def __init__(self, language: Language) -> None:
        super().__init__()
        self._language = language
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hide()

    def say(self, text: Text | None, error: bool = True) -> None:
        words = text.to(self._language) if text else ""
        self.setText(words[: self.MOST_CHARACTERS] + "…" * (len(words) > self.MOST_CHARACTERS))
        restyle(self, "role", "error" if error else "note")
        self.setVisible(bool(words))

    def guarding(self, act: Callable[[], Any]) -> Callable[[], None]:
        """``act``, with its failure said here."""

        def guarded() -> None:
            try:
                act()
            except Exception as error:
                self.say(explain(error))

        return guarded


class Dialog(QDialog):
    """A window over the page, with a message line and two buttons under its body."""

    def __init__(self, parent: QWidget, language: Language, title: Text, confirm: Text) -> None:
        super().__init__(parent)
        self.language = language
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title.to(language))
        self.setStyleSheet(STYLE)
        self.message = Message(language)
        self.confirm_button = button(
            confirm.to(language), self.message.guarding(self.confirm), True
        )
        self.confirm_button.setMinimumWidth(90)
        self.cancel_button = button(CANCEL.to(language), self.reject)

    def set_body(self, *parts: QWidget | None) -> None:
        buttons = row(None, self.confirm_button, self.cancel_button)
        fill(self, *parts, self.message, buttons, margin_px=10)

    def fit_screen(self, width_px: int, height_px: int) -> None:
        room = self.screen().availableGeometry()
        self.resize(
            min(width_px, room.width() - FRAME_PX), min(height_px, room.height() - FRAME_PX)
        )

    def confirm(self) -> None:
        """Do what the dialog is for, and close it. A failure is shown, and keeps it open."""
        self.accept()


def _box(kind: Any, parts: tuple[QWidget | None, ...]) -> QWidget:
    widget = QWidget()
    _lay_out(kind(widget), parts).setContentsMargins(0, 0, 0, 0)
    return widget


def _lay_out(layout: Any, parts: tuple[QWidget | None, ...]) -> Any:
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            layout.addWidget(part)
    return layout
