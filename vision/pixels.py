"""The pixel convention, and the arrays that every finder accepts.

Pixel (0, 0) is the centre of the top-left pixel; x runs right and y down. Angles run clockwise
from image up, in degrees. An image is (rows, columns) grey or (rows, columns, 3 or 4) RGB(A), of
any integer, boolean or float type and any range of values.
"""

from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Point = tuple[float, float]  # (x_px, y_px)


def as_image(array: ArrayLike) -> Array:
    """The array as (rows, columns) or (rows, columns, 3), in a type that OpenCV takes.

    Nothing is copied where that already holds, so a very large image stays cheap.
    """
    image = np.asarray(array)
    if image.ndim == 3 and image.shape[2] in (1, 2):
        image = image[..., 0]
    elif image.ndim == 3 and image.shape[2] == 4:
        image = image[..., :3]
    is_picture = image.ndim == 2 or (image.ndim == 3 and image.shape[2] == 3)
    if not is_picture or image.size == 0 or image.dtype.kind not in "buif":
        raise ValueError(
            "expected an image of numbers shaped (rows, columns) or (rows, columns, 3), "
            f"not {image.dtype} shaped {image.shape}"
        )
    if image.dtype.kind == "f":
        finite = np.isfinite(image)
        if not finite.all():
            image = np.where(finite, image, np.median(image[finite]) if finite.any() else 0.0)
    if image.dtype not in (np.uint8, np.uint16, np.float32):
        image = image.astype(np.float32)
    return np.ascontiguousarray(image)


def to_grey(array: ArrayLike) -> Array:
    """Luminance, with the type and range of values kept."""
    image = as_image(array)
    return image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


def image_centre(width_px: int, height_px: int) -> Point:
    return (width_px - 1) / 2, (height_px - 1) / 2
