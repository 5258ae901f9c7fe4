"""How far the capture of a specimen has come, and what is to be done next."""

import re
from collections.abc import Sequence
from contextlib import suppress

from gaugemark.capture import checks
from gaugemark.capture.model import Status
from gaugemark.capture.sighting import Sighting, aimed_at
from gaugemark.capture.tally import RUNS, Take, Tally
from gaugemark.job.model import Job
from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.model import Frame
from gaugemark.measure.specimen.stage_camera import camera_from_stage, guess_camera
from gaugemark.pipeline.kinds.marker import layout_of
from gaugemark.pipeline.mark_reading import part_of
from gaugemark.records.model import ImageEntry
from gaugemark.words import InputError, Text, UserError, listed, tr

FEWEST_TO_GUESS = 5  # frames, for a rough scale from the pitch alone
GROWTH = 1.15  # of the frames, before the stage is asked for the camera again
MOST_NAMED = 8


class Progress:
    def __init__(self, job: Job, earlier: Sequence[ImageEntry], first_segment: str | None) -> None:
        if "pitch_mm" not in job.settings.get("marks", {}):
            raise InputError("{file}: capture needs the marks' pitch. Enter it.", file=job.file)
        self.layout, self.camera = layout_of(job), job.camera
        self._is_from_stage = job.camera is None
        self._rough_camera: Camera | None = None
        self._fitted_count = 0
        self._takes = [_take(one) for one in earlier if not one.excluded and one.x_mm is not None]
        self.segment = self._takes[-1].frame.segment if self._takes else first_segment
        self._first_name = first_segment
        self._glimpsed_mm: list[complex] = []
        self.corners: dict[tuple[int, int], Take] = {}
        self._recount()
        self.find_camera()

    @property
    def sightings(self) -> list[Sighting]:
        return [take.seen for take in self._takes if take.seen.mark]

    @property
    def is_at_joint(self) -> bool:
        """While the specimen is moved on, any mark may pass by: the joint is taken by hand."""
        return bool(self._takes) and not self.tally.takes

    @property
    def can_end_segment(self) -> bool:
        return self.tally.run >= RUNS and not self._lacking

    @property
    def wants_corners(self) -> bool:
        if not self._has_all_marks:
            return False
        sides = 2 if any(seen.mark and seen.mark.kind == "line" for seen in self.sightings) else 4
        return self.camera is None or 0 < len(self.corners) < sides

    @property
    def is_complete(self) -> bool:
        return self._has_all_marks and not self.wants_corners

    @property
    def _has_all_marks(self) -> bool:
        return self.can_end_segment and self.tally.span >= (self.tally.room or 0)

    def add(self, take: Take, after: Take | None = None) -> None:
        self._takes.insert(self._takes.index(after) + 1 if after else len(self._takes), take)
        self._recount()

    def add_corner(self, corner: tuple[int, int], take: Take) -> None:
        self.corners[corner] = take

    def remove(self, take: Take) -> None:
        self._takes.remove(take)
        self._recount()

    def glimpse(self, at_mm: complex) -> None:
        if all(abs(at_mm - other) > checks.MOVED_MM for other in self._glimpsed_mm):
            self._glimpsed_mm.append(at_mm)
            self._recount()

    def start_segment(self, last_name: str) -> None:
        self._first_name = self._first_name or last_name
        found = re.fullmatch(r"(.*?)([0-9]+)", last_name)
        self.segment = f"{found[1]}{int(found[2]) + 1}" if found else f"{last_name}-2"
        self._glimpsed_mm = []
        self._recount()

    def tally_with(self, take: Take, without: Take | None) -> Tally:
        takes = [*(one for one in self.tally.takes if one is not without), take]
        return Tally(takes, self.camera, self.layout, self.tally.room)

    def find_camera(self) -> None:
        takes = [*self._takes, *self.corners.values()]
        if not self._is_from_stage or len(takes) < FEWEST_TO_GUESS:
            return
        if len(takes) < GROWTH * self._fitted_count and not self._has_all_marks:
            return
        frames, self._fitted_count, self.camera = [take.frame for take in takes], len(takes), None
        with suppress(UserError):  # too few marks yet
            self.camera = camera_from_stage(frames, self.layout)
        self._rough_camera = self.camera or guess_camera(frames, self.layout.pitch_mm)
        if self.camera is None and len(self.corners) == 4:
            self._takes += self.corners.values()
            self.corners = {}  # they did not tell, so they are asked for again
        self._recount()

    def name_of(self, take: Take) -> Text:
        number = self._before + self.tally.number(take)
        return tr("Run {run}, mark {mark}", run=take.frame.run, mark=number)

    def advice(self) -> Text:
        tally = self.tally
        if self.is_complete:
            return tr("Every mark has three runs.")
        if self.wants_corners:
            return tr(
                "The runs are too alike to tell the camera's scale. Stop with one mark near each "
                "corner of the picture in turn; with a line, near each side."
            )
        if self.is_at_joint:
            return tr(
                "Move the specimen on and clamp it. Bring the last segment's end mark into view, "
                "and take it by hand."
            )
        if not tally.takes:
            return tr("Bring the first mark into view, and stop.")
        if self.can_end_segment:
            return tr(
                "Go on to the other marks or, if the stage cannot reach them, to the next segment. "
                "If an end mark is missing, take its place by hand."
            )
        if tally.is_run_whole and tally.run < RUNS:
            return tr(
                "The run is whole. Go back to its first mark; or aim at this one afresh, and "
                "return mark by mark."
            )
        if tally.run >= RUNS and len(tally.in_run) > 1 and tally.onward_place is None:
            numbers = [str(self._before + number) for number in self._lacking[:MOST_NAMED]]
            return tr("These marks lack a run: {marks}. Stop at each again.", marks=listed(numbers))
        return tr("Go to the next mark, and stop.")

    def status(self, here_mm: complex | None) -> Status:
        tally, way, fit = self.tally, None, None
        place = tally.next_place(self._lacking, here_mm) if here_mm is not None else None
        if here_mm is not None and place is not None and not self._has_all_marks:
            to_mm, number = tally.stage_mm(place) - here_mm, tally.number_at(tally.run, place)
            text = tr("To mark {mark}: X {x:+.1f} mm, Y {y:+.1f} mm")
            way = text.fill(mark=self._before + number, x=to_mm.real, y=to_mm.imag)
        if tally.takes and (mark := tally.takes[-1].seen.mark):
            fit = tr("Size {size:.1f} px, centre ± {u:.2f} px", size=mark.size_px, u=mark.u_px)
        done = sum(min(len(runs), RUNS) for runs in tally.runs_of_marks.values())
        return Status(
            title=self.name_of(tally.takes[-1]) if tally.takes else tr("Run {run}", run=1),
            advice=self.advice(),
            done=RUNS * self._before + done,
            total=RUNS * (self.layout.count or self._before + tally.span),
            way=way,
            fit=fit,
            deviations_mm=self._deviations_mm,
            are_deviations_rough=self.camera is None,
            go_on=tr("Next segment") if self.can_end_segment and not self.is_complete else None,
        )

    def _recount(self) -> None:
        by_segment: dict[str | None, list[Take]] = {}
        for take in self._takes:
            by_segment.setdefault(take.frame.segment or self._first_name, []).append(take)
        own = by_segment.pop(self.segment, [])
        earlier = (Tally(takes, self.camera, self.layout, None) for takes in by_segment.values())
        self._before = sum(one.span - 1 for one in earlier)  # each shares its end with the next
        room = self.layout.count and self.layout.count - self._before
        self.tally = Tally(own, self.camera, self.layout, room)
        self._lacking = self.tally.lacking(self._glimpsed_mm)
        camera = self.camera or self._rough_camera
        found = checks.deviations_mm(self.tally, camera, self.layout.pitch_mm) if camera else {}
        self._deviations_mm = {self._before + number: mm for number, mm in found.items()}


def _take(entry: ImageEntry) -> Take:
    mark = aimed_at(entry.marks, entry.width_px, entry.height_px)
    return Take(entry, part_of(entry, Frame, from_pixels=False), Sighting(entry.marks, mark))
