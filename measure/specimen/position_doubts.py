"""Checks positions that were read from a screen against the pitch and the other runs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from math import exp, log
from typing import Literal

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lattice import principal_axis
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.measure.specimen.passes import Pass, stage_mm
from gaugemark.measure.specimen.repeats import (
    MAX_SIGHTINGS,
    Fit,
    Stretch,
    indicators,
    set_apart,
    stretch_gains,
    unexplained,
)
from gaugemark.measure.specimen.stage_camera import guess_camera, matched
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import MAD_TO_SIGMA
from gaugemark.words import UserError

MM_PER_INCH = 25.4
JUMP = 1.6  # pitches: a longer step passes a mark by
NEAR_ZERO = 1.3  # pitches: the first reading after a counter was zeroed, one mark on at most
MIN_ZOOM_CHANGE = 0.04  # one mark's size repeats to about a per cent
MIN_LONE_ZOOM_CHANGE = 0.15  # one frame's focus can do less
MAX_ZOOM_CHANGES = 4

Cause = Literal["inches", "zeroed", "off_pitch", "disagrees", "slipped", "zoom", "new_zero"]


@dataclass(frozen=True)
class PositionDoubt:
    """Frames that cannot be used. ``new_zero`` alone is harmless: a run may have its own."""

    cause: Cause
    frames: tuple[Frame, ...]
    amount: float = 0.0  # millimetres, or a ratio of sizes


def position_doubts(
    frames: Sequence[Frame], camera: Camera | None, layout: Layout
) -> list[PositionDoubt]:
    """``frames`` are in the order of capture; one whose position was not read has none."""
    doubts: list[PositionDoubt] = []

    def sound() -> list[Frame]:
        return [frame for frame in left_out(frames, doubts, layout) if not frame.excluded]

    for check in (_in_inches, _zeroed, _out_of_sequence):
        doubts += check(_runs(sound()), layout)
    # Marks that contradict the layout are met again when they are measured, and told then.
    with suppress(UserError):
        passes, fits = _matched(left_out(frames, doubts, layout), camera, layout)
        if zoomed := list(_zoom_changes(passes, sound())):
            doubts += zoomed
            passes, fits = _matched(left_out(frames, doubts, layout), camera, layout)
        doubts += _named(fits[0].stretches if fits else (), sound(), layout.pitch_mm)
        doubts += _off_pitch(passes, sound(), layout.pitch_mm)
        doubts += _new_zeros(passes, layout.pitch_mm)
    return doubts


def left_out(
    frames: Sequence[Frame], doubts: Sequence[PositionDoubt], layout: Layout
) -> list[Frame]:
    """The frames to measure. Those with no sound position are excluded, or dropped.

    An excluded one stands where its turn in the run puts it, to show that its mark was looked at.
    """
    out = {id(frame) for doubt in doubts if doubt.cause != "new_zero" for frame in doubt.frames}
    out |= {id(frame) for frame in frames if frame.x_mm is None}
    stand_ins = {}
    for run in _runs(frames):
        known = [i for i, frame in enumerate(run) if id(frame) not in out and not frame.excluded]
        points = _points([run[index] for index in known])
        steps = np.diff(points) / np.diff(known)
        steps = steps[np.abs(np.abs(steps) / layout.pitch_mm - 1) < 0.3]
        if not len(steps) or len(run) > (layout.count or len(run)):
            continue
        step = complex(np.median(steps.real), np.median(steps.imag))
        for index, frame in enumerate(run):
            if id(frame) in out:
                nearest = int(np.abs(np.subtract(known, index)).argmin())
                at = complex(points[nearest] + step * (index - known[nearest]))
                stand_ins[id(frame)] = replace(frame, x_mm=at.real, y_mm=at.imag, excluded=True)
    kept = (frame for frame in frames if id(frame) in stand_ins or id(frame) not in out)
    return [stand_ins.get(id(frame), frame) for frame in kept]


def _matched(
    frames: Sequence[Frame], camera: Camera | None, layout: Layout
) -> tuple[list[Pass], list[Fit]]:
    rough = camera or guess_camera(frames, layout.pitch_mm)
    return matched(frames, rough, layout)[:2] if rough else ([], [])


def _runs(frames: Sequence[Frame]) -> list[list[Frame]]:
    runs: dict[tuple[str | None, int], list[Frame]] = {}
    for frame in frames:
        runs.setdefault((frame.segment, frame.run), []).append(frame)
    return list(runs.values())


def _points(frames: Sequence[Frame]) -> Array:
    return np.array([stage_mm(frame) for frame in frames], dtype=complex)


def _others(run: list[Frame], runs: list[list[Frame]]) -> list[list[Frame]]:
    return [one for one in runs if one is not run and one[0].segment == run[0].segment]


def _in_inches(runs: list[list[Frame]], layout: Layout) -> Iterator[PositionDoubt]:
    """Steps in a row that would each be one pitch in inches."""
    for run in runs:
        steps = np.diff(_points(run)) * MM_PER_INCH / layout.pitch_mm
        fits = np.abs(np.abs(steps) - 1) < 0.25
        twice = fits[1:] & fits[:-1] & (np.abs(np.diff(steps)) < 0.4)
        found = {int(index) + step for index in np.flatnonzero(twice) for step in range(3)}
        if len(found) < min(len(run), 5) and not found & {0, len(run) - 1}:
            found = set()  # one mark, nudged about the frame
        points = _points(run)
        for index in range(1, len(run)):
            before = points[index - 1] * (MM_PER_INCH if index - 1 in found else 1)
            as_read, as_inches = np.abs(points[index] * np.array([1, MM_PER_INCH]) - before)
            if abs(as_inches / layout.pitch_mm - 1) < 0.25 and as_read > JUMP * layout.pitch_mm:
                found.add(index)
        if found:
            yield PositionDoubt("inches", tuple(run[index] for index in sorted(found)))


def _zeroed(runs: list[list[Frame]], layout: Layout) -> Iterator[PositionDoubt]:
    """A jump to near zero, after which the run goes on as before."""
    pitch = layout.pitch_mm
    for run in (run for run in runs if len(run) > 2):
        points = _points(run)
        steps = np.diff(points)
        regular = steps[np.abs(np.abs(steps) / pitch - 1) < 0.3]
        if not len(regular):
            continue
        axis = principal_axis(np.r_[regular, -regular])
        usual = pitch * axis * np.sign(np.sum((regular / axis).real))
        spans = [np.ptp((_points(one) / axis).real) for one in _others(run, runs)]
        by_count = layout.count and len({one[0].segment for one in runs}) == 1
        whole_mm = ((layout.count or 0) - 1) * pitch if by_count else max(spans, default=0)
        for index, step in enumerate(steps, start=1):
            jump = step - usual
            if abs(jump) < 0.6 * pitch or not _is_near_zero(points[index], jump, pitch):
                continue
            undone = np.r_[points[:index], points[index:] - jump] / axis
            now = points / axis
            straighter = np.ptp(undone.imag) < np.ptp(now.imag) - 0.6 * pitch
            misfits = [abs(np.ptp(along.real) - whole_mm) / pitch for along in (undone, now)]
            if straighter or misfits[0] < 0.5 < misfits[1]:
                yield PositionDoubt("zeroed", tuple(run[index:] if index > 1 else run[:1]))
                break


def _is_near_zero(reading_mm: complex, jump_mm: complex, pitch_mm: float) -> bool:
    """Whether the axis that jumped most reads about nothing."""
    on_x = abs(jump_mm.real) > abs(jump_mm.imag)
    return abs(reading_mm.real if on_x else reading_mm.imag) < NEAR_ZERO * pitch_mm


def _out_of_sequence(runs: list[list[Frame]], layout: Layout) -> Iterator[PositionDoubt]:
    """A frame far from those taken before and after it, at which no other run has one."""
    pitch = layout.pitch_mm

    def leaps(run: list[Frame]) -> Array:
        points = _points(run)
        steps = np.abs(np.diff(points))
        detours = steps[:-1] + steps[1:] - np.abs(points[2:] - points[:-2])
        return np.r_[steps[0], np.maximum(np.minimum(steps[:-1], steps[1:]), detours), steps[-1]]

    for run in (run for run in runs if len(run) > 2):
        points, own = _points(run), leaps(run)
        others = _others(run, runs)
        usual_mm = max(pitch, float(np.quantile(np.abs(np.diff(points)), 0.3, method="lower")))
        for index in np.flatnonzero(own > JUMP * usual_mm):
            known = np.concatenate([np.delete(points, index), *map(_points, others)])
            is_known = np.abs(known - points[index]).min() < pitch / 2
            is_habit = any(np.abs(leaps(one) - own[index]).min() < pitch / 2 for one in others)
            if not is_known and not is_habit:
                yield PositionDoubt("off_pitch", (run[index],))


def _zoom_changes(passes: Sequence[Pass], frames: Sequence[Frame]) -> Iterator[PositionDoubt]:
    """Stretches of frames in which the marks have another size than in the other runs."""
    order = {id(frame): index for index, frame in enumerate(frames)}
    best = [s for one in passes for s in one.seen if s.index == 0 and s.whole and s.size_mm > 0]
    best = sorted(best, key=lambda seen: order[id(seen.frame)])[:MAX_SIGHTINGS]
    if len(best) < 4:
        return
    sizes = np.log([seen.size_mm for seen in best])
    left = unexplained(indicators([(seen.frame.segment, seen.place) for seen in best]))
    levels = np.zeros(len(best))
    for _ in range(MAX_ZOOM_CHANGES):
        gains, shifts = stretch_gains(left, sizes)
        start, end = divmod(int(gains.argmax()), len(gains))
        left = set_apart(left, start, end)
        noise = MAD_TO_SIGMA * np.median(np.abs(left @ sizes))
        least = MIN_ZOOM_CHANGE if end - start > 2 else MIN_LONE_ZOOM_CHANGE
        if abs(shifts[start, end]) < max(least, 5 * noise):
            break
        levels[start:end] += shifts[start, end]
    alike = np.abs(levels - levels[:, None]) < log(1 + MIN_ZOOM_CHANGE / 2)
    usual = int(alike.sum(axis=1).argmax())
    if len(odd := np.flatnonzero(~alike[usual])):
        ratio = exp(levels[odd[0]] - levels[usual])
        yield PositionDoubt("zoom", tuple(best[index].frame for index in odd), ratio)


def _named(
    stretches: Sequence[Stretch], frames: Sequence[Frame], pitch_mm: float
) -> Iterator[PositionDoubt]:
    order = {id(frame): index for index, frame in enumerate(frames)}
    for stretch in stretches:
        own = tuple({id(seen.frame): seen.frame for seen in stretch.seen}.values())
        following = frames[order[id(own[-1])] + 1 :][:1]
        # Either side of a change of zero may be the one that is set apart.
        after = own[:1] if stretch.to_the_end else following
        is_zero = any(_is_near_zero(stage_mm(f), stretch.by_mm, pitch_mm / 8) for f in after)
        cause: Cause = "disagrees" if len(own) == 1 else "zeroed" if is_zero else "slipped"
        yield PositionDoubt(cause, own, abs(stretch.by_mm))


def _off_pitch(
    passes: Sequence[Pass], frames: Sequence[Frame], pitch_mm: float
) -> Iterator[PositionDoubt]:
    """A frame's only clear mark, which is on no place and which no other run saw there."""
    left = set(map(id, frames))
    for one in passes:
        others = [s for other in passes if other.segment == one.segment for s in other.seen]
        for seen in one.seen:
            in_frame = [s for s in one.seen if s.frame is seen.frame and (s.strong or s.used)]
            if in_frame != [seen] or seen.used or id(seen.frame) not in left:
                continue
            there = [s for s in others if s.place == seen.place and s.run != seen.run]
            if not any(abs(s.off_mm - seen.off_mm) < 0.01 * pitch_mm for s in there):
                yield PositionDoubt("off_pitch", (seen.frame,))


def _new_zeros(passes: Sequence[Pass], pitch_mm: float) -> Iterator[PositionDoubt]:
    for before, after in pairwise(passes):
        shift_mm = after.lattice.origin_mm - before.lattice.origin_mm
        ends = [frame for frame in after.frames if not frame.excluded]
        if before.segment == after.segment and abs(shift_mm) > pitch_mm / 4:
            zeros = [f for f in ends if _is_near_zero(stage_mm(f), shift_mm, pitch_mm / 4)]
            yield from (PositionDoubt("new_zero", (frame,), abs(shift_mm)) for frame in zeros[:1])
