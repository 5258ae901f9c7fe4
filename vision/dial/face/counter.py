"""The revolution counter: a small dial on the face, with numerals and a hand of its own.

It does not turn with the bezel and may run either way, so its own numerals give its 0 and its
sense. Whatever is in doubt gives no counter at all.
"""

from collections.abc import Iterator
from functools import cache

import cv2
import numpy as np

from gaugemark.vision.dial.face.axis import Axis
from gaugemark.vision.dial.face.counter_hand import find_hand, under_pointer
from gaugemark.vision.dial.face.fitting import peak_places, robust_fit, running_median
from gaugemark.vision.dial.face.numerals import SURE_MARGIN, Print, Row, read_row
from gaugemark.vision.dial.face.plane import angle_of, on_circle
from gaugemark.vision.dial.face.reading import as_point
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.zero import leading
from gaugemark.vision.dial.model import Counter
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

CELLS, CELL_RADII = 120, 0.0125  # of the inner face, as it is searched
SIZES_RADII = 0.125 * 1.13 ** np.arange(8)  # of a counter's rim
OUTERMOST_RADII = 0.78
MIN_RIM = 0.25  # how much of a ring must run round its centre
MIN_SPOTS = 0.09  # how much its ink must rise and fall
NUMERALS_AT, NUMERAL_HEIGHT, MARKS_AT = 0.68, 0.3, 0.92  # of the rim's radius
RAYS = on_circle(np.arange(120) * (TURN / 120))
NUMERAL_COUNTS = np.array([5, 6, 8, 10, 12])
USUALNESS = np.where(NUMERAL_COUNTS == 10, 1.0, 0.5)
ZERO_ON_TOP_MARGIN = 4.0  # is enough where the 0 stands as nearly every maker puts it
MIN_IN_STEP = 0.25  # the correlation of the ink with an even spacing
MIN_IN_PLACE = 0.6  # the same of the places where numerals were read
MOST_TURNS = 30  # with more, the hand's angle cannot tell one from the next


def read_counter(face: Print, axis: Axis, turn_value: float) -> Counter | None:
    """``turn_value`` is a turn of the pointer in the unit of the main scale's numerals."""
    for centre, radius in _rings(face, axis):
        row = _read_numerals(face, axis, centre, radius)
        if row is None:
            continue
        sequence, count = row.match.sequence, len(row.middles)
        turns_apart = leading(sequence.step / turn_value)  # the two may differ in their unit
        span_turns = round(turns_apart * count)
        # Where a turn is 0.2 or 0.5 mm, a counter's 1, 2, 3 may be turns or millimetres.
        if not np.isclose(1, [turns_apart, leading(turn_value)]).any() or span_turns > MOST_TURNS:
            return None
        # The direction of its 0, from all its numerals together.
        spokes = np.exp(1j * TURN * (np.arange(count) - sequence.zeros[0]) / count)
        to_zero = ((row.middles - centre) / spokes)[row.match.agrees].mean()
        hand = find_hand(face, axis, centre, radius)
        if hand is None:
            continue
        share = sequence.sense * np.angle(hand / to_zero) / TURN % 1
        return Counter(
            as_point(face.plane.to_image(centre)),
            float(radius * face.plane.radius_px),
            as_point(face.plane.to_image(centre + radius * hand)),
            float(share * span_turns),
            span_turns,
            row.numerals(face.plane),
        )
    return None


def _rings(face: Print, axis: Axis) -> Iterator[tuple[complex, float]]:
    """The plainest small circle beside the hub; then, for lack of a rim, ten spots in a ring."""
    places = _search_places()
    pixels = face.ink * face.view.sample(face.plane.to_image(places))
    pixels, is_clear = cv2.GaussianBlur(pixels, (3, 3), 0.7), ~under_pointer(axis, places)
    slopes = cv2.Scharr(pixels, -1, 1, 0) + 1j * cv2.Scharr(pixels, -1, 0, 1)
    energy = np.abs(slopes) ** 2
    doubled = slopes**2 / (energy + 2 * median(energy[::3, ::3]) + 0.2 * energy.mean() + 1e-12)
    score, centre, radius = _best_ring(_ring_means(doubled * is_clear, 2, 1.0).real)
    if score > MIN_RIM:
        yield _on_rim(face, centre, radius)
    ink = cv2.morphologyEx(pixels, cv2.MORPH_TOPHAT, np.ones((7, 7), np.uint8))
    ink = ink / (ink + 4 * ink.mean() + 1e-12)
    score, centre, radius = _best_ring(np.abs(_ring_means(ink * is_clear, 10, NUMERALS_AT)))
    if score > MIN_SPOTS:
        yield centre, radius
        yield centre, radius * NUMERALS_AT / MARKS_AT  # the spots may be its marks


