"""Keeps our layers and the camera in step with what the converters give, and touches no more."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from napari.layers import Layer

from gaugemark.plugins.layers.common import NAMES, ROLE, SYMBOL_SCREEN_PX, LayerData, layer
from gaugemark.vision.pixels import Array
from gaugemark.words import Language

LINE_SCREEN_PX = 1.7
# The feature that labels the points, by the least room in screen pixels that each needs.
LABELS = {"label": 110, "number": 21, "sparse": 0}
PLATE_SCREEN_PX = 19  # a dark plate lies behind each label, since steel may be of any grey
LETTER_SCREEN_PX = 9
PLATE_COLOUR = "#101216"
RESTYLE_AT_ZOOM = 1.1  # lines and labels are set anew once the zoom has changed this much
FILL = 0.94  # of the canvas, when looking at something
ORDER = tuple(NAMES)  # from the bottom up
# What changes while a job is open, in the order that napari needs it set.
CHANGING = {
    "overview": ("name", "scale", "translate"),
    "picture": ("name", "affine"),
    "lines": ("name", "edge_color"),
    "ruler": ("name", "edge_color"),
    "plates": ("name",),
    "points": ("name", "features", "symbol", "face_color", "border_color"),
}


@cache
def warm_up() -> None:
    """napari loads its unit tables and pandas with its first layers, which would freeze the
    window for seconds. This does it on any thread."""
    Layer.create(np.zeros((2, 2), np.uint8), {"units": ("mm", "mm")}, "image")
    Layer.create(np.zeros((1, 2)), {}, "points")


class View:
    def __init__(self, viewer: Any) -> None:
        self.viewer = viewer
        self.camera = viewer.scene.camera
        self.drawing = False  # the layers are being changed by us, not by the user
        self._styled_zoom = self.camera.zoom
        self.language: Language = "en"
        self.label_clearance = 0.0  # in the world: how far a label keeps from its point
        self.label_room = np.inf  # in the world: how far apart the labels are
        self.camera.events.zoom.connect(self._follow_zoom)

    def layer(self, role: str) -> Any:
        return next((one for one in self.viewer.layers if one.metadata.get(ROLE) == role), None)

    def clear(self) -> None:
        with self.changing():
            for role in reversed(ORDER):
                if (layer := self.layer(role)) is not None:
                    self.viewer.layers.remove(layer)

    def release(self) -> None:
        self.camera.events.zoom.disconnect(self._follow_zoom)

    def show(self, layers: Iterable[LayerData]) -> None:
        """Update each layer, or add it where it is not there."""
        with self.changing():
            for one in layers:
                self._put(*one)
            self._restyle()

    def show_plane(self, plane: int) -> None:
        with self.changing():
            self.viewer.dims.set_point(self.viewer.dims.ndim - 3, plane)

    @property
    def plane(self) -> int:
        return round(self.viewer.dims.point[-3])

    @property
    def span(self) -> Array:
        """The height and width of the world in sight."""
        return np.array(self.viewer.canvas.size) / self.camera.zoom

    def look_at(self, points: Array) -> None:
        size = np.maximum(np.ptp(points, axis=0), 1e-9)
        self.camera.center = tuple(points.min(axis=0) + size / 2)
        self.camera.zoom = FILL * float(np.min(np.array(self.viewer.canvas.size) / size))

    @contextmanager
    def changing(self) -> Iterator[None]:
        before, self.drawing = self.drawing, True
        try:
            yield
        finally:
            self.drawing = before

    def _put(self, data: Any, options: dict[str, Any], kind: str) -> None:
        role = options["metadata"][ROLE]
        old = self.layer(role)
        if old is not None and not _can_take(old, options):
            self.viewer.layers.remove(old)
            old = None
        if old is None:
            self._add(Layer.create(data, options, kind), role)
        else:
            _update(old, data, {key: options[key] for key in CHANGING[role]})

    def _add(self, layer: Any, role: str) -> None:
        above = [self.layer(other) for other in ORDER[ORDER.index(role) + 1 :]]
        places = [self.viewer.layers.index(other) for other in above if other is not None]
        self.viewer.layers.append(layer)
        if places:  # inserting it there would make napari's layer list print warnings
            self.viewer.layers.move(len(self.viewer.layers) - 1, min(places))
        if (points := self.layer("points")) is not None:
            self.viewer.layers.selection.active = points

    def _follow_zoom(self) -> None:
        if not 1 / RESTYLE_AT_ZOOM < self._styled_zoom / self.camera.zoom < RESTYLE_AT_ZOOM:
            self._styled_zoom = self.camera.zoom
            self._restyle()

    def _restyle(self) -> None:
        """napari sizes lines and label offsets in the world; these keep their size on screen."""
        zoom = self._styled_zoom
        for lines in map(self.layer, ("lines", "ruler")):
            if lines is not None and lines.edge_width != LINE_SCREEN_PX / zoom:
                lines.edge_width = LINE_SCREEN_PX / zoom
        if (points := self.layer("points")) is None:
            return
        self._lay_plates(points, self._restyle_labels(points, zoom) if len(points.data) else [])
        size = min(SYMBOL_SCREEN_PX / zoom, self.label_room / 4)  # not to hide the frames
        if np.any(points.size != size):
            points.size = size

    def _restyle_labels(self, points: Any, zoom: float) -> list[str]:
        below = self.label_clearance + 1.5 * SYMBOL_SCREEN_PX / zoom
        if points.ndim == 2:  # a dial's pointer and axis mostly run straight down
            points.text.translation = below, below
            return list(points.features["label"])
        points.text.translation = 0, below, 0
        name = next(name for name, least_px in LABELS.items() if self.label_room * zoom >= least_px)
        if points.text.string.format != f"{{{name}}}":
            points.text.string = f"{{{name}}}"
            points.refresh_text()
        return list(points.features[name])

    def _lay_plates(self, points: Any, labels: list[str]) -> None:
        widths = np.array([_width_px(label) for label in labels]) / self._styled_zoom
        along = np.zeros_like(points.data)
        along[:, -1] = widths
        starts = points.data + points.text.translation - along / 2
        plates = np.stack([starts, along], axis=1)[widths > 0]
        style = {"vector_style": "line", "edge_color": PLATE_COLOUR, "opacity": 0.85}
        with self.changing():
            self._put(
                *layer("plates", "vectors", plates, self.language, units=points.units, **style)
            )
        self.layer("plates").edge_width = PLATE_SCREEN_PX / self._styled_zoom


def _width_px(label: str) -> float:
    letters = sum(1.8 if east_asian_width(letter) in "WA" else 1 for letter in label)
    return (letters + 1.6) * LETTER_SCREEN_PX if label else 0


def _can_take(layer: Any, options: dict[str, Any]) -> bool:
    fixed = (key for key in ("rgb", "multiscale") if key in options)
    return all(getattr(layer, key) == options[key] for key in fixed)


def _update(layer: Any, data: Any, options: dict[str, Any]) -> None:
    layer.data = data
    for key, value in options.items():
        if len(data) or key == "name":
            setattr(layer, key, value)
    if not layer.visible:
        layer.visible = True
