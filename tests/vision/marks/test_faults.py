"""What real frames add to a mark: halos, stains, scratches, drags, and a machine's drawings."""

import math
from dataclasses import replace

import cv2
import numpy as np
import pytest

from benchmarks.marks_scoring import Tally, enlarged, errors_px, labelled, reference_frames
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import MarkShape, render_frame, simulate_mark
from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.vision.drawings import Drawings
from gaugemark.vision.marks import find_marks

FRAME = {"width_px": 320, "height_px": 240}
PUNCH = MarkShape("punch", 160.3, 120.6, 60)
Y, X = np.mgrid[:240, :320]


def frame(*shapes, **look):
    return render_frame(shapes, 320, 240, 3, **look)


def off_px(mark, truth):
    return math.dist((mark.x_px, mark.y_px), (truth.x_px, truth.y_px))


def laid_on(image, truth, seed, **style):
    size_px = truth.size_px * (1 if truth.kind in ("punch", "dot") else 3)
    return overdraw(image, seed, around_px=(truth.x_px, truth.y_px), size_px=size_px, **style)


@pytest.mark.parametrize("flaw", ["stain", "ring", "halo"])
def test_what_lies_round_a_mark_does_not_take_its_place(flaw):
    radii = np.hypot(X - 168, Y - 117)
    dimming = {
        "stain": 0.45 * np.clip(90 - radii, 0, 1),
        "ring": 0.7 * np.exp(-((radii - 85) ** 2) / 6),
        "halo": 0.6 / (1 + np.exp((radii - 42) / 4)),
    }[flaw]
    best, *others = find_marks((frame(PUNCH, blur_px=1.6) * (1 - dimming)).astype(np.uint8))
    assert off_px(best, PUNCH) < min(3 * best.u_px, 1)
    assert all("doubtful" in mark.flags for mark in others)


def test_a_thin_bright_line_may_be_a_scratch_unless_lines_are_expected():
    image = frame(MarkShape("line", 160, 120, 8), inverted=True)
    assert [mark.flags for mark in find_marks(image)] == [("doubtful",)]
    assert [mark.flags for mark in find_marks(image, "line")] == [()]


def test_an_enlarged_ragged_dot_is_placed_as_well_as_by_its_centroid():
    ours, plain = Tally(), Tally()
    for seed in range(10):
        image, truth = enlarged(simulate_mark("laser-dot", seed, flaws=0.0, **FRAME), 2.0)
        ours.add_marks(find_marks(image), truth)
        dark = image < (np.median(image) + np.quantile(image, 0.02)) / 2
        *_, stats, centres = cv2.connectedComponentsWithStats(dark.view(np.uint8))
        plain.add_points([centres[1 + stats[1:, cv2.CC_STAT_AREA].argmax()]], truth)
    assert ours.missed == 0
    assert ours.rms_px < 1.05 * plain.rms_px


@pytest.mark.parametrize("kind", ["line", "cross"])
def test_a_smeared_stroke_is_dragged(kind):
    bare = frame().astype(float)
    burn = frame(MarkShape(kind, 150, 120, 16)) - bare
    smear = np.min([np.roll(burn, by, axis=1) * (1 - by / 17) for by in range(12)], axis=0)
    (mark,) = find_marks(np.clip(bare + smear, 0, 255).astype(np.uint8))
    assert (mark.kind, "dragged" in mark.flags) == (kind, True)
    assert abs(mark.x_px - 150) < 2 * mark.u_px


def test_a_small_one_sided_mark_is_found_on_a_second_look():
    for seed in (10_003, 10_011, 10_028):
        image, truth = simulate_mark("punch-oblique", seed, size_px=28.0, **FRAME)
        (mark,) = find_marks(image)
        assert off_px(mark, truth) < 1


def test_an_expected_mark_is_found_below_the_grain_and_none_on_bare_metal():
    alone, helped = Tally(), Tally()
    for seed in range(12):
        image, truth = simulate_mark("punch-ring", seed, contrast=0.1, **FRAME)
        alone.add_marks(find_marks(image), truth)
        helped.add_marks(find_marks(image, "punch", truth.size_px, expected=True), truth)
        assert not find_marks(render_frame([], 320, 240, seed), "punch", 70, expected=True)
    assert helped.missed < alone.missed / 2


@pytest.mark.parametrize("scene", ["punch-oblique", "laser-hollow", "laser-line", "laser-cross"])
def test_drawn_pixels_carry_no_weight(scene):
    image, truth = simulate_mark(scene, 1, **FRAME)
    drawings = Drawings(laid_on(image, truth, 1).cover > 0)
    one, other = (
        find_marks(np.where(drawings.mask, ink, image), drawings=drawings)[0]
        for ink in np.uint8([0, 255])
    )
    assert off_px(one, other) < 0.1 * one.u_px


@pytest.mark.parametrize("scene", ["punch-ring", "punch-oblique", "laser-dot", "scribed-line"])
def test_a_crosshair_and_circle_cost_little(scene):
    bare, drawn = Tally(), Tally()
    for seed in range(8):
        image, truth = simulate_mark(scene, seed, **FRAME)
        bare.add_marks(find_marks(image), truth)
        drawn.add_marks(find_marks(laid_on(image, truth, seed).image), truth)
    assert drawn.missed == drawn.false == 0
    assert drawn.rms_px < 1.5 * bare.rms_px
    assert np.abs(drawn.over_u).max() < 4


def test_a_rim_that_a_thick_tool_covers_is_flagged():
    ring = np.abs(np.hypot(X - 161, Y - 121) - 30) < 2
    (mark,) = find_marks(frame(PUNCH) * ~ring, drawings=Drawings(ring))
    assert "rim_lost" in mark.flags
    assert off_px(mark, PUNCH) < 3 * mark.u_px


def test_a_glint_on_the_lit_wall_is_not_taken_for_its_end(shared):
    image, truth = list(reference_frames(shared / "images/simulated", "punch-oblique"))[3]
    (mark,) = find_marks(laid_on(image, truth, 23, ink="black", finish="scaled").image)
    assert off_px(mark, truth) < min(3 * mark.u_px, 0.6)


def test_an_arc_that_is_wholly_hidden_widens_u_and_a_crossing_line_does_not():
    image = frame(PUNCH, blur_px=0.6)
    arc = (np.abs(np.hypot(X - PUNCH.x_px, Y - PUNCH.y_px) - 30) < 2) & (X < 145)
    cross = (np.abs(X - 160) < 2) | (np.abs(Y - 120) < 2)
    bare, buried, crossed = (
        find_marks(image, drawings=mask if mask is None else Drawings(mask))[0]
        for mask in (None, arc, cross)
    )
    assert buried.u_px > 0.3 and crossed.u_px < 1.3 * bare.u_px


@pytest.mark.parametrize("ink", ["green", "white", "black"])
def test_a_drawing_is_no_mark(ink):
    tools = ("crosshair", "circle", "box")
    assert find_marks(overdraw(frame(), tools=tools, ink=ink, thickness_px=2).image) == ()


def test_the_reference_frames_with_drawings_are_within_their_u(shared):
    folder = shared / "images/simulated"
    for row, truth in labelled(folder / "drawn.csv"):
        (mark,) = find_marks(read_image(folder / row["file"]))
        across = replace(truth, angle_deg=mark.angle_deg)
        error_px = errors_px((mark.x_px, mark.y_px), across)
        assert (mark.kind, mark.flags) == (truth.kind, ())
        assert np.abs(error_px).max() < 3 * mark.u_px, row
