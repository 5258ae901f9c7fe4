"""A dial job: images → dials and a focus stack → the dial's position and its readings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaugemark.datasets.images import read_named
from gaugemark.job.model import Job, JobImage
from gaugemark.measure.dial.counters import counter_doubts
from gaugemark.measure.dial.model import DialView
from gaugemark.measure.dial.position import dial_position
from gaugemark.measure.dial.readings import fill_readings
from gaugemark.pipeline.kinds.model import Detections, Findings, JobKind, Search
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
    if reuse and _has_same_stack(job, reuse):
        return replace(found, focus=reuse.focus)
    stack = [image for image in job.images if image.role == "focus"]
    return found if found.failures else replace(found, focus=_focus_of(job.folder, stack))


def _read(job: Job, entries: Sequence[ImageEntry], detections: Detections) -> Findings:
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
    return Findings(readings, notices + more, width_places=places, focus=focus)


def dial_views(entries: Sequence[ImageEntry]) -> list[DialView]:
    return [
        DialView(
            one.image, one.role, one.dial, (one.width_px, one.height_px), one.axis_deg, one.accepted
        )
        for one in entries
        if one.dial and not one.excluded
    ]


def _focus(job: Job, entries: Sequence[ImageEntry], detections: Detections) -> FocusStack | None:
    excluded = {entry.image for entry in entries if entry.role == "focus" and entry.excluded}
    if detections.focus and not excluded:
        return detections.focus
    stack = [one for one in job.images if one.role == "focus" and one.name not in excluded]
    return _focus_of(job.folder, stack)


def _focus_of(folder: Path, stack: Sequence[JobImage]) -> FocusStack | None:
    if not stack:
        return None
    from gaugemark.vision.dial.focus import measure_focus

    frames = _LazyFrames(folder, [image.name for image in stack])
    return measure_focus(frames, [image.z_mm or 0.0 for image in stack])


class _LazyFrames(Sequence[Array]):
    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder, self._names = folder, names

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, index: Any) -> Any:
        return read_named(self._folder, self._names[index])


def _has_same_stack(job: Job, record: Record) -> bool:
    is_whole = not any(entry.excluded for entry in record.images if entry.role == "focus")
    return is_whole and record.tables.get("dial") == job.tables.get("dial")


DIAL = JobKind("dial", _detect, _read, _detect_stack)
