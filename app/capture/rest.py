"""Telling when the stage is at rest, so that a picture and a position are of the same moment.

Video and counter each lag, by amounts that nobody states. So both must stand still for a while,
and the picture is taken from the middle of that while.
"""

from collections import deque
from collections.abc import Iterable, Mapping

import cv2
import numpy as np

from gaugemark.capture.model import Moment
from gaugemark.datasets.devices.model import Box, Picture, Position, Reading
from gaugemark.vision.pixels import Array, to_grey
from gaugemark.words import tr

POLL_S = 0.04
REST_S = 0.24  # longer where the video or the readouts are seen to be slow
SLOWEST_S = 1.2
FLICKER_MM = 0.0021  # a last digit of 1 µm that goes up and down
ROUGH_EVERY_S = 0.25  # readouts in motion are read only to show the way
ANSWER_S = 1.5  # for a counter to speak
RESTLESS_S = 2.5  # the stage has stood so long, and the picture never
SAVING_S = 0.15  # the least between an exposure and its file
CELL_PX, MOST_CELLS = 8, 160  # averaged, so that noise is no motion
TREMOR_PX = 0.8  # nor is a floor that shakes,
LIGHT_CELLS = (9, 5)  # nor a lamp's flicker, which a rolling shutter lays in bands
CHANGED_LEVELS = 8.0  # of 255, in a cell
NOISY_LEVELS = 3.0  # the median change of the cells: no camera's noise is more
CAPTION_SHARE = 0.02  # of the cells, which a clock or a frame count may change
EVERYWHERE = (0, 0, 10**6, 10**6)

_SILENT = tr("The counter sends nothing. Check its cable and its settings.")
_NOT_AT_REST = tr("{image} was saved while the stage moved. Save it again, at rest.")


