"""Reading a whole dial face.

The steps, a module each: ``search`` finds a ring of strokes, ``ring`` locks a comb to it, ``scale``
measures each mark and fits the plane, ``numerals`` finds the zero, and ``pointer``, ``hub``,
``tip`` and ``widths`` measure the rest.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gaugemark.vision.dial import model
from gaugemark.vision.dial.face import numerals, report
from gaugemark.vision.dial.face.hub import find_pivot
from gaugemark.vision.dial.face.plane import angle_of, on_circle
from gaugemark.vision.dial.face.pointer import (
    SURE_PRESENCE,
    Axis,
    Sighting,
    sight_pointer,
    trace_axis,
)
from gaugemark.vision.dial.face.print_map import PrintMap, map_opposite, map_print
from gaugemark.vision.dial.face.ring import find_combs
from gaugemark.vision.dial.face.scale import Scale, refined, survey
from gaugemark.vision.dial.face.search import likely_dials
from gaugemark.vision.dial.face.tip import find_tip
from gaugemark.vision.dial.face.views import Pyramid, View
from gaugemark.vision.dial.face.widths import measure_widths
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array, to_grey

SURVEY_RADIUS_PX = 400  # halved, 200 marks are still 6 px apart
MEASURE_RADIUS_PX = 1600  # halved, a mark is still 4 px wide
MOST_TILT_DEG = 30.0
MOST_HIDDEN = 0.25  # of the marks
SURE_TRACED = 0.45
ZERO_MARGIN = 0.8  # the nearest numbered mark must be nearer than this share of the next

NO_POINTER = (
    "The scale was found, but no pointer that runs from its centre to its marks. "
    "Photograph the dial again without glare, or place the tip by hand in review.",
    "已找到刻度，但未找到从中心伸向刻线的指针。请避开反光重新拍摄，或在复核时手动标出针尖。",
)


def read_face(image: Array, divisions: int | None, zero_deg: float) -> Dial | None:
    """The dial in a grey or RGB picture, or ``None`` if it shows no scale."""
    pyramid = Pyramid(to_grey(image))
    unread = None
    for view, scale in _scales(pyramid):
        dial = _read(pyramid, view, scale, zero_deg)
        if divisions not in (None, dial.divisions):
            dial = replace(dial, flags=(*dial.flags, model.DIVISIONS_DIFFER))
        if dial.error is None and model.DIVISIONS_DIFFER not in dial.flags:
            return dial
        if unread is None or (unread.error and not dial.error):
            unread = dial
    return unread


def _scales(pyramid: Pyramid) -> Iterator[tuple[View, Scale]]:
    for circle in likely_dials(pyramid):
        view = pyramid.view(circle.centre, circle.radius_px, SURVEY_RADIUS_PX)
        for comb in find_combs(view, circle):
            scale = survey(view, comb)
            if scale is not None:
                yield view, scale


def _read(pyramid: Pyramid, coarse: View, scale: Scale, zero_deg: float) -> Dial:
    view = coarse
    if coarse.step_px > 1:
        scale = refined(coarse, scale)
        view = pyramid.view(scale.plane.centre, scale.plane.radius_px, MEASURE_RADIUS_PX)
    scale = refined(view, scale)
    printed = map_print(coarse, scale)
    line = _sight(coarse, scale, printed)
    axis = trace_axis(view, scale, line) if line else None
    flags = _scale_flags(scale, axis)
    if axis is not None:
        scale = scale.without(_under(axis, scale))
    ink = numerals.weigh_numerals(printed, scale)
    numbered = numerals.find_numbered(ink, scale)
    zero, is_sure = _zero(scale, numbered, ink, zero_deg)
    flags += [] if is_sure else [model.ZERO_UNCERTAIN]
    widths = measure_widths(view, scale)
    dial = report.describe_scale(scale, widths, numbered, zero)
    if line is None or axis is None:
        return replace(
            dial, flags=(*flags, model.NO_POINTER), error=NO_POINTER[0], error_zh=NO_POINTER[1]
        )
    if line.has_rival or line.presence < SURE_PRESENCE or axis.traced < SURE_TRACED:
        flags.append(model.POINTER_UNCERTAIN)
    dial = report.add_pointer(
        dial, scale, axis, find_pivot(view, scale.plane, axis), widths.blur_px
    )
    tip = find_tip(view, scale, axis, widths)
    if tip is None:
        return replace(dial, flags=(*flags, model.TIP_HIDDEN))
    return replace(report.add_tip(dial, scale, axis, tip), flags=tuple(flags))


def _sight(view: View, scale: Scale, printed: PrintMap) -> Sighting | None:
    """A pointer in the marks' own shade, or else, if that is faint, in the opposite one."""
    line = sight_pointer(printed, scale, scale.ink)
    if line is not None and line.strength > 0.8:
        return line
    other = sight_pointer(map_opposite(view, scale, printed), scale, -scale.ink)
    return max(filter(None, (line, other)), key=lambda each: each.strength, default=None)


def _from_axis(axis: Axis, scale: Scale) -> Array:
    return np.abs((scale.angles - angle_of(axis.at(1.0)) + np.pi) % (2 * np.pi) - np.pi)


def _under(axis: Axis, scale: Scale) -> Array:
    """The marks that the pointer lies too near for their place or width to be measured."""
    return _from_axis(axis, scale) < axis.width / 2 + 1.5 * scale.apparent_width


def _scale_flags(scale: Scale, axis: Axis | None) -> list[str]:
    flags = []
    at_pointer = scale.seen[_from_axis(axis, scale) < 3 * scale.pitch] if axis else scale.seen
    if scale.seen.mean() < 1 - MOST_HIDDEN or not at_pointer.any():
        flags.append(model.MARKS_HIDDEN)
    if np.degrees(scale.plane.tilt) > MOST_TILT_DEG:
        flags.append(model.STEEP_TILT)
    return flags


def _zero(scale: Scale, numbered: Array, ink: Array, zero_deg: float) -> tuple[int, bool]:
    """The zero mark's place among the marks, and whether no other could as well be meant."""
    if not scale.extent.closed:
        return 0, scale.extent.sure
    arms = scale.plane.to_image(on_circle(scale.angles)) - scale.plane.centre
    apart = np.where(numbered, np.abs(np.angle(arms / on_circle(np.radians(zero_deg)))), np.inf)
    zero, second = np.argsort(apart)[:2]
    is_sure = apart[zero] < ZERO_MARGIN * apart[second]
    return int(zero), bool(is_sure) and numerals.looks_like_zero(ink, numbered, zero)
