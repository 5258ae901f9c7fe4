"""Decides, place by place, which sightings are the mark and which are something else."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log
from statistics import fmean, median

from gaugemark.measure.specimen.lattice import REACH
from gaugemark.measure.specimen.passes import Pass, Seen
from gaugemark.vision.marks.model import CUT_BY_FRAME

SAME_SPOT = 0.01  # of the pitch, or half a mark's size if that is more
MIN_SCATTER = 0.001  # of the pitch: no marker is taken to be better than this
ALIKE_SIZE = log(1.5)  # two marks closer in size than this cannot be told apart by it
MARK_SIZE = log(3.5)  # anything further from the usual size is not the marker's work


@dataclass(eq=False)
class Spot:
    """One thing on the specimen, with every sighting of it."""

    seen: list[Seen]

    @property
    def off_mm(self) -> complex:
        return sum(seen.off_mm for seen in self.seen) / len(self.seen)

    @property
    def runs(self) -> set[int]:
        return {seen.run for seen in self.seen}

    @property
    def size_mm(self) -> float:
        return median(seen.size_mm for seen in self.seen)

    @property
    def strong(self) -> bool:
        return any(seen.strong for seen in self.seen)


@dataclass(eq=False)
class Place:
    """What was seen at and around one place on the pitch."""

    used: dict[int, list[Seen]] = field(default_factory=dict)  # by run
    rivals: list[Seen] = field(default_factory=list)  # equally likely to be the mark
    extras: list[Spot] = field(default_factory=list)
    strays: list[Seen] = field(default_factory=list)  # probably the mark, at a wrong position

    @property
    def sightings(self) -> list[Seen]:
        return [seen for run in self.used.values() for seen in run]

    @property
    def size_mm(self) -> float | None:
        sizes = [seen.size_mm for seen in self.sightings if seen.whole]
        return median(sizes) if sizes else None


@dataclass(frozen=True)
class Usual:
    """What this specimen's marks are like."""

    pitch_mm: float
    size_mm: float
    scatter_mm: float  # of marks about their places
    runs: int

    def size_within(self, spot: Spot, log_ratio: float) -> bool:
        return abs(log(max(spot.size_mm, 1e-9) / max(self.size_mm, 1e-9))) <= log_ratio

    def in_place(self, off_mm: complex) -> bool:
        return abs(off_mm) <= 5 * self.scatter_mm


def match(passes: Sequence[Pass], pitch_mm: float) -> tuple[dict[int, Place], Usual]:
    """The places of one segment that anything was seen near. Sets each sighting's ``used``."""
    near: dict[int, list[Seen]] = defaultdict(list)
    for one in passes:
        for seen in one.seen:
            if seen.candidate:
                near[seen.place].append(seen)
    nearest = [min(group, key=lambda seen: abs(seen.off_mm)) for group in near.values()]
    usual = Usual(
        pitch_mm,
        size_mm=median(seen.size_mm for seen in nearest),
        scatter_mm=max(median(abs(seen.off_mm) for seen in nearest), MIN_SCATTER * pitch_mm),
        runs=len(passes),
    )
    return {place: _decide(near[place], usual) for place in sorted(near)}, usual


def _decide(near: Sequence[Seen], usual: Usual) -> Place:
    spots = _gather([seen for seen in near if not seen.by_operator], usual)
    picked = [s for s in near if s.by_operator and abs(s.off_mm) <= 2 * REACH * usual.pitch_mm]
    possible = [spot for spot in spots if _could_be_the_mark(spot, usual)]
    likeliest = _likeliest(possible, picked, usual)
    place = Place()
    for run in sorted({seen.run for seen in near}):
        in_run = [seen for seen in picked if seen.run == run]
        if in_run:
            last = max(in_run, key=lambda seen: seen.index)
            in_run = [seen for seen in in_run if seen.frame is not last.frame or seen is last]
        else:
            choices = _choices_in_run(run, likeliest, possible)
            in_run = [seen for spot in choices for seen in spot.seen if seen.run == run]
            if len(choices) > 1 or len(likeliest) > 1:
                place.rivals += in_run
                continue
        whole = [seen for seen in in_run if CUT_BY_FRAME not in seen.mark.flags]
        if in_run:
            place.used[run] = whole or in_run
    for seen in place.sightings:
        seen.used = True
    _sort_out_the_rest(place, spots, likeliest, usual)
    return place


