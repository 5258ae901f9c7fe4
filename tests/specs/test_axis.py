from math import sqrt

import pytest

NAME = "axis-deviation"
TURNS = ["height_mm max_mm min_mm", (200, 0.050, 0), (200, 0.052, 0.002), (200, 0.054, -0.002)]
BLOCKS = ["reference_mm reading_mm", (10, 10.001), (10, 10.002), (10, 10.003)]


def test_deviation_is_half_the_runout_in_value_and_uncertainty(evaluate):
    job = evaluate(NAME, instrument={"runout": True}, rotation=TURNS)
    deviation, runout = job.one("axis_deviation"), job.one("runout")
    assert (deviation.value, runout.value) == pytest.approx((0.026, 0.052))
    assert runout.u == pytest.approx(2 * deviation.u)
    assert (deviation.reference, runout.reference) == ("≤ 0.1 mm", "≤ 0.2 mm")
    assert job.budget("axis_deviation") == pytest.approx(
        {
            "gauge": 0.005 / sqrt(6),
            "repeatability_pooled": 0.002 / sqrt(6),
            "square": 0.012 / sqrt(6),
            "roundness": 0.005 / sqrt(6),
        }
    )
    assert "1 of the 3" in job.said("too_few_points")


def test_an_indicator_needs_its_own_certificate_and_no_runout(evaluate):
    bare = evaluate(NAME, rotation=TURNS)
    named = evaluate(NAME, instrument={"indicator_certificate": "C-17"}, rotation=TURNS)
    assert "JJG 34" in bare.said("missing_item") and not bare.all("runout")
    assert "C-17" in named.remarks and not named.said("missing_item")
    assert named.budget("axis_deviation")["gauge"] == pytest.approx(0.0015 / sqrt(6))


def test_a_sensor_needs_its_indication_errors(evaluate):
    assert "7.1" in evaluate(NAME, instrument={"type": "sensor"}, rotation=TURNS).said(
        "missing_item"
    )


def test_a_sensors_error_has_a_budget_of_blocks_repeats_and_temperature(evaluate):
    job = evaluate(NAME, uncertainty={"repeatability_mm": 0.003}, indication=BLOCKS)
    assert job.one("indication_error").value == pytest.approx(0.002)
    assert job.budget("indication_error") == pytest.approx(
        {
            "repeatability_pooled": 0.001 / sqrt(3),
            "block": 0.00011 / 2.8,
            "expansion": 10 * 5 * 2e-6 / sqrt(3),
            "temperature": 10 * 11.5e-6 / sqrt(3),
        }
    )


@pytest.mark.parametrize(("half_width_mm", "told"), [(0.005, False), (0.001, True)])
def test_a_sensor_worse_than_its_budget_is_told(evaluate, half_width_mm, told):
    inputs = {"gauge_half_width_mm": half_width_mm}
    job = evaluate(NAME, uncertainty=inputs, indication=BLOCKS, rotation=TURNS)
    assert ("clause 5.1" in job.remarks) == told
