"""The stored record and the amendment. Both are released formats: a field is only ever added."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from gaugemark.job.model import Box, InputFile, Laboratory, Role
from gaugemark.measure.dial.model import WidthPlace
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.specimen.model import PlacedMark, Sighting
from gaugemark.measure.tables import Row
from gaugemark.specs.results import Result
from gaugemark.vision.dial.model import Dial, FocusStack
from gaugemark.vision.drawings import Outline
from gaugemark.vision.marks.model import Mark
from gaugemark.vision.usual_mark import UsualMark
from gaugemark.words import Notice, Text

RECORD_FORMAT = 1
AMENDMENT_FORMAT = 1

Action = Literal[
    "place",  # a mark, or a dial's tip, put by hand
    "fit",  # a mark fitted where the operator pointed
    "zero",  # another scale mark taken as a dial's zero
    "axis",  # the spindle's direction on a dial's face
    "position",  # a screen's readouts, typed by the operator
    "exclude",
    "restore",  # cancels every earlier amendment of the image
    "accept",  # a flag was looked at; no number changes
    "undo",  # cancels one earlier line; undoing an undo is a redo
    "sign_off",
    "confirm",  # doubted input is as it should be; no number changes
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
class ReadAxis:
    """One readout of a screenshot."""

    axis: str  # "x", "y" or "z"
    box_px: Box
    text: str  # the best reading, even of one that was refused
    unit: str  # "mm", "um" or "inch"
    value_mm: float | None
    fault: str | None = None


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
    drawings_px: tuple[Outline, ...] = ()  # what the machine's software drew, which had no weight
    expected: UsualMark | None = None  # what the other frames told this one's search to expect
    video_px: Box | None = None  # of a screenshot: the size and every pixel here are within it
    readouts: tuple[ReadAxis, ...] = ()
    moved_px: tuple[int, int] | None = None  # the window, from where the boxes are
    z_mm: float | None = None  # of a focus frame
    position_fault: str | None = None  # why a screenshot's position is not used
    # The rest is set by amendments. None: as detected.
    amended_marks: tuple[Mark, ...] | None = None
    amended_dial: Dial | None = None
    amended_position_mm: Mapping[str, float] | None = None  # by axis, as x_mm
    axis_deg: float | None = None
    excluded: bool = False
    accepted: bool = False

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self.detected_marks if self.amended_marks is None else self.amended_marks

    @property
    def dial(self) -> Dial | None:
        return self.amended_dial or self.detected_dial

    def at(self, typed_mm: Mapping[str, float] | None) -> "ImageEntry":
        """A screenshot at the position that was typed for it or, with None, that was read."""
        position: dict[str, Any] = {f"{one.axis}_mm": one.value_mm for one in self.readouts}
        position |= typed_mm or {}
        fault = "moved_window" if self.moved_px else None
        if fault or None in position.values():
            fault = fault or next(one.fault for one in self.readouts if one.fault)
            position = dict.fromkeys(position)
        return replace(self, amended_position_mm=typed_mm, position_fault=fault, **position)

    def as_detected(self) -> "ImageEntry":
        return replace(
            self.at(None) if self.readouts else self,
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
    doubts: tuple[Doubt, ...] = ()  # the confirmed ones too
    notes: tuple[Text, ...] = ()  # as ``remarks``, but for the original record alone
    # Who stored it, and so answers for the typed values that differ from the record before.
    stored_by: str = ""  # as they gave their name
    account: str = ""  # on the computer
    reason: str = ""
    format: int = RECORD_FORMAT
    number: int = 0
    created: str = ""
    previous_sha256: str | None = None
    sha256: str = ""
