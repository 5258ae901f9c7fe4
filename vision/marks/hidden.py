"""A mark's edge where a machine's software has drawn over it.

The search reads a frame whose drawn pixels are only bridged. For a fit they are filled again from
what the same edge shows further along, and the uncertainty grows with the share that is hidden.
"""

from collections.abc import Callable

import cv2
import numpy as np

from gaugemark.vision.drawings import Drawings
from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.pyramid import Pyramid
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, normal_cdf

# From x and y: the way along an edge, the way out from it, and rows of how far the mark's unknown
# place and form are likely to move it there.
Unroll = Callable[[Array, Array], tuple[Array, Array, Array]]

ROUNDS = 3
CELLS_PER_PX = 5  # across the edge
TONE_RUN_PX = 3.0  # along it, the tones beside it hold for about so long
ROUGH_RUN_PX = 2.0  # and so does its roughness
SMOOTHNESS = 2.0  # the weight of the belief that a stretch keeps to the mark's form
PIXELS_PER_ERROR = 3  # pixels share their texture: so many count as one
EVEN_TONE = 1e-4  # the variance along an evenly lit wall, on a scale of black to white
EDGE_BLURS = np.linspace(-2, 2, 9)
HIDDEN_BLURS = 0.1  # how far a half hidden edge may put a mark off
BURIED_PX = 2.0  # and a wholly hidden one, which may lie anywhere under the stroke


def restored(pyramid: Pyramid, path_px: Array, reach_px: float, unroll: Unroll) -> Pyramid:
    """The frame with the drawn pixels near a path filled from those equally far across it."""
    if pyramid.drawn is None:
        return pyramid
    left, top = np.maximum(path_px.min(axis=0) - reach_px, 0).astype(int)
    right, bottom = np.maximum(path_px.max(axis=0) + reach_px + 2, 0).astype(int)
    box = np.s_[top:bottom, left:right]
    drawn = pyramid.drawn[box]
    if not drawn.any():
        return pyramid
    band, corners = np.zeros(drawn.shape, np.uint8), np.rint(path_px - (left, top)).astype(np.int32)
    cv2.polylines(band, [corners], False, 1, int(2 * reach_px))
    rows, columns = np.divmod(np.flatnonzero(band.view(bool)), drawn.shape[1])
    bare = ~drawn[rows, columns]
    if bare.all() or not bare.any():
        return pyramid
    grey = pyramid.level(0).copy()
    values = grey[box][rows, columns].astype(float)
    usual = _modelled(*unroll(columns + left, rows + top), values, bare)
    departures = np.zeros(drawn.shape, np.float32)
    departures[rows, columns] = values - usual
    bridged = Drawings(drawn & band.view(bool)).filled(departures)
    rows, columns = rows[~bare], columns[~bare]
    filled = np.clip(usual[~bare] + bridged[rows, columns], values[bare].min(), values[bare].max())
    grey[box][rows, columns] = filled if grey.dtype.kind == "f" else np.rint(filled)
    return Pyramid(grey, pyramid.drawn)


def hidden_share(
    pyramid: Pyramid, x_px: Array, y_px: Array, out: Array, blur_px: float
) -> Array | float:
    """How much of the edge at each point is drawn over. ``out`` is the direction across it."""
    if pyramid.drawn is None:
        return 0.0
    offsets_px, bell = blur_px * EDGE_BLURS, np.exp(-0.5 * EDGE_BLURS**2)
    x, y = x_px[:, None] + out[..., :1] * offsets_px, y_px[:, None] + out[..., 1:2] * offsets_px
    return Pyramid(pyramid.drawn.view(np.uint8)).sample(x, y) @ (bell / bell.sum())


def hidden_u_px(hidden: float, blur_px: float) -> float:
    """What it adds to a mark's uncertainty that this share of its edge is drawn over."""
    return HIDDEN_BLURS * blur_px * hidden / (1.01 - hidden)


