"""Where round marks may be: circles along which the gradient is radial, of either sign.

This is an orientation annulus (Atherton and Kerbyson) on the doubled gradient angle, so a rim
scores alike whether the light leaves it dark or bright, and straight tool marks cancel out.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from gaugemark.vision.marks.outline import circle_basis
from gaugemark.vision.marks.pyramid import Pyramid, Tile, level_for
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import MAD_TO_SIGMA, mean

RADII_PX = (4.8, 5.9, 7.1, 8.4, 9.8, 11.3, 12.9, 14.6)  # of a level; levels overlap on purpose
SMALL_RADII_PX = (2.4, 3.1, 3.9)  # on the first level only: a finer one would cost four times more
SPOKES = 24
VOTE = 5  # a spoke casts from -VOTE to VOTE, so that the sum of all fits in a byte
NEIGHBOURHOOD_PX = 15  # a gradient counts by how far it stands above those this near
MIN_SCORE = 0.34  # half a clear rim scores about 0.4; bare texture seldom reaches 0.3
SMALL_TILE_PX = 16000  # below it, one gather is quicker than a call for each spoke
GLARE_SCALE = 4  # at this reduction and beyond, a mark is large enough to show a halo or the lamp
LARGE_RADIUS_PX = 77.0
GLARE_TOE = 0.4  # of the mean brightness
SPECK_STEP = 0.45  # of the step inside it: a small seed that steps less at its rim is dust
MATCHED_SHARES = (0.88, 0.94, 1.0, 1.06, 1.13)
MIN_MATCH = 4.5  # standard deviations of the frame's own response
_AROUND = np.ones((3, 3), np.uint8)
_SIDES = np.array([-1, 0, 1])[:, None, None]


@dataclass(frozen=True)
class Seed:
    x_px: float
    y_px: float
    radius_px: float
    score: float
    depth: float = math.inf  # the mean step across the rim, in greys
    wall: float = -math.inf  # the mean grey just inside it

    @property
    def is_large(self) -> bool:
        return self.radius_px > LARGE_RADIUS_PX


def find_seeds(pyramid: Pyramid, low_px: float, high_px: float, allowance: float) -> list[Seed]:
    """Likely circles with radii in this range, the likeliest first."""
    seeds = []
    first = level_for(1.15 * low_px, SMALL_RADII_PX[0])
    for level in range(first, max(first, level_for(1.1 * high_px, RADII_PX[0])) + 1):
        scale, offered = 2**level, SMALL_RADII_PX * (level == first) + RADII_PX
        radii = tuple(r for r in offered if 0.85 * low_px <= r * scale <= 1.1 * high_px)
        if radii:
            tiles = pyramid.tiles(level, int(radii[-1]) + 4)
            circles = np.vstack([_search_tile(tile, scale, radii, allowance) for tile in tiles])
            seeds += _without_specks(pyramid, circles, level, level <= first + 1)
    return sorted(seeds, key=lambda seed: -seed.score)


def seeds_about(x_px: float, y_px: float, low_px: float, high_px: float) -> list[Seed]:
    """Circles of every radius in a range about one point, close enough for one to lock on."""
    radii = low_px * 1.25 ** np.arange(math.log(max(high_px / low_px, 1), 1.25))
    return [Seed(x_px, y_px, float(radius), 0.0) for radius in radii]


def seeds_of_size(pyramid: Pyramid, radius_px: float) -> list[Seed]:
    """The few places where the tone steps most across a circle of about this radius.

    A matched filter: it sums the step itself round the rim, and so sees a mark that is fainter
    than the grain, whose gradients would cast no votes.
    """
    level = level_for(radius_px, 10)
    pixels, scale = pyramid.level(level).astype(np.float32), 2**level
    # No speck or scratch may count for more than the grain does.
    pixels -= cv2.blur(pixels, (int(4 * radius_px / scale) | 1,) * 2)
    limit = 3 * float(np.median(np.abs(pixels[::3, ::3])))
    np.clip(pixels, -limit, limit, out=pixels)
    seeds = []
    for radius in radius_px / scale * np.array(MATCHED_SHARES):
        taps = np.arange(-int(radius) - 4, int(radius) + 5)
        out = np.hypot(taps, taps[:, None]) - radius
        bell = np.exp(-0.5 * (out / 1.2) ** 2)
        ring = bell * (out - np.sum(bell * out) / bell.sum())
        steps = np.abs(cv2.filter2D(pixels, -1, ring.astype(np.float32)))
        _, step, _, (x, y) = cv2.minMaxLoc(steps)
        if step > MIN_MATCH * MAD_TO_SIGMA * np.median(steps[::3, ::3]):
            seeds.append(Seed(x * scale, y * scale, radius * scale, 0.0))
    return seeds


def _search_tile(tile: Tile, scale: int, radii: tuple[float, ...], allowance: float) -> Array:
    """Rows of x, y, radius and score."""
    # Rows are laid end to end, so that a spoke is one offset and its sum one pass over memory.
    pad = int(radii[-1]) + 2
    stride = tile.pixels.shape[1] + 2 * pad
    pixels = _without_glare(tile.pixels) if scale >= GLARE_SCALE else tile.pixels
    votes = _votes(pixels, pad)
    rows, columns = tile.core
    start, count = (pad + rows.start - 1) * stride, (rows.stop - rows.start + 2) * stride
    shifted = np.ndarray(
        (votes.size - count + 2 * pad + 1, count - 2 * pad), np.uint8, votes, 0, (1, 1)
    )
    full = VOTE * SPOKES
    sums = np.zeros((len(radii), count), np.uint8)
    for radius, total in zip(radii, sums[:, pad:-pad], strict=True):
        # What a gradient casts for one spoke, it casts against the spoke at right angles.
        along, across = _spoke_offsets(radius, stride, start + pad, votes.shape[1])
        if count < SMALL_TILE_PX:
            np.add.reduce(shifted[along], axis=0, out=total, initial=full)
            total -= np.add.reduce(shifted[across], axis=0, dtype=np.uint8)
        else:
            total.fill(full)
            for plus, minus in zip(along.tolist(), across.tolist(), strict=True):
                total += shifted[plus]
                total -= shifted[minus]
    # A small circle has few pixels, so chance scores more on it.
    needed = [(MIN_SCORE - allowance) * math.sqrt(max(RADII_PX[0] / r, 1)) for r in radii]
    least = [math.ceil(full * (1 + score)) for score in needed]
    floors, best = np.array(least, np.uint8)[:, None], sums.max(axis=0)
    summits = cv2.dilate(best.reshape(-1, stride), _AROUND).ravel()
    at = np.flatnonzero(((best >= summits) & (best >= min(least)))[stride:-stride]) + stride
    if not len(at):
        return np.empty((0, 4))
    column = at % stride - pad
    at = at[(column >= columns.start) & (column < columns.stop)]
    # Every radius that peaks is kept, since a ring of glare may share its centre with the rim.
    totals = sums[:, at]
    peaks = totals >= floors
    peaks[1:] &= totals[1:] >= totals[:-1]
    peaks[:-1] &= totals[:-1] > totals[1:]
    ranks, which = np.nonzero(peaks)
    at = at[which]
    row, column = np.divmod(at, stride)
    right, down = _lean(best, at, np.array([[1], [stride]]))
    x, y = tile.left - pad + column + right, tile.top + rows.start - 1 + row + down
    found = x * scale, y * scale, np.array(radii)[ranks] * scale, totals[ranks, which] / full - 1
    return np.array(found).T


def _without_glare(pixels: Array) -> Array:
    """On a logarithmic scale, so that neither a halo nor a mirrored lamp outvotes the rim."""
    above = pixels - pixels.min()
    return np.log(above + (GLARE_TOE * cv2.mean(above)[0] + 1e-30))


def _lean(scores: Array, at: Array, steps: Array) -> Array:
    """How far from its pixel each summit lies, by a parabola; a row for each step."""
    before, top, after = scores[at + steps * _SIDES].astype(float)
    return (after - before) / (2 * np.maximum(2 * top - before - after, 1))


def _without_specks(pyramid: Pyramid, circles: Array, level: int, dusty: bool) -> list[Seed]:
    """A speck's blur reaches the smallest circles too; a finer level shows that it ends inside."""
    if not len(circles):
        return []
    x, y, radii, _ = circles.T[:, :, None, None]
    reach = radii * np.array([0.25, 0.7, 1.3])
    out = circle_basis(8)
    tones = pyramid.nearest(x + reach * out[:, :1], y + reach * out[:, 1:2], max(level - 1, 0))
    inner, outer = np.abs(tones[..., 1:] - tones[..., :-1]).sum(axis=1).T / len(out)
    is_speck = dusty & (outer < SPECK_STEP * inner) & (radii.ravel() < RADII_PX[1] * 2**level)
    rows = np.array([*circles.T, outer, tones[:, :, 1].sum(axis=1) / len(out)]).T
    return [Seed(*row) for row in rows[~is_speck].tolist()]


