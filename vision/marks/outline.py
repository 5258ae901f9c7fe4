"""A round mark's outline: a circle, a little oval perhaps, or a circle dragged along a line."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.pixels import Array


@dataclass(frozen=True)
class Outline:
    x_px: float
    y_px: float
    radius_px: float
    oval_px: tuple[float, float] = (0.0, 0.0)  # the radius's cos 2θ and sin 2θ parts
    half_drag_px: float = 0.0
    drag_rad: float = 0.0

    @property
    def elongation(self) -> float:
        """Length over width."""
        oval_px = math.hypot(*self.oval_px)
        return (self.radius_px + self.half_drag_px + oval_px) / max(self.radius_px - oval_px, 1e-9)

    def moved(self, step: Array) -> "Outline":
        """After a fit on the columns of ``Calipers.basis``."""
        dx, dy, growth, first, second = map(float, step)
        moved = Outline(self.x_px + dx, self.y_px + dy, max(self.radius_px + growth, 1.0))
        if self.half_drag_px:
            turned = self.drag_rad + second / (self.half_drag_px + 1)
            return replace(moved, half_drag_px=max(self.half_drag_px + first, 0.1), drag_rad=turned)
        return replace(moved, oval_px=(self.oval_px[0] + first, self.oval_px[1] + second))

    def depth_px(self, x_px: float, y_px: float) -> float:
        """How far inside the outline a point lies; negative outside."""
        dx, dy = x_px - self.x_px, y_px - self.y_px
        cos, sin = math.cos(self.drag_rad), math.sin(self.drag_rad)
        past_end = max(abs(dx * cos + dy * sin) - self.half_drag_px, 0.0)
        return self.radius_px - math.hypot(past_end, dy * cos - dx * sin)


@dataclass(frozen=True)
class Calipers:
    """Evenly spaced points of an outline, and the outward direction at each."""

    x_px: Array
    y_px: Array
    basis: Array  # how each point moves outwards with x, y, the radius and the two shape terms

    def at(self, offsets_px: Array | float) -> tuple[Array, Array]:
        return self.x_px + self.basis[:, 0] * offsets_px, self.y_px + self.basis[:, 1] * offsets_px

    def profiles(
        self, pyramid: Pyramid, offsets_px: Array, level: int, cubic: bool = False
    ) -> Array:
        x = self.x_px[:, None] + self.basis[:, :1] * offsets_px
        y = self.y_px[:, None] + self.basis[:, 1:2] * offsets_px
        return pyramid.sample(x, y, level, cubic)


def place_calipers(outline: Outline, count: int) -> Calipers:
    if outline.half_drag_px:
        return _round_a_drag(outline, count)
    basis = circle_basis(count)
    radii = outline.radius_px + basis[:, 3:] @ outline.oval_px
    return Calipers(outline.x_px + radii * basis[:, 0], outline.y_px + radii * basis[:, 1], basis)


@cache
def circle_basis(count: int) -> Array:
    return np.insert(waves(count, 1, 2), 2, 1.0, axis=1)


@cache
def waves(count: int, first: int, last: int, odd_only: bool = False) -> Array:
    """Columns cos kθ and sin kθ round a ring, for k from first to last."""
    orders = [k for k in range(first, last + 1) if k % 2 or not odd_only]
    phases = np.outer(2 * np.pi * np.arange(count) / count, orders)
    return np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(count, -1)


def _round_a_drag(outline: Outline, count: int) -> Calipers:
    half, arc = outline.half_drag_px, np.pi * outline.radius_px
    travelled = np.arange(count // 2) * (arc + 2 * half) / (count // 2)  # one end, then one side
    turn = np.minimum(travelled / outline.radius_px, np.pi) - np.pi / 2
    along = half - np.maximum(travelled - arc, 0)
    turn, along = np.concatenate([turn, turn + np.pi]), np.concatenate([along, -along])
    out_x, out_y = np.cos(turn + outline.drag_rad), np.sin(turn + outline.drag_rad)
    shape = np.abs(np.cos(turn)), along / (half + 1) * np.sin(turn)
    return Calipers(
        outline.x_px + along * math.cos(outline.drag_rad) + outline.radius_px * out_x,
        outline.y_px + along * math.sin(outline.drag_rad) + outline.radius_px * out_y,
        np.column_stack([out_x, out_y, np.ones(count), *shape]),
    )
