from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gaugemark.datasets.devices.lines import WrongOutputError, parse_line
from gaugemark.words import InputError


@pytest.mark.parametrize(
    ("line", "values"),
    [
        (b"01A+0000.123\r", [(None, 0.123)]),
        (b"\x0002A-0012.\x00345\r", [(None, -12.345)]),
        ("12,345", [(None, 12.345)]),
        (b" 001.250\r", [(None, 1.25)]),
        (b"-  1.250\r", [(None, -1.25)]),
        (b"X=+41.29 R\r\n", [("X", 41.29)]),
        (b'Y = - 2.0000 " D\r\n', [("Y", -50.8)]),
        (b" 12.345\t-3.456", [(None, 12.345), (None, -3.456)]),
        (b"12.345,3.456", [(None, 12.345), (None, 3.456)]),
        (b"X 12.345 mm Y -3.456 mm", [("X", 12.345), ("Y", -3.456)]),
        (b" X+1234.567 Y+0012.345 Z+0000.000\n", [("X", 1234.567), ("Y", 12.345), ("Z", 0)]),
        (b"X= -123.4567 INCH\r", [("X", -3135.80018)]),
        (b"\r\n", []),
    ],
)
def test_each_makers_line(line, values):
    assert [(one.label, one.mm()) for one in parse_line(line)] == values


@pytest.mark.parametrize(
    ("line", "said", "lasting"),
    [
        (b"ERR2\r", "error ERR2", False),
        (b"4.567 Y+0012.345", "not a reading", False),
        (b"X+12.3.45", "not a reading", False),
        (b"X+1 234.5", "not a reading", False),
        (b"X=+41.29 r", "distance to go", True),
        (b"X+0012345 Y+0000100", "no decimal point", True),
        (b"\xfe\x01\x80\x12", "binary", True),
    ],
)
def test_a_doubtful_line_is_refused(line, said, lasting):
    with pytest.raises(InputError, match=said) as refusal:
        parse_line(line)
    assert isinstance(refusal.value, WrongOutputError) == lasting


@given(st.integers(-(10**8), 10**8), st.integers(1, 5), st.sampled_from(["+", " ", ""]))
@example(0, 1, "+")
def test_the_digits_are_kept(counts, decimals, plus):
    number = Decimal(counts).scaleb(-decimals)
    (value,) = parse_line(f"X={'-' if counts < 0 else plus}{abs(number):012f}")
    assert (value.number, value.number.as_tuple().exponent) == (number, -decimals)
