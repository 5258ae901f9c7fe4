"""From a job, its detections and its amendments to a record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from gaugemark.datasets.images import split_page
from gaugemark.job.model import Job
from gaugemark.job.problems import Problems
from gaugemark.measure.messages import Notice, Text
from gaugemark.measure.specimen.model import Frame, Layout, Specimen, TypedPoint
from gaugemark.pipeline.corrections import apply, standing_sign_off
from gaugemark.pipeline.detection import Detections, focus_of
from gaugemark.pipeline.dials import dial_position, fill_readings
from gaugemark.pipeline.versions import versions
from gaugemark.records.model import Amendment, ImageEntry, InputFile, Record
from gaugemark.records.sealing import to_plain
from gaugemark.specs.readings import Readings
from gaugemark.vision.dial.model import FocusStack

DIAL_POSITION_ROLES = ("face", "close_up", "focus")


def evaluate(job: Job, detections: Detections, amendments: Sequence[Amendment]) -> Record:
    """A record that is not stored yet. No image is read, but for a stack with excluded frames."""
    entries, amended = apply(job, detections.entries, amendments)
    _refuse_unreadable(entries, detections.failures)
    specimen = _specimen(job, entries)
    focus = _focus(job, entries, detections)
    dial, width_places, dial_notices = (
        dial_position(job.settings, job.camera, entries, focus)
        if any(entry.role in DIAL_POSITION_ROLES for entry in entries)
        else (None, (), ())
    )
    tables, reading_notices = (
        fill_readings(job.settings, job.tables, entries)
        if any(entry.role == "reading" for entry in entries)
        else (job.tables, ())
    )
    outcome = job.spec.evaluate(Readings(job.settings, tables, specimen, dial))
    warnings = (
        *(specimen.notices if specimen else ()),
        *_repeated_frames(entries),
        *dial_notices,
        *reading_notices,
        *amended,
        *outcome.warnings,
        *job.notices,
    )
    images = (InputFile(split_page(entry.image)[0], "image", entry.sha256) for entry in entries)
    record = Record(
        spec=job.spec.name,
        results=outcome.results,
        marks=specimen.marks if specimen else (),
        warnings=tuple(dict.fromkeys(warnings)),
        beyond=outcome.beyond,
        remarks=outcome.remarks,
        simulated=job.simulated or any(entry.simulated for entry in entries),
        settings=job.settings,
        laboratory=job.laboratory,
        camera=to_plain(job.camera) if job.camera else None,
        tables=tables,
        inputs=(*job.inputs, *dict.fromkeys(images)),
        versions=versions(),
        images=entries,
        sightings=specimen.sightings if specimen else (),
        width_places=width_places,
        focus=focus,
        amendments=tuple(amendments),
    )
    return replace(record, review=standing_sign_off(record))


def _refuse_unreadable(entries: Sequence[ImageEntry], failures: Mapping[str, Text]) -> None:
    problems = Problems()
    for entry in entries:
        if entry.image in failures and not entry.excluded:
            problems.add(
                f"{failures[entry.image].en} Or go on without it: gaugemark amend --exclude",
                f"{failures[entry.image].zh}也可以排除该图像后继续。",
            )
    problems.raise_any()


def _specimen(job: Job, entries: Sequence[ImageEntry]) -> Specimen | None:
    if not job.tables.get("frames") and not job.tables.get("points"):
        return None
    from gaugemark.measure.specimen import from_points, locate

    marks = job.settings["marks"]
    layout = Layout(
        marks["pitch_mm"], marks.get("count"), marks.get("reverse", False), marks.get("size_mm")
    )
    if job.tables.get("frames") and job.camera:
        from_pixels = "tiles" in job.settings["frames"]
        frames = [_frame(entry, from_pixels) for entry in entries]
        return locate(frames, job.camera, layout)
    points = [
        TypedPoint(
            mark=row.values["mark"],
            run=row.values.get("run", 1),
            x_mm=row.values["x_mm"],
            y_mm=row.values["y_mm"],
            origin=f"{row.file}, row {row.number}",
        )
        for row in job.tables["points"]
    ]
    return from_points(points, layout)


def _frame(entry: ImageEntry, from_pixels: bool) -> Frame:
    return Frame(
        image=entry.image,
        run=entry.run,
        segment=entry.segment,
        x_mm=entry.x_mm,
        y_mm=entry.y_mm,
        width_px=entry.width_px,
        height_px=entry.height_px,
        marks=entry.marks,
        from_pixels=from_pixels,
        excluded=entry.excluded,
    )


def _focus(job: Job, entries: Sequence[ImageEntry], detections: Detections) -> FocusStack | None:
    excluded = {entry.image for entry in entries if entry.role == "focus" and entry.excluded}
    if detections.focus and not excluded:
        return detections.focus
    stack = [one for one in job.images if one.role == "focus" and one.name not in excluded]
    return focus_of(job.folder, stack)


def _repeated_frames(entries: Sequence[ImageEntry]) -> Iterator[Notice]:
    """One picture that stands for two frames is a slip in the table, or a run that was copied."""
    first_use: dict[tuple[str, int], ImageEntry] = {}
    for entry in entries:
        if entry.role != "frame" or entry.excluded or not entry.marks:
            continue
        first = first_use.setdefault((entry.sha256, split_page(entry.image)[1]), entry)
        if (first.run, first.x_mm, first.y_mm) != (entry.run, entry.x_mm, entry.y_mm):
            yield Notice(
                "too_few_runs" if first.run != entry.run else "assumed_input",
                f"{entry.image} (run {entry.run}) is the very picture of another frame, "
                f"{first.image} (run {first.run}). Check that each frame has its own image.",
                f"{entry.image}（第 {entry.run} 次）与另一帧 {first.image}（第 {first.run} 次）"
                "完全相同。请确认每一帧都有各自的图像。",
                image=entry.image,
            )
            return
