"""Inspects a numbered specimen: its defects, its gaps and its disagreements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from math import log
from statistics import median

from gaugemark.measure.specimen import notices
from gaugemark.measure.specimen.agreement import disagreements, tolerance_mm
from gaugemark.measure.specimen.lengths import Track
from gaugemark.measure.specimen.matching import Place
from gaugemark.measure.specimen.model import BY_HAND, CHOSEN, Sighting, Status
from gaugemark.measure.specimen.numbering import same_size
from gaugemark.measure.specimen.passes import Seen, are_lines
from gaugemark.measure.specimen.segments import Due, Segment
from gaugemark.vision.marks.model import DRAGGED
from gaugemark.vision.statistics import MAD_TO_SIGMA
from gaugemark.words import Notice

UNEVEN_SIZE = log(4 / 3)  # a cone's width goes with its depth; sound marks differ by a tenth
UNEVEN_AMONG_EVEN = log(1.2)  # enough where it is also 4 standard deviations of the others
FAINT = 0.45  # of the usual contrast; the light alone changes it by a third along a specimen
DISPLACED_MM = 0.4  # and ten times the others' scatter: more than any marker's own error
SCANNING = 0.25  # with more frames between the marks, the stage was not aimed at them

_WORST_FIRST: tuple[Status, ...] = ("disagrees", "dragged", "uneven", "extra", "flagged", "sound")


@dataclass
class Findings:
    count: int
    notices: list[Notice] = field(default_factory=list)
    statuses: dict[int, Status] = field(default_factory=dict)  # by mark
    sightings: list[Sighting] = field(default_factory=list)

    def tell(self, notice: Notice, status: Status, seen: Sequence[Seen] = ()) -> None:
        self.notices.append(notice)
        self.rate(notice.mark, status, seen)

    def rate(self, mark: int | None, status: Status, seen: Sequence[Seen]) -> None:
        if mark is not None:
            self.statuses[mark] = _worse(self.statuses.get(mark, "sound"), status)
        for one in seen:
            one.status = status if one.status == "unused" else _worse(one.status, status)

    def number(self, segment: Segment, place: int) -> int | None:
        return place + segment.added if 1 <= place + segment.added <= self.count else None


def inspect(segments: Sequence[Segment], tracks: Sequence[Track], count: int) -> Findings:
    findings = Findings(count)
    marks: dict[int, list[Seen]] = {}
    for segment, track in zip(segments, tracks, strict=True):
        for k, place in segment.places.items():
            _inspect_place(findings, segment, k, place)
            if place.used:
                marks.setdefault(k + segment.added, []).extend(place.sightings)
        _inspect_runs(findings, segment, track)
    _inspect_joints(findings, segments)
    _inspect_shapes(findings, marks)
    _inspect_gaps(findings, segments)
    for segment in segments:
        findings.sightings += _sightings(findings, segment)
    findings.notices.sort(key=lambda notice: notice.mark or count + 1)
    findings.sightings.sort(key=lambda s: (s.run, s.mark or 0, s.image, s.index or 0))
    return findings


def _worse(one: Status, other: Status) -> Status:
    return min(one, other, key=_WORST_FIRST.index)


def _inspect_place(findings: Findings, segment: Segment, k: int, place: Place) -> None:
    mark, usual = findings.number(segment, k), segment.usual
    for seen in place.sightings:
        is_flagged = set(seen.mark.flags) - {BY_HAND, CHOSEN}
        findings.rate(mark, "flagged" if is_flagged else "sound", [seen])
    if mark is not None and place.used and all(seen.doubtful for seen in place.sightings):
        findings.notices.append(notices.doubtful(mark, place.sightings[0].frame.image))
    for spot in place.extras:
        image = spot.seen[0].frame.image
        notice = notices.extra(mark, abs(spot.off_mm), image, len(spot.runs), usual.runs)
        findings.tell(notice, "extra", spot.seen)
    for seen in place.strays:
        findings.tell(notices.stray(seen.run, seen.frame.image, mark), "disagrees", [seen])
    if place.rivals and mark is not None:
        images = sorted({seen.frame.image for seen in place.rivals})
        findings.tell(notices.rivals(mark, images), "extra", place.rivals)
    if place.used and mark is not None and not any(s.by_operator for s in place.sightings):
        nearest = min(place.sightings, key=lambda seen: abs(seen.off_mm))
        if abs(nearest.off_mm) > max(DISPLACED_MM, 10 * usual.scatter_mm):
            notice = notices.displaced(mark, abs(nearest.off_mm), nearest.frame.image)
            findings.tell(notice, "uneven", place.sightings)


def _inspect_runs(findings: Findings, segment: Segment, track: Track) -> None:
    found = sorted(disagreements(track), key=lambda disagreement: disagreement.run)
    for run, group in groupby(found, key=lambda disagreement: disagreement.run):
        in_run = list(group)
        seen = {d.mark: segment.places[d.mark - segment.added].used[run] for d in in_run}
        worst = max(in_run, key=lambda disagreement: abs(disagreement.by_mm))
        findings.notices.append(notices.run_disagrees(in_run, seen[worst.mark][0].frame.image))
        for mark, sightings in seen.items():
            findings.rate(mark, "disagrees", sightings)
    limit_mm = 1.5 * tolerance_mm(track)
    for k, place in segment.places.items():
        for run, overlapping in place.used.items():
            along = [seen.off_mm.real for seen in overlapping]
            apart_mm = max(along) - min(along)
            lines = overlapping[0].normal is not None  # seen at different points along them
            if not lines and apart_mm > max(limit_mm, 6 * max(s.u_mm for s in overlapping)):
                images = [seen.frame.image for seen in overlapping]
                notice = notices.frames_disagree(k + segment.added, run, images, apart_mm)
                findings.tell(notice, "disagrees", overlapping)


def _inspect_joints(findings: Findings, segments: Sequence[Segment]) -> None:
    for before, after in pairwise(segments):
        mark = before.joint or 0
        a, b = before.places[mark - before.added], after.places[mark - after.added]
        if a.size_mm and b.size_mm and not are_lines(before.passes):
            u_size = 6 * max(seen.u_mm for seen in a.sightings) / a.size_mm
            if abs(log(a.size_mm / b.size_mm)) > max(2 * same_size(before), u_size):
                image = b.sightings[0].frame.image
                notice = notices.unlike_joint(mark, before.name, after.name, image)
                findings.tell(notice, "disagrees", b.sightings)


def _inspect_shapes(findings: Findings, marks: dict[int, list[Seen]]) -> None:
    """Dragged and uneven marks. Both are the specimen's, so most sightings must show them."""
    sizes, contrasts = {}, {}
    for mark, seen in marks.items():
        fitted = [one for one in seen if BY_HAND not in one.mark.flags]
        dragged = [one for one in seen if DRAGGED in one.mark.flags]
        whole = [one for one in seen if one.whole and one.size_mm > 0]
        if dragged and 2 * len(dragged) >= len(fitted):
            findings.tell(notices.dragged(mark, dragged[0].frame.image), "dragged", seen)
        elif whole:
            sizes[mark] = median(one.size_mm for one in whole)
            contrasts[mark] = median(one.mark.contrast for one in whole)
    if len(sizes) < 3:
        return
    usual_mm, usual_contrast = median(sizes.values()), median(contrasts.values())
    unusual = {mark: abs(log(size_mm / usual_mm)) for mark, size_mm in sizes.items()}
    spread = MAD_TO_SIGMA * median(unusual.values())
    limit = min(UNEVEN_SIZE, max(UNEVEN_AMONG_EVEN, 4 * spread))
    for mark, size_mm in sizes.items():
        image = marks[mark][0].frame.image
        if unusual[mark] > limit:
            notice = notices.uneven_size(mark, size_mm, usual_mm, image)
            findings.tell(notice, "uneven", marks[mark])
        elif contrasts[mark] < FAINT * usual_contrast:
            notice = notices.faint(mark, contrasts[mark] / usual_contrast, image)
            findings.tell(notice, "uneven", marks[mark])


