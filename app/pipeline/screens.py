"""Images that are screenshots: the video cut out of them, and their readouts read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gaugemark.datasets.images import read_named
from gaugemark.datasets.stage_tags import MM_PER
from gaugemark.job.model import Box, Job
from gaugemark.job.screens import Screen
from gaugemark.records.model import ImageEntry, ReadAxis, Record
from gaugemark.vision.pixels import Array

if TYPE_CHECKING:
    from gaugemark.vision.readouts import Readout

Shift = tuple[int, int]


def cut(pixels: Array, box_px: Box | None) -> Array:
    if box_px is None:
        return pixels
    left, top, width, height = box_px
    return pixels[top : top + height, left : left + width]


def read_entry(folder: Path, entry: ImageEntry) -> Array:
    """The pixels that an entry's marks and dial are placed in: of a screenshot, its video."""
    return cut(read_named(folder, entry.image), entry.video_px)


def readout_crops(folder: Path, entry: ImageEntry) -> list[tuple[ReadAxis, Array]]:
    """Each readout of a screenshot with its picture, to show beside the number."""
    pixels = read_named(folder, entry.image)
    return [(one, cut(pixels, one.box_px)) for one in entry.readouts]


def with_readouts(
    job: Job, entries: Sequence[ImageEntry], reuse: Record | None = None
) -> tuple[ImageEntry, ...]:
    """The entries, with the positions that their screens show. All of them are judged together."""
    screen = Screen.of(job.settings)
    if screen is None or not screen.readouts_px:
        return tuple(entries)
    shots = {one.image: one for one in entries if one.role == screen.role and one.width_px}
    if not (reuse and _has_same_screens(job, reuse, entries)):
        shots = {one.image: one for one in _read(job, list(shots.values()), screen)}
    return tuple(
        shots.get(one.image, one).as_detected() if one.role == screen.role else one
        for one in entries
    )


def _has_same_screens(job: Job, record: Record, entries: Sequence[ImageEntry]) -> bool:
    same_keys = all(record.settings.get(key) == job.settings.get(key) for key in ("frames", "dial"))
    return same_keys and [one.image for one in record.images] == [one.image for one in entries]


def _read(job: Job, shots: list[ImageEntry], screen: Screen) -> Iterator[ImageEntry]:
    from gaugemark.vision.readouts import hold_together

    # A folder may hold whole screens as well as just the span of the boxes.
    kinds = dict.fromkeys(one.video_px for one in shots)
    groups = ([one for one in shots if one.video_px == kind] for kind in kinds)
    looks = [look for group in groups for look in _look(job.folder, group, screen)]
    at_home = [readouts for entry, readouts in looks if entry.moved_px is None]
    for axis in range(len(screen.readouts_px)):
        held = hold_together([readouts[axis][1] for readouts in at_home])
        for readouts, readout in zip(at_home, held, strict=True):
            readouts[axis] = readouts[axis][0], readout
    unit = job.setting("frames", "position_unit") or job.setting("dial", "position_unit", "mm")
    for entry, readouts in looks:
        named = zip(screen.readouts_px, readouts, strict=True)
        yield replace(entry, readouts=tuple(_stored(axis, *one, unit) for axis, one in named))


def _look(
    folder: Path, shots: list[ImageEntry], screen: Screen
) -> Iterator[tuple[ImageEntry, list[tuple[Box, "Readout"]]]]:
    """Each screenshot with its window's move, and with each readout as read alone."""
    from gaugemark.vision.readouts import read_readout
    from gaugemark.vision.readouts.window import Surroundings

    alone, readable, surroundings = [], [], None
    shifts: list[Shift | None] = []
    for entry in shots:
        pixels = read_named(folder, entry.image)
        boxes = screen.boxes_in(entry.image, entry.role, (pixels.shape[1], pixels.shape[0]))
        own = [boxes[axis] for axis in screen.readouts_px]
        alone.append([(box, read_readout(cut(pixels, box))) for box in own])
        readable.append(all(readout.whole for _, readout in alone[-1]))
        if surroundings is None and readable[-1]:
            surroundings = Surroundings(pixels, list(boxes.values()))
            earlier = (read_named(folder, one.image) for one in shots[: len(shifts)])
            shifts = list(map(surroundings.shift_px, earlier))
        shifts.append(surroundings.shift_px(pixels) if surroundings else None)
    for entry, readouts, move in zip(shots, alone, _from_home(shifts, readable), strict=True):
        yield replace(entry, moved_px=move), readouts


def _from_home(shifts: list[Shift | None], readable: list[bool]) -> list[Shift | None]:
    """Each window's move, if any, from the place where most readouts could be read."""
    places = Counter(shift for shift, ok in zip(shifts, readable, strict=True) if ok and shift)
    home = places.most_common(1)[0][0] if places else (0, 0)
    return [
        None if shift is None or shift == home else (shift[0] - home[0], shift[1] - home[1])
        for shift in shifts
    ]


def _stored(axis: str, box_px: Box, readout: "Readout", usual_unit: str) -> ReadAxis:
    unit = readout.unit or usual_unit
    value_mm = None if readout.value is None else round(readout.value * MM_PER[unit], 9)
    return ReadAxis(axis, box_px, readout.text, unit, value_mm, readout.fault)
