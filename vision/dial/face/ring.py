"""From a rough circle to a comb of evenly spaced marks, in step with the picture all round."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import harmonics, peak_places, robust_fit, runs
from gaugemark.vision.dial.face.plane import Plane, Sightings, fit_plane, on_circle
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

TURN = 2 * np.pi
ROW_RADII = 0.0125
RADII = np.arange(0.7, 1.3, ROW_RADII)
SECTORS = 32
MOST_SHIFT_ROWS = 8  # of the ring in one sector: a tilt of 35 degrees
FEWEST_MARKS, MOST_MARKS = 24, 420  # in a whole turn
MIN_PITCH_PX = 2.4
MIN_REGULARITY = 0.25  # the correlation of a ring with itself one mark further on
SAME_LAG = 0.06  # relative
PITCH_RANGE = 0.16  # how far tilt and a rough centre change the pitch round the ring
MIN_IN_STEP = 0.35  # the share of the ring that must keep the comb's phase
WANDER_MARKS = 10
MOST_JUMP_DIV = 0.3  # over hidden marks: more may be a slip of a whole one
MOST_STRAY_RADII = 0.5  # of the fitted ring from the one that was unrolled


@dataclass(frozen=True)
class Comb:
    """A turn of marks that cross the unit circle, each near its number times ``pitch`` radians."""

    plane: Plane
    pitch: float
    numbers: Array
    angles: Array
    half_length: float  # roughly, of the short marks, in radii
    ink: int  # -1 for dark marks on a light face, 1 for light ones


def find_combs(view: View, rough: Plane) -> Iterator[Comb]:
    """The regular rings near a circle. The outer come first, as a dial's main scale does."""
    columns = 32 * cv2.getOptimalDFTSize(int(1.3 * TURN * rough.radius_px / view.step_px / 32) + 1)
    angles = np.arange(columns) * (TURN / columns)
    plane = _followed(view.sample(rough.polar(RADII, angles)), rough)
    ring = view.sample(plane.polar(RADII, angles))
    detail = ring - _smoothed(ring, columns // FEWEST_MARKS | 1)
    ink = _ink(detail)
    even = detail / np.sqrt(_smoothed(detail**2, columns // 12 | 1) + 0.05 * detail.var() + 1e-12)
    least_lag = max(
        columns / MOST_MARKS, MIN_PITCH_PX * columns * view.step_px / TURN / rough.radius_px
    )
    for start, stop, lag in _bands(even, least_lag):
        middle = float(RADII[start:stop].mean())
        profile = ink * even[start:stop].mean(axis=0)
        locked = _locked(profile, columns / lag, plane.resized(middle))
        if locked:
            yield Comb(*locked, (stop - start) * ROW_RADII / 2 / middle, ink)


def _smoothed(rows: Array, width: int) -> Array:
    padded = cv2.copyMakeBorder(rows, 0, 0, width, width, cv2.BORDER_WRAP)
    return cv2.blur(padded, (width, 1))[:, width:-width]


def _followed(ring: Array, rough: Plane) -> Plane:
    """The ellipse that the ring of strokes follows, from its radius in each sector."""
    across = np.abs(cv2.Sobel(ring, -1, 1, 0))
    strokes = np.maximum(across - np.abs(cv2.Sobel(ring, -1, 0, 1)), 0)
    sectors = strokes.reshape(len(RADII), SECTORS, -1).mean(axis=2).T
    sectors -= sectors.mean(axis=1, keepdims=True)
    norms = np.linalg.norm(sectors, axis=1, keepdims=True)
    sectors /= norms + 0.3 * median(norms) + 1e-12
    reach = MOST_SHIFT_ROWS
    padded = np.pad(sectors, ((0, 0), (reach, reach)))
    shifted = np.lib.stride_tricks.sliding_window_view(padded, len(RADII), axis=1)
    design = harmonics((np.arange(SECTORS) + 0.5) * (TURN / SECTORS))
    shifts = np.zeros(SECTORS)
    for _ in range(3):
        picked = np.clip(np.rint(shifts).astype(int) + reach, 0, 2 * reach)
        match = shifted @ shifted[np.arange(SECTORS), picked].mean(axis=0)
        found = peak_places(match, match.argmax(axis=1)) - reach
        terms, _ = robust_fit(design, found, np.maximum(match.max(axis=1), 1e-6) ** 2, 0.5, 2)
        shifts = design[:, 1:] @ terms[1:]
    _, cos1, sin1, cos2, sin2 = np.clip(terms, -reach, reach) * ROW_RADII
    shear = -rough.scale * complex(cos2, sin2)
    return Plane(rough.centre, rough.scale, shear, complex(-sin1, cos1))


def _ink(detail: Array) -> int:
    """Print covers less of a face than its ground does, so it makes the longer tail."""
    cubes = (detail * detail * detail).mean(axis=1)
    return 1 if (cubes / (detail.var(axis=1) + 0.3 * detail.var() + 1e-12)).sum() > 0 else -1


def _bands(even: Array, least_lag: float) -> list[tuple[int, int, float]]:
    """Stretches of rows that repeat at one lag: the start, the stop and the lag in columns."""
    regularity, lags = _repeats(even, least_lag)
    bands: list[tuple[int, int, float]] = []
    left = regularity.copy()
    while (best := left.max()) > max(MIN_REGULARITY, 0.35 * regularity.max()) and len(bands) < 5:
        row = int(left.argmax())
        same_lag = np.abs(lags / lags[row] - 1) < SAME_LAG
        alike = runs(same_lag & (left > 0.6 * best))
        start, stop = next(run for run in alike if run[0] <= row < run[1])
        beside = slice(max(row - 1, 0), row + 2)
        is_shoulder = (regularity * same_lag)[beside].max() > best
        if stop - start > 1 and not is_shoulder:
            bands.append((start, stop, median(lags[start:stop])))
        left[start:stop] = 0
    whole = [band for band in bands if not any(_is_part(band, other) for other in bands)]
    return sorted(whole, reverse=True)


def _is_part(band: tuple[int, int, float], other: tuple[int, int, float]) -> bool:
    """Whether a band is only the ends of the longer marks of a finer one beside it."""
    ratio = band[2] / other[2]
    apart_rows = max(band[0] - other[1], other[0] - band[1])
    return apart_rows < 5 and any(abs(ratio / every - 1) < SAME_LAG for every in (2, 4, 5, 10))


def _repeats(even: Array, least_lag: float) -> tuple[Array, Array]:
    """For each row, how well it matches itself one mark on, and how far on that is."""
    columns = even.shape[1]
    spectrum = cv2.dft(even, flags=cv2.DFT_ROWS)
    power = cv2.mulSpectrums(spectrum, spectrum, cv2.DFT_ROWS, conjB=True)
    match = cv2.idft(power, flags=cv2.DFT_ROWS | cv2.DFT_REAL_OUTPUT)
    match = match[:, : columns // FEWEST_MARKS + 2] / (match[:, :1] + 1e-3 * columns**2)
    rise = match - np.maximum(np.minimum.accumulate(match, axis=1), 0)
    is_peak = np.zeros(match.shape, bool)
    is_peak[:, 1:-1] = (match[:, 1:-1] >= match[:, :-2]) & (match[:, 1:-1] > match[:, 2:])
    is_peak[:, : int(least_lag)] = False
    peaks = np.where(is_peak, rise, 0)
    first = (peaks >= 0.5 * peaks.max(axis=1, keepdims=True)).argmax(axis=1)
    return peaks[np.arange(len(peaks)), first], np.maximum(peak_places(match, first), 1)


def _locked(profile: Array, marks: float, plane: Plane) -> tuple[Plane, float, Array, Array] | None:
    """The plane, the pitch, and the marks' numbers and angles that follow the profile's phase."""
    spectrum = np.fft.fft(profile)
    cycles = np.arange(len(profile))
    wave = np.fft.ifft(spectrum * np.exp(-0.5 * ((cycles / marks - 1) / PITCH_RANGE) ** 2))
    picked = np.linspace(0, len(profile), int(2 * marks), endpoint=False).astype(int)
    angles, wave = picked * (TURN / len(profile)), wave[picked]
    strength = np.minimum(np.abs(wave) / (np.sort(np.abs(wave))[int(1.4 * marks)] + 1e-12), 1)
    start = _weakest(strength)
    angles = np.concatenate([angles[start:] - TURN, angles[:start]])
    wave, strength = np.roll(wave, -start), np.roll(strength, -start)
    phase = _smooth_phase(angles, wave / (np.abs(wave) + 1e-12), strength, marks)
    in_step = (np.cos(np.angle(wave) - phase) > 0.7) & (strength > 0.35)
    if in_step.mean() < MIN_IN_STEP:
        return None
    numbers = phase / TURN
    line, _ = robust_fit(np.c_[angles, harmonics(angles)], numbers, in_step * 1.0, 1.0, 0)
    if abs(line[0] * TURN / marks - 1) > PITCH_RANGE:
        return None
    numbers -= round(line[1])
    seen = Sightings(numbers, plane.to_image(on_circle(angles)), in_step, 0.05 * in_step)
    fitted, pitch = fit_plane(plane, 1 / line[0], seen, free_pitch=True)
    strayed_px = abs(fitted.centre - plane.centre) + abs(fitted.radius_px - plane.radius_px)
    # A fit to chance agreement can run anywhere, and its pitch sizes the arrays that follow.
    if not (strayed_px < MOST_STRAY_RADII * plane.radius_px and 0.5 < pitch * line[0] < 2):
        return None
    whole = int(np.ceil(numbers[0])) + np.arange(round(TURN / pitch))
    ahead_div = np.interp(whole, numbers, _wander(wave * np.exp(-1j * phase), strength))
    return fitted, pitch, whole, (whole - ahead_div) * pitch


def _wander(left: Array, strength: Array) -> Array:
    """The divisions by which marks are ahead of any flat view of them, as under a domed glass."""
    window = np.hanning(2 * WANDER_MARKS + 1)
    smooth = np.convolve(left * strength, window / window.sum(), "same")
    plain = np.flatnonzero(np.abs(smooth) > 0.25)
    ahead = np.unwrap(np.angle(smooth[plain])) / TURN
    ahead -= round(median(ahead))
    if not plain.size or np.abs(np.diff(ahead)).max(initial=0) > MOST_JUMP_DIV:
        return np.zeros(len(left))
    return np.interp(np.arange(len(left)), plain, ahead)


def _weakest(strength: Array) -> int:
    """The middle of the faintest stretch: a gap in the scale, if it has one."""
    rows = strength[None].astype(np.float32)
    narrow, wide = (_smoothed(rows, len(strength) // parts | 1) for parts in (24, 6))
    return int((narrow + wide).argmin())


def _smooth_phase(angles: Array, wave: Array, strength: Array, marks: float) -> Array:
    """The wave's phase, as a steady advance plus what a shifted, tilted view adds."""
    steps, middles = np.diff(angles), (angles[1:] + angles[:-1]) / 2
    rates = np.angle(wave[1:] * wave[:-1].conj() * np.exp(-1j * marks * steps)) / steps
    terms, _ = robust_fit(harmonics(middles), rates, (strength[1:] * strength[:-1]) ** 2, 0.5)
    phase = np.concatenate([[0], np.cumsum((marks + harmonics(middles) @ terms) * steps)])
    design = np.c_[angles, harmonics(angles)]
    window = np.hanning(len(wave) // 8 | 1)
    for _ in range(2):
        left = np.convolve(wave * strength**2 * np.exp(-1j * phase), window, "same")
        terms, _ = robust_fit(design, np.unwrap(np.angle(left)), np.abs(left) ** 2, 0.2, 2)
        phase = phase + design @ terms
    return phase
