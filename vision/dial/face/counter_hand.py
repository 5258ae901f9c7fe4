"""The hand of the revolution counter. Lengths are in its own radii, unless said otherwise."""

from functools import cache

import numpy as np

from gaugemark.vision.dial.face.axis import Axis
from gaugemark.vision.dial.face.numerals import Print
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.pixels import Array

STEM_RADII, TAIL_RADII, TAIL_LENGTH_RADII = 0.014, 0.045, 0.45  # of the main scale: half widths
DIRECTIONS = 120
ALONG = np.linspace(0.3, 0.88, 13)
STEP = 0.04
ACROSS = np.arange(-8, 9) * STEP
FLANK = 4  # steps from the hand's axis to bare face
MIN_VISIBLE = 0.55  # of a line, beside the main pointer
MIN_PRESENCE, SURE_PRESENCE = 0.72, 0.85  # a tail with a numeral and a mark seldom has the latter
SURE_LEAD = 0.14  # over any other line
FAR_OUT = slice(7, None)  # of ALONG: beyond any tail
SAME_LINE = 0.5  # radians
BY_HUB = slice(1, 5)  # of ALONG: clear of the hub and the numerals


def under_pointer(axis: Axis, places: Array) -> Array:
    """Where the main pointer, or the tail that it may have, lies over the face."""
    local = (places - complex(axis.foot)) * (1 / complex(axis.direction))
    along, aside = local.real, np.abs(local.imag)
    is_stem = (along > 0) & (aside < STEM_RADII + float(axis.edges.width) / 2)
    return is_stem | ((along <= 0) & (along > -TAIL_LENGTH_RADII) & (aside < TAIL_RADII))


def find_hand(face: Print, axis: Axis, centre: complex, radius: float) -> complex | None:
    """Its direction: that of the one thin line that runs unbroken from the hub to near the rim.

    Parallax moves the line aside, but does not turn it.
    """
    directions, grid = _grid()
    places = centre + radius * grid
    strips = face.ink * face.view.sample(face.plane.to_image(places))
    lines = strips[..., FLANK:-FLANK]
    left, right = lines - strips[..., : -2 * FLANK], lines - strips[..., 2 * FLANK :]
    ridges = np.minimum((left + right) / 2, 2 * np.minimum(left, right))  # an edge is no line
    ordered = np.sort(ridges[::3], axis=None)
    ridges /= ordered[round(0.98 * (len(ordered) - 1))] + 1e-9
    visible = ~under_pointer(axis, places[..., FLANK:-FLANK])
    shown = (1 - np.exp(-2.5 * np.maximum(ridges, -0.15))) * visible
    presence = shown.sum(axis=1) / np.maximum(visible.sum(axis=1), MIN_VISIBLE * len(ALONG))
    scores = presence.max(axis=1)
    best = int(scores.argmax())
    apart = np.abs(np.angle(directions / directions[best]))
    behind = apart > np.pi - 1.5 * SAME_LINE
    if scores[best] < max(
        MIN_PRESENCE, scores[(apart > SAME_LINE) & ~behind].max() + SURE_LEAD / 2
    ):
        return None
    # Its tail, a numeral and a mark make a line too, but a tail is broader than a hand.
    tail = (best + DIRECTIONS // 2) % DIRECTIONS
    if visible[tail, BY_HUB].mean() < MIN_VISIBLE:
        is_hand = scores[best] > SURE_PRESENCE
    else:
        is_thinner = _ink(strips[best, BY_HUB]) < _ink(strips[tail, BY_HUB])
        behind_best = np.flatnonzero(behind)[scores[behind].argmax()]
        own, other = (shown[way, FAR_OUT, presence[way].argmax()] for way in (best, behind_best))
        lead = max(scores[best] - scores[behind_best], (own - other).mean())
        is_hand = is_thinner or (lead > SURE_LEAD and visible[behind_best].mean() > 0.8)
    mean = (
        np.maximum(presence - 0.9 * scores[best], 0).sum(axis=1) * (apart < SAME_LINE)
    ) @ directions
    return complex(mean / abs(mean)) if is_hand else None


@cache
def _grid() -> tuple[Array, Array]:
    """The directions, and a strip of places along each."""
    directions = on_circle(np.arange(DIRECTIONS) * (TURN / DIRECTIONS))
    strips = directions[:, None, None] * (ALONG[:, None] + 1j * ACROSS)
    return directions, strips.astype(np.complex64)


def _ink(strip: Array) -> float:
    return float((strip - strip.min(axis=1, keepdims=True)).sum())
