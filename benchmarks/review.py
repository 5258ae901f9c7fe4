"""How soon the review window shows a measured job, in how much memory, and how fast it corrects.

The window runs in a process of its own, as ``python -m benchmarks.review JOB``.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks.common import Table

FRAME_PX = (2448, 2048)
PIXEL_UM = 1.6
OPENINGS = 3
CORRECTIONS = 5
PATIENCE_S = 600


def run(quick: bool) -> list[Table]:
    from gaugemark.datasets.simulate.marker_job import write_marker_job
    from gaugemark.pipeline.running import run_job

    count = 4 if quick else 31
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job"
        scene = {"defects": ()} if quick else {}
        write_marker_job(job, count=count, frame_px=FRAME_PX, pixel_um=PIXEL_UM, **scene)
        run_job(job, workers=None)
        openings = [_in_new_process(job) for _ in range(1 if quick else OPENINGS)]
    figures = {key: median(one[key] for one in openings) for key in openings[0]}
    title = f"Review window: a measured, simulated job of {3 * count} frames of 5 megapixels"
    rows = [
        ("From the command to the start page, s", figures["window_s"], 1),
        (
            "From there to the job on the screen, napari's loading included, s",
            figures["open_s"],
            None,
        ),
        (
            "From the start page to the last thumbnail, in the background, s",
            figures["thumbnails_s"],
            None,
        ),
        ("From a correction to the new results, median, s", figures["correction_s"], 0.5),
        ("Peak memory, MB", round(figures["peak_mb"]), 1000),
    ]
    return [Table(title, ["Figure", "Measured", "Target"], rows)]


def _in_new_process(job: Path) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.review", str(job)]
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        command = ["xvfb-run", "--auto-servernum", "-s", "-screen 0 1366x768x24", *command]
    checkout = Path(__file__).resolve().parents[1]
    done = subprocess.run(command, cwd=checkout, stdout=subprocess.PIPE, check=True, text=True)
    return json.loads(done.stdout.splitlines()[-1])


def _measure(job: Path) -> dict[str, float]:
    started = time.perf_counter()
    from gaugemark.cli import build_app

    build_app()  # as the command does
    from qtpy.QtCore import QSettings

    from gaugemark.plugins.launch import open_window

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(job.parent))
    window = open_window()
    shown = time.perf_counter()
    window.take(job)
    desk, canvas = window.desk, window.canvas
    _wait_until(lambda: bool(desk.stops) and canvas.easel.pictured is not None)
    canvas.widget.screenshot(flash=False)  # waits until the canvas is drawn
    opened = time.perf_counter()
    _wait_until(lambda: not canvas.loading)
    loaded = time.perf_counter()
    from gaugemark.pipeline import amending

    corrections_s = []
    for stop in [stop for stop in desk.stops if stop.status == "sound"][:CORRECTIONS]:
        desk.refresh(stop.entry.image, stop.at_px)
        _wait_until(lambda: not canvas.loading)
        review, (x_px, y_px), before = desk.review, stop.at_px, time.perf_counter()
        draft = amending.place(review.job, stop.entry, x_px + 1, y_px, stop.index)
        review.amend(draft, "Operator", "Benchmark")
        desk.refresh()
        window.page.images.check.repaint()
        corrections_s.append(time.perf_counter() - before)
    window.close()
    return {
        "window_s": shown - started,
        "open_s": opened - shown,
        "thumbnails_s": loaded - shown,
        "correction_s": median(corrections_s),
        "peak_mb": _peak_mb(),
    }


def _wait_until(condition: Callable[[], bool]) -> None:
    from qtpy.QtWidgets import QApplication

    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the window did not finish loading")
        QApplication.processEvents()
        time.sleep(0.005)


def _peak_mb() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


if __name__ == "__main__":
    print(json.dumps(_measure(Path(sys.argv[1]))))
