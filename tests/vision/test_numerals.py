"""A dial's numerals, and its revolution counter."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gaugemark
from benchmarks.common import rms
from benchmarks.dials import NUMBERINGS, labelled_faces, numbered_faces, read_all, turned
from gaugemark.datasets.simulate.dials import simulate_face
from gaugemark.vision.dial import read_dial, with_tip, with_zero
from gaugemark.vision.dial.face.digits import code_of
from gaugemark.vision.dial.face.numerals import Row
from gaugemark.vision.dial.face.sequences import match_sequence
from gaugemark.vision.dial.face.zero import Numbering

GAUGE = {"divisions": 100, "pixel_um": 90.0}


@pytest.fixture(scope="module")
def on_its_side():
    image, _ = simulate_face(3, zero_deg=108.0, reading_div=23.5, turns=4, **GAUGE)
    return image, read_dial(image)


def chances_of(texts):
    chances = np.zeros((len(texts), 1120))
    chances[range(len(texts)), [code_of(text) for text in texts]] = 0.9
    return chances


@pytest.mark.parametrize("name", [name for name in NUMBERINGS if name != "no numerals"])
def test_the_printed_0_is_found_however_the_scale_is_numbered(name):
    for trial in read_all(numbered_faces(name, 2)):
        assert abs(trial.error_div(trial.dial)) < 0.5
        assert not trial.is_flagged
        assert trial.counter_is_right is not False


def test_other_makes_and_the_hard_dials_are_read_at_any_turn(shared):
    for table in ("dials", "hard-dials"):
        for trial in read_all(turned(labelled_faces(shared / f"images/real/{table}.csv"), 1)):
            assert trial.dial.divisions == trial.truth.divisions
            assert abs(trial.error_div(trial.dial)) < 0.5
            assert "zero_uncertain" not in trial.dial.flags


def test_the_numerals_are_given_as_read_with_the_faces_top(on_its_side):
    dial = on_its_side[1]
    assert sorted(int(numeral.text) for numeral in dial.numerals) == list(range(0, 100, 10))
    assert dial.upright_deg == pytest.approx(108, abs=0.1)


def test_a_given_zero_rules_even_if_it_is_0_degrees(on_its_side):
    dial = gaugemark.read_dial(on_its_side[0], None, 0.0)
    assert dial.reading_div == pytest.approx(53.5, abs=0.05)
    assert "zero_differs" in dial.flags and "zero_uncertain" not in dial.flags
    assert "zero_differs" not in read_dial(on_its_side[0], zero_deg=100).flags


@pytest.mark.parametrize(
    "scene",
    [{"numerals": False}, {"numbering": "twice", "radial_numerals": True, "divisions": 200}],
)
def test_a_zero_that_the_numerals_do_not_settle_is_flagged(scene):
    dial = read_dial(simulate_face(1, zero_deg=2.0, **(GAUGE | scene))[0])
    assert "zero_uncertain" in dial.flags
    assert dial.zero_deg == pytest.approx(2, abs=0.1)


@settings(max_examples=30)
@given(st.integers(0, 9), st.sets(st.integers(0, 9), max_size=2), st.booleans())
def test_two_numerals_from_a_reversed_row_do_not_move_the_zero(zero, misread, balanced):
    numbers = (np.arange(10) - zero) % 10
    values = 10 * (np.minimum(numbers, 10 - numbers) if balanced else numbers)
    texts = [str(100 - value if place in misread else value) for place, value in enumerate(values)]
    sequence = match_sequence(chances_of(texts), closed=True).sequence
    assert (sequence.zeros, sequence.step) == ((zero,), 10)
    assert misread or sequence.sense == (0 if balanced else 1)


@pytest.mark.parametrize(("divisions_apart", "belied"), [(10, False), (20, False), (8, True)])
def test_the_numerals_check_the_count_of_divisions(divisions_apart, belied):
    match = match_sequence(chances_of([str(10 * n) for n in range(10)]), closed=True)
    numbering = Numbering(np.arange(10) * divisions_apart, Row(match, np.zeros(10), 0.1, None))
    assert numbering.belies_count == belied


@pytest.mark.parametrize(("sense", "reading_div"), [(1, 99.5), (-1, 99.5), (1, 0.5), (-1, 50.0)])
def test_the_counter_runs_either_way_and_the_pointer_decides_near_a_whole_turn(sense, reading_div):
    scene = {"counter_sense": sense, "reading_div": reading_div, "turns": 6, "bezel_deg": 20.0}
    assert read_dial(simulate_face(3, **scene, **GAUGE)[0]).turns == 6


@pytest.mark.parametrize("turns", [3, 4, 5])
def test_a_counter_whose_marks_are_plainer_than_its_crowded_numerals(turns):
    assert read_dial(simulate_face(turns, turns=turns, **GAUGE)[0]).turns == turns


def test_a_counter_without_numerals_or_a_hand_gives_no_turns(on_its_side):
    image, dial = on_its_side
    counter = dial.counter
    centre, end = (
        np.rint(point).astype(int).tolist() for point in (counter.centre_px, counter.hand_px)
    )
    face = int(np.median(image[centre[1] - 30 : centre[1] + 30, centre[0] - 30 : centre[0] + 30]))
    assert read_dial(cv2.line(image.copy(), centre, end, face, 8)).turns is None
    assert read_dial(simulate_face(3, numerals=False, **GAUGE)[0]).turns is None


def test_turns_follow_a_tip_or_zero_placed_by_hand(on_its_side):
    dial = on_its_side[1]
    assert dial.turns == 4
    assert with_tip(dial, *dial.marks[99].middle_px).turns == 3
    assert with_zero(dial, dial.zero_deg + 180).turns is None  # half a turn from the counter
    assert with_zero(replace(dial, counter=None), dial.zero_deg).turns is None


def test_the_cover_through_an_ordinary_lens_has_a_true_u():
    scenes = [simulate_face(seed, distance_mm=400.0, **GAUGE) for seed in range(12)]
    read = [(gaugemark.read_dial(image), truth.tip_cover_percent) for image, truth in scenes]
    ratios = [(d.tip_cover_percent - true) / d.u_tip_cover_percent for d, true in read if d.tip_px]
    assert 0.5 < rms(ratios) < 1.3
