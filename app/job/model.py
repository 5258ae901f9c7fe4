"""A job as it was read from its folder. Records store ``InputFile`` and ``Laboratory``."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Protocol

from gaugemark.measure.camera import Camera
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Row
from gaugemark.specs.declarations import Spec
from gaugemark.words import Notice

JOB_FORMAT = 1
JOB_FILE = "job.toml"

Box = tuple[int, int, int, int]  # left, top, width, height
Role = Literal["frame", "face", "close_up", "focus", "reading"]


@dataclass(frozen=True)
class InputFile:
    """A file that a run read. ``path`` is relative to the job, with forward slashes."""

    path: str
    role: str  # "job", "table", "camera", "laboratory" or "image"
    sha256: str


@dataclass(frozen=True)
class Logo:
    suffix: str  # ".png", ".jpg" or ".svg"
    base64: str


@dataclass(frozen=True)
class Laboratory:
    """The values of the laboratory file that a job used."""

    name: str | None = None
    name_en: str | None = None
    address: str | None = None
    address_en: str | None = None
    contact: str | None = None
    accreditation: str | None = None
    country: str = "CN"  # ISO 3166
    logo: Logo | None = None
    standards: tuple[Mapping[str, Any], ...] = ()
    block_sets: tuple[Mapping[str, Any], ...] = ()


@dataclass(frozen=True)
class JobImage:
    """One use of an image. ``name`` is its path from the job's folder, as the disk spells it."""

    name: str
    role: Role
    run: int = 1
    segment: str | None = None
    x_mm: float | None = None
    y_mm: float | None = None
    z_mm: float | None = None


@dataclass(frozen=True)
class Job:
    """``settings`` and ``tables`` are checked, and shaped as ``specs.readings.Readings`` says."""

    folder: Path
    file: Path
    spec: Spec
    settings: Mapping[str, Any]
    tables: Mapping[str, tuple[Row, ...]]
    laboratory: Laboratory
    camera: Camera | None
    images: tuple[JobImage, ...]
    inputs: tuple[InputFile, ...]  # every file but the images
    simulated: bool
    notices: tuple[Notice, ...]
    doubts: tuple[Doubt, ...] = ()  # those that only the files show, such as a hidden row

    def setting(self, section: str, key: str, default: Any = None) -> Any:
        return self.settings.get(section, {}).get(key, default)


class Kept(Protocol):
    """What an earlier record kept of the shared files that its job used."""

    @property
    def settings(self) -> Mapping[str, Any]: ...
    @property
    def laboratory(self) -> Laboratory: ...
    @property
    def camera(self) -> Mapping[str, Any] | None: ...