def _votes(pixels: Array, pad: int) -> Array:
    """For each spoke of a quarter turn, how well every gradient lies along it; 0 off the frame."""
    energy = pixels.astype(np.float32)
    xx, yy = cv2.Sobel(energy, -1, 1, 0), cv2.Sobel(energy, -1, 0, 1)
    xy = xx * yy
    np.add(np.square(xx, out=xx), np.square(yy, out=yy), out=energy)
    xx -= yy
    nearby = cv2.blur(energy, (NEIGHBOURHOOD_PX,) * 2, yy)
    flat = 0.05 * mean(nearby[::7, ::7]) + 1e-30  # keeps noiseless parts from voting
    cv2.addWeighted(energy, 1, nearby, 1, flat, energy)
    cosine, sine = (
        cv2.copyMakeBorder(
            cv2.convertScaleAbs(np.divide(part, energy, out=part), alpha=gain, beta=128),
            *(pad,) * 4,
            cv2.BORDER_CONSTANT,
            value=128,
        )
        for part, gain in ((xx, 127), (xy, 254))
    )
    votes = np.empty((SPOKES // 4, *cosine.shape), np.uint8)
    for spoke, vote in enumerate(votes):
        doubled = 2 * math.tau * spoke / SPOKES
        a, b = VOTE / 127 * math.cos(doubled), VOTE / 127 * math.sin(doubled)
        cv2.addWeighted(cosine, a, sine, b, VOTE - 128 * (a + b), vote)
    return votes.reshape(len(votes), -1)


@lru_cache(maxsize=512)
def _spoke_offsets(radius: float, stride: int, start: int, plane: int) -> tuple[Array, Array]:
    """Of the spokes in the first and third quarter of a turn, and of those in the other two."""
    angles = 2 * np.pi * np.arange(SPOKES) / SPOKES
    offsets = np.rint(radius * np.cos(angles)) + stride * np.rint(radius * np.sin(angles))
    quarters = (start + offsets).astype(int).reshape(4, -1) + np.arange(SPOKES // 4) * plane
    return quarters[::2].ravel(), quarters[1::2].ravel()
