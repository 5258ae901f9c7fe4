from dataclasses import replace

import numpy as np
import pytest

from gaugemark.capture.machines import Machine
from gaugemark.capture.rest import POLL_S
from gaugemark.capture.session import Session, task_for
from gaugemark.capture.sources import open_stage
from gaugemark.datasets.devices.model import Picture
from gaugemark.datasets.simulate import dials
from gaugemark.datasets.simulate.readouts import Style, render_readout
from gaugemark.pipeline.running import run_job

SIDE_PX = 800
MACHINE = Machine(video_px=(0, 0, SIDE_PX, SIDE_PX), z_readout_px=(SIDE_PX, 0, 160, 40))
GAUGE = {"divisions": 100, "radius_mm": 20.0, "tip_height_mm": 0.45, "mark_width_mm": 0.15}
GAUGE |= {"tip_cover_percent": 55.0, "frame_px": (SIDE_PX, SIDE_PX)}
JOB = """spec = "thickness-gauge"
instrument = {display = "pointer", range_mm = 2, resolution_mm = 0.01}
camera = {pixel_um = 58.0}
dial = {close_up_pixel_um = 8.0}
indication = {table = "blocks.csv"}
variability = {table = "repeats.csv"}
"""
BLOCKS = "reference_mm,reading_mm\n0.5,\n1,1.002\n2,\n"


class DialBench:
    is_live = True

    def __init__(self, job):
        self.job, self.now_s, self.events = job, 0.0, []
        self.start()

    def start(self):
        stage = open_stage(MACHINE, "z")
        self.session = Session(task_for(self.job, MACHINE), self, stage, self.events.append)

    def look(self):
        self.now_s += 2 * POLL_S
        return Picture(self.screen[:, :SIDE_PX], self.now_s, self.screen)

    def show(self, video, z_mm=20.0, key=None):
        """After a dark moment, as of a hand passing. Gives what was taken."""
        for pixels, polls in ((video // 2 * (video > 128), 1), (video, 4)):
            self.screen = np.zeros((SIDE_PX, SIDE_PX + 160, 3), np.uint8)
            self.screen[:, :SIDE_PX] = np.atleast_3d(pixels)
            self.screen[:40, SIDE_PX:] = render_readout(f"{z_mm:.3f}", Style(), (160, 40))
            for _ in range(polls):
                self.session.step()
        if key:
            self.session.command(key)
            self.session.step()
        taken = [event.text.en for event in self.events if event.kind == "taken"]
        self.events.clear()
        return taken


def test_a_dial_job_is_captured_step_by_step(tmp_path):
    (tmp_path / "job.toml").write_text(JOB)
    (tmp_path / "blocks.csv").write_text(BLOCKS)
    (tmp_path / "repeats.csv").write_text("place,reading_mm\nmiddle,\nmiddle,\n")
    closed = dials.random_scene(0, **GAUGE, reading_div=0.0, pixel_um=58.0)

    def face(reading_mm):
        turns, reading_div = divmod(reading_mm * 100, 100)
        return dials.render(replace(closed, reading_div=reading_div, turns=int(turns)))[0]

    b, shut, half = DialBench(tmp_path / "job.toml"), face(0), face(0.504)
    assert b.show(half) == []
    assert b.show(shut) == ["The closed face"]
    first = dials.simulate_close_up(0, **GAUGE, reading_div=12.5, pixel_um=8.0)[0]
    assert b.show(first) == ["Close-up 1 of 3"]
    assert b.show(np.roll(first, 30, 1)) == []  # the same place, nudged
    assert b.show(np.rot90(first)) == ["Close-up 2 of 3"]
    b.session.command("go_on")

    stack = dials.simulate_focus_stack(0, 0.1, 0.3, **GAUGE, reading_div=12.5)
    for index, (frame, z_mm) in enumerate(zip(*stack[:2], strict=True)):
        if index == 4:
            b.start()
            b.session.command("go_on")
            b.show(stack[0][3], stack[1][3])
        b.show(frame, z_mm)
    assert b.session.status().title.en == "The 0.5 mm block"

    assert b.show(half, key="retake") == ["The 0.5 mm block"]
    assert b.show(half) == ["The 0.5 mm block"]
    assert b.show(shut) == []  # between two blocks the pointer is at zero too
    assert b.show(two := face(1.997)) == ["The 2 mm block"]
    assert b.show(two, key="take") == ["Repeat 1"]
    assert b.show(two) == ["Repeat 2"]
    assert b.session.task.is_complete

    results = {(one.item, one.at_mm): one.value for one in run_job(tmp_path).results}
    errors_mm = [results["indication_error", at_mm] for at_mm in (0.5, 1, 2)]
    assert errors_mm == pytest.approx([0.004, 0.002, -0.003], abs=0.001)
    assert results["tip_height", None] == pytest.approx(0.45, abs=0.04)
    assert (tmp_path / "blocks.csv").read_text() == BLOCKS
