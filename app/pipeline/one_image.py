"""One image of a job as it stands now, for a correction made from the command line."""

from dataclasses import replace
from difflib import get_close_matches
from math import inf
from pathlib import Path

from gaugemark.job.model import Job
from gaugemark.pipeline.corrections import apply, gap_px
from gaugemark.pipeline.detection import measure_one
from gaugemark.pipeline.screens import with_readouts
from gaugemark.records.model import ImageEntry
from gaugemark.records.store import latest_sound_record
from gaugemark.records.trail import read_trail
from gaugemark.words import InputError, tr


def current_entry(job: Job, written: str, may_have_left: bool = False) -> ImageEntry:
    """The image as it is now detected, with its amendments applied."""
    trail = read_trail(job.folder)
    in_job = [image.name for image in job.images]
    amended = {one.image: one.image_sha256 or "" for one in trail if one.image and may_have_left}
    name = _match(written, list(dict.fromkeys([*in_job, *amended])), job.folder)
    if name not in in_job:
        return ImageEntry(name, "frame", amended[name], 0, 0)
    role = job.images[in_job.index(name)].role
    entry = _with_readouts(job, measure_one(job, (name, role), latest_sound_record(job.folder)))
    own = [one for one in trail if one.image == name or one.image not in in_job]
    return apply(job, [entry], own)[0][0]


def _with_readouts(job: Job, entry: ImageEntry) -> ImageEntry:
    """As the last record has them, since they are judged with all the others; else read alone."""
    last = latest_sound_record(job.folder) if entry.video_px else None
    for old in last.images if last else ():
        if (old.image, old.sha256, old.video_px) == (entry.image, entry.sha256, entry.video_px):
            return replace(entry, readouts=old.readouts, moved_px=old.moved_px)
    return with_readouts(job, [entry])[0]


def mark_meant(job: Job, entry: ImageEntry, x_px: float, y_px: float) -> int | None:
    """The mark that a point replaces: the nearest, if it has the same place on the pitch."""
    if not entry.marks:
        return None
    gaps_px = [gap_px(mark, x_px, y_px) for mark in entry.marks]
    half_pitch_px = (
        job.setting("marks", "pitch_mm") * 500 / job.camera.pixel_um if job.camera else inf
    )
    return gaps_px.index(min(gaps_px)) if min(gaps_px) < half_pitch_px else None


def _match(written: str, names: list[str], folder: Path) -> str:
    """By its path from the job or from here, or by an ending that only one image has."""
    plain = written.strip().replace("\\", "/").removeprefix("./")
    here = Path(plain).absolute()
    found = (
        [name for name in names if name == plain]
        or [name for name in names if (folder / name).absolute() == here]
        or [name for name in names if f"/{name}".casefold().endswith(f"/{plain}".casefold())]
    )
    if len(found) == 1:
        return found[0]
    near = " / ".join(found[:4] or get_close_matches(plain, names, 1, 0.3))
    fault = tr("--image {written} is not one of the job's images.", written=written)
    if found:
        fault = tr("--image {written} is not just one of the job's images.", written=written)
    if near:
        raise InputError(fault + tr(" Did you mean {near}?", near=near))
    raise InputError(fault + tr(" Give its name as the job's table has it."))
