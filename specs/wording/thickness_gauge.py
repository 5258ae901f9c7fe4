"""Wording of JJF 1255, for thickness gauges."""

from gaugemark.measure.messages import Text

INSTRUMENT = Text("Thickness gauge", "厚度表")
DOCUMENT = Text(
    "JJF 1255-2010, Calibration Specification for Thickness Gauges",
    "JJF 1255-2010《厚度表校准规范》",
)

ZERO_OFFSET = Text(
    "Pointer's offset from the spindle's axis at zero", "零位时指针相对测杆轴线的偏差"
)
TIP_COVER = Text("Cover of the short marks by the pointer's tip", "指针末端覆盖短标记的比例")
TIP_HEIGHT = Text("Height of the pointer's tip above the dial", "指针末端上表面到度盘表面的距离")
MARK_WIDTH = Text("Width of the scale marks", "标尺标记宽度")

DISPLAY = Text("Display", "显示方式")
TYPE = Text("Type", "结构型式")
NEW = Text("Newly made", "新制造")
MICROSCOPE_MPE = Text(
    "MPE of the machine or microscope that measures the dial",
    "测量表盘所用测量仪或工具显微镜的最大允许误差",
)
INDICATOR_MPE = Text(
    "MPE of the indicator behind a typed tip height", "人工测量指针末端高度所用指示表的最大允许误差"
)
COVER_BY_EYE = Text("Bound of a tip cover judged by eye, ±", "目测指针末端覆盖比例的半宽")

VARIABILITY_TERM = Text("Variability of indication, by the range method", "示值变动性（极差法）")
BY_EYE_TERM = Text("Reading by eye", "目力估读")
INDICATOR_TERM = Text("Indicator on the focusing slide", "调焦读数用指示表")

SIGN = Text(
    "Error of indication = reading − nominal size of the gauge block.",
    "示值误差 = 示值 − 量块标称值。",
)
ZERO_SIGN = Text(
    "The pointer's offset at zero is positive clockwise.", "零位偏差以顺时针方向为正。"
)
EQUIPMENT = Text(
    "The uncertainty of “{item}” takes the equipment's MPE as {mpe} µm, the most that Table 5 of "
    "the specification allows.",
    "“{item}”的不确定度按规范表 5 取设备最大允许误差 {mpe} µm。",
)
BY_EYE = Text(
    "The uncertainty of “{item}” takes it as read by eye, to ±{bound}.",
    "“{item}”的不确定度按目力估读评定，估读误差取 ±{bound}。",
)
TENTH = Text("0.1 division", "0.1 分度")
DRIFT_UNUSED = Text(
    "Drift applies to digital gauges only, and is not reported.",
    "漂移仅适用于数显式厚度表，未予报告。",
)
BOTH_WAYS = Text(
    "“{item}” is the typed value, which takes the place of the one from images.",
    "“{item}”采用人工录入值，未采用图像测得值。",
)
