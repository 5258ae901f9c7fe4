"""What a job's frames tell each other, and what they must not."""

import shutil

import cv2
import numpy as np
import pytest

import gaugemark
from benchmarks import cut_jobs
from benchmarks.common import rms
from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.datasets.simulate.marks import render_frame
from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.job import load_job
from gaugemark.overlays.canvas import LEFT_OUT
from gaugemark.overlays.marks import crop_mark, draw_marks
from gaugemark.pipeline.detection import detect
from gaugemark.records.store import latest_record
from gaugemark.vision.marks import find_marks

FRAME_PX = (320, 240)
MISSED, FAINT, TINY = 2, 4, 6
FAINT_CONTRAST = 0.1  # at which a frame may show no mark by itself


def repaint(folder, view, shapes, **look):
    pixels = render_frame(shapes, *FRAME_PX, 100 * view.run + view.mark, finish="ground", **look)
    (folder / f"frames/{view.name}.png").write_bytes(encode_png(pixels))


@pytest.fixture(scope="module")
def specimen(tmp_path_factory):
    """Eight marks of an unstated kind: one missed, one faint, one a third of the others' size."""
    from dataclasses import replace

    folder = tmp_path_factory.mktemp("specimen")
    truth = write_marker_job(folder, count=8, defects={MISSED: "missed"}, frame_px=FRAME_PX)
    for view in truth.views:
        if view.mark == FAINT:
            repaint(folder, view, view.shapes, contrast=FAINT_CONTRAST)
        elif view.mark == TINY:
            repaint(folder, view, [replace(one, size_px=one.size_px / 3) for one in view.shapes])
    job = folder / "job.toml"
    job.write_text(job.read_text("utf-8").replace('kind = "punch"\n', ""), "utf-8")
    return folder, truth, gaugemark.run(folder)


def warned(folder, code):
    return {one.mark for one in latest_record(folder).warnings if one.code == code}


def test_a_faint_mark_is_found_with_the_others_help(specimen):
    folder, truth, _ = specimen
    alone = [find_marks(read_image(path)) for path in folder.glob(f"frames/*_0{FAINT}.png")]
    assert sum(any(mark.size_px > 50 for mark in marks) for marks in alone) < 3
    found = next(mark for mark in latest_record(folder).marks if mark.mark == FAINT)
    assert len(found.runs_mm) == 3
    assert found.distance_mm == pytest.approx(truth.distances_mm[FAINT], abs=3 * found.u_mm)


def test_a_missed_mark_is_still_missed_and_an_odd_one_still_told(specimen):
    assert warned(specimen[0], "missed_mark") == {MISSED}
    assert TINY in warned(specimen[0], "uneven_marks")
    assert not warned(specimen[0], "extra_mark")


def test_order_workers_and_reuse_change_nothing(specimen, tmp_path):
    folder = shutil.copytree(specimen[0], tmp_path / "job")
    record = latest_record(folder)
    head, *rows = (folder / "frames.csv").read_text("utf-8").splitlines()
    np.random.default_rng(0).shuffle(rows)
    (folder / "frames.csv").write_text("\n".join([head, *rows]), "utf-8")
    job = load_job(folder)
    for detections in (detect(job, workers=2), detect(job, reuse=record)):
        assert set(detections.entries) == set(record.images)


def test_what_was_left_out_is_stored_and_shown(tmp_path):
    write_marker_job(tmp_path, count=2, runs=1, defects=(), frame_px=FRAME_PX)
    path = tmp_path / "frames/run1_01.png"
    drawn = overdraw(read_image(path), size_px=100)
    path.write_bytes(encode_png(drawn.image))
    gaugemark.run(tmp_path)
    entry, bare = latest_record(tmp_path).images
    assert not bare.drawings_px
    is_shown = (draw_marks(drawn.image, (), drawings_px=entry.drawings_px) == LEFT_OUT).all(axis=2)
    assert is_shown[drawn.cover > 0.5].mean() > 0.8
    assert not cv2.erode(is_shown[40:-30].view(np.uint8), np.ones((5, 5))).any()
    crop = crop_mark(drawn.image, entry.marks[0], drawings_px=entry.drawings_px)
    assert (np.abs(crop.astype(int) - LEFT_OUT).max(axis=2) < 30).any()


@pytest.mark.parametrize("drawings", cut_jobs.DRAWINGS)
@pytest.mark.parametrize("name", ["brinell-2p5mm-dark-patch.jpg", "oblique-faint.jpg"])
def test_the_runs_of_a_job_cut_from_a_photograph_agree(shared, name, drawings):
    photo = next(
        one for one in cut_jobs.photographs(shared / "images/real") if one.path.name == name
    )
    outcome = cut_jobs.measure(photo, 3, cut_jobs.DRAWINGS[drawings])
    assert outcome.used == outcome.frames
    assert not outcome.warnings & {"run_disagrees", "missed_mark", "extra_mark", "dragged_mark"}
    assert rms(outcome.gaps_u) < 1.5
    assert np.abs(outcome.errors_u).max() < 2
