"""A dial job: images → dials and a focus stack → the dial's position and its readings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaugemark.job.model import Job
from gaugemark.measure.dial.counters import counter_doubts
from gaugemark.measure.dial.model import DialView
from gaugemark.measure.dial.position import dial_position
from gaugemark.measure.dial.readings import fill_readings
from gaugemark.pipeline.heights import with_sound_heights
from gaugemark.pipeline.kinds.model import Detections, Findings, JobKind, Search
from gaugemark.pipeline.screens import read_entry, with_readouts
from gaugemark.pipeline.unread import inch_notices, unread_notices
from gaugemark.records.model import ImageEntry, Record
from gaugemark.specs.readings import Readings
from gaugemark.vision.dial.model import FocusStack
from gaugemark.vision.pixels import Array

POSITION_ROLES = {"face", "close_up", "focus"}


def _detect(entry: ImageEntry, pixels: Array, search: Search) -> ImageEntry:
    if entry.role == "focus":
        return entry
    from gaugemark.vision.dial import read_dial

    dial = read_dial(pixels, search.divisions, search.zero_deg, likely_zero_deg=search.axis_deg)
    return replace(entry, detected_dial=dial)


def _detect_stack(job: Job, found: Detections, reuse: Record | None) -> Detections:
    found = replace(found, entries=with_readouts(job, found.entries, reuse))
    stack = _stack(with_sound_heights(job, found.entries))
    if reuse and _levels(stack) == _levels(_stack(reuse.images)):
        return replace(found, focus=reuse.focus)
    return found if found.failures else replace(found, focus=_focus_of(job.folder, stack))


def _read(job: Job, entries: Sequence[ImageEntry], detections: Detections) -> Findings:
    entries = with_sound_heights(job, entries)
    roles, views = {entry.role for entry in entries}, dial_views(entries)
    focus = _focus(job, entries, detections)
    position, places, notices = (
        dial_position(job.settings, job.camera, views, focus)
        if roles & POSITION_ROLES
        else (None, (), ())
    )
    tables, more = (
        fill_readings(job.settings, job.tables, views) if "reading" in roles else (job.tables, ())
    )
    doubts = tuple(counter_doubts(job.settings, tables, views))
    readings = Readings(job.settings, tables, dial=position, doubts=doubts)
    unread = (
        *unread_notices(entries),
        *inch_notices(entries, job.setting("dial", "position_unit")),
    )
    told = (*unread, *notices, *more)
    return Findings(readings, told, width_places=places, focus=focus, entries=entries)


def dial_views(entries: Sequence[ImageEntry]) -> list[DialView]:
    return [
        DialView(
            one.image, one.role, one.dial, (one.width_px, one.height_px), one.axis_deg, one.accepted
        )
        for one in entries
        if one.dial and not one.excluded
    ]


def _focus(job: Job, entries: Sequence[ImageEntry], detections: Detections) -> FocusStack | None:
    stack, detected = _stack(entries), _stack(with_sound_heights(job, detections.entries))
    if detections.focus and _levels(stack) == _levels(detected):
        return detections.focus
    return _focus_of(job.folder, stack)


def _stack(entries: Sequence[ImageEntry]) -> list[ImageEntry]:
    frames = (one for one in entries if one.role == "focus" and not one.excluded)
    return [one for one in frames if one.z_mm is not None]


def _levels(stack: Sequence[ImageEntry]) -> list[tuple[str, float | None]]:
    return [(one.image, one.z_mm) for one in stack]


def _focus_of(folder: Path, stack: Sequence[ImageEntry]) -> FocusStack | None:
    if not stack:
        return None
    from gaugemark.vision.dial.focus import measure_focus

    return measure_focus(_LazyFrames(folder, stack), [entry.z_mm or 0.0 for entry in stack])


class _LazyFrames(Sequence[Array]):
    def __init__(self, folder: Path, stack: Sequence[ImageEntry]) -> None:
        self._folder, self._stack = folder, stack

    def __len__(self) -> int:
        return len(self._stack)

    def __getitem__(self, index: Any) -> Any:
        return read_entry(self._folder, self._stack[index])


DIAL = JobKind("dial", _detect, _read, _detect_stack)
