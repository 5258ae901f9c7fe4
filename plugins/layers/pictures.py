"""Pictures for the screen: one image in full, and small copies of all of them."""

from collections import defaultdict
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, sqrt
from pathlib import Path

import cv2
import numpy as np

from gaugemark.overlays.canvas import to_display
from gaugemark.pipeline.screens import read_entry
from gaugemark.plugins.layers.common import LayerData, layer
from gaugemark.plugins.layers.placement import Placement
from gaugemark.records.model import ImageEntry
from gaugemark.review.stops import Stop
from gaugemark.vision.pixels import Array, as_image, to_grey
from gaugemark.words import InputError, Language

MAX_TEXTURE_PX = 8192  # a side that office graphics can still show whole
OVERVIEW_PIXELS = 24_000_000  # over all the planes
CROP_PX = 96
CROP_SIZES = 2.4  # a crop's side, in the mark's sizes

CropKey = tuple[str, str, int, int]


def load_picture(folder: Path, entry: ImageEntry) -> Array:
    """An image in 8 bits, grey or RGB. Deeper ones are stretched over their own range."""
    pixels = as_image(read_entry(folder, entry))
    return pixels if pixels.dtype == np.uint8 else to_display(pixels)


def picture_layer(
    pixels: Array, placement: Placement, units: tuple[str, ...], language: Language
) -> LayerData:
    """The layer's own coordinates are the image's pixels."""
    levels = [pixels]
    while max(levels[-1].shape) > MAX_TEXTURE_PX:
        half = max(1, levels[-1].shape[1] // 2), max(1, levels[-1].shape[0] // 2)
        levels.append(cv2.resize(levels[-1], half, interpolation=cv2.INTER_AREA))
    return layer(
        "picture",
        "image",
        levels if len(levels) > 1 else pixels,
        language,
        multiscale=len(levels) > 1,
        rgb=pixels.ndim == 3,
        affine=placement.affine,
        contrast_limits=(0, 255),
        interpolation2d="linear",
        units=units[-2:],
    )


class Overview:
    """Every frame, small, at its place on the stage. It starts blank and is filled as they load."""

    def __init__(self, placements: Mapping[str, Placement]) -> None:
        self._placements = placements
        corners = np.concatenate([placement.corners for placement in placements.values()])
        self._origin, size = corners.min(axis=0), np.ptp(corners, axis=0)
        planes = 1 + max(placement.plane for placement in placements.values())
        self._step = max(
            min(placement.pixel_size for placement in placements.values()),
            size.max() / (MAX_TEXTURE_PX - 2),
            sqrt(size.prod() * planes / OVERVIEW_PIXELS),
        )
        rows, columns = (ceil(side / self._step) + 1 for side in size)
        self.pixels = np.zeros((planes, rows, columns), np.uint8)

    def paste(self, image: str, grey: Array) -> None:
        placement = self._placements[image]
        full = np.array(grey.shape[::-1])
        small = np.maximum(1, np.round(full * placement.pixel_size / self._step)).astype(int)
        tile = cv2.resize(grey, tuple(small), interpolation=cv2.INTER_AREA)
        # Three of the tile's pixels fix its map into the overview.
        known = np.array([(0, 0), (1, 0), (0, 1)])
        world = placement.to_world((known + 0.5) * full / small - 0.5)
        start, across, down = ((world - self._origin) / self._step)[:, ::-1]
        box = (placement.corners - self._origin) / self._step
        top, left = np.maximum(0, box.min(axis=0)).astype(int)
        bottom, right = box.max(axis=0).astype(int) + 2
        window = self.pixels[placement.plane, top:bottom, left:right]
        matrix = np.column_stack([across - start, down - start, start - (left, top)])
        warped = cv2.warpAffine(tile, matrix, window.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
        inside = cv2.warpAffine(np.full_like(tile, 255), matrix, window.shape[::-1])
        np.copyto(window, warped, where=inside == 255)

    def layer(self, units: tuple[str, ...], language: Language) -> LayerData:
        return layer(
            "overview",
            "image",
            self.pixels,
            language,
            rgb=False,
            scale=(1, self._step, self._step),
            translate=(0, *self._origin),
            contrast_limits=(0, 255),
            interpolation2d="linear",
            units=units,
        )


@dataclass(frozen=True, eq=False)
class Thumbnails:
    """The small copies made of one image."""

    image: str
    crops: Mapping[CropKey, Array]


def crop_key(stop: Stop) -> CropKey:
    x_px, y_px = stop.at_px if stop.mark else (-1, -1)
    return stop.entry.image, stop.entry.sha256, round(x_px), round(y_px)


def make_thumbnails(
    folder: Path, stops: Sequence[Stop], overview: Overview | None
) -> Generator[Thumbnails, None, None]:
    """Read each image once, for its crops and its place in the overview, and let it go."""
    by_image = defaultdict(list)
    for stop in stops:
        by_image[stop.entry.image].append(stop)
    for image, in_image in by_image.items():
        try:
            grey = to_grey(load_picture(folder, in_image[0].entry))
        except InputError:
            continue  # selecting it says why
        if overview:
            overview.paste(image, grey)
        yield Thumbnails(image, {crop_key(stop): _crop(grey, stop) for stop in in_image})


def _crop(grey: Array, stop: Stop) -> Array:
    """A square round the mark; where there is none, round all that the image shows."""
    rows, columns = grey.shape
    side, (x_px, y_px) = min(rows, columns), ((columns - 1) / 2, (rows - 1) / 2)
    if stop.mark:
        sizes = 3 * CROP_SIZES if stop.mark.strokes_px else CROP_SIZES
        side, (x_px, y_px) = min(side, max(16, round(sizes * stop.mark.size_px))), stop.at_px
    left = int(np.clip(round(x_px - side / 2), 0, columns - side))
    top = int(np.clip(round(y_px - side / 2), 0, rows - side))
    square = grey[top : top + side, left : left + side]
    return cv2.resize(square, (CROP_PX, CROP_PX), interpolation=cv2.INTER_AREA)