def _ring_means(values: Array, waves: int, share: float) -> Array:
    """Round each place, at a share of each size, weighted by so many waves in a turn."""
    spectrum = cv2.dft(values.astype(np.complex64).view(np.float32).reshape(CELLS, CELLS, 2))
    means = np.empty((len(SIZES_RADII), CELLS, CELLS, 2), np.float32)
    for ring, mean in zip(_spectra(waves, share), means, strict=True):
        cv2.idft(cv2.mulSpectrums(spectrum, ring, 0, conjB=True), mean)
    return means.view(np.complex64)[..., 0]


def _best_ring(scores: Array) -> tuple[float, complex, float]:
    scores = scores * _has_room()
    size, row, column = np.unravel_index(scores.argmax(), scores.shape)
    return (
        scores[size, row, column],
        complex(_search_places()[row, column]),
        float(SIZES_RADII[size]),
    )


@cache
def _has_room() -> Array:
    """For each size and place, whether a ring fits between the hub and the scale."""
    apart, sizes = np.abs(_search_places()), SIZES_RADII[:, None, None]
    return (apart > sizes + 0.03) & (apart < OUTERMOST_RADII - sizes)


@cache
def _search_places() -> Array:
    steps = (np.arange(CELLS) - CELLS // 2) * CELL_RADII
    return (steps + 1j * steps[:, None]).astype(np.complex64)


@cache
def _spectra(waves: int, share: float) -> Array:
    places = _search_places()
    apart = np.abs(places) / SIZES_RADII[:, None, None] - share
    rings = np.exp(-0.5 * (apart / 0.07) ** 2)
    rings = rings / rings.sum(axis=(1, 2), keepdims=True) * np.exp(1j * waves * np.angle(places))
    spectra = np.fft.fft2(np.fft.ifftshift(rings, axes=(1, 2))) / CELLS**2
    return np.stack([spectra.real, spectra.imag], axis=-1).astype(np.float32)


def _on_rim(face: Print, centre: complex, radius: float) -> tuple[complex, float]:
    """The centre and radius of the printed circle that lies near these."""
    radii = radius * np.linspace(0.75, 1.25, 21)
    spokes = face.ink * face.view.sample(face.plane.to_image(centre + RAYS[::2, None] * radii))
    ridges = 2 * spokes[:, 3:-3] - spokes[:, :-6] - spokes[:, 6:]
    found = radii[3] + peak_places(ridges, ridges.argmax(axis=1)) * (radii[1] - radii[0])
    design = np.c_[np.ones(len(found)), RAYS[::2].real, RAYS[::2].imag]
    (radius, right, down), _ = robust_fit(design, found, np.ones(len(found)), 0.01 * radius)
    return centre + complex(right, down), float(radius)


def _read_numerals(face: Print, axis: Axis, centre: complex, radius: float) -> Row | None:
    """Their count and their places come from the rise and fall of the ink round the ring."""
    places = centre + radius * (NUMERALS_AT + np.linspace(-0.1, 0.1, 5))[:, None] * RAYS
    ink = face.ink * face.view.sample(face.plane.to_image(places)).mean(axis=0)
    ink -= running_median(ink, len(RAYS) // 10)
    ink = np.tanh(ink / (2 * spread(ink) + 1e-9)) * ~under_pointer(axis, places[2])
    waves = np.fft.rfft(ink)[NUMERAL_COUNTS] / (np.sqrt(len(ink) / 2) * np.linalg.norm(ink) + 1e-9)
    best = int((np.abs(waves) * USUALNESS).argmax())
    if abs(waves[best]) * USUALNESS[best] < MIN_IN_STEP:
        return None
    count = int(NUMERAL_COUNTS[best])
    rays = on_circle((TURN * np.arange(count) - np.angle(waves[best])) / count)
    rough = face.look(centre + NUMERALS_AT * radius * rays, rays, NUMERAL_HEIGHT * radius)
    row = read_row(face, rough, rays, closed=True)
    return row if _is_counter(row, centre) else None


def _is_counter(row: Row, centre: complex) -> bool:
    match, sequence = row.match, row.match.sequence
    found = angle_of(row.middles - centre)[match.agrees]
    if not sequence.sense or len(sequence.zeros) > 1 or len(found) < max(3, 2 * match.denies):
        return False
    # Numerals that were miscounted still agree near the 0, but stand out of step.
    if abs(np.exp(1j * len(row.middles) * found).mean()) < MIN_IN_PLACE:
        return False
    return match.margin > (ZERO_ON_TOP_MARGIN if row.has_zero_on_top else SURE_MARGIN)
