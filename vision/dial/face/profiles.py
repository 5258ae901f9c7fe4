"""Brightness across and along every mark at once, and the places that it gives."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.face.fitting import median_along, peak_places
from gaugemark.vision.dial.face.plane import Plane, on_circle
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

STEP_PX = 0.5
MOST_ROWS = 14  # along a mark; more add time and little precision


@dataclass(frozen=True)
class Gauze:
    """Samples a view about each of a set of marks. Ink is positive, whatever its colour."""

    view: View
    plane: Plane
    angles: Array
    ink: int

    @property
    def pixel(self) -> float:
        """One pixel of the view, in radii."""
        return self.view.step_px / self.plane.radius_px

    def patches(self, radii: Array, offsets_px: Array) -> Array:
        """Indexed by mark, radius and clockwise offset. ``radii`` may have a row for each mark."""
        rays = on_circle(self.angles)
        spines = self.plane.to_image(rays[:, None] * radii).T.astype(np.complex64, order="C")
        beside = self.plane.to_image(rays * np.array([[1], [1 + 1j * self.pixel]]))
        ribs = (offsets_px[:, None] * (beside[1] - beside[0])).astype(np.complex64)
        # The marks are the longest axis, so sums over the other two are quick with them innermost.
        values = self.view.sample((spines[:, None] + ribs).reshape(len(spines), -1))
        values *= self.ink
        return values.reshape(len(spines), len(ribs), -1).transpose(2, 0, 1)

    def band(self, half_length: float, reach_px: float) -> tuple[Array, Array]:
        """The offsets in pixels, and the patches over them about the unit circle."""
        rows = int(np.clip(2 * half_length / self.pixel + 1, 3, MOST_ROWS))
        steps = max(3, round(reach_px / STEP_PX))
        offsets_px = np.arange(-steps, steps + 1) * STEP_PX
        radii = 1 + np.linspace(-half_length, half_length, rows)
        return offsets_px, self.patches(radii, offsets_px)

    def along(self, radii: Array, flank_px: float) -> Array:
        """How far each mark stands out from its two flanks, at each radius."""
        patches = self.patches(radii, np.array([-flank_px, -0.3, 0.3, flank_px]))
        return (patches[..., 1] + patches[..., 2] - patches[..., 0] - patches[..., 3]) / 2


def centres(profiles: Array, width_px: float) -> tuple[Array, Array]:
    """Each mark's offset from its profile's middle in pixels, and its height above the face."""
    sigma = max(0.35 * width_px, 0.5) / STEP_PX
    smooth = cv2.GaussianBlur(profiles, (2 * int(3 * sigma) + 1, 1), sigma)
    count = profiles.shape[1]
    middle, reach = count // 2, max(count // 3, 1)
    slope = (smooth[:, -1] - smooth[:, 0]) / (count - 1)
    level = smooth - smooth[:, :1] - slope[:, None] * np.arange(count)
    peaks = level[:, middle - reach : middle + reach + 1].argmax(axis=1) + middle - reach
    return (peak_places(smooth, peaks) - middle) * STEP_PX, level[np.arange(len(level)), peaks]


def half_height_width_px(profiles: Array) -> float:
    """Of the typical mark."""
    typical = median_along(profiles)
    typical = typical - typical.min()
    share = np.clip(4 * (typical / (typical.max() + 1e-12) - 0.5) + 0.5, 0, 1)
    return max(float(share.sum()) * STEP_PX, 1.0)


def ends(profiles: Array, start: int, levels: Array) -> tuple[Array, Array]:
    """The fractional columns at which each row falls to its level, either way from ``start``."""
    inner = start - fall(profiles[:, start::-1], levels)
    return inner, start + fall(profiles[:, start:], levels)


def fall(rows: Array, levels: Array) -> Array:
    """The fractional column at which each row first falls to its level, or else its last."""
    below = rows < levels[:, None]
    below[:, 0], below[:, -1] = False, True
    each, after = np.arange(len(rows)), below.argmax(axis=1)
    high, low = rows[each, after - 1], rows[each, after]
    return after - 1 + np.clip((high - levels) / np.maximum(high - low, 1e-12), 0, 1)


def upper_median(values: Array) -> float:
    """What a mark that is seen gives, even when nearly half of them are not."""
    return median(np.sort(values)[len(values) // 3 :])
