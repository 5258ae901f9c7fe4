"""The centre of a round mark whose rim has been found, with its standard uncertainty."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.clean_disc import fit_clean_disc
from gaugemark.vision.marks.crest import fit_crest
from gaugemark.vision.marks.fitting import Fit, smooth_round
from gaugemark.vision.marks.hidden import hidden_share, hidden_u_px, restored
from gaugemark.vision.marks.lit_wall import circle_round_lit_wall
from gaugemark.vision.marks.model import MIN_U_PX
from gaugemark.vision.marks.outline import Calipers, Outline, place_calipers, waves
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import Rim
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

REACH = 12  # samples each side of the outline; a sample is about half the blur
SEARCH = 5  # of them, those that may hold the edge
MIN_STEP_PX = 0.45
MAX_STEPS_PER_RADIUS = 300  # finer than this, a large rim's own roughness is all there is to see
SMOOTHING = 1.3  # samples
TOE = 0.15  # of the contrast: the logarithm's offset, which favours the foot of the edge
TOE_UNEVENNESS = 12.0  # the offset is at least so many times the wall's own texture
ONE_SIDED = 0.6  # the wall's change of brightness round the rim, over the contrast
LOPSIDED = 0.25  # and the step across the rim must change this much from the middle to one side
WHOLE_RIM = 0.8  # with less of the rim, the centre and an oval trade off
FREE_SHAPE = np.array([1e-6, 1e-6, 1e-6, 0.5, 0.5])
ROUND_SHAPE = np.array([1e-6, 1e-6, 1e-6, 40.0, 40.0])
WAVE_RADII_PX = (14.0, 30.0)  # the next two hold for a small rim and for a large one
FIRST_WAVE = (3, 5)  # slower waves round the rim are the tool's form, which moves no centre
LAST_WAVE = (9, 15)
MIN_CALIPERS = 26
WASHED_OUT = 0.4  # of the rim saturated, under one-sided light
WAVE_ALLOWANCE = 1.3  # roughness is stronger in the slowest wave than in those that stand for it
UNSEEN_WAVES_BLURS = (
    0.039  # what a rough rim of 80 px may hide from so few waves; a small one, more
)
OUT_OF_ROUND = 0.014  # of the radius: a tool's form, which moves the centre of part of a rim
LIKELY_OVAL = 0.003  # of the radius: what a hidden stretch of rim is expected to show
CLEAN_SPREAD = 0.15  # of the blur: a rim smoother than this may be a clean disc
RAGGED_BLURS = 0.5  # calipers cannot follow an edge that strays more, and its area tells better
EVEN_BLOT = 0.08  # but only if the tones inside and outside scatter less, against the contrast
COARSER = 3.0  # the scale at which a flawed rim is fitted again
PLAIN_RIM = (0.9, 0.25)  # so clear, on a wall so even, it is alike all round at any scale
REGULAR_BLURS = 0.3  # a rim whose edge strays more has a band or a burr that no model holds
EVEN = 0.03  # texture alone changes the contrast this much, and the scatter shows that
LEAN = 0.33  # blurs of bias for each unit of contrast that changes from one side to the other
CLIPPED_EVENLY_BLURS = 0.065  # what saturation may hide of that
CLIPPED_BLURS = 1.9  # how far saturation moves a rim under one-sided light
HARMLESS_CLIPPING = 0.13  # of the rim
HIDDEN_CREST = 3.0
CREST_MODEL_BLURS = 0.09  # what the crest model leaves of the lamp's pull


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


@dataclass(frozen=True)
class _Strip:
    """Profiles across an outline, signed so that they rise outwards."""

    outline: Outline
    calipers: Calipers
    offsets_px: Array
    profiles: Array
    seen: Array
    bare: Array  # 0 to 1: how much of each caliper's edge is in the frame, and not drawn over

    @property
    def step_px(self) -> float:
        return float(self.offsets_px[1] - self.offsets_px[0])

    @cached_property
    def hidden(self) -> float:
        return 1 - float(self.bare[self.seen].mean())

    @cached_property
    def levels(self) -> tuple[Array, Array]:
        """Each caliper's tone inside the rim and outside it, smoothed round the rim."""
        count = len(self.seen) // 24 | 1
        inside, outside = self.profiles[:, 2:6].mean(axis=1), self.profiles[:, -6:-2].mean(axis=1)
        return smooth_round(inside, count), smooth_round(outside, count)

    @cached_property
    def contrast(self) -> float:
        inside, outside = self.levels
        return abs(median((outside - inside)[self.seen])) + 1e-30

    @cached_property
    def unevenness(self) -> float:
        return float(np.ptp(self.levels[0][self.seen])) / self.contrast


