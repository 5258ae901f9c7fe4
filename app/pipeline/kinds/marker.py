"""A marker job: frames → marks → the specimen's distances."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaugemark.datasets.images import split_page
from gaugemark.job.model import Job
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.specimen.model import Frame, Layout, Specimen, TypedPoint
from gaugemark.pipeline.kinds.mark_search import detect_marks
from gaugemark.pipeline.kinds.model import Detections, Findings, JobKind
from gaugemark.pipeline.mark_reading import part_of
from gaugemark.pipeline.screens import with_readouts
from gaugemark.records.model import ImageEntry, Record
from gaugemark.specs.readings import Readings
from gaugemark.words import Notice, tr


def _read_screens(job: Job, found: Detections, reuse: Record | None) -> Detections:
    return replace(found, entries=with_readouts(job, found.entries, reuse))


def _read(job: Job, entries: Sequence[ImageEntry], _: Detections) -> Findings:
    if job.tables.get("frames"):
        return _from_frames(job, entries)
    if not job.tables.get("points"):
        return Findings(Readings(job.settings, job.tables))
    return _findings(job, _from_points(job))


def _findings(job: Job, specimen: Specimen) -> Findings:
    readings = Readings(job.settings, job.tables, specimen)
    return Findings(readings, specimen.notices, specimen.marks, specimen.sightings)


def layout_of(job: Job) -> Layout:
    marks = job.settings["marks"]
    return Layout(
        marks["pitch_mm"], marks.get("count"), marks.get("reverse", False), marks.get("size_mm")
    )


def _from_frames(job: Job, entries: Sequence[ImageEntry]) -> Findings:
    from gaugemark.measure.specimen import locate
    from gaugemark.pipeline import staging

    keys, layout = job.settings["frames"], layout_of(job)
    if "{run}" not in keys.get("screenshots", "{run}"):
        entries = staging.in_runs(entries, layout.pitch_mm)
    frames = [part_of(entry, Frame, from_pixels="tiles" in keys) for entry in entries]
    told: list[Notice] = []
    if "screenshots" in keys:
        entries, frames, told = staging.screened(job, entries, frames, layout)
        job = staging.with_positions_in_table(job, entries)
    with staging.telling(told):
        frames, camera = (
            (frames, job.camera) if job.camera else staging.with_stage_camera(frames, layout)
        )
        found = _findings(job, locate(frames, camera, layout))
    repeated = list(_repeated_frames(entries))
    notices = (*told, *found.notices, *repeated[:1])
    readings = replace(found.readings, doubts=_copied_frames(repeated, entries))
    return replace(found, readings=readings, notices=notices, camera=camera, entries=tuple(entries))


def _from_points(job: Job) -> Specimen:
    from gaugemark.measure.specimen import from_points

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
    return from_points(points, layout_of(job))


def _repeated_frames(entries: Sequence[ImageEntry]) -> Iterator[Notice]:
    """One picture that stands for two frames is a slip in the table, or a run that was copied."""
    first_use: dict[tuple[str, int], ImageEntry] = {}
    for entry in entries:
        if entry.excluded or entry.position_fault or not entry.marks:
            continue
        first = first_use.setdefault((entry.sha256, split_page(entry.image)[1]), entry)
        if (first.run, first.x_mm, first.y_mm) != (entry.run, entry.x_mm, entry.y_mm):
            text = tr(
                "{image} (run {run}) is the very picture of another frame, {first_image} (run "
                "{first_run}). Check that each frame has its own image."
            ).fill(image=entry.image, run=entry.run, first_image=first.image, first_run=first.run)
            yield Notice.of(
                "assumed_input" if first.run == entry.run else "too_few_runs",
                "duplicated_frame",
                text,
                image=entry.image,
            )


def _copied_frames(repeated: Sequence[Notice], entries: Sequence[ImageEntry]) -> tuple[Doubt, ...]:
    """One doubt for them all, since a run is copied whole."""
    if not repeated:
        return ()
    names = {notice.image for notice in repeated}
    seen = sorted((one.sha256, one.run, one.image) for one in entries if one.image in names)
    what = tr(
        "Frames that repeat another frame's picture: {count}. Was a run copied? Each must be taken "
        "anew.",
        count=len(repeated),
    )
    return (Doubt.of_key("pasted_runs", what, "frames", None, seen, image=repeated[0].image),)


MARKER = JobKind("marker", detect_marks, _read, _read_screens)
