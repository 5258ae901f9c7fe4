"""Dials under a measuring machine's crosshair and tools."""

import numpy as np
import pytest

from gaugemark.datasets.simulate.dials import simulate_close_up, simulate_face, simulate_focus_stack
from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.vision.dial import read_dial
from gaugemark.vision.dial.focus import measure_focus
from gaugemark.vision.drawings import Drawings

LOOKS = [("green", "crisp"), ("white", "smooth"), ("black", "crisp")]
UPRIGHT = {"divisions": 100, "zero_deg": 0.0, "reading_div": 0.5}  # the crosshair lies along it


@pytest.mark.parametrize(("ink", "finish"), LOOKS)
def test_a_face_is_read_as_if_bare(ink, finish):
    image, truth = simulate_face(2, pixel_um=70.0, **UPRIGHT)
    bare, centre = read_dial(image), (truth.centre_x_px, truth.centre_y_px)
    drawn = overdraw(image, 2, around_px=centre, size_px=30, ink=ink, finish=finish)
    dial = read_dial(drawn.image)
    assert dial.drawings_px and not bare.drawings_px
    assert set(dial.flags) <= {"tip_hidden"}
    assert len(dial.numerals) >= len(bare.numerals) - 2  # the crosshair runs through two
    assert dial.reading_div == pytest.approx(bare.reading_div, abs=0.01)
    assert dial.mark_width_px == pytest.approx(bare.mark_width_px, abs=dial.u_mark_width_px)


def test_what_a_drawn_pixel_holds_changes_nothing():
    image, truth = simulate_face(2, pixel_um=70.0, **UPRIGHT)
    mask = overdraw(image, around_px=truth.tip_px, size_px=40).cover > 0
    dark, light = (
        read_dial(np.where(mask, np.uint8(level), image), drawings=Drawings(mask))
        for level in (0, 255)
    )
    assert dark == light


@pytest.mark.parametrize(("ink", "finish"), LOOKS)
def test_a_close_up_with_the_crosshair_on_its_tip_stays_within_u(ink, finish):
    image, truth = simulate_close_up(7, **UPRIGHT)
    drawn = overdraw(image, 7, around_px=truth.tip_px, size_px=30, ink=ink, finish=finish)
    dial = read_dial(drawn.image)
    assert (
        abs(dial.tip_cover_percent - truth.tip_cover_percent) < 2.5 * dial.u_tip_cover_percent < 3
    )
    assert dial.mark_width_px * truth.pixel_um / 1000 == pytest.approx(
        truth.mark_width_mm, abs=2e-4
    )


def test_a_crosshair_that_is_sharp_in_every_frame_does_not_move_the_focus():
    frames, heights_mm, truth = simulate_focus_stack(2, divisions=100)
    drawn = [overdraw(one, 2, around_px=truth.tip_px, ink="black").image for one in frames]
    stack = measure_focus(drawn, heights_mm)
    assert stack.tip_peak - stack.face_peak == pytest.approx(truth.tip_height_mm, abs=0.005)
