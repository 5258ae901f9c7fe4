from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.measure.rounding import round_plain, round_result, round_uncertainty, shift


@pytest.mark.parametrize(
    ("expanded", "digits", "rounded"),
    [
        (21.32, None, "22"),
        (4.706, None, "5"),
        (1.84, None, "1.9"),
        (1.78, None, "1.8"),
        (6.75, None, "7"),
        (8.008, None, "8"),
        (7.003, None, "7"),
        (2.96, None, "3.0"),
        (3.04, None, "3"),
        (0.0009275, None, "0.0010"),
        (0.1 + 0.2, None, "0.3"),
        (4.706, 2, "4.8"),
        (9.96, 2, "10"),
    ],
)
def test_an_uncertainty_goes_to_a_guard_digit_and_then_up(expanded, digits, rounded):
    assert f"{round_uncertainty(expanded, digits):f}" == rounded


@pytest.mark.parametrize(
    ("value", "expanded", "reported"),
    [
        (0.0295, 0.007, ("0.030", "0.007")),
        (0.0285, 0.007, ("0.028", "0.007")),
        (1000.00205 - 1000, 0.0018, ("0.0020", "0.0018")),
        (1000.00215 - 1000, 0.0018, ("0.0022", "0.0018")),
        (-0.0004, 0.005, ("0.000", "0.005")),
        (-0.0206667, 0.0078, ("-0.021", "0.008")),
        (126, 35, ("130", "40")),
    ],
)
def test_a_value_ends_at_the_last_digit_of_u_half_to_even(value, expanded, reported):
    assert round_result(value, expanded) == reported


@given(st.integers(100, 99999), st.integers(-9, 2))
def test_rounding_does_not_depend_on_the_unit_and_never_takes_off_much(digits, power):
    rounded = round_uncertainty(float(Decimal(digits).scaleb(power)))
    assert rounded == round_uncertainty(digits).scaleb(power)
    assert rounded >= Decimal(digits).scaleb(power) * Decimal("0.98")


@pytest.mark.parametrize(
    ("value", "step", "text"),
    [(5.005 - 5, 0.01, "0.005"), (1, 0.01, "1.00"), (0.0042387, 0.01, "0.004"), (-0.0, 0.1, "0.0")],
)
def test_a_value_with_no_uncertainty_keeps_the_digits_that_were_read(value, step, text):
    assert round_plain(value, step) == text


def test_another_unit_keeps_the_significant_digits():
    assert [shift(n, 3) for n in ("0.0010", "-0.00027", "0.04", "0.0000")] == [
        "1.0",
        "-0.27",
        "40",
        "0.0",
    ]
