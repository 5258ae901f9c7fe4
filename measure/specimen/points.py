"""A specimen from centres that the machine's own software measured."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from gaugemark.measure.specimen import notices
from gaugemark.measure.specimen.agreement import disagreements, placed_marks
from gaugemark.measure.specimen.lattice import MAX_PITCH_ERROR, REACH, Lattice, principal_axis
from gaugemark.measure.specimen.lengths import Station, Survey, Track
from gaugemark.measure.specimen.model import Layout, Specimen, Status, TypedPoint
from gaugemark.measure.specimen.segments import MAX_PLACES
from gaugemark.words import InputError


def from_points(points: Sequence[TypedPoint], layout: Layout) -> Specimen:
    """The table's own numbers stand. Raises InputError where the positions contradict them."""
    runs = _by_run(points)
    count = _check_count(points, layout)
    _check_pitch(runs, layout.pitch_mm)
    stations: dict[int, dict[int, Station]] = {}
    for run, in_run in runs.items():
        for point, at_mm in zip(in_run, _along_specimen(in_run, layout.pitch_mm), strict=True):
            stations.setdefault(point.mark, {})[run] = Station(at_mm)
    track = Track(dict(sorted(stations.items())))
    found = sorted(disagreements(track), key=lambda disagreement: disagreement.run)
    warnings = [notices.run_disagrees(list(g), None) for _, g in groupby(found, lambda d: d.run)]
    absent = [mark for mark in range(1, count + 1) if mark not in stations]
    statuses: dict[int, Status] = {disagreement.mark: "disagrees" for disagreement in found}
    survey = Survey((track,))
    return Specimen(
        pitch_mm=layout.pitch_mm,
        count=count,
        runs=tuple(runs),
        marks=placed_marks(survey, layout.pitch_mm, statuses),
        sightings=(),
        notices=(*([notices.not_shown(absent, count)] if absent else []), *warnings),
        survey=survey,
    )


def _at_mm(point: TypedPoint) -> complex:
    return complex(point.x_mm, point.y_mm)


def _by_run(points: Sequence[TypedPoint]) -> dict[int, list[TypedPoint]]:
    """In a table without runs, a mark's second row is its second run."""
    seen: Counter[tuple[int, int]] = Counter()
    repeats = Counter(point.mark for point in points).values()
    unnumbered = len({point.run for point in points}) == 1 and median(repeats) > 1
    runs: dict[int, list[TypedPoint]] = {}
    for point in points:
        seen[point.run, point.mark] += 1
        if unnumbered:
            point = replace(point, run=seen[point.run, point.mark])
        elif seen[point.run, point.mark] > 1:
            raise InputError(
                "{origin}: mark {mark} is listed twice in run {run}. Correct its mark or run "
                "number.",
                origin=point.origin,
                mark=point.mark,
                run=point.run,
            )
        runs.setdefault(point.run, []).append(point)
    if not any(len(in_run) > 1 for in_run in runs.values()):
        raise InputError("[points] needs at least two marks in one run. Enter the marks' centres.")
    return {run: sorted(runs[run], key=lambda point: point.mark) for run in sorted(runs)}


def _check_count(points: Sequence[TypedPoint], layout: Layout) -> int:
    last = min(layout.count or MAX_PLACES, MAX_PLACES)
    for point in points:
        if not 1 <= point.mark <= last:
            raise InputError(
                "{origin}: mark {mark} is not between 1 and {last}. Correct its number, or "
                "[marks] count.",
                origin=point.origin,
                mark=point.mark,
                last=last,
            )
    highest = max(point.mark for point in points)
    if layout.count is not None and layout.count - highest > max(1, layout.count // 10):
        raise InputError(
            "[marks] count is {count}, but the points end at mark {highest}. Correct the "
            "count, or enter the other marks.",
            count=layout.count,
            highest=highest,
        )
    return layout.count or highest


def _steps(in_run: Sequence[TypedPoint]) -> list[complex]:
    return [(_at_mm(b) - _at_mm(a)) / (b.mark - a.mark) for a, b in pairwise(in_run)]


def _check_pitch(runs: dict[int, list[TypedPoint]], pitch_mm: float) -> None:
    spacing_mm = median(abs(step) for in_run in runs.values() for step in _steps(in_run))
    if abs(spacing_mm / pitch_mm - 1) > MAX_PITCH_ERROR:
        raise InputError(
            "[marks] pitch_mm is {pitch_mm:g}, but the points are about {spacing_mm:.4g} mm "
            "apart. Correct the pitch, or check the table's unit and mark numbers.",
            pitch_mm=pitch_mm,
            spacing_mm=spacing_mm,
        )


def _along_specimen(in_run: Sequence[TypedPoint], pitch_mm: float) -> list[complex]:
    at_mm = np.array([_at_mm(point) for point in in_run])
    if len(in_run) == 1:
        return [0j]
    step = _middle(np.array(_steps(in_run)))
    starts = at_mm - step * np.array([point.mark for point in in_run])
    off_mm = np.abs(starts - _middle(starts))
    if off_mm.max() > REACH * pitch_mm or abs(abs(step) / pitch_mm - 1) > REACH:
        point = in_run[int(np.argmax(off_mm))]
        raise InputError(
            "{origin}: mark {mark} is far from its place on the {pitch_mm:g} mm pitch. Check "
            "its position and its number; numbers skip a missed mark.",
            origin=point.origin,
            mark=point.mark,
            pitch_mm=pitch_mm,
        )
    row = Lattice(complex(at_mm.mean()), principal_axis(at_mm)).facing(step)
    return list(row.local(at_mm).tolist())


def _middle(points: np.ndarray) -> complex:
    return complex(np.median(points.real), np.median(points.imag))
