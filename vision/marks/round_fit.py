"""The centre of a round mark whose rim has been found, with its standard uncertainty."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.clean_disc import fit_clean_disc
from gaugemark.vision.marks.crest import fit_crest
from gaugemark.vision.marks.fitting import Fit, median, smooth_round
from gaugemark.vision.marks.model import MIN_U_PX
from gaugemark.vision.marks.outline import Calipers, Outline, place_calipers, waves
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import Rim
from gaugemark.vision.pixels import Array

REACH = 12  # samples each side of the outline; a sample is about half the blur
SEARCH = 5  # of them, those that may hold the edge
MIN_STEP_PX = 0.45
MAX_STEPS_PER_RADIUS = 300  # finer than this, a large rim's own roughness is all there is to see
SMOOTHING = 1.3  # samples
TOE = 0.15  # of the contrast: the logarithm's offset, which favours the foot of the edge
ONE_SIDED = 0.6  # the wall's change of brightness round the rim, over the contrast
WHOLE_RIM = 0.8  # with less of the rim, the centre and an oval trade off
FREE_SHAPE = np.array([1e-6, 1e-6, 1e-6, 0.5, 0.5])
ROUND_SHAPE = np.array([1e-6, 1e-6, 1e-6, 40.0, 40.0])
FIRST_WAVE = 5  # slower waves round the rim are the tool's form, which moves no centre
LAST_WAVE = 11
WAVE_ALLOWANCE = 1.1  # roughness is stronger in the slowest wave than in those that stand for it
HIDDEN_BLURS = 0.04  # what a rough rim may hide from so few waves
CLEAN_SPREAD = 0.25  # of the blur: a rim smoother than this may be a clean disc
LEAN = 0.5  # blurs of bias for each unit of contrast that changes from one side to the other
CREST_MODEL_BLURS = 0.09  # what the crest model leaves of the lamp's pull


@dataclass(frozen=True)
class RoundFit:
    outline: Outline
    u_px: float
    blur_px: float
    edge_px: Array  # (calipers in the frame, 2)
    kept: Array
    one_sided: bool = False


@dataclass(frozen=True)
class _Strip:
    """Profiles across an outline, signed so that they rise outwards."""

    outline: Outline
    calipers: Calipers
    offsets_px: Array
    profiles: Array
    seen: Array

    @property
    def step_px(self) -> float:
        return float(self.offsets_px[1] - self.offsets_px[0])

    def levels(self) -> tuple[Array, Array]:
        """Each caliper's tone inside the rim and outside it, smoothed round the rim."""
        count = len(self.seen) // 24 | 1
        inside, outside = self.profiles[:, 2:6].mean(axis=1), self.profiles[:, -6:-2].mean(axis=1)
        return smooth_round(inside, count), smooth_round(outside, count)


def fit_rim(pyramid: Pyramid, rim: Rim) -> RoundFit | None:
    radius_px = rim.outline.radius_px
    finest_px = max(MIN_STEP_PX, radius_px / MAX_STEPS_PER_RADIUS)
    whole = np.mean(rim.support > 0.3) > WHOLE_RIM or rim.outline.half_drag_px > 0
    stiffness = FREE_SHAPE if whole else ROUND_SHAPE
    outline, blur_px, spread_px = rim.outline, rim.blur_px, rim.spread_px
    for _ in range(2 if radius_px < 100 else 3):
        step_px = max(finest_px, min(max(blur_px, spread_px) / 2, radius_px / 16))
        strip = _sample(pyramid, outline, rim.polarity, step_px, REACH)
        if strip.seen.mean() < 0.25:
            return None
        fit, blur_px = _fit_edges(strip, stiffness)
        outline, spread_px = outline.moved(fit.values), fit.spread
    if np.count_nonzero(fit.weights) < 2 * LAST_WAVE + 4:
        return None
    inside, outside = strip.levels()
    if np.ptp(inside[strip.seen]) > ONE_SIDED * abs(median((outside - inside)[strip.seen])):
        return _fit_one_sided(strip, fit, blur_px, stiffness)
    scatter_px = _scatter_px(strip, fit, stiffness)
    hidden_px = min(HIDDEN_BLURS * blur_px, 1.3 * scatter_px)
    u_px = math.hypot(scatter_px, hidden_px, LEAN * blur_px * _lopsidedness(strip))
    result = _result(strip, fit, u_px, blur_px)
    if fit.spread < CLEAN_SPREAD * blur_px and outline.elongation < 1.01 and _is_plain(strip):
        clean = fit_clean_disc(pyramid, outline, blur_px)
        if clean:
            return replace(result, outline=clean[0], u_px=max(clean[1], MIN_U_PX))
    return result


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
    return replace(result, outline=disc)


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
    return _Strip(outline, calipers, offsets_px, profiles, seen)


