"""Black or white circle tools, told by the pen that drew their crosshair.

Such a ring lies on a mark's rim, where it stands out from one side only. So its ink is taken as
the excess over the mean of both sides, in which an edge's slope cancels.
"""

from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

from gaugemark.vision.drawings.sheet import MIN_SHOWN, Sheet
from gaugemark.vision.pixels import Array

PLACES = 96  # round a ring
MIN_ROOM = 6  # grey levels: black ink still shows in a pit this dark, over a whole ring
MAX_STEPS = 30_000  # OpenCV samples no longer row
FLANK_PX = 1.1  # from a stroke's edge to bare scene
SMOOTHING_PX = 0.9  # that sampling between pixels adds to a stroke's width
WEAK_SHARE = 0.25  # of a ring may be weaker than its evidence: grain and glints hide some
PEAKED_SHARE = 0.07  # of a ring must stand out from both sides
MIN_FREE = 0.4  # of a ring must be clear of the tools found before it
CHANCE_PX = 6.0  # of any ring may look inked by chance, which is much of a small one
_TURNS = np.exp(2j * np.pi * (np.arange(PLACES) + 0.5) / PLACES)
_ASIDE_PX = np.array([-0.6, 0, 0.6])
_MOVES = np.array(list(product((0, -1, 1), repeat=3)))


@dataclass(frozen=True, eq=False)
class Pen:
    sheet: Sheet
    width_px: float

    def may_have_drawn(self, centres_px: Array, radii_px: Array) -> Array:
        """A quick look at a few places of each ring, which passes over nearly all."""
        covers, _, is_told = self._covers(centres_px, radii_px, _TURNS[2::6])
        is_inked = covers > 0.3 * self._usual_cover
        return (is_inked & is_told).sum(axis=1) > 0.6 * is_told.sum(axis=1)

    @property
    def _usual_cover(self) -> float:
        return self.width_px / (self.width_px + SMOOTHING_PX)

    def evidence(self, centres_px: Array, radii_px: Array, taken: Array) -> Array:
        """For each ring, the ink that most of it holds, over what this pen would leave."""
        covers, peaks, is_told = self._covers(centres_px, radii_px)
        is_free = _sample(taken, centres_px[:, None] + radii_px[:, None] * _TURNS) == 0
        is_told &= is_free
        counts = is_told.sum(axis=1)

        def ranked(values: Array, share: float) -> Array:
            ordered = np.sort(np.where(is_told, values, np.inf), axis=1)
            return ordered[np.arange(len(values)), (share * counts).astype(int)]

        # The foot of a sharp edge has an excess too, but nowhere a peak.
        weak = np.minimum(ranked(covers, WEAK_SHARE), ranked(peaks, 1 - PEAKED_SHARE))
        is_shown = (counts >= MIN_SHOWN * PLACES) & (is_free.mean(axis=1) >= MIN_FREE)
        told_px = 2 * np.pi * radii_px * np.maximum(counts, 1) / PLACES
        share = np.where(is_shown, weak, 0) / self._usual_cover
        return np.minimum(share, 1) - CHANCE_PX / told_px

    def centred(self, centre_px: complex, radius_px: float) -> tuple[complex, float]:
        """The ring nearby that holds the most ink."""
        for step_px in (0.6, 0.4, 0.2, 0.1):
            centres = centre_px + step_px * (_MOVES[:, 0] + 1j * _MOVES[:, 1])
            radii = radius_px + step_px * _MOVES[:, 2]
            covers, _, is_told = self._covers(centres, radii)
            best = (np.clip(covers, -0.2, 1) * is_told[0]).sum(axis=1).argmax()
            centre_px, radius_px = complex(centres[best]), float(radii[best])
        return centre_px, radius_px

    def wobble_px(self, centre_px: complex, radius_px: float) -> Array:
        """How far outwards the ink lies, at even steps round a ring of whole pixels."""
        count = min(round(4 * np.pi * radius_px), MAX_STEPS)
        turns = np.exp(2j * np.pi * np.arange(count) / count)
        covers, _, is_told = self._covers(np.full(3, centre_px), radius_px + _ASIDE_PX, turns)
        inner, on, outer = cv2.blur(np.clip(covers, 0, 1) * is_told, (3, 1))
        return np.clip(2 * _ASIDE_PX[-1] * (outer - inner) / (inner + on + outer + 0.2), -0.5, 0.5)

    def _covers(
        self, centres_px: Array, radii_px: Array, turns: Array = _TURNS
    ) -> tuple[Array, Array, Array]:
        """Each place's ink over the mean side and over the inkier one; and if ink can show."""
        flank_px, plane = self.width_px / 2 + FLANK_PX, self.sheet.plane
        middles = centres_px[:, None] + radii_px[:, None] * turns
        inner, on, outer = (_sample(plane, middles + k * flank_px * turns) for k in (-1, 0, 1))
        grounds = np.stack([(inner + outer) / 2, np.maximum(inner, outer)])
        covers, peaks = (on - grounds) / np.maximum(255 - grounds, MIN_ROOM)
        height, width = plane.shape
        x, y = middles.real, middles.imag
        is_inside = (x > 1) & (x < width - 2) & (y > 1) & (y < height - 2)
        return covers, peaks, is_inside & (grounds[0] <= 255 - MIN_ROOM)


def _sample(image: Array, points_px: Array) -> Array:
    x, y = points_px.real.astype(np.float32), points_px.imag.astype(np.float32)
    return cv2.remap(image, x, y, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE).astype(np.float32)
