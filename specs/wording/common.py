"""Wording that the specifications share."""

from gaugemark.measure.messages import Text

# Places and choices, as tables and job files spell them.
_WORDS = {
    "front": Text("front", "前段"),
    "middle": Text("middle", "中段"),
    "rear": Text("rear", "后段"),
    "start": Text("start", "始段"),
    "end": Text("end", "末段"),
    "upper": Text("upper", "上部"),
    "lower": Text("lower", "下部"),
    "side": Text("side", "侧面"),
    "forward": Text("forward", "正行程"),
    "reverse": Text("reverse", "反行程"),
    "any": Text("any", "任意标距"),
    "adjacent": Text("adjacent", "相邻标距"),
    "max": Text("maximum", "最大标距"),
    "auto": Text("any kind", "自动识别"),
    "punch": Text("punch mark", "冲点"),
    "dot": Text("laser dot", "激光点"),
    "line": Text("line", "划线"),
    "cross": Text("cross", "十字线"),
    "pointer": Text("pointer", "指针式"),
    "digital": Text("digital", "数显式"),
    "steel": Text("steel", "钢"),
    "carbide": Text("carbide", "硬质合金"),
    "checker": Text("checker", "指示表检定仪法"),
    "checker-and-blocks": Text("checker and gauge blocks", "指示表检定仪与量块组合法"),
    "indicator": Text("dial indicator", "指示表式"),
    "sensor": Text("displacement sensor", "电子式（位移传感器）"),
}
_WORDS_BY_KEY = {("side", "front"): Text("front", "正面")}


def word(value: str, key: str | None = None) -> Text:
    """A place or a choice in both languages. The user's own words stay as they are."""
    return _WORDS_BY_KEY.get((key or "", value)) or _WORDS.get(value, Text(value, value))


ROUGHNESS = Text("Roughness of the measuring face, Ra", "测量面的表面粗糙度 Ra")
STROKE_EXCESS = Text("Travel beyond the range", "行程超过量")
FORCE = Text("Measuring force", "测量力")
FORCE_VARIATION = Text("Variation of the force", "测量力变化")
VARIABILITY = Text("Variability of indication", "示值变动性")
INDICATION_ERROR = Text("Error of indication", "示值误差")
DRIFT = Text("Drift in 1 h", "示值漂移（1 h）")

# Departures
ROOM = Text(
    "{what}: {found}, where the specification asks for {asked}.",
    "{what}为 {found}，规范要求 {asked}。",
)
STANDARD_EXPIRED = Text(
    "The certificate of the standard “{name}” ran out on {until}, before the calibration.",
    "测量标准“{name}”的证书有效期至 {until}，校准时已过期。",
)
MISSING_ITEM = Text("{item} (clause {clause}) was not calibrated.", "未校准{item}（{clause}）。")
TOO_FEW_POINTS = Text(
    "{what}: measured at {found} of the {asked} points that the specification asks for.",
    "{what}：规范要求 {asked} 个测量点，实际为 {found} 个。",
)
POINTS_MISSING = Text(
    "{what}: no reading at these points of the specification, in mm: {points}.",
    "{what}：缺少规范规定的测量点（mm）：{points}。",
)
TOO_FEW_RUNS = Text(
    "{what}: {found} of the {asked} repeats that the specification asks for.",
    "{what}：规范要求重复测量 {asked} 次，实际为 {found} 次。",
)
TOO_FEW_RUNS_AT = Text(
    "{what}: fewer than the specification's {asked} repeats at {places}.",
    "{what}：{places} 的重复测量少于规范要求的 {asked} 次。",
)
DRIFT_SHORT = Text(
    "Drift was watched for {minutes} min, where the specification asks for 60 min.",
    "漂移的观察时间为 {minutes} min，规范要求 60 min。",
)
U_HIGH = Text(
    "{item}: U is above its target, {target}, at {at} mm.",
    "{item}：{at} mm 处的扩展不确定度大于目标值（{target}）。",
)
ASSUMED = Text(
    "The job does not give these keys of [{section}], so they were assumed: {keys}.",
    "任务文件的 [{section}] 未给出下列各项，已采用假定值：{keys}。",
)
NOMINAL_BLOCKS = Text(
    "No actual size (actual_mm) is given for these gauge blocks, so the nominal size was used, "
    "and U leaves out their deviation from it. In mm: {points}.",
    "下列量块未给出实际尺寸（actual_mm），已按标称值计算，U 未含其长度偏差（mm）：{points}。",
)

# Remarks
READING_LESS_ACTUAL = Text(
    "Error of indication = reading − actual value of the standard.",
    "示值误差 = 示值 − 标准器的实际值。",
)
OUT_OF_SCOPE = Text(
    "The specification covers ranges above {above} mm and up to {up_to} mm; it was applied to "
    "this range of {range} mm by analogy.",
    "本规范适用于测量范围上限大于 {above} mm 且不大于 {up_to} mm 的仪器；"
    "被校仪器为 {range} mm，系参照本规范校准。",
)
REVERSE_UNUSED = Text(
    "Readings of the reverse stroke do not enter these results.", "反行程读数未用于本次结果。"
)
MAKERS_LIMIT_UNUSED = Text(
    "{item}: the reference limit shown is the specification's, not the maker's.",
    "{item}：所列参考限值取自规范，未采用制造厂的限值。",
)

# Refusals
AT_ROW = Text("{file}, row {row}: {what}", "{file} 第 {row} 行：{what}")
CELL_EMPTY = Text(
    "{column} is empty. Fill it in, or clear the row.", "{column} 为空。请填写，或清空该行。"
)
FAR_OFF = Text(
    "{column} is {value}, where about {expected} is expected. Was it typed in µm, or in the "
    "wrong row? Give it in mm, or head the whole column _um.",
    "{column} 为 {value}，而应在 {expected} 左右。是否误按 µm 填写，或填错了行？"
    "请按 mm 填写，或将整列的表头改为 _um。",
)
TOO_LARGE = Text(
    "{column} is {value}, and cannot be beyond {most} mm here. Was it typed in µm? Give it in mm, "
    "or head the whole column _um.",
    "{column} 为 {value}，此处不可能超过 {most} mm。是否误按 µm 填写？"
    "请按 mm 填写，或将整列的表头改为 _um。",
)
NOT_A_FORCE = Text(
    "force_n is {value}, and a measuring force lies between {least} and {most} N. Give it in N.",
    "force_n 为 {value}，而测量力应在 {least} N 至 {most} N 之间。请按 N 填写。",
)
NO_FORWARD = Text(
    "the reverse reading at {where} has no forward reading. Add that, or remove this row.",
    "{where} 处的反行程读数没有对应的正行程读数。请补上，或删除该行。",
)
TRAVEL_OFF = Text(
    "job.toml: [stroke] travel_mm is {travel}, and the range is {range} mm. Give the whole "
    "travel, in mm.",
    "job.toml：[stroke] travel_mm 为 {travel}，而测量范围上限为 {range} mm。请按 mm 填写全行程。",
)
KEY_NEEDED = Text(
    "job.toml: [{section}] {key} ({label}) is still to be entered; these readings need it.",
    "job.toml：尚未填写 [{section}] {key}（{label}），处理这些读数需要它。",
)
STILL_BLANK = Text(
    "There is nothing to evaluate yet. Still to be entered:{blanks}",
    "尚无可处理的数据。尚待填写：{blanks}",
)
NO_READINGS = Text(
    "job.toml: there is nothing to evaluate yet. Readings are still to be entered, through "
    "{sections}.",
    "job.toml：尚无可处理的数据。请通过 {sections} 给出读数。",
)
