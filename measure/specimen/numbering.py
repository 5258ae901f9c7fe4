"""Joins the segments at the marks that they share, and gives each mark its number."""

from collections.abc import Sequence
from itertools import islice, pairwise, product
from math import gcd, hypot, log
from statistics import fmean, median, median_low

from gaugemark.measure.specimen import notices, refusals
from gaugemark.measure.specimen.model import Layout
from gaugemark.measure.specimen.passes import are_lines
from gaugemark.measure.specimen.segments import MAX_PLACES, Segment
from gaugemark.words import InputError, Notice

UNUSUAL_PITCH_ERROR = 0.012  # relative; a tensile test allows a gauge length 1 %
SAME_SIZE = 0.02  # relative: one mark, seen again after the specimen was moved
SAME_GAP_MM = 0.008  # one pair of marks, measured again likewise
CLEARLY_BETTER = 4.0  # ratio by which the opposite order of the segments must fit better
MAX_JOININGS = 4096  # ways of sharing marks that are tried

Shared = tuple[int, ...]  # how many places each segment shares with the next


def number(segments: Sequence[Segment], layout: Layout) -> tuple[list[Segment], int, list[Notice]]:
    """Returns the segments from mark 1 on, the number of places, and what had to be assumed."""
    _check_no_pitch_is_skipped(segments, layout)
    named = list(reversed(segments) if layout.reverse else segments)
    ordered, shared = _join(named, layout)
    span = sum(segment.span for segment in ordered) - sum(shared)
    first = 1 + _missed_at_start(ordered, span, layout)
    for segment, overlap in zip(ordered, [*shared, 0], strict=True):
        segment.added = first - segment.found[0]
        first += segment.span - overlap
    for before, after in pairwise(ordered):
        before.joint = _best_joint(before, after)
    assumed = [] if ordered == named else [notices.reordered([s.name for s in ordered])]
    spacing_mm = median(one.lattice.pitch_mm for segment in segments for one in segment.passes)
    if abs(spacing_mm / layout.pitch_mm - 1) > UNUSUAL_PITCH_ERROR:
        assumed.append(notices.unusual_pitch(layout.pitch_mm, spacing_mm))
    return ordered, layout.count or span, assumed


def same_size(segment: Segment) -> float:
    """The relative difference in size up to which two sightings may be of one mark."""
    return max(SAME_SIZE, 3 * segment.size_scatter)


def _check_no_pitch_is_skipped(segments: Sequence[Segment], layout: Layout) -> None:
    """Marks on every third place mean thrice the pitch, unless only those were photographed."""
    steps = [b - a for segment in segments for a, b in pairwise(segment.found)]
    step = median_low(steps)
    if step == 1:
        return
    looked_between = any(
        s.found[0] < due.place < s.found[-1] and (due.place - s.found[0]) % step
        for s in segments
        for due in s.due
    )
    count_fits = sum(steps) + 1 == layout.count
    count_fits_step = abs(sum(steps) / step + 1 - (layout.count or 0)) <= 2
    is_no_sample = len(steps) > 2 and (looked_between or step == 2)
    is_skipping = gcd(*steps) > 1 and (not count_fits or is_no_sample)
    if is_skipping or (count_fits_step and not count_fits):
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
        if len(segments) > 1:
            raise refusals.unclear_joints([segment.name for segment in segments], layout.count)
        images = segments[0].end_image(0), segments[-1].end_image(-1)
        raise refusals.wrong_count(layout.count, span, *images)
    if before and after and before + after > lacking:
        raise InputError(
            "[marks] count is {count}, but the marks span {span} places, and the frames show bare "
            "metal past both ends, so it cannot be told which end has a missed mark. Set count = "
            "{span}, or leave out the frames past the sound end.",
            count=layout.count,
            span=span,
        )
    return min(before, lacking)


def _join(named: list[Segment], layout: Layout) -> tuple[list[Segment], Shared]:
    """The segments in order, and how many places each shares with the next.

    One shared mark, in the order of the segments' names, is the rule. The count may call for
    more, and the shared marks' sizes and spacing may show that the order is the opposite.
    """
    if len(named) == 1:
        return named, ()
    order, ways = named, _rated_ways(named, layout)
    opposite = _rated_ways(named[::-1], layout)
    if min(ways.values()) > max(1.0, CLEARLY_BETTER * min(opposite.values())):
        order, ways = named[::-1], opposite
    least = min(ways.values())
    likely = [shared for shared, unlike in ways.items() if unlike <= max(2 * least, 0.5)]
    if len(likely) > 1:
        likely = [shared for shared in likely if len(set(shared)) == 1]
    if not likely or (least > 1 and set(likely[0]) != {1}):
        raise refusals.unclear_joints([segment.name for segment in named], layout.count)
    return order, likely[0]


def _rated_ways(order: Sequence[Segment], layout: Layout) -> dict[Shared, float]:
    return {shared: _unlike(order, shared) for shared in _ways_to_share(order, layout)}


def _ways_to_share(order: Sequence[Segment], layout: Layout) -> list[Shared]:
    joints = len(order) - 1
    spare = sum(segment.span for segment in order) - joints - (layout.count or MAX_PLACES)
    most = [min(a.span, b.span, spare + 1) for a, b in pairwise(order)]
    every_way = islice(product(*(range(1, n + 1) for n in most)), MAX_JOININGS)
    return [way for way in every_way if sum(way) == joints + spare] or [(1,) * joints]


def _unlike(order: Sequence[Segment], shared: Shared) -> float:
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
            worst = max(worst, median(sizes) / same_size(before))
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
        raise InputError(
            "No run measures the mark that segments {before} and {after} share, so they cannot be "
            "joined. Photograph one sound mark in both.",
            before=before.name,
            after=after.name,
        )
    return joint
