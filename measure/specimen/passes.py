"""Frames sorted into passes along the specimen, with their marks placed on the stage."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import cos, radians, sin
from statistics import median

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lattice import Lattice
from gaugemark.measure.specimen.model import BY_HAND, CHOSEN, Frame, Status
from gaugemark.vision.marks.model import CUT_BY_FRAME, DOUBTFUL, DRAGGED, Mark
from gaugemark.vision.pixels import Point

MIN_SCORE_SHARE = 0.5  # of the job's usual score; below it a detection is dirt unless on the pitch
MAX_LINE_SINE = sin(radians(10))  # of a line's angle to the others

# Words that order segments as numbers would.
_ORDINALS = (
    ("front", "left", "first", "前", "左", "一", "甲"),
    ("middle", "second", "中", "二", "乙"),
    ("rear", "back", "right", "third", "后", "右", "三", "丙"),
    ("fourth", "四", "丁"),
    ("fifth", "五"),
)


@dataclass(eq=False)
class Seen:
    """One mark in one frame. Matching fills in the fields from ``place`` on."""

    frame: Frame
    run: int
    index: int
    offset_mm: complex  # from the frame's centre, along the stage's axes
    normal: complex | None  # unit vector across a line
    size_mm: float
    u_mm: float
    candidate: bool = True  # of the specimen's kind of mark
    strong: bool = True  # and found about as surely as the rest
    place: int = 0  # the nearest on the pitch, counted from anywhere
    off_mm: complex = 0j  # from that place: along and across
    status: Status = "unused"
    used: bool = False

    @property
    def mark(self) -> Mark:
        return self.frame.marks[self.index]

    @property
    def at_mm(self) -> complex:
        return stage_mm(self.frame) + self.offset_mm

    @property
    def by_operator(self) -> bool:
        return BY_HAND in self.mark.flags or CHOSEN in self.mark.flags

    @property
    def doubtful(self) -> bool:
        return DOUBTFUL in self.mark.flags and not self.by_operator

    @property
    def whole(self) -> bool:
        """Whether its centre and size were fitted to a complete, undragged mark."""
        return not {BY_HAND, CUT_BY_FRAME, DRAGGED}.intersection(self.mark.flags)


@dataclass(eq=False)
class Pass:
    """One run over one segment: frames between which the specimen lay still."""

    run: int
    segment: str | None
    frames: list[Frame]
    seen: list[Seen] = field(default_factory=list)
    lattice: Lattice = field(default_factory=Lattice)

    @property
    def on_stage(self) -> bool:
        """Whether a stage, and not the camera, gave its frames' positions."""
        return all(frame.x_mm is not None and not frame.from_pixels for frame in self.frames)


def stage_mm(frame: Frame) -> complex:
    return complex(frame.x_mm or 0.0, frame.y_mm or 0.0)


def see(frames: Sequence[Frame], camera: Camera) -> list[Pass]:
    """The passes, by segment and run. The order of ``frames`` makes no difference."""
    passes = _sort_into_passes(frames)
    for one in passes:
        one.seen = _place_marks(one, camera)
    _rate([seen for one in passes for seen in one.seen])
    for one in passes:
        _drop_scratches(one.seen)
    return passes


def point_px(frame: Frame, mark: Mark) -> Point:
    """In a long image, a line's point nearest the centre may lie far beyond the line's ends."""
    if mark.kind == "line" and mark.strokes_px and frame.x_mm is None:
        (x0, y0), (x1, y1) = mark.strokes_px[0]
        return (x0 + x1) / 2, (y0 + y1) / 2
    return mark.x_px, mark.y_px


def offsets_mm(marks: Sequence[tuple[Frame, float, float]], camera: Camera) -> list[complex]:
    """Where pixels lie from their frames' centres."""
    columns = np.array([(x, y, frame.width_px, frame.height_px) for frame, x, y in marks])
    x_mm, y_mm = camera.offset_mm(*columns.reshape(-1, 4).T)
    return list((x_mm + 1j * y_mm).tolist())


def are_lines(passes: Sequence[Pass]) -> bool:
    return any(seen.normal is not None for one in passes for seen in one.seen if seen.strong)


def usual_normal(sightings: Sequence[Seen]) -> complex | None:
    """The direction across the lines, or None for other marks."""
    doubled = np.array([seen.normal**2 for seen in sightings if seen.normal and seen.strong])
    if len(doubled) == 0:
        return None
    return complex(np.exp(0.5j * np.arctan2(np.median(doubled.imag), np.median(doubled.real))))


