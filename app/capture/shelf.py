"""Where a marker job's frames go, and those that it already has.

A frame's file says all about it: its run and segment in the name, and its position on the
screenshot or in the name too. So there is no table that a crash could leave behind the images.
"""

import re
from dataclasses import replace
from typing import Any

from gaugemark.capture.model import Moment
from gaugemark.capture.store import Store
from gaugemark.datasets.positions import rows_from_names
from gaugemark.job.images import FRAME_SOURCES
from gaugemark.pipeline.corrections import apply
from gaugemark.pipeline.detection import detect
from gaugemark.records.model import ImageEntry
from gaugemark.records.store import latest_sound_record, open_job
from gaugemark.records.trail import read_trail
from gaugemark.words import InputError

PATTERNS = {
    "screenshots": "shots-1/run{run}_*.png",
    "pattern": "frames-1/run{run}_*_X{x_mm}_Y{y_mm}.*",
}
_USABLE = {
    "screenshots": r"(?!.*\{[xy]_)(?=.*\{run\})[^*]*\*[^*/]*\.png",
    "pattern": r"(?=.*\{run\})(?=.*\{x_mm\})(?=.*\{y_mm\})[^*]*\*[^*/]*\.\*",
}
_BOXES = ("video_px", "x_readout_px", "y_readout_px")


class Shelf:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._key = "screenshots" if store.readouts_px else "pattern"
        self._given = store.job.settings.get("frames", {})
        written = self._given.get(self._key, "").replace("\\", "/")
        is_usable = re.fullmatch(_USABLE[self._key], written) and ".." not in written
        self._pattern = written if is_usable else PATTERNS[self._key]
        self._has_frames = self._check_sources(bool(is_usable))
        self._are_keys_set = False
        self._count = 0

    def earlier(self) -> list[ImageEntry]:
        """The frames of an earlier capture as amended, in the order taken."""
        if not self._has_frames:
            return []
        job = open_job(self.store.job.file)
        found = detect(job, reuse=latest_sound_record(job.folder))
        entries = apply(job, found.entries, read_trail(job.folder))[0]
        self._count = max(map(self.index_of, entries))
        return sorted(entries, key=lambda one: (self.index_of(one), one.run))

    def index_of(self, entry: ImageEntry) -> int:
        """The number that stands for the pattern's first star."""
        before = re.escape(self._pattern.partition("*")[0])
        found = re.match(re.sub(r"\\\{\w+\\\}", "[^/]+?", before) + "([0-9]{1,9})", entry.image)
        return int(found[1]) if found else 0

    def put(
        self, moment: Moment, run: int, segment: str | None, index: int | None = None
    ) -> ImageEntry:
        self._set_keys(moment)
        mm, on_screen = moment.position.mm, self._key == "screenshots"
        name = self._pattern.replace("*", f"{index or self._count + 1:04d}", 1)
        name = name.replace(".*", self.store.suffix(moment, on_screen))
        blanks = {
            "run": run,
            "segment": segment,
            "x_mm": f"{mm['x']:.5f}",
            "y_mm": f"{mm['y']:.5f}",
        }
        name = re.sub(r"\{(\w+)\}", lambda blank: str(blanks[blank[1]]), name)
        entry = self.store.put(name, moment, on_screen)
        self._count += index is None
        self._has_frames = True
        return replace(entry, run=run, segment=segment, x_mm=mm["x"], y_mm=mm["y"])

    def first_segment(self) -> str | None:
        return "1" if "{segment}" in self._pattern else None

    def add_segments(self) -> str:
        """Makes the frames' folder the first segment, with no file renamed. Returns its name."""
        folder, slash, rest = self._pattern.partition("/")
        if not slash or "{" in folder or "*" in folder:
            raise InputError(
                "This job's frames lie in no folder of their own, so it cannot take segments."
            )
        is_numbered = folder.endswith("-1")
        pattern = f"{folder[:-1] * is_numbered}{{segment}}/{rest}"
        self.store.set_keys({("frames", self._key): pattern})
        self._pattern = pattern
        return "1" if is_numbered else folder

    def _set_keys(self, moment: Moment) -> None:
        if self._are_keys_set:
            return
        machine, on_screen = self.store.machine, self._key == "screenshots"
        wanted: dict[str, Any] = dict.fromkeys((*FRAME_SOURCES, *_BOXES, "sheet", "columns"))
        wanted |= {self._key: self._pattern, "positions_in_files": None}
        if on_screen:
            wanted |= {f"{axis}_readout_px": box for axis, box in self.store.readouts_px.items()}
            wanted |= {"video_px": self.store.video_px(moment)}
            wanted |= {"position_unit": machine.position_unit}
        if self._has_frames:
            self._check_boxes(wanted)
        keys = {("frames", key): value for key, value in wanted.items()}
        if self.store.job.camera is None:
            keys["camera", "from_stage"] = True
        self.store.set_keys(keys)
        self._are_keys_set = True

    def _check_sources(self, is_usable: bool) -> bool:
        """Whether the job has frames to go on from. It must have no marks from elsewhere."""
        job, editor = self.store.job, self.store.editor()
        filled = [key for key in ("pattern", "screenshots") if self._has_files(key)]
        tables = (section for name in ("frames", "points") if (section := job.spec.section(name)))
        has_others = "tiles" in self._given or any(map(editor.rows, tables))
        if has_others or (filled and not (is_usable and filled == [self._key])):
            raise InputError(
                "{file} already has marks from another source. Go on with the sources that it was "
                "begun with, or capture into a new job.",
                file=job.file,
            )
        if filled and self.store.machine.frames == "screen" and self._key == "screenshots":
            self._check_boxes({key: getattr(self.store.machine, key) for key in _BOXES})
        return bool(filled)

    def _check_boxes(self, wanted: dict[str, Any]) -> None:
        if any(tuple(self._given.get(key, ())) != (wanted[key] or ()) for key in _BOXES):
            raise InputError(
                "This job's frames were taken with other boxes. Go on with the machine that it "
                "was begun with, or capture into a new job."
            )

    def _has_files(self, key: str) -> bool:
        try:
            return key in self._given and bool(
                rows_from_names(self.store.job.folder, self._given[key])
            )
        except InputError:  # none fits
            return False
