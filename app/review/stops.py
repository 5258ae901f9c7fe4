"""The things that an operator steps through: each mark of each frame, and each dial image."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import dist
from typing import Any

from gaugemark.measure.specimen.model import BY_HAND, CHOSEN, Sighting
from gaugemark.records.model import Amendment, ImageEntry, Record
from gaugemark.vision.marks.model import Mark
from gaugemark.vision.pixels import Point, image_centre
from gaugemark.words import Notice

# The other statuses are "sound", "by_hand", "unused", "excluded" and "unnumbered".
FLAGGED = frozenset(
    {"flagged", "missed", "extra", "dragged", "uneven", "disagrees", "no_mark", "unread", "several"}
    | {"unplaced"}  # a screenshot whose position is not used
)


@dataclass(frozen=True, eq=False)
class Stop:
    """One mark of one frame, or one image of a dial."""

    entry: ImageEntry
    status: str
    at_px: Point  # where the mark is or was due; on a dial, the image's centre
    index: int | None = None  # into the entry's marks
    number: int | None = None  # the place on the pitch
    deviation_mm: float | None = None  # of this run's distance from its nominal
    notices: tuple[Notice, ...] = ()
    accepted: bool = False

    @property
    def mark(self) -> Mark | None:
        return None if self.index is None else self.entry.marks[self.index]

    @property
    def needs_look(self) -> bool:
        return self.status in FLAGGED and not self.accepted

    @property
    def finding(self) -> dict[str, Any]:
        """What accepting refers to. It lapses if the mark moves or gets another status."""
        x_px, y_px = (round(value, 1) if self.mark else None for value in self.at_px)
        return {"mark": self.number, "status": self.status, "x_px": x_px, "y_px": y_px}


def list_stops(
    kind: str, entries: Sequence[ImageEntry], record: Record | None, in_force: Sequence[Amendment]
) -> tuple[Stop, ...]:
    """Marks in order of number and run, or a dial's images. ``record`` is None with no result."""
    stops = _STOPS[kind](entries, record)
    accepted: dict[tuple[str | None, str | None], list[Mapping[str, Any] | None]]
    accepted = defaultdict(list)
    for line in in_force:
        if line.action == "accept":
            accepted[line.image, line.image_sha256].append(line.after)
    return tuple(
        replace(stop, accepted=True)
        if stop.finding in accepted[stop.entry.image, stop.entry.sha256]
        else stop
        for stop in stops
    )


def next_flagged(stops: Sequence[Stop], after: Stop | None) -> Stop | None:
    """The next stop that needs a look, going round to the start."""
    start = stops.index(after) + 1 if after in stops else 0
    return next((stop for stop in (*stops[start:], *stops[:start]) if stop.needs_look), None)


def nearest_stop(stops: Sequence[Stop], image: str, at_px: Point) -> Stop | None:
    in_image = (stop for stop in stops if stop.entry.image == image)
    return min(in_image, key=lambda stop: dist(stop.at_px, at_px), default=None)


def _place_in_list(stop: Stop) -> tuple[bool, int, int, bool]:
    return stop.number is None, stop.number or 0, stop.entry.run, stop.status in ("extra", "unused")


def _marker_stops(frames: Sequence[ImageEntry], record: Record | None) -> list[Stop]:
    return sorted(_frame_stops(frames, record), key=_place_in_list)


def _dial_stops(entries: Sequence[ImageEntry], record: Record | None) -> list[Stop]:
    return [_dial_stop(entry, record.warnings if record else ()) for entry in entries]


def _frame_stops(frames: Sequence[ImageEntry], record: Record | None) -> Iterator[Stop]:
    sightings = defaultdict(list)
    for sighting in record.sightings if record else ():
        sightings[sighting.image].append(sighting)
    for entry in frames:
        if entry.position_fault and not entry.excluded:
            notices = _notices_on(entry, None, record.warnings if record else ())
            yield Stop(
                entry, "unplaced", image_centre(entry.width_px, entry.height_px), notices=notices
            )
        elif record and sightings[entry.image] and not entry.excluded:
            yield from (_sighted(entry, seen, record) for seen in sightings[entry.image])
        elif entry.marks and not entry.excluded:
            status = "unused" if record else "several" if len(entry.marks) > 1 else "unnumbered"
            for index, mark in enumerate(entry.marks):
                shown = "by_hand" if {BY_HAND, CHOSEN} & set(mark.flags) else status
                yield Stop(entry, shown, (mark.x_px, mark.y_px), index)
        else:
            yield Stop(
                entry,
                "excluded" if entry.excluded else "no_mark" if entry.width_px else "unread",
                image_centre(entry.width_px, entry.height_px),
                number=_number_from_other_runs(entry, record),
                notices=_notices_on(entry, None, record.warnings if record else ()),
            )


def _sighted(entry: ImageEntry, seen: Sighting, record: Record) -> Stop:
    status: str = seen.status
    placed = seen.index is not None and BY_HAND in entry.marks[seen.index].flags
    if placed and status in ("sound", "flagged"):
        status = "by_hand"
    return Stop(
        entry,
        status,
        (seen.x_px, seen.y_px),
        seen.index,
        seen.mark,
        _deviation_mm(seen, record) if seen.used else None,
        _notices_on(entry, seen.mark, record.warnings) if status != "sound" else (),
    )


def _deviation_mm(seen: Sighting, record: Record) -> float | None:
    mark = next((mark for mark in record.marks if mark.mark == seen.mark), None)
    if mark is None:
        return None
    return mark.deviation_mm + mark.runs_mm.get(seen.run, mark.distance_mm) - mark.distance_mm


def _number_from_other_runs(entry: ImageEntry, record: Record | None) -> int | None:
    """The mark that the other runs saw within half a pitch of this frame, to list it beside."""
    if record is None or entry.x_mm is None or entry.y_mm is None:
        return None
    stage_mm = entry.x_mm, entry.y_mm
    same_segment = {other.image for other in record.images if other.segment == entry.segment}
    near = [
        (dist((seen.x_mm, seen.y_mm), stage_mm), seen.mark)
        for seen in record.sightings
        if seen.mark is not None and seen.image in same_segment
    ]
    gap_mm, number = min(near, default=(0.0, None))
    return number if gap_mm < record.settings["marks"]["pitch_mm"] / 2 else None


def _notices_on(
    entry: ImageEntry, number: int | None, warnings: Sequence[Notice]
) -> tuple[Notice, ...]:
    """Those on this mark, and those on its image that name no other mark."""
    return tuple(
        notice
        for notice in warnings
        if (notice.image == entry.image and (notice.mark is None or number is None))
        or (number is not None and notice.mark == number)
    )


def _dial_stop(entry: ImageEntry, warnings: Sequence[Notice]) -> Stop:
    notices = _notices_on(entry, None, warnings)
    dial = entry.dial
    if entry.excluded:
        status = "excluded"
    elif not entry.width_px or (dial and dial.error):
        status = "unread"
    elif entry.position_fault:
        status = "unplaced"
    elif any(one.code != "amended" for one in notices) or (dial and set(dial.flags) - {BY_HAND}):
        status = "flagged"
    elif entry.amended_dial or entry.axis_deg is not None:
        status = "by_hand"
    else:
        status = "sound"
    centre_px = image_centre(entry.width_px, entry.height_px)
    return Stop(entry, status, centre_px, notices=notices)


_STOPS = {"marker": _marker_stops, "dial": _dial_stops}
