"""Tests the camera's scale, rotation and flips against the stage.

Wherever a mark falls in the frame, stage position plus image offset must give the same point.
With points as complex numbers, a wrong scale and rotation are one factor on the offset, and a
wrong flip is its conjugate; so each hypothesis is a linear fit.
"""

from cmath import phase, rect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import degrees, hypot, radians

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.lattice import fit_axis, fit_lattice, inliers
from gaugemark.measure.specimen.passes import Pass, Seen, are_lines, stage_mm, usual_normal
from gaugemark.vision.pixels import Array

MIN_LEVER_MM = 0.01  # the stage must have moved the mark about the frame by at least this,
MIN_LEVER_RATIO = 3.0  # and by this many times the scatter that is left
MIN_MISMATCH = 0.003  # relative; an uncorrected lens looks like a scale error of nearly this
MIN_EFFECT_MM = 0.0007  # a smaller one is lost in any machine's own error
SIGNIFICANCE = 4.5  # standard errors
CLEARLY_BETTER = 3.0  # ratio by which another camera must put the marks nearer their pitch
MIN_MARKS = 7  # for the pitch alone to judge a camera
U_UNTESTED_ROTATION_RAD = radians(0.5)  # a camera squared to the stage by eye


@dataclass(frozen=True)
class Correction:
    """Turns an offset by the job's camera into the one that the stage asks for."""

    factor: complex = 1 + 0j
    mirror: bool = False
    scatter_mm: float = 0.0  # left after it
    u: float = np.inf  # of the factor, in each direction
    significant: bool = False

    def apply(self, offsets_mm: Array) -> Array:
        return self.factor * (offsets_mm.conj() if self.mirror else offsets_mm)

    def of(self, camera: Camera) -> Camera:
        """The corrected camera. Two flips equal half a turn: the smaller turn is taken."""
        rotation = degrees(phase(self.factor)) + camera.rotation_deg * (-1 if self.mirror else 1)
        flip_x, flip_y = camera.flip_x, camera.flip_y != self.mirror
        if abs(_wrap(rotation)) > 90:
            rotation, flip_x, flip_y = rotation + 180, not flip_x, not flip_y
        return replace(
            camera,
            pixel_um=camera.pixel_um * abs(self.factor),
            u_pixel_um=camera.u_pixel_um * abs(self.factor),
            rotation_deg=_wrap(rotation),
            flip_x=flip_x,
            flip_y=flip_y,
        )

    @property
    def u_rotation_rad(self) -> float:
        """What is still unknown of the rotation of a camera that passed the test."""
        return min(U_UNTESTED_ROTATION_RAD, hypot(phase(self.factor), self.u))


def rough_camera(
    passes: Sequence[Pass], camera: Camera, pitch_mm: float, better_by: float = CLEARLY_BETTER
) -> Camera:
    """A camera good enough to number the marks with, should the job's be grossly wrong."""
    lines = are_lines(passes)
    runs = [[seen for seen in one.seen if seen.strong] for one in passes if one.on_stage]
    runs = sorted((run for run in runs if len(run) > 3), key=len)[-3:]
    if sum(map(len, runs)) < MIN_MARKS:
        return camera
    columns = [_columns(run) for run in runs]

    def misfit(correction: Correction) -> float:
        offs = []
        for stage, offset in columns:
            points = stage + correction.apply(offset)
            lattice = fit_lattice(points, pitch_mm)
            off = lattice.nearest(points)[1] if lattice else np.full(len(points), pitch_mm)
            offs.append(np.abs(off.real if lines else off))
        return float(np.quantile(np.concatenate(offs), 0.7))

    given = misfit(Correction())
    if given < 0.01 * pitch_mm:
        return camera
    about_own_axis = rect(1, 2 * radians(camera.rotation_deg))
    trials = [Correction(1j**turns) for turns in range(4)]
    trials += [Correction(1j**turns * about_own_axis, mirror=True) for turns in range(4)]
    by_stage = _fit_to_pitch([_number_by_stage(run, pitch_mm) for run in runs], camera)
    best = min([*trials, by_stage] if by_stage else trials, key=misfit)
    # A stage that steps by the pitch fits it best with no offset at all, which proves nothing.
    to_beat = min(given, misfit(Correction(0j)))
    return best.of(camera) if better_by * misfit(best) < to_beat else camera


