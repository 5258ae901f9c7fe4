"""Showing any image as 8-bit RGB, and drawing on it at fractions of a pixel.

Coordinates follow the product's pixel convention. Every function draws in place.
"""

from collections.abc import Iterable, Sequence

import cv2
import numpy as np

from gaugemark.vision.pixels import Array, Point, as_image

Colour = tuple[int, int, int]

# Told apart with any colour vision, and visible on grey steel.
USED: Colour = (0, 230, 120)
REJECTED: Colour = (255, 60, 160)
FIT: Colour = (60, 190, 255)
ACCENT: Colour = (255, 210, 0)
LEFT_OUT: Colour = (150, 90, 255)

SHIFT_BITS = 4  # OpenCV draws at 1/16 px
STRETCH_PERCENTILES = (0.05, 99.95)  # a few hot pixels must not set the range
STRETCH_SAMPLES = 1_000_000


def to_display(image: Array) -> Array:
    """A new RGB uint8 copy. Deeper images are stretched over their own range of values."""
    pixels = as_image(image)
    if pixels.dtype != np.uint8:
        step = max(1, int(np.sqrt(pixels.size / STRETCH_SAMPLES)))
        low, high = np.percentile(pixels[::step, ::step], STRETCH_PERCENTILES)
        gain = 255 / (high - low) if high > low else 0.0
        pixels = cv2.addWeighted(pixels, gain, pixels, 0, -low * gain, dtype=cv2.CV_8U)
    return cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB) if pixels.ndim == 2 else pixels.copy()


def pen_px(canvas: Array) -> int:
    """A line's thickness that still shows when the whole picture is on the screen."""
    return max(1, round(min(canvas.shape[:2]) / 900))


def draw_line(canvas: Array, start: Point, end: Point, colour: Colour, pen: int = 0) -> None:
    thickness = pen or pen_px(canvas)
    cv2.line(canvas, _fixed(start), _fixed(end), colour, thickness, cv2.LINE_AA, SHIFT_BITS)


def draw_outline(canvas: Array, points: Sequence[Point], colour: Colour, pen: int = 0) -> None:
    corners = np.array([_fixed(point) for point in points], np.int32)
    cv2.polylines(canvas, [corners], True, colour, pen or pen_px(canvas), cv2.LINE_AA, SHIFT_BITS)


def draw_circle(
    canvas: Array, centre: Point, radius_px: float, colour: Colour, pen: int = 0
) -> None:
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    x, y = centre[0] + radius_px * np.cos(angles), centre[1] + radius_px * np.sin(angles)
    draw_outline(canvas, list(zip(x, y, strict=True)), colour, pen)


def draw_points(
    canvas: Array, points: Iterable[Point], colour: Colour, radius_px: float = 0.0
) -> None:
    radius = round((radius_px or 1.1 * pen_px(canvas)) * 2**SHIFT_BITS)
    for point in points:
        cv2.circle(canvas, _fixed(point), radius, colour, -1, cv2.LINE_AA, SHIFT_BITS)


def draw_cross(canvas: Array, centre: Point, colour: Colour, arm_px: float = 0.0) -> None:
    x, y = centre
    arm = arm_px or 6 * pen_px(canvas)
    draw_line(canvas, (x - arm, y), (x + arm, y), colour)
    draw_line(canvas, (x, y - arm), (x, y + arm), colour)


def draw_left_out(canvas: Array, outlines: Sequence[Sequence[Point]], label: bool = True) -> None:
    """Paints over what a machine's software drew into the frame, which had no weight."""
    if not outlines:
        return
    polygons = [np.array([_fixed(point) for point in one], np.int32) for one in outlines]
    cv2.fillPoly(canvas, polygons, LEFT_OUT, cv2.LINE_8, SHIFT_BITS)
    cv2.polylines(canvas, polygons, True, LEFT_OUT, pen_px(canvas), cv2.LINE_8, SHIFT_BITS)
    if label:
        draw_label(canvas, "drawn, left out", (4, len(canvas)), LEFT_OUT)


def draw_label(canvas: Array, text: str, at: Point, colour: Colour = ACCENT) -> None:
    """ASCII text on a dark plate whose lower left corner is ``at``, moved to stay in view."""
    pen = pen_px(canvas)
    font, scale = cv2.FONT_HERSHEY_SIMPLEX, 0.45 * pen
    (width, height), descent = cv2.getTextSize(text, font, scale, pen)
    x = int(max(2, min(at[0], canvas.shape[1] - width - 2)))
    y = int(max(height + 2, min(at[1], canvas.shape[0] - descent - 1)))
    canvas[max(0, y - height - 2) : y + descent + 1, x - 2 : x + width + 2] //= 4
    cv2.putText(canvas, text, (x, y), font, scale, colour, pen, cv2.LINE_AA)


def _fixed(point: Point) -> tuple[int, int]:
    return round(point[0] * 2**SHIFT_BITS), round(point[1] * 2**SHIFT_BITS)
