from dataclasses import replace

import numpy as np
import pytest

from benchmarks.readouts import simulated_series, spoilt
from gaugemark.datasets.simulate.readouts import COVERS, SMOOTHINGS, Style, render_readout
from gaugemark.datasets.simulate.segments import Segments
from gaugemark.vision.readouts import hold_together, read_readout
from gaugemark.vision.readouts.window import Surroundings

PLAIN = Style(size_px=16, ink=(0, 0, 0), paper=(255, 255, 255))
BOX_PX = 140, 28


def read(text, style=PLAIN, size_px=None):
    return read_readout(render_readout(text, style, size_px))


def job_of(style=PLAIN, size_px=BOX_PX):
    values = np.random.default_rng(0).uniform(-150, -100, 12).round(3)
    return [render_readout(f"{value:.3f}", style, size_px) for value in values], list(values)


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize(
    "style",
    [
        replace(PLAIN, size_px=12),
        replace(PLAIN, scaling=1.25, border=(120, 120, 120), surround_px=3),
        Style(ink=(160, 0, 0), surround_px=4, sheen=0.15),
        Style(Segments()),
        Style(Segments(slant=0.12, ghost=0.2), 32, (30, 40, 30), (160, 180, 150)),
    ],
)
def test_type_and_segments_are_read(style, smoothing):
    texts = "-120,4579", "-110,3862", "-100,5046", "-90,6315"
    held = hold_together(
        [read(text, replace(style, smoothing=smoothing), (220, 48)) for text in texts]
    )
    assert [one.value for one in held] == [-120.4579, -110.3862, -100.5046, -90.6315]


@pytest.mark.parametrize(
    ("text", "value_mm", "unit", "label"),
    [
        ("X -12.345 mm", -12.345, "mm", "X"),
        ("Z: +2.500", 2.5, None, "Z"),
        ("Y 1.0000 in", 25.4, "inch", "Y"),
        ("12345 um", 12.345, "um", None),
        ("-  007.10", -7.1, None, None),
    ],
)
def test_labels_and_units_are_told_from_the_number(text, value_mm, unit, label):
    readout = read(text, replace(PLAIN, size_px=20))
    assert (readout.value_mm, readout.unit, readout.label) == (value_mm, unit, label)


@pytest.mark.parametrize(
    "text", ["", "Error", "-----", "123456", "1.2.3", "12.3 45.6", "1.23    4"]
)
def test_what_is_not_one_decimal_number_is_refused(text):
    assert read(text + " ", size_px=BOX_PX).value is None


def test_a_box_that_cuts_the_text_is_refused():
    box = render_readout("-123.456", PLAIN)
    inked = np.flatnonzero(box.min(axis=(0, 2)) < 100)
    assert read_readout(box[:, inked[0] + 1 :]).fault == "cut"
    assert read_readout(box[:, : inked[-1] - 1]).fault == "cut"
    assert read_readout(box[len(box) // 2 :]).value is None


def test_noise_and_odd_arrays_are_refused():
    noise = np.random.default_rng(0).integers(0, 256, (30, 120, 3), dtype=np.uint8)
    for box in (noise, noise[:2], noise[..., 0] / 255, np.zeros((20, 80), np.uint16)):
        assert read_readout(box).value is None


def test_unseen_faces_are_read_and_spoilt_ones_never_misread():
    rng, read_count = np.random.default_rng(0), 0
    for series in simulated_series(8, seed=5, system_fonts=False):
        boxes = series.boxes()
        for place, how in enumerate((*COVERS, "another window", "cut")):
            boxes[place] = spoilt(boxes[place], how, series, rng)
        held = hold_together([read_readout(box) for box in boxes])
        assert all(o.value_mm in (None, v) for o, v in zip(held, series.values_mm, strict=True))
        read_count += sum(one.fault is None for one in held[6:])
    assert read_count >= 0.98 * 8 * 19


def test_a_job_has_one_format():
    boxes, values = job_of()
    boxes[3] = render_readout("-123.45", PLAIN, BOX_PX)
    held = hold_together([read_readout(box) for box in boxes])
    assert [one.value for one in held] == [*values[:3], None, *values[4:]]


def test_a_window_over_the_sign_alone_is_seen_in_the_job():
    boxes, values = job_of()
    inked = np.flatnonzero(boxes[5].min(axis=(0, 2)) < 250)
    boxes[5][:, : inked[np.argmax(np.diff(inked) > 1)] + 1] = 240
    alone = [read_readout(box) for box in boxes]
    assert alone[5].value == -values[5]
    assert hold_together(alone)[5].fault == "covered"


def test_a_digit_that_the_network_misnames_is_caught_by_its_picture():
    boxes, _ = job_of()
    alone = [read_readout(box) for box in boxes]
    *first, last = alone[2].digits
    wrong = (int(last.name) + 5) % 10
    misnamed = replace(last, name=str(wrong), chances=np.eye(10)[wrong])
    alone[2] = replace(alone[2], text=f"{alone[2].text[:-1]}{wrong}", digits=(*first, misnamed))
    faults = [one.fault for one in hold_together(alone)]
    assert faults[2] == "doubtful"
    assert faults.count(None) >= 10


def test_a_digit_that_the_network_passes_by_is_found_by_its_ink():
    boxes, values = job_of()
    alone = [read_readout(box) for box in boxes]
    alone[2] = replace(alone[2], text=f"-{alone[2].text[2:]}", digits=alone[2].digits[1:])
    assert [one.value for one in hold_together(alone)] == values


def test_a_face_whose_three_passes_for_a_five_is_not_trusted():
    def as_five(digit):
        return replace(digit, name="5", chances=np.eye(10)[5]) if digit.name == "3" else digit

    values = np.random.default_rng(0).uniform(10, 99, 25).round(4)
    alone = [read(f"{value:.4f}", size_px=BOX_PX) for value in values]
    alone = [
        replace(one, text=one.text.replace("3", "5"), digits=tuple(map(as_five, one.digits)))
        for one in alone
    ]
    assert all(one.value in (None, v) for one, v in zip(hold_together(alone), values, strict=True))


@pytest.mark.parametrize("spot", [np.s_[21:27, 100:101], np.s_[10:18, 100:108]])
def test_ink_below_the_line_or_thicker_than_a_stroke_is_a_cover(spot):
    alone = [read_readout(box) for box in job_of()[0]]
    alone[4].line.ink[spot] = 1  # unseen by the network, which has read it already
    assert hold_together(alone)[4].fault == "covered"


def test_a_moved_window_is_measured_by_what_surrounds_the_boxes():
    def screen(seed, right=0, down=0):
        pixels = np.full((200, 320), 210, np.uint8)
        pixels[20:140, 20:180] = np.random.default_rng(seed).integers(80, 160, (120, 160))
        pixels[30:60, 200:300] = 0
        return np.roll(pixels, (down, right), (0, 1))

    surroundings = Surroundings(screen(0), [(20, 20, 160, 120), (200, 30, 100, 30)])
    assert surroundings.shift_px(screen(1)) == (0, 0)
    assert surroundings.shift_px(screen(2, right=2)) == (2, 0)
    assert surroundings.shift_px(screen(3, -12, 30)) == (-12, 30)
    assert surroundings.shift_px(np.zeros((90, 90), np.uint8)) is None
