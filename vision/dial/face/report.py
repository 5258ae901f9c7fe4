"""What was measured on the face, as a ``Dial`` in the pixels of the picture."""

from dataclasses import replace

import numpy as np

from gaugemark.vision.dial.face.axis import Axis
from gaugemark.vision.dial.face.numerals import Row
from gaugemark.vision.dial.face.plane import Plane, on_circle
from gaugemark.vision.dial.face.reading import (
    POINTER_HEIGHT_RADII,
    as_point,
    bearing_deg,
    crossing_div,
    parallax_radii,
)
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.dial.face.tip import Tip
from gaugemark.vision.dial.face.widths import Widths
from gaugemark.vision.dial.face.zero import Numbering, Zero
from gaugemark.vision.dial.model import Dial, ScaleMark
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import spread

LENGTH_NAMES = ("short", "medium", "long")
MERGING_RADII = 0.07  # blur merges a shadow into the edge, which moves by blur squared over this
MOST_MERGED_RADII = 0.002  # and at most by a share of the shadow's offset
U_LOPSIDED_BLURS = 0.18  # a shadow softens the edge on its side, and moves it a little
SHADOW_DEPTHS = (0.2, 0.42)  # of the face's brightness: a shadow is often as dark, and seldom
SHADOW_SOFTNESS = (1.4, 2.2)  # over the marks' blur: an edge may be a shadow's, and surely is
TRACED_RADII = 0.55  # the length over which an edge's shift turns the axis
OFFSET_SHARE = 0.6  # of the pivot's apparent offset: the hub stands higher than the tip
SAME_TOP = np.radians(20)
MACHINE_TILT = np.radians(1)
USUAL_NEARNESS, MOST_NEARNESS = 0.08, 0.3  # the dial's radius over its distance from the lens


def describe_scale(scale: Scale, widths: Widths, numbering: Numbering, zero: Zero) -> Dial:
    """The dial without its pointer."""
    plane, count = scale.plane, len(scale.angles)
    radii = np.c_[scale.reaches[scale.ranks], np.ones(count)]
    places = plane.to_image(radii * on_circle(scale.angles)[:, None])
    points = [[(point.real, point.imag) for point in mark] for mark in places.tolist()]
    each_px = [None if np.isnan(width) else width for width in widths.each_px.tolist()]
    numbered, row = set(numbering.places.tolist()), numbering.row
    marks = tuple(
        ScaleMark(
            index,
            LENGTH_NAMES[scale.ranks[place]],
            inner_px=points[place][0],
            outer_px=points[place][1],
            width_px=each_px[place],
            u_width_px=each_px[place] and float(widths.u_each_px[place]),
            middle_px=points[place][2],
            numbered=place in numbered,
            seen=bool(scale.seen[place]),
        )
        for index, place in enumerate(np.roll(np.arange(count), -zero.place).tolist())
    )
    return Dial(
        centre_x_px=float(plane.centre.real),
        centre_y_px=float(plane.centre.imag),
        radius_px=float(plane.radius_px),
        divisions=scale.divisions,
        span_deg=360.0 if scale.extent.closed else float(np.degrees(scale.divisions * scale.pitch)),
        tilt_deg=float(np.degrees(plane.tilt)),
        zero_deg=bearing_deg(places[zero.place, 2] - plane.centre),
        evenness_div=float(np.abs(scale.departures[scale.seen]).max() / scale.pitch),
        mark_width_px=widths.typical_px,
        u_mark_width_px=widths.u_typical_px,
        marks=marks,
        numerals=row.numerals(plane) if row else (),
        upright_deg=_upright_deg(scale, row, numbering.zeros) if row else None,
    )


def _upright_deg(scale: Scale, row: Row, places: Array) -> float:
    """Numerals show the top only roughly: it is the 0, or midway along a scale with a gap."""
    tops = on_circle(
        scale.angles[places] if scale.extent.closed else scale.angles[[0, -1]].mean(keepdims=True)
    )
    top = tops[(tops / (row.up or 1)).real.argmax()]
    if row.up is not None and abs(np.angle(top / row.up)) > SAME_TOP:
        top = row.up
    return bearing_deg(scale.plane.to_image(top) - scale.plane.centre)