def _unanswered(findings: Findings, segment: Segment) -> Iterator[tuple[int, Due]]:
    """Each frame that should show a mark of which its run has no sighting."""
    for due in segment.due:
        mark, place = findings.number(segment, due.place), segment.places.get(due.place, Place())
        answered = due.run in place.used or any(seen.run == due.run for seen in place.rivals)
        if mark is not None and not answered and not due.frame.excluded:
            yield mark, due


def _inspect_gaps(findings: Findings, segments: Sequence[Segment]) -> None:
    found = {k + segment.added for segment in segments for k in segment.found}
    gaps = [gap for segment in segments for gap in _unanswered(findings, segment)]
    missed: dict[int, str] = {}
    lost: dict[int, list[tuple[int, str]]] = {}
    for mark, due in gaps:
        if mark in found:
            lost.setdefault(due.run, []).append((mark, due.frame.image))
        else:
            missed.setdefault(mark, due.frame.image)
    told = findings.notices
    told += [notices.missed(mark, image) for mark, image in missed.items()]
    told += [notice for run in lost for notice in notices.not_found(run, lost[run])]
    told += [notice for segment in segments for notice in _skipped_by_runs(segment)]
    unseen = set(range(1, findings.count + 1)) - found - missed.keys()
    excluded = unseen & {due.place + segment.added for segment in segments for due in segment.due}
    told += [notices.excluded(sorted(excluded))] if excluded else []
    if unseen - excluded:
        told.append(notices.not_shown(sorted(unseen - excluded), findings.count))
    frames = [frame for segment in segments for one in segment.passes for frame in one.frames]
    explained = {id(due.frame) for _, due in gaps}
    blank = [f.image for f in frames if not (f.marks or f.excluded or id(f) in explained)]
    if 0 < len(blank) <= SCANNING * len(frames):
        told.append(notices.blank_frames(blank))


def _skipped_by_runs(segment: Segment) -> Iterator[Notice]:
    shown = {(due.run, due.place) for due in segment.due}
    for k, place in segment.places.items():
        shown.update((seen.run, k) for seen in place.sightings + place.rivals + place.strays)
    for one in segment.passes:
        skipped = [k + segment.added for k in segment.found if (one.run, k) not in shown]
        if skipped:
            yield notices.skipped(one.run, skipped)


def _sightings(findings: Findings, segment: Segment) -> list[Sighting]:
    sightings = [
        Sighting(
            image=seen.frame.image,
            run=seen.run,
            index=seen.index,
            mark=findings.number(segment, seen.place),
            status=seen.status,
            used=seen.used,
            x_px=seen.mark.x_px,
            y_px=seen.mark.y_px,
            x_mm=seen.at_mm.real,
            y_mm=seen.at_mm.imag,
        )
        for one in segment.passes
        for seen in one.seen
    ]
    for mark, due in _unanswered(findings, segment):
        where = due.x_px, due.y_px, due.at_mm.real, due.at_mm.imag
        sightings.append(Sighting(due.frame.image, due.run, None, mark, "missed", False, *where))
    return sightings
