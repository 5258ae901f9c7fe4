"""The keys that the sections of a job of screenshots share."""

from gaugemark.specs.declarations import Field
from gaugemark.words import Text, tr


def screen_box(name: str, label: Text) -> Field:
    """[left, top, width, height] on the screen; a second monitor may lie left of the first."""
    return Field(name, label, "numbers", low=-100_000, high=100_000, seldom=True)


VIDEO = screen_box("video_px", tr("Box of the video in a screenshot"))
POSITION_UNIT = Field(
    "position_unit",
    tr("Unit of positions that state none"),
    "choice",
    choices=("mm", "um", "inch"),
    seldom=True,
)
