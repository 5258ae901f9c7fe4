"""Wording of the specification for long-range digital indicators."""

from gaugemark.measure.messages import Text

INSTRUMENT = Text("Long-range digital indicator", "大量程数显千分表")
DOCUMENT = Text(
    "Calibration Specification for Long-Range Digital Indicators", "《大量程数显千分表校准规范》"
)

FORCE_MAX = Text("Greatest measuring force", "最大测量力")
FORCE_DROP = Text("Drop of the force between the strokes", "测量力落差")
RADIAL_FORCE = Text("Effect of a radial force on the spindle", "测杆径向受力对示值影响")
SEGMENT_ERROR = Text("Error of indication in any segment", "任意测量段示值误差")
FULL_RANGE_ERROR = Text("Error of indication over the full range", "全量程示值误差")
HYSTERESIS = Text("Hysteresis", "回程误差")
REVERSE_STROKE = Text("Reverse stroke", "反行程")
SEGMENT_LIMIT = Text("Error in any {length} mm (mm)", "任意 {length} mm 示值误差（mm）")

TIP = Text("Material of the tip", "测头材料")
AUTO_OFF = Text("Switches itself off", "具有自动关机功能")
ABSOLUTE = Text("Used for absolute measurement", "用于绝对测量")
METHOD = Text("Method", "校准方法")
CHECKER = Text("Error of the indicator checker, as a full width", "指示表检定仪的示值误差（全宽）")
CHECKER_TERM = Text("Indicator checker", "指示表检定仪")

ABSOLUTE_ONLY = Text(
    "The errors of indication were found with a checker and gauge blocks, and hold for absolute "
    "measurement only.",
    "示值误差采用指示表检定仪与量块组合法校准，结果只适用于绝对测量。",
)
STANDARD_COARSE = Text(
    "{standard}: {found} µm is more than a quarter of the indicator's MPE, {mpe} µm.",
    "{standard}的 {found} µm 大于被校表最大允许误差 {mpe} µm 的四分之一。",
)
