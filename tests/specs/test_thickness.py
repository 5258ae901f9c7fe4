from math import hypot, sqrt

import pytest

from gaugemark.measure.dial.model import DialPosition
from gaugemark.measure.tables import Row
from gaugemark.measure.terms import Measured, Term
from gaugemark.words import InputError, Text

NAME = "thickness-gauge"
IMAGING = Term("pointer", Text("Pointer", "指针"), 0.0003)
ONE_POINT = ["reference_mm reading_mm", (1, 1.002)]


def gauge(range_mm=10, resolution_mm=0.01, display="pointer", **more):
    return {"range_mm": range_mm, "resolution_mm": resolution_mm, "display": display, **more}


def repeats(*readings):
    return ["reading_mm", *((reading,) for reading in readings)]


@pytest.mark.parametrize(
    ("instrument", "force", "variability", "mpe"),
    [
        (gauge(1, 0.001), None, 0.001, 0.005),
        (gauge(5, 0.001), 2.5, 0.001, None),
        (gauge(5, 0.1), None, 0.02, 0.05),
        (gauge(10, 0.002), 3.5, 0.001, 0.015),
        (gauge(10, 0.01, type="III"), 2.5, 0.005, 0.03),
        (gauge(12.5, 0.1), 2, 0.02, 0.07),
        (gauge(20, 0.01), 3, 0.005, 0.03),
        (gauge(30, 0.01), 3, 0.005, 0.035),
        (gauge(30, 0.1), 2.5, 0.02, 0.1),
        (gauge(1, 0.001, "digital"), None, 0.002, 0.006),
        (gauge(5, 0.01, "digital"), 2, 0.01, 0.03),
        (gauge(12.5, 0.001, "digital"), 3.5, 0.002, 0.015),
        (gauge(20, 0.1, "digital"), 2.5, None, None),
        (gauge(25, 0.01, "digital", type="III"), 3, 0.01, None),
    ],
)
def test_the_limit_tables(evaluate, instrument, force, variability, mpe):
    tables = {"force": ["force_n", (1.5,)], "variability": repeats(1, 1), "indication": ONE_POINT}
    job = evaluate(NAME, instrument=instrument, **tables)
    limits = [job.one(item).limit for item in ("force", "variability", "indication_error")]
    assert [limit and limit.high for limit in limits] == [force, variability, mpe]


def test_the_makers_limit_counts_only_where_the_text_has_a_dash(evaluate):
    sections = {"limits": {"indication_error": 0.008}, "indication": ONE_POINT}
    dash = evaluate(NAME, instrument=gauge(5, 0.001), **sections)
    given = evaluate(NAME, instrument=gauge(), **sections)
    assert dash.one("indication_error").reference == "±0.008 mm"
    assert given.one("indication_error").reference == "±0.020 mm"
    assert "not the maker's" in given.remarks


def test_the_block_counts_at_its_nominal_size(evaluate):
    table = ["reference_mm actual_mm reading_mm", (1, 1.001, 1.002)]
    job = evaluate(NAME, instrument=gauge(), indication=table)
    assert job.one("indication_error").value == pytest.approx(0.002)
    assert "actual" not in job.said("assumed_input")


@pytest.mark.parametrize(
    ("display", "readings", "source", "u"),
    [
        ("pointer", (5, 5, 5, 5, 5), "reading", 0.001 / sqrt(3)),
        ("digital", (5, 5, 5, 5, 5), "resolution", 0.01 / sqrt(12)),
        ("digital", (5, 5.01, 5, 5, 5), "variability", 0.01 / 2.33),
        ("pointer", (5, 5.004, 5), "variability", 0.004 / 1.69),
    ],
)
def test_the_variability_term_and_its_floor(evaluate, display, readings, source, u):
    tables = {"variability": repeats(*readings), "indication": ONE_POINT}
    job = evaluate(NAME, instrument=gauge(display=display), **tables)
    assert job.budget("indication_error")[source] == pytest.approx(u)
    assert bool(job.said("too_few_runs")) == (len(readings) < 5)


def test_a_reading_from_an_image_has_imaging_terms_and_no_floor_of_the_eye(evaluate):
    row = Row({"reference_mm": 1, "reading_mm": 1.002}, "indication.csv", 2, (IMAGING,))
    job = evaluate(NAME, instrument=gauge(), variability=repeats(5, 5.0005), indication=[row])
    assert set(job.budget("indication_error")) >= {"variability", "pointer"}


def test_dial_results_from_images_keep_their_terms_and_lengths_gain_the_machines(evaluate):
    seen = DialPosition(
        Measured(0.62, (IMAGING,)),
        Measured(55.0, (IMAGING,)),
        Measured(0.52, (IMAGING,)),
        (Measured(0.15, (IMAGING,), "10"), Measured(0.14, (IMAGING,), "40")),
    )
    job = evaluate(NAME, seen=seen, instrument=gauge(new=True), uncertainty={"machine_um": 2})
    assert job.one("zero_offset").u == job.one("tip_cover").u == IMAGING.u
    assert job.one("tip_height").u == pytest.approx(hypot(0.0003, 0.002 / sqrt(3)))
    assert [result.place for result in job.all("mark_width")] == ["10", "40"]
    assert [result.reference for result in job.outcome.results] == [
        *("±2 div", "30–80 %", "≤ 0.7 mm", "0.10–0.20 mm", "0.10–0.20 mm")
    ]
    assert "2 of the 3" in job.said("too_few_points")


def test_typed_dial_results_have_budgets_whose_basis_is_stated(evaluate):
    dial = {"zero_offset_div": 0.6, "tip_cover_percent": 55, "tip_height_mm": 0.52}
    job = evaluate(NAME, instrument=gauge(), dial=dial | {"mark_widths_mm": [0.14, 0.15, 0.13]})
    assert all(result.U for result in job.outcome.results) and len(job.outcome.results) == 6
    assert job.budget("tip_height") == pytest.approx({"indicator": 0.02 / sqrt(3)})
    assert job.one("zero_offset").reference is None
    assert "Table 5" in job.remarks and "by eye" in job.remarks


@pytest.mark.parametrize(
    ("instrument", "asked", "not_asked"),
    [
        (gauge(), ["4.2.2", "6.4"], ["6.7", "4.2.1"]),
        (gauge(new=True, type="III"), ["4.2.1"], ["6.4"]),
        (gauge(display="digital"), ["6.7"], ["4.2."]),
    ],
)
def test_the_missing_items_depend_on_the_gauge(evaluate, instrument, asked, not_asked):
    said = evaluate(NAME, instrument=instrument, indication=ONE_POINT).said("missing_item")
    assert all(clause in said for clause in asked)
    assert not any(clause in said for clause in not_asked)


def test_drift_is_the_range_over_an_hour(evaluate):
    table = ["minute reading_mm", (0, 5), (20, 5.01), (40, 4.99)]
    job = evaluate(NAME, instrument=gauge(display="digital"), drift=table)
    assert (job.one("drift").reported.value, job.one("drift").reference) == ("0.02", "≤ 0.01 mm")
    assert "40 min" in job.said("too_few_points")


def test_the_resolution_is_never_guessed(evaluate):
    with pytest.raises(InputError, match="resolution_mm"):
        evaluate(NAME, indication=ONE_POINT)
