"""From pixels to millimetres: camera calibration, and whole marker jobs against their truth."""

import csv
import math
import tempfile
from pathlib import Path

import numpy as np

import gaugemark
from benchmarks.common import SHARED, Cell, Table, rms
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.measure.camera_fit import calibrate_camera
from gaugemark.vision.marks import KINDS

GRID_PITCH_MM, GRID_PIXEL_UM, GRID_DISTORTION = 0.2, 6.25, -0.008  # of the reference dot grid
DEFECT_CODES = {"missed_mark", "extra_mark", "dragged_mark", "uneven_marks"}


def run(quick: bool) -> list[Table]:
    rows = [_own_jobs(kind, 1 if quick else 10) for kind in KINDS]
    tables = []
    if SHARED:
        images = SHARED / "images"
        rows.append(_row("reference job, four defects", [_scored(images / "simulated/marker-job")]))
        tables = [_dot_grid(images / "simulated/dot-grid.png"), _real_targets(images / "real")]
    headers = ["Job", "Distances", "RMS (µm)", "Largest (µm)", "Error / u", "Defects named"]
    return [Table("Simulated marker jobs: distances from mark 1", headers, rows), *tables]


def _own_jobs(kind: str, count: int) -> list[Cell]:
    jobs = []
    for seed in range(count):
        with tempfile.TemporaryDirectory() as folder:
            write_marker_job(Path(folder), seed, count=11, kind=kind, defects=())
            jobs.append(_scored(Path(folder)))
    return _row(f"{count} sound specimens, {kind}", jobs)


def _scored(job: Path) -> tuple[list[tuple[float, float]], int]:
    """The error and u of each sound mark, in µm, and how many kinds of defect were named."""
    with tempfile.TemporaryDirectory() as out:
        outcome = gaugemark.run(job, out)
    truth = {int(row["mark"]): row for row in _rows(job / "truth.csv") if not row["defect"]}
    pairs = [
        (1000 * (mark.distance_mm - float(truth[mark.mark]["distance_mm"])), 1000 * mark.u_mm)
        for mark in outcome.marks[1:]
        if mark.mark in truth
    ]
    return pairs, len(DEFECT_CODES & {warning.code for warning in outcome.warnings})


def _row(name: str, jobs: list[tuple[list[tuple[float, float]], int]]) -> list[Cell]:
    errors, us = np.transpose([pair for pairs, _ in jobs for pair in pairs])
    named = sum(count for _, count in jobs)
    return [name, len(errors), rms(errors), float(np.abs(errors).max()), rms(errors / us), named]


def _dot_grid(path: Path) -> Table:
    image = read_image(path)
    found = calibrate_camera([image], "dots", GRID_PITCH_MM)
    height_px, width_px = image.shape
    corner_um = 1000 * math.hypot(*found.camera.offset_mm(0, 0, width_px, height_px))
    true_um = GRID_PIXEL_UM * math.hypot(width_px - 1, height_px - 1) / 2 * (1 + GRID_DISTORTION)
    row = [abs(found.pixel_um / GRID_PIXEL_UM - 1), found.residual_px, abs(corner_um - true_um)]
    headers = ["Relative error of the scale", "Residual (px)", "Error in a corner (µm)"]
    return Table("The simulated reference dot grid", headers, [row])


def _real_targets(folder: Path) -> Table:
    rows: list[list[Cell]] = []
    for label in _rows(folder / "targets.csv"):
        found = calibrate_camera([read_image(folder / label["file"])], label["target"], 1.0)
        off_percent = 100 * (1000 / found.pixel_um / float(label["pitch_px"]) - 1)
        rows.append([Path(label["file"]).stem, found.points, off_percent, found.residual_px])
    headers = ["Target", "Points", "Pitch, from its label (%)", "Residual (px)"]
    return Table("Real targets, against model labels", headers, rows)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
