"""The stored record and the amendment. Both are released formats: a field is only ever added."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from gaugemark.job.model import InputFile, Laboratory, Role
from gaugemark.measure.dial.model import WidthPlace
from gaugemark.measure.specimen.model import PlacedMark, Sighting
from gaugemark.measure.tables import Row
from gaugemark.specs.results import Result
from gaugemark.vision.dial.model import Dial, FocusStack
from gaugemark.vision.marks.model import Mark
from gaugemark.words import Notice, Text

RECORD_FORMAT = 1
AMENDMENT_FORMAT = 1

Action = Literal[
    "place",  # a mark, or a dial's tip, put by hand
    "fit",  # a mark fitted where the operator pointed
    "zero",  # another scale mark taken as a dial's zero
    "axis",  # the spindle's direction on a dial's face
    "exclude",
    "restore",  # cancels every earlier amendment of the image
    "accept",  # a flag was looked at; no number changes
    "undo",  # cancels one earlier line; undoing an undo is a redo
    "sign_off",
]


@dataclass(frozen=True)
class Amendment:
    """One line of ``amendments.jsonl``."""

    number: int
    at: str  # ISO 8601, with the offset from UTC
    by: str
    reason: str
    action: Action
    image: str | None = None
    image_sha256: str | None = None
    before: Mapping[str, Any] | None = None
    after: Mapping[str, Any] | None = None
    detected: Mapping[str, Any] | None = None  # what the software found, whatever came between
    cancels: int | None = None  # the number of the line that an undo cancels
    format: int = AMENDMENT_FORMAT
    previous_sha256: str | None = None
    sha256: str = ""


@dataclass(frozen=True)
class ImageEntry:
    """One image: what was detected in it, and what was used after amendments."""

    image: str  # relative to the job, with forward slashes
    role: Role
    sha256: str
    width_px: int
    height_px: int
    simulated: bool = False
    run: int = 1
    segment: str | None = None
    x_mm: float | None = None  # the stage position of a frame
    y_mm: float | None = None
    detected_marks: tuple[Mark, ...] = ()
    detected_dial: Dial | None = None
    # The rest is set by amendments. None: as detected.
    amended_marks: tuple[Mark, ...] | None = None
    amended_dial: Dial | None = None
    axis_deg: float | None = None
    excluded: bool = False
    accepted: bool = False

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self.detected_marks if self.amended_marks is None else self.amended_marks

    @property
    def dial(self) -> Dial | None:
        return self.amended_dial or self.detected_dial

    def as_detected(self) -> "ImageEntry":
        return replace(
            self,
            amended_marks=None,
            amended_dial=None,
            axis_deg=None,
            excluded=False,
            accepted=False,
        )


@dataclass(frozen=True)
class SignOff:
    by: str
    at: str


@dataclass(frozen=True)
class Record:
    """Everything about one evaluation of a job: enough to print each document without the job.

    ``number``, ``created`` and the two hashes are set when it is stored.
    """

    spec: str
    results: tuple[Result, ...]
    marks: tuple[PlacedMark, ...]
    warnings: tuple[Notice, ...]
    beyond: tuple[Result, ...]
    remarks: tuple[Text, ...]
    simulated: bool
    settings: Mapping[str, Any]  # as in ``Readings``: the job's own, and the laboratory's standards
    laboratory: Laboratory
    camera: Mapping[str, Any] | None  # the fields of ``measure.camera.Camera``
    tables: Mapping[str, tuple[Row, ...]]  # by section, with readings from images filled in
    inputs: tuple[InputFile, ...]
    versions: Mapping[str, str]
    images: tuple[ImageEntry, ...] = ()
    sightings: tuple[Sighting, ...] = ()
    width_places: tuple[WidthPlace, ...] = ()
    focus: FocusStack | None = None
    amendments: tuple[Amendment, ...] = ()
    review: SignOff | None = None
    format: int = RECORD_FORMAT
    number: int = 0
    created: str = ""
    previous_sha256: str | None = None
    sha256: str = ""
