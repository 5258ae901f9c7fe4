"""Reading a whole dial face.

The steps, a module each: ``search`` finds a ring of strokes, ``ring`` locks a comb to it, ``scale``
measures each mark and fits the plane, ``zero`` finds the zero from the ``numerals``, and
``pointer``, ``axis``, ``hub``, ``tip``, ``widths`` and ``counter`` measure the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

import cv2
import numpy as np

from gaugemark.vision.dial import model
from gaugemark.vision.dial.drawn import Drawn
from gaugemark.vision.dial.face import report
from gaugemark.vision.dial.face.axis import Axis, trace_axis
from gaugemark.vision.dial.face.counter import read_counter
from gaugemark.vision.dial.face.hub import find_pivot
from gaugemark.vision.dial.face.numerals import Print
from gaugemark.vision.dial.face.pattern import USUAL_COUNTS
from gaugemark.vision.dial.face.plane import Plane, angle_of
from gaugemark.vision.dial.face.pointer import SURE_PRESENCE, sight_pointer
from gaugemark.vision.dial.face.print_map import PrintMap, map_opposite, map_print
from gaugemark.vision.dial.face.reading import with_turns
from gaugemark.vision.dial.face.ring import find_combs
from gaugemark.vision.dial.face.scale import Scale, refined, survey
from gaugemark.vision.dial.face.search import likely_dials
from gaugemark.vision.dial.face.tip import find_tip
from gaugemark.vision.dial.face.views import Pyramid, View
from gaugemark.vision.dial.face.widths import measure_widths
from gaugemark.vision.dial.face.zero import find_zero, read_numbering
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array, to_grey
from gaugemark.words import tr

SURVEY_RADIUS_PX = 400  # halved, 200 marks are still 6 px apart
MEASURE_RADIUS_PX = 1600  # halved, a mark is still 4 px wide
NUMERALS_RADIUS_PX = 220  # a numeral's thin strokes do not fall between the network's cells
MOST_TILT_DEG = 30.0
MOST_HIDDEN = 0.25  # of the marks
SURE_TRACED = 0.42  # of the stations along the pointer
NEAR_POINTER_DIV = 4  # some mark must be seen this near the pointer
PLAIN_STRENGTH = 0.8  # of a mark's contrast: no shadow is as strong
HIDING_BLUR_DIV = 0.035  # begins to wipe out marks that stand a fifth of a division apart
DOUBTS = {  # how much each flag counts against a reading, when a picture gives several
    model.NO_POINTER: 4,
    model.POINTER_UNCERTAIN: 2,
    model.DIVISIONS_DIFFER: 3,
    model.DIVISIONS_UNCERTAIN: 1,
    model.STEEP_TILT: 1,
}

NO_POINTER = tr(
    "The scale was found, but no pointer that runs from its centre to its marks. "
    "Photograph the dial again without glare, or place the tip by hand in review."
)


@dataclass(frozen=True)
class Hints:
    """As ``read_dial`` describes them."""

    divisions: int | None
    zero_deg: float | None
    likely_zero_deg: float


def read_face(image: Array, drawn: Drawn, hints: Hints) -> Dial | None:
    """The dial in a grey or RGB picture, or ``None`` if it shows no scale.

    The first reading that nothing puts in doubt ends the search; failing that, the best is given.
    """
    found = []
    for dial in _readings(image, drawn, hints):
        if hints.divisions is not None:
            flags = tuple(flag for flag in dial.flags if flag != model.DIVISIONS_UNCERTAIN)
            differs = () if hints.divisions == dial.divisions else (model.DIVISIONS_DIFFER,)
            dial = replace(dial, flags=(*flags, *differs))
        if not _doubt(dial):
            return dial
        found.append(dial)
    return min(found, key=_doubt, default=None)


def _doubt(dial: Dial) -> int:
    return sum(DOUBTS.get(flag, 0) for flag in dial.flags)


def _readings(image: Array, drawn: Drawn, hints: Hints) -> Iterator[Dial]:
    pyramid = Pyramid(to_grey(image), drawn)
    for view, scale in _scales(pyramid):
        dial = _read(pyramid, view, scale, hints)
        if dial is None:
            continue
        yield dial
        if image.ndim == 3 and {model.NO_POINTER, model.POINTER_UNCERTAIN} & set(dial.flags):
            # A red pointer on black, or a yellow one on white, is plain in one channel alone.
            vivid = Pyramid(reduce(cv2.max if scale.ink > 0 else cv2.min, cv2.split(image)), drawn)
            view = vivid.view(scale.plane.centre, scale.plane.radius_px, SURVEY_RADIUS_PX)
            yield _read(vivid, view, scale, hints) or dial


def _scales(pyramid: Pyramid) -> Iterator[tuple[View, Scale]]:
    """Each scale once, however many of the search's circles lead to it."""
    known: list[Plane] = []
    for circle in likely_dials(pyramid):
        if any(circle.is_like(plane) for plane in known):
            continue
        view = pyramid.view(circle.centre, circle.radius_px, SURVEY_RADIUS_PX)
        for comb in find_combs(view, circle):
            scale = survey(view, comb)
            if scale is not None:
                known.append(scale.plane)
                yield view, scale


