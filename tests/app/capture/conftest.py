from collections import deque
from dataclasses import replace

import pytest

from gaugemark.capture.practice import machine_for, write_practice_job
from gaugemark.capture.rest import POLL_S
from gaugemark.capture.session import Session, task_for
from gaugemark.capture.sources import open_stage
from gaugemark.datasets.devices.model import Picture, span_of, within
from gaugemark.datasets.simulate.machine import MachineScene, SimulatedMachine, glide
from gaugemark.job.editing import JobEditor
from gaugemark.pipeline.running import run_job

SMALL = MachineScene(count=4, video_px=(320, 240), pixel_um=10.0)


class Bench:
    """The simulated machine as the screen would show it, on a clock of its own."""

    is_live = True

    def __init__(self, folder, has_scale=True, **scene):
        self.simulated = SimulatedMachine(replace(SMALL, **scene))
        self.job = write_practice_job(self.simulated.scene, folder)
        if has_scale:
            editor = JobEditor.open(self.job)
            editor.set("camera", "pixel_um", self.simulated.scene.pixel_um)
            editor.set("camera", "rotation_deg", self.simulated.scene.rotation_deg)
            editor.save()
        self.machine = machine_for(self.simulated)
        self.folder, self.now_s, self.events = folder, 1.0, []
        self.video_lag = self.readouts_every = 1  # in polls
        self.spoil = lambda window: window
        self._windows, self._polls = deque(maxlen=20), 0
        self.start()

    def start(self):
        stage = open_stage(self.machine, "xy")
        self.session = Session(task_for(self.job, self.machine), self, stage, self.events.append)

    def look(self):
        self.now_s, self._polls = self.now_s + POLL_S, self._polls + 1
        self._windows.appendleft(self.simulated.window())
        oldest, whole = len(self._windows) - 1, (0, 0, *self.simulated.size_px)
        window = self._windows[min(self._polls % self.readouts_every, oldest)].copy()
        lagging, box = self._windows[min(self.video_lag - 1, oldest)], self.machine.video_px
        within(window, whole, box)[:] = within(lagging, whole, box)
        window, span = self.spoil(window), span_of([box, *self.machine.readouts_px("xy").values()])
        return Picture(within(window, whole, box), self.now_s, within(window, whole, span))

    def wait(self, seconds=0.4):
        for _ in range(round(seconds / POLL_S)):
            self.session.step()

    def move(self, end_mm, rest_s=0.4, steps=2):
        for at_mm in glide(self.simulated.stage_mm, end_mm, steps):
            self.simulated.stage_mm = at_mm
            self.session.step()
        self.wait(rest_s)

    def visit(self, *numbers, aim=0.12, **how):
        for number in numbers:
            self.move(self.simulated.aim_at(number, aim), **how)

    def press(self, command):
        self.session.command(command)
        self.wait(0.12)

    def said(self, kind):
        """What was told since the last time."""
        texts = [event.text.en for event in self.events if event.kind == kind]
        self.events[:] = [event for event in self.events if event.kind != kind]
        return texts

    def files(self):
        return sorted(path.name for path in self.folder.glob("*/*.png"))

    def measured(self, within_mm=0.003):
        record = run_job(self.folder)
        found = {mark.mark: mark.distance_mm for mark in record.marks}
        assert found == pytest.approx(self.simulated.distances_mm(), abs=within_mm)
        return record


@pytest.fixture
def bench(tmp_path):
    return lambda **how: Bench(tmp_path / "标距 job", **how)
