"""Keeps a viewer's layers and camera in step with what the converters give."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from napari.layers import Layer

from gaugemark.plugins.layers.common import NAMES, ROLE, SYMBOL_SCREEN_PX, LayerData
from gaugemark.vision.pixels import Array

LINE_SCREEN_PX = 1.7
# The feature that labels the points, by the least room in screen pixels that each needs.
LABELS = {"label": 110, "number": 21, "sparse": 0}
RESTYLE_AT_ZOOM = 1.25  # lines and labels are set anew once the zoom has changed this much
FILL = 0.94  # of the canvas, when looking at something
ORDER = tuple(NAMES)  # from the bottom up
# What changes while a job is open, in the order that napari needs it set.
CHANGING = {
    "overview": ("name",),
    "picture": ("name", "affine"),
    "lines": ("name", "edge_color"),
    "points": ("name", "features", "symbol", "face_color"),
}


class View:
    def __init__(self, viewer: Any) -> None:
        self.viewer = viewer
        self.camera = viewer.scene.camera
        self.drawing = False  # the layers are being changed by us, not by the user
        self._styled_zoom = 0.0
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
        self.viewer.layers.insert(min(places, default=len(self.viewer.layers)), layer)
        if (points := self.layer("points")) is not None:
            self.viewer.layers.selection.active = points

    def _follow_zoom(self) -> None:
        if not 1 / RESTYLE_AT_ZOOM < self._styled_zoom / self.camera.zoom < RESTYLE_AT_ZOOM:
            self._restyle()

    def _restyle(self) -> None:
        """napari sizes lines and label offsets in the world; these keep their size on screen."""
        self._styled_zoom = zoom = self.camera.zoom
        if (lines := self.layer("lines")) is not None:
            lines.edge_width = LINE_SCREEN_PX / zoom
        if (points := self.layer("points")) is not None and len(points.data):
            below = self.label_clearance + 1.3 * SYMBOL_SCREEN_PX / zoom
            points.text.translation = (0, below, 0)[-points.ndim :]
            feature = next(name for name, px in LABELS.items() if self.label_room * zoom >= px)
            if feature in points.features:
                points.text.string = f"{{{feature}}}"
            points.size = SYMBOL_SCREEN_PX / zoom


def _can_take(layer: Any, options: dict[str, Any]) -> bool:
    fixed = (key for key in ("rgb", "multiscale") if key in options)
    return all(getattr(layer, key) == options[key] for key in fixed)


def _update(layer: Any, data: Any, options: dict[str, Any]) -> None:
    layer.data = data
    for key, value in options.items():
        if len(data) or key == "name":
            setattr(layer, key, value)
    layer.visible = True
