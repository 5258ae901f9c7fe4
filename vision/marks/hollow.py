"""A hollow dot has two edges about one centre, and both help to place it."""

import math
from dataclasses import replace

import numpy as np

from gaugemark.vision.marks.outline import Outline, circle_basis
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.round_fit import RoundFit, fit_known_edge

SHARES = np.linspace(0.25, 0.9, 40)  # of the radius: where the inner edge may lie
MIN_RADIUS_PX = 8.0
CORRELATION = 0.6  # of the two edges' errors: one wandering beam made both, and each frays alone
MAX_U_RATIO = 2.0  # an inner edge much less sure than the outer adds nothing
CONCENTRIC_US = 3.0  # further apart, the inner one is a reflection


def with_inner_edge(pyramid: Pyramid, outer: RoundFit, polarity: int) -> RoundFit:
    """The fit with its centre and uncertainty from both edges, where the inner one is sound."""
    ring = outer.outline
    across, radii = circle_basis(24), ring.radius_px * SHARES
    x, y = ring.x_px + across[:, :1] * radii, ring.y_px + across[:, 1:2] * radii
    tones = polarity * pyramid.sample(x, y, level_for(ring.radius_px, 24)).sum(axis=0)
    radius_px = float(
        np.interp(-(tones[0] + tones.min()) / 2, -np.minimum.accumulate(tones), radii)
    )
    if radius_px < MIN_RADIUS_PX:
        return outer
    start = Outline(ring.x_px, ring.y_px, radius_px)
    inner = fit_known_edge(pyramid, start, -polarity, outer.blur_px)
    if inner.u_px > MAX_U_RATIO * outer.u_px:
        return outer
    dx, dy = inner.outline.x_px - ring.x_px, inner.outline.y_px - ring.y_px
    u_apart_px = math.hypot(inner.u_px, outer.u_px)
    if math.hypot(dx, dy) > CONCENTRIC_US * u_apart_px:
        return outer
    share = (outer.u_px / u_apart_px) ** 2
    a, b = (1 - share) * outer.u_px, share * inner.u_px
    centred = replace(ring, x_px=ring.x_px + share * dx, y_px=ring.y_px + share * dy)
    return replace(outer, outline=centred, u_px=math.sqrt(a * a + b * b + 2 * CORRELATION * a * b))
