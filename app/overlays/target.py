"""Shows which points of a target a calibration used, and what the fit left over."""

import numpy as np

from gaugemark.measure.camera import View
from gaugemark.overlays import canvas
from gaugemark.vision.drawings import find_drawings
from gaugemark.vision.pixels import Array

USUAL_WHISKER_PX = 5  # how long a residual of the usual size is drawn


def draw_target(image: Array, view: View) -> Array:
    """Used points in green, rejected ones in pink, and each residual as a magnified whisker."""
    picture = canvas.to_display(image)
    drawings = find_drawings(image)
    canvas.draw_left_out(picture, drawings.outlines_px if drawings else ())
    pen = canvas.pen_px(picture)
    if not view.used.any():
        canvas.draw_label(picture, "no target found", (4, 0), canvas.REJECTED)
        return picture
    points, residuals = view.points_px[view.used], view.residuals_px[view.used]
    rms_px = float(np.sqrt(np.mean(np.abs(residuals) ** 2)))
    gain = float(f"{USUAL_WHISKER_PX * pen / max(rms_px, 0.001):.1g}")
    for start, end in zip(points, points + gain * residuals, strict=True):
        canvas.draw_line(picture, (start.real, start.imag), (end.real, end.imag), canvas.ACCENT)
    for chosen, colour in ((view.used, canvas.USED), (~view.used, canvas.REJECTED)):
        at = [(point.real, point.imag) for point in view.points_px[chosen]]
        canvas.draw_points(picture, at, colour, 1.8 * pen)
    label = f"{len(points)} points, residual {rms_px:.3f} px (drawn x{gain:g})"
    canvas.draw_label(picture, label, (4, 0))
    return picture
