"""The camera's scale, rotation and flips, from the same marks seen at different places."""

from collections.abc import Sequence
from dataclasses import replace
from math import degrees, hypot, sqrt

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.camera_check import Correction
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.measure.specimen.passes import Pass, Seen, offsets_mm, see, stage_mm
from gaugemark.measure.specimen.repeats import Fit, fit_repeats
from gaugemark.measure.specimen.segments import split
from gaugemark.vision.pixels import Array

MIN_LEVER_MM = 0.03  # ten times a stage's own error, which need not be random
MAX_U_FACTOR = 0.02
MAX_U_IF_MOVED = 0.1  # else a specimen that was shifted between the runs would pass for a scale
MAX_U_DISTANCE_MM = 0.003  # that the camera may add: about a good machine's own error
CLEARLY_BETTER = 30.0  # variances by which one mirror must beat the other
U_CORNER_DISTORTION = 0.005  # of a lens that was not calibrated, as a share of the radius
CORNER = 0.35  # of the way from the centre to the corner: a frame beyond it is not for measuring
PIXEL_RANGE_UM = (0.05, 200.0)
MAX_GUESSES = 300
_UNIT = Camera(1000.0, 0.0)  # gives offsets in pixels


def camera_from_stage(frames: Sequence[Frame], layout: Layout) -> Camera | None:
    """The camera that the frames show, or None while the runs are too alike to tell.

    Raises UserError if the marks contradict the layout.
    """
    rough = guess_camera(frames, layout.pitch_mm)
    if rough is None:
        return None
    passes, fits, rough = matched(frames, rough, layout)
    if not fits or fits[0].freedom < 2 or fits[0].lever_mm < MIN_LEVER_MM:
        return None
    best, correction = fits[0], fits[0].correction
    # Student's t: a scatter from few sightings is itself uncertain.
    u = correction.u * sqrt(best.freedom / (best.freedom - 1)) / abs(correction.factor)
    if u > MAX_U_FACTOR or best.u_if_moved > MAX_U_IF_MOVED * abs(correction.factor):
        return None
    offsets = _mean_offsets_mm(passes)
    if u * np.abs(correction.apply(offsets - offsets[0])).max() > MAX_U_DISTANCE_MM:
        return None
    for other in fits[1:]:
        apart = (correction.apply(offsets) - other.correction.apply(offsets)) / passes[
            0
        ].lattice.axis
        if other.cost < best.cost + CLEARLY_BETTER and np.ptp(apart.real) > MAX_U_DISTANCE_MM / 3:
            return None
    camera = correction.of(rough)
    u_scale = hypot(u, U_CORNER_DISTORTION * best.reach**2)
    return replace(  # with no more digits than a record should print
        camera,
        pixel_um=float(f"{camera.pixel_um:.7g}"),
        u_pixel_um=float(f"{u_scale * camera.pixel_um:.3g}"),
        rotation_deg=round(camera.rotation_deg, 5),
        u_rotation_deg=float(f"{degrees(u):.3g}"),
    )


def matched(
    frames: Sequence[Frame], camera: Camera, layout: Layout
) -> tuple[list[Pass], list[Fit], Camera]:
    """The passes with their marks matched, their fits, and the camera that both are in terms of.

    ``frames`` are in the order of capture.
    """
    order = {id(frame): index for index, frame in enumerate(frames)}
    for last in (False, True):
        passes = see(frames, camera)
        split(passes, camera, layout)
        fits = fit_repeats(passes, lambda seen: order[id(seen.frame)])
        first = fits[0].correction if fits else Correction()
        is_close = abs(first.factor - 1) < 0.05 and not first.mirror
        if last or is_close or first.u > MAX_U_IF_MOVED * abs(first.factor):
            break
        camera = first.of(camera)
    return passes, fits, camera


