"""A coarse search over all sizes for features that repeat in two directions."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

SIGMAS_PX = (1.3, 1.85)  # tried in each octave
MIN_SIDE_PX = 16
MAX_PEAKS = 60_000
MAX_SAMPLES = 150  # peaks whose neighbours are looked at
DARK_FLOOR = 0.05  # of the brightest: keeps the noise of unlit parts from looking like contrast
MIN_LIKENESS = 0.3  # correlation of a cell with the next
REGULAR = 0.09  # of the pitch: how far opposite neighbours may be from mirroring each other


@dataclass(frozen=True, eq=False)
class Trial:
    """The peaks of one size and polarity, with those of them that sit in a regular cell."""

    points_px: Array
    seeds: Array  # rows of (point, step, other step), complex
    pitch_px: float
    score: float  # about the area that repeats, times its contrast


def shrink(image: Array, factor: int) -> Array:
    """Block means. Pixel ``i`` of the result lies at ``(i + 0.5) * factor - 0.5``."""
    height, width = image.shape[0] // factor, image.shape[1] // factor
    whole = image[: height * factor, : width * factor]
    return cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)


def enlarged(points_px: Array, factor: float) -> Array:
    """Points of a shrunk image in the original's pixels."""
    return (points_px + 0.5 + 0.5j) * factor - 0.5 - 0.5j


def search(grey: Array, corners: bool) -> list[Trial]:
    """Every size at which blobs, or a chessboard's saddles, repeat. The best comes first."""
    trials = []
    level, factor = grey, 1
    while min(level.shape) >= MIN_SIDE_PX:
        for sigma in SIGMAS_PX:
            for polarity, response in _responses(level, sigma, corners):
                points, strengths = _peaks(response, sigma)
                trial = _judge(enlarged(points, factor), strengths, grey, polarity)
                trials += [trial] if trial else []
        level, factor = shrink(level, 2), factor * 2
    return sorted(trials, key=lambda trial: -trial.score)


def _responses(level: Array, sigma: float, corners: bool) -> Iterator[tuple[int, Array]]:
    smooth = cv2.GaussianBlur(level, (0, 0), sigma)
    light = cv2.blur(smooth, (15, 15)) + DARK_FLOOR
    xx, yy = (cv2.Sobel(smooth, -1, *order, scale=sigma**2 / 4) for order in ((2, 0), (0, 2)))
    if corners:
        xy = cv2.Sobel(smooth, -1, 1, 1, scale=sigma**2 / 4)
        yield 0, np.sqrt(np.maximum(xy * xy - xx * yy, 0)) / light
    else:
        dark = (xx + yy) / light
        yield -1, dark
        yield 1, -dark


def _peaks(response: Array, sigma: float) -> tuple[Array, Array]:
    reach = 2 * round(6 * sigma) + 1
    is_peak = response >= cv2.dilate(response, np.ones((5, 5), np.uint8))
    is_peak &= response > 0.4 * cv2.dilate(response, np.ones((reach, reach), np.uint8))
    is_peak &= response > max(0.06 * float(response.max()), 1e-4)
    # Of a flat top, as a drawn target has, keep one pixel.
    is_peak[1:] &= ~is_peak[:-1]
    is_peak[:, 1:] &= ~is_peak[:, :-1]
    rows, columns = np.nonzero(is_peak[1:-1, 1:-1])
    keep = np.sort(np.argsort(-response[rows + 1, columns + 1], kind="stable")[:MAX_PEAKS])
    y, x = rows[keep] + 1, columns[keep] + 1
    top = response[y, x]

    def vertex(before: Array, after: Array) -> Array:
        return (after - before) / np.maximum(2 * (2 * top - before - after), 1e-12)

    across = vertex(response[y, x - 1], response[y, x + 1])
    down = vertex(response[y - 1, x], response[y + 1, x])
    return x + across + 1j * (y + down), top


def _judge(points: Array, strengths: Array, grey: Array, polarity: int) -> Trial | None:
    if len(points) < 9:
        return None
    # Sampled by strength, so that a small target is not lost among the grain around it.
    shares = np.cumsum(strengths.astype(float) ** 2)
    draws = (np.arange(MAX_SAMPLES) + 0.5) / MAX_SAMPLES * shares[-1]
    sampled, repeats = np.unique(np.searchsorted(shares, draws), return_counts=True)
    first, second, regular = _steps(points, points[sampled])
    if not regular.any():
        return None
    pitches = np.abs(first)
    pitch = float(np.median(pitches[regular]))
    regular &= np.abs(pitches / pitch - 1) < 0.25
    if not regular.any():
        return None
    share = repeats[regular].sum() / MAX_SAMPLES
    strength = float(np.median(strengths[sampled[regular]]))
    count = min(share * shares[-1] / strength**2, len(points))
    seeds = np.column_stack([points[sampled], first, second])[regular]
    # The edges of wide lines make even rows of peaks too, but the picture does not repeat on them.
    sign = 1 if polarity else -1
    if any(sign * likeness(grey, seeds[:, 0], seeds[:, k], pitch) < MIN_LIKENESS for k in (1, 2)):
        return None
    # Dark dots leave bright gaps on the same pitch, but the dots have the edges to measure.
    is_gaps = polarity * np.sum(_cells_at(grey, seeds[:, 0], pitch) ** 3) < 0
    return Trial(points, seeds, pitch, share * count * pitch**2 * strength / (10 if is_gaps else 1))


def _steps(points: Array, sampled: Array) -> tuple[Array, Array, Array]:
    """Each sampled point's two shortest steps, and whether its neighbours mirror them."""
    steps = points.astype(np.complex64) - sampled.astype(np.complex64)[:, None]
    nearest = np.argpartition(steps.real**2 + steps.imag**2, 8, axis=1)[:, :9]
    steps = np.take_along_axis(steps, nearest, axis=1)
    steps = np.take_along_axis(steps, np.argsort(np.abs(steps), axis=1), axis=1)[:, 1:]
    first = steps[:, 0]
    crosses = np.abs(np.sin(np.angle(steps * first[:, None].conj()))) > 0.7
    second = steps[np.arange(len(steps)), np.argmax(crosses, axis=1)]
    regular = crosses.any(axis=1) & (np.abs(second) < 1.6 * np.abs(first))
    for step in (first, second):
        regular &= np.abs(steps + step[:, None]).min(axis=1) < REGULAR * np.abs(step)
    return first, second, regular


def likeness(grey: Array, points: Array, shifts: Array, pitch_px: float) -> float:
    """The correlation of cells with those ``shifts`` away. Well-lit cells count for more."""
    one, other = _cells_at(grey, points, pitch_px), _cells_at(grey, points + shifts, pitch_px)
    energies = np.sum(one**2, axis=1), np.sum(other**2, axis=1)
    correlations = np.sum(one * other, axis=1) / np.sqrt(energies[0] * energies[1] + 1e-20)
    order = np.argsort(correlations)
    weights = np.cumsum(np.sqrt(np.minimum(*energies))[order])
    return float(correlations[order][np.searchsorted(weights, weights[-1] / 2)])


def _cells_at(grey: Array, points: Array, pitch_px: float) -> Array:
    """A sample of the cells around the points, a row each, less their means."""
    side = max(5, round(pitch_px))
    sample = points[:: max(1, len(points) // 20)].tolist()
    cells = np.array([cv2.getRectSubPix(grey, (side, side), (p.real, p.imag)) for p in sample])
    return cells.reshape(len(cells), -1) - cells.mean(axis=(1, 2))[:, None]
