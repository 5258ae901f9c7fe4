"""What people and machines write in tables and job files: data for reading, not wording."""

# Other headers of a column, beside its name and its label in either language.
HEADERS = {
    "actual_mm": ("实际值", "实际尺寸", "量块实际值", "量块实际尺寸", "中心长度"),
    "direction": ("行程", "方向", "行程方向", "正反", "正反行程", "stroke"),
    "force_n": ("测量力", "测力", "测力值", "力值", "力"),
    "height_mm": ("高度", "测量高度", "截面高度", "测量点", "测量截面和底面距离"),
    "image": (
        *("图像", "图片", "照片", "文件", "文件名", "图像文件"),
        *("file", "filename", "photo"),
    ),
    "item": ("项目", "校准项目", "类型", "类别"),
    "mark": ("标记", "标记号", "标记序号", "点号", "序号", "point"),
    "max_mm": ("最大值", "最大", "最大读数", "maximum"),
    "min_mm": ("最小值", "最小", "最小读数", "minimum"),
    "minute": ("时间", "分钟", "时刻", "time", "minutes", "min"),
    "nominal_mm": ("标称值", "标称标距", "标称长度", "标距"),
    "place": ("位置", "测量位置", "部位", "position"),
    "reading_mm": ("示值", "读数", "测量值", "测得值", "实测值", "指示值", "measured"),
    "reference_mm": (
        *("标称值", "校准点", "受检点", "测量点", "标准值", "校准长度"),
        *("标称长度", "量块", "量块标称值", "量块尺寸", "参考值", "nominal"),
    ),
    "run": ("次数", "测量次数", "轮次", "测回", "重复", "repeat"),
    "segment": ("分段", "段", "段号"),
    "side": ("方向", "面", "测量面", "方位", "位置"),
    "square_mm": ("直角尺误差", "直角尺", "直角尺垂直度误差"),
    "x_mm": ("X坐标", "坐标X", "横坐标", "stage x"),
    "y_mm": ("Y坐标", "坐标Y", "纵坐标", "stage y"),
    "z_mm": ("高度", "调焦高度", "Z坐标", "坐标Z", "height"),
}
CHOICE_WORDS = {
    "forward": ("正", "正向", "正行程", "正程", "进程", "fwd"),
    "reverse": ("反", "反向", "反行程", "反程", "回程", "rev", "backward"),
    "front": ("正面", "正", "前", "前面"),
    "side": ("侧面", "侧"),
    "any": ("任意", "任意标距"),
    "adjacent": ("相邻", "相邻标距"),
    "max": ("最大", "最大标距", "maximum"),
}
LENGTHS = {"mm": "1", "毫米": "1", "um": "0.001", "μm": "0.001", "微米": "0.001", "cm": "10"}
LENGTHS |= {"m": "1000", "nm": "0.000001", "in": "25.4", "inch": "25.4", "micron": "0.001"}
UNITS = {  # by the ending of a column's name
    "_mm": LENGTHS,
    "_n": {"n": "1", "牛": "1", "mn": "0.001"},
    "minute": {"min": "1", "分钟": "1", "分": "1", "h": "60"},
}
TRUTHS = {"true": True, "yes": True, "是": True, "false": False, "no": False, "否": False}
RUN_WORDS = ("run", "次")

# Parts of regular expressions
UNIT_LABEL = "单位|units?"
IS = ":=为"
NUMERALS = "一二三四五六七八九十"
ORDINAL_START, TIMES, NUMBER_END = "第", "次", "号"

