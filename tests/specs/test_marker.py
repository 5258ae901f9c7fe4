from math import sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.specimen.model import Length, PlacedMark, Specimen
from gaugemark.measure.terms import Term
from gaugemark.specs.common.pairs import even_pairs
from gaugemark.words import InputError, Text

NAME = "gauge-length-marker"
HEADER = "item place nominal_mm reading_mm"
IMAGING = Term("mark_centres", Text("Centres", "中心"), 0.001)


class KnownSpecimen:
    """Marks at known places. The runs read each length 1 µm short, true, and 1 µm long."""

    pitch_mm = 10
    joints = 0

    def __init__(self, count=31, deviations=None, missed=(), dragged=()):
        self.count = count
        self.marks = tuple(
            PlacedMark(n, 10 * (n - 1) + off, 0, off, "dragged" if n in dragged else "sound")
            for n in range(1, count + 1)
            if n not in missed
            for off in [(deviations or {}).get(n, 0.0)]
        )

    def length(self, first, last):
        at = {mark.mark: mark.distance_mm for mark in self.marks}
        if first not in at or last not in at:
            return None
        return Length(
            tuple(at[last] - at[first] + d for d in (-0.001, 0, 0.001)), (IMAGING,), self.joints
        )


def places(job, item):
    return [result.place for result in job.all(item)]


def runs(item, place, nominal, *readings):
    return [(item, place, nominal, reading) for reading in readings]


def test_errors_are_nominal_less_measured_and_the_worst_keeps_its_sign(evaluate):
    job = evaluate(NAME, KnownSpecimen(deviations={7: -0.01, 19: 0.02, 31: 0.015}))
    assert places(job, "any_error") == ["1-7", "1-13", "1-19", "1-25", "1-31"]
    assert [r.value for r in job.all("any_error")] == pytest.approx([0.01, 0, -0.02, 0, -0.015])
    assert [r.at_mm for r in job.all("any_error") if r.worst] == [180]
    assert sum(r.worst for r in job.all("adjacent_error")) == 1
    assert job.one("max_error").value == pytest.approx(-0.005)
    assert {notice.code for notice in job.outcome.warnings} == {"assumed_input", "environment"}


def test_the_budget_adds_imaging_terms_and_says_that_s_was_pooled(evaluate):
    job = evaluate(NAME, KnownSpecimen(), environment={"temperature_c": 27})
    assert job.budget("any_error", 300) == pytest.approx(
        {
            "machine": 0.0045 / sqrt(3),
            "temperature": 300 * 11.5e-6 * 7 / sqrt(3),
            "repeatability_pooled": 0.001 / sqrt(3),
            "mark_centres": 0.001,
        }
    )
    assert job.one("max_error").u == pytest.approx(job.one("any_error", 300).u / 3)
    assert "one specimen" in job.remarks


def test_each_joint_adds_the_fixed_part_of_the_machines_mpe(evaluate):
    specimen = KnownSpecimen()
    specimen.joints = 2
    budget = evaluate(NAME, specimen).budget("any_error", 300)
    assert budget["machine_joints"] == pytest.approx(0.003 * sqrt(2 / 3))


def test_a_missed_or_dragged_mark_gives_way_and_shifts_no_nominal_length(evaluate):
    job = evaluate(NAME, KnownSpecimen(missed={7}, dragged={13, 12}))
    assert [(r.place, r.at_mm) for r in job.all("any_error")][:3] == [
        ("1-6", 50),
        ("1-14", 130),
        ("1-19", 180),
    ]


def test_a_missed_last_mark_shortens_the_greatest_length_as_a_departure(evaluate):
    job = evaluate(NAME, KnownSpecimen(missed={31}))
    assert (job.one("max_error").place, job.one("max_error").at_mm) == ("1-30", 290)
    assert "1-30 of 31" in job.said("too_few_points")


@given(st.integers(2, 70), st.integers(0, 10**6))
def test_any_count_gives_distinct_lengths_and_a_pair_from_each_third(evaluate, count, seed):
    job = evaluate(NAME, KnownSpecimen(count), marks={"seed": seed})
    assert len(set(places(job, "any_error"))) == min(5, count - 1)
    assert places(job, "any_error")[-1] == f"1-{count}"
    middles = [int(place.split("-")[0]) - 0.5 for place in places(job, "adjacent_error")]
    assert len(middles) == min(3, count - 1)
    if count > 3:
        assert [int(3 * middle / (count - 1)) for middle in middles] == [0, 1, 2]
    assert bool(job.said("too_few_points")) == (count < 6)