def check_camera(passes: Sequence[Pass], camera: Camera) -> Correction | None:
    """The correction to the camera that the passes were seen with. None if they cannot test it.

    Repeated sightings test it finely. Without them the pitch still shows a gross error.
    """
    staged = [one for one in passes if one.on_stage]
    runs = [[seen for seen in one.seen if seen.used and seen.whole] for one in staged]
    sightings = [seen for run in runs for seen in run]
    if len(sightings) < 4:
        return None
    run_ids = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    names = sorted({one.segment or "" for one in staged})
    segment_ids = np.array([names.index(one.segment or "") for one in staged])[run_ids]
    places = np.array([seen.place for seen in sightings])
    mark_ids = np.unique(places * len(names) + segment_ids, return_inverse=True)[1]
    correction = _fit(sightings, places, run_ids, mark_ids, camera)
    if correction is not None:
        return correction
    # Runs that repeat each other are one piece of evidence: take one a segment.
    longest = {run[0].frame.segment: run for run in sorted(filter(None, runs), key=len)}
    return _fit_to_pitch([[(seen, seen.place) for seen in run] for run in longest.values()], camera)


def _columns(sightings: Sequence[Seen]) -> tuple[Array, Array]:
    stage = np.array([stage_mm(seen.frame) for seen in sightings])
    return stage, np.array([seen.offset_mm for seen in sightings])


def _number_by_stage(run: Sequence[Seen], pitch_mm: float) -> list[tuple[Seen, int]]:
    """Each frame's best mark, numbered as if the frame were aimed at it."""
    best = [seen for seen in run if seen.index == 0]
    stage = _columns(best)[0]
    line = fit_axis(stage, pitch_mm)
    if line is None:
        return []
    along = line[0].local(stage).real
    order = np.argsort(along)
    steps = np.round(np.diff(along[order], prepend=along.min()) / pitch_mm)
    return [(best[i], int(place)) for i, place in zip(order, np.cumsum(steps), strict=True)]


def _fit_to_pitch(runs: Sequence[Sequence[tuple[Seen, int]]], camera: Camera) -> Correction | None:
    """``runs`` holds sightings with their places."""
    sightings = [seen for run in runs for seen, _ in run]
    if len(sightings) < MIN_MARKS:
        return None
    places = np.array([place for run in runs for _, place in run])
    run_ids = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    return _fit(sightings, places, run_ids, None, camera)


