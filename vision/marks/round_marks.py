"""Punch marks and laser dots: each candidate's centre, kind and quality flags."""

import math
from typing import NamedTuple

import numpy as np

from gaugemark.vision.marks import model
from gaugemark.vision.marks.fitting import smooth_round
from gaugemark.vision.marks.hollow import with_inner_edge
from gaugemark.vision.marks.model import Mark, thinned
from gaugemark.vision.marks.outline import Outline, circle_basis, place_calipers
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.round_fit import RoundFit, fit_ragged, fit_rim
from gaugemark.vision.marks.round_shapes import DOUBTFUL_SCORE, Candidate
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

DRAGGED_ELONGATION = 1.13  # a sound punch on a round bar is a little oval too
FOCUS_BLUR_PX = 2.4  # a sharp edge spreads over about one pixel
FOCUS_BLUR_SHARE = 0.035  # of the radius: a highly magnified rim is never that sharp
CLEAR_SCORE = 0.76  # below it calipers begin to follow the texture, and agree with it, not the rim
DOUBT = 8.0  # how fast the uncertainty then grows
BLOT_CONTRAST = 0.7  # a ragged patch that is fainter may be rust or dirt
MIN_RIM_COVERAGE = 0.75
MAX_HIDDEN = 0.5
OUTLINE_POINTS = 48
VISIBLE_OVAL_PX = 1.5
BANDING_GREYS = 5  # of 255
BANDING_CONTRAST = 0.15
HOLLOW = "hollow"
SHADED = 0.8  # of the contrast: a wall that changes this much round the mark slopes
GLINT = 0.1  # of the contrast: a cone's tip mirrors the lamp, a burn has no tip


class RoundMark(NamedTuple):
    mark: Mark
    depth: float  # in greys, against the ground


def measure_candidates(pyramid: Pyramid, candidates: list[Candidate], kind: str) -> list[RoundMark]:
    """``kind`` names the marks, unless it is "auto"."""
    marks = (_measure(pyramid, candidate, kind) for candidate in candidates)
    return [mark for mark in marks if mark and not _is_banding(pyramid, mark)]


def _is_banding(pyramid: Pyramid, found: RoundMark) -> bool:
    """Compression leaves flat ground in patches a few greys apart, with flawless edges."""
    mark, depth = found
    if depth > BANDING_GREYS or mark.contrast > BANDING_CONTRAST or pyramid.level(0).dtype != "u1":
        return False
    # Under one-sided light a true mark may have no depth either, as its two walls cancel.
    greys = pyramid.window(0, mark.x_px, mark.y_px, 0.6 * mark.size_px).pixels
    return not greys.size or bool(greys.std() < BANDING_GREYS)


def _measure(pyramid: Pyramid, found: Candidate, kind: str) -> RoundMark | None:
    rim = found.rim
    fit = fit_ragged(pyramid, found.outline, rim) if found.blot else fit_rim(pyramid, rim)
    if fit is None:
        return None
    looks_like, contrast, depth = _appearance(pyramid, fit, rim.polarity)
    may_be_dirt = found.blot and kind != "dot" and (kind == "punch" or contrast < BLOT_CONTRAST)
    flags = _flags(pyramid, found, fit, may_be_dirt)
    if looks_like == HOLLOW and not (flags or fit.ragged):
        fit = with_inner_edge(pyramid, fit, rim.polarity)
    outline = fit.outline
    u_px = fit.u_px * (1 + (not fit.ragged) * DOUBT * max(CLEAR_SCORE - rim.clearness, 0))
    dragged = model.DRAGGED in flags
    if dragged:  # the punch may have been meant to stand anywhere along its drag
        u_px = math.hypot(u_px, max(outline.elongation - 1, 0.2) * outline.radius_px / math.sqrt(3))
    is_no_circle = dragged or math.hypot(*outline.oval_px) > VISIBLE_OVAL_PX
    guess = "dot" if found.blot or looks_like == HOLLOW else looks_like
    mark = Mark(
        kind=guess if kind == "auto" else kind,
        x_px=float(outline.x_px),
        y_px=float(outline.y_px),
        u_px=float(u_px),
        size_px=float(2 * outline.radius_px),
        flags=flags,
        score=max(float(found.score), 0.0),
        contrast=contrast,
        used_px=thinned(fit.edge_px[fit.kept], len(fit.kept)),
        rejected_px=thinned(fit.edge_px[~fit.kept], len(fit.kept)),
        drag_px=float(2 * outline.radius_px * (outline.elongation - 1)) if dragged else 0.0,
        outline_px=thinned(_points(outline), OUTLINE_POINTS) if is_no_circle else (),
    )
    return RoundMark(mark, depth)


