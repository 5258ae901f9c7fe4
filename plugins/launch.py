"""Starting the window. Only Qt is loaded before the start page shows."""

import sys
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QColor, QPalette
from qtpy.QtWidgets import QApplication

from gaugemark.plugins.import_hook import drop_import_hook
from gaugemark.plugins.widgets.basics import ensure_chinese_font
from gaugemark.plugins.window import Window
from gaugemark.review.log import explain

LARGEST_PX = (1600, 950)
TITLE_BAR_PX = 32
# Dark, as napari is: the colours of the statuses then serve in both.
PALETTE = {
    "Window": "#262930",
    "Base": "#1b1d22",
    "AlternateBase": "#22252b",
    "Button": "#414851",
    "Light": "#565f6b",
    "Mid": "#33373f",
    "Dark": "#15171b",
    "Highlight": "#1f6fb2",
    "ToolTipBase": "#414851",
    "PlaceholderText": "#7d8590",
    **dict.fromkeys(("WindowText", "Text", "ButtonText", "ToolTipText"), "#f0f1f2"),
    "HighlightedText": "#ffffff",
}
GREYED = "#7d8590"


def open_window(job: Path | None = None) -> Window:
    drop_import_hook()
    app = QApplication.instance() or QApplication(["gaugemark"])
    _style(app)
    window = Window()
    room = window.screen().availableGeometry()
    width, height = min(room.width(), LARGEST_PX[0]), min(room.height(), LARGEST_PX[1])
    window.resize(width, height - TITLE_BAR_PX)
    window.move(room.center().x() - (width - 1) // 2, room.center().y() - (height - 1) // 2)
    window.show()
    app.processEvents()
    window.load_the_rest()
    if job:
        QTimer.singleShot(0, window, lambda: window.take(job))
    return window


def run(job: Path | None, splash: Any = None) -> None:
    try:
        window = open_window(job)
    finally:
        if splash:
            splash.close()

    def show_failure(_: Any, error: BaseException, __: Any) -> None:
        if isinstance(error, KeyboardInterrupt):
            window.close()
        else:
            window.message.say(explain(error))

    sys.excepthook = show_failure
    QApplication.instance().exec()


def _style(app: QApplication) -> None:
    ensure_chinese_font()
    app.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)  # as napari
    app.setStyle("Fusion")
    palette = QPalette(QColor(PALETTE["Button"]), QColor(PALETTE["Window"]))
    for role, colour in PALETTE.items():
        palette.setColor(getattr(QPalette.ColorRole, role), QColor(colour))
    for role in ("WindowText", "Text", "ButtonText"):
        greyed = getattr(QPalette.ColorRole, role), QColor(GREYED)
        palette.setColor(QPalette.ColorGroup.Disabled, *greyed)
    app.setPalette(palette)
