from math import hypot, sqrt

import pytest

from gaugemark.measure.monte_carlo import draw_budget
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import bounded, pooled_deviation, propagate, range_deviation
from gaugemark.words import Text

LABEL = Text("source", "来源")


def test_sensitivities_come_from_the_model():
    length = Measured(200, (Term("a", LABEL, 0.3), Term("none", LABEL, 0)))
    ratio = propagate(lambda a, b: a / b, length, Measured(50, (Term("b", LABEL, 0.1),)))
    assert ratio.value == 4
    assert {t.source: t.u for t in ratio.terms} == pytest.approx(
        {"a": 0.3 / 50, "none": 0, "b": 0.1 * 200 / 50**2}
    )


def test_one_source_in_two_inputs_makes_one_line_of_the_right_shape():
    reading = Measured(1, (bounded("gauge", LABEL, 3),))
    (line,) = propagate(lambda a, b: a - b, reading, reading).terms
    assert (line.u, line.distribution) == (pytest.approx(hypot(sqrt(3), sqrt(3))), "triangular")


def test_pooling_weighs_groups_by_their_degrees_of_freedom():
    assert pooled_deviation([[0, 2], [5], [10, 13, 16]]) == pytest.approx(sqrt(20 / 3))
    assert pooled_deviation([[1], [2]]) is None


def test_the_range_method_gives_way_to_bessel_past_nine_readings():
    assert range_deviation([0, 1, 0]) == pytest.approx(1 / 1.69)
    assert range_deviation([0, 1] * 5) == pytest.approx(sqrt(2.5 / 9))


@pytest.mark.parametrize(
    ("distribution", "coverage", "k_95"),
    [
        ("normal", 0.9545, 1.960),
        ("rectangular", 1, 0.95 * sqrt(3)),
        ("triangular", 1 - (1 - 2 / sqrt(6)) ** 2, sqrt(6) * (1 - sqrt(0.05))),
        ("arcsine", 1, 1.410),
        ("two_point", 1, 1),
    ],
)
def test_monte_carlo_gives_each_distributions_known_coverage(distribution, coverage, k_95):
    trial = draw_budget([Term("x", LABEL, 1.0, distribution)], expanded=2, trials=200_000)
    assert trial.u == pytest.approx(1, abs=0.005)
    assert trial.coverage == pytest.approx(coverage, abs=0.002)
    assert trial.half_width_95 == pytest.approx(k_95, abs=0.015)
