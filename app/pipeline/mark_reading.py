"""A mark as ``gaugemark marks`` and ``gaugemark.find_marks`` give it."""

from dataclasses import dataclass

from gaugemark.vision.marks.model import Mark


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
    return MarkReading(
        mark.kind,
        mark.x_px,
        mark.y_px,
        mark.u_px,
        mark.size_px,
        mark.angle_deg,
        x_mm,
        y_mm,
        mark.flags,
    )
