"""Whole dial faces."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.common import rms
from benchmarks.dials import errors_with_u, labelled_faces, read_all, simulated_faces, turned
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.dials import FACES, simulate_face
from gaugemark.datasets.simulate.marks import simulate_mark
from gaugemark.vision.dial import read_dial, with_tip, with_zero
from gaugemark.vision.dial.face.pattern import LONG, SHORT, find_extent

COARSE = {"pixel_um": 70.0}  # quick to render


@pytest.fixture(scope="module")
def face():
    image, truth = simulate_face(5, divisions=100, reading_div=23.5, tip_cover_percent=50, **COARSE)
    return image, truth, read_dial(image)


def test_the_hand_held_photographs_are_read_at_any_turn_with_their_counter(shared):
    trials = read_all(turned(labelled_faces(shared / "images/real/indicators.csv"), 1))
    counters = [trial.counter_is_right for trial in trials]
    assert counters.count(True) >= 0.85 * 58
    assert counters.count(False) <= 1  # one label says 0.95 mm where the counter shows 8.95
    errors = np.abs([trial.error_div(trial.dial) for trial in trials])
    assert len(trials) == 58
    assert np.mean(errors <= 1) >= 0.95
    assert all(trial.is_flagged for trial, error in zip(trials, errors, strict=True) if error > 3)


def test_other_makes_are_counted_and_read(shared):
    trials = read_all(labelled_faces(shared / "images/real/dials.csv"))
    assert [trial.dial.divisions for trial in trials] == [100, 100, 200, 100, 100, 80]
    assert max(abs(trial.error_div(trial.dial)) for trial in trials) < 0.7


def test_the_reference_faces_meet_their_targets(shared):
    trials = read_all(labelled_faces(shared / "images/simulated/dials.csv"))
    centres = [complex(t.dial.centre_x_px, t.dial.centre_y_px) - t.truth.centre_px for t in trials]
    assert rms(np.abs(centres)) < 0.1
    assert rms([errors_with_u(trial)["reading"][0] for trial in trials]) < 0.03
    assert rms([errors_with_u(trial)["width"][0] for trial in trials]) < 12


def test_every_kind_of_face_is_read_within_its_uncertainties():
    scenes = {name: look | COARSE for name, look in FACES.items()}
    trials = [t for name in scenes for t in read_all(simulated_faces(name, scenes, 6, first=1))]
    assert all(trial.dial.divisions == trial.truth.divisions for trial in trials)
    assert not any(trial.is_flagged for trial in trials)
    found = [errors_with_u(trial) for trial in trials]
    for result in ("reading", "width", "cover"):
        assert 0.6 < rms([np.divide(*each[result]) for each in found if result in each]) < 1.3


def test_marks_are_short_medium_or_long_and_counted_from_zero(face):
    _, truth, dial = face
    assert [mark.length for mark in dial.marks[:11:5]] == ["long", "medium", "long"]
    assert [mark.length for mark in dial.marks].count("short") == 80
    assert (dial.zero_deg - truth.zero_deg + 180) % 360 - 180 == pytest.approx(0, abs=0.05)


@settings(max_examples=8)
@given(st.floats(0, 360))
def test_turning_the_picture_with_its_zero_keeps_the_reading(face, turn_deg):
    image, truth, _ = face
    turn = cv2.getRotationMatrix2D((truth.centre_x_px, truth.centre_y_px), -turn_deg, 1)
    moved = cv2.warpAffine(image, turn, image.shape[1::-1], flags=cv2.INTER_CUBIC)
    assert read_dial(moved, zero_deg=turn_deg).reading_div == pytest.approx(23.5, abs=0.03)


def test_a_dial_is_found_in_the_corner_of_a_larger_picture(face):
    image, truth, _ = face
    dial = read_dial(cv2.copyMakeBorder(image, 900, 0, 1500, 0, cv2.BORDER_CONSTANT, value=90))
    assert (dial.centre_x_px - 1500, dial.centre_y_px - 900) == pytest.approx(
        (truth.centre_x_px, truth.centre_y_px), abs=0.1
    )


def test_the_pivots_offset_is_reported():
    dial = read_dial(simulate_face(2, pivot_mm=(0.3, 0.4), **COARSE)[0])
    assert dial.pivot_offset_px * 0.07 == pytest.approx(0.5, abs=0.05)


def test_a_tip_as_dark_and_narrow_as_the_mark_under_it_gives_no_cover():
    hidden = {"ink": 0.1, "pointer": 0.1, "tip_width_mm": 0.1, "mark_width_mm": 0.2, "shadow": 0.0}
    dial = read_dial(simulate_face(1, reading_div=32.0, divisions=100, pixel_um=40.0, **hidden)[0])
    assert dial.reading_div == pytest.approx(32, abs=0.05)
    assert "tip_hidden" in dial.flags
    assert dial.tip_cover_percent is None


def test_a_face_without_a_pointer_is_an_error(face):
    image, truth, dial = face
    centre = round(truth.centre_x_px), round(truth.centre_y_px)
    blank = int(np.median(image[centre[1] - 100 : centre[1] + 100, centre[0] - 100 : centre[0]]))
    bare = read_dial(cv2.circle(image.copy(), centre, round(0.9 * dial.radius_px), blank, -1))
    assert bare.reading_div is None
    assert "no pointer" in bare.error


def test_two_hands_of_one_length_are_flagged(face):
    image, truth, dial = face
    centre = np.rint([truth.centre_x_px, truth.centre_y_px]).astype(int)
    tip = np.rint(centre + dial.radius_px * np.array([-0.6, 0.8])).astype(int)
    two = cv2.line(image.copy(), centre.tolist(), tip.tolist(), 20, 5, cv2.LINE_AA)
    assert "pointer_uncertain" in read_dial(two).flags


def test_another_count_than_the_one_given_is_flagged(face):
    assert "divisions_differ" in read_dial(face[0], divisions=50).flags


@pytest.mark.parametrize(
    ("name", "divisions", "blurs_px"),
    [
        ("gauge-breaker-psi-hazy.png", 80, (8, 9, 10)),
        ("indicator-shahe-0001mm-200div.jpg", 200, (1.3, 1.45, 1.6)),
    ],
)
def test_a_count_that_blur_has_thinned_is_flagged(shared, name, divisions, blurs_px):
    image = read_image(shared / "images/real/dials" / name)
    dials = [read_dial(cv2.GaussianBlur(image, (0, 0), blur_px)) for blur_px in blurs_px]
    miscounted = [dial for dial in dials if dial.divisions not in (None, divisions)]
    assert all(set(dial.flags) - {"tip_hidden"} for dial in miscounted)
    # The other miscounts are of a second scale on the same face.
    thinned = [dial for dial in miscounted if dial.divisions <= divisions / 2]
    assert thinned
    assert all("divisions_uncertain" in dial.flags for dial in thinned)


def test_a_coarse_scale_is_trusted_if_it_is_sharp_or_its_count_is_given():
    scene = {"divisions": 40, "span_deg": 270.0, "reading_div": 12.5, **COARSE}
    sharp, blurred = (simulate_face(5, blur_px=blur_px, **scene)[0] for blur_px in (0.7, 2.0))
    assert "divisions_uncertain" in read_dial(blurred).flags
    for dial in (read_dial(sharp), read_dial(blurred, divisions=40)):
        assert dial.divisions == 40
        assert not {"divisions_uncertain", "divisions_differ"} & set(dial.flags)


@pytest.mark.parametrize(("count", "is_sure"), [(80, True), (82, False)])
def test_an_odd_end_to_a_scale_of_alternating_marks_is_in_doubt(count, is_sure):
    numbers = np.arange(-10, 98)
    inked = (numbers >= 0) & (numbers <= count)
    extent = find_extent(numbers, 1.0 * inked, ~inked, np.array([LONG, SHORT]), per_turn=107.6)
    assert (len(extent.numbers) - 1, extent.sure) == (count, is_sure)


def test_a_face_blurred_past_reading_is_an_error():
    image, _ = next(simulated_faces("dark", FACES, 1))
    dial = read_dial(image)
    division_px = 2 * np.pi * dial.radius_px / dial.divisions
    assert read_dial(cv2.GaussianBlur(image, (0, 0), 0.42 * division_px)).error


def test_pictures_of_other_things_are_errors(shared):
    real = shared / "images/real"
    paths = [*(real / "marks").iterdir(), *(real / "blank").iterdir()]
    others = [*map(read_image, paths), simulate_mark("laser-hollow", 1)[0], np.zeros((3, 3))]
    for image in others:
        dial = read_dial(image)
        assert dial.error
        assert dial.reading_div is None


def test_a_tip_or_zero_placed_by_hand_changes_the_reading(face):
    _, _, dial = face
    moved = with_tip(dial, *dial.marks[40].middle_px)
    assert moved.reading_div == pytest.approx(40, abs=0.05)
    assert moved.u_reading_div > dial.u_reading_div
    assert with_zero(dial, dial.zero_deg + 36).reading_div == pytest.approx(13.5, abs=0.03)
