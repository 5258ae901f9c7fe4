"""The usual recipe for reading a dial: a Hough circle, then the longest Hough line from its centre.

It is told what gaugemark must find for itself: the dial's size, its divisions and its zero.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array, to_grey

RADIUS_RANGE = (0.9, 1.3)  # of the scale's radius: the plainest circle is the bezel
MOST_MISS_RADII = 0.1  # of a pointer's line from the centre


@dataclass(frozen=True)
class HoughReading:
    centre_x_px: float
    centre_y_px: float
    reading_div: float


def read_by_hough(
    image: Array, radius_px: float, divisions: int, zero_deg: float, span_deg: float = 360.0
) -> HoughReading | None:
    grey = to_grey(image)
    least_px, most_px = (round(share * radius_px) for share in RADIUS_RANGE)
    circles = cv2.HoughCircles(
        cv2.medianBlur(grey, 5),
        cv2.HOUGH_GRADIENT,
        dp=1,
        minDist=radius_px,
        param1=100,
        param2=30,
        minRadius=least_px,
        maxRadius=most_px,
    )
    if circles is None:
        return None
    x_px, y_px, _ = circles.reshape(-1, 3)[0].tolist()
    tip = _pointer(grey, complex(x_px, y_px), radius_px)
    if tip is None:
        return None
    turned_deg = (np.degrees(np.angle(1j * tip)) - zero_deg) % 360
    return HoughReading(x_px, y_px, float(turned_deg / span_deg * divisions))


def _pointer(grey: Array, centre: complex, radius_px: float) -> complex | None:
    """The far end of the longest line through the centre, from the centre."""
    face = np.zeros_like(grey)
    cv2.circle(face, (round(centre.real), round(centre.imag)), round(0.95 * radius_px), 255, -1)
    lines = cv2.HoughLinesP(
        cv2.Canny(grey, 50, 150) & face,
        rho=1,
        theta=np.pi / 180,
        threshold=round(0.2 * radius_px),
        minLineLength=0.3 * radius_px,
        maxLineGap=0.05 * radius_px,
    )
    if lines is None:
        return None
    ends = lines.reshape(-1, 2, 2) @ [1, 1j] - centre
    runs = ends[:, 1] - ends[:, 0]
    through = np.abs((ends[:, 0] / runs).imag * np.abs(runs)) < MOST_MISS_RADII * radius_px
    if not through.any():
        return None
    longest = ends[np.where(through, np.abs(runs), 0).argmax()]
    return complex(longest[np.abs(longest).argmax()])
