"""The one place where pixels become napari's coordinates, and back.

napari counts (row, column) from the centre of the first pixel, as gaugemark counts (x, y). On the
stage, its world is (plane, -Y, X) in millimetres, so that Y runs up the screen. A dial's image
stays in pixels.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gaugemark.measure.camera import Camera
from gaugemark.records.model import ImageEntry
from gaugemark.vision.pixels import Array, Point, image_centre

UNKNOWN_SIZE_PX = (640, 480)


@dataclass(frozen=True, eq=False)
class Placement:
    """Where one image lies in the world."""

    affine: Array  # 3 × 3, from (row, column)
    width_px: int
    height_px: int
    plane: int = 0  # the slider's step

    @property
    def pixel_size(self) -> float:
        return float(np.sqrt(abs(np.linalg.det(self.affine))))

    @property
    def corners(self) -> Array:
        right, bottom = self.width_px - 0.5, self.height_px - 0.5
        return self.to_world([(-0.5, -0.5), (right, -0.5), (right, bottom), (-0.5, bottom)])

    def to_world(self, points_px: ArrayLike) -> Array:
        """(x, y) along the last axis becomes the world's (row, column)."""
        rows_columns = np.asarray(points_px, float)[..., ::-1]
        return rows_columns @ self.affine[:2, :2].T + self.affine[:2, 2]

    def to_pixel(self, world: Sequence[float]) -> Point:
        shifted = np.asarray(world, float)[-2:] - self.affine[:2, 2]
        row, column = np.linalg.solve(self.affine[:2, :2], shifted)
        return float(column), float(row)

    def holds(self, world: Sequence[float]) -> bool:
        x_px, y_px = self.to_pixel(world)
        return -0.5 <= x_px <= self.width_px - 0.5 and -0.5 <= y_px <= self.height_px - 0.5


def place_images(entries: Sequence[ImageEntry], camera: Camera | None) -> dict[str, Placement]:
    """A placement for each image, by name. Each run, and each segment of one, has its plane."""
    keys = dict.fromkeys(sorted(map(_plane_key, entries), key=lambda key: key[0]))
    planes = {key: plane for plane, key in enumerate(keys)}
    sizes = [(entry.width_px, entry.height_px) for entry in entries if entry.width_px]
    width_px, height_px = min(sizes, default=UNKNOWN_SIZE_PX)
    entries = [  # an image that cannot be read still gets a place
        entry if entry.width_px else replace(entry, width_px=width_px, height_px=height_px)
        for entry in entries
    ]
    return {
        entry.image: Placement(
            _on_stage(entry, camera), entry.width_px, entry.height_px, planes[_plane_key(entry)]
        )
        if camera and entry.role == "frame"
        else Placement(np.eye(3), entry.width_px, entry.height_px)
        for entry in entries
    }


def _plane_key(entry: ImageEntry) -> tuple[int, str | None, str | None]:
    # Segments, and images without a position, would lie on top of each other.
    return entry.run, entry.segment, entry.image if entry.x_mm is None else None


def _on_stage(entry: ImageEntry, camera: Camera) -> Array:
    """The camera as it is at the image's centre. Pictures are shown with their distortion, and
    points go through the same map, so each stays on its pixel."""
    centre_x, centre_y = image_centre(entry.width_px, entry.height_px)
    down = camera.offset_mm(centre_x, centre_y + 1, entry.width_px, entry.height_px)
    right = camera.offset_mm(centre_x + 1, centre_y, entry.width_px, entry.height_px)
    affine = np.eye(3)
    affine[:2, :2] = [[-down[1], -right[1]], [down[0], right[0]]]
    stage = np.array([-(entry.y_mm or 0.0), entry.x_mm or 0.0])
    affine[:2, 2] = stage - affine[:2, :2] @ (centre_y, centre_x)
    return affine
