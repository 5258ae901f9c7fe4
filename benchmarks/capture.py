"""Hands-free capture from the practice machine: ``gaugemark capture`` in a process of its own,
reading the screen while the stage moves by itself. It needs a clear desktop, or ``xvfb-run``."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import Table

COMMAND = (sys.executable, "-m", "gaugemark")
IDLE_S = 10.0


def run(quick: bool) -> list[Table]:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return [Table("Capture", ["Not measured"], [["there is no screen; use xvfb-run"]])]
    with tempfile.TemporaryDirectory() as folder:
        return [Table("Capture", ["Figure", "Result"], _measure(Path(folder), 5 if quick else 31))]


def _measure(folder: Path, count: int) -> list[tuple[str, str | float | int]]:
    from qtpy.QtCore import QEventLoop, QTimer
    from qtpy.QtWidgets import QApplication

    from gaugemark.capture import machines, practice
    from gaugemark.datasets.simulate.machine import MachineScene, SimulatedMachine
    from gaugemark.pipeline.running import run_job
    from gaugemark.plugins.capture.practice import PracticeWindow

    def wait(seconds: float) -> None:
        QTimer.singleShot(round(1000 * seconds), (loop := QEventLoop()).quit)
        loop.exec()

    def share_of_core(work) -> float:
        started_s, used_s = time.monotonic(), sum(watcher.cpu_times()[:2])
        work()
        return (sum(watcher.cpu_times()[:2]) - used_s) / (time.monotonic() - started_s)

    def go_round() -> None:
        was_at_rest = False
        for is_at_rest in practice.tour(simulated):
            window.tick()
            if is_at_rest and not was_at_rest:
                window.repaint()
                rests.append((time.monotonic(), simulated.stage_mm))
            was_at_rest = is_at_rest
            wait(practice.TICK_S)

    def listen() -> None:
        for line in process.stderr:
            lines.append((time.monotonic(), line))

    _application = QApplication.instance() or QApplication([])
    simulated = SimulatedMachine(MachineScene(count=count))
    practice.write_practice_job(simulated.scene, folder)
    window = PracticeWindow(simulated, "en")
    window.start(is_ticking=False)
    wait(0.5)
    machines.write_machine(folder / machines.JOB_COPY, window.machine())
    rests, lines = [], []
    environment = os.environ | {"GAUGEMARK_LANG": "en"}
    with subprocess.Popen(
        [*COMMAND, "capture", folder],
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=environment,
    ) as process:
        watcher = psutil.Process(process.pid)
        threading.Thread(target=listen, daemon=True).start()
        while not lines:
            wait(0.1)
        idle = share_of_core(
            lambda: [(window.tick(), wait(0.04)) for _ in range(round(IDLE_S / 0.04))]
        )
        busy = share_of_core(go_round)  # an ended process can be asked until it is waited for
        try:
            code = process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()
            code = "it did not finish"
    window.close()

    sounds_s = [at_s for at_s, line in lines if line.startswith("Taken")]
    delays_s = [at_s - max(rest_s for rest_s, _ in rests if rest_s < at_s) for at_s in sounds_s]
    record, truth = run_job(folder), simulated.distances_mm()
    stops_mm = np.array([at_mm for _, at_mm in rests])
    read_mm = [complex(one.x_mm or np.inf, one.y_mm or np.inf) for one in record.images]
    report = subprocess.run([*COMMAND, "report", folder], capture_output=True, check=False)
    return [
        ("Stops", len(rests)),
        ("Frames taken, with no key", len(record.images)),
        ("Not at a stop's own position", sum(np.abs(stops_mm - mm).min() > 1e-4 for mm in read_mm)),
        ("Exit code", code),
        ("Warnings during capture", sum(line.startswith("Warning") for _, line in lines)),
        ("Rest to sound, median, s", float(np.median(delays_s))),
        ("Rest to sound, longest, s", max(delays_s)),
        ("Share of one core, at rest on bare metal", idle),
        ("Share of one core, while capturing", busy),
        ("Largest error, µm", max(1e3 * abs(m.distance_mm - truth[m.mark]) for m in record.marks)),
        ("The job's warnings", ", ".join(one.code for one in record.warnings) or "none"),
        ("Certificates", len(list(folder.glob("reports/*.pdf"))) * (report.returncode == 0)),
    ]
