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
from gaugemark.vision.dial.face.numerals import POSES_APART, SURE_MARGIN, Print, Row, read_row
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.reading import as_point
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.zero import leading
from gaugemark.vision.dial.model import Counter
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

CELLS, CELL_RADII = 120, 0.0125  # of the inner face, as it is searched
SIZES_RADII = 0.125 * 1.13 ** np.arange(8)  # of a counter's rim
OUTERMOST_RADII = 0.78
MIN_RIM, MIN_TICKS = 0.25, 0.14  # how much of a ring must run round its centre, or aim at it
NUMERALS_AT, NUMERAL_HEIGHT = 0.68, 0.3  # of the rim's radius
RAYS = on_circle(np.arange(120) * (TURN / 120))
NUMERAL_COUNTS = np.array([5, 6, 8, 10, 12])
USUALNESS = np.where(NUMERAL_COUNTS == 10, 1.0, 0.5)
ZERO_ON_TOP_MARGIN = 4.0  # is enough where the 0 stands as nearly every maker puts it
MIN_IN_STEP = 0.25  # the correlation of the ink with an even spacing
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
            return None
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
    """The plainest small circle beside the hub, and then the plainest ring of small marks."""
    places, kernels, allowed = _search_grid()
    pixels = cv2.GaussianBlur(face.view.sample(face.plane.to_image(places)), (3, 3), 0.7)
    slopes = cv2.Scharr(pixels, -1, 1, 0) + 1j * cv2.Scharr(pixels, -1, 0, 1)
    energy = np.abs(slopes) ** 2
    doubled = slopes**2 / (energy + 2 * median(energy[::3, ::3]) + 0.2 * energy.mean() + 1e-12)
    doubled[under_pointer(axis, places)] = 0
    spectrum = cv2.dft(doubled.view(np.float32).reshape(CELLS, CELLS, 2))
    scores = allowed * np.stack(
        [cv2.idft(cv2.mulSpectrums(spectrum, kernel, 0, conjB=True))[..., 0] for kernel in kernels]
    )
    for sign, least in ((1, MIN_RIM), (-1, MIN_TICKS)):
        size, row, column = np.unravel_index((sign * scores).argmax(), scores.shape)
        if sign * scores[size, row, column] > least:
            centre, radius = complex(places[row, column]), float(SIZES_RADII[size])
            yield _on_rim(face, centre, radius) if sign > 0 else (centre, 1.1 * radius)


@cache
def _search_grid() -> tuple[Array, list[Array], Array]:
    """Each cell's place on the face; for each size, a ring's spectrum and where it could lie."""
    steps = (np.arange(CELLS) - CELLS // 2) * CELL_RADII
    places = (steps + 1j * steps[:, None]).astype(np.complex64)
    apart, sizes = np.abs(places), SIZES_RADII[:, None, None]
    rings = np.exp(-0.5 * ((apart / sizes - 1) / 0.07) ** 2)
    rings = rings / rings.sum(axis=(1, 2), keepdims=True) * np.exp(2j * np.angle(places))
    spectra = np.fft.fft2(np.fft.ifftshift(rings, axes=(1, 2))).astype(np.complex64) / CELLS**2
    allowed = (apart > sizes + 0.03) & (apart + sizes < OUTERMOST_RADII)
    return places, list(spectra.view(np.float32).reshape(-1, CELLS, CELLS, 2)), allowed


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
    sequence = row.match.sequence
    is_on_top = row.up is not None and abs(np.angle(rays[sequence.zeros[0]] / row.up)) < POSES_APART
    least = ZERO_ON_TOP_MARGIN if is_on_top else SURE_MARGIN
    is_plain = row.match.margin > least and row.match.agrees.sum() >= 3
    return row if is_plain and sequence.sense and len(sequence.zeros) == 1 else None
