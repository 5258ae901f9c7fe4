"""Errors against known truth, and whether the claimed uncertainties match them."""

import cv2
import numpy as np
import pytest

from benchmarks.common import rms
from benchmarks.marks_scoring import Tally, pull_px, reference_frames
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import SCENES, render_frame, simulate_mark
from gaugemark.datasets.simulate.metal import LIGHTS
from gaugemark.vision.marks import find_marks, round_marks

TARGETS_PX = {
    "punch-coaxial": 0.07,
    "punch-ring": 0.07,
    "punch-round-bar": 0.085,
    "punch-oblique": 0.25,
    "laser-dot": 0.12,
    "laser-hollow": 0.125,
    "laser-line": 0.055,
    "scribed-line": 0.03,
    "laser-cross": 0.07,
}
SMALL_FRAME = {"width_px": 280, "height_px": 220}


def tally_of(frames):
    tally = Tally()
    for image, truth in frames:
        tally.add_marks(find_marks(image), truth)
    return tally


@pytest.mark.parametrize("scene", TARGETS_PX)
def test_the_reference_frames_meet_their_targets(shared, scene):
    tally = tally_of(reference_frames(shared / "images/simulated", scene))
    assert (tally.missed, tally.false, tally.flagged) == (0, 0, 0)
    assert tally.rms_px <= TARGETS_PX[scene]
    assert rms(tally.over_u) < 1.3


@pytest.mark.parametrize("gamma", [1.0, 1.4, 1.8])
@pytest.mark.parametrize("zoom", [0.5, 0.75, 1.5])
def test_the_inner_side_of_a_lit_crest_is_not_taken_for_the_rim(shared, zoom, gamma):
    how = cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
    for image, truth in reference_frames(shared / "images/simulated", "punch-oblique"):
        zoomed = cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=how)
        mark = find_marks((255 * (zoomed / 255) ** gamma).astype(np.uint8))[0]
        true_px = (np.array([truth.x_px, truth.y_px]) + 0.5) * zoom - 0.5
        assert np.abs(true_px - (mark.x_px, mark.y_px)).max() < 4 * mark.u_px


def test_patches_that_compression_leaves_are_no_marks(shared):
    image, _ = reference_frames(shared / "images/simulated", "scribed-line")[7]
    flat = cv2.convertScaleAbs(
        cv2.resize(cv2.GaussianBlur(image, (0, 0), 2), None, fx=2, fy=2), alpha=0.2
    )
    stored = cv2.imencode(".jpg", flat, [cv2.IMWRITE_JPEG_QUALITY, 50])[1]
    assert [mark.kind for mark in find_marks(cv2.imdecode(stored, cv2.IMREAD_GRAYSCALE))] == [
        "line"
    ]


def test_a_hollow_dots_inner_edge_helps_to_place_it(shared, monkeypatch):
    frames = reference_frames(shared / "images/simulated", "laser-hollow")
    by_both = tally_of(frames).rms_px
    monkeypatch.setattr(round_marks, "with_inner_edge", lambda pyramid, outer, polarity: outer)
    assert by_both < 0.97 * tally_of(frames).rms_px


def test_a_clean_disc_is_measured_at_its_bound(shared):
    frames = reference_frames(shared / "images/simulated", "clean")
    tally = tally_of(frames)
    assert tally.rms_px < 1.2 * rms([truth.bound_px for _, truth in frames])
    assert 0.6 < rms(tally.over_u) < 1.3


def test_the_reference_blanks_hold_nothing(shared):
    paths = list((shared / "images/simulated/blank").iterdir())
    assert [find_marks(read_image(path)) for path in paths] == [()] * 4


@pytest.mark.parametrize("light", LIGHTS)
def test_scratches_dust_and_stains_are_no_marks(light):
    for seed in range(4):
        assert find_marks(render_frame([], 480, 360, seed, light, flaws=2.0)) == ()


@pytest.mark.parametrize(
    "look",
    [
        {},
        {"noise": 16.0},
        {"blur_px": 2.0},
        {"contrast": 0.3},
        {"exposure": 2.2},
        {"jpeg_quality": 25},
    ],
    ids=str,
)
def test_u_matches_the_errors_or_the_mark_is_flagged(look):
    scenes = [scene for scene in TARGETS_PX if scene != "punch-oblique" or "contrast" not in look]
    frames = [simulate_mark(s, seed, **SMALL_FRAME, **look) for s in scenes for seed in range(8)]
    tally = Tally()
    for image, truth in frames:
        marks = find_marks(image)
        assert len(marks) == 1
        if not marks[0].flags:
            tally.add_marks(marks, truth)
    assert tally.missed == tally.false == 0
    assert len(tally.errors) > 0.8 * len(frames)
    assert 0.6 < rms(tally.over_u) < 1.3


def test_noise_does_not_pass_a_rough_rim_for_a_clean_disc():
    frames = [simulate_mark("punch-ring", s, noise=20.0, **SMALL_FRAME) for s in range(24)]
    assert np.abs(tally_of(frames).over_u).max() < 4


@pytest.mark.parametrize("scene", [s for s in SCENES if s.endswith(("ring", "line", "clean"))])
def test_nothing_pulls_a_mark_towards_a_pixels_centre(scene):
    assert pull_px(scene, 1) < 0.01
