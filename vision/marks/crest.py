"""A punch mark's rim under one-sided light.

Across the rim the brightness steps from the wall's to the ground's, and the rounded crest between
them adds a thin bright line. The step changes size and sign round the rim, so the line pulls each
caliper's steepest point by a different amount, and a circle through those points leans towards
the lamp. Here each profile is fitted as ``a + b Φ(z) + c φ(z)``: a and b are the caliper's own,
while the crest c varies only once round the rim. The circle is then the one that the light does
not move.
"""

from dataclasses import dataclass

import numpy as np

from gaugemark.vision.marks.fitting import blurred_step
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

ROUNDS = 3
SETTLED_BLURS = 0.025
RAGGED_BLURS = 0.25  # how far a single caliper's edge may stray from the circle
SAMPLES_PER_ERROR = 6  # samples share their texture: so many count as one
CREST_PRIOR = 1.5  # the crest's likely strength, in units of contrast × blur
SECTORS = 12  # calipers in different sectors err independently


@dataclass(frozen=True)
class CrestFit:
    step: Array  # for Outline.moved
    profile: Array  # the blur and the crest, for a next fit to start from
    u_px: float
    edges_px: Array  # each caliper's edge, from the outline that was sampled
    kept: Array


def fit_crest(
    profiles: Array,
    offsets_px: Array,
    basis: Array,
    bare: Array,
    blur_px: float,
    stiffness: Array,
    rough: CrestFit | None,
) -> CrestFit:
    """Gauss–Newton on the outline, the blur and the crest, with each a and b solved out."""
    seen = bare > 0
    contrast = median(np.ptp(profiles[seen], axis=1)) + 1e-30
    profiles = profiles / contrast
    crest_basis = basis[:, :3]
    start = np.concatenate([np.zeros(5), [blur_px], np.zeros(3)])  # outline, blur, crest
    prior = np.concatenate([stiffness, [4.0], np.full(3, CREST_PRIOR**-2)]) / blur_px**2
    design = np.zeros((len(basis), 3, len(start)))
    design[:, 0, :5], design[:, 1, 5], design[:, 2, 6:] = basis, 1, crest_basis
    values = np.concatenate([start[:5], rough.profile if rough else start[5:]])
    for _ in range(ROUNDS):
        shifts, crests = basis @ values[:5], crest_basis @ values[6:]
        products = _products(profiles, offsets_px - shifts[:, None], values[5], crests)
        slip = products[:, 0, 3] / (products[:, 0, 0] + 1e-12)
        unexplained = products[:, 3, 3] - slip * products[:, 0, 3]
        noise = SAMPLES_PER_ERROR * max(unexplained[seen].mean(), 1e-9) / len(offsets_px)
        # Letting each edge stray keeps the brightest few calipers from deciding the circle.
        freedom = 1 / (products[:, 0, 0] + noise / (RAGGED_BLURS * blur_px) ** 2)
        strayed = products - freedom[:, None, None] * products[:, :, :1] * products[:, :1, :]
        weights = bare / (1 + strayed[:, 3, 3] / (3 * median(strayed[seen, 3, 3]) + 1e-12))
        weighted = design.transpose(0, 2, 1) @ (strayed[:, :3] * (weights / noise)[:, None, None])
        normal = np.tensordot(weighted[:, :, :3], design, axes=([0, 2], [0, 1]))
        inverse = np.linalg.inv(normal + np.diag(prior))
        pulls = weighted[:, :, 3]
        change = inverse @ (pulls.sum(axis=0) - prior * (values - start))
        values += change
        values[5] = min(max(values[5], 0.5 * blur_px), 1.6 * blur_px)
        if np.abs(change[:2]).max() < SETTLED_BLURS * blur_px:
            break
    by_sector = (pulls @ inverse[:, :2]).reshape(SECTORS, -1, 2).sum(axis=1)
    scatter = np.sum(by_sector**2) / 2 * SECTORS / (SECTORS - 4)
    edges_px = shifts + freedom * products[:, 0, 3]
    return CrestFit(values[:5], values[5:], float(np.sqrt(scatter)), edges_px, weights > 0.4)


def _products(profiles: Array, across_px: Array, blur_px: float, crests: Array) -> Array:
    """Per caliper, the inner products of the derivatives by shift, blur and crest, and the misfit.

    Whatever a change of the caliper's two levels could explain is first taken out of each.
    """
    z = (across_px / blur_px).astype(np.float32)
    blur_px, crests = float(blur_px), crests.astype(np.float32)
    step, bell = blurred_step(z)
    bell /= blur_px
    ones = np.ones(z.shape[1], np.float32)  # a product sums short rows sooner than a sum does
    step -= (step @ ones / len(ones))[:, None]
    norm = ((step * step) @ ones)[:, None] + 1e-9
    crest = crests[:, None] * bell
    bare = profiles - crest
    by_shift = crest * z / blur_px - ((bare * step) @ ones)[:, None] / norm * bell
    columns = np.stack([by_shift, by_shift * z - crest / blur_px, bell, bare], axis=1)
    columns -= (columns.reshape(-1, len(ones)) @ ones / len(ones)).reshape(-1, 4, 1)
    columns -= (columns @ step[:, :, None]) * (step / norm)[:, None, :]
    return (columns @ columns.transpose(0, 2, 1)).astype(float)
