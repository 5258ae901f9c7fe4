"""A marker job's marks and their fits, on the stage."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gaugemark.plugins.layers.common import (
    LayerData,
    Lines,
    circle,
    direction,
    lines_layer,
    points_layer,
    polyline,
)
from gaugemark.plugins.layers.placement import Placement
from gaugemark.plugins.wording import LOOKS, RED, status_colour, status_text
from gaugemark.review.stops import Stop
from gaugemark.vision.marks.model import Mark
from gaugemark.vision.pixels import Array
from gaugemark.words import Language

UNITS = ("pixel", "mm", "mm")
REJECTED_CROSS_PX = 1.5
FINE_SIDES, ROUGH_SIDES = 64, 12  # of a rim: napari is slow with many lines


def marks_layer(
    stops: Sequence[Stop], placements: Mapping[str, Placement], language: Language
) -> LayerData:
    """A point for each stop, in their order."""
    points = [_on_plane(placements[stop.entry.image], stop.at_px) for stop in stops]
    features: dict[str, list[object]] = {
        "label": [_label(stop, language) for stop in stops],
        "number": [str(stop.number or "") for stop in stops],
        "sparse": [str(stop.number or "") * _stands_out(stop) for stop in stops],
        "mark": [stop.number or 0 for stop in stops],
        "status": [stop.status for stop in stops],
        "image": [stop.entry.image for stop in stops],
    }
    symbols = [LOOKS[stop.status].symbol for stop in stops]
    colours = [status_colour(stop) for stop in stops]
    return points_layer(np.reshape(points, (-1, 3)), features, symbols, colours, UNITS, language)


def fits_layer(
    stops: Sequence[Stop], placements: Mapping[str, Placement], selected: Stop, language: Language
) -> LayerData:
    """Every fit; and round the selected mark, its frame and the edge points that it left out."""
    lines: list[Lines] = []
    for stop in stops:
        if stop.mark:
            ends = _outline(stop.mark, FINE_SIDES if stop.entry is selected.entry else ROUGH_SIDES)
            lines.append((_on_plane(placements[stop.entry.image], ends), status_colour(stop)))
    placement = placements[selected.entry.image]
    lines += [(_on_plane(placement, ends), colour) for ends, colour in _selection(selected)]
    return lines_layer(lines, UNITS, placement.pixel_size, language)


def _label(stop: Stop, language: Language) -> str:
    number = "" if stop.number is None else str(stop.number)
    return number if stop.status == "sound" else f"{number} {status_text(stop, language)}".strip()


def _stands_out(stop: Stop) -> bool:
    return stop.needs_look or (stop.number or 0) % 10 == 1


def _on_plane(placement: Placement, points_px: Array | Sequence[float]) -> Array:
    return np.insert(placement.to_world(points_px), 0, placement.plane, axis=-1)


def _outline(mark: Mark, sides: int) -> Array:
    """A round mark's rim, or both edges of each stroke."""
    if mark.outline_px:
        return polyline(np.array(mark.outline_px), closed=True)
    if not mark.strokes_px:
        return circle((mark.x_px, mark.y_px), mark.size_px / 2, sides)
    strokes = np.array(mark.strokes_px)
    along = strokes[:, 1] - strokes[:, 0]
    across = along[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(along, axis=1), 1e-9)[:, None]
    half_width = across[:, None] * mark.size_px / 2
    return np.concatenate([strokes + half_width, strokes - half_width])


def _selection(stop: Stop) -> Iterator[Lines]:
    right, bottom = stop.entry.width_px - 0.5, stop.entry.height_px - 0.5
    corners = np.array([(-0.5, -0.5), (right, -0.5), (right, bottom), (-0.5, bottom)])
    yield polyline(corners, closed=True), "#ffffff"
    if stop.entry.excluded:
        yield np.stack([corners[:2], corners[2:]], axis=1), RED
    if stop.mark and stop.mark.rejected_px:
        rejected = np.array(stop.mark.rejected_px)
        for arm in REJECTED_CROSS_PX * direction(45), REJECTED_CROSS_PX * direction(135):
            yield np.stack([rejected - arm, rejected + arm], axis=1), RED