class _Video:
    """Whether the picture has moved since it came to rest."""

    def __init__(self) -> None:
        self._first: Array | None = None
        self._last: Array | None = None
        self._changed: Array = np.zeros((0, 0), bool)
        self._cell_px = CELL_PX

    def has_moved(self, video: Array) -> bool:
        self._cell_px = cell = max(CELL_PX, video.shape[1] // MOST_CELLS)
        rows, columns = max(1, video.shape[0] // cell), max(1, video.shape[1] // cell)
        whole = video[: rows * cell, : columns * cell]
        small = cv2.resize(whole, (columns, rows), interpolation=cv2.INTER_AREA)
        self._last = cells = to_grey(small).astype(np.float32)
        if self._first is not None and self._first.shape == cells.shape:
            light, now = (cv2.blur(one, LIGHT_CELLS) + 1 for one in (self._first, cells))
            change = np.abs(cells * (light / now) - self._first)
            noise = float(np.median(change[::2, ::2]))
            slopes = cv2.morphologyEx(self._first, cv2.MORPH_GRADIENT, None) / cell
            self._changed |= change > max(CHANGED_LEVELS, 9 * noise) + TREMOR_PX * slopes
            return noise > NOISY_LEVELS or bool(self._changed.mean() > CAPTION_SHARE)
        return True

    def rest_from_now(self) -> None:
        assert self._last is not None
        self._first, self._changed = self._last, np.zeros(self._last.shape, bool)

    def has_changed_at(self, box: Box) -> bool:
        left, top, width, height = (value // self._cell_px for value in box)
        rows, columns = slice(max(top, 0), top + height + 2), slice(max(left, 0), left + width + 2)
        return bool(self._changed[rows, columns].any())

    def forget(self) -> None:
        self._first = None


class _Pace:
    """How long one source stands still while the other shows that the stage moves."""

    def __init__(self) -> None:
        self._pauses_s: deque[float] = deque([0.0], maxlen=9)
        self._moved_s = self._seen_s = 0.0
        self._others: list[bool] = []

    @property
    def pause_s(self) -> float:
        return sorted(self._pauses_s)[len(self._pauses_s) // 2]

    def note(self, at_s: float, has_moved: bool, other_has_moved: bool) -> None:
        if has_moved:
            pause_s = self._seen_s - self._moved_s
            if pause_s < SLOWEST_S and 2 * sum(self._others) >= len(self._others):
                self._pauses_s.append(pause_s)
            self._moved_s, self._others = at_s, []
        elif at_s - self._moved_s < SLOWEST_S:
            self._others.append(other_has_moved)
        self._seen_s = at_s


class LiveWatch:
    """For a screen or a camera. ``since_s`` is when the present rest began."""

    def __init__(self, has_stage: bool) -> None:
        self._has_stage = has_stage
        self._video, self._paces = _Video(), (_Pace(), _Pace())
        self._recent: deque[tuple[Picture, Reading | None]] = deque()
        self._readings: list[Reading] = []  # of this rest: the first, and the last few that differ
        self._reading: Reading | None = None
        self._scene, self._calm_s = 0, float("inf")
        self.since_s = self._video_since_s = self._now_s = self._rough_s = 0.0
        self.at_mm: Mapping[str, float] = {}

    def note(self, picture: Picture | None, reading: Reading | None) -> None:
        if picture is None or picture.at_s == self._now_s:
            return
        self._now_s = now_s = picture.at_s
        is_news = reading and (self._reading is None or reading.at_s != self._reading.at_s)
        differs = bool(reading and not (self._reading and reading.shown == self._reading.shown))
        video_moved = self._video.has_moved(picture.video)
        stage_moved = bool(reading and differs) and (
            video_moved or not _agree([*self._readings, reading])
        )
        self._paces[0].note(now_s, video_moved, stage_moved)
        if is_news:
            self._paces[1].note(now_s, stage_moved, video_moved)
        self._reading = reading
        if video_moved:
            self._video_since_s = now_s
        # A small mark on polished metal may be all that shows the stage's motion.
        self._scene += video_moved or (stage_moved and self._video.has_changed_at(EVERYWHERE))
        if video_moved or stage_moved:
            self.since_s, self._readings = now_s, [reading] if reading else []
            self._recent.clear()
            self._video.rest_from_now()
        elif reading and differs:
            self._readings[1:] = [*self._readings[1:][-5:], reading]
        self._recent.append((picture, reading))
        if differs or not reading or self._calm_s > now_s or now_s - self.since_s > 2 * REST_S:
            self._calm_s = now_s
        while now_s - self._recent[0][0].at_s > self._rest_s():
            self._recent.popleft()
        if reading and now_s - self._rough_s > ROUGH_EVERY_S:
            self._rough_s, self.at_mm = now_s, reading.rough_mm()

    def is_ready(self) -> bool:
        rested_s = self._now_s - self.since_s
        is_waiting = self._has_stage and not self._is_fresh(self._reading) and rested_s < ANSWER_S
        return bool(self._recent) and rested_s >= self._rest_s() - POLL_S / 2 and not is_waiting

    def is_restless(self) -> bool:
        """The counter says that the stage stands, but the picture shakes or flickers."""
        reading = self._reading
        return bool(self._recent and reading and reading.at_s - self._calm_s > RESTLESS_S)

    def moment(self) -> Moment:
        picture, reading = self._recent[len(self._recent) // 2]
        reading = reading if self._is_fresh(reading) else self._reading
        position = Position({}, _SILENT if self._has_stage else None)
        if reading and self._is_fresh(reading):
            position = reading.position()
        return Moment(picture, position, self._scene, self._was_still_at)

    def forget(self) -> None:
        """After a break in the watching, nothing is known to have stood still."""
        self._video.forget()
        self._recent.clear()
        self._calm_s = self._now_s

    def _rest_s(self) -> float:
        return max(REST_S, 1.2 * max(pace.pause_s for pace in self._paces) + 3 * POLL_S)

    def _is_fresh(self, reading: Reading | None) -> bool:
        """A silent counter may be unplugged, so it must have spoken since the picture stopped."""
        return reading is not None and (reading.at_s > self._video_since_s or self.is_restless())

    def _was_still_at(self, box: Box) -> bool:
        if has_changed := self._video.has_changed_at(box):
            self._video.forget()
        return not has_changed


class SavedWatch:
    """For a folder: the stage must have stood still from before a file came until after."""

    def __init__(self, has_stage: bool) -> None:
        self._has_stage = has_stage
        self._readings: deque[Reading] = deque(maxlen=round(10 / POLL_S))
        self._waiting: deque[tuple[Picture, Reading | None]] = deque()
        self._polls = self._scene = 0
        self._last: Moment | None = None
        self.since_s = 0.0
        self.at_mm: Mapping[str, float] = {}

    def note(self, picture: Picture | None, reading: Reading | None) -> None:
        if reading and not (self._readings and reading.at_s == self._readings[-1].at_s):
            self._readings.append(reading)
            if len(self._readings) < 2 or reading.shown != self._readings[-2].shown:
                self.at_mm = reading.rough_mm()
        if picture:
            self._waiting.append((picture, reading))
        if self._waiting:
            self._polls += 1
            position = self._position(*self._waiting[0])
            if position or self._polls * POLL_S > ANSWER_S:
                picture, self._polls, self._scene = self._waiting.popleft()[0], 0, self._scene + 1
                self._last = Moment(picture, position or Position({}, _SILENT), self._scene)
                self.since_s = float(self._scene)

    def is_ready(self) -> bool:
        return self._last is not None

    def is_restless(self) -> bool:
        return False

    def moment(self) -> Moment:
        assert self._last
        return self._last

    def forget(self) -> None:
        self._readings.clear()

    def _position(self, picture: Picture, own: Reading | None) -> Position | None:
        """None while the counter has still to speak."""
        if not self._has_stage or (own and own.at_s == picture.at_s):  # from the file itself
            return own.position() if own else Position()
        start_s = picture.not_before_s - SAVING_S
        before = [one for one in self._readings if one.at_s <= start_s][-1:]
        during = [one for one in self._readings if start_s < one.at_s < picture.at_s]
        after = next((one for one in self._readings if one.at_s >= picture.at_s), None)
        if after is None:
            return None
        position = after.position()
        if position.mm and not (before and _agree([*before, *during, after])):
            assert picture.file
            return Position({}, _NOT_AT_REST.fill(image=picture.file.name))
        return position


def _agree(readings: Iterable[Reading | None]) -> bool:
    """Whether they differ by no more than a last digit's flicker."""
    given = [one for one in readings if one]
    if all(one.shown == given[0].shown for one in given):
        return len(given) > 1
    positions = [one.rough_mm() for one in given]
    return all(positions) and all(
        np.ptp([one.get(axis, np.inf) for one in positions]) < FLICKER_MM for axis in positions[0]
    )
