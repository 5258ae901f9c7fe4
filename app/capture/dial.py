"""Capturing a dial: the closed face, close-ups, a focus stack, and the dial at each gauge block.

Whole millimetres all put the pointer at zero, so a reading is taken by itself only where the
dial shows that the right block is in. Otherwise it waits for the key.
"""

from collections.abc import Mapping

import cv2
import numpy as np

from gaugemark.capture.dial_steps import CLOSE_UPS, DialShelf, Step
from gaugemark.capture.model import Event, Moment, Status
from gaugemark.capture.store import Store
from gaugemark.measure.dial.formulas import turn_mm
from gaugemark.measure.dial.wording import flag_text
from gaugemark.overlays.dial import draw_dial
from gaugemark.pipeline.detection import detect
from gaugemark.pipeline.kinds.model import Search
from gaugemark.pipeline.screens import read_entry
from gaugemark.records.model import ImageEntry
from gaugemark.records.store import latest_sound_record, open_job
from gaugemark.vision.dial import model, read_dial
from gaugemark.vision.dial.focus import measure_focus
from gaugemark.vision.dial.model import Dial, error_text
from gaugemark.vision.pixels import Array, to_grey
from gaugemark.words import InputError, Text, tr

NEAR_TURNS = 0.15  # of the expected reading: far more than a gauge's error, so none is hidden
MIN_STEP_MM = 0.01  # between the heights of a stack
FEWEST_HEIGHTS = 9
SAME_PLACE = 0.9  # the correlation of two close-ups, at their best shift
_SPOILING = (model.BLURRED, model.OVEREXPOSED, model.POINTER_UNCERTAIN, model.NO_POINTER)
_BY_HAND = tr(" Or take it by hand.")


