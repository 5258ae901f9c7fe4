"""The dial's plane as the camera sees it.

Points are complex numbers, x + iy with y down. On the face, the scale's centre is 0 and the short
marks' middles lie on the unit circle.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import biweights, spread

PERSPECTIVE_SIGMA = 0.05  # a dial is seldom nearer the lens than a few of its diameters
SIGNIFICANT_CHI2 = 14.0  # two parameters, at the 0.1 % level
SQUARE_ON = np.radians(2)  # with less tilt than this, perspective needs stronger evidence
LEAST_SCATTER_PX = 0.01


def on_circle(angles: Any) -> Any:
    """The unit vector at each angle, in radians clockwise from up."""
    return -1j * np.exp(1j * angles)


def angle_of(points: Any) -> Any:
    """Radians clockwise from up, from 0 to a whole turn."""
    return np.angle(points * 1j) % (2 * np.pi)


@dataclass(frozen=True)
class Plane:
    """The homography p -> centre + (scale p + shear p*) / (1 + Re(perspective* p))."""

    centre: complex
    scale: complex
    shear: complex = 0j
    perspective: complex = 0j

    @property
    def radius_px(self) -> float:
        """The semi-major axis, which tilt does not shorten."""
        return abs(self.scale) + abs(self.shear)

    @property
    def tilt(self) -> float:
        return float(np.arccos(abs(abs(self.scale) - abs(self.shear)) / self.radius_px))

    @property
    def tilt_direction(self) -> complex:
        """The direction on the face that the tilt shortens; its sign is not known."""
        return complex(1j * np.exp(0.5j * np.angle(self.shear / self.scale)))

    def is_like(self, other: "Plane") -> bool:
        apart_px = abs(self.centre - other.centre), abs(self.radius_px - other.radius_px)
        return max(apart_px) < 0.12 * other.radius_px

    def to_image(self, points: Any) -> Any:
        mirrored = np.conj(points)
        depth = 1 + (self.perspective * mirrored).real
        return self.centre + (self.scale * points + self.shear * mirrored) * (1 / depth)

    def to_face(self, points_px: Any) -> Any:
        offset = points_px - self.centre
        flat = np.conj(self.scale) * offset - self.shear * np.conj(offset)
        flat = flat / (abs(self.scale) ** 2 - abs(self.shear) ** 2)
        return flat / (1 - (self.perspective * np.conj(flat)).real)

    def polar(self, radii: Array, angles: Array) -> Array:
        """Image points, a row for each radius and a column for each angle."""
        rays = on_circle(angles).astype(np.complex64)
        directions = self.scale * rays + self.shear * rays.conj()
        column = radii.astype(np.float32)[:, None]
        reach = column / (1 + column * (self.perspective * rays.conj()).real)
        return self.centre + reach * directions

    def resized(self, factor: float) -> "Plane":
        """The same plane, with the unit circle moved to radius ``factor``."""
        factor = float(factor)
        return Plane(
            self.centre, self.scale * factor, self.shear * factor, self.perspective * factor
        )


@dataclass(frozen=True)
class Sightings:
    """Where marks were seen. A weight of 0 says that a coordinate was not measured."""

    numbers: Array  # of each mark, in divisions
    points_px: Array  # on the unit circle
    round_weights: Array  # for the place round the scale
    radial_weights: Array


def fit_plane(plane: Plane, pitch: float, seen: Sightings, free_pitch: bool) -> tuple[Plane, float]:
    """The plane, and the pitch in radians, that put mark n at n pitches from up.

    Perspective is kept only where the marks show it: without it their ends fix the centre too.
    """
    count = len(seen.numbers)
    given = np.stack([seen.round_weights, seen.radial_weights]).astype(float)
    weights = given.ravel() * plane.radius_px**2
    for _ in range(2):
        design, errors = _linearised(plane, pitch, seen, free_pitch)
        change = np.linalg.solve(*_normal_equations(design, errors, weights))
        left = (errors - design @ change).reshape(2, count)
        least = LEAST_SCATTER_PX / plane.radius_px
        sigmas = [max(spread(e[w > 0]), least) for e, w in zip(left, given, strict=True)]
        weights = np.concatenate(
            [w * biweights(e, s) / s**2 for e, w, s in zip(left, given, sigmas, strict=True)]
        )
        plane, pitch = _moved(plane, change), pitch + change[8]
    design, errors = _linearised(plane, pitch, seen, free_pitch)
    normal, right = _normal_equations(design, errors, weights)
    covariance = np.linalg.inv(normal)
    change = covariance @ right
    perspective = change[6:8] + np.array([plane.perspective.real, plane.perspective.imag])
    pull = np.linalg.solve(covariance[6:8, 6:8], perspective)
    if perspective @ pull < SIGNIFICANT_CHI2 * (1 if plane.tilt > SQUARE_ON else 3):
        change -= covariance[:, 6:8] @ pull
    return _moved(plane, change), float(pitch + change[8])


def _linearised(
    plane: Plane, pitch: float, seen: Sightings, free_pitch: bool
) -> tuple[Array, Array]:
    """Errors round the scale and then along the radius, and how each parameter moves them."""
    ideal = on_circle(seen.numbers * pitch)
    errors = (plane.to_face(seen.points_px) - ideal) / ideal
    one = np.ones_like(ideal)
    moves = [one, 1j * one, ideal, 1j * ideal, ideal.conj(), 1j * ideal.conj()]
    moves += [-ideal * ideal.real, -ideal * ideal.imag, 1j * ideal * seen.numbers * free_pitch]
    design = np.stack(moves, axis=1) / ideal[:, None]
    return np.concatenate([design.imag, design.real]), np.concatenate([errors.imag, errors.real])


def _normal_equations(design: Array, errors: Array, weights: Array) -> tuple[Array, Array]:
    weighted = design.T * weights
    damping = np.array([1.0] * 6 + [PERSPECTIVE_SIGMA**-2] * 2 + [1.0])
    return weighted @ design + np.diag(damping), weighted @ errors


def _moved(plane: Plane, change: Array) -> Plane:
    """The plane after a small homography of the face."""
    shift, scale, shear, perspective = (complex(*change[i : i + 2]) for i in (0, 2, 4, 6))
    both = _matrix(plane) @ _matrix(Plane(shift, 1 + scale, shear, perspective))
    both /= both[2, 2]
    (a, b), (c, d) = both[:2, :2] - np.outer(both[:2, 2], both[2, :2])
    return Plane(
        complex(*both[:2, 2]),
        complex(a + d, c - b) / 2,
        complex(a - d, c + b) / 2,
        complex(*both[2, :2]),
    )


def _matrix(plane: Plane) -> Array:
    last = np.array([plane.perspective.real, plane.perspective.imag, 1])
    first = np.array([plane.scale + plane.shear, 1j * (plane.scale - plane.shear), 0])
    first = first + plane.centre * last
    return np.stack([first.real, first.imag, last])
