"""What one image of a target says of the scale at the image's centre, and of its own tilt."""

from dataclasses import dataclass
from math import atan, cos, exp, hypot, log, sqrt

import numpy as np

from gaugemark.measure.camera_lens import SIGNIFICANCE, LensFit, project
from gaugemark.vision.pixels import Array

LEVEL_STRETCH = 0.002  # between the two axes: a tilt of 3.6°; below it a target counts as level
LEVEL_PERSPECTIVE = 0.003  # change of scale from the centre to a corner, likewise
USUAL_DISTORTION = 0.01  # in the corner, of a lens that a line scale cannot measure
DOT_SHIFT = 0.3  # times k1 (pitch / half diagonal)²: a lens moves a large dot's middle outwards
FAR_LENS = 10.0  # working distance in half diagonals; turns a scale's perspective into a tilt


@dataclass(frozen=True)
class Estimate:
    """The uncertainties are relative, and leave out the target's own."""

    pitch_px: float
    u_fit: float
    u_tilt: float = 0.0
    log_aspect: float = 0.0
    u_aspect: float = 0.0
    stretch: float = 0.0  # of the pattern's longest direction over its shortest, less 1
    perspective: float = 0.0
    tilted: bool = False

    @property
    def u(self) -> float:
        return hypot(self.u_fit, self.u_tilt)


def grid_estimate(
    fit: LensFit, richer: LensFit, view: int, spread: float, radius_px: float
) -> Estimate:
    """A tilt shortens the grid one way; so do pixels that are not square, but only along an axis.

    Perspective in the shortened direction, or a shortening off the axes, marks a tilt. The pitch
    is then taken along the direction that the tilt leaves alone. The fit's places were divided
    by ``spread``.
    """
    local, u_local = _local_with_u(fit, view)
    other, u_other = _local_with_u(richer, view)
    log_scale, stretch, slope = local[0], complex(*local[1:3]), complex(*local[3:])
    u_large = DOT_SHIFT * sum(fit.distortion[:1]) * (exp(log_scale) / spread) ** 2
    u_fit = hypot(u_other[0], other[0] - log_scale, u_large)
    perspective = abs(slope) if abs(slope) > SIGNIFICANCE * hypot(*u_local[3:]) else 0.0
    is_stretched = abs(stretch) > max(LEVEL_STRETCH, SIGNIFICANCE * u_local[1])
    is_oblique = abs(stretch.imag) > max(LEVEL_STRETCH, SIGNIFICANCE * u_local[2])
    recedes = perspective > LEVEL_PERSPECTIVE
    shortened_as_it_recedes = recedes and cos(np.angle(-stretch / slope**2)) > 0.7
    u_stretch = abs(stretch) / 2 / sqrt(3) if is_stretched else 0.0
    by_tilt = is_oblique or shortened_as_it_recedes
    return Estimate(
        pitch_px=radius_px / spread * exp(log_scale + (abs(stretch) / 2 if by_tilt else 0.0)),
        u_fit=u_fit,
        u_tilt=hypot(u_stretch, perspective / sqrt(3) if recedes else 0.0),
        log_aspect=0.0 if by_tilt else stretch.real,
        u_aspect=hypot(u_local[1], 2 * u_stretch, stretch.imag),
        stretch=exp(abs(stretch)) - 1 if is_stretched else 0.0,
        perspective=perspective,
        tilted=is_oblique or recedes,
    )


def scale_estimate(
    seen: Array, places: Array, leans_rad: Array, radius_px: float
) -> tuple[Estimate, Array, Array]:
    """From a stage micrometer's lines; also their residuals, and which of them were used.

    A square term (tilt) and a cubic one (lens) are kept where the lines show them.
    """
    direction = (seen[-1] - seen[0]) / abs(seen[-1] - seen[0])
    along = (seen / direction).real
    used = np.ones(len(along), bool)
    for _ in range(3):
        residuals = _polynomial(along, places, used, 3 if len(along) > 12 else 1)[2]
        used = np.abs(residuals) <= max(6 * np.median(np.abs(residuals)), 1e-3)
    degree = 3 if used.sum() > 6 else 2
    richer = values, u_values, residuals = _polynomial(along, places, used, degree)
    while degree > 1 and abs(values[degree]) < SIGNIFICANCE * u_values[degree]:
        degree -= 1
        values, u_values, residuals = _polynomial(along, places, used, degree)
    # Off the centre, the lens gives the lines another scale: as they show it, or as any lens may.
    bend = abs(richer[0][3] / values[1]) if len(richer[0]) > 3 else 0.0
    aside = float(np.mean((seen / direction).imag))
    u_lens = max(bend, USUAL_DISTORTION) * aside**2 + bend * DOT_SHIFT * (1 / values[1]) ** 2
    if len(richer[0]) <= 3:
        u_lens += USUAL_DISTORTION * float(np.mean(along**2))
    u_fit = hypot(hypot(richer[1][1], richer[0][1] - values[1]) / abs(values[1]), u_lens)
    fan, u_fan, _ = _polynomial(along, leans_rad, used, 1)
    slopes = [(fan[1], u_fan[1])]
    slopes += [(2 * values[2] / values[1], 2 * u_values[2] / values[1])] if degree > 1 else []
    perspective = hypot(*(slope for slope, u in slopes if abs(slope) > SIGNIFICANCE * abs(u)))
    tilted = perspective > LEVEL_PERSPECTIVE
    # One row of lines cannot show how much a tilt has shortened it.
    shortening = 1 - cos(atan(FAR_LENS * perspective / 2))
    u_tilt = hypot(shortening, perspective) / sqrt(3) if tilted else 0.0
    estimate = Estimate(radius_px / abs(values[1]), u_fit, u_tilt, 0, 0, 0, perspective, tilted)
    return estimate, -residuals / values[1] * direction, used


def _polynomial(x: Array, y: Array, used: Array, degree: int) -> tuple[Array, Array, Array]:
    design = np.vander(x, degree + 1, increasing=True)
    inverse = np.linalg.pinv(design[used])
    values = inverse @ y[used]
    residuals = y - design @ values
    scatter = np.linalg.norm(residuals[used]) / sqrt(max(used.sum() - degree - 1, 1))
    return values, scatter * np.linalg.norm(inverse, axis=1), residuals


def _local_with_u(fit: LensFit, view: int) -> tuple[Array, Array]:
    pose, step = fit.poses[view], 1e-6
    local = _local(pose)
    slopes = np.array([_local(pose + step * unit) - local for unit in np.eye(8)]) / step
    return local, np.sqrt(np.abs(np.diag(slopes.T @ fit.pose_covariance(view) @ slopes)))


def _local(pose: Array) -> Array:
    """At the image's centre: log scale, the stretch (two parts) and the log scale's gradient.

    The stretch is log(longest / shortest), at twice the angle of the longest direction.
    """
    to_place = np.linalg.inv(np.append(pose, 1).reshape(3, 3))
    centre = complex(*to_place[:2, 2] / to_place[2, 2])
    step = 1e-4
    points = project(pose, centre + step * np.array([1, -1, 1j, -1j]))[0]
    first, second = (points[::2] - points[1::2]) / (2 * step)
    area = abs((first.conjugate() * second).imag)
    shape = (first**2 + second**2) / (2 * area)
    stretch = shape * (np.arcsinh(abs(shape)) / abs(shape) if shape else 1)
    gradient = 1.5 * to_place[2, :2] / to_place[2, 2]
    return np.array([log(area) / 2, stretch.real, stretch.imag, *gradient])