def _read(pyramid: Pyramid, coarse: View, rough: Scale, hints: Hints) -> Dial | None:
    view, scale = coarse, refined(coarse, rough)
    if scale is not None and coarse.step_px > 1:
        view = pyramid.view(scale.plane.centre, scale.plane.radius_px, MEASURE_RADIUS_PX)
        scale = refined(view, scale)
    if scale is None:
        return None
    printed = map_print(coarse, scale)
    axis, is_sure = _find_pointer(coarse, view, scale, printed)
    raised = {
        model.NO_POINTER: axis is None,
        model.POINTER_UNCERTAIN: axis is not None and not is_sure,
        model.MARKS_HIDDEN: _marks_hidden(scale, axis),
        model.STEEP_TILT: np.degrees(scale.plane.tilt) > MOST_TILT_DEG,
    }
    if axis is not None:
        beside = axis.edges.width / 2 + 1.5 * scale.apparent_width
        scale = scale.without(np.abs(scale.from_angle(angle_of(axis.at(1.0)))) < beside)
    small = pyramid.view(scale.plane.centre, scale.plane.radius_px, NUMERALS_RADIUS_PX)
    numbering = read_numbering(Print(small, scale.plane, scale.ink), scale)
    zero = find_zero(numbering, scale, hints.zero_deg, hints.likely_zero_deg)
    widths = measure_widths(view, scale)
    tip = find_tip(view, scale, axis, widths) if axis else None
    raised[model.ZERO_UNCERTAIN] = not zero.is_sure
    raised[model.DIVISIONS_UNCERTAIN] = numbering.belies_count or _may_hide_finer_marks(
        scale, widths.blur_px
    )
    raised[model.ZERO_DIFFERS] = zero.differs
    raised[model.OVEREXPOSED] = widths.clipped
    raised[model.TIP_HIDDEN] = axis is not None and tip is None
    dial = report.describe_scale(scale, widths, numbering, zero)
    dial = replace(dial, flags=tuple(flag for flag, holds in raised.items() if holds))
    if axis is None:
        return model.failed(dial, NO_POINTER)
    dial = report.add_pointer(dial, scale, axis, find_pivot(view, scale.plane, axis), widths)
    if numbering.division_value and not numbering.is_reversed and scale.extent.closed:
        turn_value = numbering.division_value * scale.divisions
        counter = read_counter(Print(coarse, scale.plane, scale.ink), axis, turn_value)
        dial = with_turns(replace(dial, counter=counter))
    return report.add_tip(dial, scale, axis, tip, widths) if tip else dial


def _find_pointer(
    coarse: View, view: View, scale: Scale, printed: PrintMap
) -> tuple[Axis | None, bool]:
    """The pointer's axis, and whether it is sure. A faint line may be a pale pointer's shadow."""
    line = sight_pointer(printed, scale)
    lines = [line] if line else []
    if line is None or line.strength < PLAIN_STRENGTH:
        opposite = sight_pointer(map_opposite(coarse, scale, printed), scale)
        lines += [opposite] if opposite else []
    for line in sorted(lines, key=lambda each: -each.strength):
        axis = trace_axis(view, scale, line)
        if axis is not None:
            is_whole = line.presence >= SURE_PRESENCE and axis.traced >= SURE_TRACED
            return axis, is_whole and not line.has_rival
    return None, False


def _may_hide_finer_marks(scale: Scale, blur_px: float) -> bool:
    """The longer marks of a blurred scale look like a whole scale, of unusually few divisions."""
    blur_div = blur_px / scale.plane.radius_px / scale.pitch
    return scale.divisions < min(USUAL_COUNTS) and blur_div > HIDING_BLUR_DIV


def _marks_hidden(scale: Scale, axis: Axis | None) -> bool:
    if scale.seen.mean() < 1 - MOST_HIDDEN:
        return True
    if axis is None:
        return False
    near = np.abs(scale.from_angle(angle_of(axis.at(1.0)))) < NEAR_POINTER_DIV * scale.pitch
    return not scale.seen[near].any()
