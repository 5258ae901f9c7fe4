"""Whole jobs from simulated pictures, against their truth."""

import csv

import numpy as np
import pytest

import gaugemark
from gaugemark.datasets.images import encode_png
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.datasets.simulate.marks import MarkShape, render_frame
from gaugemark.pipeline.running import run_job

DEFECT_CODES = {
    "missed": "missed_mark",
    "extra": "extra_mark",
    "dragged": "dragged_mark",
    "shallow": "uneven_marks",
}


def worst_error_um(record, true_mm):
    sound = [mark for mark in record.marks if mark.status != "dragged"]
    return 1000 * max(abs(mark.distance_mm - true_mm[mark.mark]) for mark in sound)


def named_defects(record):
    """Every warning but those on what the job file leaves out."""
    told = (w for w in record.warnings if w.cause != "condition_unrecorded")
    return {w.mark: w.code for w in told if w.code != "assumed_input"}


@pytest.mark.parametrize(
    "scene",
    [
        {"count": 9, "defects": tuple(DEFECT_CODES)},
        {"kind": "line", "askew_deg": 93, "flip_x": True},
        {"kind": "dot", "joints": (4,), "rotation_deg": -90},
    ],
    ids=str,
)
def test_a_simulated_job_gives_its_truth(tmp_path, scene):
    truth = write_marker_job(tmp_path, 1, **{"count": 6, "defects": (), **scene})
    record = gaugemark.run(tmp_path)
    assert [mark.mark for mark in record.marks] == list(truth.distances_mm)
    assert worst_error_um(record, truth.distances_mm) < 3
    assert named_defects(record) == {n: DEFECT_CODES[name] for n, name in truth.defects.items()}


def test_lines_in_one_long_image_are_measured_where_they_are(tmp_path):
    """Each line has its own slant, so its point nearest the image's centre would mislead."""
    rng = np.random.default_rng(1)
    along_px = 400 * np.arange(11) + rng.normal(0, 1, 11)
    centres = 200 + 80j + along_px * np.exp(1j * np.radians(2))
    lines = [
        MarkShape("line", at.real, at.imag, 12, 2 + rng.normal(0, 1), seed=n, length_px=150)
        for n, at in enumerate(centres)
    ]
    (tmp_path / "bar.png").write_bytes(encode_png(render_frame(lines, 4400, 310, 1, flaws=0)))
    (tmp_path / "frames.csv").write_text("image\nbar.png\n")
    (tmp_path / "job.toml").write_text(
        'spec = "gauge-length-marker"\ncamera.pixel_um = 12.5\nframes.table = "frames.csv"\n'
        'marks = {kind = "line", pitch_mm = 5, count = 11}\n'
    )
    true_mm = dict(enumerate((along_px - along_px[0]) * 0.0125, start=1))
    assert worst_error_um(gaugemark.run(tmp_path), true_mm) < 4


def test_the_reference_job_gives_its_distances_and_its_four_defects(shared, tmp_path):
    folder = shared / "images" / "simulated" / "marker-job"
    rows = list(csv.DictReader((folder / "truth.csv").read_text().splitlines()))
    record = run_job(folder, out=tmp_path)
    assert len(record.marks) == 12
    assert worst_error_um(record, {int(r["mark"]): float(r["distance_mm"]) for r in rows}) < 3
    assert named_defects(record) == {
        int(row["mark"]): DEFECT_CODES[row["defect"]] for row in rows if row["defect"]
    }
