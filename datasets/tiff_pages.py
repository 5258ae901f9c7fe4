"""A TIFF's pages as a viewer counts them: a channel, a mask or a thumbnail is no page."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaugemark.vision.pixels import Array


@dataclass(frozen=True)
class Channel:
    page: Any  # tifffile's
    following: int = 0  # ImageJ may list the first image alone, and store the rest behind it

    @property
    def layout(self) -> Any:
        return self.page.keyframe

    def is_within(self, file_size: int) -> bool:
        ends = map(sum, zip(self.page.dataoffsets, self.page.databytecounts, strict=True))
        last = max(ends) + self.following * self.layout.nbytes
        return last <= file_size and all(self.page.databytecounts)

    def read(self) -> Array:
        if not self.following:
            return self.page.asarray(maxworkers=1)
        tiff, layout = self.page.parent, self.layout
        tiff.filehandle.seek(layout.dataoffsets[0] + self.following * layout.nbytes)
        return tiff.filehandle.read_array(tiff.byteorder + layout.dtype.char, layout.size)


def tiff_series(tiff: Any) -> list[list[list[Channel]]]:
    """Each series, as its pages, each as its channels. A plain file's pages are a series each."""
    found = [_pages(one) for one in tiff.series] if tiff.is_imagej or tiff.is_ome else []
    if found and all(found):
        return found
    pages = list(tiff.pages)
    shown = [page for page in pages if not page.is_reduced and not page.is_mask]
    return [[[Channel(page)]] for page in shown or pages]


def _pages(series: Any) -> list[list[Channel]]:
    """Empty where the file's description does not fit its pages."""
    count = series.size // series.keyframe.size
    if series.is_truncated:
        stored = [Channel(series.keyframe, index) for index in range(count)]
    else:
        stored = [Channel(page) for page in series.pages if page and page.parent is series.parent]
    if len(stored) != count:
        return []
    outer = len(series.shape) - len(series.keyframe.shape)
    axes, order = series.axes[:outer], np.arange(count).reshape(series.shape[:outer])
    order = np.moveaxis(order, axes.index("C"), -1) if "C" in axes else order[..., None]
    return [[stored[index] for index in page] for page in order.reshape(-1, order.shape[-1])]
