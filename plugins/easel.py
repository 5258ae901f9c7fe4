"""The desk's job in a viewer: its layers, and the pictures that are loaded as they are needed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtCore import QObject, QTimer, Signal

from gaugemark.plugins.desk import Desk
from gaugemark.plugins.layers.pictures import (
    CropKey,
    Thumbnails,
    crop_key,
    load_picture,
    make_thumbnails,
)
from gaugemark.plugins.layers.scene import Scene, scene_of
from gaugemark.plugins.view import View
from gaugemark.plugins.widgets.tasks import Task, in_one_step
from gaugemark.review.session import Review
from gaugemark.review.stops import Stop
from gaugemark.vision.pixels import Array

SETTLE_MS = 250  # after panning, before the picture follows
THUMBNAILS_MS = 1500  # between two showings of those loaded so far
LARGE_ON_SCREEN = 0.3  # of the canvas: a frame this large is worth loading in full


class Easel(QObject):
    """``keeps_layers`` on a canvas of our own: napari is slow to remove and to add them."""

    drawn = Signal()
    cropped = Signal()

    def __init__(self, desk: Desk, viewer: Any, keeps_layers: bool) -> None:
        super().__init__(desk)
        self.desk, self.view, self._keeps_layers = desk, View(viewer), keeps_layers
        self.scene: Scene | None = None
        self.pictured: str | None = None  # the image that the picture layer shows
        self.crops: dict[CropKey, Array] = {}
        self._tried: set[CropKey] = set()  # an unreadable image gives no crop, however often read
        self._layout: object = None
        self._is_new = False  # nothing of this scene has been looked at yet
        self._picture_task, self._thumbnail_task = Task(self), Task(self)
        self._picture_task.failed.connect(desk.complain)
        self._picture_task.ended.connect(self._load_missing_thumbnails)
        self._thumbnail_task.stepped.connect(self._take_thumbnails)
        self._pan_timer = _timer(self, self._follow_pan, SETTLE_MS)
        self._thumbnail_timer = _timer(self, self._show_thumbnails, THUMBNAILS_MS)
        self.view.camera.events.center.connect(self._note_pan)
        self.view.camera.events.zoom.connect(self._note_pan)
        viewer.dims.events.point.connect(self._follow_slider)
        desk.changed.connect(self.follow_job)
        desk.moved.connect(self.follow_selection)

    @property
    def loading(self) -> bool:
        return self._picture_task.busy or self._thumbnail_task.busy

    def stop_work(self) -> None:
        scene, self.scene = self.scene, None  # or the end of one task would start the next
        self._picture_task.cancel()
        self._thumbnail_task.cancel()
        self._pan_timer.stop()
        self._thumbnail_timer.stop()
        self.scene = scene

    def release(self) -> None:
        """Stop following the viewer, which outlives a closed panel."""
        self.scene = None
        self.view.release()
        self.view.camera.events.center.disconnect(self._note_pan)
        self.view.camera.events.zoom.disconnect(self._note_pan)
        self.view.viewer.dims.events.point.disconnect(self._follow_slider)

    def follow_job(self) -> None:
        """The view stays unless the images are others, or lie elsewhere."""
        review = self.desk.review if self.desk.stops else None
        layout = review and _layout_of(review)
        if self.scene and review and layout == self._layout:
            self.scene.review = review
            return
        self.stop_work()
        if review is None and self._keeps_layers:
            return
        old, self.scene = self.scene, None
        new = scene_of(review) if review else None
        can_stay = self._keeps_layers and type(old) is type(new)
        if old and not can_stay:  # without one, a reader may have added this job's layers
            self.view.clear()
        self.pictured, self.crops, self._tried = None, {}, set()
        self.scene, self._layout, self._is_new = new, layout, True
        if new:
            self.view.show(new.backdrop(self.desk.language))

    def follow_selection(self, look: bool = True) -> None:
        stop = self.desk.selected
        if self.scene is None or stop is None:
            return
        self.draw()
        if stop.entry.image != self.pictured or self.view.layer("picture") is None:
            self._load_picture(stop)
        else:
            self._picture_task.cancel()
        if look or self._is_new:
            self.look()
        self._load_missing_thumbnails()

    def look(self) -> None:
        if self.scene and self.desk.selected:
            self._is_new = False
            self.view.look_at(self.scene.surroundings(self.desk.selected))

    def show_everything(self) -> None:
        if self.scene and self.desk.selected:
            self.view.look_at(self.scene.whole(self.desk.selected))

    def draw(self) -> None:
        scene, stop, view = self.scene, self.desk.selected, self.view
        if scene is None or stop is None:
            return
        view.language = self.desk.language
        view.label_clearance = scene.mark_radius(stop)
        view.label_room = scene.review.job.setting("marks", "pitch_mm", np.inf)
        view.show(scene.drawing(stop, view.language))
        if scene.on_stage:
            view.show_plane(scene.placement(stop).plane)
        self.drawn.emit()

    def turn_to_plane(self, plane: int) -> None:
        """The same mark in another run."""
        scene, stop = self.scene, self.desk.selected
        if scene and stop and scene.on_stage and plane != scene.placement(stop).plane:
            here = scene.placement(stop).to_world(stop.at_px)
            if other := scene.nearest_on_plane(plane, here, stop.number):
                is_near = other.entry.segment == stop.entry.segment and other.number == stop.number
                self.desk.select(other, look=not is_near)

    def _load_picture(self, stop: Stop) -> None:
        def show(pixels: Array) -> None:
            if self.scene:
                self.view.show([self.scene.picture(stop, pixels, self.desk.language)])
                self.pictured = stop.entry.image

        self.pictured = None
        if (picture := self.view.layer("picture")) is not None:
            picture.visible = False  # never one image under another's marks
        if self.scene and stop.entry.width_px:  # else the review has said why it cannot be read
            folder = self.scene.review.job.folder
            self._picture_task.start(in_one_step(load_picture, folder, stop.entry), show)

    def _finish_thumbnails(self, tried: Sequence[Stop]) -> None:
        self._thumbnail_timer.stop()
        self._show_thumbnails()
        self._tried.update(map(crop_key, tried))
        self._load_missing_thumbnails()

    def _load_missing_thumbnails(self) -> None:
        if self.loading or self.scene is None:
            return  # what the operator is waiting for comes first
        known = self.crops.keys() | self._tried
        if stops := [stop for stop in self.desk.stops if crop_key(stop) not in known]:
            steps = make_thumbnails(self.scene.review.job.folder, stops, self.scene.overview)
            self._thumbnail_task.start(steps, lambda _: self._finish_thumbnails(stops))

    def _take_thumbnails(self, thumbnails: Thumbnails) -> None:
        self.crops.update(thumbnails.crops)
        if not self._thumbnail_timer.isActive():
            self._thumbnail_timer.start()

    def _show_thumbnails(self) -> None:
        if (overview := self.view.layer("overview")) is not None:
            overview.refresh()
        self.cropped.emit()

    def _follow_slider(self) -> None:
        is_staged = self.scene and self.scene.on_stage and self.view.layer("points") is not None
        if is_staged and not self.view.drawing:
            self.turn_to_plane(self.view.plane)

    def _note_pan(self) -> None:
        self._pan_timer.start()

    def _follow_pan(self) -> None:
        """Load the frame that has been panned to."""
        scene, stop, centre = self.scene, self.desk.selected, self.view.camera.center[-2:]
        if not (scene and stop and scene.on_stage) or scene.placement(stop).holds(centre):
            return
        other = scene.stop_under(scene.placement(stop).plane, centre)
        if other:
            size = np.ptp(scene.placement(other).corners, axis=0)
            if max(size / self.view.span) > LARGE_ON_SCREEN:
                self.desk.select(other, look=False)


def _layout_of(review: Review) -> object:
    places = [(e.image, e.sha256, e.run, e.segment, e.x_mm, e.y_mm) for e in review.entries]
    return review.job.file, review.camera, places


def _timer(parent: QObject, then: Any, interval_ms: int) -> QTimer:
    timer = QTimer(parent)
    timer.setSingleShot(True)
    timer.setInterval(interval_ms)
    timer.timeout.connect(then)
    return timer
