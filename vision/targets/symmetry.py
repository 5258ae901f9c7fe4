"""Sub-pixel centres by point symmetry.

A dot, a chessboard's corner and a crossing of lines all look the same after half a turn,
whatever the blur, the exposure or a tilt. Each centre is moved until its patch matches its own
half turn, with the slope of the light across the patch fitted alongside.
"""

import cv2
import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.targets.peaks import enlarged, shrink

MAX_PITCH_PX = 56  # a coarser target is shrunk first, which loses nothing of its centres
WINDOW = 0.48  # radius, in pitches
MIN_MARGIN = 0.3  # of the pitch, from the image's border
SMOOTHING_PX = 0.9  # enough for linear interpolation to be exact
STEPS = 5
CHUNK = 500
MAX_ASYMMETRY = 0.35  # of a patch's contrast; the corner of a grid's border has far more
UNUSUAL_ASYMMETRY = 3.0  # times the median: dirt, or the edge of a shadow
MIN_LIT = 0.08  # of the best-lit points' contrast
MIN_SEEN = 0.4  # of a patch is left beside the drawings
MAX_INK = 0.1  # share of a smoothed pixel that is drawn, at which its weight is gone
MIN_ROUNDNESS = 0.25  # least over greatest certainty; a lone line fixes only one direction


def refine(
    grey: Array, drawn: Array | None, points_px: Array, pitch_px: float
) -> tuple[Array, Array]:
    """The centres near ``points_px``, and which of them are sound."""
    factor = int(np.ceil(pitch_px / MAX_PITCH_PX))
    image = cv2.GaussianBlur(shrink(grey, factor), (0, 0), SMOOTHING_PX)
    if drawn is not None:  # the smoothing spreads a drawn pixel as far as this
        drawn = cv2.GaussianBlur(shrink(drawn, factor), (0, 0), SMOOTHING_PX)
    pitch, start = pitch_px / factor, enlarged(points_px, 1 / factor)
    chunks = [
        _centre(image, drawn, start[i : i + CHUNK], pitch) for i in range(0, len(start), CHUNK)
    ]
    points, contrast, asymmetry, roundness = map(np.concatenate, zip(*chunks, strict=True))
    sound = (np.abs(points - start) < 0.2 * pitch) & (roundness > MIN_ROUNDNESS)
    sound &= np.minimum(*_margins(image, points)) >= max(MIN_MARGIN * pitch, 4)
    sound &= (asymmetry < MAX_ASYMMETRY) & (contrast > MIN_LIT * np.quantile(contrast, 0.9))
    if sound.any():
        sound &= asymmetry < max(UNUSUAL_ASYMMETRY * float(np.median(asymmetry[sound])), 0.03)
    return enlarged(points, factor), sound


def _margins(image: Array, points: Array) -> tuple[Array, Array]:
    height, width = image.shape
    return (
        np.minimum(points.real, width - 1 - points.real),
        np.minimum(points.imag, height - 1 - points.imag),
    )


def _patches(image: Array, points: Array, side_px: int) -> Array:
    """The square around each point, as a row."""
    size = side_px, side_px
    patches = [cv2.getRectSubPix(image, size, (p.real, p.imag)) for p in points.tolist()]
    return np.array(patches).reshape(len(points), -1)


def _centre(image: Array, drawn: Array | None, points: Array, pitch_px: float) -> tuple[Array, ...]:
    """The centres, with each patch's contrast, asymmetry and roundness."""
    radius = max(3, round(WINDOW * pitch_px))
    dy, dx = np.mgrid[-radius : radius + 1, -radius : radius + 1].astype(np.float32)
    taper = np.clip((radius + 0.5 - np.hypot(dx, dy)) / (0.2 * radius), 0, 1)
    half = (taper > 0) & ((dy > 0) | ((dy == 0) & (dx > 0)))  # each pair of opposite pixels once
    dx, dy, taper = dx[half], dy[half], taper[half]
    side = 2 * radius + 3
    here = ((dy + radius + 1) * side + dx + radius + 1).astype(int)
    for _ in range(STEPS):
        patches = _patches(image, points, side)
        odd, even = patches - patches[:, ::-1], patches + patches[:, ::-1]
        across, down = (margin[:, None] - 3 for margin in _margins(image, points))
        weights = taper * ((np.abs(dx) <= across) & (np.abs(dy) <= down))
        if drawn is not None:
            ink = _patches(drawn, points, side)
            weights = weights * np.clip(1 - (ink + ink[:, ::-1])[:, here] / MAX_INK, 0, 1)
        level = even[:, here]
        slopes = [(even[:, here + step] - even[:, here - step]) / 2 for step in (1, side)]
        design = np.stack([*slopes, level * dx / radius, level * dy / radius], axis=1)
        weighted = design * weights[:, None]
        normal = (weighted @ design.transpose(0, 2, 1)).astype(float)
        # On a black ground a slope of the light looks like a shift: hold it back a little.
        normal += np.eye(4) * (normal * [0, 0, 0.02, 0.02] + 1e-12)
        solution = np.linalg.solve(normal, weighted @ odd[:, here, None])
        move = solution[:, 0, 0] + 1j * solution[:, 1, 0]
        points = points - move / np.maximum(1, np.abs(move) / (0.1 * pitch_px))
        if np.quantile(np.abs(move), 0.8) < 0.003:
            break
    left = odd[:, here] - (solution.transpose(0, 2, 1) @ design)[:, 0]
    total = np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
    detail = level - np.sum(level * weights, axis=1, keepdims=True) / total
    misfit, contrast = (
        np.sqrt(np.sum(weights * part**2 / total, axis=1)) + 1e-9 for part in (left, detail)
    )
    certainty = np.linalg.eigvalsh(normal[:, :2, :2])
    is_seen = total[:, 0] > MIN_SEEN * taper.sum() if drawn is not None else True
    return points, contrast, misfit / contrast, is_seen * certainty[:, 0] / certainty[:, 1]
