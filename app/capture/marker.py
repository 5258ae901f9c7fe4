"""Capturing a marker's specimen: each mark, once in each of three runs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gaugemark.capture import checks
from gaugemark.capture.model import Event, Moment, Status
from gaugemark.capture.progress import Progress
from gaugemark.capture.shelf import Shelf
from gaugemark.capture.sighting import Sighting, is_blurred, picture_complaint, sight
from gaugemark.capture.store import Store
from gaugemark.capture.tally import RUNS, Slot, Take, point_mm
from gaugemark.measure.specimen.model import Frame
from gaugemark.overlays.marks import crop_mark
from gaugemark.pipeline.kinds.model import Search
from gaugemark.vision.marks.model import CUT_BY_FRAME
from gaugemark.vision.pixels import Array
from gaugemark.vision.readouts.window import Surroundings
from gaugemark.words import InputError, Text, tr

TURN_AFTER = 2  # frames of a run that goes back along the specimen: it is then no mere step back
_REFUSALS = {
    "off_pitch": tr(
        "This is not on the pitch of the marks so far. If the last frame was no mark, retake it."
    ),
    "beyond": tr("This is one mark more than the job's number of marks."),
}
_RETAKEN = tr("Retaken during capture.")
_ZEROED = tr("The counter was zeroed during this run.")


class MarkerTask:
    def __init__(self, store: Store) -> None:
        self._store, self._shelf, self._search = store, Shelf(store), Search.of_job(store.job)
        self._progress = Progress(store.job, self._shelf.earlier(), self._shelf.first_segment())
        self._stops: list[checks.Stop] = []
        self._taken_at: checks.Stop | None = None
        self._turn: tuple[Take, Moment, Sighting] | None = None
        self._passed_mm: complex | None = None  # the mark there is left alone
        self._surroundings: Surroundings | None = None
        self._view: Array | None = None
        # The first search loads much, and the first mark should not wait for that.
        sight(np.full((64, 64), 128, np.uint8), replace(self._search, size_px=None), ())

    @property
    def is_complete(self) -> bool:
        return self._progress.is_complete

    def examine(self, moment: Moment, by_hand: bool) -> list[Event]:
        position, progress = moment.position, self._progress
        if progress.is_at_joint and not by_hand:
            return []
        if not position.mm:
            doubt = self._window_move(moment) or position.doubt
            return [Event("warned", doubt)] if doubt else []
        seen = sight(moment.picture.video, self._search, progress.sightings)
        at_mm = complex(position.mm["x"], position.mm["y"])
        if seen.mark is None and not by_hand:
            return [Event("hint", tr("No sharp mark is in view."))]
        if seen.box_px and not by_hand and not moment.was_still_at(seen.box_px):
            return []
        if moved := self._window_move(moment):
            return [Event("warned", moved)]
        if seen.mark:
            stop = checks.Stop(at_mm, complex(seen.mark.x_px, seen.mark.y_px), moment.scene)
            if told := self._check_stop(stop, by_hand):
                return told
        height_px, width_px = moment.picture.video.shape[:2]
        frame = Frame("", 1, progress.segment, at_mm.real, at_mm.imag, width_px, height_px, ())
        mark_mm = point_mm(frame, seen, progress.camera)
        if not by_hand and (unfit := self._unfit(seen, at_mm, mark_mm)):
            return [unfit]
        self._passed_mm = None
        if progress.wants_corners:
            return self._take_corner(moment, seen, frame)
        return self._fill(progress.tally.slot(mark_mm), moment, seen, frame, by_hand)

    def settle(self) -> None:
        self._progress.find_camera()

    def retake(self) -> list[Event]:
        progress = self._progress
        if not progress.tally.takes:
            return [Event("warned", tr("There is no frame to retake."))]
        gone = progress.tally.takes[-1]
        if self._stops and (slot := progress.tally.slot(self._stops[-1].at_mm)).kind == "again":
            gone = slot.held or gone
        text = tr("{frame} is left out, and can be taken again.", frame=progress.name_of(gone))
        self._drop([gone], _RETAKEN)
        return [Event("hint", text)]

    def go_on(self) -> list[Event]:
        progress = self._progress
        if not progress.can_end_segment:
            return [Event("warned", tr("A segment needs three runs before the next one."))]
        progress.start_segment(progress.segment or self._shelf.add_segments())
        self._stops, self._turn = [], None
        return [Event("hint", progress.advice())]

    def status(self, at_mm: Mapping[str, float]) -> Status:
        here_mm = complex(at_mm["x"], at_mm["y"]) if at_mm else None
        return replace(self._progress.status(here_mm), view=self._view)

    def _check_stop(self, stop: checks.Stop, by_hand: bool) -> list[Event]:
        tally = self._progress.tally
        cause = checks.mismatch(self._stops, stop, self._progress.layout.pitch_mm)
        if cause and cause != "zeroed" and not by_hand:
            return [Event("warned", checks.MISMATCHES[cause])]
        spoilt = list(tally.in_run.values()) if cause == "zeroed" and not tally.is_run_whole else []
        self._drop(spoilt, _ZEROED)
        if not self._stops or abs(stop.at_mm - self._stops[-1].at_mm) > checks.STILL_MM:
            self._stops = [*self._stops[-1:], stop]
        if len(spoilt) < 2:
            return []
        self._passed_mm = stop.at_mm
        return [Event("warned", _ZEROED + tr(" Its frames are left out: begin it again."))]

    def _unfit(self, seen: Sighting, at_mm: complex, mark_mm: complex) -> Event | None:
        assert seen.mark
        half_pitch_mm = self._progress.layout.pitch_mm / 2
        if self._passed_mm is not None and abs(at_mm - self._passed_mm) < half_pitch_mm:
            return Event("hint", tr("Go to the first mark of the run."))
        if CUT_BY_FRAME in seen.mark.flags:
            return Event("hint", tr("The mark is cut by the picture's edge. Bring it further in."))
        if is_blurred(seen, self._progress.sightings):
            self._progress.glimpse(mark_mm)
            return Event("warned", tr("The mark is blurred, so it is not taken. Focus on it."))
        return None

    def _fill(
        self, slot: Slot, moment: Moment, seen: Sighting, frame: Frame, by_hand: bool
    ) -> list[Event]:
        if slot.kind in _REFUSALS:
            return [Event("warned", _REFUSALS[slot.kind])]
        held = slot.held
        if held is None:
            return self._take(moment, seen, replace(frame, run=slot.run))
        was_aimed_again = slot.kind == "again" or self._stops[-1:] != [self._taken_at]
        new = replace(held, frame=replace(frame, run=slot.run, marks=seen.marks), seen=seen)
        if by_hand or (held.complaint and not self._complaint(moment, new, held)):
            self._drop([held], _RETAKEN)
            return self._take(moment, seen, new.frame, is_retake=True)
        if was_aimed_again and slot.lacking_run:
            return self._take(moment, seen, replace(frame, run=slot.lacking_run))
        if was_aimed_again and slot.kind == "same":
            self._turn = held, moment, seen
        return []

    def _take(
        self, moment: Moment, seen: Sighting, frame: Frame, is_retake: bool = False
    ) -> list[Event]:
        progress = self._progress
        entry = self._shelf.put(moment, frame.run, frame.segment)
        take = Take(entry, replace(frame, image=entry.image, marks=seen.marks), seen)
        take = replace(take, complaint=self._complaint(moment, take), is_retake=is_retake)
        progress.add(take)
        self._taken_at = self._stops[-1] if self._stops else None
        self._view = crop_mark(moment.picture.video, seen.mark) if seen.mark else None
        self._surroundings = self._surroundings or self._surroundings_of(moment)
        with suppress(InputError):  # the mark then lacks a run, which is said
            self._take_turn()
        events = [Event("taken", progress.name_of(take))]
        return events + ([Event("warned", take.complaint)] if take.complaint else [])

    def _take_turn(self) -> None:
        """A run that turns back begins with the last mark, if that was aimed at afresh."""
        tally = self._progress.tally
        if self._turn is None or len(tally.in_run) != TURN_AFTER:
            return
        (last, moment, seen), self._turn = self._turn, None
        place, (first, second) = tally.rows[tally.run].places.get(last), tally.in_run
        if last.frame.run == tally.run - 1 and place == 2 * first - second and tally.run <= RUNS:
            index = self._shelf.index_of(last.entry)
            entry = self._shelf.put(moment, tally.run, last.frame.segment, index)
            where = {"x_mm": entry.x_mm, "y_mm": entry.y_mm, "run": tally.run}
            frame = replace(last.frame, image=entry.image, marks=seen.marks, **where)  # type: ignore[arg-type]
            self._progress.add(Take(entry, frame, seen), after=last)

    def _take_corner(self, moment: Moment, seen: Sighting, frame: Frame) -> list[Event]:
        progress = self._progress
        corner = seen.mark and checks.corner_of(seen.mark, frame.width_px, frame.height_px)
        if not corner or corner in progress.corners:
            return []
        entry = self._shelf.put(moment, progress.tally.run, frame.segment)
        frame = replace(frame, image=entry.image, run=entry.run, marks=seen.marks)
        progress.add_corner(corner, Take(entry, frame, seen))
        return [Event("taken", tr("Corner {count}", count=len(progress.corners)))]

    def _complaint(
        self, moment: Moment, take: Take, in_place_of: Take | None = None
    ) -> Text | None:
        if doubt := moment.position.doubt:
            return doubt + tr(" Move the stage a little, and it is taken again.")
        progress = self._progress
        tally = progress.tally_with(take, without=in_place_of)
        return picture_complaint(take.seen, progress.sightings) or checks.disagreement(
            tally, take, progress.camera
        )

    def _drop(self, takes: list[Take], reason: Text) -> None:
        for take in takes:
            self._store.exclude(take.entry, reason)
            self._progress.remove(take)
            self._turn = None

    def _surroundings_of(self, moment: Moment) -> Surroundings | None:
        store, shot = self._store, moment.picture.screenshot
        if shot is None or not store.readouts_px or not store.machine.video_px:
            return None
        boxes = [store.machine.video_px, *store.readouts_px.values()]
        left, top = (min(box[axis] for box in boxes) for axis in (0, 1))
        return Surroundings(shot, [(x - left, y - top, w, h) for x, y, w, h in boxes])

    def _window_move(self, moment: Moment) -> Text | None:
        shot = moment.picture.screenshot
        shift = self._surroundings and shot is not None and self._surroundings.shift_px(shot)
        if not shift or shift == (0, 0):
            return None
        text = tr(
            "The machine's window was moved {right} px across and {down} px down. Put it back."
        )
        return text.fill(right=shift[0], down=shift[1])
