"""Make the pictures of the window in docs/images, from a simulated laboratory.

Needs the extra `review` and a screen. With a folder, it saves every page there in full instead:

    xvfb-run -s "-screen 0 1366x768x24" python scripts/screenshots.py [FOLDER]
    QT_SCALE_FACTOR=1.5 xvfb-run -s "-screen 0 1366x768x24" python scripts/screenshots.py FOLDER
"""

import os
import shutil
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from PIL import Image
from qtpy.QtCore import QEvent, QSettings
from qtpy.QtWidgets import QApplication

from gaugemark.plugins.launch import open_window
from gaugemark.plugins.widgets.tasks import Task

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
IN_THE_GUIDE = ("start", "readings", "marker", "finish")
GUIDE_WINDOW_PX = (1000, 520)
SCREEN_PX = (1366, 696)  # what a title bar and a task bar leave
COLOURS = 96
QUIET_TURNS = 10  # of the event loop, in which nested layouts settle
TODAY = date.today()
LABORATORY = f"""name = "示例计量所"
name_en = "Example Laboratory"
address = "1 Example Road"
staff = [
    {{ name = "Operator A" }},
    {{ name = "Checker B", checks = true }},
    {{ name = "Approver C", title = "Head", approves = true }},
]
[[standards]]
name = "Gauge blocks"
serial = "GB-1"
certificate = "S-1"
valid_until = {TODAY + timedelta(days=20)}
specs = ["thickness-gauge"]
"""
GAUGE = """spec = "thickness-gauge"
instrument = {{ maker = "Example", model = "T-5", serial = "{serial}", range_mm = 5, \
resolution_mm = 0.01, display = "pointer" }}
environment = {{ temperature_c = 21, humidity_percent = 50, soak_h = 3 }}
indication = {{ table = "indication.csv" }}
[certificate]
number = "L-{number:04d}"
date = {day}
issued = {day}
customer = "Example Customer"
customer_address = "2 Example Road"
calibrated_by = "Operator A"
checked_by = "Checker B"
approved_by = "Approver C"
approver_title = "Head"
"""
ERRORS_UM = {0.5: 1, 1: 3, 2: 1, 3: 4, 4: 2, 5: 4}
EARLIER = (("TG-0042", 1080), ("TG-0042", 715), ("TG-0107", 200), ("TG-0042", 350))  # days ago