def _fit_edges(strip: _Strip, stiffness: Array) -> tuple[Fit, float]:
    """The outline through each caliper's steepest point, and the edge's blur.

    On a logarithmic scale the steepest point lies near the foot of the edge, where the texture and
    the glare of the metal outside the rim have least effect.
    """
    inside, outside = strip.levels()
    toe = TOE * abs(median((outside - inside)[strip.seen])) + 1e-30
    above = np.maximum(strip.profiles - median(inside[strip.seen]), -0.5 * toe)
    slope = fitting.slopes(np.log(above / toe + 1, dtype=np.float32), SMOOTHING)
    mean_peak = REACH - 3 + slope[strip.seen, REACH - 3 : REACH + 4].sum(axis=0).argmax()
    places, heights = fitting.peaks(slope, mean_peak, SEARCH)
    weights = strip.seen * np.minimum(heights / (0.9 * median(heights[strip.seen]) + 1e-30), 1) ** 2
    # The logarithm moves every edge inwards alike; the plain slope's peak gives the true radius.
    columns = np.rint(places).astype(int)[:, None] + np.arange(-REACH, REACH + 1)
    plain = fitting.slopes(strip.profiles, SMOOTHING)
    aligned = weights @ np.take_along_axis(plain, np.clip(columns, 0, 2 * REACH), axis=1)
    summit = float(fitting.peaks(aligned[None], REACH + 1, 4)[0][0])
    blur = fitting.edge_blur(aligned, round(summit))
    middle = median(places[weights > 0.2])
    misses_px = (places - middle) * strip.step_px
    spreads = (0.4 * strip.step_px, 2.5 * strip.step_px)
    fit = fitting.robust_fit(strip.calipers.basis, misses_px, weights, spreads, stiffness)
    fit.values[2] += (middle + summit - 2 * REACH) * strip.step_px
    return fit, strip.step_px * math.sqrt(max(blur**2 - SMOOTHING**2, 1.0))


def _fit_one_sided(strip: _Strip, edges: Fit, blur_px: float, stiffness: Array) -> RoundFit:
    blur_px = max(blur_px, 1.6 * strip.step_px)
    near = np.abs(strip.offsets_px) <= 3.3 * blur_px
    basis = strip.calipers.basis
    crest = fit_crest(
        strip.profiles[:, near], strip.offsets_px[near], basis, strip.seen, blur_px, 20 * stiffness
    )
    apart_px = math.hypot(*(crest.step - edges.values)[:2])
    if not apart_px < 1.5 * blur_px:  # the model does not describe this rim
        u_px = math.hypot(_scatter_px(strip, edges, stiffness), 0.5 * blur_px)
        return replace(_result(strip, edges, u_px, blur_px), one_sided=True)
    fit = Fit(crest.step, crest.edges_px - basis @ crest.step, 1.0 * crest.kept, edges.spread)
    u_px = math.hypot(crest.u_px, CREST_MODEL_BLURS * blur_px)
    return replace(_result(strip, fit, u_px, blur_px), one_sided=True)


def _scatter_px(strip: _Strip, fit: Fit, stiffness: Array) -> float:
    slow_waves = waves(len(strip.seen), FIRST_WAVE, LAST_WAVE)
    covariance = fitting.covariance(strip.calipers.basis, fit, slow_waves, stiffness)
    return WAVE_ALLOWANCE * math.sqrt(max(covariance[0, 0], covariance[1, 1]))


def _lopsidedness(strip: _Strip) -> float:
    """How much the contrast changes from the middle to one side, as a share of it."""
    inside, outside = strip.levels()
    basis = strip.calipers.basis[strip.seen, :3]
    x, y, mean = np.linalg.solve(basis.T @ basis, (outside - inside)[strip.seen] @ basis)
    return min(math.hypot(x, y) / (abs(mean) + 1e-30), 1.0)


def _is_plain(strip: _Strip) -> bool:
    """Whether the ground is as smooth as the mark, which bare metal never is."""
    inside, outside = strip.levels()
    return bool(np.diff(outside[::3]).std() <= 2.5 * np.diff(inside[::3]).std())


def _result(strip: _Strip, fit: Fit, u_px: float, blur_px: float) -> RoundFit:
    edge_px = np.column_stack(strip.calipers.at(strip.calipers.basis @ fit.values + fit.residuals))
    kept = fit.weights > 0.15
    outline = strip.outline.moved(fit.values)
    return RoundFit(outline, max(u_px, MIN_U_PX), blur_px, edge_px[strip.seen], kept[strip.seen])
