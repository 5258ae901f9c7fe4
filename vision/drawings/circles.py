"""Circle tools: thin rings that are rounder and more even than anything real."""

from dataclasses import dataclass
from itertools import permutations

import cv2
import numpy as np

from gaugemark.vision.drawings.inks import MIN_COVER, PURE
from gaugemark.vision.drawings.lines import Line
from gaugemark.vision.drawings.sheet import REACH_PX, SAME_PEN, Section, Sheet
from gaugemark.vision.pixels import Array

MIN_RADIUS_PX = 6.0
ARCS_PX = (360, 120, 40, 20, 10)  # lengths of outline that are tried as arcs
ARC_POINTS = 11
MIN_BULGE = 0.06  # of its length: a flatter arc does not tell its centre
MAX_ARCS = 150  # of each length
MAX_PAIRED = 40
MIN_GUESS_SHARE = 0.4
LONE_SHARE = 0.25  # of all bold pixels
MAX_ARC_SCATTER_PX = 0.55
MAX_CANDIDATES = 8
MIN_SHARE = 0.8  # of the ring, where it can show
MAX_WOBBLE_PX = 0.45  # median; a ring of whole pixels has 0.25
RING_STEEPNESS = 0.45  # sampling a ring between pixels softens it


@dataclass(frozen=True, eq=False)
class Circle:
    centre_px: complex
    radius_px: float
    section: Section

    def paint(self, mask: Array, sheet: Sheet) -> None:
        points = _ring(self.centre_px, self.radius_px, 0.5, np.arange(-REACH_PX, REACH_PX, 0.5))
        x, y = np.rint(points.real).astype(int), np.rint(points.imag).astype(int)
        inside = (x >= 0) & (x < mask.shape[1]) & (y >= 0) & (y < mask.shape[0])
        x, y = x[inside], y[inside]
        apart_px = np.abs(np.abs(x + 1j * y - self.centre_px) - self.radius_px)
        first, last = self.section.span
        width_px = self.section.width_px
        is_pure = sheet.plane[y, x] >= PURE
        if is_pure[apart_px < 0.3].mean() > 0.9 and width_px < 1.2:  # whole pixels: no fringe
            drawn = is_pure & (apart_px < 1)
        else:
            drawn = apart_px < max(width_px / self.section.peak / 2 + 0.6, (last - first) / 2)
        mask[y[drawn], x[drawn]] = 255


def find_circles(sheet: Sheet, lines: list[Line]) -> list[Circle]:
    """The rings drawn with the same pen as ``lines`` or, without any, the few bold ones."""
    pens = [line.section for line in lines]
    usual_peak = min((pen.peak for pen in pens), default=2 * sheet.min_cover)
    bold = sheet.above(max(sheet.min_cover, 0.55 * usual_peak))
    bold_px = cv2.countNonZero(bold)
    crossings = [
        complex(one.at_px, other.at_px)
        for one, other in permutations(lines, 2)
        if one.is_upright and one.meets(other)
    ]
    centres, radii = _guesses(bold, crossings[:MAX_CANDIDATES])
    circles: list[Circle] = []
    for _ in range(MAX_CANDIDATES):
        if not len(radii):
            break
        circle = _ring_near(sheet, complex(centres[0]), float(radii[0]))
        like = np.abs(centres - centres[0]) + np.abs(radii - radii[0]) < 2
        if circle and _suits(circle, pens, sheet, bold_px):
            circles.append(circle)
            like |= np.abs(centres - circle.centre_px) + np.abs(radii - circle.radius_px) < 4
        centres, radii = centres[~like], radii[~like]
    return circles


def _suits(circle: Circle, pens: list[Section], sheet: Sheet, bold_px: int) -> bool:
    ring = circle.section
    if sheet.ink.is_coloured:
        return bool(pens) or ring.peak >= MIN_COVER
    if pens:
        return ring.width_px >= SAME_PEN * min(pen.width_px for pen in pens)
    # A dial has thin, true circles too, but among much other print.
    return 2 * np.pi * circle.radius_px * max(ring.width_px, 1.5) >= LONE_SHARE * bold_px


def _guesses(bold: Array, crossings: list[complex]) -> tuple[Array, Array]:
    """Centres and radii of circles that run mostly over bold pixels, the best first.

    They are the circles through one arc or two, and those round a crosshair's middle.
    """
    arcs = _arcs(bold)
    one, other = np.triu_indices(min(len(arcs), MAX_PAIRED), 1)
    points = np.vstack([np.hstack([arcs, arcs]), np.hstack([arcs[one], arcs[other]])])
    centres = _centres(points)
    apart = np.abs(points - centres[:, None])
    is_round = apart.std(axis=1) < 2 * MAX_ARC_SCATTER_PX
    every = np.arange(MIN_RADIUS_PX, min(bold.shape) / 2)
    centres = np.r_[centres[is_round], np.repeat(crossings, len(every))]
    radii = np.r_[apart.mean(axis=1)[is_round], np.tile(every, len(crossings))]
    on = centres[:, None] + radii[:, None] * np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
    height, width = bold.shape
    x, y = np.rint(on.real).astype(int), np.rint(on.imag).astype(int)
    inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    hits = (bold[y * inside, x * inside] > 0) & inside
    shares = hits.sum(axis=1) / np.maximum(inside.sum(axis=1), 16) * (radii >= MIN_RADIUS_PX)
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


def _ring_near(sheet: Sheet, centre_px: complex, radius_px: float) -> Circle | None:
    height, width = sheet.plane.shape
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
        section = Section.of(strip)
        if section is None or section.share < min(MIN_SHARE, 0.25 * (attempt + 1)):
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
        if np.abs(move).max() < 0.1:
            break
    is_even = section.share >= MIN_SHARE and np.median(np.abs(offsets)) <= MAX_WOBBLE_PX
    if is_even and section.is_drawn(sheet, RING_STEEPNESS):
        return Circle(centre_px, radius_px, section)
    return None
