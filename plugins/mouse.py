"""Clicks, drags and keys on the canvas, and edits made with napari's own point tools."""

from collections.abc import Callable, Generator, Mapping
from math import dist
from typing import Any

import numpy as np
from qtpy.QtCore import QTimer

from gaugemark.pipeline.corrections import HAND_U_OF_SIZE, HAND_U_PX
from gaugemark.plugins.actions import Actions
from gaugemark.plugins.easel import Easel
from gaugemark.plugins.layers.common import ROLE
from gaugemark.plugins.ruler import Ruler
from gaugemark.words import tr

GRAB_SCREEN_PX = 12
CLICK_SCREEN_PX = 4  # a press that wanders less is a click
LEAST_SCREEN_PX = 150  # a frame shown smaller is too small to aim in
LEFT_BUTTON = 1
USE_EXCLUDE = tr("A point cannot be added or removed like this. Drag it, or exclude its image.")
ZOOM_IN = tr(
    "Zoom in with the mouse wheel first: at this size the point cannot be placed finely enough."
)

World = Any  # (row, column) in the viewer, perhaps after the plane


class Mouse:
    """It acts only while our points are the selected layer. So do ``keys``."""

    def __init__(
        self, actions: Actions, easel: Easel, ruler: Ruler, keys: Mapping[str, Callable[[], Any]]
    ) -> None:
        self._actions, self._desk, self._ruler, self._keys = actions, actions.desk, ruler, keys
        self._easel, self._view = easel, easel.view
        viewer = self._view.viewer
        viewer.mouse_drag_callbacks.append(self._press)
        viewer.layers.events.inserted.connect(self._watch)

    def release(self) -> None:
        self._view.viewer.mouse_drag_callbacks.remove(self._press)
        self._view.viewer.layers.events.inserted.disconnect(self._watch)

    def _press(self, viewer: Any, event: Any) -> Generator[None, None, None]:
        points = self._view.layer("points")
        if points is None or points.mode != "pan_zoom" or event.button != LEFT_BUTTON:
            return
        if viewer.layers.selection.active is not points:
            return
        if self._desk.selected is None or "Alt" in event.modifiers:
            return
        start, start_on_screen = np.array(event.position[-2:]), tuple(event.pos)
        held = self._point_at(start)
        home = None if held is None else points.data[held, -2:].copy()
        dragging = held is not None and self._can_drag(held) and not self._ruler.on
        event.handled = dragging  # or the view would pan as well
        moved = False
        yield
        while event.type == "mouse_move":
            moved = moved or dist(event.pos, start_on_screen) > CLICK_SCREEN_PX
            if moved and dragging:
                self._carry(points, held, home + event.position[-2:] - start)
            yield
        if not moved and dist(event.pos, start_on_screen) <= CLICK_SCREEN_PX:
            self._click(start, held, fit="Shift" in event.modifiers)
        elif dragging and self._is_too_coarse():
            self._easel.draw()
            self._desk.complain(ZOOM_IN)
        elif dragging:
            self._carry(points, held, home + event.position[-2:] - start)
            self._drop(held, points.data[held])

    def _point_at(self, world: World) -> Any:
        """The index of the point under the cursor, or None."""
        data = self._view.layer("points").data
        gaps = np.linalg.norm(data[:, -2:] - world, axis=1) * self._view.camera.zoom
        if data.shape[1] > 2:
            gaps[data[:, 0] != self._view.plane] = np.inf
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= GRAB_SCREEN_PX else None

    def _can_aim(self) -> bool:
        """The selected image is shown, and large enough."""
        scene, stop = self._easel.scene, self._desk.selected
        if not (scene and stop) or self._easel.pictured != stop.entry.image:
            return False
        size = np.ptp(scene.placement(stop).corners, axis=0) * self._view.camera.zoom
        return bool(size.min() >= LEAST_SCREEN_PX)

    def _is_too_coarse(self) -> bool:
        """Whether a screen pixel is more than the uncertainty given to a mark placed by hand."""
        scene, stop = self._easel.scene, self._desk.selected
        if not (scene and stop and scene.on_stage):
            return False
        sizes_px = [one.mark.size_px for one in self._desk.stops if one.mark] or [0.0]
        u_px = max(HAND_U_PX, HAND_U_OF_SIZE * float(np.median(sizes_px)))
        return u_px * scene.placement(stop).pixel_size * self._view.camera.zoom < 1

    def _can_drag(self, index: int) -> bool:
        scene, stop = self._easel.scene, self._desk.selected
        return bool(scene and stop and self._can_aim() and scene.can_drag(index, stop))

    def _carry(self, points: Any, index: int, world: World) -> None:
        points.data[index, -2:] = world
        points.refresh()

    def _click(self, world: Any, index: int | None, fit: bool) -> None:
        """Fits a mark where one is missed, or with Shift; otherwise selects."""
        scene, selected = self._easel.scene, self._desk.selected
        if not (scene and selected):
            return
        in_picture = self._can_aim() and scene.placement(selected).holds(world)
        if self._ruler.on and in_picture and (index is None or not scene.on_stage):
            return self._ruler.aim_at_point(world)
        if not scene.on_stage:
            return
        stop = scene.stop_under(self._view.plane, world, prefer=selected)
        stop = stop if index is None else self._desk.stops[index]
        if stop is None:
            return
        in_sight = stop.entry is selected.entry and self._can_aim()
        if self._ruler.on and index is not None:
            self._desk.select(stop, look=False)
            self._ruler.aim_at_mark(stop)
        elif in_sight and (fit or stop.status in ("missed", "no_mark")):
            self._actions.fit(stop, scene.placement(stop).to_pixel(world))
        else:
            self._desk.select(stop, look=not self._can_aim())

    def _drop(self, index: int, world: World) -> None:
        scene, selected = self._easel.scene, self._desk.selected
        if move := scene and selected and scene.dropped(index, world, selected):
            acts = self._actions
            act: Any = {"place": acts.place, "zero": acts.move_zero, "axis": acts.move_axis}
            act[move.action](move.stop, move.to)
        else:
            self._easel.draw()

    def _watch(self, event: Any) -> None:
        if event.value.metadata.get(ROLE) == "points":
            event.value.events.data.connect(self._note_edit)
            for key, act in self._keys.items():
                event.value.bind_key(key, lambda _, act=act: act(), overwrite=True)

    def _note_edit(self, event: Any) -> None:
        if not self._view.drawing and event.action in ("added", "changed", "removed"):
            QTimer.singleShot(0, self._easel, self._take_edit)  # once napari's tool has finished

    def _take_edit(self) -> None:
        """A layer never differs from the job: an edit becomes an amendment, or is taken back."""
        scene, selected, points = self._easel.scene, self._desk.selected, self._view.layer("points")
        if not (scene and selected) or points is None:
            return
        now, before = points.data.copy(), scene.drawing(selected, self._desk.bench.language)[-1][0]
        if now.shape == before.shape:
            moved = np.flatnonzero((now != before).any(axis=1))
            return (
                self._drop(int(moved[0]), now[moved[0]]) if len(moved) == 1 else self._easel.draw()
            )
        self._easel.draw()
        added = scene.on_stage and len(now) == len(before) + 1
        if added and (stop := scene.stop_under(self._view.plane, now[-1], prefer=selected)):
            self._actions.fit(stop, scene.placement(stop).to_pixel(now[-1]))
        else:
            self._desk.complain(USE_EXCLUDE)
