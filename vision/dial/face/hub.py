"""The pivot: the centre of the round hub, which lies on the pointer's axis."""

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import median, median_along, peak_places, robust_fit, spread
from gaugemark.vision.dial.face.plane import Plane
from gaugemark.vision.dial.face.pointer import Axis
from gaugemark.vision.dial.face.views import View

PLACES = np.linspace(-0.13, 0.13, 27)  # radii along the axis, about the scale's centre
HUB_RADII = np.arange(0.02, 0.19, 0.005)
_ONE_SIDE = np.radians(np.linspace(35, 145, 8))  # from the axis: clear of the stem and the tail
SPOKES = np.concatenate([_ONE_SIDE, -_ONE_SIDE])
MOST_ROUGHNESS = 0.08  # of the hub's radius


def find_pivot(view: View, plane: Plane, axis: Axis) -> complex | None:
    """On the face, or ``None`` if no round hub shows."""
    rays = (axis.direction * np.exp(1j * SPOKES)).astype(np.complex64)
    stars = axis.at(PLACES).astype(np.complex64)[:, None, None] + rays[:, None] * HUB_RADII
    slopes = np.diff(view.sample(plane.to_image(stars)), axis=2)
    ordered = np.sort(slopes, axis=1)
    rims = np.maximum(ordered[:, len(SPOKES) // 4], -ordered[:, -1 - len(SPOKES) // 4])
    place, ring = np.unravel_index(int((rims * np.sqrt(HUB_RADII[1:])).argmax()), rims.shape)
    sign = np.sign(median_along(slopes[place, :, ring]))
    pivot, radius = complex(axis.at(PLACES[place])), HUB_RADII[ring] + 0.0025
    pixel = view.step_px / plane.radius_px
    reach = max(0.012, 2 * pixel)
    radii = radius + np.linspace(-reach, reach, 25)
    strip = sign * view.sample(plane.to_image(pivot + rays[:, None] * radii))
    slopes = cv2.Sobel(cv2.GaussianBlur(strip, (7, 1), 1.2), -1, 1, 0, ksize=1)
    edges = np.interp(peak_places(slopes, slopes.argmax(axis=1)), np.arange(25), radii)
    design = np.c_[np.ones(len(SPOKES)), np.cos(SPOKES)]
    terms, _ = robust_fit(design, edges, np.ones(len(SPOKES)), 0.1 * pixel)
    roughness = spread(edges - design @ terms)
    if roughness > min(MOST_ROUGHNESS * median(edges) + 0.2 * pixel, 0.4 * reach):
        return None
    return complex(pivot + axis.direction * terms[1])
