"""Practice with no hardware: a job for the simulated machine, and a stage that moves by itself."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from gaugemark.capture.machines import Machine
from gaugemark.capture.tally import RUNS
from gaugemark.datasets.simulate import files
from gaugemark.datasets.simulate.machine import MachineScene, SimulatedMachine, glide
from gaugemark.datasets.simulate.marker_job import job_sections
from gaugemark.datasets.simulate.specimen import MarkerScene
from gaugemark.storage.files import explaining_write_errors

TICK_S = 0.04
MOVE_S, REST_S, FLY_BACK_S = 0.7, 1.0, 2.0


def write_practice_job(scene: MachineScene, folder: Path | None = None) -> Path:
    """Its job file. It has no scale and no frames, and is marked as simulated."""
    folder = folder or Path(tempfile.mkdtemp(prefix="gaugemark-")) / "practice"
    marker = MarkerScene(count=scene.count, pitch_mm=scene.pitch_mm, kind=scene.kind)
    sections = job_sections(marker, scene.seed)
    del sections["camera"], sections["frames"]
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        files.write_job(folder, "gauge-length-marker", sections)
    return folder / "job.toml"


def machine_for(simulated: SimulatedMachine, left_px: int = 0, top_px: int = 0) -> Machine:
    """The set-up for its window, whose corner is there on the screen."""
    boxes = {key: (x + left_px, y + top_px, w, h) for key, (x, y, w, h) in simulated.boxes.items()}
    return Machine(**boxes)  # type: ignore[arg-type]


def tour(simulated: SimulatedMachine, first: int = 1) -> Iterator[bool]:
    """Moves the stage through the runs, a step every TICK_S. Yields whether it is at rest."""
    numbers = list(simulated.marks_mm) * RUNS
    for number in numbers[first - 1 :] + numbers[: first - 1]:
        end_mm = simulated.aim_at(number)
        is_far = abs(end_mm - simulated.stage_mm) > 2 * simulated.scene.pitch_mm
        steps = round((FLY_BACK_S if is_far else MOVE_S) / TICK_S)
        for step, at_mm in enumerate(glide(simulated.stage_mm, end_mm, steps), start=1):
            simulated.stage_mm = at_mm
            yield step == steps
        yield from [True] * round(REST_S / TICK_S)
