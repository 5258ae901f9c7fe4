"""The straight row of evenly spaced places that best explains some points."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import MAD_TO_SIGMA

MAX_PITCH_ERROR = 0.03  # markers are good to 1 %; past this the job names another pitch
ON_PLACE = 0.1  # of the pitch: a mark this near a place is evidence for the row
REACH = 0.25  # of the pitch: a mark further from a place cannot be that place's mark
VAGUE_PATH = 0.05  # spread across over spread along, above which points show no direction
MAX_TRIALS = 48  # of lines and of phases, which keeps the time linear in the points


@dataclass(frozen=True)
class Lattice:
    """Place ``k`` lies at ``origin_mm + k * pitch_mm * axis``."""

    origin_mm: complex = 0j
    axis: complex = 1 + 0j
    pitch_mm: float = 1.0

    def local(self, at_mm: Any) -> Any:
        """A stage position as (along + i across)."""
        return (at_mm - self.origin_mm) * self.axis.conjugate()

    def stage(self, local_mm: Any) -> Any:
        return self.origin_mm + local_mm * self.axis

    def nearest(self, at_mm: Any) -> tuple[Any, Any]:
        """The nearest place, and the offset from it."""
        local = self.local(at_mm)
        # Not quite a half, so that a mark midway between two places keeps to one in every run.
        place = np.floor(np.real(local) / self.pitch_mm + 0.53)
        return place, local - place * self.pitch_mm

    def renumbered(self, added: int) -> "Lattice":
        return replace(self, origin_mm=self.stage(-added * self.pitch_mm))

    def facing(self, direction: complex) -> "Lattice":
        """The same row, numbered towards ``direction``."""
        return self if (self.axis / direction).real >= 0 else replace(self, axis=-self.axis)


def fit_lattice(points_mm: Array, pitch_mm: float, normal: complex | None = None) -> Lattice | None:
    """The row through most of the points, or None if they do not span two places.

    Points on lines wander along them, so a short row of those takes the lines' ``normal``.
    """
    line = fit_axis(points_mm, pitch_mm)
    if line is None:
        return None
    row, on_axis = line
    local = row.local(points_mm)
    if normal and np.std(local.imag) > VAGUE_PATH * np.std(local.real):
        row = Lattice(row.origin_mm, principal_axis(np.array([0, normal])), pitch_mm)
        on_axis = np.ones(len(points_mm), bool)
    along = np.sort(row.local(points_mm[on_axis]).real)
    pitch = _actual_pitch(along, pitch_mm)
    start = _phase(along, pitch)
    for _ in range(3):
        places = np.round((along - start) / pitch)
        near = inliers(np.abs(along - start - places * pitch), 0.01 * pitch, REACH * pitch)
        if np.ptp(places[near]) == 0:
            break
        slope, start = _straight_line(places[near], along[near])
        if abs(slope / pitch_mm - 1) <= MAX_PITCH_ERROR:
            pitch = slope
    return Lattice(complex(row.stage(start)), row.axis, float(pitch))


def fit_axis(points_mm: Array, pitch_mm: float) -> tuple[Lattice, Array] | None:
    """A line by least median of squares, refined on the points near it, which it also returns."""
    if len(points_mm) < 2:
        return None
    ordered = points_mm[np.argsort((points_mm * principal_axis(points_mm).conjugate()).real)]
    count = len(ordered)
    firsts = np.linspace(0, count - 1, min(count, MAX_TRIALS)).astype(int)
    starts = np.tile(ordered[firsts], 2)
    chords = ordered[np.r_[firsts + count // 2, firsts + count // 3 + 1] % count] - starts
    long_enough = np.abs(chords) > pitch_mm / 2
    if not long_enough.any():
        return None
    starts, chords = starts[long_enough], chords[long_enough]
    across = np.abs(((points_mm - starts[:, None]) * (np.abs(chords) / chords)[:, None]).imag)
    rank = min(count - 1, count // 2 + 1)  # past the two points that every trial passes through
    best = across[np.argmin(np.partition(across, rank, axis=1)[:, rank])]
    near = best <= max(5 * np.partition(best, rank)[rank], 0.02 * pitch_mm)
    axis = principal_axis(points_mm[near])
    return Lattice(complex(points_mm[near].mean()), axis, pitch_mm), near


def principal_axis(points_mm: Array) -> complex:
    """The direction of greatest spread, towards +X, or towards +Y where it is nearer to Y."""
    axis = complex(np.exp(0.5j * np.angle(np.sum((points_mm - points_mm.mean()) ** 2))))
    leading = axis.real if abs(axis.real) >= abs(axis.imag) else axis.imag
    return axis if leading > 0 else -axis


def inliers(distances: Array, floor: float, ceiling: float = np.inf) -> Array:
    """Which distances are no outliers. The smallest always is none."""
    limit = np.clip(4 * MAD_TO_SIGMA * np.median(distances), floor, ceiling)
    return distances <= max(limit, distances.min())


def _straight_line(x: Array, y: Array) -> tuple[float, float]:
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.mean() - slope * x.mean())


def _actual_pitch(along_mm: Array, pitch_mm: float) -> float:
    gaps = np.concatenate([along_mm[lag:] - along_mm[:-lag] for lag in (1, 2, 3, 5, 8)])
    steps = np.round(gaps / pitch_mm)
    gaps, steps = gaps[steps > 0], steps[steps > 0]
    fitting = np.abs(gaps / pitch_mm - steps) <= np.minimum(MAX_PITCH_ERROR * steps, REACH)
    return float(np.median(gaps[fitting] / steps[fitting])) if fitting.any() else pitch_mm


def _phase(along_mm: Array, pitch_mm: float) -> float:
    """The point that most others lie whole pitches from."""
    trials = along_mm[:: max(1, len(along_mm) // MAX_TRIALS)]
    turns = (along_mm - trials[:, None]) / pitch_mm
    support = np.exp(-(((turns - np.round(turns)) / (ON_PLACE / 2)) ** 2)).sum(axis=1)
    return float(trials[np.argmax(support)])
