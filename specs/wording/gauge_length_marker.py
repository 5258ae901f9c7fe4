"""Wording of the gauge-length marker's specification."""

from gaugemark.measure.messages import Text

INSTRUMENT = Text("Gauge-length marker", "标距仪")
DOCUMENT = Text("Calibration Specification for Gauge-Length Markers", "《标距仪校准规范》")

ANY_ERROR = Text("Error of any gauge length", "任意标距误差")
ADJACENT_ERROR = Text("Error of adjacent gauge length", "相邻标距误差")
MAX_ERROR = Text("Error of the greatest gauge length", "最大标距误差")
WORST_PAIR = Text("Worst of all pairs of marks", "全部标记对中的最大误差")
WORST_NEIGHBOURS = Text("Worst of all neighbouring marks", "全部相邻标记中的最大误差")

MACHINE_DIVISOR = Text(
    "Measuring machine's MPE adds L / this, in µm with L in mm",
    "测量仪最大允许误差的长度项 L/该值（µm，L 以 mm 计）",
)
TEMPERATURE_TERM = Text("Offset from 20 °C", "温度偏离 20 ℃")
JOINTS_TERM = Text("Measuring machine, further segments", "测量仪示值误差（分段测量）")
TARGET = Text("a quarter of the marker's MPE", "标距仪最大允许误差的四分之一")

SIGN = Text(
    "Gauge-length error = nominal length − measured length.", "标距误差 = 标称值 − 测量平均值。"
)
POOLED = Text(
    "Repeatability was pooled from the runs over one specimen, so it leaves out the marker's own "
    "scatter from specimen to specimen.",
    "测量重复性由同一试样的各次测量合并得出，不含标距仪在不同试样间的分散性。",
)
DRAWN = Text(
    "The neighbouring pairs {pairs} were drawn at random from the front, middle and rear thirds "
    "(seed {seed}).",
    "相邻标记 {pairs} 分别从前段、中段、后段随机抽取（随机种子 {seed}）。",
)
PAIR_UNMEASURED = Text(
    "{item}: marks {pair} were asked for, and no run saw both.",
    "{item}：指定了标记 {pair}，但没有一次测量同时测到这两个标记。",
)
ENDS_MISSED = Text(
    "The greatest gauge length runs over marks {pair} of {count}, since an end mark was not found.",
    "因端部标记未找到，最大标距取标记 {pair}（应有 {count} 个标记）。",
)
RUN_DISAGREES = Text(
    "{file}, row {row}: the reading {value} mm lies {gap} mm from the other runs of this length. "
    "It is still in the mean; check it, and remove the row if it is wrong.",
    "{file} 第 {row} 行：读数 {value} mm 与该标距的其他测量值相差 {gap} mm。"
    "它仍计入平均值；请核对，确属有误时删除该行。",
)
BAD_PAIR = Text(
    "job.toml: [marks] {key} holds [{first}, {last}]. Each pair must name two different marks "
    "from 1 to {count}.",
    "job.toml：[marks] {key} 中有 [{first}, {last}]。每一对应为 1 至 {count} 之间的两个不同标记。",
)
NOT_NEIGHBOURS = Text(
    "job.toml: [marks] adjacent_pairs holds [{first}, {last}], which are not neighbours. "
    "Move the pair to any_pairs.",
    "job.toml：[marks] adjacent_pairs 中的 [{first}, {last}] 不是相邻标记。请将其移至 any_pairs。",
)
TWO_SOURCES = Text(
    "job.toml: readings come both from [distances] and from [frames] or [points]. Keep one.",
    "job.toml：[distances] 与 [frames] 或 [points] 同时给出了读数。请只保留一种。",
)
