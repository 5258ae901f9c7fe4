"""How well the runs agree, and each mark's mean distance from the first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import hypot, sqrt
from statistics import fmean, median

import numpy as np

from gaugemark.measure.specimen.lattice import inliers
from gaugemark.measure.specimen.lengths import Survey, Track
from gaugemark.measure.specimen.model import PlacedMark, Status
from gaugemark.vision.statistics import MAD_TO_SIGMA

MIN_DISAGREEMENT_MM = 0.01  # a sound machine's own error, of about 3 µm, stays under this
MAX_AGREEMENT_MM = 0.03  # runs further apart disagree, however much they all scatter
MAX_SIDEWAYS_MM = 0.15  # this much lengthens a chord of 10 mm by 1 µm
MIN_MARKS_FOR_A_ROW = 6
LIMIT_SIGMAS = 6.0  # the runs' scatter is estimated from few marks, and each is tested


@dataclass(frozen=True)
class Disagreement:
    mark: int
    run: int
    by_mm: float


def disagreements(track: Track) -> list[Disagreement]:
    """The stations that lie too far from the other runs', once each run's own zero is out."""
    along = _along_by_run(track)
    limit_mm = tolerance_mm(track)
    found = []
    for mark, stations in track.stations.items():
        values = {run: along[run][mark] for run in stations}
        middle = median(values.values())
        for run, value in values.items():
            # Of two runs neither can be told to be the right one: both are named.
            by_mm = (value - middle) * (2 if len(values) == 2 else 1)
            u_mm = max(hypot(s.u_fit_mm, s.u_hand_mm, s.u_drag_mm / 5) for s in stations.values())
            if abs(by_mm) > max(limit_mm, 4 * u_mm):
                found.append(Disagreement(mark, run, by_mm))
    named = {one.mark for one in found}
    return found + [one for one in _sideways(track) if one.mark not in named]


def _sideways(track: Track) -> Iterator[Disagreement]:
    """A position mistyped across the specimen moves no mark along it, yet lengthens chords."""
    off_mm: dict[int, dict[int, float]] = {}
    for mark, stations in track.stations.items():
        across = {run: (one.at_mm - one.mismatch_mm).imag for run, one in stations.items()}
        middle, share = median(across.values()), 2 if len(across) == 2 else 1
        for run, value in across.items():
            off_mm.setdefault(run, {})[mark] = (value - middle) * share
    for run, offs in off_mm.items():
        if len(offs) < MIN_MARKS_FOR_A_ROW:
            continue
        # Each run has its own axis, so only a departure from a straight line counts.
        slope = median((offs[b] - offs[a]) / (b - a) for a, b in pairwise(offs))
        start_mm = median(off - slope * mark for mark, off in offs.items())
        for mark, off in offs.items():
            if abs(by_mm := off - slope * mark - start_mm) > MAX_SIDEWAYS_MM:
                yield Disagreement(mark, run, by_mm)


def tolerance_mm(track: Track) -> float:
    """How far two sightings of one mark may differ.

    The scatter is taken between neighbouring marks, so that a drift or a slip does not raise it.
    """
    steps: list[float] = []
    for one, other in pairwise(_along_by_run(track).values()):
        gaps = [one[mark] - other[mark] for mark in one if mark in other]
        steps += [abs(b - a) for a, b in pairwise(gaps)]
    sigma_mm = MAD_TO_SIGMA * median(steps) / 2 if steps else 0.0
    if len(steps) > 4:
        sizes = np.array(steps)
        sigma_mm = float(np.sqrt(np.mean(sizes[inliers(sizes, 0.0)] ** 2))) / 2
    return min(max(LIMIT_SIGMAS * sigma_mm, MIN_DISAGREEMENT_MM), MAX_AGREEMENT_MM)


def placed_marks(
    survey: Survey, pitch_mm: float, statuses: Mapping[int, Status]
) -> tuple[PlacedMark, ...]:
    """Each mark's distance from mark 1. A missed mark 1 is taken to be on its place."""
    numbers = sorted({mark for track in survey.tracks for mark in track.stations})
    first = numbers[0]
    start_mm = (first - 1) * pitch_mm
    pooled_mm = _pooled_scatter_mm(survey)
    marks = [PlacedMark(first, start_mm, 0.0, 0.0, statuses.get(first, "sound"))]
    for number in numbers[1:]:
        # Where no run saw both it and the first mark, go by way of a mark in between.
        routes = ((via, survey.length(via.mark, number)) for via in marks)
        via, length = next(((v, n) for v, n in routes if n is not None), (marks[0], None))
        if length is None:
            continue
        readings = [via.distance_mm + reading for reading in length.readings_mm]
        distance_mm = fmean(readings)
        own_mm = float(np.std(readings, ddof=1)) if len(readings) > 1 else 0.0
        # A few readings give a poor standard deviation: theirs counts only where it stands out.
        usual_mm = pooled_mm * sqrt(2 * (1 + length.joints))
        scatter_mm = own_mm if own_mm > 2 * usual_mm else usual_mm
        u_mm = hypot(via.u_mm, scatter_mm / sqrt(len(readings)), *(t.u for t in length.terms))
        deviation_mm = distance_mm - (number - 1) * pitch_mm
        runs_mm = dict(zip(length.runs, readings, strict=True))
        status = statuses.get(number, "sound")
        marks.append(PlacedMark(number, distance_mm, u_mm, deviation_mm, status, runs_mm))
    return tuple(marks)


def _along_by_run(track: Track) -> dict[int, dict[int, float]]:
    """Positions by run and mark, on the zero of the fullest run, with the camera put right."""
    along: dict[int, dict[int, float]] = {}
    for mark, stations in track.stations.items():
        for run, station in stations.items():
            along.setdefault(run, {})[mark] = (station.at_mm - station.mismatch_mm).real
    known: dict[int, float] = {}
    for run in sorted(along, key=lambda run: (-len(along[run]), run)):
        shifts = [value - known[mark] for mark, value in along[run].items() if mark in known]
        shift = median(shifts) if shifts else 0.0
        along[run] = {mark: value - shift for mark, value in along[run].items()}
        known = along[run] | known
    return dict(sorted(along.items()))


def _pooled_scatter_mm(survey: Survey) -> float:
    """The standard deviation of one station, from the marks on which the runs agree."""
    squares, freedom = 0.0, 0
    for track in survey.tracks:
        along = _along_by_run(track)
        outliers = {disagreement.mark for disagreement in disagreements(track)}
        for mark, stations in track.stations.items():
            if mark not in outliers:
                squares += float(np.var([along[run][mark] for run in stations])) * len(stations)
                freedom += len(stations) - 1
    return sqrt(squares / freedom) if freedom else 0.0
