"""What was measured on the face, as a ``Dial`` in the pixels of the picture."""

from dataclasses import replace

import numpy as np

from gaugemark.vision.dial.face.fitting import spread
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.pointer import Axis
from gaugemark.vision.dial.face.reading import as_point, bearing_deg, crossing_div, parallax_radii
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.tip import Tip
from gaugemark.vision.dial.face.widths import Widths
from gaugemark.vision.dial.model import Dial, ScaleMark
from gaugemark.vision.pixels import Array

LENGTH_NAMES = ("short", "medium", "long")
U_AXIS_BLURS = 0.06  # a shadow on one side moves that edge, at every station alike


def describe_scale(scale: Scale, widths: Widths, numbered: Array, zero: int) -> Dial:
    """The dial without its pointer, counted from the mark at place ``zero``."""
    plane, count = scale.plane, len(scale.angles)
    radii = np.c_[scale.reaches[scale.ranks], np.ones(count)]
    places = plane.to_image(radii * on_circle(scale.angles)[:, None])
    points = [[(point.real, point.imag) for point in mark] for mark in places.tolist()]
    each_px = [None if np.isnan(width) else width for width in widths.each_px.tolist()]
    marks = tuple(
        ScaleMark(
            index,
            LENGTH_NAMES[scale.ranks[place]],
            inner_px=points[place][0],
            outer_px=points[place][1],
            width_px=each_px[place],
            u_width_px=each_px[place] and widths.u_each_px,
            middle_px=points[place][2],
            numbered=bool(numbered[place]),
            seen=bool(scale.seen[place]),
        )
        for index, place in enumerate(np.roll(np.arange(count), -zero).tolist())
    )
    return Dial(
        centre_x_px=float(plane.centre.real),
        centre_y_px=float(plane.centre.imag),
        radius_px=float(plane.radius_px),
        divisions=scale.divisions,
        span_deg=360.0 if scale.extent.closed else float(np.degrees(scale.divisions * scale.pitch)),
        tilt_deg=float(np.degrees(plane.tilt)),
        zero_deg=bearing_deg(places[zero, 2] - plane.centre),
        evenness_div=float(np.abs(scale.departures[scale.seen]).max() / scale.pitch),
        mark_width_px=widths.typical_px,
        u_mark_width_px=widths.u_typical_px,
        marks=marks,
    )


def add_pointer(
    dial: Dial, scale: Scale, axis: Axis, pivot: complex | None, blur_px: float
) -> Dial:
    plane = scale.plane
    origin, ahead = (complex(plane.to_image(axis.at(along))) for along in (0.0, 1.0))
    reading = crossing_div(dial, origin, ahead - origin)
    u_edges = U_AXIS_BLURS * blur_px / plane.radius_px
    u_parallax = abs((_parallax(scale) / axis.direction).imag)
    u_round = np.linalg.norm([axis.u_across, u_edges, _u_marks(dial, scale, reading), u_parallax])
    pivot_px = None if pivot is None else complex(plane.to_image(pivot))
    return replace(
        dial,
        pointer_deg=bearing_deg(ahead - origin),
        u_pointer_deg=float(np.degrees(np.hypot(axis.u_direction, u_edges))),
        reading_div=reading,
        u_reading_div=float(u_round / scale.pitch),
        u_parallax_div=float(u_parallax / scale.pitch),
        pivot_px=None if pivot_px is None else as_point(pivot_px),
        pivot_offset_px=None if pivot_px is None else abs(pivot_px - plane.centre),
    )


def add_tip(dial: Dial, scale: Scale, axis: Axis, tip: Tip) -> Dial:
    place = complex(axis.at(tip.along))
    length = 2 * scale.half_length
    u_along = np.hypot(tip.u_along, (_parallax(scale) / axis.direction).real)
    return replace(
        dial,
        tip_px=as_point(scale.plane.to_image(place)),
        tip_width_px=float(tip.width * scale.plane.radius_px) if tip.width else None,
        tip_cover_percent=float(100 * (abs(place) - scale.reaches[0, 0]) / length),
        u_tip_cover_percent=float(100 * u_along / length),
    )


def _parallax(scale: Scale) -> complex:
    """The likely shift of a pointer that stands above the face, in radii, of unknown sign."""
    return parallax_radii(scale.plane.tilt) * scale.plane.tilt_direction


def _u_marks(dial: Dial, scale: Scale, reading_div: float) -> float:
    """In radians. A mark that is not seen is known only as well as the scale is even."""
    unevenness = spread(scale.departures[scale.seen])
    before, share = divmod(reading_div, 1)
    pair = (dial.marks[(int(before) + step) % len(dial.marks)] for step in (0, 1))
    u_before, u_after = (min(scale.u_angle, unevenness) if m.seen else unevenness for m in pair)
    return float(np.hypot((1 - share) * u_before, share * u_after))
