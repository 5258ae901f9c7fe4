"""Make the pictures of the review window in docs/images, from simulated jobs.

Needs the extra `review` and a screen:

    xvfb-run -s "-screen 0 1366x768x24" python scripts/screenshots.py
"""

import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from PIL import Image

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
GUIDE_WIDTH_PX = 1000
COLOURS = 96


class Tour:
    """One pass through the guide, in one language."""

    def __init__(self, panel: Any, language: str, folder: Path) -> None:
        self.panel, self.desk, self.language, self.folder = panel, panel.desk, language, folder
        panel.set_language(language)
        panel.acts.operator = "Operator" if language == "en" else "操作员"

    def settle(self) -> None:
        from qtpy.QtCore import QEvent
        from qtpy.QtWidgets import QApplication

        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < 0.6:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)
            if self.desk.loading:
                quiet_since = time.monotonic()

    def save(self, name: str, widget: Any = None, width_px: int = GUIDE_WIDTH_PX) -> None:
        self.settle()
        raw = self.folder / "grab.png"
        (widget or self.panel.window()).grab().save(str(raw))
        with Image.open(raw) as grabbed:
            picture = grabbed.convert("RGB")
        picture.thumbnail((width_px, width_px), Image.Resampling.LANCZOS)
        picture.quantize(
            COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE
        ).save(IMAGES / f"{name}.png", optimize=True)

    def step(self, name: str, widget: Any = None) -> None:
        self.save(f"review-{name}.{self.language}", widget)

    def new_job(self) -> None:
        from qtpy.QtWidgets import QApplication

        self.panel.starting.new()
        dialog = QApplication.activeModalWidget()
        dialog.place.inputs["folder"].show_value("D:/jobs/2026-001")
        for form, key, value in (
            ("files", "images", "D:/jobs/2026-001/frames"),
            ("files", "positions", "D:/jobs/2026-001/positions.xlsx"),
            ("marks", "kind", "punch"),
            ("marks", "pitch_mm", 10),
            ("marks", "count", 31),
            ("camera", "pixel_um", 6),
        ):
            dialog.forms[form].inputs[key].show_value(value)
        self.step("new", dialog)
        dialog.reject()

    def marker(self, job: Path) -> None:
        body = self.panel.body
        self.panel.open(job)
        self.settle()
        while self.desk.selected.status != "dragged":
            self.desk.go_to_next_flagged()
            if self.desk.selected.status != "dragged":
                self.panel.acts.accept()
        self.step("marker")
        if self.language == "en":
            body.check.views.setCurrentIndex(1)
            self.save("review", width_px=1366)
            body.check.views.setCurrentIndex(0)
        for tab, name in ((1, "results"), (2, "finish")):
            body.tabs.setCurrentIndex(tab)
            self.step(name, self.panel)

    def dial(self, job: Path) -> None:
        self.panel.open(job)
        self.step("dial")
        self.desk.step(1)
        self.step("close-up")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        os.environ["NAPARI_CONFIG"] = str(folder / "napari.yaml")  # not the user's own settings
        from gaugemark.datasets.simulate.dial_job import write_dial_job
        from gaugemark.datasets.simulate.marker_job import write_marker_job
        from gaugemark.pipeline.running import run_job
        from gaugemark.plugins.launch import open_window

        # isort: split
        from qtpy.QtCore import QSettings  # after napari: see plugins/launch.py

        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        for name, write in (("marker", write_marker_job), ("dial", write_dial_job)):
            write(folder / "jobs" / name)
            run_job(folder / "jobs" / name)
        IMAGES.mkdir(exist_ok=True)
        viewer, panel = open_window()
        for language in ("en", "zh"):
            jobs = shutil.copytree(folder / "jobs", folder / language)
            tour = Tour(panel, language, folder)
            tour.new_job()
            tour.marker(jobs / "marker")
            tour.dial(jobs / "dial")
        viewer.close()


if __name__ == "__main__":
    main()
