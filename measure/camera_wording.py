"""What a calibration says. A pair of strings is an error's English and Chinese."""

from gaugemark.measure.messages import Text

_TARGETS = {
    "dots": Text("grid of dots", "圆点阵列"),
    "chessboard": Text("chessboard", "棋盘格"),
    "lines": Text("line grid or line scale", "网格或线纹尺"),
}

NO_IMAGE = Text("No image of the target was given.", "未给出标定板的图像。")
SCALE_ALONE = Text(
    "A line scale gives the scale alone, from its finest lines. It cannot show the pixels' "
    "aspect, the lens's distortion or every tilt: make sure that it lies flat.",
    "线纹尺只能标定像素当量（按最细的分度），不能反映像素纵横比和镜头畸变，"
    "也未必能发现倾斜：请确保线纹尺放平。",
)


def unknown_target(target: str) -> tuple[str, str]:
    return (
        f"The target must be dots, chessboard or lines, not {target!r}.",
        f"标定板类型须为 dots、chessboard 或 lines，而不是 {target!r}。",
    )


def bad_pitch(pitch_mm: float) -> tuple[str, str]:
    return (
        f"The target's pitch (--pitch-mm) must be a length in mm above 0, not {pitch_mm:g}.",
        f"标定板的间距（--pitch-mm）须为大于 0 的毫米数，而不是 {pitch_mm:g}。",
    )


def bad_u_scale(u_scale: float) -> tuple[str, str]:
    return (
        f"--u-scale is a relative uncertainty from 0 to 0.05, not {u_scale:g}. "
        "For 0.5 µm in 5 mm, give 0.0001.",
        f"--u-scale 是 0 到 0.05 之间的相对不确定度，而不是 {u_scale:g}。"
        "例如 5 mm 上 0.5 µm 应写作 0.0001。",
    )


def not_found(name: str, target: str) -> tuple[str, str]:
    return (
        f"{name}: no {_TARGETS[target].en} was found. Check the kind of target, the focus and "
        "the light; at least 3 × 3 points or 5 lines must show.",
        f"{name}：未找到{_TARGETS[target].zh}。请检查标定板类型、对焦和照明；"
        "图像中至少要有 3 × 3 个点或 5 条刻线。",
    )


def is_a_chessboard(name: str) -> tuple[str, str]:
    return (
        f"{name}: this looks like a chessboard. Choose that target, with the side of one square "
        "as the pitch; if it is not one, focus it better.",
        f"{name}：图像看起来是棋盘格。请选择 chessboard，并以方格边长作为间距；"
        "若不是棋盘格，请重新对焦。",
    )


def sizes_differ(one: str, other: str) -> tuple[str, str]:
    return (
        f"{one} and {other} differ in size. Calibrate on images from one camera setting.",
        f"{one} 与 {other} 的尺寸不同。请使用同一相机设置下拍摄的图像。",
    )


def scales_differ(one: str, other: str, spread: float) -> tuple[str, str]:
    return (
        f"{one} and {other} differ in scale by {100 * spread:.1f} %. "
        "Calibrate on images of one target, at one zoom and height.",
        f"{one} 与 {other} 的像素当量相差 {100 * spread:.1f} %。"
        "请使用同一标定板在同一倍率和高度下的图像。",
    )


def too_stretched(name: str, stretch: float) -> tuple[str, str]:
    return (
        f"{name}: the pitch is {100 * stretch:.0f} % longer one way than the other. The target "
        "is tilted, or its grid is not square. Lay a square grid flat on the stage.",
        f"{name}：两个方向的间距相差 {100 * stretch:.0f} %，标定板倾斜或不是正方形阵列。"
        "请将正方形阵列的标定板平放在工作台上。",
    )


def no_fit(name: str) -> tuple[str, str]:
    return (
        f"{name}: the pattern found is too uneven or too tilted to give a scale. "
        "Photograph a clean target, flat and in focus.",
        f"{name}：找到的图案不够均匀或倾斜过大，无法得出像素当量。请将洁净的标定板放平、对焦后拍摄。",
    )


def tilted(name: str, stretch: float, perspective: float) -> Text:
    return Text(
        f"{name}: the target is tilted: its pitch differs by {100 * stretch:.1f} % with direction "
        f"and by {100 * perspective:.1f} % from centre to corner. The scale's uncertainty is "
        "widened for it. Lay the target flat for a better one.",
        f"{name}：标定板倾斜：间距随方向变化 {100 * stretch:.1f} %，"
        f"从中心到角部变化 {100 * perspective:.1f} %。像素当量的不确定度已相应放大；"
        "请将标定板放平后重新标定。",
    )


def oblong(name: str, stretch: float) -> Text:
    return Text(
        f"{name}: the pitch differs by {100 * stretch:.2f} % between the image's axes. This is "
        "taken as the pixels' aspect, but a tilted target looks the same, so the scale's "
        "uncertainty is widened. Check that the target lies flat.",
        f"{name}：图像两个轴向的间距相差 {100 * stretch:.2f} %，已按像素纵横比处理；"
        "但标定板倾斜也会如此，因此像素当量的不确定度已放大。请确认标定板放平。",
    )


def partly_covered(coverage: float) -> Text:
    return Text(
        f"The points found cover {100 * coverage:.0f} % of the image, so the lens correction is "
        "extrapolated over the rest. Fill the image with the target and light all of it, or add "
        "images with the target elsewhere.",
        f"找到的点只覆盖图像的 {100 * coverage:.0f} %，其余区域的畸变修正为外推值。"
        "请让标定板充满视场并均匀照明，或补充标定板位于其他位置的图像。",
    )


def poor_fit(residual_px: float) -> Text:
    return Text(
        f"The points lie {residual_px:.2f} px from the fitted grid. "
        "The target may be bent, dirty or out of focus.",
        f"各点与拟合阵列的偏差为 {residual_px:.2f} 像素。标定板可能不平、有污物或未对焦。",
    )
