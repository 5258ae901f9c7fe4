import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from gaugemark.datasets.images import encode_png
from gaugemark.datasets.quick_png import decode_quickly


def noise(*shape, dtype=np.uint8):
    return np.random.default_rng(0).integers(0, 256, shape).astype(dtype)


@given(st.integers(1, 150), st.integers(2, 150), st.sampled_from([(), (3,)]))
def test_it_gives_the_very_pixels(height, width, channels):
    pixels = noise(height, width, *channels)
    assert np.array_equal(decode_quickly(encode_png(pixels, simulated=True)), pixels)


def test_other_kinds_are_left_to_the_full_decoder():
    file = io.BytesIO()
    Image.fromarray(noise(40, 50)).save(file, "png")
    assert decode_quickly(file.getvalue()) is None
    assert decode_quickly(encode_png(noise(40, 50, dtype=np.uint16))) is None


@pytest.mark.parametrize("at", [43, 60, 1500, -20])
def test_damage_is_never_taken_for_pixels(at):
    data = bytearray(encode_png(noise(40, 50)))
    data[at] ^= 0x10
    assert decode_quickly(bytes(data)) is None
    assert decode_quickly(encode_png(noise(40, 50))[:1500]) is None
