"""Which marks carry a numeral, and which is the zero."""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.dial.face.numerals import Print, Row, read_row, typical_height
from gaugemark.vision.dial.face.pattern import LONG, SHORT
from gaugemark.vision.dial.face.plane import on_circle
from gaugemark.vision.dial.face.scale import Scale
from gaugemark.vision.pixels import Array

USUAL_HEIGHT_RADII = 0.115  # the network finds numerals from half of this to a third more
SMALL_HEIGHT_RADII = 0.095  # and tells the way up of smaller ones only from a closer look
# Where numerals stand; below 0 is inside the scale. The last: blur has joined them to their marks.
BEYOND_MARKS_RADII = (-0.1, -0.2, 0.1, -0.01)
PERIODS = (2, 4, 5, 8, 10, 20, 25, 40, 50)  # divisions from one numeral to the next
FEWEST_NUMERALS, MOST_NUMERALS = 4, 25
MOST_PLACES = 50  # that are searched for a numeral
ZERO_MARGIN = 0.8  # the nearest numbered mark must be nearer than this share of the next
DIVISION_VALUES = (1, 2, 2.5, 5)  # times a power of ten


@dataclass(frozen=True)
class Numbering:
    places: Array  # of the numbered marks, among the scale's marks
    row: Row | None  # their numerals, if these were read with confidence

    @property
    def zeros(self) -> Array:
        """The places of the marks that are printed 0."""
        return self.places[list(self.row.match.sequence.zeros) if self.row else []]

    @property
    def is_reversed(self) -> bool:
        return self.row is not None and self.row.match.sequence.sense < 0

    @property
    def division_value(self) -> float | None:
        """As the numerals give it."""
        period = int(self.places[1] - self.places[0]) if self.row else 0
        return self.row.match.sequence.step / period if self.row else None

    @property
    def belies_count(self) -> bool:
        """Whether the marks that were counted would divide the numerals' step as no maker does."""
        value = self.division_value
        return value is not None and not np.isclose(leading(value), DIVISION_VALUES).any()


@dataclass(frozen=True)
class Zero:
    place: int  # among the scale's marks
    is_sure: bool  # no other mark could as well be meant
    differs: bool = False  # from the mark that is printed 0


def leading(value: float) -> float:
    """The value, times the power of ten that brings it between 1 and 10."""
    return float(value / 10 ** np.floor(np.log10(value) + 1e-9))


def read_numbering(face: Print, scale: Scale) -> Numbering:
    """With no legible numerals, the long marks count as the numbered ones."""
    majors = np.flatnonzero(scale.ranks != SHORT)
    longs = np.flatnonzero(scale.ranks == LONG)
    majors = longs if len(majors) > MOST_PLACES else majors
    rays = on_circle(scale.angles[majors])
    inner, outer = scale.reaches[:, 0].min(), scale.reaches[:, 1].max()
    guess = longs
    for beyond in BEYOND_MARKS_RADII:
        radius = beyond + (inner if beyond < 0 else outer)
        seen = face.look(radius * rays, rays, USUAL_HEIGHT_RADII)
        aside = np.abs((seen.middles / rays).imag) / USUAL_HEIGHT_RADII
        present = seen.present * np.interp(aside, (0.4, 0.8), (1, 0))
        for chosen in _evenly_spaced(majors, present, scale):
            rough = seen.only(chosen)
            if (height := typical_height(rough)) < SMALL_HEIGHT_RADII:
                rough = face.look(rough.middles, rays[chosen], height)
            row = read_row(face, rough, rays[chosen], scale.extent.closed)
            if row.is_sure:
                return Numbering(majors[chosen], row)
            guess = majors[chosen] if guess is longs and beyond < 0 else guess
    return Numbering(guess, None)


def _evenly_spaced(majors: Array, present: Array, scale: Scale) -> list[Array]:
    """The two likeliest choices of numbered marks: a numeral counts for one, and none against."""
    choices = []
    for period in PERIODS:
        count = scale.divisions // period
        if (scale.extent.closed and scale.divisions % period) or not (
            FEWEST_NUMERALS <= count <= MOST_NUMERALS
        ):
            continue
        for first in majors[majors < period]:
            chosen = majors % period == first
            if chosen.sum() == len(range(first, len(scale.angles), period)):
                choices.append((float((present[chosen] - 0.4).sum()), chosen))
    choices.sort(key=lambda choice: -choice[0])
    return [chosen for score, chosen in choices[:2] if score > 0]


def find_zero(
    numbering: Numbering, scale: Scale, zero_deg: float | None, likely_deg: float
) -> Zero:
    """The first mark after a gap; or the numbered mark nearest ``zero_deg``; or the printed 0.

    Where the numerals leave a choice, the mark nearest ``likely_deg`` is taken, and is not sure.
    """
    zeros = numbering.zeros
    if not scale.extent.closed:
        return Zero(0, 0 in zeros if len(zeros) else scale.extent.sure)
    if zero_deg is not None:
        place, is_nearest = _nearest(scale, numbering.places, on_circle(np.radians(zero_deg)))
        return Zero(place, is_nearest, differs=bool(len(zeros)) and place not in zeros)
    if len(zeros) == 1:
        return Zero(int(zeros[0]), True)
    if numbering.row and numbering.row.up is not None:  # numbered twice over: the upper 0
        top = scale.plane.to_image(numbering.row.up) - scale.plane.centre
        return Zero(*_nearest(scale, zeros, top))
    places = zeros if len(zeros) else numbering.places
    return Zero(_nearest(scale, places, on_circle(np.radians(likely_deg)))[0], False)


def _nearest(scale: Scale, places: Array, towards: complex) -> tuple[int, bool]:
    """The mark nearest a direction in the picture, and whether it is clearly the nearest."""
    arms = scale.plane.to_image(on_circle(scale.angles[places])) - scale.plane.centre
    apart = np.abs(np.angle(arms / towards))
    first, second = np.argsort(apart)[:2]
    return int(places[first]), bool(apart[first] < ZERO_MARGIN * apart[second])
