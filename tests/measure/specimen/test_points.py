from cmath import rect
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.specimen import from_points
from gaugemark.measure.specimen.model import Layout, TypedPoint
from gaugemark.words import InputError

TRUE_MM = {1: 0.0, 2: 10.012, 3: 19.993, 4: 30.021, 5: 40.008, 6: 49.97}
LAYOUT = Layout(10, 6)


def points(angle_rad=0.0, start=0j):
    rows = [
        (n, run, start * run + rect(mm, angle_rad))
        for run in (1, 2, 3)
        for n, mm in TRUE_MM.items()
    ]
    return [TypedPoint(n, run, at.real, at.imag, f"row {i}") for i, (n, run, at) in enumerate(rows)]


def distances(specimen):
    return {mark.mark: mark.distance_mm for mark in specimen.marks}


@given(
    st.floats(-3.2, 3.2), st.complex_numbers(max_magnitude=300), st.randoms(use_true_random=False)
)
def test_direction_zero_and_row_order_change_nothing(angle_rad, start, random):
    specimen = from_points(random.sample(points(angle_rad, start), 18), LAYOUT)
    assert distances(specimen) == pytest.approx(TRUE_MM, abs=1e-9)
    assert specimen.notices == () and specimen.length(1, 6).terms == ()


def test_a_gap_in_the_numbers_is_a_missed_mark():
    specimen = from_points([point for point in points() if point.mark != 3], LAYOUT)
    assert [(notice.code, notice.mark) for notice in specimen.notices] == [("missed_mark", 3)]
    assert distances(specimen)[4] == pytest.approx(30.021)


def test_repeats_without_run_numbers_are_runs():
    assert from_points([replace(point, run=1) for point in points()], LAYOUT).runs == (1, 2, 3)


def test_a_run_that_disagrees_stays_in_the_mean():
    typed = points()
    typed[9] = replace(typed[9], x_mm=typed[9].x_mm + 0.09)
    specimen = from_points(typed, LAYOUT)
    assert [(notice.code, notice.mark) for notice in specimen.notices] == [("run_disagrees", 4)]
    assert distances(specimen)[4] == pytest.approx(30.051)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x_mm": 300.21}, "row 9: mark 4 is far from its place"),
        ({"mark": 3}, "row 9: mark 3 is listed twice"),
        ({"mark": 7}, "row 9: mark 7 is not between 1 and 6"),
    ],
)
def test_a_bad_row_is_named(change, message):
    typed = points()
    typed[9] = replace(typed[9], **change)
    with pytest.raises(InputError, match=message):
        from_points(typed, LAYOUT)


@pytest.mark.parametrize(("layout", "key"), [(Layout(5, 6), "pitch_mm"), (Layout(10, 31), "count")])
def test_a_layout_that_the_points_contradict_is_refused(layout, key):
    with pytest.raises(InputError, match=key):
        from_points(points(), layout)
