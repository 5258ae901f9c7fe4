"""The centre of a round mark whose rim has been found, with its standard uncertainty."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.clean_disc import fit_clean_disc
from gaugemark.vision.marks.crest import CrestFit, fit_crest
from gaugemark.vision.marks.fitting import Fit
from gaugemark.vision.marks.hidden import buried_u_px, hidden_u_px
from gaugemark.vision.marks.lit_wall import circle_round_lit_wall
from gaugemark.vision.marks.model import MIN_U_PX
from gaugemark.vision.marks.outline import Outline
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.marks.rim import Rim
from gaugemark.vision.marks.round_uncertainty import (
    REGULAR_BLURS,
    crest_u_px,
    even_light_u_px,
    scatter_u_px,
)
from gaugemark.vision.marks.strip import (
    REACH,
    Strip,
    clipped_share,
    fit_edges,
    lopsidedness,
    moved_by_tone_px,
    sample_strip,
    with_rim_restored,
)
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median

MIN_STEP_PX = 0.45
MAX_STEPS_PER_RADIUS = 300  # finer than this, a large rim's own roughness is all there is to see
ONE_SIDED = 0.6  # the wall's change of brightness round the rim, over the contrast
LOPSIDED = 0.25  # and the step across the rim must change this much from the middle to one side
WHOLE_RIM = 0.8  # with less of the rim, the centre and an oval trade off
FREE_SHAPE = np.array([1e-6, 1e-6, 1e-6, 0.5, 0.5])
ROUND_SHAPE = np.array([1e-6, 1e-6, 1e-6, 40.0, 40.0])
MIN_CALIPERS = 26
WASHED_OUT = 0.4  # of the rim saturated, under one-sided light
CLEAN_SPREAD = 0.15  # of the blur: a rim smoother than this may be a clean disc
RAGGED_BLURS = 0.5  # calipers cannot follow an edge that strays more, and its area tells better
EVEN_BLOT = 0.08  # but only if the tones inside and outside scatter less, against the contrast
COARSER = 3.0  # the scale at which a flawed rim is fitted again
CREST_STRAY_BLURS = 0.5  # a lit crest alone makes a regular rim's edge stray up to this
PLAIN_RIM = (0.9, 0.25)  # so clear, on a wall so even, it is alike all round at any scale
HIDDEN_CREST = 3.0  # a drawing leaves too little of the profiles that show the crest's pull


@dataclass(frozen=True)
class RoundFit:
    outline: Outline
    u_px: float
    blur_px: float
    step_px: float  # between the samples of a caliper
    spread_px: float  # of the edge about the outline
    unevenness: float  # the wall's change of brightness round the rim, over the contrast
    edge_px: Array  # (calipers in the frame, 2)
    kept: Array
    hidden: float  # the share of its edge that is drawn over
    one_sided: bool = False
    ragged: bool = False  # placed by its area
    washed_out: bool = False  # saturation has eaten into the rim


def fit_rim(pyramid: Pyramid, rim: Rim) -> RoundFit | None:
    """A real rim is a band, and not alike all round, so its centre may depend on how closely one
    looks. What a coarser look moves it by, beyond chance, is part of its uncertainty."""
    whole = mean(rim.support > 0.3) > WHOLE_RIM or rim.outline.half_drag_px > 0
    stiffness = FREE_SHAPE if whole else ROUND_SHAPE
    step_px = _step_px(rim.outline, rim.blur_px, 0.0)
    fine = _fit_closely(pyramid, rim.outline, rim.polarity, step_px, stiffness)
    if fine is None:
        return None
    if fine.spread_px > RAGGED_BLURS * fine.blur_px and not rim.outline.half_drag_px:
        blot = fit_ragged(pyramid, replace(fine.outline, oval_px=(0.0, 0.0)), rim)
        if blot.unevenness < EVEN_BLOT:
            return blot
    astray = _apart_px(fine.outline, rim.outline) ** 2 - fine.blur_px**2
    fine = _widened(fine, astray)
    step_px = min(COARSER * fine.step_px, fine.outline.radius_px / 20)
    is_plain = rim.clearness > PLAIN_RIM[0] and fine.unevenness < PLAIN_RIM[1]
    regular_px = (CREST_STRAY_BLURS if fine.one_sided else REGULAR_BLURS) * fine.blur_px
    if step_px < 1.3 * fine.step_px or is_plain or fine.spread_px < regular_px:
        return fine
    strip = sample_strip(pyramid, fine.outline, rim.polarity, step_px, REACH)
    if not strip.seen.any():
        return fine
    coarse = _conclude(pyramid, strip, *fit_edges(strip, stiffness), rim.polarity, stiffness)
    return _widened(fine, _apart_px(coarse.outline, fine.outline) ** 2 - 2 * coarse.u_px**2)


def _apart_px(one: Outline, other: Outline) -> float:
    return math.hypot(one.x_px - other.x_px, one.y_px - other.y_px)


def _widened(fit: RoundFit, apart_px2: float) -> RoundFit:
    """The centre lies anywhere between two estimates of it."""
    return replace(fit, u_px=math.sqrt(fit.u_px**2 + max(apart_px2, 0) / 3))


def _fit_closely(
    frame: Pyramid, outline: Outline, polarity: int, step_px: float, stiffness: Array
) -> RoundFit | None:
    for attempt in range(3):
        pyramid = with_rim_restored(frame, outline, step_px)
        strip = sample_strip(pyramid, outline, polarity, step_px, REACH)
        if mean(strip.seen) < 0.25:
            return None
        fit, blur_px = fit_edges(strip, stiffness)
        unresolved = blur_px < 1.15 * step_px  # so sharper still, and a round is saved
        step_px = _step_px(outline, blur_px / (1.4 if unresolved else 1), fit.spread)
        one_sided = _is_one_sided(strip)
        settled = one_sided or math.hypot(*fit.values[:3]) < 1.5 * step_px
        if settled and abs(step_px / strip.step_px - 1) < 0.25 and (pyramid is frame or attempt):
            break
        if not one_sided:  # there these edges lean, and the survey's outline is the better start
            outline = outline.moved(fit.values)
    if np.count_nonzero(fit.weights) < MIN_CALIPERS:
        return None
    result = _conclude(pyramid, strip, fit, blur_px, polarity, stiffness)
    if one_sided:
        return result
    if _may_be_clean(strip, result.outline, fit.spread, blur_px):
        clean = fit_clean_disc(pyramid, result.outline, blur_px)
        if clean:
            return replace(result, outline=clean[0], u_px=max(clean[1], MIN_U_PX))
    return _widened(result, moved_by_tone_px(strip, fit, stiffness) ** 2 - 2 * result.u_px**2)


def _conclude(
    pyramid: Pyramid, strip: Strip, edges: Fit, blur_px: float, polarity: int, stiffness: Array
) -> RoundFit:
    if not _is_one_sided(strip):
        return _result(strip, edges, even_light_u_px(strip, edges, blur_px, stiffness), blur_px)
    if wider := _round_lit_wall(strip, blur_px):
        strip = sample_strip(pyramid, wider, polarity, strip.step_px, REACH)
        edges = fit_edges(strip, stiffness)[0]
    # The crest's fit leans to the outline that it starts from, so a rough one finds the start.
    blur_px = max(blur_px, 1.6 * strip.step_px)
    rough = _fit_crest(strip, blur_px, stiffness, None)
    crest = None
    if rough:
        nearer = sample_strip(
            pyramid, strip.outline.moved(rough.step), polarity, strip.step_px, REACH
        )
        crest = _fit_crest(nearer, blur_px, stiffness, rough)
    if crest:
        strip, basis = nearer, nearer.calipers.basis
        fit = Fit(crest.step, crest.edges_px - basis @ crest.step, 1.0 * crest.kept, edges.spread)
        u_px = math.hypot(crest.u_px, crest_u_px(strip, edges, blur_px))
    else:  # the model does not describe this rim: keep the outline that it started from
        residuals = edges.residuals + strip.calipers.basis @ edges.values
        fit = replace(edges, values=np.zeros(5), residuals=residuals)
        u_px = math.hypot(scatter_u_px(strip, edges, stiffness), 0.6 * blur_px)
    u_px = math.hypot(u_px, HIDDEN_CREST * hidden_u_px(strip.hidden, blur_px))
    washed_out = clipped_share(strip) > WASHED_OUT
    return replace(_result(strip, fit, u_px, blur_px), one_sided=True, washed_out=washed_out)


def fit_known_edge(pyramid: Pyramid, circle: Outline, polarity: int, blur_px: float) -> RoundFit:
    """An evenly lit edge that is known to lie on a circle, in one pass."""
    step_px = max(MIN_STEP_PX, blur_px / 2)
    strip = sample_strip(
        with_rim_restored(pyramid, circle, step_px), circle, polarity, step_px, REACH
    )
    fit, blur_px = fit_edges(strip, FREE_SHAPE)
    return _result(strip, fit, even_light_u_px(strip, fit, blur_px, FREE_SHAPE), blur_px)


def fit_ragged(pyramid: Pyramid, disc: Outline, rim: Rim) -> RoundFit:
    """The centroid of a blot: each caliper adds up how much of it lies at half contrast."""
    for _ in range(2):
        strip = sample_strip(pyramid, disc, rim.polarity, disc.radius_px / 40, 22)
        inside = median(strip.profiles[:, :12].min(axis=1))
        ground = median(strip.profiles[:, -6:])
        share = (ground - strip.profiles) / max(ground - inside, 1e-30)
        covered = np.clip(0.5 + 2 * (share - 0.5), 0, 1)
        covered[np.arange(covered.shape[1]) < (covered > 0.9).argmax(axis=1)[:, None]] = 1  # hollow
        radii = disc.radius_px + strip.offsets_px[0] + (covered.sum(axis=1) - 0.5) * strip.step_px
        by_area = (radii**2 - disc.radius_px**2) / (2 * disc.radius_px)
        spreads = (disc.radius_px, disc.radius_px)  # a blot has no outliers
        fit = fitting.robust_fit(
            strip.calipers.basis, by_area, 1.0 * strip.seen, spreads, ROUND_SHAPE, 1
        )
        disc = replace(disc.moved(fit.values), oval_px=(0.0, 0.0))
    result = _result(strip, fit, scatter_u_px(strip, fit, ROUND_SHAPE), rim.blur_px)
    tones = np.append(strip.profiles[:, :12].min(axis=1) - inside, strip.profiles[:, -3] - ground)
    unevenness = float(tones.std()) / max(ground - inside, 1e-30)
    return replace(result, outline=disc, unevenness=unevenness, ragged=True)


def _step_px(outline: Outline, blur_px: float, spread_px: float) -> float:
    finest_px = max(MIN_STEP_PX, outline.radius_px / MAX_STEPS_PER_RADIUS)
    return max(finest_px, min(max(blur_px, spread_px) / 2, outline.radius_px / 24))


def _is_one_sided(strip: Strip) -> bool:
    # On a faint mark, texture and a slope of the light change the wall as much, but not the step.
    return strip.unevenness > ONE_SIDED and lopsidedness(strip) > LOPSIDED


def _round_lit_wall(strip: Strip, blur_px: float) -> Outline | None:
    inside, outside = strip.levels
    rises = np.where(strip.seen, outside - inside, np.nan)
    return circle_round_lit_wall(
        strip.outline, strip.calipers, strip.profiles, strip.offsets_px, rises, blur_px
    )


def _fit_crest(
    strip: Strip, blur_px: float, stiffness: Array, rough: CrestFit | None
) -> CrestFit | None:
    """None where it strays out of the profiles that it was given."""
    near = np.abs(strip.offsets_px) <= 3 * blur_px
    across = strip.profiles[:, near], strip.offsets_px[near], strip.calipers.basis
    crest = fit_crest(*across, np.sqrt(strip.bare), blur_px, 20 * stiffness, rough)
    return crest if math.hypot(*crest.step[:2]) < (1.5 if rough else 3) * blur_px else None


def _may_be_clean(strip: Strip, outline: Outline, spread_px: float, blur_px: float) -> bool:
    """Whether noise alone could explain the rim, on a ground as smooth as the mark."""
    is_round = math.hypot(*outline.oval_px) < max(0.003 * outline.radius_px, spread_px)
    if outline.half_drag_px or not is_round:
        return False
    inside, outside = strip.profiles[strip.seen, 2], strip.profiles[strip.seen, -3]
    noise, contrast = np.diff(inside[::3]).std(), abs(median(outside - inside)) + 1e-30
    if np.diff(outside[::3]).std() > 1.7 * noise:
        return False
    return bool(spread_px < blur_px * max(CLEAN_SPREAD, 4 * noise / contrast))


def _result(strip: Strip, fit: Fit, u_px: float, blur_px: float) -> RoundFit:
    edge_px = np.column_stack(strip.calipers.at(strip.calipers.basis @ fit.values + fit.residuals))
    kept = fit.weights > 0.15
    outline = strip.outline.moved(fit.values)
    if strip.hidden:
        buried_px = buried_u_px(strip.seen - strip.bare)
        u_px = math.hypot(u_px, hidden_u_px(strip.hidden, blur_px), buried_px)
    u_px = max(u_px, MIN_U_PX)
    scales = blur_px, strip.step_px, fit.spread, strip.unevenness
    return RoundFit(outline, u_px, *scales, edge_px[strip.seen], kept[strip.seen], strip.hidden)
