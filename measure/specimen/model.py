"""What goes into locating a specimen's marks, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lengths import Length, Survey
from gaugemark.vision.marks.model import Mark
from gaugemark.words import Notice

BY_HAND = "by_hand"  # flag on a mark that an operator placed; it wins its place in its frame
CHOSEN = "chosen"  # flag on a mark fitted where an operator pointed; it wins likewise

Status = Literal["sound", "flagged", "missed", "extra", "dragged", "uneven", "disagrees", "unused"]


@dataclass(frozen=True)
class Layout:
    """What the job says of the marks."""

    pitch_mm: float
    count: int | None = None
    reverse: bool = False
    size_mm: float | None = None


@dataclass(frozen=True)
class Frame:
    """One image with its stage position. Without a position, it holds all the marks."""

    image: str
    run: int
    segment: str | None
    x_mm: float | None
    y_mm: float | None
    width_px: int
    height_px: int
    marks: tuple[Mark, ...]
    excluded: bool = False  # its marks are not used; it still shows where the operator looked
    from_pixels: bool = False  # its position is pixels times the scale, not a stage's reading


@dataclass(frozen=True)
class TypedPoint:
    """A mark's centre as the machine's own software measured it."""

    mark: int
    run: int
    x_mm: float
    y_mm: float
    origin: str  # file and row, for messages


@dataclass(frozen=True)
class Sighting:
    """What became of one mark of one frame, or of a frame in which a mark was due and not seen."""

    image: str
    run: int
    index: int | None  # into the frame's marks; None where none was seen
    mark: int | None  # the nearest place on the pitch
    status: Status
    used: bool  # whether it enters the distances
    x_px: float  # where it was seen, or was due
    y_px: float
    x_mm: float  # on the stage
    y_mm: float


@dataclass(frozen=True)
class PlacedMark:
    """A mark that was found, numbered by its place on the pitch."""

    mark: int
    distance_mm: float  # from mark 1, the mean of the runs
    u_mm: float
    deviation_mm: float = 0.0  # distance less its nominal
    status: Status = "sound"
    runs_mm: Mapping[int, float] = field(default_factory=dict)  # each run's distance


@dataclass(frozen=True)
class Specimen:
    """Every mark of a specimen, matched across its runs."""

    pitch_mm: float
    count: int
    runs: tuple[int, ...]
    marks: tuple[PlacedMark, ...]
    sightings: tuple[Sighting, ...]
    notices: tuple[Notice, ...]
    survey: Survey = field(default_factory=Survey, repr=False)
    fitted_camera: Camera | None = None  # that the stage asks for, if it contradicts the job's

    def length(self, first: int, last: int) -> Length | None:
        """The distance between two marks, or None if no run saw both."""
        return self.survey.length(min(first, last), max(first, last))
