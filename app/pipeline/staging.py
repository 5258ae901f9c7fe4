"""A marker job's frames made ready to measure: positions checked, and the camera found."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import inf

from gaugemark.datasets.stage_tags import MM_PER
from gaugemark.job.model import Job
from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.measure.specimen.passes import stage_mm
from gaugemark.measure.specimen.position_doubts import PositionDoubt, left_out, position_doubts
from gaugemark.measure.specimen.stage_camera import camera_from_stage, without_corner_views
from gaugemark.pipeline.unread import doubt_notice, inch_notices, unread_notices
from gaugemark.records.model import ImageEntry
from gaugemark.words import InputError, MeasurementError, Notice, UserError, lines, tr

MOSTLY = 0.8  # of the frames in inches: the counter is set so, and was not switched by mistake
MAX_TOLD = 4  # of the frames left out, in the message of a job that then fails


def in_runs(entries: Sequence[ImageEntry], pitch_mm: float) -> list[ImageEntry]:
    """For names that tell no run: the next one starts when a mark comes back after another."""
    numbered: list[ImageEntry] = []
    run, taken = 1, list[tuple[int, complex]]()
    for entry in entries:
        if numbered and entry.segment != numbered[-1].segment:
            run, taken = 1, []
        if entry.x_mm is not None and entry.y_mm is not None and not entry.excluded:
            at_mm = complex(entry.x_mm, entry.y_mm)
            gaps = [abs(at_mm - other) / pitch_mm for _, other in taken]
            if gaps and min(gaps) < 0.5 <= gaps[-1]:
                # A run that turns back starts with the second frame of the last mark.
                turned = gaps[-1] < 1.5 and abs(gaps[-1] - gaps[-2]) < 0.5
                run, taken = run + 1, taken[-1:] if turned else []
                for index, _ in taken:
                    numbered[index] = replace(numbered[index], run=run)
            taken.append((len(numbered), at_mm))
        numbered.append(replace(entry, run=run))
    return numbered


def screened(
    job: Job, entries: Sequence[ImageEntry], frames: Sequence[Frame], layout: Layout
) -> tuple[list[ImageEntry], list[Frame], list[Notice]]:
    """The entries with their faults, the frames to measure, and the warnings.

    A position that the operator typed is theirs: only a changed zoom still leaves its frame out.
    """
    entries = [_named_if_in_inches(one, frames, layout.pitch_mm) for one in entries]
    typed = {one.image for one in entries if one.amended_position_mm}
    doubts: list[PositionDoubt] = []
    for doubt in position_doubts(frames, job.camera, layout):
        own = tuple(f for f in doubt.frames if doubt.cause == "zoom" or f.image not in typed)
        doubts += [replace(doubt, frames=own)] if own else []
    faults = {f.image: d.cause for d in doubts for f in d.frames if d.cause != "new_zero"}
    if list(faults.values()).count("inches") > MOSTLY * sum(f.x_mm is not None for f in frames):
        raise InputError(
            "{file}: the readouts step by the pitch of {pitch:g} mm in inches. If the counter "
            'shows inches, set [frames] position_unit = "inch".',
            file=job.file.name,
            pitch=layout.pitch_mm,
        )
    notices = [
        *unread_notices(entries),
        *map(doubt_notice, doubts),
        *inch_notices(entries, job.setting("frames", "position_unit")),
    ]
    marked = [replace(e, position_fault=faults.get(e.image, e.position_fault)) for e in entries]
    return marked, left_out(frames, doubts, layout), notices


def _named_if_in_inches(entry: ImageEntry, frames: Sequence[Frame], pitch_mm: float) -> ImageEntry:
    """A counter shows inches with more decimals, so they are first refused for their format."""
    is_read = all(one.fault and one.text for one in entry.readouts)
    if entry.position_fault != "format" or not is_read:
        return entry
    shown = complex(*(float(one.text) for one in entry.readouts))
    known = [stage_mm(frame) for frame in frames if frame.x_mm is not None]
    as_mm, as_inches = (
        min((abs(shown * scale - at) for at in known), default=inf) for scale in (1, MM_PER["inch"])
    )
    fits = as_inches < min(as_mm, 1.5 * pitch_mm)
    return replace(entry, position_fault="inches") if fits else entry


def with_positions_in_table(job: Job, entries: Sequence[ImageEntry]) -> Job:
    """So that the record and its documents list the runs and the positions that were used."""
    placed = {
        one.image: {"run": one.run, "x_mm": one.x_mm, "y_mm": one.y_mm}
        for one in entries
        if one.x_mm is not None and not one.position_fault
    }
    rows = tuple(
        replace(row, values={**row.values, **placed.get(row.values["image"], {})})
        for row in job.tables["frames"]
    )
    return replace(job, tables={**job.tables, "frames": rows})


def with_stage_camera(frames: Sequence[Frame], layout: Layout) -> tuple[list[Frame], Camera]:
    """The camera that the stage shows, and the frames that were not taken just for that."""
    camera = camera_from_stage(frames, layout)
    if camera is None:
        raise MeasurementError(
            "The camera's scale cannot be told from the stage: the runs are too few or too alike. "
            "Add frames of one mark near each corner of the picture, or give the pixel size or a "
            "camera file."
        )
    return without_corner_views(frames, camera, layout.pitch_mm), camera


@contextmanager
def telling(notices: Sequence[Notice]) -> Iterator[None]:
    """A job that fails for want of frames says which were left out, and why."""
    try:
        yield
    except UserError as error:
        told = [notice.text for notice in notices[:MAX_TOLD]]
        if len(notices) > MAX_TOLD:
            told.append(tr("{count} more were left out.", count=len(notices) - MAX_TOLD))
        raise type(error)(lines([*told, error.text])) from error