def fit_rim(pyramid: Pyramid, rim: Rim) -> RoundFit | None:
    """A real rim is a band, and not alike all round, so its centre may depend on how closely one
    looks. What a coarser look moves it by, beyond chance, is part of its uncertainty."""
    whole = np.mean(rim.support > 0.3) > WHOLE_RIM or rim.outline.half_drag_px > 0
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
    if step_px < 1.3 * fine.step_px or is_plain or fine.spread_px < REGULAR_BLURS * fine.blur_px:
        return fine
    strip = _sample(pyramid, fine.outline, rim.polarity, step_px, REACH)
    if not strip.seen.any():
        return fine
    coarse = _conclude(pyramid, strip, *_fit_edges(strip, stiffness), rim.polarity, stiffness)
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
        pyramid = _restored(frame, outline, step_px)
        strip = _sample(pyramid, outline, polarity, step_px, REACH)
        if strip.seen.mean() < 0.25:
            return None
        fit, blur_px = _fit_edges(strip, stiffness)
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
    if not one_sided and _may_be_clean(strip, result.outline, fit.spread, blur_px):
        clean = fit_clean_disc(pyramid, result.outline, blur_px)
        if clean:
            return replace(result, outline=clean[0], u_px=max(clean[1], MIN_U_PX))
    return result


def _conclude(
    pyramid: Pyramid, strip: _Strip, edges: Fit, blur_px: float, polarity: int, stiffness: Array
) -> RoundFit:
    if not _is_one_sided(strip):
        return _result(strip, edges, _even_light_u_px(strip, edges, blur_px, stiffness), blur_px)
    if wider := _round_lit_wall(strip, blur_px):
        strip = _sample(pyramid, wider, polarity, strip.step_px, REACH)
        edges = _fit_edges(strip, stiffness)[0]
    return _fit_one_sided(strip, edges, blur_px, stiffness)


def fit_known_edge(pyramid: Pyramid, circle: Outline, polarity: int, blur_px: float) -> RoundFit:
    """An evenly lit edge that is known to lie on a circle, in one pass."""
    step_px = max(MIN_STEP_PX, blur_px / 2)
    strip = _sample(_restored(pyramid, circle, step_px), circle, polarity, step_px, REACH)
    fit, blur_px = _fit_edges(strip, FREE_SHAPE)
    return _result(strip, fit, _even_light_u_px(strip, fit, blur_px, FREE_SHAPE), blur_px)


def _restored(pyramid: Pyramid, outline: Outline, step_px: float) -> Pyramid:
    if pyramid.drawn is None or outline.half_drag_px:
        return pyramid

    # A pixel of the oval may be the drawing's doing.
    sure_oval_px = np.array(outline.oval_px) * (1 - 1 / max(math.hypot(*outline.oval_px), 1))

    def unroll(x_px: Array, y_px: Array) -> tuple[Array, Array, Array]:
        offsets = x_px - outline.x_px + 1j * (y_px - outline.y_px)
        turns = np.angle(offsets)
        ovals = np.array([np.cos(2 * turns), np.sin(2 * turns)])
        out_px = np.abs(offsets) - sure_oval_px @ ovals - outline.radius_px
        forms = np.vstack([np.cos(turns), np.sin(turns), LIKELY_OVAL * outline.radius_px * ovals])
        return turns * outline.radius_px, out_px, forms

    path_px = np.column_stack(place_calipers(outline, 48).at(0.0))
    return restored(pyramid, np.vstack([path_px, path_px[:1]]), REACH * step_px + 2, unroll)


def fit_ragged(pyramid: Pyramid, disc: Outline, rim: Rim) -> RoundFit:
    """The centroid of a blot: each caliper adds up how much of it lies at half contrast."""
    for _ in range(2):
        strip = _sample(pyramid, disc, rim.polarity, disc.radius_px / 40, 22)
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
    result = _result(strip, fit, _scatter_px(strip, fit, ROUND_SHAPE), rim.blur_px)
    tones = np.append(strip.profiles[:, :12].min(axis=1) - inside, strip.profiles[:, -3] - ground)
    unevenness = float(tones.std()) / max(ground - inside, 1e-30)
    return replace(result, outline=disc, unevenness=unevenness, ragged=True)


def _step_px(outline: Outline, blur_px: float, spread_px: float) -> float:
    finest_px = max(MIN_STEP_PX, outline.radius_px / MAX_STEPS_PER_RADIUS)
    return max(finest_px, min(max(blur_px, spread_px) / 2, outline.radius_px / 24))