def _fit(
    sightings: Sequence[Seen], places: Array, run_ids: Array, mark_ids: Array | None, camera: Camera
) -> Correction | None:
    """Fits what is left once each run's lie, and each mark's own position if given, are out."""
    columns = np.column_stack(_columns(sightings))
    normal = usual_normal(sightings)
    for run in np.unique(run_ids) if normal else ():
        # Each run may lie at its own angle: turn it so that all the lines are parallel.
        rows = np.flatnonzero(run_ids == run)
        own = usual_normal([sightings[row] for row in rows.tolist()])
        columns[rows] *= np.sqrt((normal / own) ** 2) if normal and own else 1
    groups = np.arange(len(places)) if mark_ids is None else mark_ids
    kept = np.ones(len(places), bool)
    for _ in range(len(places) // 4 + 1):
        marks = None if mark_ids is None else mark_ids[kept]
        left, freedom = _remove_nuisance(columns[kept], places[kept], run_ids[kept], marks)
        if freedom < 3 or np.abs(left[:, 1]).max() < 1e-9:
            return None
        stage, offset = left.T
        fits = (
            _line_fits(stage, offset, normal, freedom)
            if normal
            else _point_fits(stage, offset, freedom)
        )
        residuals = np.abs(min(fits, key=lambda fit: fit[0].scatter_mm)[1])
        informative = np.abs(left).sum(axis=1) > 1e-9
        if inliers(residuals[informative], MIN_EFFECT_MM).all():
            break
        # An outlier taints every sighting of its mark, and the worst outliers hide the others.
        kept &= ~np.isin(groups, groups[kept][residuals > 0.7 * residuals.max()])
    least = min(fit.scatter_mm for fit, _ in fits)
    good = [fit for fit, _ in fits if fit.scatter_mm <= 1.5 * least + MIN_EFFECT_MM / 2]
    best = min(good, key=lambda fit: _change(camera, fit.of(camera)))
    lever_mm = _rms(best.apply(left[:, 1]))
    if lever_mm < max(MIN_LEVER_MM, MIN_LEVER_RATIO * best.scatter_mm):
        return None
    effect_mm = _rms(best.apply(left[:, 1]) - left[:, 1])
    limit = max(MIN_MISMATCH, SIGNIFICANCE * (1 + 6 / freedom) * best.u)
    least_effect_mm = max(MIN_EFFECT_MM, 2 * best.scatter_mm if mark_ids is None else 0)
    differs = effect_mm > limit * _rms(left[:, 1]) and effect_mm > least_effect_mm
    return replace(best, significant=differs)


def _remove_nuisance(
    columns: Array, places: Array, run_ids: Array, mark_ids: Array | None
) -> tuple[Array, int]:
    """Takes out a straight row for each run and a mean for each mark, by turns.

    Returns what is left, and its degrees of freedom.
    """

    def means(values: Array, ids: Array) -> Array:
        sums = np.zeros((ids.max() + 1, *values.shape[1:]), values.dtype)
        np.add.at(sums, ids, values)
        return (sums[ids].T / np.bincount(ids)[ids]).T

    if len(places) == 0:
        return columns, 0
    steps = places - means(places.astype(float), run_ids)
    steps = (steps / np.sqrt(np.maximum(means(steps**2, run_ids), 1e-12)))[:, None]
    left = columns if mark_ids is None else columns - means(columns, mark_ids)
    for _ in range(200):
        before = left
        left = left - means(left, run_ids) - steps * means(steps * left, run_ids)
        left = left if mark_ids is None else left - means(left, mark_ids)
        if np.abs(left - before).max() < 1e-8:
            break
    runs = len(np.unique(run_ids))
    taken = 2 * runs if mark_ids is None else 2 * (runs - 1) + len(np.unique(mark_ids))
    return left, len(places) - taken


def _point_fits(stage: Array, offset: Array, freedom: int) -> list[tuple[Correction, Array]]:
    fits = []
    for mirror, seen in ((False, offset), (True, offset.conj())):
        lever = float(np.vdot(seen, seen).real)
        factor = -complex(np.vdot(seen, stage)) / lever
        residuals = stage + factor * seen
        scatter = float(np.linalg.norm(residuals) / np.sqrt(2 * (freedom - 1)))
        fits.append((Correction(factor, mirror, scatter, scatter / lever**0.5), residuals))
    return fits


def _line_fits(
    stage: Array, offset: Array, normal: complex, freedom: int
) -> list[tuple[Correction, Array]]:
    """A line shows only motion across itself, so a mirror about its normal cannot be seen."""
    stage, across = stage / normal, (offset / normal).real
    moved_along = _rms(stage.imag) > MIN_LEVER_MM
    design = np.column_stack([across, stage.imag] if moved_along else [across])
    inverse = np.linalg.pinv(design)
    solution = -inverse @ stage.real
    residuals = stage.real + design @ solution
    scatter = float(np.linalg.norm(residuals) / np.sqrt(freedom - design.shape[1]))
    factor = complex(solution[0] / (1 - 1j * solution[1:].sum()))
    u = scatter * float(np.linalg.norm(inverse, axis=1).max())
    return [
        (Correction(factor, False, scatter, u), residuals),
        (Correction(factor * normal**2, True, scatter, u), residuals),
    ]


def _change(given: Camera, fitted: Camera) -> float:
    """Ranks cameras that fit equally well: a flip counts as much as a fifth of a degree."""
    flips = (given.flip_x != fitted.flip_x) + (given.flip_y != fitted.flip_y)
    return abs(_wrap(2 * (fitted.rotation_deg - given.rotation_deg))) / 2 + flips / 5


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.abs(values) ** 2)))


def _wrap(angle_deg: float) -> float:
    return (angle_deg + 180) % 360 - 180