def buried_u_px(hidden: Array) -> float:
    """What it adds that long arcs of a rim show nothing of their edge. A crossing line adds none.

    A real rim is not alike all round, so the rest of it tells little of where such an arc lies.
    """
    return BURIED_PX * mean(fitting.smooth_round(hidden, len(hidden) // 8 | 1) ** 4)


def _modelled(along_px: Array, out_px: Array, forms_px: Array, greys: Array, bare: Array) -> Array:
    """Each pixel by the edge's usual profile, moved to where the bare pixels put the edge.

    A blurred edge shows in its foot and its shoulder where it lies, even if its middle is hidden.
    The profile follows the tones on either side, which one-sided light changes along the edge.
    """
    places, scale = (along_px - along_px.min()).astype(int), np.ptp(greys[bare]) + 1e-30
    values, reach_px = greys / scale, np.abs(out_px).max()
    tones = np.ones((3, len(values)))
    for tone, side in zip(tones[1:], (-1, 1), strict=True):
        near = bare * np.exp(-27 * (side * out_px / reach_px - 0.5) ** 2)
        usual = near @ values / (near.sum() + 1e-30)
        tone[:] = _ratio(places, near * (values - usual), near, TONE_RUN_PX, 0.01)
    shifts_px = np.zeros(len(values))
    for _ in range(ROUNDS):
        cells, profiles = _profiles(out_px - shifts_px, tones, values, bare)
        misses = bare * (values - (profiles[:, cells] * tones).sum(axis=0))
        slopes = CELLS_PER_PX * (fitting.slopes(profiles, 1.5)[:, cells] * tones).sum(axis=0)
        # The metal's grain makes the bright side of an edge tell less than the dark side.
        scatter = _ratio(cells, misses**2, 1.0 * bare, CELLS_PER_PX / 2, 1e-9)
        pulls = bare * slopes / (scatter + 0.1 * scatter.mean() + 1e-9)
        votes = pulls * (slopes * shifts_px - misses)
        shifts_px = _shifts_px(places, cells, forms_px, votes, pulls * slopes)
    cells, profiles = _profiles(out_px - shifts_px, tones, values, bare)
    return scale * (profiles[:, cells] * tones).sum(axis=0)


def _shifts_px(places: Array, cells: Array, forms_px: Array, votes: Array, weights: Array) -> Array:
    """The likeliest edge, as the mark's form plus its roughness. Votes are weighted shifts."""
    # However plain a stretch is, its own roughness limits what it says of the whole form.
    shares = SMOOTHNESS / (_pooled(places, weights, ROUGH_RUN_PX) + SMOOTHNESS) / PIXELS_PER_ERROR
    told = weights * shares
    # What moves all the pixels of a cell alike would only change the profile.
    apart = forms_px - np.array([_ratio(cells, told * form, told, 1, 1e-9) for form in forms_px])
    normal = (apart * told) @ apart.T + np.eye(len(apart))
    form_px = np.linalg.solve(normal, apart @ (votes * shares)) @ forms_px
    return form_px + _ratio(places, votes - weights * form_px, weights, ROUGH_RUN_PX, SMOOTHNESS)


def _ratio(bins: Array, above: Array, below: Array, sigma: float, prior: float) -> Array:
    """For each pixel, one sum over another, both taken in the bins about its own."""
    return _pooled(bins, above, sigma) / (_pooled(bins, below, sigma) + prior)


def _pooled(bins: Array, values: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(np.bincount(bins, values)[None], (0, 1), sigma)[0][bins]


def _profiles(out_px: Array, tones: Array, values: Array, bare: Array) -> tuple[Array, Array]:
    """Each pixel's cell across the edge, and each cell's regression of its bare pixels on tones.

    The more even the light, the more a cell is held to follow only the tone on its own side.
    """
    cells = np.rint((out_px - out_px.min()) * CELLS_PER_PX).astype(int)
    products = (tones * bare)[:, None] * np.vstack([tones, values])
    sums = np.array([np.bincount(cells, each) for each in products.reshape(12, -1)])
    sums = cv2.GaussianBlur(sums, (3, 1), 0).T.reshape(-1, 3, 4)
    shown = np.flatnonzero(sums[:, 0, 0] > 0)
    hold = np.diag([0, 1, 1]) * EVEN_TONE / (tones[1].var() + EVEN_TONE)
    outer = normal_cdf(7 * (shown / CELLS_PER_PX + out_px.min()) / np.abs(out_px).max())
    held = np.column_stack([0 * outer, 1 - outer, outer]) @ hold
    fitted = np.linalg.solve(sums[shown, :, :3] + hold, sums[shown, :, 3:] + held[..., None])
    every = np.arange(len(sums))
    return cells, np.array([np.interp(every, shown, each) for each in fitted[..., 0].T])