def _sample(
    pyramid: Pyramid, outline: Outline, polarity: int, step_px: float, reach: int
) -> _Strip:
    level = level_for(step_px, 0.7)
    length_px = 2 * np.pi * outline.radius_px + 4 * outline.half_drag_px
    count = 24 * min(max(round(length_px / (24 * 1.6 * 2**level)), 3), 20)
    calipers = place_calipers(outline, count)
    offsets_px = step_px * np.arange(-reach, reach + 1)
    profiles = polarity * calipers.profiles(pyramid, offsets_px, level, cubic=True)
    seen = pyramid.holds(calipers.x_px, calipers.y_px, SEARCH * step_px + 1)
    hidden = hidden_share(pyramid, calipers.x_px, calipers.y_px, calipers.basis, 2 * step_px)
    return _Strip(outline, calipers, offsets_px, profiles, seen, seen * (1 - hidden))


def _fit_edges(strip: _Strip, stiffness: Array) -> tuple[Fit, float]:
    """The outline through each caliper's steepest point, and the edge's blur."""
    inside = strip.levels[0]
    floor = median(inside[strip.seen])
    grain = median(np.abs(strip.profiles[:, 2:6] - inside[:, None])[strip.seen])
    toe = max(TOE * strip.contrast, TOE_UNEVENNESS * grain)
    slope = fitting.slopes(fitting.from_the_foot(strip.profiles, floor, toe), SMOOTHING)
    mean_peak = REACH - 3 + slope[strip.seen, REACH - 3 : REACH + 4].sum(axis=0).argmax()
    places, heights = fitting.peaks(slope, mean_peak, SEARCH)
    strong = np.minimum(heights / (0.9 * median(heights[strip.seen]) + 1e-30), 1)
    weights = strong**2 * np.sqrt(strip.bare)
    # The plain slope's peak gives the true radius and blur. Each caliper is aligned on its
    # neighbours' edges: aligned on its own, noise would pass for sharpness.
    columns = np.rint((3 * smooth_round(places, 3) - places) / 2).astype(int)[:, None] + np.arange(
        -REACH, REACH + 1
    )
    plain = fitting.slopes(strip.profiles, SMOOTHING)
    aligned = weights @ np.take_along_axis(plain, np.clip(columns, 0, 2 * REACH), axis=1)
    summit = float(fitting.peaks(aligned[None], REACH + 1, 4)[0][0])
    blur = fitting.edge_blur(aligned, round(summit))
    middle = median(places[weights > 0.2])
    misses_px = (places - middle) * strip.step_px
    spreads = (0.8 * strip.step_px, 2.5 * strip.step_px)
    fit = fitting.robust_fit(strip.calipers.basis, misses_px, weights, spreads, stiffness)
    fit.values[2] += (middle + summit - 2 * REACH) * strip.step_px
    return fit, strip.step_px * math.sqrt(max(blur**2 - SMOOTHING**2, 1.0))


def _is_one_sided(strip: _Strip) -> bool:
    # On a faint mark, texture and a slope of the light change the wall as much, but not the step.
    return strip.unevenness > ONE_SIDED and _lopsidedness(strip) > LOPSIDED


def _round_lit_wall(strip: _Strip, blur_px: float) -> Outline | None:
    inside, outside = strip.levels
    rises = np.where(strip.seen, outside - inside, np.nan)
    return circle_round_lit_wall(
        strip.outline, strip.calipers, strip.profiles, strip.offsets_px, rises, blur_px
    )


def _fit_one_sided(strip: _Strip, edges: Fit, blur_px: float, stiffness: Array) -> RoundFit:
    blur_px = max(blur_px, 1.6 * strip.step_px)
    near = np.abs(strip.offsets_px) <= 3.3 * blur_px
    basis = strip.calipers.basis
    crest = fit_crest(
        strip.profiles[:, near],
        strip.offsets_px[near],
        basis,
        np.sqrt(strip.bare),
        blur_px,
        20 * stiffness,
    )
    if math.hypot(*crest.step[:2]) < 1.5 * blur_px:
        fit = Fit(crest.step, crest.edges_px - basis @ crest.step, 1.0 * crest.kept, edges.spread)
        clipped = CLIPPED_BLURS * max(_clipped_share(strip) - HARMLESS_CLIPPING, 0)
        irregular_px = _irregularity_px(edges, blur_px)
        u_px = math.hypot(crest.u_px, CREST_MODEL_BLURS * blur_px, clipped * blur_px, irregular_px)
    else:  # the model does not describe this rim: keep the outline that it started from
        fit = replace(edges, values=np.zeros(5), residuals=edges.residuals + basis @ edges.values)
        u_px = math.hypot(_scatter_px(strip, edges, stiffness), 0.6 * blur_px)
    # The crest's pull shows only in the whole profile, of which a drawing leaves too little.
    u_px = math.hypot(u_px, HIDDEN_CREST * hidden_u_px(strip.hidden, blur_px))
    return replace(
        _result(strip, fit, u_px, blur_px),
        one_sided=True,
        washed_out=_clipped_share(strip) > WASHED_OUT,
    )


