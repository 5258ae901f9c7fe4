"""One picture of a dial as the command line and the Python interface give it."""

from dataclasses import dataclass, field

from gaugemark.measure.camera import Camera
from gaugemark.measure.dial.formulas import Size, is_too_coarse, mean_mark_width, tip_cover
from gaugemark.pipeline.mark_reading import part_of
from gaugemark.vision.dial import model
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Point


@dataclass(frozen=True)
class DialReading:
    """What the image cannot show is ``None``; so is every length in mm, without a camera."""

    error: str | None
    flags: tuple[str, ...]
    centre_x_px: float | None
    centre_y_px: float | None
    divisions: int | None
    zero_deg: float | None
    pointer_deg: float | None
    reading_div: float | None
    u_reading_div: float | None
    mark_width_mm: float | None
    u_mark_width_mm: float | None
    tip_cover_percent: float | None
    u_tip_cover_percent: float | None
    close_up: bool
    mark_count: int
    mark_width_px: float | None
    u_mark_width_px: float | None
    radius_px: float | None
    span_deg: float | None
    tilt_deg: float | None
    pivot_px: Point | None
    pivot_offset_px: float | None
    pivot_offset_mm: float | None
    evenness_div: float | None
    tip_px: Point | None
    tip_width_px: float | None
    tip_width_mm: float | None
    turns: int | None
    dial: Dial = field(repr=False)  # the whole geometry, with every mark; not part of the JSON


def describe_dial(dial: Dial, camera: Camera | None, size_px: Size | None = None) -> DialReading:
    """With the image's size, the width is also corrected for the lens."""

    def in_mm(length_px: float | None) -> float | None:
        return None if camera is None or length_px is None else length_px * camera.pixel_um / 1000

    width = mean_mark_width(dial, camera, size_px) if camera else None
    # No picture shows how near its lens was, so a whole face gets the budget's term for that.
    cover = None if dial.close_up else tip_cover([dial], camera, None)
    flags = dial.flags
    if camera and width and is_too_coarse(width, camera):
        flags = (*flags, model.COARSE_PIXELS)
    return part_of(
        dial,
        DialReading,
        flags=tuple(dict.fromkeys(flags)),
        mark_width_mm=width.value if width else None,
        u_mark_width_mm=width.u if width else None,
        u_tip_cover_percent=cover.u if cover else dial.u_tip_cover_percent,
        mark_count=sum(mark.seen for mark in dial.marks),
        pivot_offset_mm=in_mm(dial.pivot_offset_px),
        tip_width_mm=in_mm(dial.tip_width_px),
        dial=dial,
    )
