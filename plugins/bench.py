"""Who works at this computer, in which language, and for which laboratory."""

import json
import os
from pathlib import Path
from typing import Any

from qtpy.QtCore import QObject, QSettings, QStandardPaths, Signal

from gaugemark.words import Language, user_language

MOST_OUTSIDE_JOBS = 10


class Bench(QObject):
    people_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.operator = ""  # asked for anew in each window: a bench computer is shared
        self.staff: list[str] = []
        chosen = None if os.environ.get("GAUGEMARK_LANG") else recall("language")
        self.language: Language = "zh" if (chosen or user_language()) == "zh" else "en"

    @property
    def laboratory(self) -> Path | None:
        """The folder of the laboratory's file and its jobs."""
        return Path(folder) if (folder := recall("laboratory")) else None

    def set_laboratory(self, folder: Path) -> None:
        remember("laboratory", str(folder.resolve()))

    def set_language(self, language: Language) -> None:
        self.language = language
        remember("language", language)

    def set_operator(self, name: str) -> None:
        if name.strip() != self.operator:
            self.operator = name.strip()
            self.people_changed.emit()

    def set_staff(self, staff: list[dict[str, Any]]) -> None:
        self.staff = [one["name"] for one in staff if "name" in one]
        self.people_changed.emit()

    @property
    def outside_jobs(self) -> list[Path]:
        """Those last opened that do not lie in the laboratory's folder."""
        try:
            return [Path(one) for one in json.loads(recall("outside_jobs"))]
        except (ValueError, TypeError):
            return []

    def note_opened(self, job: Path) -> None:
        job = job.resolve()
        if not (self.laboratory and job.is_relative_to(self.laboratory)):
            jobs = list(dict.fromkeys(map(str, (job, *self.outside_jobs))))
            remember("outside_jobs", json.dumps(jobs[:MOST_OUTSIDE_JOBS]))


def usual_laboratory_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents or Path.home(), "gaugemark")


def recall(key: str) -> str:
    return str(_settings().value(key) or "")


def remember(key: str, value: str) -> None:
    _settings().setValue(key, value)


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "gaugemark", "review")
