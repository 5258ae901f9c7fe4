"""Segments of a specimen: where their frames looked, how they join, and their marks' numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, product
from math import ceil, floor, gcd, hypot, log
from statistics import fmean, median

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen import refusals
from gaugemark.measure.specimen.matching import Place, Usual, match
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.measure.specimen.passes import Pass, are_lines, offsets_mm, stage_mm
from gaugemark.measure.specimen.rows import lay_on_pitch

MAX_PLACES = 100_000  # a 350 mm specimen has hundreds at most
SAME_SIZE = 0.03  # relative: one mark, seen again after the specimen was moved
SAME_GAP_MM = 0.008  # one pair of marks, measured again likewise
MAX_JOININGS = 4096  # ways of sharing marks that are tried


@dataclass(frozen=True)
class Due:
    """A place that lies well inside a frame."""

    frame: Frame
    run: int
    place: int
    x_px: float
    y_px: float
    at_mm: complex


@dataclass(eq=False)
class Segment:
    """A stretch of the specimen that was measured without moving it."""

    passes: Sequence[Pass]
    places: dict[int, Place]
    usual: Usual
    found: list[int]  # the places that hold a mark, in order
    due: list[Due]
    added: int = 0  # to a place, to give its mark's number
    joint: int | None = None  # the number of the mark that ties it to the next segment

    @property
    def name(self) -> str:
        return self.passes[0].segment or ""

    @property
    def span(self) -> int:
        return self.found[-1] - self.found[0] + 1

    def end_image(self, end: int) -> str:
        place = self.places[self.found[end]]
        return (place.sightings + place.rivals)[0].frame.image


def split(passes: Sequence[Pass], camera: Camera, layout: Layout) -> list[Segment]:
    """Each segment with its marks matched across its runs, but not yet numbered."""
    segments = []
    for name, group in groupby(passes, key=lambda one: one.segment):
        runs = list(group)
        lay_on_pitch(runs, layout)
        places, usual = match(runs, layout.pitch_mm)
        found = [k for k, place in places.items() if place.used or place.rivals]
        if len(found) < 2:
            raise refusals.too_few_marks(name)
        if found[-1] - found[0] > MAX_PLACES:
            raise refusals.wrong_pitch(layout.pitch_mm, None, runs[0].on_stage)
        within = range(2 * found[0] - found[-1], 2 * found[-1] - found[0] + 1)
        lines = are_lines(runs)
        due = [d for one in runs for d in _due(one, camera, usual, within, lines)]
        segments.append(Segment(runs, places, usual, found, due))
    if not segments:
        raise refusals.too_few_marks(None)
    return segments


def number(segments: Sequence[Segment], layout: Layout) -> tuple[list[Segment], int]:
    """Numbers the marks. Returns the segments from mark 1 on, and the number of places."""
    _check_no_pitch_is_skipped(segments, layout)
    ordered, shared = _join(list(segments), layout)
    span = sum(segment.span for segment in ordered) - sum(shared)
    first = 1 + _missed_at_start(ordered, span, layout)
    for segment, overlap in zip(ordered, [*shared, 0], strict=True):
        segment.added = first - segment.found[0]
        first += segment.span - overlap
    for before, after in pairwise(ordered):
        before.joint = _best_joint(before, after)
    return ordered, layout.count or span


def _due(one: Pass, camera: Camera, usual: Usual, within: range, lines: bool) -> list[Due]:
    lattice = one.lattice
    corners = [(f, x, y) for f in one.frames for x, y in product((0, f.width_px), (0, f.height_px))]
    reaches = np.abs(offsets_mm(corners, camera)).reshape(-1, 4).max(axis=1)
    nearby = []
    for frame, reach in zip(one.frames, reaches, strict=True):
        centre = lattice.local(stage_mm(frame))
        low = max(within.start, ceil((centre.real - reach) / lattice.pitch_mm))
        high = min(within.stop - 1, floor((centre.real + reach) / lattice.pitch_mm))
        across = 1j * centre.imag if lines else 0
        for place in range(low, high + 1):
            nearby.append((frame, place, lattice.stage(place * lattice.pitch_mm + across)))
    offsets = np.array([at - stage_mm(frame) for frame, _, at in nearby], dtype=complex)
    sizes = np.array([(f.width_px, f.height_px) for f, _, _ in nearby]).reshape(-1, 2)
    pixels = np.column_stack(camera.pixel_at(offsets.real, offsets.imag, *sizes.T))
    margin_px = (usual.size_mm / 2 + 2 * usual.scatter_mm) * 1000 / camera.pixel_um
    margins = np.minimum(margin_px, sizes / 4)
    inside = np.all((pixels >= margins) & (pixels <= sizes - margins), axis=1)
    return [
        Due(frame, one.run, place, x_px, y_px, at)
        for (frame, place, at), (x_px, y_px), ok in zip(
            nearby, pixels.tolist(), inside, strict=True
        )
        if ok
    ]


def _check_no_pitch_is_skipped(segments: Sequence[Segment], layout: Layout) -> None:
    """Marks on every second place mean twice the pitch, unless only those were photographed."""
    steps = [b - a for segment in segments for a, b in pairwise(segment.found)]
    step = gcd(*steps)
    if step == 1:
        return
    looked_between = any(
        s.found[0] < due.place < s.found[-1] and (due.place - s.found[0]) % step
        for s in segments
        for due in s.due
    )
    if sum(steps) + 1 != layout.count or (looked_between and len(steps) > 2):
        spacing_mm = step * segments[0].passes[0].lattice.pitch_mm
        raise refusals.wrong_pitch(layout.pitch_mm, spacing_mm, segments[0].passes[0].on_stage)


def _blank_ends(segments: Sequence[Segment]) -> tuple[int, int]:
    """How many places in a row the frames show before the first mark, and after the last."""

    def beyond(segment: Segment, end: int, step: int) -> int:
        shown = {due.place for due in segment.due}
        count = 0
        while segment.found[end] + step * (count + 1) in shown:
            count += 1
        return count

    return beyond(segments[0], 0, -1), beyond(segments[-1], -1, 1)


def _missed_at_start(segments: Sequence[Segment], span: int, layout: Layout) -> int:
    """Only a frame of bare metal can show that the first or the last mark was missed."""
    if layout.count is None or layout.count == span:
        return 0
    lacking = layout.count - span
    before, after = _blank_ends(segments)
    if not 0 < lacking <= min(before + after, span):
        images = segments[0].end_image(0), segments[-1].end_image(-1)
        raise refusals.wrong_count(layout.count, span, *images)
    if before and after and before + after > lacking:
        raise refusals.unknown_end(layout.count, span)
    return min(before, lacking)


def _join(segments: list[Segment], layout: Layout) -> tuple[list[Segment], tuple[int, ...]]:
    """The segments in order, and how many places each shares with the next.

    One shared mark, in the order of the segments' names, is the rule. The count may call for
    more, and the shared marks' sizes and spacing may show that the order is the opposite.
    """
    if len(segments) == 1:
        return segments, ()
    joinings = [
        (_unlike(order, shared), order is not segments, order, shared)
        for order in (segments, segments[::-1])
        for shared in _ways_to_share(order, layout)
    ]
    named = [joining for joining in joinings if not joining[1]]
    best = min(named, key=lambda joining: joining[0])
    if best[0] > 1:
        best = min(joinings, key=lambda joining: joining[0])
        if best[0] > 1 / 3:
            best = min(named, key=lambda joining: joining[0])
    unlike, opposite, order, shared = best
    tied = [j for j in joinings if j[1] == opposite and j[0] <= max(2 * unlike, 1 / 3)]
    is_rule = set(shared) == {1}
    if len(tied) > 1:
        even = [j for j in tied if len(set(j[3])) == 1]
        if not even:
            raise refusals.unclear_joints([segment.name for segment in segments], layout.count)
        return order, even[0][3]
    if unlike > 1 and not is_rule:
        raise refusals.unclear_joints([segment.name for segment in segments], layout.count)
    return order, shared


def _ways_to_share(order: Sequence[Segment], layout: Layout) -> list[tuple[int, ...]]:
    joints = len(order) - 1
    spare = sum(segment.span for segment in order) - joints - (layout.count or MAX_PLACES)
    most = [min(a.span, b.span, spare + 1) for a, b in pairwise(order)]
    every_way = islice(product(*(range(1, n + 1) for n in most)), MAX_JOININGS)
    return [way for way in every_way if sum(way) == joints + spare] or [(1,) * joints]


def _unlike(order: Sequence[Segment], shared: Sequence[int]) -> float:
    """How unlike the marks taken as shared are. Above 1 they are not the same marks."""
    worst = 0.0
    for (before, after), overlap in zip(pairwise(order), shared, strict=True):
        shift = after.found[0] - (before.found[-1] - overlap + 1)
        pairs = [
            (before.places[k], after.places[k + shift], k)
            for k in before.found[-overlap:]
            if k + shift in after.places and before.places[k].used and after.places[k + shift].used
        ]
        sizes = [abs(log(a.size_mm / b.size_mm)) for a, b, _ in pairs if a.size_mm and b.size_mm]
        if sizes and not are_lines(before.passes):
            worst = max(worst, median(sizes) / SAME_SIZE)
        slips = [_along_mm(before, k) - _along_mm(after, k + shift) for _, _, k in pairs]
        if len(slips) > 1:
            u_mm = median(seen.u_mm for a, _, _ in pairs for seen in a.sightings)
            slip_mm = median(abs(b - a) for a, b in pairwise(slips))
            worst = max(worst, slip_mm / hypot(SAME_GAP_MM, 6 * u_mm))
    return worst


def _along_mm(segment: Segment, place: int) -> float:
    used = segment.places[place].used
    pitch_mm = fmean(one.lattice.pitch_mm for one in segment.passes if one.run in used)
    return place * pitch_mm + fmean(s.off_mm.real for s in segment.places[place].sightings)


def _best_joint(before: Segment, after: Segment) -> int:
    def quality(mark: int) -> tuple[int, int]:
        a, b = before.places[mark - before.added], after.places[mark - after.added]
        return len(a.used.keys() & b.used.keys()), sum(s.whole for s in a.sightings + b.sightings)

    shared = {k + before.added for k in before.found} & {k + after.added for k in after.found}
    joint = max(sorted(shared), key=quality, default=None)
    if joint is None or quality(joint)[0] == 0:
        raise refusals.no_shared_mark(before.name, after.name)
    return joint