def _gather(near: Sequence[Seen], usual: Usual) -> list[Spot]:
    radius_mm = max(usual.size_mm / 2, SAME_SPOT * usual.pitch_mm)
    spots: list[Spot] = []
    frames: dict[int, list[Seen]] = defaultdict(list)
    for seen in near:
        frames[id(seen.frame)].append(seen)
    for in_frame in sorted(frames.values(), key=len, reverse=True):
        free = list(spots)  # two marks of one frame are never one thing
        for seen in in_frame:
            spot = min(free, key=lambda s: abs(s.seen[0].off_mm - seen.off_mm), default=None)
            if spot is not None and abs(spot.seen[0].off_mm - seen.off_mm) <= radius_mm:
                spot.seen.append(seen)
                free.remove(spot)
            else:
                spots.append(Spot([seen]))
    return spots


def _could_be_the_mark(spot: Spot, usual: Usual) -> bool:
    """A faint or odd thing counts only right on its place, and any other within reach."""
    if abs(spot.off_mm) > REACH * usual.pitch_mm:
        return False
    if len(spot.runs) == 1 < usual.runs and all(s.doubtful and not s.strong for s in spot.seen):
        return False
    is_cut = all(CUT_BY_FRAME in seen.mark.flags for seen in spot.seen)
    looks_right = spot.strong and (is_cut or usual.size_within(spot, 1.5 * ALIKE_SIZE))
    return looks_right or usual.in_place(spot.off_mm)


def _likeliest(possible: Sequence[Spot], picked: Sequence[Seen], usual: Usual) -> list[Spot]:
    """The spot that is the mark, or several where nothing tells them apart."""
    if not possible:
        return []
    most_runs = max(len(spot.runs) for spot in possible)
    spots = [s for s in possible if 2 * len(s.runs) > most_runs or usual.in_place(s.off_mm)]
    nearest = min(spots, key=lambda spot: abs(spot.off_mm))
    limit_mm = 2 * abs(nearest.off_mm) + 3 * usual.scatter_mm
    # Spots that no run saw together are one mark, on whose position the runs disagree.
    tied = [s for s in spots if abs(s.off_mm) <= limit_mm and s.runs & nearest.runs]
    tied = [spot for spot in tied if 2 * len(spot.runs) > most_runs] or tied
    tied = [spot for spot in tied if spot.strong and usual.size_within(spot, ALIKE_SIZE)] or tied
    if len(tied) > 1 and picked:
        # An operator's choice in one run settles the others.
        pointed = complex(
            fmean(s.off_mm.real for s in picked), fmean(s.off_mm.imag for s in picked)
        )
        chosen = min(tied, key=lambda spot: abs(spot.off_mm - pointed))
        if abs(chosen.off_mm - pointed) <= max(usual.size_mm / 2, SAME_SPOT * usual.pitch_mm):
            return [chosen]
    return tied


def _choices_in_run(run: int, likeliest: Sequence[Spot], possible: Sequence[Spot]) -> list[Spot]:
    """A run that lacks the likeliest spot may have the same mark at another position."""
    seen_here = [spot for spot in likeliest if run in spot.runs]
    if seen_here or not likeliest:
        return seen_here
    return [spot for spot in possible if run in spot.runs and not spot.runs & likeliest[0].runs]


def _sort_out_the_rest(
    place: Place, spots: Sequence[Spot], likeliest: Sequence[Spot], usual: Usual
) -> None:
    for spot in spots:
        decided = spot in likeliest or any(s.used or s in place.rivals for s in spot.seen)
        if decided or not spot.strong or _was_replaced(spot, place, usual):
            continue
        alike = usual.size_within(spot, ALIKE_SIZE)
        alone = all(len(seen.frame.marks) == 1 for seen in spot.seen)
        if alone and len(spot.runs) == 1 < usual.runs and not spot.runs & set(place.used):
            place.strays += spot.seen if alike else []
        elif alike or (usual.size_within(spot, MARK_SIZE) and 2 * len(spot.runs) > usual.runs):
            place.extras.append(spot)


def _was_replaced(spot: Spot, place: Place, usual: Usual) -> bool:
    """Whether an operator put the mark on top of this detection."""
    return any(
        seen.by_operator and abs(seen.off_mm - spot.off_mm) <= usual.size_mm / 2
        for seen in place.sightings
    )
