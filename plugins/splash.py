"""What ``gaugemark review`` runs: our name on the screen, and then the window.

It uses PySide6 itself, which loads a class only when it is asked for; qtpy loads them all.
"""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gaugemark.plugins.import_hook import drop_import_hook

SIZE_PX = (320, 110)
STYLE = "background: #262930; color: #f0f1f2; font-size: 28px; border: 1px solid #1f6fb2"


def run(job: Path | None) -> None:
    has_pyside = os.environ.get("QT_API", "pyside6").lower() == "pyside6" and find_spec("PySide6")
    splash = _show() if has_pyside else None
    from gaugemark.plugins import launch

    launch.run(job, splash)


def _show() -> Any:
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QLabel

    drop_import_hook()
    app = QApplication.instance() or QApplication(["gaugemark"])
    splash = QLabel("gaugemark", None, Qt.WindowType.SplashScreen)
    splash.setAlignment(Qt.AlignmentFlag.AlignCenter)
    splash.setStyleSheet(STYLE)
    splash.resize(*SIZE_PX)
    splash.move(splash.screen().availableGeometry().center() - splash.rect().center())
    splash.show()
    app.processEvents()
    splash.repaint()
    return splash
