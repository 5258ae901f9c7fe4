"""What every source of frames and of stage positions gives. Times are ``time.monotonic()``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, Text

Box = tuple[int, int, int, int]  # left, top, width, height


class DeviceError(InputError):
    """A device gives nothing now, and may again once it is plugged in."""


@dataclass(frozen=True, eq=False)
class Picture:
    video: Array
    at_s: float
    screenshot: Array | None = None  # the rectangle that spans the video and the readouts
    file: Path | None = None  # if the machine's software saved it,
    data: bytes | None = None  # with these bytes,
    not_before_s: float = 0.0  # between this time and ``at_s``


@dataclass(frozen=True, eq=False)
class Position:
    """``mm`` is by axis, and empty if there is no reading; ``doubt`` then says why."""

    mm: Mapping[str, float] = field(default_factory=dict)
    doubt: Text | None = None
    evidence: Array | None = None  # the readouts, as the screen showed them


class Reading(Protocol):
    """A position that is worked out only when it is needed."""

    @property
    def at_s(self) -> float: ...
    @property
    def shown(self) -> object:
        """Equal for two readings if the display did not change."""

    def rough_mm(self) -> Mapping[str, float]:
        """Quick, and good enough to see that the stage moves."""

    def position(self) -> Position: ...


class Frames(Protocol):
    is_live: bool  # else each picture is a file that the operator saved

    def look(self) -> Picture | None:
        """The newest picture, or the next saved one. It never waits."""

    def close(self) -> None: ...


class Stage(Protocol):
    def read(self, picture: Picture | None) -> Reading | None:
        """The newest reading; from the picture itself, where that holds one."""

    def close(self) -> None: ...


@dataclass(frozen=True, eq=False)
class Numbers:
    """A reading that came as numbers."""

    at_s: float
    shown: Mapping[str, float]
    doubt: Text | None = None

    def rough_mm(self) -> Mapping[str, float]:
        return self.shown

    def position(self) -> Position:
        return Position(self.shown, self.doubt)


def span_of(boxes: Sequence[Box]) -> Box:
    left, top = min(box[0] for box in boxes), min(box[1] for box in boxes)
    right, bottom = max(box[0] + box[2] for box in boxes), max(box[1] + box[3] for box in boxes)
    return left, top, right - left, bottom - top


def within(pixels: Array, shown: Box, box: Box) -> Array:
    """The part that is ``box`` of a picture of the screen's rectangle ``shown``."""
    left, top = box[0] - shown[0], box[1] - shown[1]
    return pixels[top : top + box[3], left : left + box[2]]