def _sort_into_passes(frames: Sequence[Frame]) -> list[Pass]:
    segments: dict[str | None, dict[int, list[Frame]]] = defaultdict(lambda: defaultdict(list))
    for frame in sorted(frames, key=lambda f: (f.run, f.x_mm or 0, f.y_mm or 0, _order(f.image))):
        segments[frame.segment][frame.run].append(frame)
    # Runs numbered straight through the segments (1-3, then 4-6) are paired in their order.
    common_runs = set.intersection(*map(set, segments.values())) if segments else set()
    passes = []
    for segment in sorted(segments, key=lambda name: _order(name or "")):
        runs = segments[segment]
        groups = [group for run in runs.values() for group in _still_groups(run)]
        keep_numbers = common_runs and len(groups) == len(runs)
        for rank, group in enumerate(groups, start=1):
            passes.append(Pass(group[0].run if keep_numbers else rank, segment, group))
    return passes


def _still_groups(frames: list[Frame]) -> list[list[Frame]]:
    """An image without a position holds all the marks, so it is a run by itself."""
    placed = [frame for frame in frames if frame.x_mm is not None]
    return [[frame] for frame in frames if frame.x_mm is None] + ([placed] if placed else [])


def _order(name: str) -> tuple[int, list[tuple[int, str]]]:
    """Sorts 2 before 10, and front before rear."""
    name = name.casefold()
    ranks = (rank for rank, words in enumerate(_ORDINALS) if name.lstrip("第").startswith(words))
    parts = re.findall(r"\d{1,18}|\D+", name)
    return next(ranks, 0), [(int(part), "") if part.isdecimal() else (0, part) for part in parts]


def _place_marks(one: Pass, camera: Camera) -> list[Seen]:
    marks = [
        (frame, index, mark)
        for frame in one.frames
        if not frame.excluded
        for index, mark in enumerate(frame.marks)
    ]
    centres = offsets_mm([(frame, *point_px(frame, mark)) for frame, _, mark in marks], camera)
    steps = offsets_mm([(frame, *_step_along(frame, mark)) for frame, _, mark in marks], camera)
    pixel_mm = camera.pixel_um / 1000
    placed = []
    for (frame, index, mark), centre, step in zip(marks, centres, steps, strict=True):
        is_line = mark.kind == "line" and mark.angle_deg is not None and step != centre
        normal = 1j * (step - centre) / abs(step - centre) if is_line else None
        size_mm, u_mm = mark.size_px * pixel_mm, mark.u_px * pixel_mm
        placed.append(Seen(frame, one.run, index, centre, normal, size_mm, u_mm))
    return placed


def _step_along(frame: Frame, mark: Mark) -> Point:
    (x_px, y_px), angle = point_px(frame, mark), radians(mark.angle_deg or 0.0)
    return x_px + sin(angle), y_px - cos(angle)


def _rate(everything: Sequence[Seen]) -> None:
    """A marker makes one kind of mark: a scratch among punch marks is not an extra mark."""
    found = [seen for seen in everything if not seen.by_operator]
    if not found:
        return
    votes: dict[str, float] = defaultdict(float)
    for seen in found:
        votes[_family(seen.mark)] += seen.mark.score**2
    family = max(sorted(votes), key=votes.__getitem__)
    best_in_frame: dict[int, float] = {}
    for seen in found:
        seen.candidate = _family(seen.mark) == family
        if seen.candidate:
            key = id(seen.frame)
            best_in_frame[key] = max(seen.mark.score, best_in_frame.get(key, 0.0))
    # Where most are doubtful, that is how this specimen's marks look.
    most_sure = sum(seen.candidate and not seen.doubtful for seen in found) > len(best_in_frame) / 2
    usual_score = median(best_in_frame.values())
    for seen in found:
        is_clear = seen.mark.score >= MIN_SCORE_SHARE * usual_score
        seen.strong = seen.candidate and is_clear and not (most_sure and seen.doubtful)


def _drop_scratches(sightings: Sequence[Seen]) -> None:
    """A marker's lines are parallel."""
    usual = usual_normal(sightings)
    for seen in sightings:
        is_askew = usual and seen.normal and abs((seen.normal / usual).imag) > MAX_LINE_SINE
        if is_askew and not seen.by_operator:
            seen.candidate = seen.strong = False


def _family(mark: Mark) -> str:
    return "round" if mark.kind in ("punch", "dot") else mark.kind
