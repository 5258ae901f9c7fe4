"""The columns of the tables of readings, and the tables that several specifications share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.measure.messages import Text
from gaugemark.specs.common.sections import MAX_LENGTH_MM
from gaugemark.specs.declarations import Field, Section, Settings

Plan = Callable[[Settings], Sequence[Mapping[str, Any]]]

IMAGE = Field(
    "image",
    Text("Image", "图像"),
    "path",
    aliases=("图像", "图片", "照片", "文件", "文件名", "图像文件", "file", "filename", "photo"),
)
PLACE = Field(
    "place", Text("Place", "位置"), "text", aliases=("位置", "测量位置", "部位", "position")
)
READING = Field(
    "reading_mm",
    Text("Reading", "示值"),
    aliases=("示值", "读数", "测量值", "测得值", "实测值", "指示值", "measured"),
)
REFERENCE = Field(
    "reference_mm",
    Text("Nominal size", "标称值"),
    required=True,
    low=0,
    aliases=(
        *("标称值", "校准点", "受检点", "测量点", "标准值", "校准长度", "标称长度"),
        *("量块", "量块标称值", "量块尺寸", "参考值", "nominal"),
    ),
)
ACTUAL = Field(
    "actual_mm",
    Text("Actual size", "实际值"),
    aliases=("实际值", "实际尺寸", "量块实际值", "量块实际尺寸"),
)
DIRECTION = Field(
    "direction",
    Text("Stroke", "行程"),
    "choice",
    choices=("forward", "reverse"),
    aliases=("行程", "方向", "行程方向", "正反", "正反行程", "stroke"),
    seldom=True,
)
HEIGHT = Field(
    "height_mm",
    Text("Height", "高度"),
    required=True,
    low=0,
    high=MAX_LENGTH_MM,
    aliases=("高度", "测量高度", "截面高度", "测量点", "测量截面和底面距离"),
)
FORCE = Field(
    "force_n", Text("Force", "测量力"), aliases=("测量力", "测力", "测力值", "力值", "力")
)
MINUTE = Field(
    "minute",
    Text("Minute", "时间（分钟）"),
    required=True,
    low=0,
    aliases=("时间", "分钟", "时刻", "time", "minutes", "min"),
)
BLOCK_SET = Field(
    "block_set", Text("Gauge-block set in the laboratory file", "实验室文件中的量块组"), "text"
)

DRIFT_MINUTES = (0, 15, 30, 45, 60)


def indication(
    plan: Plan, *more: Field, keys: Sequence[Field] = (), actual_sizes: bool = True
) -> Section:
    columns = (REFERENCE, replace(ACTUAL, seldom=not actual_sizes), DIRECTION, READING, *more)
    label = Text("Indication", "示值误差")
    block_set = replace(BLOCK_SET, seldom=not actual_sizes)
    return Section("indication", label, (*keys, block_set), columns, plan=plan)


def variability(plan: Plan, *more: Field) -> Section:
    columns = (PLACE, READING, *more)
    return Section("variability", Text("Variability", "示值变动性"), (), columns, plan=plan)


def force(plan: Plan) -> Section:
    columns = (PLACE, DIRECTION, FORCE)
    return Section("force", Text("Measuring force", "测量力"), (), columns, plan=plan)


def drift(applies: Callable[[Settings], bool]) -> Section:
    return Section(
        "drift",
        Text("Drift", "漂移"),
        columns=(MINUTE, READING),
        plan=lambda _: [{"minute": minute} for minute in DRIFT_MINUTES],
        applies=applies,
    )


def repeats_at(places: Sequence[str], repeats: int) -> Plan:
    return lambda _: [{"place": place} for place in places for _ in range(repeats)]


def stepped_points(steps: Sequence[tuple[float, float]], range_mm: float) -> list[float]:
    """Points above zero, from (step, up to) pairs. The end of the range is always the last."""
    points = [0.0]
    for step, end in steps:
        while (point := round(points[-1] + step, 6)) <= min(end, range_mm):
            points.append(point)
    return points[1:] if points[-1] == range_mm else [*points[1:], range_mm]
