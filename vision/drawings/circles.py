"""Circle tools: thin rings that are rounder and more even than anything real."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import PURE
from gaugemark.vision.drawings.lines import MAX_PURE_PX, Line
from gaugemark.vision.drawings.pen_rings import Pen
from gaugemark.vision.drawings.sheet import REACH_PX, Section, Sheet
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

MIN_RADIUS_PX = 6.0
BOWL_PX = 9.5  # a smaller ring, away from the crosshair, may be the bowl of a dial's 6, 8 or 0
ARCS_PX = (360, 120, 40, 20, 10)  # lengths of outline that are tried as arcs
ARC_POINTS = 11
MIN_BULGE = 0.06  # of its length: a flatter arc does not tell its centre
MAX_ARCS = 150  # of each length
MAX_PAIRED = 40
MIN_GUESS_SHARE = 0.4
LONE_STEEPNESS = 0.4
LONE_SHARE = 0.25  # of all bold pixels
MAX_ARC_SCATTER_PX = 0.55
MAX_CANDIDATES = 8
MAX_CENTRED = 4
CRISP_REACH_PX = 1.5
MIN_SHARE = 0.8  # of the ring, where it can show
MIN_SHARE_WITH_LINES = 0.55  # on a mark's edge, a ring stands out from one side only
MAX_WOBBLE_PX = 0.45  # median; a ring of whole pixels has 0.25
RING_SOFTENING = 0.55  # of a line's boldness: a ring is sampled between pixels
MIN_EVIDENCE = 0.45  # of what the crosshair's pen would leave on a ring
FURTHER_EVIDENCE = 0.6  # for a ring that meets or lies within an earlier one
OPAQUE = 0.85  # a ring that covers so much may be wider than the crosshair's pen
FRINGE_PX = 0.65  # beyond a smoothed ring's edge


@dataclass(frozen=True, eq=False)
class Circle:
    centre_px: complex
    radius_px: float
    reach_px: float  # of its ink, to each side
    wobble_px: Array | None = None  # of its ink outwards, at even steps round it

    def is_near(self, centres_px: Array, radii_px: Array, within_px: float) -> Array:
        return np.abs(centres_px - self.centre_px) + np.abs(radii_px - self.radius_px) < within_px

    def pixels(self, shape: tuple[int, ...], within_px: float) -> tuple[Array, Array]:
        """The rows and columns of the frame's pixels near the ring."""
        offsets_px = np.arange(-within_px, within_px + 0.5, 0.5)
        points = _ring(self.centre_px, self.radius_px, 0.5, offsets_px)
        x, y = np.rint(points.real).astype(int), np.rint(points.imag).astype(int)
        near = np.abs(np.abs(x + 1j * y - self.centre_px) - self.radius_px) < within_px
        near &= (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
        return y[near], x[near]

    def is_crisp(self, sheet: Sheet) -> bool:
        """Whether it is a chain of single pixels in pure ink, which has no fringe."""
        on = sheet.plane[self.pixels(sheet.plane.shape, 0.3)]
        return bool(self.reach_px <= CRISP_REACH_PX and np.sum(on >= PURE) > 0.9 * len(on))

    def paint(self, mask: Array, sheet: Sheet) -> None:
        if self.is_crisp(sheet):
            near = self.pixels(mask.shape, 1.0)
            mask[near] |= np.uint8(255) * (sheet.plane[near] >= PURE)
        elif self.wobble_px is None:
            mask[self.pixels(mask.shape, self.reach_px)] = 255
        else:
            y, x = self.pixels(mask.shape, self.reach_px + 0.5)
            arms, count = x + 1j * y - self.centre_px, len(self.wobble_px)
            steps = np.rint(np.angle(arms) / (2 * np.pi) * count).astype(int) % count
            near = np.abs(np.abs(arms) - self.radius_px - self.wobble_px[steps]) < self.reach_px
            mask[y[near], x[near]] = 255


def find_circles(sheet: Sheet, lines: list[Line]) -> list[Circle]:
    """The rings drawn with the same pen as ``lines`` or, without any, the few bold ones."""
    usual_peak = min((line.section.peak for line in lines), default=2 * sheet.min_cover)
    bold = sheet.above(max(sheet.min_cover, 0.55 * usual_peak))
    crossings = [
        complex(one.middle_px, other.middle_px)
        for one, other in permutations(lines, 2)
        if one.course.is_upright and one.course.meets(other.course)
    ]
    every = np.arange(MIN_RADIUS_PX, min(bold.shape) / 2)
    guesses = [(np.repeat(crossings[:2], len(every)), np.tile(every, len(crossings[:2])))]
    if lines and not sheet.ink.is_coloured:
        pen = Pen(sheet, min(line.section.width_px for line in lines))
        for centres, radii in (_through_arcs(bold), *_round_patches(pen)):
            guesses.append((centres[radii > BOWL_PX], radii[radii > BOWL_PX]))
        return _by_pen(pen, lines, *map(np.concatenate, zip(*guesses, strict=True)))
    centres, radii = map(np.concatenate, zip(_through_arcs(bold), *guesses, strict=True))
    centres, radii = _boldest(bold, centres, radii)
    bold_px = cv2.countNonZero(bold)
    circles: list[Circle] = []
    for _ in range(MAX_CANDIDATES):
        if not len(radii):
            break
        guess = Circle(complex(centres[0]), float(radii[0]), 0.0)
        found = _ring_near(sheet, guess, MIN_SHARE_WITH_LINES if lines else MIN_SHARE)
        like = guess.is_near(centres, radii, 2)
        if found and _suits(*found, lines, sheet, bold_px):
            circles.append(found[0])
            like |= found[0].is_near(centres, radii, 6)
        centres, radii = centres[~like], radii[~like]
    return circles


def _round_patches(pen: Pen) -> Iterator[tuple[Array, Array]]:
    """On a mark's very rim, a ring breaks up or merges with the mark, and only that is round."""
    plane = pen.sheet.plane
    usual = median(plane[::16, ::16].astype(float))
    for level, beyond, side in (((255 + usual) / 2, cv2.CMP_GT, -1), (usual / 2, cv2.CMP_LT, 1)):
        centres, radii = _through_arcs(cv2.compare(plane, level, beyond))
        yield centres, radii + side * pen.width_px / 2


def _by_pen(pen: Pen, lines: list[Line], centres: Array, radii: Array) -> list[Circle]:
    """The plainest ring first. A later one cannot borrow its ink, or the crosshair's."""
    sheet = pen.sheet
    is_likely = pen.may_have_drawn(centres, radii) if len(radii) else np.zeros(0, bool)
    centres, radii, taken = centres[is_likely], radii[is_likely], np.zeros_like(sheet.plane)
    for line in lines:
        line.paint(taken, sheet)
    circles: list[Circle] = []
    while len(radii) and len(circles) < MAX_CANDIDATES:
        rough = pen.evidence(centres, radii, taken)
        tried = [pen.centred(centres[i], radii[i]) for i in np.argsort(-rough)[:MAX_CENTRED]]
        middles, sizes = map(np.array, zip(*tried, strict=True))
        evidence = pen.evidence(middles, sizes, taken)
        is_apart = np.ones(len(tried), bool)
        for earlier in circles:
            is_apart &= np.abs(middles - earlier.centre_px) > sizes + earlier.radius_px
        evidence -= np.where(is_apart, MIN_EVIDENCE, FURTHER_EVIDENCE)
        if evidence.max() < 0:
            break
        ring = tried[evidence.argmax()]
        circle = Circle(*ring, pen.width_px / 2 + FRINGE_PX, pen.wobble_px(*ring))
        found = _ring_near(sheet, circle, MIN_SHARE)
        if found and found[1].peak >= OPAQUE and found[0].reach_px > circle.reach_px:
            circle = found[0]
        circles.append(circle)
        taken[circle.pixels(taken.shape, circle.reach_px)] = 255
        is_left = (rough > FURTHER_EVIDENCE / 2) & ~circle.is_near(centres, radii, 2)
        centres, radii = centres[is_left], radii[is_left]
    return circles


def _suits(circle: Circle, ring: Section, lines: list[Line], sheet: Sheet, bold_px: int) -> bool:
    if not (lines or ring.is_plain):
        return False
    if circle.is_crisp(sheet):
        return True
    boldness = ring.peak / ring.width_px  # a lens spreads even a hairline over 2.5 px
    if lines:
        return any(
            0.4 <= ring.width_px / pen.width_px <= 3.2
            and (ring.is_pure or boldness >= RING_SOFTENING * pen.peak / pen.width_px)
            and ring.peak >= max(sheet.min_cover, 0.45 * pen.peak)
            for pen in (line.section for line in lines)
        )
    is_ink = sheet.ink.is_coloured or ring.is_pure or boldness >= LONE_STEEPNESS
    if not (is_ink and ring.is_drawn(sheet, LONE_STEEPNESS) and ring.width_px <= MAX_PURE_PX):
        return False
    # A dial has thin, true circles too, but among much other print.
    is_alone = 2 * np.pi * circle.radius_px * max(ring.width_px, 1.5) >= LONE_SHARE * bold_px
    return is_alone or (ring.peak >= 0.85 and circle.radius_px > 3 * MIN_RADIUS_PX)


def _through_arcs(bold: Array) -> tuple[Array, Array]:
    """Centres and radii of the circles through one arc of the bold pixels, or two."""
    arcs = _arcs(bold)
    one, other = np.triu_indices(min(len(arcs), MAX_PAIRED), 1)
    points = np.vstack([np.hstack([arcs, arcs]), np.hstack([arcs[one], arcs[other]])])
    centres = _centres(points)
    apart = np.abs(points - centres[:, None])
    radii = apart.mean(axis=1)
    is_round = (apart.std(axis=1) < 2 * MAX_ARC_SCATTER_PX) & (radii >= MIN_RADIUS_PX)
    return centres[is_round], radii[is_round]


def _boldest(bold: Array, centres: Array, radii: Array) -> tuple[Array, Array]:
    """The circles that run mostly over bold pixels, the best first."""
    on = centres[:, None] + radii[:, None] * np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
    height, width = bold.shape
    x, y = np.rint(on.real).astype(int), np.rint(on.imag).astype(int)
    inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    hits = (bold[y * inside, x * inside] > 0) & inside
    shares = hits.sum(axis=1) / np.maximum(inside.sum(axis=1), 16)
    best = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= MIN_GUESS_SHARE)]
    return centres[best], radii[best]