def _points(outline: Outline, outside_px: float = 0.0) -> Array:
    return np.column_stack(place_calipers(outline, OUTLINE_POINTS).at(outside_px))


def _flags(pyramid: Pyramid, found: Candidate, fit: RoundFit, may_be_dirt: bool) -> tuple[str, ...]:
    rim, outline = found.rim, fit.outline
    covered = np.mean(smooth_round(rim.support, 3)[rim.seen] > 0.25)
    if not (fit.one_sided or fit.ragged):
        covered = min(covered, fit.kept.mean())
    weak = covered < MIN_RIM_COVERAGE or fit.washed_out
    fringe = 4 if fit.ragged and fit.spread_px > fit.blur_px / 4 else 1  # which is no blur
    focus_px = FOCUS_BLUR_SHARE * outline.radius_px * fringe
    elongation = min(outline.elongation, found.outline.elongation + 0.02)
    raised = {
        model.CUT_BY_FRAME: not pyramid.holds(*_points(outline, fit.blur_px).T).all(),
        model.OUT_OF_FOCUS: fit.blur_px > max(FOCUS_BLUR_PX, focus_px),
        model.DRAGGED: found.smeared or elongation > DRAGGED_ELONGATION,
        model.RIM_LOST: (weak and not fit.ragged) or fit.hidden > MAX_HIDDEN,
        model.DOUBTFUL: may_be_dirt or found.score < DOUBTFUL_SCORE - 0.08 * found.blot,
    }
    return tuple(flag for flag, is_raised in raised.items() if is_raised)


def _appearance(pyramid: Pyramid, fit: RoundFit, polarity: int) -> tuple[str, float, float]:
    """Whether the inside looks like a punch, a dot or a hollow, and its contrast and depth."""
    outline = fit.outline
    radii = outline.radius_px * np.array([0, 0.1, 0.2, 0.3, 0.42, 0.55, 0.7, 0.8, 0.9, 1.3, 1.45])
    across = circle_basis(24)
    x, y = outline.x_px + across[:, :1] * radii, outline.y_px + across[:, 1:2] * radii
    tones = polarity * pyramid.sample(x, y, level_for(outline.radius_px, 24))
    rings = np.sort(tones, axis=0)[len(tones) // 2]
    wall, ground = float(rings[6:9].min()), median(tones[:, 9:])
    contrast = min(abs(ground - wall) / max(abs(ground), abs(wall), 1e-30), 1.0)
    depth = max(ground - wall, 1e-30)
    shares = (rings - wall) / depth
    hollow = np.all(np.abs(shares[:5] - 1) < 0.4) and shares[5] < 1.4
    glint = max(shares[:2].max(), (np.sort(tones[:, 1])[-3] - wall) / depth)
    speckle = median(np.abs(np.diff(tones[:, 3:8], axis=0))) / depth
    shaded = np.ptp(smooth_round(tones[:, 5], 3)) > max(SHADED * depth, 8 * speckle * depth)
    lopsided = fit.one_sided or shaded
    pressed = lopsided or glint > max(GLINT, 3 * speckle)
    looks_like = HOLLOW if hollow and not lopsided else "punch" if pressed else "dot"
    return looks_like, contrast, abs(ground - wall)
