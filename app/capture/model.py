"""What passes between the watch on the devices, a job's task, and whoever shows the progress."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

from gaugemark.datasets.devices.model import Box, Picture, Position
from gaugemark.vision.pixels import Array
from gaugemark.words import Text


@dataclass(frozen=True, eq=False)
class Moment:
    """A picture and a position of the same instant, with the stage at rest."""

    picture: Picture
    position: Position
    scene: int  # goes up whenever the picture moves
    # Whether one part of the picture, where a small motion matters, stood still too.
    was_still_at: Callable[[Box], bool] = lambda _: True


@dataclass(frozen=True)
class Event:
    """A hint is only shown; the others sound too."""

    kind: Literal["hint", "taken", "warned", "complete"]
    text: Text


@dataclass(frozen=True, eq=False)
class Status:
    title: Text
    advice: Text  # what to do next
    done: int
    total: int
    way: Text | None = None  # how far it is to the next mark
    fit: Text | None = None  # of the last frame,
    view: Array | None = None  # which is drawn here
    deviations_mm: Mapping[int, float] = field(default_factory=dict)  # by mark
    are_deviations_rough: bool = False
    go_on: Text | None = None  # what ``Task.go_on`` would do now


class Task(Protocol):
    """What one kind of job wants captured. A failure to store raises InputError."""

    @property
    def is_complete(self) -> bool: ...

    def examine(self, moment: Moment, by_hand: bool) -> list[Event]:
        """Store the moment, if it is wanted."""

    def settle(self) -> None:
        """The slow work after a capture, which the sound must not wait for."""

    def retake(self) -> list[Event]:
        """Exclude the frame of what is in view, or else the last one."""

    def go_on(self) -> list[Event]:
        """To the next segment, or past a step."""

    def status(self, at_mm: Mapping[str, float]) -> Status: ...
