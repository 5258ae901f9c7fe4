"""Why a specimen's marks cannot be numbered."""

from collections.abc import Sequence

from gaugemark.measure.messages import InputError, MeasurementError


def too_few_marks(segment: str | None) -> MeasurementError:
    where, where_zh = (f" in segment {segment}", f"分段 {segment} 中") if segment else ("", "")
    return MeasurementError(
        f"No run shows two marks{where}, so there is no distance to measure. Check [marks] kind "
        "and size_mm, and look at the frames with `gaugemark marks --overlay`.",
        f"{where_zh}没有一次测量找到两个标记，无法测量距离。请检查 [marks] 的 kind 和 size_mm，"
        "并用 `gaugemark marks --overlay` 查看图像。",
    )


def wrong_pitch(pitch_mm: float, spacing_mm: float | None, on_stage: bool) -> InputError:
    if spacing_mm is None or abs(spacing_mm / pitch_mm - 1) < 0.03:
        found, found_zh = "do not lie on that pitch", "不在该间距的位置上"
    else:
        found, found_zh = f"are about {spacing_mm:.4g} mm apart", f"间距约为 {spacing_mm:.4g} mm"
    other, other_zh = ("the camera's scale", "相机像素当量")
    if on_stage:
        other, other_zh = "the positions' unit and [camera]", "坐标的单位和 [camera] 设置"
    return InputError(
        f"[marks] pitch_mm is {pitch_mm:g}, but the marks {found}. "
        f"Correct the pitch, or check {other}.",
        f"[marks] pitch_mm 为 {pitch_mm:g}，但标记{found_zh}。请更正间距，或检查{other_zh}。",
    )


def wrong_count(count: int, span: int, first: str, last: str) -> InputError:
    advice, advice_zh = (
        "or check those two positions",
        "或检查这两处的坐标",
    )
    if count > span:
        advice = "or add the missing frames (a missed end mark needs a frame of its bare place)"
        advice_zh = "或补充缺少的图像（端部漏打时，须拍摄该处的空白位置）"
    return InputError(
        f"[marks] count is {count}, but the marks span {span} places on the pitch, from {first} "
        f"to {last}. Correct the count, {advice}.",
        f"[marks] count 为 {count}，但从 {first} 到 {last} 的标记共占 {span} 个位置。"
        f"请更正标记数，{advice_zh}。",
    )


def unknown_end(count: int, span: int) -> InputError:
    return InputError(
        f"[marks] count is {count}, but the marks span {span} places, and the frames show bare "
        "metal past both ends, so it cannot be told which end has a missed mark. "
        f"Set count = {span}, or leave out the frames past the sound end.",
        f"[marks] count 为 {count}，但标记只占 {span} 个位置，且两端之外都拍到了空白，"
        f"无法判断哪一端漏打。请设 count = {span}，或去掉完好一端之外的图像。",
    )


def unclear_joints(names: Sequence[str], count: int | None) -> InputError:
    listed = ", ".join(names)
    return InputError(
        f"Segments {listed} cannot be joined into [marks] count = {count} marks. Check the "
        "count, and that neighbours share a mark: one ends with it, and the next begins with it.",
        f"分段 {listed} 无法拼接成 [marks] count = {count} 个标记。"
        "请检查标记数，并使每一段从上一段的最后一个标记开始。",
    )


def no_shared_mark(before: str, after: str) -> InputError:
    return InputError(
        f"No run measures the mark that segments {before} and {after} share, so they cannot be "
        "joined. Photograph one sound mark in both.",
        f"没有一次测量同时得到分段 {before} 和 {after} 的共用标记，无法拼接。"
        "请在两段中拍摄同一个完好的标记。",
    )


def no_sure_marks(images: Sequence[str]) -> MeasurementError:
    listed = ", ".join(images[:3])
    return MeasurementError(
        f"The frames hold two equally likely marks at nearly every place ({listed}, …). "
        "Choose the marks in the review, or with `gaugemark amend --at`.",
        f"几乎每个位置都有两个同样可能的标记（{listed}，…）。"
        "请在复核界面中或用 `gaugemark amend --at` 指定。",
    )
