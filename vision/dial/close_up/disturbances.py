"""What spoils a width without showing in its fit: clipping, the pointer's blur, JPEG, drawings."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.close_up.layout import Layout
from gaugemark.vision.dial.close_up.profiles import sample
from gaugemark.vision.dial.close_up.strokes import Stroke
from gaugemark.vision.dial.drawn import Drawn
from gaugemark.vision.pixels import Array

CLIPPED_SHARE = 0.25  # of the pixels on or beside a mark; fewer are the tail of the noise
U_CLIPPED_BLURS = 1.0  # a clipped face eats into each edge by an amount that cannot be seen
U_CROWDED_BLURS = 0.1  # the same for the blur of a pointer that runs beside the mark
U_COMPRESSED_GAIN = 2.8  # JPEG shifts an edge by so much more than its misfit tells
BLOCK_PX = 8
BLOCKY_RATIO = 1.5  # of the steps between blocks to those within them; 1 without compression


@dataclass(frozen=True)
class Overdrawn:
    """How much of a stroke's outline is drawn over, in a picture that may have been binned."""

    drawn: Drawn
    binning: int

    @property
    def u_edge_px(self) -> float:
        return self.drawn.u_edge_px / self.binning

    def sides(self, stroke: Stroke, along_px: Array) -> Array:
        """For each of its two sides, whether it is drawn over at each place."""
        across_px = np.outer((-0.5, 0.5), stroke.width_at(along_px))
        return self._near(stroke.at(along_px, across_px), 2 * stroke.blur_px)

    def end(self, stroke: Stroke, along_px: float) -> float:
        """The share of its end that is."""
        across_px = np.linspace(-0.5, 0.5, 9) * stroke.width_at(along_px)
        return float(self._near(stroke.at(np.full(9, along_px), across_px), stroke.blur_px).mean())

    def u_width_px(self, stroke: Stroke) -> float:
        along_px = np.linspace(stroke.clear_px[0], stroke.clear_px[-1], 60)
        shares = self.sides(stroke, along_px).mean(axis=1)
        return float(np.linalg.norm(shares**2) * self.u_edge_px)  # a crossing line costs little

    def _near(self, points: Array, reach_px: float) -> Array:
        originals = ((points + 0.5) * self.binning - 0.5) @ (1, 1j)
        return self.drawn.near(originals, reach_px * self.binning)


def clipped_marks(grey: Array, layout: Layout) -> Array:
    limits = _clipping_levels(grey)
    return np.array([_is_clipped(grey, mark, limits) for mark in layout.marks])


def u_disturbed_px(grey: Array, layout: Layout, clipped: Array) -> Array:
    """For each mark, what these add to its width's uncertainty."""
    blurs, u_shared = np.array([(mark.blur_px, mark.u_shared_px) for mark in layout.marks]).T
    crowded = np.array([_is_crowded(mark, layout) for mark in layout.marks])
    parts = [
        U_CLIPPED_BLURS * blurs * clipped,
        U_CROWDED_BLURS * blurs * crowded,
        U_COMPRESSED_GAIN * u_shared * _is_compressed(grey),
    ]
    return np.linalg.norm(parts, axis=0)


def _is_compressed(grey: Array) -> bool:
    rows = grey[::4].astype(np.float32)
    steps = np.minimum(np.abs(np.diff(rows, axis=1)), np.ptp(rows) / 25).mean(axis=0)
    by_phase = steps[: len(steps) // BLOCK_PX * BLOCK_PX].reshape(-1, BLOCK_PX).mean(axis=0)
    return bool(by_phase.max() > BLOCKY_RATIO * np.median(by_phase))


def _is_crowded(mark: Stroke, layout: Layout) -> bool:
    """Whether the pointer's blur reaches much of what was measured of the mark."""
    for hand in layout.pointers:
        margin_px = mark.width_px / 2 + 2.5 * (mark.blur_px + hand.blur_px)
        if np.mean([hand.covers(point, margin_px) for point in mark.at(mark.clear_px)]) >= 0.25:
            return True
    return False


def _clipping_levels(grey: Array) -> list[float]:
    """Zero, and the top level if it is a converter's full scale, at any depth of bits."""
    top = float(grey.max())
    is_full_scale = top == 1 or (top >= 255 and (top + 1) / 2 ** np.ceil(np.log2(top + 1)) > 0.996)
    return [0.0, top] if is_full_scale else [0.0]


def _is_clipped(grey: Array, mark: Stroke, limits: list[float]) -> bool:
    beside_px = mark.width_px / 2 + 3 * mark.blur_px + 1
    along = np.linspace(mark.clear_px[0], mark.clear_px[-1], 50)
    points = np.rint(mark.at(along, np.array([[-beside_px], [0], [beside_px]])))
    return bool(np.isin(sample(grey, points), limits).mean(axis=1).max() > CLIPPED_SHARE)
