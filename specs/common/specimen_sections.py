"""The sections that describe a marked specimen and how it was measured."""

from dataclasses import replace

from gaugemark.measure.messages import Text
from gaugemark.specs.common.columns import IMAGE, PLACE, READING
from gaugemark.specs.common.sections import MAX_LENGTH_MM
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.declarations import Field, Section, Settings
from gaugemark.vision.marks.model import KINDS

PITCH = Field(
    "pitch_mm", Text("Pitch", "标记间距"), required=True, example=10, positive=True, high=1000
)


def count_of(settings: Settings) -> int:
    """As given, or as many marks as the marker's range holds."""
    pitch_mm = setting(settings, "marks", PITCH.name, PITCH.example)
    range_mm = setting(settings, "instrument", "range_mm", 30 * pitch_mm)
    return setting(settings, "marks", "count", max(2, int(round(range_mm / pitch_mm, 6)) + 1))


COUNT = Field(
    "count",
    Text("Number of marks", "标记个数"),
    "integer",
    example=31,
    suggest=count_of,
    low=2,
    high=100_000,
)

MARKS = Section(
    "marks",
    Text("Marks", "标记"),
    (
        Field(
            "kind",
            Text("Kind of mark", "标记类型"),
            "choice",
            example="auto",
            choices=("auto", *KINDS),
        ),
        PITCH,
        COUNT,
        Field(
            "size_mm",
            Text("A mark's diameter, or a line's width", "标记直径或线宽"),
            positive=True,
            high=20,
            hint=0.4,
        ),
        Field(
            "any_pairs",
            Text("Pairs of marks for any gauge length", "任意标距的标记对"),
            "pairs",
            hint=[[1, 3], [1, 5], [1, 7], [1, 9], [1, 11]],
        ),
        Field(
            "adjacent_pairs",
            Text("Pairs of marks for adjacent gauge length", "相邻标距的标记对"),
            "pairs",
            hint=[[2, 3], [5, 6], [9, 10]],
        ),
        Field(
            "seed", Text("Seed of the draw of pairs", "抽取相邻标记的随机种子"), "integer", hint=1
        ),
        Field("reverse", Text("Mark 1 is at the far end", "从另一端开始编号"), "bool", hint=False),
    ),
)

_RUN = Field(
    "run",
    Text("Run", "次数"),
    "integer",
    aliases=("次数", "测量次数", "轮次", "测回", "重复", "repeat"),
)
_X = Field("x_mm", Text("X", "X"), aliases=("X坐标", "坐标X", "横坐标", "stage x"))
_Y = Field("y_mm", Text("Y", "Y"), aliases=("Y坐标", "坐标Y", "纵坐标", "stage y"))

FRAMES = Section(
    "frames",
    Text("Images and their stage positions", "图像及工作台坐标"),
    (
        Field(
            "pattern",
            Text(
                "File names that hold the positions, in place of a table",
                "含坐标的文件名格式（代替表格）",
            ),
            "text",
            hint="run{run}_X{x_mm}_Y{y_mm}.bmp",
        ),
        Field(
            "tiles",
            Text(
                "ImageJ's tiles, one file a run, in place of a table",
                "ImageJ 拼接配置文件（每次测量一个，代替表格）",
            ),
            "paths",
            hint=["TileConfiguration.txt"],
        ),
    ),
    (
        replace(IMAGE, required=True),
        _RUN,
        _X,
        _Y,
        Field("segment", Text("Segment", "分段"), "text", aliases=("分段", "段", "段号")),
    ),
)

POINTS = Section(
    "points",
    Text("Centres from the machine's own software", "测量仪软件测得的标记中心"),
    columns=(
        Field(
            "mark",
            Text("Mark", "标记号"),
            "integer",
            required=True,
            low=1,
            aliases=("标记", "标记号", "标记序号", "点号", "序号", "point"),
        ),
        _RUN,
        replace(_X, required=True),
        replace(_Y, required=True),
    ),
    alternative=True,
)

DISTANCES = Section(
    "distances",
    Text("Typed distances", "直接录入的标距"),
    columns=(
        Field(
            "item",
            Text("Item", "项目"),
            "choice",
            required=True,
            choices=("any", "adjacent", "max"),
            aliases=("项目", "校准项目", "类型", "类别"),
        ),
        PLACE,
        Field(
            "nominal_mm",
            Text("Nominal length", "标称值"),
            required=True,
            positive=True,
            high=MAX_LENGTH_MM,
            aliases=("标称值", "标称标距", "标称长度", "标距"),
        ),
        READING,
    ),
    alternative=True,
)
