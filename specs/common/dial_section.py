"""The section that gives a dial's images, or the dial-position results as typed."""

from dataclasses import replace

from gaugemark.measure.messages import Text
from gaugemark.specs.common.columns import IMAGE
from gaugemark.specs.declarations import Field, Section

ZERO_OFFSET = Field(
    "zero_offset_div",
    Text("Offset at zero, typed, clockwise positive", "零位偏差（人工录入，顺时针为正）"),
    low=-100,
    high=100,
)
TIP_COVER = Field(
    "tip_cover_percent",
    Text("Tip cover, typed", "指针末端覆盖比例（人工录入）"),
    low=-100,
    high=200,
)
TIP_HEIGHT = Field(
    "tip_height_mm", Text("Tip height, typed", "指针末端高度（人工录入）"), low=0.01, high=10
)
MARK_WIDTHS = Field(
    "mark_widths_mm",
    Text("Widths of at least three marks, typed", "至少三处标记宽度（人工录入）"),
    "numbers",
    low=0.005,
    high=2,
    hint=[0.15, 0.15, 0.15],
)

DIAL = Section(
    "dial",
    Text("Pointer and dial, from images or typed", "指针与表盘的相互位置（图像或人工录入）"),
    (
        Field("image", Text("Image of the dial, faces closed", "测量面接触时的表盘图像"), "path"),
        Field(
            "axis_deg",
            Text(
                "Spindle's direction, clockwise from image up", "测杆轴线方向（自图像上方顺时针）"
            ),
            low=-360,
            high=360,
            hint=0.0,
        ),
        Field(
            "divisions",
            Text("Divisions in a turn", "每圈分度数"),
            "integer",
            low=2,
            high=1000,
            hint=100,
        ),
        Field(
            "close_ups",
            Text("Close-ups of the tip and marks", "指针末端及标记的局部图像"),
            "paths",
            hint=["close-up-1.png", "close-up-2.png", "close-up-3.png"],
        ),
        Field(
            "close_up_pixel_um",
            Text("Size of a close-up's pixel", "局部图像的像素当量"),
            positive=True,
        ),
        ZERO_OFFSET,
        TIP_COVER,
        TIP_HEIGHT,
        MARK_WIDTHS,
    ),
    (
        replace(IMAGE, required=True),
        Field(
            "z_mm",
            Text("Height of focus", "调焦高度"),
            required=True,
            aliases=("高度", "调焦高度", "Z坐标", "坐标Z", "height"),
        ),
    ),
    table_key="focus",
)
