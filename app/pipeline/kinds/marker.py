"""A marker job: frames → marks → the specimen's distances."""

from collections.abc import Iterator, Sequence

from gaugemark.datasets.images import split_page
from gaugemark.job.model import Job
from gaugemark.measure.specimen.model import Frame, Layout, Specimen, TypedPoint
from gaugemark.pipeline.kinds.mark_search import detect_marks
from gaugemark.pipeline.kinds.model import Detections, Findings, JobKind
from gaugemark.pipeline.mark_reading import part_of
from gaugemark.records.model import ImageEntry
from gaugemark.specs.readings import Readings
from gaugemark.words import Notice, tr


def _read(job: Job, entries: Sequence[ImageEntry], _: Detections) -> Findings:
    specimen = _specimen(job, entries)
    readings = Readings(job.settings, job.tables, specimen)
    if specimen is None:
        return Findings(readings)
    notices = (*specimen.notices, *_repeated_frames(entries))
    return Findings(readings, notices, specimen.marks, specimen.sightings)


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
    return part_of(entry, Frame, from_pixels=from_pixels)


def _repeated_frames(entries: Sequence[ImageEntry]) -> Iterator[Notice]:
    """One picture that stands for two frames is a slip in the table, or a run that was copied."""
    first_use: dict[tuple[str, int], ImageEntry] = {}
    for entry in entries:
        if entry.excluded or not entry.marks:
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
            return


MARKER = JobKind("marker", detect_marks, _read)
