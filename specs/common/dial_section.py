"""The section that gives a dial's images, or the dial-position results as typed."""

from dataclasses import replace

from gaugemark.specs.common.columns import IMAGE
from gaugemark.specs.common.screen_keys import POSITION_UNIT, screen_box
from gaugemark.specs.declarations import Field, Section
from gaugemark.words import tr

ZERO_OFFSET = Field(
    "zero_offset_div",
    tr("Offset at zero, typed, clockwise positive"),
    low=-100,
    high=100,
    usual=(-15, 15),
)
TIP_COVER = Field("tip_cover_percent", tr("Tip cover, typed"), low=-100, high=200)
TIP_HEIGHT = Field("tip_height_mm", tr("Tip height, typed"), low=0.01, high=10, usual=(0.1, 2))
MARK_WIDTHS = Field(
    "mark_widths_mm",
    tr("Widths of at least three marks, typed"),
    "numbers",
    low=0.005,
    high=2,
    usual=(0.04, 0.5),
    hint=[0.15, 0.15, 0.15],
)

DIAL = Section(
    "dial",
    tr("Pointer and dial, from images or typed"),
    (
        Field("image", tr("Image of the dial, faces closed"), "path"),
        Field(
            "axis_deg",
            tr("Spindle's direction, clockwise from image up"),
            low=-360,
            high=360,
            hint=0.0,
        ),
        Field(
            "zero_deg",
            tr("Zero's direction, if not the printed 0"),
            low=-360,
            high=360,
            hint=0.0,
        ),
        Field("divisions", tr("Divisions in a turn"), "integer", low=2, high=1000, hint=100),
        Field(
            "close_ups",
            tr("Close-ups of the tip and marks"),
            "paths",
            hint=["close-up-1.png", "close-up-2.png", "close-up-3.png"],
        ),
        Field("close_up_pixel_um", tr("Size of a close-up's pixel"), positive=True),
        Field(
            "focus_screenshots",
            tr("Screenshots that show the height, in place of the focus table"),
            "text",
            hint="focus/*.png",
            seldom=True,
        ),
        screen_box("z_readout_px", tr("Box of the Z readout")),
        POSITION_UNIT,
        ZERO_OFFSET,
        TIP_COVER,
        TIP_HEIGHT,
        MARK_WIDTHS,
    ),
    (replace(IMAGE, required=True), Field("z_mm", tr("Height of focus"), required=True)),
    table_key="focus",
)
