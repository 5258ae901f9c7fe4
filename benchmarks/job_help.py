"""Faint marks and blank steel, searched alone and with the kind and size that a job agrees on."""

from benchmarks.common import Cell, Table
from benchmarks.marks_scoring import Tally
from gaugemark.datasets.simulate.marks import render_frame, simulate_mark
from gaugemark.datasets.simulate.metal import LIGHTS
from gaugemark.vision.marks import find_marks
from gaugemark.vision.usual_mark import UsualMark, find_with

FIRST_SEED = 40_000
WIDTH_PX, HEIGHT_PX = 320, 240
CONTRASTS = {"punch-coaxial": 0.1, "punch-ring": 0.1, "punch-oblique": 0.3, "laser-dot": 0.1}


def run(quick: bool) -> list[Table]:
    seeds = range(FIRST_SEED, FIRST_SEED + (4 if quick else 25))
    rows: list[list[Cell]] = []
    for scene, contrast in CONTRASTS.items():
        alone, helped = Tally(), Tally()
        for seed in seeds:
            look = {"contrast": contrast, "width_px": WIDTH_PX, "height_px": HEIGHT_PX}
            image, truth = simulate_mark(scene, seed, **look)
            usual = UsualMark(truth.kind, truth.size_px, is_alone=True)
            alone.add_marks(find_marks(image), truth)
            helped.add_marks(find_with(usual, image, None, None), truth)
        rows.append([scene, contrast, len(seeds), alone.missed, helped.missed, helped.false])
    headers = ["Scene", "Contrast", "Frames", "Missed alone", "Missed with help", "False"]
    return [Table("Faint simulated marks", headers, rows), _blanks(seeds)]


def _blanks(seeds: range) -> Table:
    usual, rows = UsualMark("punch", 70.0, is_alone=True), []
    for light in LIGHTS:
        frames = (render_frame([], WIDTH_PX, HEIGHT_PX, seed, light, flaws=2.0) for seed in seeds)
        marks = [mark for frame in frames for mark in find_with(usual, frame, None, None)]
        rows.append([light, len(seeds), len(marks), sum(not mark.flags for mark in marks)])
    headers = ["Light", "Frames", "False marks", "Unflagged"]
    return Table("Simulated blank steel where a mark is expected", headers, rows)
