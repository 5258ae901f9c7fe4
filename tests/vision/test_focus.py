import csv

import numpy as np
import pytest

from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.dials import FACES, simulate_focus_stack
from gaugemark.vision.dial.focus import measure_focus


@pytest.fixture(scope="module")
def stack():
    return simulate_focus_stack(1, tip_height_mm=0.47)


def height(focus):
    return focus.tip_peak - focus.face_peak


def test_reference_stack_gives_its_height_even_from_every_third_frame(shared):
    folder = shared / "images" / "simulated"
    rows = list(csv.DictReader((folder / "focus.csv").read_text("utf-8").splitlines()))
    frames = [read_image(folder / row["image"]) for row in rows]
    heights = [float(row["z_mm"]) for row in rows]
    assert height(measure_focus(frames, heights)) == pytest.approx(0.318, abs=0.003)
    assert height(measure_focus(frames[::3], heights[::3])) == pytest.approx(0.318, abs=0.005)


@pytest.mark.parametrize(
    ("seed", "overrides"),
    [
        (3, {}),
        (4, FACES["dark"]),
        (5, {"noise": 10}),
        (6, {"step_mm": 0.12}),
        (7, {"divisions": 200}),
    ],
)
def test_height_is_interpolated_between_frames(seed, overrides):
    frames, heights, truth = simulate_focus_stack(seed, **overrides)
    focus = measure_focus(frames, heights)
    error = abs(height(focus) - truth.tip_height_mm)
    assert error < min(0.01, 3 * np.hypot(focus.u_tip_peak, focus.u_face_peak))


def test_order_unit_direction_drift_and_exposure_do_not_matter(stack):
    frames, heights, _ = stack
    rng = np.random.default_rng(0)
    shaken = [np.roll(frame, rng.integers(-1, 2), 1) * rng.uniform(0.8, 1) for frame in frames]
    order = rng.permutation(len(frames))
    focus = measure_focus([shaken[i] for i in order], [-1000 * heights[i] for i in order])
    assert list(focus.heights) == sorted(focus.heights)
    assert height(focus) == pytest.approx(-470, abs=6)


@pytest.mark.parametrize(
    ("kept", "words"),
    [(np.s_[6:], "face. Add frames below"), (np.s_[:-6], "tip. Add frames above")],
)
def test_a_stack_that_misses_a_peak_is_refused(stack, kept, words):
    frames, heights, _ = stack
    focus = measure_focus(frames[kept], heights[kept])
    assert words in focus.error and focus.error_zh
    assert focus.tip_peak is None and focus.face_peak is None


def test_a_tip_over_a_mark_is_refused():
    frames, heights, _ = simulate_focus_stack(1, reading_div=7.0, step_mm=0.12)
    assert "between two marks" in measure_focus(frames, heights).error


def test_stacks_that_show_nothing_are_refused(stack):
    frames, heights, _ = stack
    assert "5 heights" in measure_focus(frames[:4], heights[:4]).error
    assert "differ in size" in measure_focus([frames[0][:99], *frames[1:]], heights).error
    assert "No frame" in measure_focus([np.zeros((99, 99))] * 6, heights[:6]).error
    assert "misses the peak" in measure_focus([frames[5]] * 6, heights[:6]).error
