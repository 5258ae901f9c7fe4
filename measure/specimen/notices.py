"""The wording of the warnings about a specimen."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from gaugemark.measure.camera import Camera
from gaugemark.measure.messages import Notice
from gaugemark.measure.specimen.agreement import Disagreement

MAX_LISTED = 6  # images or ranges in one message
SAMPLED = 1 / 3  # with more of the marks unmeasured, they were left out on purpose


def missed(mark: int, image: str) -> Notice:
    return Notice(
        "missed_mark",
        f"Mark {mark} was missed: no run shows a mark at its place.",
        f"第 {mark} 个标记漏打：各次测量在该位置均未见标记。",
        mark,
        image,
    )


def not_shown(marks: Sequence[int], count: int) -> Notice:
    """An operator skips a place that has no mark, or measures just a sample of the marks."""
    listed = _ranges(marks)
    if len(marks) > SAMPLED * count:
        return Notice(
            "no_mark",
            f"Only {count - len(marks)} of {count} marks were measured; the others were not "
            "checked for defects.",
            f"{count} 个标记中只测量了 {count - len(marks)} 个，其余标记未作缺陷检查。",
        )
    return Notice(
        "missed_mark",
        f"Nothing was measured at {_marks(marks)}: missed by the marker, or left out of the runs.",
        f"第 {listed} 个标记没有测量数据：可能漏打，或测量时未包含。",
        marks[0],
    )


def excluded(marks: Sequence[int]) -> Notice:
    return Notice(
        "no_mark",
        f"Every frame of {_marks(marks)} is excluded, so nothing was measured there.",
        f"第 {_ranges(marks)} 个标记的图像均已排除，因此没有测量数据。",
        marks[0],
    )


def unusual_pitch(pitch_mm: float, spacing_mm: float) -> Notice:
    percent = 100 * abs(spacing_mm / pitch_mm - 1)
    return Notice(
        "assumed_input",
        f"The marks are {spacing_mm:.3f} mm apart, {percent:.1f} % off the pitch of {pitch_mm:g} "
        "mm. This is taken as the marker's error: check [marks] pitch_mm and the scale.",
        f"标记间距为 {spacing_mm:.3f} mm，与标称间距 {pitch_mm:g} mm 相差 {percent:.1f} %，"
        "已按标距仪的误差处理。请检查 [marks] pitch_mm 和像素当量。",
    )


def extra(mark: int | None, off_mm: float, image: str, runs: int, of_runs: int) -> Notice:
    where, where_zh = "beyond the end of the row", "标记范围之外"
    if mark is not None:
        where = f"{off_mm:.2f} mm from the place of mark {mark}"
        where_zh = f"距第 {mark} 个标记位置 {off_mm:.2f} mm 处"
    return Notice(
        "extra_mark",
        f"An extra mark lies {where} ({image}; seen in {runs} of {of_runs} runs). It is not used.",
        f"{where_zh}有多打的标记（{image}；{of_runs} 次测量中见到 {runs} 次），未予采用。",
        mark,
        image,
    )


def rivals(mark: int, images: Sequence[str]) -> Notice:
    return Notice(
        "extra_mark",
        f"Two marks are equally likely to be mark {mark} in {_listed(images)}, so neither is used "
        "there. Choose one in the review, or with `gaugemark amend --at`.",
        f"{_listed(images)} 中有两个标记都可能是第 {mark} 个标记，因此均未采用。"
        "请在复核界面中或用 `gaugemark amend --at` 指定其一。",
        mark,
        images[0],
    )


def dragged(mark: int, image: str) -> Notice:
    return Notice(
        "dragged_mark",
        f"Mark {mark} is dragged, so its centre is poorly defined.",
        f"第 {mark} 个标记有拖痕，其中心难以准确确定。",
        mark,
        image,
    )


def uneven_size(mark: int, size_mm: float, usual_mm: float, image: str) -> Notice:
    how, how_zh = ("shallower", "浅") if size_mm < usual_mm else ("deeper", "深")
    return Notice(
        "uneven_marks",
        f"The marks are uneven: mark {mark} is {how} than the rest, "
        f"{size_mm:.3f} mm across against {usual_mm:.3f} mm.",
        f"标记深浅不均：第 {mark} 个标记偏{how_zh}，"
        f"尺寸为 {size_mm:.3f} mm，其余约为 {usual_mm:.3f} mm。",
        mark,
        image,
    )


def faint(mark: int, share: float, image: str) -> Notice:
    return Notice(
        "uneven_marks",
        f"The marks are uneven: mark {mark} has {100 * share:.0f} % of the others' contrast.",
        f"标记深浅不均：第 {mark} 个标记的对比度仅为其余标记的 {100 * share:.0f} %。",
        mark,
        image,
    )


def displaced(mark: int, off_mm: float, image: str) -> Notice:
    return Notice(
        "uneven_marks",
        f"Mark {mark} lies {off_mm:.2f} mm from its place, far more than the others do. "
        "Check that it is the marker's mark.",
        f"第 {mark} 个标记偏离其位置 {off_mm:.2f} mm，远大于其余标记。请确认它是标距仪所打的标记。",
        mark,
        image,
    )


def not_found(run: int, missing: Sequence[tuple[int, str]]) -> list[Notice]:
    """``missing`` holds marks with their images. Many of them are told in one warning."""
    groups = [missing] if len(missing) > MAX_LISTED else [[one] for one in missing]
    found = []
    for group in groups:
        marks, images = [mark for mark, _ in group], _listed([image for _, image in group])
        found.append(
            Notice(
                "no_mark",
                f"Run {run} has no reading of {_marks(marks)}: no mark was found at that place "
                f"in {images}.",
                f"第 {run} 次测量没有第 {_ranges(marks)} 个标记的读数："
                f"{images} 中该位置未找到标记。",
                *group[0],
            )
        )
    return found


def skipped(run: int, marks: Sequence[int]) -> Notice:
    return Notice(
        "no_mark",
        f"Run {run} has no frame at {_marks(marks)}. If it should, check its stage positions.",
        f"第 {run} 次测量没有第 {_ranges(marks)} 个标记的图像。如本应有，请检查该次测量的坐标。",
        marks[0],
    )


def reordered(names: Sequence[str]) -> Notice:
    listed = ", ".join(names)
    return Notice(
        "assumed_input",
        f"The segments were joined in the order {listed}, since only then do their shared marks "
        "match. Check this, and name segments from the lowest X (or Y) to the highest.",
        f"各分段按 {listed} 的顺序拼接，因为只有这样共用标记才相互吻合。"
        "请核对，并按 X（或 Y）由小到大为分段编号。",
    )


def blank_frames(images: Sequence[str]) -> Notice:
    return Notice(
        "no_mark",
        f"No mark was found in {_listed(images)}; none is due at that stage position.",
        f"{_listed(images)} 中未找到标记；该坐标处本应没有标记。",
        image=images[0],
    )


def stray(run: int, image: str, mark: int | None) -> Notice:
    return Notice(
        "run_disagrees",
        f"The mark in {image} lies where only run {run} has one, and is not used. "
        "Check that frame's stage position.",
        f"{image} 中的标记所在位置只在第 {run} 次测量中出现，未予采用。请检查该图像的坐标。",
        mark,
        image,
    )


def run_disagrees(found: Sequence[Disagreement], image: str | None) -> Notice:
    """``found`` is of one run, and ``image`` shows the worst of them."""
    worst = max(found, key=lambda disagreement: abs(disagreement.by_mm))
    marks, by_um = [disagreement.mark for disagreement in found], abs(worst.by_mm) * 1000
    where = f" ({image})" if image else ""
    return Notice(
        "run_disagrees",
        f"Run {worst.run} disagrees with the others at {_marks(marks)}, by up to {by_um:.0f} µm"
        f"{where}. It stays in the mean unless the operator excludes it.",
        f"第 {worst.run} 次测量在第 {_ranges(marks)} 个标记处与其余各次不一致，"
        f"最大相差 {by_um:.0f} µm{where}。除非操作员将其排除，否则仍计入平均值。",
        worst.mark,
        image,
    )


def frames_disagree(mark: int, run: int, images: Sequence[str], by_mm: float) -> Notice:
    return Notice(
        "run_disagrees",
        f"In run {run}, {_listed(images)} place mark {mark} {by_mm * 1000:.0f} µm apart. "
        "Check their stage positions.",
        f"第 {run} 次测量中，{_listed(images)} 给出的第 {mark} 个标记位置相差 "
        f"{by_mm * 1000:.0f} µm。请检查这些图像的坐标。",
        mark,
        images[0],
    )


def unlike_joint(mark: int, before: str, after: str, image: str) -> Notice:
    return Notice(
        "run_disagrees",
        f"Segments {before} and {after} are joined at mark {mark}, but its size differs between "
        "them. Check that both show the same mark, and are named from low X (or Y) to high.",
        f"分段 {before} 和 {after} 在第 {mark} 个标记处拼接，但该标记在两段中的尺寸不同。"
        "请确认两段拍摄的是同一个标记，且分段按 X（或 Y）由小到大编号。",
        mark,
        image,
    )


def camera_mismatch(given: Camera, fitted: Camera) -> Notice:
    return Notice(
        "camera_mismatch",
        f"The stage positions contradict the camera's settings. They fit {_settings(fitted)}; "
        f"the job has {_settings(given)}. Correct [camera]: until then the uncertainties "
        "include the difference.",
        f"工作台坐标与相机参数不符。与数据相符的参数为 {_settings(fitted)}；"
        f"当前为 {_settings(given)}。请更正 [camera]；更正之前，两者之差计入不确定度。",
    )


def _settings(camera: Camera) -> str:
    return (
        f"pixel_um = {camera.pixel_um:#.4g}, rotation_deg = {camera.rotation_deg:z.2f}, "
        f"flip_x = {str(camera.flip_x).lower()}, flip_y = {str(camera.flip_y).lower()}"
    )


def _marks(marks: Sequence[int]) -> str:
    return f"mark{'s' if len(marks) > 1 else ''} {_ranges(marks)}"


def _ranges(marks: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(set(marks))), key=lambda pair: pair[1] - pair[0])
    spans = [[mark for _, mark in run] for _, run in runs]
    return _listed([f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans])


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MAX_LISTED]) + (", …" if len(names) > MAX_LISTED else "")
