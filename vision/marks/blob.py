"""The patch of one tone round a seed: how drags, ragged dots and the ends of strokes are told."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.marks.outline import Outline, place_calipers
from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.rim import RAYS, Rim
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import MAD_TO_SIGMA, median

REACH_RADII = 8.0  # a patch that runs on past this is a stroke or a shadow, not a drag
STROKE_RADII = 3.2  # far enough along to see whether a round end has parallel sides
MIN_STROKE_FILL = 0.72  # of its bounding rectangle


@dataclass(frozen=True)
class Blob:
    bounded: bool  # it ends within reach
    stroke_like: bool  # it runs on from the seed at the seed's own width
    drag: Outline  # the dragged circle that just holds it
    disc: Outline  # the circle of the same area and centroid
    raggedness: float  # RMS distance of its edge from that circle, over the radius
    solidity: float  # its area over its convex hull's
    softness: float  # the width of its edge, over the radius
    clarity: float  # its contrast over the scatter of the ground round it


def trace_blob(pyramid: Pyramid, rim: Rim) -> Blob | None:
    outline, radius_px = rim.outline, rim.outline.radius_px
    level = level_for(radius_px, 8)
    scale = 2**level
    calipers = place_calipers(outline, RAYS)
    offsets = radius_px * np.array([-0.25, 0.4, 0.6])
    tones = rim.polarity * calipers.profiles(pyramid, offsets, level)
    weights = rim.support >= median(rim.support)
    inside, ground = median(tones[weights, 0]), median(tones[weights, 1:])
    if ground <= inside:
        return None
    window = pyramid.window(level, outline.x_px, outline.y_px, REACH_RADII * radius_px)
    mask = (rim.polarity * window.pixels < (inside + ground) / 2).astype(np.uint8)
    mask = cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((3, 3)))  # cuts scratches loose
    corner = np.array([window.left, window.top])
    patch = _patch_under(mask, np.column_stack(calipers.at(offsets[0]))[weights] / scale - corner)
    if patch is None:
        return None
    contour = _contour(patch)
    moments = cv2.moments(contour)
    if moments["m00"] < (radius_px / scale) ** 2:
        return None
    edge_px = (contour[:, 0] + corner) * scale
    x_px, y_px = (np.array([moments["m10"], moments["m01"]]) / moments["m00"] + corner) * scale
    disc = Outline(x_px, y_px, (math.sqrt(moments["m00"] / math.pi) + 0.5) * scale)
    reach_px = np.abs(edge_px - (outline.x_px, outline.y_px)).max()
    seed = np.array([outline.x_px, outline.y_px]) / scale - corner
    return Blob(
        bounded=bool(reach_px < REACH_RADII * radius_px - 2 * scale),
        stroke_like=_runs_on(patch, seed, radius_px / scale),
        drag=_holding_drag(edge_px, scale),
        disc=disc,
        raggedness=float(np.hypot(*(edge_px - (x_px, y_px)).T).std() / disc.radius_px),
        solidity=moments["m00"] / cv2.contourArea(cv2.convexHull(contour)),
        softness=_softness(pyramid, disc, rim.polarity, inside, ground),
        clarity=(ground - inside) / (MAD_TO_SIGMA * median(np.abs(tones[:, 1:] - ground)) + 1e-30),
    )


def _softness(
    pyramid: Pyramid, disc: Outline, polarity: int, inside: float, ground: float
) -> float:
    """How much of a typical ray across the edge is in half-tones."""
    shares = np.linspace(-0.4, 0.5, 28)
    level = level_for(disc.radius_px, 24)
    tones = polarity * place_calipers(disc, 24).profiles(pyramid, disc.radius_px * shares, level)
    between = np.abs(tones - (inside + ground) / 2) < 0.25 * (ground - inside)
    return float(np.sort(between.mean(axis=1))[4:-4].mean() * np.ptp(shares))


def _patch_under(mask: Array, points: Array) -> Array | None:
    """The connected part of the mask under most of the points."""
    _, labels = cv2.connectedComponents(mask)
    x, y = np.clip(np.rint(points).astype(int), 0, np.array(mask.shape[::-1]) - 1).T
    counts = np.bincount(labels[y, x], minlength=2)
    label = 1 + counts[1:].argmax()
    return (labels == label).astype(np.uint8) if counts[label] else None


def _contour(patch: Array) -> Array:
    contours, _ = cv2.findContours(patch, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    return max(contours, key=len) if contours else np.zeros((1, 1, 2), np.int32)


def _runs_on(patch: Array, seed: Array, radius: float) -> bool:
    near = np.zeros_like(patch)
    cv2.circle(near, (round(seed[0]), round(seed[1])), round(STROKE_RADII * radius), 1, -1)
    contour = _contour(near & patch)
    width, length = sorted(cv2.minAreaRect(contour)[1])
    filled = cv2.contourArea(contour) > MIN_STROKE_FILL * width * length
    return bool(filled and width < 2.8 * radius and length > (STROKE_RADII + 0.5) * radius)


def _holding_drag(edge_px: Array, scale: int) -> Outline:
    corners = cv2.boxPoints(cv2.minAreaRect(edge_px.astype(np.float32)))
    short, long = sorted((corners[1] - corners[0], corners[2] - corners[1]), key=np.linalg.norm)
    width_px, length_px = math.hypot(*short), math.hypot(*long)
    x_px, y_px = map(float, corners.mean(axis=0))
    half_drag_px = max((length_px - width_px) / 2, 0.1)
    turn = math.atan2(long[1], long[0])
    return Outline(x_px, y_px, (width_px + 0.5 * scale) / 2, (0, 0), half_drag_px, turn)
