"""One capture: watching the devices, and handing each moment of rest to the job's task."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue
from typing import Literal

from gaugemark.capture.machines import Machine, axes_of, can_capture
from gaugemark.capture.model import Event, Status, Task
from gaugemark.capture.rest import POLL_S, LiveWatch, SavedWatch
from gaugemark.capture.sources import opened
from gaugemark.capture.store import Store
from gaugemark.datasets.devices.model import Frames, Stage
from gaugemark.job.editing import JobEditor
from gaugemark.job.loading import load_settings
from gaugemark.words import InputError, Text, tr

Command = Literal["take", "retake", "go_on", "pause", "resume"]

LOOK_AGAIN_S = 0.4  # at one rest: the focus, the light or the disk may have been mended
IDLE_SHARE = 0.08  # of a core, which that may take
BY_HAND_S = 3.0  # a key waits so long for the stage to stop
TROUBLE_POLL_S = 0.3
_RESTLESS = tr(
    "The position stands still, but the picture does not. Look for vibration, a flickering "
    "light or a stuck counter; or take the frame by hand."
)


class Session:
    """``command`` may be called from any thread; ``tell`` is called in the one that steps."""

    def __init__(
        self, task: Task, frames: Frames, stage: Stage | None, tell: Callable[[Event], None]
    ) -> None:
        self.task, self._frames, self._stage, self._tell = task, frames, stage, tell
        has_stage = stage is not None
        self._watch = LiveWatch(has_stage) if frames.is_live else SavedWatch(has_stage)
        self._commands: SimpleQueue[Command] = SimpleQueue()
        self._examined_since_s: float | None = None
        self._due_s = 0.0
        self._by_hand_until_s: float | None = None
        self._told: Event | None = None
        self._was_complete = self._is_paused = False
        self.trouble: Text | None = None  # with a device, now

    def command(self, command: Command) -> None:
        self._commands.put(command)

    def status(self) -> Status:
        return self.task.status(self._watch.at_mm)

    def step(self) -> None:
        """One look at the devices. What fails is told, and tried again at the next."""
        try:
            picture = self._frames.look()
            self._watch.note(picture, self._stage.read(picture) if self._stage else None)
        except InputError as error:
            self._watch.forget()
            self.trouble = error.text
            self._say([Event("warned", error.text)])
            return
        if self.trouble and self._frames.is_live:
            self._say([Event("hint", tr("Capture goes on."))])
        self.trouble = None
        now_s = picture.at_s if picture and self._frames.is_live else time.monotonic()
        try:
            self._obey(now_s)
            self._examine(now_s)
        except InputError as error:
            self._say([Event("warned", error.text)])
        if self.task.is_complete and not self._was_complete:
            self._say([Event("complete", self.status().advice)])
        self._was_complete = self.task.is_complete

    def run(self, should_stop: Callable[[], bool]) -> None:
        while not should_stop():
            started_s = time.monotonic()
            self.step()
            period_s = TROUBLE_POLL_S if self.trouble else POLL_S
            time.sleep(max(0.005, started_s + period_s - time.monotonic()))

    def _obey(self, now_s: float) -> None:
        while not self._commands.empty():
            command, self._told = self._commands.get(), None
            if command == "take":
                self._by_hand_until_s = now_s + BY_HAND_S
            elif command in ("pause", "resume"):
                self._is_paused = command == "pause"
            else:
                self._say(self.task.retake() if command == "retake" else self.task.go_on())
                self._examined_since_s = self._watch.since_s
                self._due_s = now_s + BY_HAND_S if self._frames.is_live else float("inf")

    def _examine(self, now_s: float) -> None:
        watch, by_hand = self._watch, self._by_hand_until_s is not None
        if watch.is_restless() and not by_hand and not self._is_paused:
            self._say([Event("warned", _RESTLESS)])
        if not (watch.is_ready() or (by_hand and watch.is_restless())):
            if self._by_hand_until_s is not None and now_s > self._by_hand_until_s:
                self._by_hand_until_s = None
                self._say([Event("warned", tr("Nothing was taken: nothing is at rest in view."))])
            return
        is_new = watch.since_s != self._examined_since_s
        if self._is_paused and not by_hand:
            self._examined_since_s, self._due_s = watch.since_s, self._next_due_s(now_s, 0.0)
        if not by_hand and (self._is_paused or not (is_new or now_s >= self._due_s)):
            return
        if is_new and not watch.is_restless():
            self._told = None
        self._examined_since_s, self._by_hand_until_s = watch.since_s, None
        self._due_s, started_s = now_s + LOOK_AGAIN_S, time.thread_time()
        events = self.task.examine(watch.moment(), by_hand)
        self._due_s = self._next_due_s(now_s, time.thread_time() - started_s)
        self._say(events)
        if any(event.kind == "taken" for event in events):
            self.task.settle()

    def _next_due_s(self, now_s: float, cost_s: float) -> float:
        if not self._frames.is_live:
            return float("inf")
        return now_s + min(max(LOOK_AGAIN_S, cost_s / IDLE_SHARE), 5 * LOOK_AGAIN_S)

    def _say(self, events: list[Event]) -> None:
        for event in events:
            if event != self._told or event.kind == "taken":
                self._told = event
                self._tell(event)


def task_for(job_file: Path, machine: Machine, operator: str = "") -> Task:
    """It measures the frames that the job already has, which takes a moment."""
    job = load_settings(job_file)
    if not can_capture(job.spec):
        raise InputError("{file} is a job with no images to capture.", file=job.file)
    if machine.lacks_boxes(axes_of(job.spec)):
        raise InputError(
            "{file} does not say where the video and the readouts are on the screen. Set the "
            "machine up in the window (gaugemark review) and name it with --machine, or give "
            "video_px, x_readout_px and y_readout_px.",
            file=job.file,
        )
    if machine.camera_file and job.camera is None and not job.setting("camera", "from_stage"):
        editor = JobEditor.open(job.file)
        editor.set("camera", "file", editor.name_of(Path(machine.camera_file)))
        editor.save()
        job = load_settings(job_file)
    if job.spec.section("frames"):
        from gaugemark.capture.marker import MarkerTask

        return MarkerTask(Store(job, machine, operator))
    from gaugemark.capture.dial import DialTask

    return DialTask(Store(job, machine, operator))


@contextmanager
def capturing(
    job_file: Path,
    machine: Machine,
    tell: Callable[[Event], None],
    since: float,
    operator: str = "",
) -> Iterator[Session]:
    """A device that gives nothing at the start is refused; later, it is waited for."""
    task = task_for(job_file, machine, operator)
    with opened(machine, axes_of(load_settings(job_file).spec), since) as (frames, stage):
        if frames.is_live:
            frames.look()
        if stage:
            stage.read(None)
        yield Session(task, frames, stage, tell)
