"""Wording of JJF 1254, for digital height gauges."""

from gaugemark.measure.messages import Text

INSTRUMENT = Text("Digital height gauge", "数显测高仪")
DOCUMENT = Text(
    "JJF 1254-2010, Calibration Specification for Height Measuring Instrument with Digital Display",
    "JJF 1254-2010《数显测高仪校准规范》",
)

FRONT_SQUARENESS = Text("Squareness, front", "正面垂直度")
SIDE_SQUARENESS = Text("Squareness, side", "侧面垂直度")
SQUARENESS = Text("Squareness", "垂直度")
SIDE = Text("Side", "方向")
SQUARE_ERROR = Text("The square's own error", "直角尺的垂直度误差")

BLOCK_VARIATION = Text("A block's variation in length", "量块的长度变动量")
BLOCK_SAG = Text("Shortening of an upright 1 m block", "1 m 量块竖立时的缩短量")
OFF_CENTRE_TERM = Text("Contact off the block's centre", "触点偏离量块中心")
SAG_TERM = Text("Shortening of the upright block", "量块竖立放置的变形")
TARGET = Text("a third of the MPE", "最大允许误差的三分之一")

SQUARE_ASSUMED = Text(
    "The square's own error (square_mm) is not given at these heights, so the front squareness "
    "takes it as zero, in mm: {heights}.",
    "下列高度未给出直角尺的垂直度误差（square_mm），正面垂直度按零修正（mm）：{heights}。",
)
