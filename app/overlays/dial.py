"""Draws what was found on a dial over its picture."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gaugemark.overlays import canvas as pens
from gaugemark.overlays.canvas import ACCENT, FIT, REJECTED, USED
from gaugemark.vision.dial.model import Dial, Numeral, ScaleMark
from gaugemark.vision.pixels import Array, Point

ROOMY_COUNTER_PENS = 40
LINE_PENS = 19  # from one line of the legend to the next


def draw_dial(
    image: Array,
    dial: Dial,
    axis_deg: float | None = None,
    width_indices: Sequence[int] = (),
    pixel_um: float | None = None,
) -> Array:
    """An RGB copy. ``width_indices`` names the marks whose widths are results.

    Marks that were seen and numerals as read are green; marks inferred or cut off pink; the scale's
    circle, its zero, the counter's rim and the spindle's axis blue; drawings that were left out
    violet; the pointer, its tip, its pivot and the counter's hand yellow.
    """
    canvas = pens.to_display(image)
    pens.draw_left_out(canvas, dial.drawings_px)
    for mark in dial.marks:
        _draw_mark(canvas, mark, outlined=dial.close_up)
        if mark.width_px and (mark.index in width_indices or (dial.close_up and not width_indices)):
            _label_width(canvas, mark, pixel_um, ringed=not dial.close_up)
    if dial.centre_x_px is not None and dial.centre_y_px is not None:
        _draw_scale(canvas, dial, (dial.centre_x_px, dial.centre_y_px), axis_deg)
    _draw_pointer(canvas, dial)
    _draw_numerals(canvas, dial)
    pen = pens.pen_px(canvas)
    for row, line in enumerate(_legend(dial, pixel_um), start=1):
        pens.draw_label(canvas, line, (6 * pen, row * LINE_PENS * pen))
    return canvas


def _draw_mark(canvas: Array, mark: ScaleMark, outlined: bool) -> None:
    colour = USED if mark.seen and mark.length != "partial" else REJECTED
    if not outlined or not mark.width_px:
        pens.draw_line(canvas, mark.inner_px, mark.outer_px, colour)
        return
    inner, outer = np.array(mark.inner_px), np.array(mark.outer_px)
    side = (outer - inner)[::-1] * (-1, 1) / np.linalg.norm(outer - inner) * mark.width_px / 2
    corners = [inner - side, outer - side, outer + side, inner + side]
    pens.draw_outline(canvas, [(x, y) for x, y in corners], colour)


def _label_width(canvas: Array, mark: ScaleMark, pixel_um: float | None, ringed: bool) -> None:
    x, y = np.add(mark.inner_px, mark.outer_px) / 2
    width_px = mark.width_px or 0.0
    reach_px = width_px + (8 * pens.pen_px(canvas) if ringed else 0)
    if ringed:
        pens.draw_circle(canvas, (x, y), reach_px, ACCENT)
    pens.draw_label(canvas, _length(width_px, pixel_um), (x + reach_px, y), USED)


def _draw_scale(canvas: Array, dial: Dial, centre: Point, axis_deg: float | None) -> None:
    middles = [mark.middle_px for mark in dial.marks if mark.middle_px]
    if (dial.span_deg or 360) == 360:
        middles += middles[:1]
    for start, end in pairwise(middles):
        pens.draw_line(canvas, start, end, FIT, pen=1)
    pens.draw_cross(canvas, centre, FIT)
    radius_px = dial.radius_px or 0.0
    for mark in dial.marks:
        if mark.index == 0:
            pens.draw_line(canvas, centre, mark.inner_px, FIT, pen=1)
            x, y = np.add(centre, 0.2 * np.subtract(mark.inner_px, centre))
            pens.draw_label(canvas, "zero", (x + 4, y), FIT)
    if axis_deg is not None:
        end = _towards(centre, axis_deg, 1.2 * radius_px)
        pens.draw_line(canvas, _towards(centre, axis_deg, -1.2 * radius_px), end, FIT)
        pens.draw_label(canvas, "spindle", end, FIT)


def _draw_pointer(canvas: Array, dial: Dial) -> None:
    pen = pens.pen_px(canvas)
    if dial.pivot_px:
        pens.draw_circle(canvas, dial.pivot_px, 4 * pen, ACCENT)
    if dial.pointer_deg is not None:
        if dial.pivot_px:
            end = dial.tip_px or _towards(dial.pivot_px, dial.pointer_deg, dial.radius_px or 0.0)
            pens.draw_line(canvas, dial.pivot_px, end, ACCENT)
        elif dial.tip_px:
            start = _towards(dial.tip_px, dial.pointer_deg, -max(canvas.shape))
            pens.draw_line(canvas, start, dial.tip_px, ACCENT)
    if dial.tip_px:
        half_px = (dial.tip_width_px or 0.0) / 2 + 4 * pen
        across_deg = (dial.pointer_deg or 0.0) + 90
        start, end = (_towards(dial.tip_px, across_deg, side * half_px) for side in (-1, 1))
        pens.draw_line(canvas, start, end, ACCENT)


def _draw_numerals(canvas: Array, dial: Dial) -> None:
    """Each is written across the marks from the printed one, so that it hides no print."""
    centre, radius_px = (dial.centre_x_px or 0.0, dial.centre_y_px or 0.0), dial.radius_px or 0.0
    for numeral in dial.numerals:
        is_inside = math.dist(numeral.middle_px, centre) < radius_px
        _write(canvas, numeral, centre, radius_px * (1.1 if is_inside else 0.85))
    if counter := dial.counter:
        pens.draw_circle(canvas, counter.centre_px, counter.radius_px, FIT, pen=1)
        pens.draw_line(canvas, counter.centre_px, counter.hand_px, ACCENT)
        # Where the counter is small, a few of its numerals show its 0 and its sense.
        is_roomy = counter.radius_px > ROOMY_COUNTER_PENS * pens.pen_px(canvas)
        lowest = sorted(counter.numerals, key=lambda numeral: float(numeral.text))
        for numeral in lowest if is_roomy else lowest[:3]:
            _write(canvas, numeral, counter.centre_px, counter.radius_px)


def _write(canvas: Array, numeral: Numeral, centre: Point, beyond_px: float) -> None:
    pen, way = pens.pen_px(canvas), np.subtract(numeral.middle_px, centre)
    x, y = centre + way / np.hypot(*way) * (beyond_px + 9 * pen)
    pens.draw_label(canvas, numeral.text, (x - 4 * pen * len(numeral.text), y + 5 * pen), USED)


def _legend(dial: Dial, pixel_um: float | None) -> Iterator[str]:
    if dial.error:
        yield "not read"
    if dial.reading_div is not None:
        yield f"reading {dial.reading_div:.2f} of {dial.divisions} div, u {dial.u_reading_div:.3f}"
    if dial.counter:
        whole = "not sure" if dial.turns is None else dial.turns
        yield f"counter {dial.counter.reading_turns:.2f}, whole turns {whole}"
    if dial.tip_cover_percent is not None:
        yield f"tip cover {dial.tip_cover_percent:.1f} %"
    for name, length_px in (
        ("mark width", dial.mark_width_px),
        ("tip width", dial.tip_width_px),
        ("pivot offset", dial.pivot_offset_px),
    ):
        if length_px is not None:
            yield f"{name} {_length(length_px, pixel_um)}"
    if dial.evenness_div is not None:
        yield f"evenness {dial.evenness_div:.3f} div"
    if dial.tilt_deg is not None:
        yield f"tilt {dial.tilt_deg:.0f} deg"
    yield from dial.flags


def _length(length_px: float, pixel_um: float | None) -> str:
    return f"{length_px * pixel_um / 1000:.3f} mm" if pixel_um else f"{length_px:.2f} px"


def _towards(start: Point, angle_deg: float, distance_px: float) -> Point:
    angle = np.radians(angle_deg)
    return start[0] + distance_px * np.sin(angle), start[1] - distance_px * np.cos(angle)
