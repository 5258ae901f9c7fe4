"""A job as it was read from its folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaugemark.measure.camera import Camera
from gaugemark.measure.messages import Notice
from gaugemark.records.model import InputFile, Laboratory, Role
from gaugemark.specs.declarations import Spec
from gaugemark.specs.readings import Row

JOB_FORMAT = 1
JOB_FILE = "job.toml"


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

    def setting(self, section: str, key: str, default: Any = None) -> Any:
        return self.settings.get(section, {}).get(key, default)
