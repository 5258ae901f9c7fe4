"""Which marks each run has, and where another frame belongs. It is worked out from the frames
alone, so a capture that was cut off goes on just where it was.

Points of the plane are complex numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from gaugemark.capture.sighting import Sighting
from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lattice import Lattice, principal_axis
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.records.model import ImageEntry
from gaugemark.words import Text

RUNS = 3
OFF_PITCH = {True: 0.3, False: 0.45}  # in pitches, by whether the camera is known
MOST_UNSEEN = 0.2  # of the places, which may have no frame and count as missed marks


@dataclass(frozen=True, eq=False)
class Take:
    entry: ImageEntry
    frame: Frame
    seen: Sighting
    complaint: Text | None = None
    is_retake: bool = False


@dataclass(frozen=True)
class Slot:
    """``same`` is the mark just taken, and ``again`` an earlier one: ``held`` is its frame."""

    kind: Literal["new", "same", "again", "off_pitch", "beyond"]
    run: int = 1
    held: Take | None = None
    lacking_run: int | None = None


def point_mm(frame: Frame, seen: Sighting, camera: Camera | None) -> complex:
    """Where the mark is on the stage; with no camera, where the stage is."""
    at_mm = complex(frame.x_mm or 0.0, frame.y_mm or 0.0)
    if camera is None or seen.mark is None:
        return at_mm
    size_px = frame.width_px, frame.height_px
    return at_mm + complex(*camera.offset_mm(seen.mark.x_px, seen.mark.y_px, *size_px))


@lru_cache(maxsize=1024)  # every frame is asked for several times at each capture
def point_of(take: Take, camera: Camera | None) -> complex:
    return point_mm(take.frame, take.seen, camera)


class Row:
    """The frames that share one zero and one lay of the specimen, by their places on the pitch."""

    def __init__(self, points_mm: dict[Take, complex], pitch_mm: float, off_pitch: float) -> None:
        self.points_mm, self._pitch_mm, self._off_pitch = points_mm, pitch_mm, off_pitch
        points = np.array(list(points_mm.values()))
        self._has_axis = bool(np.abs(points - points[0]).max() > pitch_mm / 2)
        axis = principal_axis(points) if self._has_axis else 1 + 0j
        turns = ((points - points.mean()) / axis).real / pitch_mm
        phase = np.angle(np.exp(2j * np.pi * turns).sum()) / (2 * np.pi)
        self.lattice = Lattice(complex(points.mean() + phase * pitch_mm * axis), axis, pitch_mm)
        places = self.lattice.nearest(points)[0].astype(int).tolist()
        self.places: dict[Take, int] = dict(zip(points_mm, places, strict=True))
        self.first, self.last = min(places), max(places)

    def place_of(self, at_mm: complex) -> int | None:
        """None if it is off the pitch."""
        place, off_mm = self.lattice.nearest(at_mm)
        if not self._has_axis:  # any direction may be the specimen's
            pitches = abs(at_mm - self.lattice.origin_mm) / self._pitch_mm
            place, off_mm = round(pitches), complex(pitches - round(pitches)) * self._pitch_mm
        across = 0.5 + 0.15 * max(self.first - place, place - self.last, 0)
        is_on = abs(off_mm.real) < self._off_pitch * self._pitch_mm
        return int(place) if is_on and abs(off_mm.imag) < across * self._pitch_mm else None

    def span_with(self, *places: int) -> int:
        return max((self.last, *places)) - min((self.first, *places)) + 1


class Tally:
    """One segment. ``takes`` are in their order, and ``room`` is the most marks it can have."""

    def __init__(
        self, takes: Sequence[Take], camera: Camera | None, layout: Layout, room: int | None
    ) -> None:
        self.takes, self.room, self._layout = takes, room, layout
        self.run = max((take.frame.run for take in takes), default=1)
        self.rows: dict[int, Row] = {}  # by run
        off_pitch = OFF_PITCH[camera is not None]
        for run in sorted({take.frame.run for take in takes}):
            own = {t: point_of(t, camera) for t in takes if t.frame.run == run}
            shared = next((row for row in self.rows.values() if self._holds(row, own)), None)
            self._own_row = Row(own, layout.pitch_mm, off_pitch)
            row = Row((shared.points_mm if shared else {}) | own, layout.pitch_mm, off_pitch)
            self.rows = {n: row if one is shared else one for n, one in self.rows.items()}
            self.rows[run] = row

    @property
    def span(self) -> int:
        return max((row.span_with() for row in self.rows.values()), default=0)

    @cached_property
    def in_run(self) -> dict[int, Take]:
        """The present run's frames by place, in their order."""
        own = (take for take in self.takes if take.frame.run == self.run)
        return {self.rows[self.run].places[take]: take for take in own}

    @property
    def is_run_whole(self) -> bool:
        return bool(self.in_run) and max(self.in_run) - min(self.in_run) + 1 == self.room

    @cached_property
    def runs_of_marks(self) -> dict[int, set[int]]:
        runs: dict[int, set[int]] = {}
        for take in self.takes:
            runs.setdefault(self.number(take), set()).add(take.frame.run)
        return runs

    def number(self, take: Take) -> int:
        return self.number_at(take.frame.run, self.rows[take.frame.run].places[take])

    def number_at(self, run: int, place: int) -> int:
        """From 1. Until both ends are seen, the run is taken to have begun at one."""
        row = self.rows[run]
        span = self.room or row.span_with()
        is_falling = next(iter(row.places.values())) == row.last > row.first
        number = span - (row.last - place) if is_falling else place - row.first + 1
        return span + 1 - number if self._layout.reverse else number

    def slot(self, at_mm: complex) -> Slot:
        """The next run starts when a mark of this run comes back into view, after another."""
        if not self.takes:
            return Slot("new")
        row, latest = self.rows[self.run], self.takes[-1]
        place = row.place_of(at_mm)
        if place is None or row.span_with(place) > (self.room or np.inf):
            if self.is_run_whole and self.run < RUNS:  # with a zero, or a lay, of its own
                return Slot("new", self.run + 1)
            if self.run > 1 and len(self.in_run) == 1 and self._own_row.place_of(at_mm) == 1:
                return Slot("new", self.run)  # its first frame only chanced to fit the others
            return Slot("off_pitch" if place is None else "beyond")
        held = self.in_run.get(place)
        if held is None:
            return Slot("new", self.run)
        if row.places.get(latest) == place:
            return Slot("same", latest.frame.run, latest, self._run_lacking(place))
        if self.run >= RUNS and (lacking := self._run_lacking(place)):
            return Slot("new", lacking)
        is_mending = not self.is_run_whole and (held.complaint or self._is_catching_up(place))
        if self.run >= RUNS or is_mending:
            return Slot("again", self.run, held)
        return Slot("new", self.run + 1)

    def lacking(self, glimpsed_mm: Sequence[complex] = ()) -> list[int]:
        """The marks with too few runs. ``glimpsed_mm`` were seen, but could not be taken."""
        marked = {self.number(take) for take in self.takes if take.seen.mark}
        if self.takes:
            row = self.rows[self.run]
            places = {row.place_of(at_mm) for at_mm in glimpsed_mm}
            inside = [place for place in range(row.first, row.last + 1) if place in places]
            marked |= {self.number_at(self.run, place) for place in inside}
        runs = self.runs_of_marks
        unseen = [n for n in range(min(runs, default=1), max(runs, default=0)) if n not in runs]
        if len(unseen) > max(1, MOST_UNSEEN * self.span):
            marked.update(unseen)
        return sorted(number for number in marked if len(runs.get(number, ())) < RUNS)

    @property
    def onward_place(self) -> int | None:
        """The next in this run's direction, unless the run has reached the specimen's end."""
        places = list(self.in_run)
        if len(places) < 2:
            return None
        onward = max(places) + 1 if places[-1] > places[0] else min(places) - 1
        return onward if self.rows[self.run].span_with(onward) <= (self.room or np.inf) else None

    def next_place(self, lacking: Sequence[int], at_mm: complex) -> int | None:
        """Onward or, after the last run, the nearest that lacks a frame."""
        if self.onward_place is not None or self.run < RUNS:
            return self.onward_place
        row = self.rows[self.run]
        due = [p for p in range(row.first, row.last + 1) if self.number_at(self.run, p) in lacking]
        return min(due, key=lambda place: abs(self.stage_mm(place) - at_mm), default=None)

    def stage_mm(self, place: int) -> complex:
        return self.rows[self.run].lattice.stage(place * self._layout.pitch_mm)

    def _holds(self, row: Row, points_mm: dict[Take, complex]) -> bool:
        places = [row.place_of(at_mm) for at_mm in points_mm.values()]
        on = [place for place in places if place is not None]
        return len(on) >= 0.8 * len(places) and row.span_with(*on) <= (self.room or np.inf)

    def _run_lacking(self, place: int) -> int | None:
        """Once the last run is begun: an earlier one with the same zero, or else a further one."""
        runs = self.runs_of_marks.get(self.number_at(self.run, place), set())
        if self.run < RUNS or len(runs) >= RUNS:
            return None
        same = (run for run, row in self.rows.items() if row is self.rows[self.run])
        return next((run for run in same if run not in runs), self.run + 1)

    def _is_catching_up(self, place: int) -> bool:
        """After a retake, the way back to where the run had got to starts no new run."""
        places = self.rows[self.run].places
        onward = [take for take in self.takes if take.frame.run == self.run and not take.is_retake]
        if not self.takes[-1].is_retake or not onward or self.takes[-1] not in places:
            return False
        ends = places[self.takes[-1]], places[onward[-1]]
        return min(ends) <= place <= max(ends)
