"""What goes into a dial's measurement, and what comes out. Records store ``WidthPlace``."""

from dataclasses import dataclass

from gaugemark.measure.camera import Camera
from gaugemark.measure.terms import Measured
from gaugemark.vision.dial.model import Dial


@dataclass(frozen=True)
class DialView:
    """One image that is in use, as the operator left it."""

    image: str
    role: str  # "face", "close_up" or "reading"
    dial: Dial
    size_px: tuple[int, int]
    axis_deg: float | None = None  # where the operator set it
    accepted: bool = False
    camera: Camera | None = None  # the scale that holds for it


@dataclass(frozen=True)
class WidthPlace:
    """Where a ``mark_width`` result was taken."""

    place: str
    image: str
    index: int  # of the scale mark, in that image's dial


@dataclass(frozen=True)
class DialPosition:
    """The dial-position results that images gave."""

    zero_offset_div: Measured | None = None
    tip_cover_percent: Measured | None = None
    tip_height_mm: Measured | None = None
    mark_widths_mm: tuple[Measured, ...] = ()