def guess_camera(frames: Sequence[Frame], pitch_mm: float) -> Camera | None:
    """A camera good enough to tell the marks apart: the one that best puts them on their pitch."""
    runs: dict[tuple[str | None, int], list[Frame]] = {}
    for frame in frames:
        if frame.marks and not frame.excluded and frame.x_mm is not None:
            runs.setdefault((frame.segment, frame.run), []).append(frame)
    steps = [_steps(run, pitch_mm) for run in runs.values() if len(run) > 1]
    if not steps:
        return None
    stage, pixels, axes = np.concatenate(steps, axis=1)
    kinds = [frame.marks[0].kind for run in runs.values() for frame in run]
    lines = kinds.count("line") > len(kinds) / 2
    guesses = []
    for mirror in (False, True):
        seen = pixels.conj() if mirror else pixels
        factors = _factors(stage, seen, axes, pitch_mm, lines)
        along = (stage + factors[:, None] * seen) / axes
        places = np.round(along.real / pitch_mm)
        off = along - places * pitch_mm
        off = np.abs(off.real if lines else off - 1j * places * _slant(off, places))
        misfits = np.sqrt(np.mean(np.minimum(off, 0.04 * pitch_mm) ** 2, axis=1))
        guesses += [
            (misfit, factor, mirror) for misfit, factor in zip(misfits, factors, strict=True)
        ]
    if not guesses:
        return None
    _, factor, mirror = min(guesses, key=lambda guess: guess[0])
    return Correction(complex(factor), mirror).of(_UNIT)


def without_corner_views(frames: Sequence[Frame], camera: Camera, pitch_mm: float) -> list[Frame]:
    """Leaves out each frame whose mark is far from the centre, if its run has a better one."""
    shown = [frame for frame in frames if len(frame.marks) == 1 and not frame.excluded]
    offsets = np.array(offsets_mm([(f, f.marks[0].x_px, f.marks[0].y_px) for f in shown], camera))
    points = offsets + [stage_mm(frame) for frame in shown]
    runs = np.array([f"{frame.run} {frame.segment}" for frame in shown])
    spare = set()
    for frame, offset, point, run in zip(shown, np.abs(offsets), points, runs, strict=True):
        corner_mm = hypot(frame.width_px, frame.height_px) / 2 * camera.pixel_um / 1000
        same = (runs == run) & (np.abs(points - point) < pitch_mm / 2)
        if offset > CORNER * corner_mm and (np.abs(offsets[same]) < 0.7 * offset).any():
            spare.add(id(frame))
    return [frame for frame in frames if id(frame) not in spare]


def _steps(run: Sequence[Frame], pitch_mm: float) -> Array:
    """From each frame to the next: the stage's step, the mark's in pixels, and the row's axis."""
    stage = np.diff([stage_mm(frame) for frame in run])
    pixels = np.diff(offsets_mm([(f, f.marks[0].x_px, f.marks[0].y_px) for f in run], _UNIT))
    long = stage[np.abs(stage) > pitch_mm / 2]
    doubled = np.mean(long**2 / np.abs(long) ** 2) if len(long) else 1
    return np.array([stage, pixels, np.full(len(stage), np.exp(0.5j * np.angle(doubled)))])


def _factors(stage: Array, pixels: Array, axes: Array, pitch_mm: float, lines: bool) -> Array:
    """Each makes one step a whole number of pitches, or two steps alike."""
    places = np.round((stage / axes).real / pitch_mm)
    short = places * pitch_mm * axes - stage
    if lines:
        short = (short / axes).real * axes
    signs = np.where(places < 0, -1, 1)
    wanted = np.r_[short, np.diff(short * signs)]
    moved = np.r_[pixels, np.diff(pixels * signs)]
    clearest = np.argsort(-np.abs(moved))[:MAX_GUESSES]
    clearest = clearest[np.abs(moved[clearest]) > 1]
    factors = wanted[clearest] / moved[clearest]
    low, high = PIXEL_RANGE_UM
    return factors[(1000 * np.abs(factors) > low) & (1000 * np.abs(factors) < high)]


def _slant(off: Array, places: Array) -> Array:
    """How far across a step of one pitch goes: the stage's path shows the row only roughly."""
    slants = np.where(places != 0, off.imag / np.where(places, places, 1), 0)
    return np.median(slants, axis=1, keepdims=True)


def _mean_offsets_mm(passes: Sequence[Pass]) -> Array:
    by_mark: dict[tuple[str | None, int], dict[int, list[Seen]]] = {}
    for seen in (seen for one in passes for seen in one.seen if seen.used):
        by_mark.setdefault((seen.frame.segment, seen.place), {}).setdefault(seen.run, []).append(
            seen
        )
    return np.array(
        [
            np.mean([min((s.offset_mm for s in own), key=abs) for own in runs.values()])
            for _, runs in sorted(by_mark.items(), key=lambda item: item[0][1])
        ]
    )
