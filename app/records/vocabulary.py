"""The codes that a record stores, in words."""

from collections.abc import Mapping

from gaugemark.measure.messages import Language, Text

STATUSES = {
    "sound": Text("sound", "正常"),
    "flagged": Text("flagged", "可疑"),
    "missed": Text("missed", "漏打"),
    "extra": Text("extra", "多打"),
    "dragged": Text("dragged", "拖痕"),
    "uneven": Text("uneven", "深浅不均"),
    "disagrees": Text("run disagrees", "与其他次不一致"),
    "unused": Text("not used", "未采用"),
    "no_mark": Text("no mark", "未见标记"),
    "excluded": Text("excluded", "已排除"),
    "accepted": Text("accepted", "已确认"),
}
FLAGS = {
    "cut_by_frame": Text("cut by the frame", "被画面边缘截断"),
    "out_of_focus": Text("out of focus", "离焦"),
    "dragged": STATUSES["dragged"],
    "rim_lost": Text("part of the rim is lost", "部分边缘缺失"),
    "by_hand": Text("placed by hand", "手动定位"),
    "chosen": Text("fitted where the operator pointed", "在操作者指定处拟合"),
    "pointer_uncertain": Text("the pointer is uncertain", "指针不确定"),
    "zero_uncertain": Text("the zero is uncertain", "零位不确定"),
    "divisions_differ": Text("the divisions differ from the job's", "分度数与任务不一致"),
    "divisions_uncertain": Text("the count of divisions is uncertain", "分度数不确定"),
    "marks_hidden": Text("scale marks are hidden", "部分标记被遮挡"),
    "steep_tilt": Text("steeply tilted", "倾斜过大"),
    "tip_hidden": Text("the tip's end cannot be seen", "看不清指针末端"),
    "coarse_pixels": Text("pixels too coarse for a width", "像素过粗，不足以测标记宽度"),
    "no_pointer": Text("no pointer", "未见指针"),
    "no_short_mark": Text("no whole short mark", "没有完整的短标记"),
    "blurred": Text("blurred", "模糊"),
    "overexposed": Text("levels clipped", "灰度饱和"),
}
ROLES = {
    "frame": Text("Frame", "标记图像"),
    "face": Text("Face", "表盘"),
    "close_up": Text("Close-up", "局部图像"),
    "focus": Text("Focus", "调焦序列"),
    "reading": Text("Reading", "读数图像"),
    "job": Text("Job file", "任务文件"),
    "table": Text("Table", "表格"),
    "camera": Text("Camera file", "相机文件"),
    "laboratory": Text("Laboratory file", "实验室文件"),
    "image": Text("Image", "图像"),
}
ACTIONS = {
    "place": Text("Placed by hand", "手动定位"),
    "fit": Text("Fitted where pointed", "在指定处拟合"),
    "zero": Text("Zero moved", "移动零位"),
    "axis": Text("Spindle's axis set", "设置测杆轴线"),
    "exclude": Text("Excluded", "排除图像"),
    "restore": Text("Restored as detected", "恢复自动识别结果"),
    "accept": Text("Looked at and accepted", "查看并确认"),
    "undo": Text("Undid", "撤销"),
    "sign_off": Text("Review signed off", "签署复核"),
}
CAMERA = {
    "pixel_um": Text("Pixel size", "像素当量"),
    "u_pixel_um": Text("Its standard uncertainty", "像素当量的标准不确定度"),
    "assumed_u": Text("Uncertainty assumed", "不确定度为假定值"),
    "aspect": Text("Pixel's height over width", "像素高宽比"),
    "distortion": Text("Radial distortion", "径向畸变系数"),
    "rotation_deg": Text("Rotation", "转角"),
    "flip_x": Text("Mirrored left to right", "左右镜像"),
    "flip_y": Text("Mirrored top to bottom", "上下镜像"),
}


def in_words(words: Mapping[str, Text], code: str, language: Language) -> str:
    """A record may hold a code that this version has no words for."""
    return words[code].to(language) if code in words else code