def _even_light_u_px(strip: _Strip, fit: Fit, blur_px: float, stiffness: Array) -> float:
    """The rim's scatter, and the biases that leave none. A flawless rim has neither."""
    scatter_px = _scatter_px(strip, fit, stiffness)
    hidden = (
        UNSEEN_WAVES_BLURS * (40 / strip.outline.radius_px) ** 0.75,
        CLIPPED_EVENLY_BLURS * _clipped_share(strip),
    )
    hidden_px = min(blur_px * math.hypot(*hidden), 2.2 * scatter_px)
    return math.hypot(
        scatter_px,
        hidden_px,
        OUT_OF_ROUND * strip.outline.radius_px * (1 - float(strip.seen.mean())),
        LEAN * blur_px * math.sqrt(max(_lopsidedness(strip) ** 2 - EVEN**2, 0)),
    )


def _scatter_px(strip: _Strip, fit: Fit, stiffness: Array) -> float:
    rim_px = [strip.outline.radius_px]
    first, last = (
        round(np.interp(rim_px, WAVE_RADII_PX, ends)[0]) for ends in (FIRST_WAVE, LAST_WAVE)
    )
    # Only odd waves move a centre. The even ones also carry the direction of the grinding.
    slow_waves = waves(len(strip.seen), first, last, odd_only=True)
    covariance = fitting.covariance(strip.calipers.basis, fit, slow_waves, stiffness)
    return WAVE_ALLOWANCE * math.sqrt(max(covariance[0, 0], covariance[1, 1]))


def _irregularity_px(fit: Fit, blur_px: float) -> float:
    """How far the edge strays from a regular rim's. Slow departures count most, noise least."""
    slow = smooth_round(fit.residuals * (fit.weights > 0.15), len(fit.weights) // 16 | 1)
    return math.sqrt(max(spread(slow) ** 2 + fit.spread**2 / 8 - (REGULAR_BLURS * blur_px) ** 2, 0))


def _lopsidedness(strip: _Strip) -> float:
    """How much the contrast changes from the middle to one side, as a share of it."""
    inside, outside = strip.levels
    basis = strip.calipers.basis[strip.seen, :3]
    x, y, mean = np.linalg.solve(basis.T @ basis, (outside - inside)[strip.seen] @ basis)
    return min(math.hypot(x, y) / (abs(mean) + 1e-30), 1.0)


def _clipped_share(strip: _Strip) -> float:
    """The share of calipers on which the metal just outside the rim is saturated, or flat."""
    outside = strip.profiles[strip.seen, -6:-2]
    return float(np.mean(np.ptp(outside, axis=1) < 0.002 * np.ptp(strip.profiles)))


def _may_be_clean(strip: _Strip, outline: Outline, spread_px: float, blur_px: float) -> bool:
    """Whether noise alone could explain the rim, on a ground as smooth as the mark."""
    inside, outside = strip.profiles[strip.seen, 2], strip.profiles[strip.seen, -3]
    noise, contrast = np.diff(inside[::3]).std(), abs(median(outside - inside)) + 1e-30
    if outline.half_drag_px or np.diff(outside[::3]).std() > 1.7 * noise:
        return False
    is_round = math.hypot(*outline.oval_px) < max(0.003 * outline.radius_px, spread_px)
    return is_round and spread_px < blur_px * max(CLEAN_SPREAD, 4 * noise / contrast)


def _result(strip: _Strip, fit: Fit, u_px: float, blur_px: float) -> RoundFit:
    edge_px = np.column_stack(strip.calipers.at(strip.calipers.basis @ fit.values + fit.residuals))
    kept = fit.weights > 0.15
    outline = strip.outline.moved(fit.values)
    u_px = max(math.hypot(u_px, hidden_u_px(strip.hidden, blur_px)), MIN_U_PX)
    scales = blur_px, strip.step_px, fit.spread, strip.unevenness
    return RoundFit(outline, u_px, *scales, edge_px[strip.seen], kept[strip.seen], strip.hidden)
