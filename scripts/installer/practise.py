"""Run by the installed Python: capture three runs from the practice machine, off the screen.

Saves a screenshot under the name given, and prints the frames' count and each mark's error.
"""

import json
import sys
import time
from pathlib import Path

from qtpy.QtWidgets import QApplication, QWidget

import gaugemark
from gaugemark.datasets.simulate.machine import MachineScene
from gaugemark.plugins.capture import open_practice

SCENE = MachineScene(count=3, video_px=(320, 240), pixel_um=10.0)
PATIENCE_S = 300


def wait_for(found):
    deadline = time.monotonic() + PATIENCE_S
    while not (thing := found()):
        if time.monotonic() > deadline:
            sys.exit("Capture did not go on.")
        QApplication.processEvents()
        time.sleep(0.05)
    return thing


def main() -> None:
    app, jobs = QApplication([]), list[Path]()
    parent = QWidget()
    machine = open_practice(parent, "zh", jobs.append, SCENE)
    (panel,) = wait_for(lambda: [one for one in app.topLevelWidgets() if hasattr(one, "finish")])
    for taken, mark in enumerate([1, 2, 3] * 3):
        machine.simulated.stage_mm = machine.simulated.aim_at(mark)
        wait_for(lambda taken=taken: panel.bar.value() > taken)
    machine.screen().grabWindow(0).save(sys.argv[1])
    panel.close()
    (job,) = wait_for(lambda: jobs)
    true_mm = machine.simulated.distances_mm()
    errors_mm = [mark.distance_mm - true_mm[mark.mark] for mark in gaugemark.run(job).marks]
    print(json.dumps({"frames": len(list(job.parent.rglob("*.png"))), "errors_mm": errors_mm}))


if __name__ == "__main__":
    main()
