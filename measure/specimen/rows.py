"""Lays each pass of a segment on the pitch, so that a place means the same mark in every run."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from gaugemark.measure.specimen import refusals
from gaugemark.measure.specimen.lattice import ON_PLACE, REACH, fit_lattice
from gaugemark.measure.specimen.model import Layout
from gaugemark.measure.specimen.passes import Pass, are_lines, stage_mm, usual_normal
from gaugemark.vision.pixels import Array

MIN_SHARE_ON_PITCH = 0.65  # twice the true pitch still fits half of the marks
UNMOVED = 0.02  # of the pitch: two runs' rows this close show that the specimen lay still
CLEARLY_BETTER = 3.0  # ratio by which another match of two runs must beat the obvious one
MIN_COMMON_MARKS = 4  # for the pattern of a marker's errors to tell one match from another
NOISE_MM = 0.001  # patterns closer than this are equally good


def lay_on_pitch(passes: Sequence[Pass], layout: Layout) -> None:
    """Sets each pass's lattice, and each sighting's place and offset."""
    lines = are_lines(passes)
    fitted = []
    for one in passes:
        lattice = fit_lattice(_strong_points(one), layout.pitch_mm, usual_normal(one.seen))
        if lattice is not None:
            one.lattice = lattice
            fitted.append(one)
    _check_pitch(passes, fitted, layout, lines)
    reference = max(fitted, key=lambda one: len(_pattern(one, lines)))
    if layout.reverse:
        reference.lattice = replace(reference.lattice, axis=-reference.lattice.axis)
    for one in passes:
        if one not in fitted:
            one.lattice = reference.lattice
        elif one is not reference:
            one.lattice = one.lattice.facing(reference.lattice.axis)
            one.lattice = one.lattice.renumbered(_places_to_add(one, reference, layout, lines))
        places, offs = one.lattice.nearest(np.array([seen.at_mm for seen in one.seen]))
        for seen, place, off in zip(one.seen, places, offs, strict=True):
            seen.place, seen.off_mm = int(place), complex(off.real if lines else off)


def _strong_points(one: Pass) -> Array:
    return np.array([seen.at_mm for seen in one.seen if seen.strong], dtype=complex)


def _pattern(one: Pass, lines: bool) -> dict[int, complex]:
    """How far each place's nearest mark lies from it."""
    places, offs = one.lattice.nearest(_strong_points(one))
    offs = offs.real if lines else offs
    near = np.flatnonzero(np.abs(offs) <= REACH * one.lattice.pitch_mm)
    return {int(places[i]): complex(offs[i]) for i in near[np.argsort(-np.abs(offs[near]))]}


def _check_pitch(
    passes: Sequence[Pass], fitted: Sequence[Pass], layout: Layout, lines: bool
) -> None:
    pitch = layout.pitch_mm
    on_pitch = off_pitch = most = 0
    for one in fitted:
        places, offs = one.lattice.nearest(_strong_points(one))
        in_row = lines | (np.abs(offs.imag) <= REACH * pitch)
        hit = np.unique(places[in_row & (np.abs(offs.real) <= ON_PLACE * pitch)])
        strays = in_row & ((np.abs(offs.real) > REACH * pitch) | ~np.isin(places, hit))
        on_pitch += len(hit)
        off_pitch += len(np.unique(np.round(places[strays] * 10 + offs[strays].real * 10 / pitch)))
        most = max(most, len(hit))
    if most >= 2 and on_pitch >= MIN_SHARE_ON_PITCH * (on_pitch + off_pitch):
        return
    spacing_mm = usual_spacing_mm(passes)
    if spacing_mm is None:
        raise refusals.too_few_marks(passes[0].segment)
    raise refusals.wrong_pitch(pitch, spacing_mm, on_stage=passes[0].on_stage)


def usual_spacing_mm(passes: Sequence[Pass]) -> float | None:
    """The median distance between neighbouring marks, whatever the job says of the pitch."""
    gaps: list[float] = []
    for one in passes:
        points = _strong_points(one)
        if len(points) > 1:
            leading = points.real if np.ptp(points.real) >= np.ptp(points.imag) else points.imag
            steps = np.abs(np.diff(points[np.argsort(leading)]))
            gaps += list(steps[steps > median(seen.size_mm for seen in one.seen if seen.strong)])
    return float(median(gaps)) if gaps else None


def _places_to_add(one: Pass, reference: Pass, layout: Layout, lines: bool) -> int:
    """Matches a run to the reference run, though the specimen may have been moved between them."""
    own, known = _pattern(one, lines), _pattern(reference, lines)
    if not own:
        return 0
    room = max(layout.count or 0, _span(own), _span(known))

    def fits(added: int) -> bool:
        return max(max(own) + added, max(known)) - min(min(own) + added, min(known)) < room

    middle = sorted(own)[len(own) // 2]
    place, off = reference.lattice.nearest(one.lattice.stage(middle * one.lattice.pitch_mm))
    unmoved = int(place) - middle
    if one.frames[0].x_mm is None:
        by_ends = min(known) - min(own)
    else:
        by_ends = _first_place_looked_at(reference) - _first_place_looked_at(one)
    stayed = abs(off.real if lines else off) <= UNMOVED * layout.pitch_mm and fits(unmoved)
    ends = (min(known) - min(own), max(known) - max(own))
    obvious = unmoved if stayed else next(filter(fits, (by_ends, *ends)), by_ends)
    others = {unmoved, *(end + step for end in ends for step in range(-2, 3))}

    def unlike(added: int) -> float:
        common = [own[place] - known[place + added] for place in own if place + added in known]
        if len(common) < max(MIN_COMMON_MARKS, len(own) / 2):
            return np.inf
        return float(np.median(np.abs(np.diff(common)))) + NOISE_MM

    best = min(sorted(others), key=unlike)
    return best if CLEARLY_BETTER * unlike(best) < unlike(obvious) < np.inf else obvious


def _span(pattern: dict[int, complex]) -> int:
    return max(pattern) - min(pattern) + 1


def _first_place_looked_at(one: Pass) -> int:
    points = np.r_[_strong_points(one), [stage_mm(frame) for frame in one.frames]]
    return int(one.lattice.nearest(points)[0].min())
