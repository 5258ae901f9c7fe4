"""The steps of a job: frames → detections → readings, which its specification then evaluates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gaugemark.job.model import Job
from gaugemark.job.screens import Screen
from gaugemark.measure.camera import Camera
from gaugemark.measure.dial.model import WidthPlace
from gaugemark.measure.specimen.model import PlacedMark, Sighting
from gaugemark.records.model import ImageEntry, Record
from gaugemark.specs.readings import Readings
from gaugemark.vision.dial.model import FocusStack
from gaugemark.vision.pixels import Array
from gaugemark.vision.usual_mark import UsualMark
from gaugemark.words import Notice, Text


@dataclass(frozen=True)
class Detections:
    """One entry for each of the job's images, in the job's order."""

    entries: tuple[ImageEntry, ...] = ()
    focus: FocusStack | None = None
    failures: Mapping[str, Text] = field(default_factory=dict)  # unreadable images, by name


@dataclass(frozen=True)
class Search:
    """Every setting that detection depends on."""

    kind: str
    size_px: float | None
    divisions: int | None
    zero_deg: float | None
    axis_deg: float
    screen: Screen | None = None
    usual: UsualMark | None = None  # no setting: what the job's other frames have shown

    @classmethod
    def of(cls, settings: Mapping[str, Any], pixel_um: float | None) -> "Search":
        marks, dial = settings.get("marks", {}), settings.get("dial", {})
        if settings.get("camera", {}).get("from_stage"):
            pixel_um = None  # a record holds one, but it came after the search
        size_px = marks["size_mm"] * 1000 / pixel_um if "size_mm" in marks and pixel_um else None
        return cls(
            marks.get("kind", "auto"),
            size_px,
            dial.get("divisions"),
            dial.get("zero_deg"),
            dial.get("axis_deg", 0.0),
            Screen.of(settings),
        )

    @classmethod
    def of_job(cls, job: Job) -> "Search":
        return cls.of(job.settings, job.camera.pixel_um if job.camera else None)


@dataclass(frozen=True)
class Findings:
    """The readings for the specification, and what the record keeps of how they came about."""

    readings: Readings
    notices: tuple[Notice, ...] = ()
    marks: tuple[PlacedMark, ...] = ()
    sightings: tuple[Sighting, ...] = ()
    width_places: tuple[WidthPlace, ...] = ()
    focus: FocusStack | None = None
    camera: Camera | None = None  # where the frames gave it
    entries: tuple[ImageEntry, ...] | None = None  # where reading them added to them


def _as_found(job: Job, found: Detections, reuse: Record | None) -> Detections:
    return found


@dataclass(frozen=True)
class JobKind:
    """Reports and the window look up their own parts for a kind by its ``name``."""

    name: str
    detect: Callable[[ImageEntry, Array, Search], ImageEntry]  # one image, in a worker
    read: Callable[[Job, Sequence[ImageEntry], Detections], Findings]  # the entries as amended
    # What takes all the images together. The record is given if it held every detection.
    detect_together: Callable[[Job, Detections, Record | None], Detections] = _as_found
