"""A ring of numerals, of the main scale or the counter: their way up, and what they say."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.dial.face.digits import TURN_STEPS, Glimpses, glimpse
from gaugemark.vision.dial.face.plane import Plane, angle_of, on_circle
from gaugemark.vision.dial.face.reading import as_point
from gaugemark.vision.dial.face.ring import TURN
from gaugemark.vision.dial.face.sequences import Match, match_sequence
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.dial.model import Numeral
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

TURNS = np.arange(72) * (TURN / 72)
POSES_TRIED = 4
POSES_APART = np.radians(25)  # the network reads a numeral that is turned by less
SURE_MARGIN = 7.0  # more than one numeral can give
NEARLY_ALL = 0.85
MIN_AGREEING = 0.4  # of the numerals, and three at least


@dataclass(frozen=True)
class Print:
    """A face to read from."""

    view: View
    plane: Plane
    ink: int

    def look(self, middles: Array, ups: Array, height: float) -> Glimpses:
        return glimpse(self.view, self.plane, self.ink, middles, ups, height)


@dataclass(frozen=True)
class Row:
    """Places and directions are on the face, and lengths in radii."""

    match: Match
    middles: Array
    height: float
    up: complex | None  # of all the numerals, unless they turn with their marks
    has_zero_on_top: bool = False

    @property
    def is_sure(self) -> bool:
        agrees = self.match.agrees
        enough = agrees.sum() >= max(3, MIN_AGREEING * len(agrees), 3 * self.match.denies)
        # Misread or mirrored numerals fit some sequence in part, but seldom stand as makers print.
        is_usual = self.has_zero_on_top and self.match.sequence.sense >= 0
        least = SURE_MARGIN * (1 if is_usual or agrees.mean() > NEARLY_ALL else 2)
        return bool(enough and self.match.zero_margin > least)

    def numerals(self, plane: Plane) -> tuple[Numeral, ...]:
        """Those that were read as the sequence has them."""
        places = zip(self.match.sequence.texts, plane.to_image(self.middles), strict=True)
        return tuple(
            Numeral(text, as_point(middle), float(self.height * plane.radius_px))
            for (text, middle), agrees in zip(places, self.match.agrees, strict=True)
            if agrees
        )


def read_row(face: Print, rough: Glimpses, rays: Array, closed: bool) -> Row:
    """The numerals glimpsed along these rays, which go clockwise in even steps."""
    height, rows = typical_height(rough), []
    for ups, up in _poses(rough, rays):
        seen = face.look(rough.middles, ups, height)
        match = match_sequence(seen.chances, closed)
        tops = rays[list(match.sequence.zeros)]
        is_on_top = up is not None and bool(np.abs(np.angle(tops / up)).min() < POSES_APART)
        rows.append(Row(match, seen.middles, typical_height(seen), up, is_on_top))
        if rows[-1].is_sure:
            return rows[-1]
    best = max(rows, key=lambda row: row.match.score)
    others = [row.match.score for row in rows if row.match.sequence != best.match.sequence]
    margin = min(best.match.margin, best.match.score - max(others, default=0.0))
    return replace(best, match=replace(best.match, margin=margin))


def typical_height(seen: Glimpses) -> float:
    return median(seen.heights[seen.present >= min(0.5, median(seen.present))])


def _poses(rough: Glimpses, rays: Array) -> Iterator[tuple[Array, complex | None]]:
    """Each numeral's up, the likeliest first: one for them all, or one that turns with the rays."""
    odds = np.log(rough.turns + 0.1 / TURN_STEPS) * rough.present[:, None]
    steps = (TURNS - angle_of(rays)[:, None]) * (TURN_STEPS / TURN)
    before, each = np.floor(steps).astype(int), np.arange(len(rays))[:, None]
    low, high = (odds[each, (before + ahead) % TURN_STEPS] for ahead in (0, 1))
    upright = (low + (steps - before) * (high - low)).sum(axis=0)
    radial = odds.sum(axis=0)[:: TURN_STEPS // 4]
    scores = np.concatenate([upright, radial])
    for _ in range(POSES_TRIED):
        best = int(scores.argmax())
        scores[best] = -np.inf
        if best < len(TURNS):
            scores[np.flatnonzero(np.cos(TURNS - TURNS[best]) > np.cos(POSES_APART))] = -np.inf
            up = complex(on_circle(TURNS[best]))
            yield np.full(len(rays), up), up
        else:
            yield rays * 1j ** (best - len(TURNS)), None
