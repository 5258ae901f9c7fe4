"""Where round marks may be: circles along which the gradient is radial, of either sign.

This is an orientation annulus (Atherton and Kerbyson) on the doubled gradient angle, so a rim
scores alike whether the light leaves it dark or bright, and straight tool marks cancel out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from gaugemark.vision.marks.pyramid import Pyramid, Tile
from gaugemark.vision.pixels import Array

RADII_PX = (4.8, 5.9, 7.1, 8.4, 9.8, 11.3, 12.9, 14.6)  # of a level; levels overlap on purpose
FINEST_RADII = 4  # the finest level is the dearest, so it leaves larger circles to the next
SPOKES = {True: 16, False: 24}  # on the finest level, and on the others
VOTE = 5  # a spoke casts from -VOTE to VOTE, so that the sum of all fits in a byte
NEIGHBOURHOOD_PX = 15  # a gradient counts by how far it stands above those this near
MIN_SCORE = 0.34  # half a clear rim scores about 0.4; bare texture seldom reaches 0.3
MARGIN_PX = 24


@dataclass(frozen=True)
class Seed:
    x_px: float
    y_px: float
    radius_px: float
    score: float


def find_seeds(pyramid: Pyramid, low_px: float, high_px: float) -> list[Seed]:
    """Likely circles with radii in this range, the likeliest first."""
    seeds = []
    for level, radii, spokes in _plan(low_px, high_px):
        for tile in pyramid.tiles(level, MARGIN_PX):
            seeds += _search_tile(tile, 2**level, radii, spokes)
    return sorted(seeds, key=lambda seed: -seed.score)


def _plan(low_px: float, high_px: float) -> Iterator[tuple[int, tuple[float, ...], int]]:
    first = max(0, int(np.log2(1.1 * low_px / RADII_PX[0])))
    for level in range(first, 32):
        scale = 2**level
        finest = level == first and high_px > RADII_PX[-1] * scale
        offered = RADII_PX[:FINEST_RADII] if finest else RADII_PX
        radii = tuple(r for r in offered if 0.85 * low_px <= r * scale <= 1.1 * high_px)
        if RADII_PX[0] * scale > 1.1 * high_px:
            return
        if radii:
            yield level, radii, SPOKES[finest]


def _search_tile(tile: Tile, scale: int, radii: tuple[float, ...], spokes: int) -> list[Seed]:
    height, width = tile.pixels.shape
    pad = int(radii[-1]) + 1
    votes = _votes(tile.pixels, spokes // 2, pad)
    sums = []
    for radius in radii:
        total = np.zeros((height, width), np.uint8)
        for spoke, (dx, dy) in enumerate(_spoke_ends(radius, spokes)):
            top, left = pad + dy, pad + dx
            cv2.add(
                total, votes[spoke % len(votes)][top : top + height, left : left + width], total
            )
        sums.append(total)
    best = sums[0]
    for total in sums[1:]:
        best = cv2.max(best, total)
    full = VOTE * spokes
    floor = int(np.ceil(full * (1 + MIN_SCORE * np.sqrt(SPOKES[False] / spokes))))
    summits = cv2.compare(best, cv2.max(cv2.dilate(best, np.ones((3, 3))), floor), cv2.CMP_GE)
    found = cv2.findNonZero(summits[tile.core])
    if found is None:
        return []
    x, y = (found.reshape(-1, 2) + np.array([tile.core[1].start, tile.core[0].start])).T
    by_radius = np.array([total[y, x] for total in sums], float) / full - 1
    # Every radius that peaks is kept: a ring of glare may share its centre with the rim.
    padded = np.pad(by_radius, ((1, 1), (0, 0)))
    peaks = (by_radius >= padded[:-2]) & (by_radius > padded[2:]) & (by_radius >= floor / full - 1)
    return [
        Seed(
            (tile.left + x[i]) * scale, (tile.top + y[i]) * scale, radii[k] * scale, by_radius[k, i]
        )
        for k, i in zip(*np.nonzero(peaks), strict=True)
    ]


def _votes(pixels: Array, directions: int, pad: int) -> list[Array]:
    """For each direction, how well every pixel's gradient lies along it. Beyond the frame: 0."""
    gx, gy = cv2.Sobel(pixels, cv2.CV_32F, 1, 0), cv2.Sobel(pixels, cv2.CV_32F, 0, 1)
    xy, xx, yy = cv2.multiply(gx, gy), cv2.multiply(gx, gx, gx), cv2.multiply(gy, gy, gy)
    energy = cv2.add(xx, yy)
    small = cv2.resize(energy, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    small = cv2.blur(small, (NEIGHBOURHOOD_PX // 2,) * 2)
    small += 0.05 * cv2.mean(small)[0] + 1e-30  # keeps flat, noiseless parts from voting
    cv2.add(energy, cv2.resize(small, energy.shape[::-1], interpolation=cv2.INTER_NEAREST), energy)
    cosine, sine = (
        cv2.copyMakeBorder(
            cv2.convertScaleAbs(cv2.divide(part, energy, part), alpha=gain, beta=128),
            *(pad,) * 4,
            cv2.BORDER_CONSTANT,
            value=128,
        )
        for part, gain in ((cv2.subtract(xx, yy, xx), 127), (xy, 254))
    )
    doubled = 2 * np.pi * np.arange(directions // 2) / directions
    gains = zip(VOTE / 127 * np.cos(doubled), VOTE / 127 * np.sin(doubled), strict=True)
    votes = [cv2.addWeighted(cosine, a, sine, b, VOTE - 128 * (a + b)) for a, b in gains]
    return votes + [2 * VOTE - vote for vote in votes]  # at right angles, the vote is reversed


@cache
def _spoke_ends(radius: float, spokes: int) -> list[tuple[int, int]]:
    angles = 2 * np.pi * np.arange(spokes) / spokes
    return [(round(radius * np.cos(angle)), round(radius * np.sin(angle))) for angle in angles]
