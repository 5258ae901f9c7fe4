"""What is said about a dial's images."""

from gaugemark.measure.messages import Text
from gaugemark.vision.dial import model

FLAG_TEXT = {
    model.POINTER_UNCERTAIN: Text(
        "The pointer cannot be told for sure. Check it in the overlay or the review.",
        "无法确认指针，请在叠加图或复核界面中检查。",
    ),
    model.ZERO_UNCERTAIN: Text(
        "Another mark could as well be the zero. Check it in the overlay or the review.",
        "零位标记不确定，请在叠加图或复核界面中检查。",
    ),
    model.DIVISIONS_DIFFER: Text(
        "The number of divisions found is not the one that was given.",
        "识别出的分度数与给定值不符。",
    ),
    model.DIVISIONS_UNCERTAIN: Text(
        "Few divisions were counted, and blur could hide finer marks between them. "
        "Take a sharper picture, or give the number of divisions.",
        "识别出的分度数偏少，图像模糊可能掩盖了更细的标记。请重拍清晰的图像，或给出分度数。",
    ),
    model.MARKS_HIDDEN: Text(
        "Part of the scale is not seen. Remove the glare, or what covers it.",
        "部分标尺不可见，请消除反光或移开遮挡物。",
    ),
    model.STEEP_TILT: Text(
        "The dial is steeply tilted. Photograph it square on.", "表盘倾斜过大，请正对表盘拍摄。"
    ),
    model.TIP_HIDDEN: Text(
        "The pointer's end cannot be seen, as when it lies over a mark. For the tip cover, "
        "take a picture with the pointer between two marks.",
        "看不到指针末端（如末端与标记重叠）。测量覆盖比例时，请使指针位于两条标记之间再拍摄。",
    ),
    model.COARSE_PIXELS: Text(
        "The pixels are too coarse to judge a mark width of 0.10 to 0.20 mm. Take a close-up.",
        "像素过粗，不足以判断 0.10 mm～0.20 mm 的标记宽度，请拍摄局部放大图像。",
    ),
    model.NO_POINTER: Text(
        "No pointer is in view, so this close-up gives widths alone.",
        "视场内没有指针，此局部图像仅给出标记宽度。",
    ),
    model.NO_SHORT_MARK: Text(
        "No short mark is seen from end to end, so there is no tip cover. Widen the view.",
        "没有完整可见的短标记，无法得到覆盖比例，请扩大视场。",
    ),
    model.BLURRED: Text(
        "The marks are blurred. Focus on the dial's face.", "标记模糊，请对度盘表面调焦。"
    ),
    model.OVEREXPOSED: Text(
        "The grey levels at the marks are clipped, which changes their width. "
        "Set the exposure so that neither the face nor the marks are pure white or black.",
        "标记处灰度饱和，会改变测得的宽度。请调整曝光，使度盘和标记均不为纯白或纯黑。",
    ),
}

FAR_FROM_AXIS = Text(
    "The pointer stands far from the spindle's axis. Check that the measuring faces are closed, "
    "and [dial] axis_deg.",
    "指针远离测杆轴线方向。请确认两测量面已接触，并核对 [dial] axis_deg。",
)
IMPOSSIBLE_WIDTH = Text(
    "At this scale the marks have a width that no dial has. Check the size of a pixel.",
    "按此像素当量算得的标记宽度明显不合理，请核对像素当量。",
)
NO_SCALE = Text(
    "Mark widths need a scale. Give [camera] pixel_um, or [dial] close_up_pixel_um.",
    "测量标记宽度需要像素当量，请填写 [camera] pixel_um 或 [dial] close_up_pixel_um。",
)
SCALES_DISAGREE = Text(
    "A short mark comes out of another length than on the whole face. "
    "Check [camera] pixel_um and [dial] close_up_pixel_um.",
    "短标记的长度与完整表盘图像中的不一致，请核对 [camera] pixel_um 和 [dial] close_up_pixel_um。",
)
NO_READING = Text(
    "A reading needs the whole face and its pointer, so this row is left out.",
    "读数需要完整的度盘和指针，该行未采用。",
)
COUNTS_DISAGREE = Text(
    "The number of divisions found differs from that in the other images.",
    "识别出的分度数与其他图像不一致。",
)


def flag_text(flag: str) -> Text:
    """A record may hold a flag that this version has no wording for."""
    return FLAG_TEXT.get(flag, Text(flag, flag))