class Tour:
    """One pass through the day, in one language."""

    def __init__(self, window: Any, language: str, out: Path | None) -> None:
        self.window, self.language, self.out = window, language, out
        window.set_language(language)
        window.bench.set_operator("Operator A")

    def settle(self) -> None:
        quiet_turns = 0
        while quiet_turns < QUIET_TURNS:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.02)
            is_busy = any(task.busy for task in self.window.findChildren(Task))
            quiet_turns = 0 if is_busy else quiet_turns + 1

    def save(self, name: str) -> None:
        self.settle()
        shown = QApplication.activeModalWidget() or self.window
        if self.out:
            shown.grab().save(str(self.out / f"{name}.{self.language}.png"))
        elif name in IN_THE_GUIDE:
            shown.grab().save(str(path := IMAGES / f"window-{name}.{self.language}.png"))
            with Image.open(path) as grabbed:
                picture = grabbed.convert("RGB")
            how = Image.Quantize.MAXCOVERAGE, 2
            picture.quantize(COLOURS, *how, dither=Image.Dither.NONE).save(path, optimize=True)
        if shown is not self.window:
            shown.reject()

    def laboratory(self, folder: Path) -> None:
        window = self.window
        window.use_laboratory(folder)
        self.save("start")
        window.page.search.setText("0042")
        window.page.history_button.click()
        self.save("instrument")
        window.show_laboratory()
        for part in range(window.page.list.count() if self.out else 0):
            window.page.list.setCurrentRow(part)
            self.save(f"laboratory-{part}")
        window.page.cameras.calibrate_button.click()
        self.save("calibrate")
        window.new_job()
        self.save("new")

    def returning_gauge(self, earlier: Path) -> None:
        self.window.calibrate_again(earlier)
        page = self.window.page
        self.save("day")
        day = page.entry.sheet("day").form.inputs
        for key, text in (("temperature_c", "20.5"), ("humidity_percent", "48"), ("soak_h", "4")):
            day[f"environment.{key}"].set_text(text)
        grid = page.entry.sheet("indication").grid
        grid.lead_to(0)
        for reading in ("0.502", "1.003", "2.002", "3.024"):
            grid.take_reading(reading)
        self.save("readings")
        for reading in ("4.003", "5.005"):
            grid.take_reading(reading)
        self.sheets("gauge")
        page.turn_to(2)
        self.save("results")
        page.turn_to(3)
        self.save("finish")
        page.finish.sign_button.click()
        self.save("sign-off")

    def sheets(self, job: str) -> None:
        entry = self.window.page.entry
        for sheet in entry.entry.sheets if self.out else ():
            entry.sheet(sheet.name)
            self.save(f"{job}-{sheet.name}")

    def images(self, marker: Path, dial: Path) -> None:
        window = self.window
        window.take(marker)
        self.settle()
        desk, ruler = window.desk, window.canvas.ruler
        desk.select(next(stop for stop in desk.stops if stop.status == "dragged"))
        self.save("marker")
        ruler.toggle()
        for stop in (desk.stops[0], desk.stops[-1]):
            ruler.aim_at_mark(stop)
        window.canvas.easel.show_everything()
        window.page.images.check.views.setCurrentIndex(1)
        self.save("ruler")
        window.page.turn_to(3)
        self.save("marker-finish")
        window.page.turn_to(0)
        self.sheets("marker")
        if self.out:
            window.take(dial)
            self.save("dial")
            desk.step(1)
            self.save("close-up")


def write_laboratory(folder: Path) -> None:
    from gaugemark.datasets.simulate.dial_job import write_dial_job
    from gaugemark.datasets.simulate.marker_job import write_marker_job
    from gaugemark.pipeline.running import run_job
    from gaugemark.reports.exporting import write_document

    folder.mkdir()
    write_marker_job(folder / "marker", count=9, defects={3: "missed", 7: "dragged"})
    write_dial_job(folder / "dial")
    (folder / "laboratory.toml").write_text(LABORATORY, encoding="utf-8")
    for name in ("marker", "dial"):
        run_job(folder / name)
    for number, (serial, days) in enumerate(EARLIER, start=14):
        job, day = folder / f"gauge-{number}", TODAY - timedelta(days=days)
        job.mkdir()
        (job / "job.toml").write_text(GAUGE.format(serial=serial, number=number, day=day), "utf-8")
        wear_um = (number - 14) ** 2 * 0.3
        rows = [f"{at},{at + (um + wear_um * at) / 1000:.3f}" for at, um in ERRORS_UM.items()]
        (job / "indication.csv").write_text("\n".join(["reference_mm,reading_mm", *rows]))
        run_job(job)
        write_document(job)


def main(out: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # None of the user's own settings.
        os.environ.update(NAPARI_CONFIG=str(folder / "napari.yaml"), XDG_CACHE_HOME=scratch)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        window = open_window()
        ratio = window.devicePixelRatioF()
        window.resize(*([round(side / ratio) for side in SCREEN_PX] if out else GUIDE_WINDOW_PX))
        for language in ("en", "zh"):
            Tour(window, language, out).save("welcome")
        write_laboratory(folder / "written")
        for language in ("en", "zh"):
            laboratory = shutil.copytree(folder / "written", folder / language)
            tour = Tour(window, language, out)
            tour.laboratory(laboratory)
            tour.returning_gauge(laboratory / "gauge-17")
            tour.images(laboratory / "marker", laboratory / "dial")
            window.show_start()
        window.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
