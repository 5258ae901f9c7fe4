"""Fits one lens, and one perspective for each image, to the points of a grid.

Points are complex numbers, in half diagonals from the image's centre, with y up. The model is
``undistort(point) = homography(place)``, solved by Gauss-Newton.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.measure.camera import lens_shift
from gaugemark.vision.pixels import Array

MAX_RADIAL_TERMS = 4
MIN_TERMS_TO_DECENTRE = 3  # in points, as for so many radial terms
POINTS_PER_TERM = 12
SIGNIFICANCE = 4.0  # standard errors that a lens term needs to be kept
MUCH_WORSE = 1.4  # ratio of the residuals without a term and with it
OUTLIER_MEDIANS = 4.5  # a sound point is this far out once in a million
BLOCKS = 5  # a side, over which residuals are averaged to see how far they are correlated


@dataclass(frozen=True, eq=False)
class Points:
    """One image's points."""

    seen: Array
    places: Array  # centred, and scaled to about the size of ``seen``
    used: Array


@dataclass(frozen=True, eq=False)
class LensFit:
    radial_terms: int
    decentred: bool
    lens: Array  # k1, k2, …, then the decentring's two
    poses: Array  # a row an image: the homography's first eight entries
    covariance: Array  # of the lens, then of each pose
    residuals: tuple[Array, ...]  # of every point, used or not

    @property
    def distortion(self) -> tuple[float, ...]:
        return tuple(self.lens[: self.radial_terms].tolist())

    @property
    def decentring(self) -> tuple[float, ...]:
        return tuple(self.lens[self.radial_terms :].tolist()) or (0.0, 0.0)

    def pose_covariance(self, view: int) -> Array:
        own = slice(len(self.lens) + 8 * view, len(self.lens) + 8 * view + 8)
        return self.covariance[own, own]

    def shift(self, seen: Array) -> tuple[Array, Array]:
        """What undistorting adds to points, and its standard uncertainty."""
        basis = _lens_basis(seen, self.radial_terms, self.decentred)
        covariance = self.covariance[: len(self.lens), : len(self.lens)]
        return basis @ self.lens, np.sqrt(np.sum((basis @ covariance) * basis.conj(), 1).real)


def fit_lens(views: Sequence[Points], floor: float) -> tuple[LensFit, LensFit, list[Points]]:
    """The simplest lens that fits, the next richer one, and the points without their outliers.

    No residual below ``floor`` is an outlier.
    """
    most = min(MAX_RADIAL_TERMS, sum(len(view.seen) for view in views) // POINTS_PER_TERM)
    kept = list(views)
    for _ in range(3):
        loose = _solve(kept, most, decentred=most >= MIN_TERMS_TO_DECENTRE)
        kept = [_without_outliers(*pair, floor) for pair in zip(kept, loose.residuals, strict=True)]
    fit = _solve(kept, most, decentred=most >= MIN_TERMS_TO_DECENTRE)
    if fit.decentred:
        centred = _solve(kept, most, decentred=False)
        fit = fit if _is_needed(fit, slice(most, most + 2), centred) else centred
    richer = _solve(kept, most + 1, fit.decentred)
    while terms := fit.radial_terms:
        simpler = _solve(kept, terms - 1, fit.decentred and terms > 1)
        if _is_needed(fit, slice(terms - 1, terms), simpler):
            break
        richer, fit = fit, simpler
    return fit, richer, kept


def _is_needed(fit: LensFit, terms: slice, without: LensFit) -> bool:
    values = fit.lens[terms]
    is_significant = (
        values @ np.linalg.pinv(fit.covariance[terms, terms]) @ values > SIGNIFICANCE**2
    )
    # Where even the richer lens fits poorly, its errors are too wide to show any term.
    left, left_without = (np.median(np.abs(np.concatenate(f.residuals))) for f in (fit, without))
    return bool(is_significant or left_without > MUCH_WORSE * left)


def _without_outliers(view: Points, residuals: Array, floor: float) -> Points:
    sizes = np.abs(residuals)
    return replace(view, used=sizes <= max(OUTLIER_MEDIANS * float(np.median(sizes)), floor))


def _lens_basis(seen: Array, radial_terms: int, decentred: bool) -> Array:
    """A column for each of the lens's terms, in which the model is linear."""
    count = radial_terms + 2 * decentred
    pairs = np.column_stack([seen.real, seen.imag])
    basis = np.empty((len(seen), count), complex)
    for column, unit in enumerate(np.eye(count, radial_terms + 2)):
        basis[:, column] = lens_shift(pairs, unit[:radial_terms], unit[radial_terms:]) @ [1, 1j]
    return basis


def project(pose: Array, places: Array) -> tuple[Array, Array]:
    """Where a homography puts the places, and its derivatives by the eight entries."""
    terms = np.column_stack([places.real, places.imag, np.ones(len(places))])
    depth = terms[:, :2] @ pose[6:] + 1
    points = (terms @ pose[:3] + 1j * (terms @ pose[3:6])) / depth
    return points, np.hstack([terms, 1j * terms, -points[:, None] * terms[:, :2]]) / depth[:, None]


def _first_pose(view: Points) -> Array:
    places, seen = (np.column_stack([z.real, z.imag])[view.used] for z in (view.places, view.seen))
    return np.asarray(cv2.findHomography(places, seen)[0]).ravel()[:8]


def _solve(views: Sequence[Points], radial_terms: int, decentred: bool) -> LensFit:
    bases = [_lens_basis(view.seen, radial_terms, decentred) for view in views]
    count = bases[0].shape[1]
    values = np.concatenate([np.zeros(count), *map(_first_pose, views)])
    for _ in range(20):
        normal, gradient = np.zeros((len(values), len(values))), np.zeros(len(values))
        residuals = []
        for index, (view, basis) in enumerate(zip(views, bases, strict=True)):
            own = np.r_[:count, count + 8 * index : count + 8 * index + 8]
            projected, by_pose = project(values[own[count:]], view.places)
            residuals.append(view.seen + basis @ values[:count] - projected)
            design = np.hstack([basis, -by_pose])[view.used]
            normal[np.ix_(own, own)] += (design.conj().T @ design).real
            gradient[own] += (design.conj().T @ residuals[-1][view.used]).real
        inverse = np.linalg.pinv(normal, hermitian=True)
        step = inverse @ gradient
        if np.abs(step).max() < 1e-9:
            break
        values -= step
    covariance = inverse * _effective_variance(views, residuals, len(values))
    poses = values[count:].reshape(-1, 8)
    return LensFit(radial_terms, decentred, values[:count], poses, covariance, tuple(residuals))


def _effective_variance(views: Sequence[Points], residuals: Sequence[Array], fitted: int) -> float:
    """A bent target moves neighbouring points alike, and then they do not average down."""
    squares, points, block_squares, blocks = 0.0, 0, 0.0, 0
    for view, residual in zip(views, residuals, strict=True):
        seen, left = view.seen[view.used], residual[view.used]
        x, y = (
            np.floor(BLOCKS * (v - v.min()) / (np.ptp(v) * 1.001)) for v in (seen.real, seen.imag)
        )
        block = np.unique(x * BLOCKS + y, return_inverse=True)[1]
        sums = np.bincount(block, left.real) + 1j * np.bincount(block, left.imag)
        squares, points = squares + np.sum(np.abs(left) ** 2), points + len(left)
        block_squares += np.sum(np.abs(sums) ** 2 / np.bincount(block))
        blocks += len(sums)
    return max(squares / max(2 * points - fitted, 1), block_squares / max(2 * blocks - fitted, 1))
