"""From the sightings of a segment to positions along the specimen."""

from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import fields
from math import cos, hypot, radians, sqrt

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lattice import Lattice, principal_axis
from gaugemark.measure.specimen.lengths import Station, Track
from gaugemark.measure.specimen.model import BY_HAND
from gaugemark.measure.specimen.passes import Pass, Seen, are_lines, offsets_mm, point_px, stage_mm
from gaugemark.measure.specimen.segments import Segment
from gaugemark.vision.marks.model import DRAGGED
from gaugemark.vision.pixels import Array

U_SQUARE_RAD = radians(0.1)  # how square a marker's lines, as seen, are to the specimen
MAX_LINE_MM = 25.0  # no specimen is wider, so the frames cannot drift further along its lines
MIN_CROSSING = 0.5  # cosine; a "line" that runs more nearly along the specimen is not followed
U_DRAG = 0.2  # of a dragged mark's width: the point struck may be anywhere along the drag


def make_track(segment: Segment, given: Camera) -> Track:
    """The stations of a segment as the job's camera measures them, whichever one matched it."""
    stations: dict[int, dict[int, Station]] = {}
    u_direction = 0.0
    lines = are_lines(segment.passes)
    for one in segment.passes:
        used = [seen for seen in one.seen if seen.used]
        if not used:
            continue
        points, axis, u_cosine = _along_lines(used, one) if lines else _along_points(used, one)
        u_direction = max(u_direction, u_cosine)
        by_mark: dict[int, list[Station]] = {}
        offsets = offsets_mm([(s.frame, *point_px(s.frame, s.mark)) for s in used], given)
        for seen, point, offset in zip(used, points.tolist(), offsets, strict=True):
            station = _station(seen, point, offset, axis, given, lines)
            by_mark.setdefault(seen.place + segment.added, []).append(station)
        for mark, group in by_mark.items():
            stations.setdefault(mark, {})[one.run] = _mean(group)
    return Track(dict(sorted(stations.items())), segment.joint, u_direction)


def _along_points(used: Sequence[Seen], one: Pass) -> tuple[Array, complex, float]:
    return one.lattice.local(np.array([seen.at_mm for seen in used])), one.lattice.axis, 0.0


def _along_lines(used: Sequence[Seen], one: Pass) -> tuple[Array, complex, float]:
    """Follows each line to the frames' path, and measures along the specimen from there."""
    points = np.array([seen.at_mm for seen in used])
    spans_places = len({seen.place for seen in used}) > 1
    direction = principal_axis(points) if spans_places else one.lattice.axis
    path = Lattice(complex(points.mean()), direction).facing(one.lattice.axis)
    local = path.local(points)
    normals = np.array([(seen.normal or 0) / path.axis for seen in used], dtype=complex)
    known = np.abs(normals.real) > MIN_CROSSING
    if not known.any():
        return local.real + 0j, path.axis, 0.0
    slants = np.arctan(normals.imag / np.where(known, normals.real, 1.0))
    slant = float(np.median(slants[known]))
    crossings = local.real + local.imag * np.tan(np.where(known, slants, slant))
    turn, u_cosine = _specimen_from_path(local, path.axis, slant)
    along = crossings * cos(slant) / cos(slant - turn)
    return along + 0j, path.axis * rect(1, turn), u_cosine


def _specimen_from_path(local: Array, path: complex, slant_rad: float) -> tuple[float, float]:
    """The specimen's direction from that of the frames' path, and the cosine error's u.

    Two things show it: the path, and the normal to the lines. Where they differ, a path that
    is askew has followed the specimen; one along a stage axis need not have.
    """
    spread = float(np.linalg.norm(local.real))
    if len(local) < 3 or spread == 0:
        return slant_rad, abs(1 - cos(slant_rad)) / sqrt(3)
    u_path = float(np.linalg.norm(local.imag)) / sqrt(len(local) - 2) / spread
    limit = 3 + 10 / len(local)  # standard errors, with room for a poorly known one
    if abs(slant_rad) <= limit * hypot(u_path, U_SQUARE_RAD):
        weight = u_path**2 / (u_path**2 + U_SQUARE_RAD**2)
        turn, u_turn = weight * slant_rad, sqrt(weight) * U_SQUARE_RAD
        return turn, hypot((slant_rad - turn) * u_turn, u_turn**2)
    along_stage_axis = abs(phase(path**4)) / 4 <= limit * u_path + 1e-6
    if along_stage_axis and np.ptp(local.real) * abs(slant_rad) <= MAX_LINE_MM:
        return slant_rad, (1 - cos(slant_rad)) / sqrt(3)
    return 0.0, abs(slant_rad) * u_path


def _station(
    seen: Seen, at_mm: complex, offset_mm: complex, axis: complex, camera: Camera, line: bool
) -> Station:
    mark, frame = seen.mark, seen.frame
    mismatch = (offset_mm - seen.offset_mm) / axis
    mismatch = mismatch.real if line else mismatch
    through_camera = (offset_mm + (stage_mm(frame) if frame.from_pixels else 0)) / axis
    pixel_mm = camera.pixel_um / 1000
    corner_mm = (camera.radius_px or np.inf) * pixel_mm
    lens_share = min(1.0, abs(offset_mm) / corner_mm) ** 2 * (offset_mm / axis).real / corner_mm
    by_hand = BY_HAND in mark.flags
    return Station(
        at_mm=at_mm + mismatch,
        u_fit_mm=0.0 if by_hand else seen.u_mm,
        u_hand_mm=seen.u_mm if by_hand else 0.0,
        u_drag_mm=U_DRAG * seen.size_mm if DRAGGED in mark.flags and not by_hand else 0.0,
        offset_mm=through_camera.real if line else through_camera,
        lens_mm=camera.u_corner_px * pixel_mm * lens_share,
        mismatch_mm=mismatch,
    )


def _mean(group: Sequence[Station]) -> Station:
    """One run's station from the frames that overlap on its mark."""
    if len(group) == 1:
        return group[0]
    names = (field.name for field in fields(Station))
    return Station(*(sum(getattr(one, name) for one in group) / len(group) for name in names))