def add_pointer(
    dial: Dial, scale: Scale, axis: Axis, pivot: complex | None, widths: Widths
) -> Dial:
    plane = scale.plane
    origin, ahead = (complex(plane.to_image(axis.at(along))) for along in (0.0, 1.0))
    reading = crossing_div(dial, origin, ahead - origin)
    u_edges = _u_edges(scale, axis, widths)
    u_parallax = abs((_parallax(scale) / axis.direction).imag)
    if plane.tilt >= MACHINE_TILT:  # a dial to one side of a hand-held lens is seen aslant too
        u_parallax = max(u_parallax, OFFSET_SHARE * abs(axis.foot))
    u_round = np.linalg.norm([axis.u_across, u_edges, _u_marks(dial, scale, reading), u_parallax])
    pivot_px = None if pivot is None else complex(plane.to_image(pivot))
    return replace(
        dial,
        pointer_deg=bearing_deg(ahead - origin),
        u_pointer_deg=float(np.degrees(np.hypot(axis.u_direction, u_edges / TRACED_RADII))),
        reading_div=reading,
        u_reading_div=float(u_round / scale.pitch),
        u_parallax_div=float(u_parallax / scale.pitch),
        pivot_px=None if pivot_px is None else as_point(pivot_px),
        pivot_offset_px=None if pivot_px is None else abs(pivot_px - plane.centre),
    )


def add_tip(dial: Dial, scale: Scale, axis: Axis, tip: Tip, widths: Widths) -> Dial:
    place = complex(axis.at(tip.along))
    length = 2 * scale.half_length
    cover = (abs(place) - scale.reaches[0, 0]) / length
    terms = [
        tip.u_along,
        _u_edges(scale, axis, widths),
        (_parallax(scale) / axis.direction).real,
        _magnification(scale.plane),
        (1 - cover) * scale.u_ends[0],
        cover * scale.u_ends[1],
        (1 - cover) * 2 * widths.u_edge_px / scale.plane.radius_px,  # both ends move, oppositely
    ]
    return replace(
        dial,
        tip_px=as_point(scale.plane.to_image(place)),
        tip_width_px=float(tip.width * scale.plane.radius_px) if tip.width else None,
        tip_cover_percent=float(100 * cover),
        u_tip_cover_percent=float(100 * np.linalg.norm(terms) / length),
    )


def _parallax(scale: Scale) -> complex:
    """The likely shift of a pointer that stands above the face, in radii, of unknown sign."""
    return parallax_radii(scale.plane.tilt) * scale.plane.tilt_direction


def _magnification(plane: Plane) -> float:
    """How much longer the raised pointer may look for being nearer the lens, in radii.

    A square-on picture is taken to be a measuring machine's, whose lens has no such effect.
    """
    if plane.tilt < MACHINE_TILT:
        return 0.0
    nearness = min(abs(plane.perspective) / np.sin(plane.tilt), MOST_NEARNESS) or USUAL_NEARNESS
    return float(POINTER_HEIGHT_RADII * nearness)


def _u_edges(scale: Scale, axis: Axis, widths: Widths) -> float:
    """What the pointer's shadow may move its axis by, at every station alike, in radii."""
    edges, blur = axis.edges, widths.blur_px / scale.plane.radius_px
    merged = min(blur**2 / MERGING_RADII, MOST_MERGED_RADII) if axis.ink < 0 else 0.0
    beside = np.hypot(merged, U_LOPSIDED_BLURS * edges.lopsided * blur)
    faint = np.interp(edges.depth, SHADOW_DEPTHS, (1, 0)) if axis.ink < 0 else 0.0
    too_soft = np.interp(edges.softness / blur, SHADOW_SOFTNESS, (0, 1))
    return float(np.hypot(beside, faint * too_soft * edges.width / 2))


def _u_marks(dial: Dial, scale: Scale, reading_div: float) -> float:
    """In radians. A mark that is not seen is known only as well as the scale is even."""
    unevenness = spread(scale.departures[scale.seen])
    before, share = divmod(reading_div, 1)
    pair = (dial.marks[(int(before) + step) % len(dial.marks)] for step in (0, 1))
    u_before, u_after = (min(scale.u_angle, unevenness) if m.seen else unevenness for m in pair)
    return float(np.hypot((1 - share) * u_before, share * u_after))
