from math import sqrt

import pytest

NAME = "height-gauge"
SQUARENESS = [
    "side height_mm reading_mm square_mm",
    *[(side, 100, 0.001, 0.001) for side in ("front", "side")],
    *[(side, 200, 0.004, 0.002) for side in ("front", "side")],
]


def gauge(range_mm=1000, resolution_mm=0.0001):
    return {"range_mm": range_mm, "resolution_mm": resolution_mm}


def thrice(at_mm, actual_mm=None):
    rows = [(at_mm, actual_mm, at_mm + offset) for offset in (0.0002, 0.0004, 0.0006)]
    return ["reference_mm actual_mm reading_mm", *rows]


@pytest.mark.parametrize(
    ("instrument", "references"),
    [
        (gauge(400), ["0.5–1.8 N", "≤ 0.2 N", "≤ 6 µm", "≤ 12 µm", "≤ 1.0 µm", "±3.0 µm"]),
        (gauge(600, 0.0005), ["0.5–1.8 N", "≤ 0.2 N", "≤ 8 µm", "≤ 16 µm", "≤ 1.0 µm", "±3.0 µm"]),
        (gauge(350, 0.001), ["0.5–2.1 N", "≤ 0.5 N", "≤ 10 µm", "≤ 20 µm", "≤ 2 µm", "±6.0 µm"]),
        (gauge(900, 0.001), ["0.5–2.1 N", "≤ 0.5 N", "≤ 25 µm", "≤ 50 µm", "≤ 2 µm", "±6.0 µm"]),
        (gauge(600, 0.01), [None] * 6),
    ],
)
def test_the_limit_tables(evaluate, instrument, references):
    job = evaluate(
        NAME,
        instrument=instrument,
        force=["force_n", (1,), (1.1,)],
        squareness=SQUARENESS,
        variability=["reading_mm", (0,), (0.0001,)],
        indication=thrice(300),
    )
    assert [result.reference for result in job.outcome.results] == references


def test_only_the_front_is_corrected_for_the_square(evaluate):
    job = evaluate(NAME, instrument=gauge(300), squareness=SQUARENESS)
    assert [r.value for r in job.outcome.results] == pytest.approx([0.002, 0.003])
    assert "2 of the 5" in job.said("too_few_points")


def test_the_error_is_against_the_actual_size_and_s_is_pooled(evaluate):
    job = evaluate(NAME, instrument=gauge(), indication=thrice(100, 100.0003))
    assert job.one("indication_error", 100).value == pytest.approx(0.0001)
    assert job.budget("indication_error")["repeatability_pooled"] == pytest.approx(2e-4 / sqrt(3))
    assert "actual_mm" not in job.said("assumed_input")


@pytest.mark.parametrize(("range_mm", "departs"), [(500, False), (600, True)])
def test_a_long_gauge_needs_a_steadier_room(evaluate, range_mm, departs):
    room = {"temperature_c": 20.8, "change_c_per_h": 0.4, "soak_h": 24, "warm_up_min": 15}
    job = evaluate(NAME, instrument=gauge(range_mm), environment=room, indication=thrice(100))
    assert [n.code for n in job.outcome.warnings].count("environment") == 2 * departs
    assert job.budget("indication_error")["expansion"] == pytest.approx(100 * 1e-6 * 0.8 * 0.7)


@pytest.mark.parametrize(("room_c", "high"), [(20.4, False), (21, True)])
def test_u_above_a_third_of_the_mpe_is_a_departure(evaluate, room_c, high):
    job = evaluate(
        NAME,
        instrument=gauge(),
        environment={"temperature_c": room_c},
        uncertainty={"repeatability_mm": 0.00016},
        indication=thrice(1000),
    )
    assert bool(job.said("uncertainty_high")) == high
