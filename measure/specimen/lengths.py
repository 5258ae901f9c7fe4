"""The distance between two numbered marks, with the imaging terms of its uncertainty.

A point of the plane is a complex number throughout this package. Here the real part runs along
the specimen and the imaginary part across it, in millimetres.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import hypot
from statistics import fmean

from gaugemark.measure.terms import Term
from gaugemark.words import tr

LABELS = {
    "mark_centres": tr("Centres of the marks in the images"),
    "placed_by_hand": tr("Marks placed by hand"),
    "dragged_mark": tr("Centre of a dragged mark"),
    "joint": tr("Joint between segments"),
    "camera_scale": tr("Camera's scale"),
    "camera_rotation": tr("Camera's rotation"),
    "lens_distortion": tr("Correction of the lens"),
    "camera_mismatch": tr("Camera settings that the runs contradict"),
    "specimen_direction": tr("Direction of the specimen"),
}


@dataclass(frozen=True)
class Length:
    """The distance between two marks: one reading a run, and the imaging terms of their mean."""

    readings_mm: tuple[float, ...]
    terms: tuple[Term, ...] = ()
    joints: int = 0  # each is one more separate measurement by the machine
    runs: tuple[int, ...] = ()  # of the readings


@dataclass(frozen=True)
class Station:
    """One mark as one run measured it."""

    at_mm: complex
    u_fit_mm: float = 0.0
    u_hand_mm: float = 0.0
    u_drag_mm: float = 0.0
    offset_mm: complex = 0j  # the part of its position that came through the camera
    lens_mm: float = 0.0  # how far it moves along if the lens correction changes by its u
    mismatch_mm: complex = 0j  # from where the camera that fits the stage would put it


@dataclass(frozen=True)
class Track:
    """One segment of the specimen."""

    stations: Mapping[int, Mapping[int, Station]]  # by mark, then by run
    joint: int | None = None  # the mark that ties it to the next segment
    u_direction: float = 0.0  # relative: the cosine error of distances between lines


@dataclass(frozen=True)
class _Leg:
    track: Track
    start: Mapping[int, Station]
    end: Mapping[int, Station]


@dataclass(frozen=True)
class Survey:
    """Every station of a specimen. The uncertainties are None where no camera was used."""

    tracks: tuple[Track, ...] = ()
    u_scale: float | None = None
    u_rotation_rad: float = 0.0

    def length(self, first: int, last: int) -> Length | None:
        legs = self._legs(first, last)
        ends = [stations for leg in legs for stations in (leg.start, leg.end)]
        runs = sorted(set.intersection(*map(set, ends))) if ends else []
        if not runs:
            return None
        chords = [sum(leg.end[run].at_mm - leg.start[run].at_mm for leg in legs) for run in runs]
        stations = [[end[run] for run in runs] for end in ends]
        terms = self._terms(legs, stations, chords) if first != last else ()
        return Length(tuple(map(abs, chords)), terms, len(legs) - 1, tuple(runs))

    def _legs(self, first: int, last: int) -> list[_Leg]:
        """The shortest chain of segments from one mark to the other."""
        legs: list[_Leg] = []
        start = first
        for track in self.tracks:
            if first in track.stations:
                legs, start = [], first
            if start not in track.stations:
                continue
            if last in track.stations:
                return [*legs, _Leg(track, track.stations[start], track.stations[last])]
            if track.joint is not None:
                legs.append(_Leg(track, track.stations[start], track.stations[track.joint]))
                start = track.joint
        return []

    def _terms(
        self, legs: Sequence[_Leg], ends: Sequence[Sequence[Station]], chords: Sequence[complex]
    ) -> tuple[Term, ...]:
        """``ends`` holds the start and the end of each leg in turn, each with a station a run."""
        if self.u_scale is None:
            return ()
        runs = len(ends[0])

        def change(field: str) -> complex:
            """One camera serves every frame, so its errors add up with their signs."""
            sums = [sum(getattr(station, field) for station in end) for end in ends]
            return complex(sum(sums[1::2]) - sum(sums[::2])) / runs

        def rim(end: Sequence[Station]) -> float:
            """Every run sees the same ragged rim, so the runs do not average this down."""
            return fmean(station.u_fit_mm for station in end)

        offset, length_mm = change("offset_mm"), fmean(map(abs, chords))
        fitting = [
            chord
            - sum(
                b[run].mismatch_mm - a[run].mismatch_mm
                for a, b in zip(ends[::2], ends[1::2], strict=True)
            )
            for run, chord in enumerate(chords)
        ]
        always = {
            "mark_centres": hypot(rim(ends[0]), rim(ends[-1])),
            "camera_scale": self.u_scale * abs(offset.real),
        }
        where_present = {
            "camera_rotation": self.u_rotation_rad * abs(offset.imag),
            "lens_distortion": abs(change("lens_mm")),
            "joint": hypot(*map(rim, ends[1:-1])),
            "placed_by_hand": hypot(*(s.u_hand_mm for end in ends for s in end)) / runs,
            "dragged_mark": hypot(*(max(s.u_drag_mm for s in end) for end in ends)),
            "camera_mismatch": abs(length_mm - fmean(map(abs, fitting))),
            "specimen_direction": max(leg.track.u_direction for leg in legs) * length_mm,
        }
        terms = always | {source: u for source, u in where_present.items() if u > 0}
        return tuple(Term(source, LABELS[source], u) for source, u in terms.items())
