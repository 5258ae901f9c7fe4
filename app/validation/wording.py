"""The wording of a validation, in English and Chinese."""

from gaugemark.measure.messages import Text

TITLE = Text("Software validation record", "软件确认记录")
DATE = Text("Date", "日期")
SOFTWARE = Text("Software", "软件及版本")
SIGNERS = (Text("Validated by", "确认人"), Text("Approved by", "批准人"))

OUTCOME = Text("Outcome", "结论")
AGREES = Text("agrees", "一致")
SEE_NOTE = Text("explained ({})", "见注 ({})")
MISMATCH = Text("MISMATCH", "不一致")
ALL_AGREE = Text("All {count} checks agree.", "{count} 项核查全部一致。")
SOME_DISAGREE = Text(
    "{wrong} of {count} checks do not agree. Do not sign results from this installation.",
    "{count} 项核查中有 {wrong} 项不一致。请勿签发本安装环境给出的结果。",
)

WORKED = Text("The specifications' worked examples", "规范中的算例")
WORKED_METHOD = Text(
    "Each example's raw data are written as a job and run as any other job is. A computed figure "
    "agrees if it rounds to the printed one. Where the text's own arithmetic slips, it must round "
    "to the figure that the text's inputs give, and a note says why.",
    "将各算例的原始数据写成任务，按普通任务的同一流程运行。计算值修约后与规范所印数值相同即为一致。"
    "规范本身计算有误之处，计算值须与按规范输入量得到的数值一致，并加注说明。",
)
EXAMPLE = Text("{instrument}, {source}", "{instrument}，{source}")
AT = Text("{item}, {at} mm", "{item}，{at} mm")
RESULT = Text("Result", "项目")
EXAMPLE_HEADERS = (
    RESULT,
    Text("Figure", "量"),
    Text("Printed", "规范所印"),
    Text("Computed", "计算值"),
)
FIGURES = {
    "value": Text("Value", "结果"),
    "s": Text("Standard deviation s", "实验标准偏差 s"),
    "u": Text("Combined standard uncertainty u", "合成标准不确定度 u"),
    "U": Text("Expanded uncertainty U (k = 2)", "扩展不确定度 U（k = 2）"),
}
TRUNCATED = Text(
    "0.005 mm / 2.33 is 2.146 µm, which the text cuts off at 2.14.",
    "0.005 mm / 2.33 = 2.146 µm，规范截取为 2.14。",
)
MISPRINT = Text(
    "A misprint: 150 mm × 11.5×10⁻⁶ /°C × 1 °C / √3 is 0.996 µm, not 1.02.",
    "印刷错误：150 mm × 11.5×10⁻⁶ /℃ × 1 ℃ / √3 = 0.996 µm，而非 1.02。",
)
FOLLOWS_MISPRINT = Text(
    "The text's 1.42 µm carries that misprint; its own inputs give 1.400 µm.",
    "规范的 1.42 µm 沿用了该印刷错误；按其输入量应为 1.400 µm。",
)
ROUNDED_FIRST = Text(
    "The text rounds each term to 0.0001 mm before it goes on; the product rounds once, last.",
    "规范先将各分量修约到 0.0001 mm 再继续计算；本软件只在最后修约一次。",
)

IMAGES = Text("Simulated images against their truth", "模拟图像与真值的比较")
IMAGES_METHOD = Text(
    "Seeded images of known geometry are simulated, and measured with no hint. Nothing may be "
    "missed, and the RMS error must lie within the tolerance. This checks the software; it does "
    "not check a laboratory's own optics and lighting.",
    "按固定随机种子生成几何参数已知的模拟图像，在不给提示的情况下测量。不得有漏测，"
    "均方根误差不得超过允差。此项只核查软件，不能代替对实验室光学系统和照明的核查。",
)
IMAGE_HEADERS = (
    Text("Measured", "测量对象"),
    Text("Missed", "漏测数"),
    Text("RMS error", "均方根误差"),
    Text("Largest error", "最大误差"),
    Text("Tolerance", "允差"),
)
MARKS = Text("Centres of simulated marks, for each axis", "模拟标记的中心（各坐标轴）")
MARK_SCENES = {
    "punch-coaxial": Text("Punch mark, coaxial light", "冲点，同轴光"),
    "punch-ring": Text("Punch mark, ring light", "冲点，环形光"),
    "punch-oblique": Text("Punch mark, one-sided light", "冲点，单侧光"),
    "punch-round-bar": Text("Punch mark on a round bar", "圆棒上的冲点"),
    "laser-dot": Text("Laser dot", "激光点"),
    "laser-hollow": Text("Hollow laser dot", "空心激光点"),
    "laser-line": Text("Laser line", "激光线"),
    "scribed-line": Text("Scribed line", "划线"),
    "laser-cross": Text("Laser cross", "激光十字线"),
}
MARKER_JOB = Text("A simulated marker job, from images", "标距仪模拟任务（图像）")
DISTANCE = Text("Distance from mark 1", "各标记到 1 号标记的距离")
DIALS = Text("Simulated dials", "模拟表盘")
DIAL_JOB = Text("A simulated thickness-gauge job, from images", "厚度表模拟任务（图像）")
READING = Text("Reading, whole face", "读数（整个表盘）")
WIDTH = Text("Mark width, close-up", "标记宽度（局部图像）")
COVER = Text("Tip cover, close-up", "指针末端覆盖比例（局部图像）")
HEIGHT = Text("Tip height, focus stack", "指针末端高度（对焦序列）")

BUDGETS = Text("Each budget by Monte Carlo (JCGM 101)", "用蒙特卡洛法验证不确定度（JCGM 101）")
BUDGETS_METHOD = Text(
    "Each line of a budget is drawn a million times from its own distribution, and the draws are "
    "added. Their standard deviation must match u within 0.5 %. The share of them within ±U is "
    "the coverage that k = 2 really gives, if the budget's inputs are right.",
    "对每个不确定度分量按其分布抽样一百万次并求和，其标准偏差与 u 之差不得超过 0.5 %。"
    "落在 ±U 之内的比例即为输入量正确时 k = 2 的实际包含概率。",
)
BUDGET_HEADERS = (
    RESULT,
    Text("u, budget", "u（GUM 法）"),
    Text("u, Monte Carlo", "u（蒙特卡洛法）"),
    Text("Coverage of k = 2", "k = 2 的包含概率"),
    Text("k for 95 %", "95 % 对应的 k"),
)


def appendix(letters: str, detail: str = "") -> Text:
    en, zh = (f" ({detail})", f"（{detail}）") if detail else ("", "")
    return Text(f"Appendix {letters}{en}", f"附录 {letters.replace(', ', '、')}{zh}")
