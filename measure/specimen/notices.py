"""The wording of the warnings about a specimen."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.agreement import Disagreement
from gaugemark.words import Notice, Text, tr

MAX_LISTED = 6  # images or ranges in one message
SAMPLED = 1 / 3  # with more of the marks unmeasured, they were left out on purpose


def missed(mark: int, image: str) -> Notice:
    text = tr("Mark {mark} was missed: no run shows a mark at its place.", mark=mark)
    return Notice.of("missed_mark", "missed_mark", text, mark, image)


def not_shown(marks: Sequence[int], count: int) -> Notice:
    """An operator skips a place that has no mark, or measures just a sample of the marks."""
    if len(marks) > SAMPLED * count:
        return Notice.of(
            "no_mark",
            "few_marks_measured",
            tr(
                "Only {measured} of {count} marks were measured; the others were not checked for "
                "defects."
            ).fill(measured=count - len(marks), count=count),
        )
    text = tr(
        "Nothing was measured at {marks}: missed by the marker, or left out of the runs.",
        marks=_marks(marks),
    )
    return Notice.of("missed_mark", "mark_not_shown", text, marks[0])


def excluded(marks: Sequence[int]) -> Notice:
    text = tr(
        "Every frame of {marks} is excluded, so nothing was measured there.", marks=_marks(marks)
    )
    return Notice.of("no_mark", "mark_excluded", text, marks[0])


def unusual_pitch(pitch_mm: float, spacing_mm: float) -> Notice:
    percent = 100 * abs(spacing_mm / pitch_mm - 1)
    text = tr(
        "The marks are {spacing_mm:.3f} mm apart, {percent:.1f} % off the pitch of "
        "{pitch_mm:g} mm. This is taken as the marker's error: check [marks] pitch_mm and the "
        "scale."
    ).fill(spacing_mm=spacing_mm, percent=percent, pitch_mm=pitch_mm)
    return Notice.of("assumed_input", "unusual_pitch", text)


def extra(mark: int | None, off_mm: float, image: str, runs: int, of_runs: int) -> Notice:
    where = tr("beyond the end of the row")
    if mark is not None:
        where = tr("{off_mm:.2f} mm from the place of mark {mark}", off_mm=off_mm, mark=mark)
    text = tr(
        "An extra mark lies {where} ({image}; seen in {runs} of {of_runs} runs). It is not used."
    ).fill(where=where, image=image, runs=runs, of_runs=of_runs)
    return Notice.of("extra_mark", "extra_mark", text, mark, image)


def rivals(mark: int, images: Sequence[str]) -> Notice:
    text = tr(
        "Two marks are equally likely to be mark {mark} in {images}, so neither is used there. "
        "Choose one in the review, or with `gaugemark amend --at`."
    ).fill(mark=mark, images=_listed(images))
    return Notice.of("extra_mark", "rival_marks", text, mark, images[0])


def dragged(mark: int, image: str) -> Notice:
    text = tr("Mark {mark} is dragged, so its centre is poorly defined.", mark=mark)
    return Notice.of("dragged_mark", "dragged_mark", text, mark, image)


def uneven_size(mark: int, size_mm: float, usual_mm: float, image: str) -> Notice:
    how = tr("shallower") if size_mm < usual_mm else tr("deeper")
    text = tr(
        "The marks are uneven: mark {mark} is {how} than the rest, {size_mm:.3f} mm across "
        "against {usual_mm:.3f} mm."
    ).fill(mark=mark, how=how, size_mm=size_mm, usual_mm=usual_mm)
    return Notice.of("uneven_marks", "uneven_size", text, mark, image)


def faint(mark: int, share: float, image: str) -> Notice:
    text = tr(
        "The marks are uneven: mark {mark} has {percent:.0f} % of the others' contrast."
    ).fill(mark=mark, percent=100 * share)
    return Notice.of("uneven_marks", "faint_mark", text, mark, image)


def displaced(mark: int, off_mm: float, image: str) -> Notice:
    text = tr(
        "Mark {mark} lies {off_mm:.2f} mm from its place, far more than the others do. Check "
        "that it is the marker's mark."
    ).fill(mark=mark, off_mm=off_mm)
    return Notice.of("uneven_marks", "displaced_mark", text, mark, image)


def doubtful(mark: int, image: str) -> Notice:
    text = tr(
        "What was measured as mark {mark} may be a flaw in the metal. Look at it, and exclude "
        "its frames if it is no mark.",
        mark=mark,
    )
    return Notice.of("assumed_input", "doubtful_mark", text, mark, image)


def not_found(run: int, missing: Sequence[tuple[int, str]]) -> list[Notice]:
    """``missing`` holds marks with their images. Many of them are told in one warning."""
    groups = [missing] if len(missing) > MAX_LISTED else [[one] for one in missing]
    found = []
    for group in groups:
        marks, images = [mark for mark, _ in group], _listed([image for _, image in group])
        text = tr(
            "Run {run} has no reading of {marks}: no mark was found at that place in {images}."
        ).fill(run=run, marks=_marks(marks), images=images)
        found.append(Notice.of("no_mark", "mark_not_found", text, *group[0]))
    return found


def skipped(run: int, marks: Sequence[int]) -> Notice:
    text = tr("Run {run} has no frame at {marks}. If it should, check its stage positions.").fill(
        run=run, marks=_marks(marks)
    )
    return Notice.of("no_mark", "frame_skipped", text, marks[0])


def reordered(names: Sequence[str]) -> Notice:
    order = ", ".join(names)
    text = tr(
        "The segments were joined in the order {order}, since only then do their shared marks "
        "match. Check this, and name segments from the lowest X (or Y) to the highest.",
        order=order,
    )
    return Notice.of("assumed_input", "segments_reordered", text)


def blank_frames(images: Sequence[str]) -> Notice:
    text = tr(
        "No mark was found in {images}; none is due at that stage position.", images=_listed(images)
    )
    return Notice.of("no_mark", "blank_frames", text, image=images[0])


def stray(run: int, image: str, mark: int | None) -> Notice:
    text = tr(
        "The mark in {image} lies where only run {run} has one, and is not used. Check that "
        "frame's stage position."
    ).fill(image=image, run=run)
    return Notice.of("run_disagrees", "stray_mark", text, mark, image)


def run_disagrees(found: Sequence[Disagreement], image: str | None) -> Notice:
    """``found`` is of one run, and ``image`` shows the worst of them."""
    worst = max(found, key=lambda disagreement: abs(disagreement.by_mm))
    marks, by_um = [disagreement.mark for disagreement in found], abs(worst.by_mm) * 1000
    where = f" ({image})" if image else ""
    text = tr(
        "Run {run} disagrees with the others at {marks}, by up to {by_um:.0f} µm{where}. It "
        "stays in the mean unless the operator excludes it."
    ).fill(run=worst.run, marks=_marks(marks), by_um=by_um, where=where)
    return Notice.of("run_disagrees", "run_disagrees", text, worst.mark, image)


def frames_disagree(mark: int, run: int, images: Sequence[str], by_mm: float) -> Notice:
    text = tr(
        "In run {run}, {images} place mark {mark} {by_um:.0f} µm apart. Check their stage "
        "positions."
    ).fill(run=run, images=_listed(images), mark=mark, by_um=by_mm * 1000)
    return Notice.of("run_disagrees", "frames_disagree", text, mark, images[0])


def unlike_joint(mark: int, before: str, after: str, image: str) -> Notice:
    text = tr(
        "Segments {before} and {after} are joined at mark {mark}, but its size differs between "
        "them. Check that both show the same mark, and are named from low X (or Y) to high."
    ).fill(before=before, after=after, mark=mark)
    return Notice.of("run_disagrees", "unlike_joint", text, mark, image)


def camera_mismatch(given: Camera, fitted: Camera) -> Notice:
    text = tr(
        "The stage positions contradict the camera's settings. They fit {fitted}; the job has "
        "{given}. Correct [camera]: until then the uncertainties include the difference."
    ).fill(fitted=_settings(fitted), given=_settings(given))
    return Notice.of("camera_mismatch", "stage_contradicts_camera", text)


def _settings(camera: Camera) -> str:
    return (
        f"pixel_um = {camera.pixel_um:#.4g}, rotation_deg = {camera.rotation_deg:z.2f}, "
        f"flip_x = {str(camera.flip_x).lower()}, flip_y = {str(camera.flip_y).lower()}"
    )


def _marks(marks: Sequence[int]) -> Text:
    if len(marks) > 1:
        return tr("marks {marks}", marks=_ranges(marks))
    return tr("mark {marks}", marks=marks[0])


def _ranges(marks: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(set(marks))), key=lambda pair: pair[1] - pair[0])
    spans = [[mark for _, mark in run] for _, run in runs]
    return _listed([f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans])


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MAX_LISTED]) + (", …" if len(names) > MAX_LISTED else "")
