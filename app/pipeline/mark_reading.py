"""A mark as ``gaugemark marks`` and ``gaugemark.find_marks`` give it."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

from gaugemark.vision.marks.model import Mark

T = TypeVar("T")


@dataclass(frozen=True)
class MarkReading:
    kind: str
    x_px: float
    y_px: float
    u_px: float
    size_px: float
    angle_deg: float | None
    x_mm: float | None  # from the image's centre
    y_mm: float | None
    flags: tuple[str, ...]


def describe_mark(mark: Mark, offset_mm: tuple[float, float] | None = None) -> MarkReading:
    x_mm, y_mm = offset_mm or (None, None)
    return part_of(mark, MarkReading, x_mm=x_mm, y_mm=y_mm)


def part_of(whole: object, kind: type[T], **given: Any) -> T:
    """A ``kind`` whose fields are those given, and else the same as in ``whole``."""
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: getattr(whole, name) for name in names if name not in given} | given)