def _arcs(bold: Array) -> Array:
    """Rows of points along the round stretches of the strokes' outlines, the longest first."""
    contours = cv2.findContours(bold, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    outlines = sorted((one for one in contours if len(one) > 2 * ARCS_PX[-1]), key=len)[-300:]
    if not outlines:
        return np.zeros((0, ARC_POINTS), complex)
    points = np.concatenate(outlines)[:, 0] @ np.array([1, 1j])
    owners = np.repeat(np.arange(len(outlines)), [len(one) for one in outlines])
    found = []
    for length in ARCS_PX:
        starts = np.arange(0, len(points) - length, length // 2)
        starts = starts[owners[starts] == owners[starts + length]]
        arcs = points[starts[:, None] + np.linspace(0, length, ARC_POINTS).astype(int)]
        chords = np.abs(arcs[:, -1] - arcs[:, 0])
        bulges = np.abs(arcs[:, ARC_POINTS // 2] - (arcs[:, 0] + arcs[:, -1]) / 2)
        arcs = arcs[(bulges > MIN_BULGE * length) & (chords + bulges > 0.7 * length)]
        scatter = np.abs(arcs - _centres(arcs)[:, None]).std(axis=1)
        order = np.argsort(scatter, kind="stable")[:MAX_ARCS]
        found.append(arcs[order[scatter[order] < MAX_ARC_SCATTER_PX]])
    return np.concatenate(found)


def _centres(arcs: Array) -> Array:
    """Of the least-squares circle through each row of points (Kåsa's fit)."""
    middle = arcs.mean(axis=1)
    z = arcs - middle[:, None]
    spread, skew = np.sum(np.abs(z) ** 2, axis=1), np.sum(z**2, axis=1)
    moment = np.sum(z * np.abs(z) ** 2, axis=1)
    return middle + (spread * moment - skew * moment.conj()) / (
        spread**2 - np.abs(skew) ** 2 + 1e-6
    )


def _ring(centre_px: complex, radius_px: float, step_px: float, offsets_px: Array) -> Array:
    count = max(24, round(2 * np.pi * radius_px / step_px))
    return centre_px + np.exp(2j * np.pi * np.arange(count) / count)[:, None] * (
        radius_px + offsets_px
    )


def _ring_near(sheet: Sheet, guess: Circle, min_share: float) -> tuple[Circle, Section] | None:
    (height, width), centre_px, radius_px = sheet.plane.shape, guess.centre_px, guess.radius_px
    for attempt in range(4):
        step_px = max(1.0, radius_px / 30)
        points = _ring(centre_px, radius_px, step_px, np.arange(-REACH_PX, REACH_PX + 1))
        on = points[:, REACH_PX]
        points = points[
            (on.real > 1) & (on.real < width - 2) & (on.imag > 1) & (on.imag < height - 2)
        ]
        if len(points) < len(on) / 3:
            return None
        x, y = points.real.astype(np.float32), points.imag.astype(np.float32)
        strip = cv2.remap(sheet.plane, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        section = Section.of(strip, min(min_share, 0.4 * (attempt + 1)))
        if section is None:
            return None
        outwards = (points[section.is_inked, REACH_PX] - centre_px) / radius_px
        design = np.column_stack([outwards.real, outwards.imag, np.ones(len(outwards))])
        offsets = section.offsets_px[section.is_inked]
        weights = np.ones(len(offsets))
        for _ in range(3):
            weighted = design.T * weights
            move = np.linalg.solve(weighted @ design + 1e-6 * np.eye(3), weighted @ offsets)
            weights = 1 / (1 + ((offsets - design @ move) / 0.5) ** 2)
        centre_px, radius_px = centre_px + complex(*move[:2]), radius_px + move[2]
        if radius_px < MIN_RADIUS_PX:
            return None
        if attempt and np.abs(move).max() < 0.1:
            break
    if section is None or section.peak <= 0 or np.median(np.abs(offsets)) > MAX_WOBBLE_PX:
        return None
    first, last = section.span
    reach_px = max(section.width_px / section.peak / 2 + FRINGE_PX, (last - first) / 2)
    return Circle(centre_px, radius_px, reach_px), section
