"""What a user would pick instead, each told the mark's true diameter and that it is dark."""

import warnings
from collections.abc import Callable

import cv2
import diplib as dip
import numpy as np
from scipy import ndimage
from skimage import feature, filters, measure

from gaugemark.vision.pixels import Array, Point

warnings.filterwarnings("ignore", "Estimated model is not valid")  # counted as a miss

AREA_RANGE = (0.5, 1.5)  # of the true area
RADIUS_RANGE = (0.85, 1.15)


def blob_detector(image: Array, size_px: float) -> list[Point]:
    settings = cv2.SimpleBlobDetector_Params()
    settings.minArea, settings.maxArea = (share * _area(size_px) for share in AREA_RANGE)
    settings.minThreshold = 20
    settings.filterByColor = False  # a glint or a hollow leaves the centre bright
    settings.minConvexity = 0.8
    settings.minDistBetweenBlobs = size_px / 2
    return [point.pt for point in cv2.SimpleBlobDetector_create(settings).detect(image)]


def hough_circles(image: Array, size_px: float) -> list[Point]:
    low, high = (round(share * size_px / 2) for share in RADIUS_RANGE)
    smooth = cv2.GaussianBlur(image, (0, 0), 1.5)
    circles = cv2.HoughCircles(
        smooth,
        cv2.HOUGH_GRADIENT_ALT,
        1,
        size_px,
        param1=200,
        param2=0.7,
        minRadius=low,
        maxRadius=high,
    )
    return [] if circles is None else [(x, y) for x, y, _ in circles.reshape(-1, 3)]


def skimage_centroid(image: Array, size_px: float) -> list[Point]:
    smooth = filters.gaussian(image, 1.5, preserve_range=True)
    mask = ndimage.binary_fill_holes(smooth < _half_depth(smooth, size_px))
    regions = measure.regionprops(measure.label(ndimage.binary_opening(mask, iterations=2)))
    return [region.centroid[::-1] for region in regions if _fits(region.area, size_px)]


def canny_ransac(image: Array, size_px: float) -> list[Point]:
    edges = feature.canny(image, 2.0, 0.98, 0.995, use_quantiles=True)
    points = np.argwhere(edges)[:, ::-1].astype(float)
    low, high = (share * size_px / 2 for share in RADIUS_RANGE)
    circle, _ = measure.ransac(
        points,
        measure.CircleModel,
        min_samples=3,
        residual_threshold=1.5,
        is_model_valid=lambda model, *_: low < model.radius < high,
        max_trials=1000,
        rng=0,
    )
    return [tuple(circle.center)] if circle else []


def diplib_gravity(image: Array, size_px: float) -> list[Point]:
    smooth = dip.Gauss(dip.Image(image), 1.0)
    level = _half_depth(np.asarray(smooth), size_px)
    labels = dip.Label(dip.Dilation(dip.Opening(dip.FillHoles(smooth < level), 5), 7), minSize=50)
    if not dip.Maximum(labels)[0][0]:
        return []
    # Weights fall from 1 to 0 across the edge, and stay 1 over a glint or a hollow.
    depth = float(np.median(image)) - level
    weights = dip.Clip(0.5 + (level - smooth) / depth, 0, 1)
    weights = dip.Supremum(weights, dip.Convert(dip.Erosion(labels > 0, 11), "SFLOAT"))
    table = np.asarray(dip.MeasurementTool.Measure(labels, weights, ["Mass", "Gravity"]))
    return [(x, y) for mass, x, y in table if _fits(mass, size_px)]


def _area(size_px: float) -> float:
    return np.pi * size_px**2 / 4


def _fits(area: float, size_px: float) -> bool:
    return AREA_RANGE[0] < area / _area(size_px) < AREA_RANGE[1]


def _half_depth(image: Array, size_px: float) -> float:
    """Half way from the ground to the darkest third of a mark's worth of pixels."""
    darkest, ground = np.quantile(image[::2, ::2], [_area(size_px) / 3 / image.size, 0.5])
    return float(darkest + ground) / 2


BLOB, RANSAC = "OpenCV blob detector", "scikit-image Canny + RANSAC"
PEERS: dict[str, Callable[[Array, float], list[Point]]] = {
    BLOB: blob_detector,
    "OpenCV Hough circles": hough_circles,
    "scikit-image centroid": skimage_centroid,
    RANSAC: canny_ransac,
    "DIPlib centre of gravity": diplib_gravity,
}
