"""The ruler on the canvas: two ends are picked, and the distance is said."""

from collections.abc import Sequence

import numpy as np
from qtpy.QtCore import QObject, Signal

from gaugemark.pipeline.corrections import HAND_U_PX
from gaugemark.plugins.easel import Easel
from gaugemark.plugins.layers.common import circle, lines_layer
from gaugemark.review.ruler import End, measure_span
from gaugemark.review.stops import Stop
from gaugemark.words import Text, UserError, tr

COLOUR = "#ff3df5"
END_SCREEN_PX = 5
FIRST = tr("Ruler: click on a point, or on a mark in the image or in the table.")
SECOND = tr("Ruler: now the other end.")


class Ruler(QObject):
    changed = Signal()

    def __init__(self, easel: Easel) -> None:
        super().__init__(easel)
        self._easel, self._desk = easel, easel.desk
        self._ends: list[End] = []
        self.on = False
        self.reading: Text | None = None
        self._desk.changed.connect(self._put_away)
        easel.drawn.connect(self._draw)

    def toggle(self) -> None:
        self.on, self._ends = not self.on, []
        self._show(FIRST if self.on else None)

    def aim_at_mark(self, stop: Stop) -> None:
        if self.on and stop.mark:
            number = stop.number if stop.deviation_mm is not None else None  # an extra has none
            self._take(End(stop.entry, stop.at_px, stop.mark.u_px, number))

    def aim_at_point(self, world: Sequence[float]) -> None:
        """No click is finer than a pixel of the screen."""
        scene, stop = self._easel.scene, self._desk.selected
        if scene and stop:
            placement = scene.placement(stop)
            screen_px = 1 / (placement.pixel_size * self._easel.view.camera.zoom)
            self._take(End(stop.entry, placement.to_pixel(world), max(HAND_U_PX, screen_px)))

    def _put_away(self) -> None:
        if self.on:
            self.toggle()

    def _take(self, end: End) -> None:
        self._ends = [*self._ends, end] if len(self._ends) == 1 else [end]
        if len(self._ends) == 1 or self._desk.review is None:
            return self._show(SECOND)
        try:
            self._show(measure_span(self._desk.review, *self._ends).text)
        except UserError as error:
            self._ends = []
            self._show(error.text)

    def _show(self, reading: Text | None) -> None:
        self.reading = reading
        self._draw()
        self.changed.emit()

    def _draw(self) -> None:
        scene, stop, view = self._easel.scene, self._desk.selected, self._easel.view
        drawn = view.layer("ruler")
        if not (scene and stop) or not (self._ends or (drawn is not None and len(drawn.data))):
            return
        ends = [end for end in self._ends if scene.on_stage or end.entry.image == stop.entry.image]
        points = [scene.placements[end.entry.image].to_world(end.at_px) for end in ends]
        parts = [circle(list(point), END_SCREEN_PX / view.camera.zoom, 12) for point in points]
        parts += [np.array([points])] if len(points) == 2 else []
        if scene.on_stage:
            parts = [np.insert(part, 0, scene.placement(stop).plane, axis=-1) for part in parts]
        lines = [(part, COLOUR) for part in parts]
        view.show([lines_layer(lines, scene.units, 1.0, self._desk.language, "ruler")])
