"""Finds the evenly spaced lines of a stage micrometer."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array, image_centre
from gaugemark.vision.targets.model import Scale
from gaugemark.vision.targets.peaks import MIN_LIKENESS, enlarged, shrink

MIN_LINES = 5
MAX_SIDE_PX = 6000  # a larger image is shrunk first
MIN_STRIP_PX = 8
MIN_FAN_PX = 48  # shorter lines do not show their own directions
EVEN_GAPS = 0.15  # relative difference between neighbouring gaps
MAX_SCATTER = 0.03  # of the pitch, about a smooth curve; grain that happens to line up has more
MAX_LEAN_RAD = 0.02  # lines that lean more in their strip are blurred, and are turned again
DARK_BONUS = 1.3  # where lines and gaps are equally wide, the dark ones are the lines
MAX_MISSED = 2  # lines in a row that dirt may hide


@dataclass(frozen=True, eq=False)
class _Comb:
    """Evenly spaced lines in one strip of the upright image."""

    top: int
    bottom: int
    polarity: int
    columns_px: Array
    contrast: float

    @property
    def pitch_px(self) -> float:
        return float(np.median(np.diff(self.columns_px)))

    @property
    def score(self) -> float:
        lines, height = len(self.columns_px), self.bottom - self.top
        return (lines - 2) * self.contrast * height**0.3 * (DARK_BONUS if self.polarity < 0 else 1)


def find_scale(grey: Array, drawn: Array | None) -> Scale | None:
    """The scale in a float image from 0 to 1. Its pitch is that of its finest lines."""
    factor = int(np.ceil(max(grey.shape) / MAX_SIDE_PX))
    if min(grey.shape) < 2 * MIN_STRIP_PX * factor:
        return None
    image = shrink(grey, factor)
    bare = image if drawn is None else np.where(shrink(drawn, factor) > 0, np.nan, image)
    found = [_measure(bare, normal) for normal in _normals(image)]
    best = max(filter(None, found), key=lambda pair: pair[0], default=None)
    if best is None:
        return None
    return Scale(enlarged(best[1].points_px, factor), best[1].places, best[1].leans_rad)


def _normals(image: Array) -> list[complex]:
    """The two directions across which the image most nearly has parallel lines."""
    factor = max(1, max(image.shape) // 1400)
    small = shrink(image, factor)
    side = cv2.getOptimalDFTSize(max(small.shape))
    window = np.outer(*(np.sin(np.linspace(0, np.pi, n)) for n in small.shape))
    power = np.abs(np.fft.rfft2((small - small.mean()) * window, (side, side))) ** 2
    waves = np.fft.rfftfreq(side) + 1j * np.fft.fftfreq(side)[:, None]
    # By gradient, so that the light's slow changes count for nothing.
    power *= np.abs(waves) ** 2 * (np.abs(waves) > 3 / side)
    # A lone edge is a long ridge in the spectrum, and lines are a peak on it.
    angles = np.round(np.angle(waves, deg=True) * 4).astype(int) % 720
    peaks = np.bincount(angles.ravel(), (power**2).ravel(), 720)
    first = int(np.argmax(peaks))
    peaks[np.arange(first - 60, first + 61) % 720] = 0
    return [complex(np.exp(1j * np.radians(n / 4))) for n in (first, int(np.argmax(peaks)))]


def _measure(image: Array, normal: complex, may_turn: bool = True) -> tuple[float, Scale] | None:
    """The scale whose lines lie across ``normal``, with its score."""
    upright, origin = _turn_upright(image, normal)
    comb = _best_comb(upright)
    if comb is None:
        return None
    places, columns = _follow(_profile(upright[comb.top : comb.bottom]), comb)
    is_seen = _is_seen(upright[comb.top : comb.bottom], columns, comb.pitch_px)
    places, columns = places[is_seen], columns[is_seen]
    if len(places) < MIN_LINES - 1:
        return None
    smooth = np.polynomial.Polynomial.fit(places, columns, min(3, len(places) // 4))
    if np.median(np.abs(columns - smooth(places))) > MAX_SCATTER * comb.pitch_px:
        return None
    middle = (comb.top + comb.bottom) // 2
    upper, lower = (
        _centres(_profile(upright[rows]), columns, comb.pitch_px)
        for rows in (slice(comb.top, middle), slice(middle, comb.bottom))
    )
    leans = (lower - upper) / ((comb.bottom - comb.top) / 2)
    lean = float(np.median(leans))
    across = complex(normal * np.exp(-1j * lean))
    if may_turn and abs(lean) > MAX_LEAN_RAD:
        return _measure(image, across, may_turn=False)
    points = origin + normal * (columns + 1j * (comb.top + comb.bottom - 1) / 2)
    on_normal = points.mean() + across * ((points - points.mean()) / across).real
    is_long = comb.bottom - comb.top >= MIN_FAN_PX
    return comb.score, Scale(on_normal, places, (leans - lean) * is_long)


def _turn_upright(image: Array, normal: complex) -> tuple[Array, complex]:
    """Pixel ``p`` of the result is ``origin + normal * p``. Outside the image it is NaN."""
    height, width = image.shape
    c, s = abs(normal.real), abs(normal.imag)
    size = round(c * width + s * height), round(s * width + c * height)
    origin = complex(*image_centre(width, height)) - normal * complex(*image_centre(*size))
    matrix = np.array(
        [[normal.real, -normal.imag, origin.real], [normal.imag, normal.real, origin.imag]]
    )
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, matrix, size, flags=flags, borderValue=np.nan), origin


def _profile(strip: Array) -> Array:
    """Mean grey down each column, continued flat where the strip is hidden."""
    counts = np.isfinite(strip).sum(axis=0)
    known = np.flatnonzero(counts >= max(1, len(strip) / 2))
    if len(known) == 0:
        return np.zeros(strip.shape[1])
    means = np.nansum(strip[:, known], axis=0) / counts[known]
    return np.interp(np.arange(strip.shape[1]), known, means)


def _is_seen(strip: Array, columns: Array, pitch_px: float) -> Array:
    """False for each line that has a drawn one running along it."""
    is_known = np.isfinite(strip).mean(axis=0) >= 0.5
    inner = np.maximum.accumulate(is_known) & np.maximum.accumulate(is_known[::-1])[::-1]
    gaps = np.flatnonzero(inner & ~is_known)
    return np.abs(columns[:, None] - gaps).min(axis=1, initial=np.inf) >= 0.45 * pitch_px + 1


def _smooth(profile: Array, sigma_px: float) -> Array:
    row = profile[None]
    return cv2.GaussianBlur(row, (0, 1), sigma_px, borderType=cv2.BORDER_REPLICATE)[0]


def _ridges(profile: Array, sigma_px: float) -> Array:
    """Positive on bright lines about as wide as ``sigma_px``, as a share of the light there."""
    wide = _smooth(profile, 2 * sigma_px)
    return (_smooth(profile, sigma_px) - wide) / (wide + 0.1)


def _best_comb(upright: Array) -> _Comb | None:
    combs = list(_combs(upright))
    if not combs:
        return None
    best = max(combs, key=lambda comb: comb.score)
    # The long or bold lines alone make a comb too, at five or ten times the pitch.
    finer = [
        comb
        for comb in combs
        if (ratio := best.pitch_px / comb.pitch_px) > 1.8
        and abs(ratio / round(ratio) - 1) < 0.04
        and len(comb.columns_px) > max(15, 0.4 * ratio * len(best.columns_px))
        and comb.contrast > 0.05 * best.contrast
    ]
    return max(finer, key=lambda comb: comb.score, default=best)


def _combs(upright: Array) -> Iterator[_Comb]:
    height = max(MIN_STRIP_PX, len(upright) // 96)
    while height <= len(upright):
        for top in range(0, len(upright) - height + 1, height // 2):
            profile = _profile(upright[top : top + height])
            sigma = 0.8
            while sigma < len(profile) / (4 * MIN_LINES):
                ridges = _ridges(profile, sigma)
                for polarity in (-1, 1):
                    columns, contrast = _even_run(polarity * ridges)
                    if len(columns) >= MIN_LINES and _repeats(profile, columns):
                        yield _Comb(top, top + height, polarity, columns, contrast)
                sigma *= 2
        height *= 2


def _even_run(ridges: Array) -> tuple[Array, float]:
    """The longest run of peaks with even gaps, and their contrast."""
    inner = ridges[1:-1]
    is_peak = (inner > ridges[:-2]) & (inner >= ridges[2:]) & (inner > 0.12 * ridges.max() + 1e-4)
    peaks = np.flatnonzero(is_peak) + 1
    if len(peaks) < MIN_LINES:
        return peaks[:0], 0.0
    before, top, after = ridges[peaks - 1], ridges[peaks], ridges[peaks + 1]
    columns = peaks + (after - before) / (2 * (2 * top - before - after))
    uneven = np.abs(np.diff(np.log(np.diff(columns)))) > EVEN_GAPS
    breaks = np.flatnonzero(np.concatenate([[True], uneven, [True]]))
    longest = int(np.argmax(np.diff(breaks)))
    run = slice(breaks[longest], breaks[longest + 1] + 1)
    return columns[run], float(np.sort(top[run])[len(top[run]) // 3])


def _repeats(profile: Array, columns: Array) -> bool:
    """The two edges of wide lines make even peaks too, but the profile does not repeat on them."""
    pixels = np.arange(int(columns[0]), int(columns[-2]) + 1)
    next_cell = np.interp(pixels, columns[:-1], np.diff(columns)) + pixels
    pitch_px = (columns[-1] - columns[0]) / (len(columns) - 1)
    detail = profile - cv2.blur(profile[None], (2 * round(pitch_px) + 1, 1))[0]
    one, other = detail[pixels], np.interp(next_cell, np.arange(len(detail)), detail)
    return bool(one @ other > MIN_LIKENESS * np.linalg.norm(one) * np.linalg.norm(other))


def _follow(profile: Array, comb: _Comb) -> tuple[Array, Array]:
    """The comb's lines and those beyond it, past any that dirt hides: places and columns."""
    pitch = comb.pitch_px
    ridges = comb.polarity * _ridges(profile, max(0.8, pitch / 6))
    usual = np.median(ridges[np.round(comb.columns_px).astype(int)])
    lines = dict(enumerate(comb.columns_px.tolist()))
    for step, last in ((-1, 0), (1, len(lines) - 1)):
        place = last + step
        while abs(place - last) <= MAX_MISSED + 1:
            due = lines[last] + (place - last) * pitch
            low, high = round(due - pitch / 5) - 1, round(due + pitch / 5) + 1
            if low < 0 or high >= len(ridges):
                break
            peak = low + int(np.argmax(ridges[low : high + 1]))
            if low < peak < high and ridges[peak] > 0.4 * usual:
                lines[place], last = peak, place
            place += step
    # An end line has a neighbour on one side only, and often a border or a numeral on the other.
    places = np.array(sorted(lines)[1:-1] if len(lines) > MIN_LINES + 1 else sorted(lines))
    peaks = np.array([lines[place] for place in places])
    columns = _centres(profile, peaks, pitch)
    steady = np.abs(columns - peaks) < max(1.0, 0.15 * pitch)
    return places[steady], columns[steady]


def _centres(profile: Array, columns: Array, pitch_px: float) -> Array:
    """Moves each column until the profile is its own mirror image about it."""
    smooth = _smooth(profile, max(0.9, pitch_px / 40))
    pixels, slope = np.arange(len(smooth)), np.gradient(smooth)
    reach = np.arange(0.5, max(2.0, 0.45 * pitch_px), 0.5)
    for _ in range(8):
        right, left = columns[:, None] + reach, columns[:, None] - reach
        odd = np.interp(right, pixels, smooth) - np.interp(left, pixels, smooth)
        rate = np.interp(right, pixels, slope) - np.interp(left, pixels, slope)
        move = np.sum(odd * rate, axis=1) / (np.sum(rate**2, axis=1) + 1e-12)
        columns = columns - np.clip(move, -0.05 * pitch_px, 0.05 * pitch_px)
    return columns
