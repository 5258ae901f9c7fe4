"""What can be said of a frame at once, while a retake is cheap. ``run`` judges it all again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Literal

from gaugemark.capture.tally import Take, Tally, point_of
from gaugemark.measure.camera import Camera
from gaugemark.vision.marks.model import DRAGGED, Mark
from gaugemark.vision.statistics import MAD_TO_SIGMA
from gaugemark.words import Text, tr

MIN_DISAGREEMENT_MM = 0.008  # more than twice a good machine's own error
ZOOM_CHANGE = 0.08  # one mark's size repeats to a few per cent
MOVED_MM, STILL_MM = 0.05, 0.003
MOVED_PX, STILL_PX = 3.0, 0.3
MM_PER_INCH = 25.4

Mismatch = Literal["zeroed", "video", "readouts", "inches"]
MISMATCHES: dict[Mismatch, Text] = {
    "video": tr("The position has changed, but the picture has not. Is the video frozen?"),
    "readouts": tr(
        "The picture has moved, but the position has not. Check the counter, and that the "
        "specimen is held fast."
    ),
    "inches": tr(
        "The counter seems to show inches. Set it to millimetres, or set the machine up for inches."
    ),
}


@dataclass(frozen=True)
class Stop:
    """A rest with a mark in view, whether or not it was taken."""

    at_mm: complex
    mark_px: complex
    scene: int


def mismatch(stops: Sequence[Stop], now: Stop, pitch_mm: float) -> Mismatch | None:
    """How the stage and the picture contradict each other since the last stop, if they do."""
    if not stops:
        return None
    last = stops[-1]
    step_mm, step_px = now.at_mm - last.at_mm, now.mark_px - last.mark_px
    if abs(step_mm) < STILL_MM and abs(step_px) > MOVED_PX:
        return "readouts"
    if abs(step_mm) > STILL_MM and abs(step_px) < STILL_PX and now.scene == last.scene:
        axes = (now.at_mm.real, step_mm.real), (now.at_mm.imag, step_mm.imag)
        if all(min(abs(at), abs(step)) < STILL_MM for at, step in axes):
            return "zeroed"
        if abs(step_mm) > MOVED_MM:
            return "video"
    if len(stops) > 1:
        steps_mm = step_mm, last.at_mm - stops[-2].at_mm
        earlier_px = last.mark_px - stops[-2].mark_px
        are_pitches = all(abs(abs(one) * MM_PER_INCH / pitch_mm - 1) < 0.15 for one in steps_mm)
        # One mark, nudged along twice, would have moved alike in the picture.
        are_nudges = abs(step_px - earlier_px) < 0.5 * abs(step_px)
        if are_pitches and abs(steps_mm[0] - steps_mm[1]) < 0.3 * abs(step_mm) and not are_nudges:
            return "inches"
    return None


def disagreement(tally: Tally, take: Take, camera: Camera | None) -> Text | None:
    """Of a frame with the other runs of its mark. ``tally`` holds it."""
    mark, run, number = take.seen.mark, take.frame.run, tally.number(take)
    others = [t for t in tally.takes if tally.number(t) == number and t.frame.run != run]
    sizes = [other.seen.mark.size_px for other in others if other.seen.mark]
    if mark and sizes and min(abs(mark.size_px / size - 1) for size in sizes) > ZOOM_CHANGE:
        text = tr("The mark is {ratio:.2f} times as large as before. Was the zoom changed?")
        return text.fill(ratio=mark.size_px / median(sizes))
    along = _along_mm(tally, camera) if camera else {}
    own, gaps_mm = along.get(run, {}), []
    for theirs in (marks for other, marks in along.items() if other != run):
        shifts = [own[n] - theirs[n] for n in own.keys() & theirs.keys() - {number}]
        if camera and len(shifts) >= 2 and number in own.keys() & theirs.keys():
            scatter_mm = MAD_TO_SIGMA * median(abs(one - median(shifts)) for one in shifts)
            field_mm = take.frame.width_px * camera.pixel_um / 1000
            limit_mm = max(MIN_DISAGREEMENT_MM, 6 * scatter_mm, camera.u_scale * field_mm)
            gap_mm = abs(own[number] - theirs[number] - median(shifts))
            if gap_mm < limit_mm:
                return None
            gaps_mm.append(gap_mm)
    if not gaps_mm:
        return None
    text = tr("The mark is {gap:.0f} µm from where the other runs have it. Aim at it again.")
    return text.fill(gap=1000 * min(gaps_mm))


def deviations_mm(tally: Tally, camera: Camera, pitch_mm: float) -> dict[int, float]:
    """Each mark's distance from the first less its nominal, as the mean of its runs so far."""
    found: dict[int, list[float]] = {}
    for marks in _along_mm(tally, camera).values():
        own = {number: at_mm - number * pitch_mm for number, at_mm in marks.items()}
        shared = [own[number] - fmean(found[number]) for number in own.keys() & found.keys()]
        if shared or not found:
            zero_mm = median(shared) if shared else 0.0
            for number, at_mm in own.items():
                found.setdefault(number, []).append(at_mm - zero_mm)
    means = {number: fmean(values) for number, values in sorted(found.items())}
    return {number: mean - means[min(means)] for number, mean in means.items()}


def corner_of(mark: Mark, width_px: int, height_px: int) -> tuple[int, int] | None:
    """The signs (right, down) of the corner that a mark is near. A line has only two sides."""
    right, down = 2 * mark.x_px / width_px - 1, 2 * mark.y_px / height_px - 1
    if mark.kind == "line":
        far = max(right, down, key=abs)
        return (int(math.copysign(1, far)),) * 2 if abs(far) > 0.4 else None
    if min(abs(right), abs(down)) < 0.3:
        return None
    return int(math.copysign(1, right)), int(math.copysign(1, down))


def _along_mm(tally: Tally, camera: Camera) -> dict[int, dict[int, float]]:
    """By run and mark, rising with the marks' numbers; only marks with no rival and no drag."""
    along: dict[int, dict[int, float]] = {}
    for take in tally.takes:
        mark, run = take.seen.mark, take.frame.run
        if mark is None or DRAGGED in mark.flags:
            continue
        lattice = tally.rows[run].lattice
        near_px = lattice.pitch_mm * 500 / camera.pixel_um
        gaps_px = [math.hypot(m.x_px - mark.x_px, m.y_px - mark.y_px) for m in take.seen.marks]
        if sum(gap_px < near_px for gap_px in gaps_px) == 1:
            sense = tally.number_at(run, 1) - tally.number_at(run, 0)
            at_mm = lattice.local(point_of(take, camera)).real
            along.setdefault(run, {})[tally.number(take)] = sense * at_mm
    return along