# Machines' reports. Latin words match whole, and Chinese ones anywhere in a cell.
ACTUAL = (
    "actual",
    "act",
    "actl",
    "meas",
    "measured",
    "实测",
    "测量值",
    "实际",
    "测得",
    "测定",
    "测量",
)
VALUE = ("value", "result", "reading", "数值", "结果", "示值")  # the actual one, if no other is
NOMINAL = ("nominal", "nom", "theo", "target", "design", "标准", "标称", "理论", "名义", "设计")
DEVIATION = ("dev", "deviat", "deviation", "diff", "error", "outtol", "偏差", "误差", "超差")
TOLERANCE = ("tol", "tolerance", "uptol", "lowtol", "uppertol", "lowertol", "usl", "lsl", "公差")
AXIS_FILLERS = (
    *("coord", "coordinate", "value", "pos", "position", "center", "centre", "axis"),
    *("坐标", "圆心", "中心", "位置", "轴", "值"),
)
CENTRE = ("point", "center", "centre", "position", "actl", "圆心", "中心", "坐标")
LABEL_HEADERS = (  # the likeliest to name the element first
    *("featureid", "feature", "featurename", "element", "elementname", "name", "label"),
    *("元素", "元素名", "元素名称", "特征", "特征名称", "名称", "编号", "id", "no", "nr", "number"),
)
UNIT_HEADERS = ("unit", "units", "单位")
POINT_ELEMENTS = ("circle", "cir", "point", "pnt", "pt", "mark", "ellipse", "圆", "点", "标记")
TYPE_HEADERS = ("type", "featuretype", "elementtype", "类型", "元素类型")
LINE_ELEMENTS = ("line", "lin", "线")
OTHER_ELEMENTS = (
    *("distance", "dist", "plane", "pln", "angle", "origin", "alignment"),
    *("距离", "平面", "角度", "原点", "坐标系"),
)

# Rows that are no readings
STATISTICS = (
    *("mean", "average", "avg", "ave", "median", "std", "stdev", "stddev", "sd", "sigma", "sum"),
    *("total", "count", "variation", "variability", "repeatability", "spread", "difference"),
    *("limit", "limits", "mpe", "allowed", "allowable", "permissible", "spec", "specification"),
    *("requirement", "required", "cpk", "result", "平均", "均值", "极差", "标准差", "变动"),
    *("变化", "合计", "总计", "重复性", "允许", "允差", "限值", "要求", "指标", "差值", "结果"),
    *DEVIATION,
    *TOLERANCE,
    *NOMINAL,
)
RANGE = ("range", "范围", "maxmin")  # only as a whole cell: "end of range" is a place
EXTREMES = {
    **dict.fromkeys(("max", "maximum", "最大", "最大值", "最大测量力"), max),
    **dict.fromkeys(("min", "minimum", "最小", "最小值", "最小测量力"), min),
}
PLACE_OR_LIMIT = ("upperlimit", "lowerlimit", "上限", "下限")
SIGN_OFFS = (
    *("operator", "inspector", "checked", "approved", "date", "note", "notes", "remark", "remarks"),
    *("操作", "校准员", "校准人", "核验", "检验", "审核", "日期", "备注", "结论"),
)
RUN_CAPTION = (
    r"(?:run|pass|repeat|measurement|trial|测量|轮次|测回)(?:no)?([0-9]{1,3})(?:of[0-9]+)?"
    r"|第([0-9]{1,3}|[一二三四五六七八九十])(?:次|遍|轮|组|测回)(?:测量)?"
)

# Places of repeated readings, so that a certificate can name them in its own language.
PLACES = {
    "start": ("起点", "始点", "起始", "始端", "起始点", "起始位置", "始", "起", "beginning"),
    "middle": ("中间", "中点", "中部", "中段", "中间位置", "中", "mid", "centre", "center"),
    "end": ("终点", "末点", "末端", "终端", "终止位置", "末", "终"),
    "upper": ("上", "上部", "上端", "上段", "上方", "顶部", "top"),
    "lower": ("下", "下部", "下端", "下段", "下方", "底部", "bottom"),
    "front": ("前", "前段", "前部", "前端"),
    "rear": ("后", "后段", "后部", "后端", "back"),
}
NUMBERED_PLACE = r"(?:位置|测点|第) ?([0-9]+) ?(?:处|点|位置)?"