def test_only_the_seed_or_the_serial_number_changes_the_draw(evaluate):
    def draw(specimen=None, **sections):
        return places(evaluate(NAME, specimen or KnownSpecimen(), **sections), "adjacent_error")

    first = draw(instrument={"serial": "A"})
    edited = {"instrument": {"serial": "A", "maker": "M"}, "certificate": {"customer": "C"}}
    assert first == draw(KnownSpecimen(deviations={5: 0.1}), **edited)
    assert first != draw(instrument={"serial": "B"})
    assert draw(marks={"seed": 0}, instrument={"serial": "B"}) == draw(marks={"seed": 0})
    assert len({tuple(draw(marks={"seed": seed})) for seed in range(8)}) > 5


def test_the_users_pairs_are_used_and_an_unmeasured_one_is_told(evaluate):
    marks = {"any_pairs": [[9, 2], [1, 7]], "adjacent_pairs": [[3, 4]]}
    job = evaluate(NAME, KnownSpecimen(missed={7}), marks=marks)
    assert (job.one("any_error").place, job.one("any_error").at_mm) == ("2-9", 70)
    assert places(job, "adjacent_error") == ["3-4"]
    assert "1-7" in job.said("missing_item")


@pytest.mark.parametrize(
    "marks", [{"any_pairs": [[1, 40]]}, {"any_pairs": [[3, 3]]}, {"adjacent_pairs": [[3, 5]]}]
)
def test_an_impossible_pair_is_refused(evaluate, marks):
    with pytest.raises(InputError, match=next(iter(marks))):
        evaluate(NAME, KnownSpecimen(), marks=marks)


@given(st.lists(st.integers(-50, 50), min_size=4, max_size=25))
def test_the_worst_of_all_is_that_of_a_full_search(evaluate, offsets_um):
    deviations = {n: um / 1000 for n, um in enumerate(offsets_um, start=1)}
    job = evaluate(NAME, KnownSpecimen(len(deviations), deviations))
    steps = [abs(deviations[n + 1] - deviations[n]) for n in range(1, len(deviations))]
    assert abs(job.one("worst_adjacent_error").value) == pytest.approx(max(steps), abs=1e-9)
    worst = job.one("worst_pair_error")
    first, last = map(int, worst.place.split("-"))
    assert worst.value == pytest.approx(deviations[first] - deviations[last], abs=1e-9)
    assert abs(worst.value) == pytest.approx((max(offsets_um) - min(offsets_um)) / 1000, abs=1e-9)
    assert worst in job.outcome.beyond and worst not in job.outcome.results


def test_a_typed_run_that_disagrees_is_flagged_and_stays_in_the_mean(evaluate):
    sound = [
        row
        for n in (1, 2, 3)
        for row in runs("any", None, n * 50, *[n * 50 + d for d in (0, 0.002, 0.004)])
    ]
    job = evaluate(NAME, distances=[HEADER, *sound, *runs("any", None, 200, 200, 200.09, 200)])
    assert "distances.csv, row 12" in job.said("run_disagrees")
    assert job.one("any_error", 200).value == pytest.approx(-0.03)
    assert not evaluate(NAME, distances=[HEADER, *sound]).said("run_disagrees")


def test_one_run_assumes_the_examples_scatter_and_is_a_departure(evaluate):
    job = evaluate(NAME, distances=[HEADER, ("any", "1-7", 60, 60.01)])
    assert job.budget("any_error")["repeatability"] == 0.004818
    assert "repeatability_mm = 0.004818" in job.said("assumed_input")
    assert "1 of the 3" in job.said("too_few_runs")
    assert "7.1.2" in job.said("missing_item") and "7.1.3" in job.said("missing_item")


def test_u_above_a_quarter_of_the_mpe_is_a_departure(evaluate):
    job = evaluate(NAME, KnownSpecimen(), instrument={"mpe_mm": 0.08})
    assert "at 300 mm" in job.said("uncertainty_high")
    assert job.one("any_error", 300).reference == "±0.08 mm"
    assert not evaluate(NAME, KnownSpecimen(), instrument={"mpe_mm": 0.09}).said("uncertainty_high")


def test_one_mark_has_no_even_pairs():
    specimen = Specimen(10, 11, (1,), (PlacedMark(3, 0.0, 0.0),), (), ())
    assert even_pairs(specimen, 5) == []
