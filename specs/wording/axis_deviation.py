"""Wording of the specification for vertical axis deviation instruments."""

from gaugemark.measure.messages import Text

INSTRUMENT = Text("Vertical axis deviation measuring instrument", "垂直轴偏差测量仪")
DOCUMENT = Text(
    "Calibration Specification for Vertical Axis Deviation Measuring Instrument "
    "(Beijing, consultation text)",
    "《垂直轴偏差测量仪校准规范》（北京市，征求意见稿）",
)

INDICATION_ERROR = Text("Error of the displacement gauge", "位移计示值误差")
AXIS_DEVIATION = Text("Error of axis deviation", "垂直轴偏差示值误差")
RUNOUT = Text("Error of radial runout", "垂直轴圆跳动示值误差")

RANGE = Text("Range of height", "高度测量范围上限")
SENSOR_RANGE = Text("Range of the displacement sensor", "位移传感器的测量范围上限")
TYPE = Text("Displacement gauge", "位移计类型")
HAS_RUNOUT = Text("Measures runout", "具有圆跳动测量功能")
INDICATOR_CERTIFICATE = Text("The indicator's certificate under JJG 34", "指示表的 JJG 34 证书编号")
ROTATION = Text("Turns of the cylindrical square, one to a row", "圆柱角尺旋转读数（每周一行）")
MAXIMUM = Text("Maximum", "最大值")
MINIMUM = Text("Minimum", "最小值")

GAUGE = Text(
    "Error of the gauge, ±; the text takes 0.0015 for an indicator and 0.005 for a sensor",
    "位移计示值误差的半宽；规范示例：指示表 0.0015，传感器 0.005",
)
SQUARE = Text("Squareness of the cylindrical square in 100 mm", "圆柱角尺每 100 mm 的垂直度误差")
ROUNDNESS = Text("Roundness of the cylindrical square", "圆柱角尺的圆度误差")
GAUGE_TERM = Text("Displacement gauge", "位移计示值误差")
SQUARE_TERM = Text("Squareness of the cylindrical square", "圆柱角尺的垂直度误差")

CALIBRATED_APART = Text(
    "The dial indicator was calibrated apart under JJG 34: certificate {number}.",
    "指示表已按 JJG 34 另行检定或校准，证书编号 {number}。",
)
SENSOR_BEYOND_BUDGET = Text(
    "The sensor's error reaches {error} mm, more than the ±{bound} mm that the uncertainty of the "
    "axis deviation allows for it (clause 5.1).",
    "位移传感器的示值误差达 {error} mm，大于垂直轴偏差不确定度评定所取的 ±{bound} mm（5.1）。",
)
NO_CERTIFICATE = Text(
    "The dial indicator's own certificate under JJG 34 (clause 7.1) is not named in "
    "[instrument] indicator_certificate.",
    "未在 [instrument] indicator_certificate 中给出指示表的 JJG 34 证书（7.1）。",
)
MAX_BELOW_MIN = Text(
    "max_mm ({high}) is below min_mm ({low}). Are they swapped, or was one typed in µm?",
    "max_mm（{high}）小于 min_mm（{low}）。是否填反了，或误按 µm 填写？",
)
SWING_OFF = Text(
    "max_mm ({high}) and min_mm ({low}) lie too far apart for a turn of the square. Was one typed "
    "in µm? Give both in mm, or head the columns _um.",
    "max_mm（{high}）与 min_mm（{low}）相差过大，不可能是角尺旋转一周的读数。是否误按 µm 填写？"
    "请按 mm 填写，或将表头改为 _um。",
)
