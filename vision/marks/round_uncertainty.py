"""The uncertainty of a round mark's centre: its rim's scatter, and biases that leave none."""

import math

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.fitting import Fit, smooth_round
from gaugemark.vision.marks.outline import waves
from gaugemark.vision.marks.strip import (
    Strip,
    clipped_share,
    lopsidedness,
)
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, spread

WAVE_RADII_PX = (14.0, 30.0)  # the next two hold for a small rim and for a large one
FIRST_WAVE = (3, 5)  # slower waves round the rim are the tool's form, which moves no centre
LAST_WAVE = (9, 15)
WAVE_ALLOWANCE = 1.22  # roughness is stronger in the slowest wave than in those that stand for it
UNSEEN_WAVES_BLURS = 0.039  # what so few waves miss of a rough rim of 80 px; more of a small one
OUT_OF_ROUND = 0.014  # of the radius: a tool's form, which moves the centre of part of a rim
REGULAR_BLURS = 0.3  # a rim whose edge strays more has a band or a burr that no model holds
EVEN = 0.03  # texture alone changes the contrast this much, and the scatter shows that
LEAN = 0.33  # blurs of bias for each unit of contrast that changes from one side to the other
CLIPPED_EVENLY_BLURS = 0.065  # what saturation may hide of that
CLIPPED_BLURS = 1.9  # how far saturation moves a rim under one-sided light
HARMLESS_CLIPPING = 0.08  # of the rim
CREST_MODEL_BLURS = 0.09  # what the crest model leaves of the lamp's pull


def even_light_u_px(strip: Strip, fit: Fit, blur_px: float, stiffness: Array) -> float:
    """The rim's scatter, and the biases that leave none. A flawless rim has neither."""
    scatter_px = scatter_u_px(strip, fit, stiffness)
    hidden = (
        UNSEEN_WAVES_BLURS * (40 / strip.outline.radius_px) ** 0.9,
        CLIPPED_EVENLY_BLURS * clipped_share(strip),
    )
    hidden_px = min(blur_px * math.hypot(*hidden), 2.5 * scatter_px)
    return math.hypot(
        scatter_px,
        hidden_px,
        OUT_OF_ROUND * strip.outline.radius_px * (1 - mean(strip.seen)),
        LEAN * blur_px * math.sqrt(max(lopsidedness(strip) ** 2 - EVEN**2, 0)),
    )


def crest_u_px(strip: Strip, edges: Fit, blur_px: float) -> float:
    """What the crest's model leaves out: its own error, saturation, and an irregular rim."""
    clipped = CLIPPED_BLURS * max(clipped_share(strip) - HARMLESS_CLIPPING, 0)
    return math.hypot(
        CREST_MODEL_BLURS * blur_px, clipped * blur_px, _irregularity_px(edges, blur_px)
    )


def scatter_u_px(strip: Strip, fit: Fit, stiffness: Array) -> float:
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
    return math.sqrt(max(spread(slow) ** 2 + fit.spread**2 / 4 - (REGULAR_BLURS * blur_px) ** 2, 0))
