"""Keeps a viewer's layers and camera in step with what the converters give."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from napari.layers import Layer

from gaugemark.plugins.layers.common import NAMES, ROLE, SYMBOL_SCREEN_PX, LayerData
from gaugemark.vision.pixels import Array

LINE_SCREEN_PX = 1.7
# The feature that labels the points, by the least room in screen pixels that each needs.
LABELS = {"label": 110, "number": 21, "sparse": 0}
LABELS_ON_PICTURE_PX = 400  # with the marks this far apart, a label lies on its frame
BRIGHT = 105  # a mean grey on which dark labels read better
RESTYLE_AT_ZOOM = 1.25  # lines and labels are set anew once the zoom has changed this much
FILL = 0.94  # of the canvas, when looking at something
ORDER = tuple(NAMES)  # from the bottom up
# What changes while a job is open, in the order that napari needs it set.
CHANGING = {
    "overview": ("name",),
    "picture": ("name", "affine"),
    "lines": ("name", "edge_color"),
    "points": ("name", "features", "symbol", "face_color", "border_color"),
}


@cache
def warm_up() -> None:
    """napari loads its unit tables and pandas with its first layers, which would freeze the
    window for seconds, and so would GTC with the first budget. This does it on any thread."""
    import_module("GTC")
    Layer.create(np.zeros((2, 2), np.uint8), {"units": ("mm", "mm")}, "image")
    Layer.create(np.zeros((1, 2)), {}, "points")


class View:
    def __init__(self, viewer: Any) -> None:
        self.viewer = viewer
        self.camera = viewer.scene.camera
        self.drawing = False  # the layers are being changed by us, not by the user
        self._styled_zoom = self.camera.zoom
        self._bright = False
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
        self.viewer.canvas.overlays.scale_bar.visible = False
        self.caption("")

    def show(self, layers: Iterable[LayerData]) -> None:
        """Update each layer, or add it where it is not there."""
        with self.changing():
            for data, options, kind in layers:
                role = options["metadata"][ROLE]
                if role == "picture":
                    self._bright = _mean_grey(data) > BRIGHT
                layer = self.layer(role)
                if layer is not None and not _can_take(layer, options):
                    self.viewer.layers.remove(layer)
                    layer = None
                if layer is None:
                    self._add(Layer.create(data, options, kind), role)
                else:
                    _update(layer, data, {key: options[key] for key in CHANGING[role]})
            self._restyle()

    def caption(self, text: str) -> None:
        overlay = self.viewer.canvas.overlays.text
        overlay.update({"text": text, "visible": bool(text), "position": "top_left", "box": True})

    def show_stage(self, plane: int, name: str) -> None:
        dims = self.viewer.dims
        with self.changing():
            dims.set_point(dims.ndim - 3, plane)
            dims.set_axis_label(dims.ndim - 3, name)
        self.viewer.canvas.overlays.scale_bar.update({"visible": True, "box": True})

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
        lines = self.layer("lines")
        if lines is not None and lines.edge_width != LINE_SCREEN_PX / zoom:
            lines.edge_width = LINE_SCREEN_PX / zoom
        if (points := self.layer("points")) is not None and len(points.data):
            self._restyle_labels(points, zoom)
            size = min(SYMBOL_SCREEN_PX / zoom, self.label_room / 4)  # not to hide the frames
            if np.any(points.size != size):
                points.size = size

    def _restyle_labels(self, points: Any, zoom: float) -> None:
        below = self.label_clearance + 1.3 * SYMBOL_SCREEN_PX / zoom
        if points.ndim == 2:  # a dial's pointer and axis mostly run straight down
            points.text.translation = below, 2 * below
            return
        points.text.translation = 0, below, 0
        room_px = self.label_room * zoom
        string = next(f"{{{name}}}" for name, least_px in LABELS.items() if room_px >= least_px)
        colour = "dark" if self._bright and room_px >= LABELS_ON_PICTURE_PX else "colour"
        if (points.text.string.format, points.text.color.feature) != (string, colour):
            points.text.string, points.text.color = string, {"feature": colour}
            points.refresh_text()


def _mean_grey(picture: Array | list[Array]) -> float:
    return float((picture[-1] if isinstance(picture, list) else picture)[::16, ::16].mean())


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