class DialTask:
    def __init__(self, store: Store) -> None:
        self._job, self._shelf, self._search = store.job, DialShelf(store), Search.of_job(store.job)
        self._steps, self._skipped = self._shelf.steps(), set[Step]()
        self._taken: list[tuple[Step, ImageEntry]] = []
        self._close_ups: dict[str, Array] = {}
        self._stack: dict[str, tuple[float, Array]] = {}
        self._stack_fault: Text | None = None
        self._is_stack_whole = False
        self._first_z_mm: float | None = None
        self._last: tuple[int, Dial | None, float | None] = -1, None, None  # scene, dial, block
        self._closed_turns = 0.0
        self._view: Array | None = None
        if Step("focus") in self._steps and self._shelf.has_stack():
            self._load_stack()

    @property
    def is_complete(self) -> bool:
        return not self._due()

    def examine(self, moment: Moment, by_hand: bool) -> list[Event]:
        if not self._due():
            return []
        step, video = self._due()[0], moment.picture.video
        if step.role == "focus":
            return self._examine_height(step, moment, by_hand)
        search = self._search
        dial = read_dial(video, search.divisions, search.zero_deg, likely_zero_deg=search.axis_deg)
        if not by_hand and dial.tip_px:
            x_px, y_px = map(round, dial.tip_px)
            if not moment.was_still_at((x_px - 16, y_px - 16, 32, 32)):
                return []
        if not by_hand and (wait := self._reason_to_wait(step, dial, moment)):
            return [wait]
        entry = self._put(step, moment)
        self._view, self._last = draw_dial(video, dial), (moment.scene, dial, step.reference_mm)
        if step.role == "close_up":
            self._close_ups[entry.image] = _thumbnail(video)
        elif step.role == "face":
            self._closed_turns = self._turns(dial, 0.0) or 0.0
        faults = [error_text(dial), *(flag_text(one) for one in dial.flags if one in _SPOILING)]
        return [Event("taken", _name(step)), *(Event("warned", one) for one in faults if one)]

    def settle(self) -> None:
        if self._taken[-1][0].role == "focus":
            self._judge_stack()

    def retake(self) -> list[Event]:
        if not self._taken:
            return [Event("warned", tr("There is no frame to retake."))]
        step, entry = self._taken[-1]
        self._shelf.exclude(step, entry, tr("Retaken during capture."))
        self._taken.pop()
        self._close_ups.pop(entry.image, None)
        self._last = -1, None, None
        if self._stack.pop(entry.image, None):
            self._judge_stack()
        text = tr("{frame} is left out, and can be taken again.", frame=_name(step))
        return [Event("hint", text)]

    def go_on(self) -> list[Event]:
        self._skipped.update(self._due()[:1])
        return [Event("hint", self.status({}).advice)]

    def status(self, at_mm: Mapping[str, float]) -> Status:
        due, dial, fit = self._due(), self._last[1], None
        if dial and dial.reading_div is not None:
            fit = tr("Read as {reading:.1f} divisions", reading=dial.reading_div)
        return Status(
            title=_name(due[0]) if due else tr("Dial"),
            advice=self._advice(due[0]) if due else tr("Every image of the dial is taken."),
            done=len(self._steps) - len(due),
            total=len(self._steps),
            fit=fit,
            view=self._view,
            go_on=tr("Skip this step") if due else None,
        )

    def _due(self) -> list[Step]:
        return [
            step
            for step in self._steps
            if step not in self._skipped
            and not (self._is_stack_whole if step.role == "focus" else self._shelf.has(step))
        ]

    def _put(self, step: Step, moment: Moment) -> ImageEntry:
        entry = self._shelf.put(step, moment)
        self._taken.append((step, entry))
        return entry

    def _reason_to_wait(self, step: Step, dial: Dial, moment: Moment) -> Event | None:
        if dial.error or dial.close_up != (step.role == "close_up"):
            return Event("hint", self._advice(step))
        if spoiling := [flag for flag in dial.flags if flag in _SPOILING]:
            return Event("warned", flag_text(spoiling[0]) + _BY_HAND)
        if step.role == "close_up":
            own = _thumbnail(moment.picture.video)
            is_old = any(_likeness(own, other) > SAME_PLACE for other in self._close_ups.values())
            return Event("hint", self._advice(step) + _BY_HAND) if is_old else None
        scene, last, last_mm = self._last
        if scene == moment.scene:
            return Event("hint", self._advice(step))
        if step.role == "face":
            is_closed = (
                abs(self._turns(dial, 0.0) or 0.0) < NEAR_TURNS and dial.reading_div is not None
            )
            return None if is_closed else Event("hint", self._advice(step) + _BY_HAND)
        one_turn_mm = turn_mm(dial, self._job.setting("instrument", "resolution_mm", 0.0))
        due: float | None = None
        if step.reference_mm is not None and one_turn_mm:
            due = step.reference_mm / one_turn_mm + self._closed_turns
        elif last and last_mm is None and self._taken[-1][0].section == step.section:
            due = self._turns(last, None)  # a repeat reads as the one before
        shown = None if due is None else self._turns(dial, due)
        if due is None or shown is None or abs(shown - due) > NEAR_TURNS:
            return Event("hint", self._advice(step) + _BY_HAND)
        return None

    def _turns(self, dial: Dial, near: float | None) -> float | None:
        """The reading in turns. Without a legible counter, only the closed face can be told."""
        if dial.reading_div is None or not dial.divisions:
            return None
        share = dial.reading_div / dial.divisions * (dial.span_deg or 360) / 360
        if dial.turns is None or dial.counter is None:
            return (share + 0.5) % 1 - 0.5 if near == 0 else None
        turns, span = dial.turns + share, dial.counter.span_turns
        return turns if near is None else near + (turns - near + span / 2) % span - span / 2

    def _examine_height(self, step: Step, moment: Moment, by_hand: bool) -> list[Event]:
        position = moment.position
        if "z" not in position.mm or position.doubt:
            return [Event("warned", position.doubt or tr("There is no reading of the height."))]
        z_mm = position.mm["z"]
        self._first_z_mm = z_mm if self._first_z_mm is None else self._first_z_mm
        # The stack starts with the focus knob, not with whatever the last step left in view.
        heights_mm = [height for height, _ in self._stack.values()] or [self._first_z_mm]
        if not by_hand and min(abs(z_mm - other) for other in heights_mm) < MIN_STEP_MM:
            return []
        entry = self._put(step, moment)
        self._stack[entry.image] = z_mm, moment.picture.video.copy()
        self._view = moment.picture.video
        return [Event("taken", tr("Focus at Z = {z:.3f} mm", z=z_mm))]

    def _judge_stack(self) -> None:
        self._is_stack_whole, self._stack_fault = False, None
        if len(self._stack) >= FEWEST_HEIGHTS:
            heights_mm, frames = zip(*self._stack.values(), strict=True)
            self._stack_fault = error_text(measure_focus(frames, heights_mm))
            self._is_stack_whole = self._stack_fault is None

    def _load_stack(self) -> None:
        try:
            job = open_job(self._job.file)
        except InputError as error:
            raise InputError(tr("The focus stack so far cannot be read. ") + error.text) from error
        for entry in detect(job, reuse=latest_sound_record(job.folder)).entries:
            if entry.role == "focus" and entry.z_mm is not None and self._shelf.stands(entry.image):
                self._stack[entry.image] = entry.z_mm, read_entry(job.folder, entry)
        self._judge_stack()

    def _advice(self, step: Step) -> Text:
        if step.role == "face":
            return tr("Close the measuring faces, and bring the whole dial into view.")
        if step.role == "close_up":
            return tr(
                "Zoom in on the pointer's tip between two marks, at a new place on the scale, "
                "and focus."
            )
        if step.role == "focus":
            return self._stack_fault or tr(
                "Leave the tip in view. Turn the focus from below the face to above the tip, and "
                "stop about every 0.05 mm."
            )
        if step.reference_mm is None:
            return tr("With the whole dial in view, lift the spindle and let it down on the block.")
        text = tr("With the whole dial in view, put in the {size:g} mm block.")
        return text.fill(size=step.reference_mm)


def _name(step: Step) -> Text:
    if step.role == "close_up":
        return tr("Close-up {number} of {count}", number=step.number, count=CLOSE_UPS)
    if step.role != "reading":
        return tr("The closed face") if step.role == "face" else tr("The focus stack")
    if step.reference_mm is None:
        return tr("Repeat {number}", number=step.number)
    return tr("The {size:g} mm block", size=step.reference_mm)


def _thumbnail(video: Array) -> Array:
    return cv2.resize(to_grey(video), (96, 72), interpolation=cv2.INTER_AREA).astype(np.float32)


def _likeness(one: Array, other: Array) -> float:
    return float(cv2.matchTemplate(other, one[18:-18, 24:-24], cv2.TM_CCOEFF_NORMED).max())
