"""The open job and what is selected in it. The viewer and every widget follow this."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from qtpy.QtCore import QObject, QTimer, Signal

from gaugemark.job import find_job_file
from gaugemark.plugins.layers.pictures import (
    CropKey,
    Thumbnails,
    crop_key,
    load_picture,
    make_thumbnails,
)
from gaugemark.plugins.layers.scene import Scene, scene_of
from gaugemark.plugins.view import View, warm_up
from gaugemark.plugins.widgets.tasks import Task, in_one_step
from gaugemark.plugins.wording import caption, run_name
from gaugemark.review.session import Progress, Review, open_steps
from gaugemark.review.stops import Stop, nearest_stop, next_flagged
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, Language, Text, tr

MEASURING = tr("Measuring")
NOTHING_LEFT = tr("Nothing is left to look at. Sign off under Finish.")
SETTLE_MS = 250  # after panning, before the picture follows
THUMBNAILS_MS = 1500  # between two showings of those loaded so far
LARGE_ON_SCREEN = 0.3  # of the canvas: a frame this large is worth loading in full


class Desk(QObject):
    changed = Signal()  # another job, or other results
    moved = Signal()  # another selection
    cropped = Signal()
    said = Signal(object, bool)  # a Text or None, and whether it is an error

    def __init__(self, viewer: Any, language: Language, parent: QObject) -> None:
        super().__init__(parent)
        self.view = View(viewer)
        self.language = language
        self.file: Path | None = None  # also of a job that did not open, so that it can be edited
        self.scene: Scene | None = None
        self.selected: Stop | None = None
        self.pictured: str | None = None  # the image that the picture layer shows
        self.crops: dict[CropKey, Array] = {}
        self._tried: set[CropKey] = set()  # an unreadable image gives no crop, however often read
        self.task, self._picture_task, self._thumbnail_task = Task(self), Task(self), Task(self)
        self.task.failed.connect(self.complain)
        self._picture_task.failed.connect(self.complain)
        self._picture_task.ended.connect(self._load_missing_thumbnails)
        self._thumbnail_task.stepped.connect(self._take_thumbnails)
        self._pan_timer = _timer(self, self._follow_pan, SETTLE_MS)
        self._thumbnail_timer = _timer(self, self._show_thumbnails, THUMBNAILS_MS)
        self.view.camera.events.center.connect(self._note_pan)
        self.view.camera.events.zoom.connect(self._note_pan)
        viewer.dims.events.point.connect(self._follow_slider)

    @property
    def review(self) -> Review | None:
        return self.scene.review if self.scene else None

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.scene.review.stops if self.scene else ()

    @property
    def loading(self) -> bool:
        return self.task.busy or self._picture_task.busy or self._thumbnail_task.busy

    def complain(self, text: Text) -> None:
        self.said.emit(text, True)

    def tell(self, text: Text | None) -> None:
        self.said.emit(text, False)

    def open(self, path: Path) -> None:
        self.close(path)
        self.task.start(scene_steps(path), self.show, MEASURING)

    def close(self, coming: Path | None = None) -> None:
        """Clear the desk, for the job at ``coming`` if there is one."""
        self.stop_work()
        self.scene = self.selected = self.pictured = None
        self.crops, self._tried = {}, set()
        self.view.clear()
        try:
            self.file = coming and find_job_file(coming).absolute()
        except InputError:
            self.file = None
        self.tell(None)
        self.changed.emit()

    def stop_work(self) -> None:
        for task in (self.task, self._picture_task, self._thumbnail_task):
            task.cancel()
        self._pan_timer.stop()
        self._thumbnail_timer.stop()

    def release(self) -> None:
        """Stop following the viewer, which outlives a closed panel."""
        self.scene = self.selected = None
        self.view.camera.events.center.disconnect(self._note_pan)
        self.view.camera.events.zoom.disconnect(self._note_pan)
        self.view.viewer.dims.events.point.disconnect(self._follow_slider)

    def show(self, scene: Scene) -> None:
        """Take up an opened job. Layers that a reader has added for it are kept."""
        self.scene, self.file = scene, scene.review.job.file
        self.selected = self.pictured = None
        self.view.show(scene.backdrop(self.language))
        self.changed.emit()
        if stop := scene.first_stop():
            self.select(stop)
        self.tell(scene.review.notice)
        self._load_missing_thumbnails()

    def take_up(self, review: Review) -> None:
        """The job as it was read again. The view stays unless its images are others."""
        old = self.review
        same = old and (old.detections, old.job.camera) == (review.detections, review.job.camera)
        if self.scene and same:
            self.scene.review = review
            self.refresh()
        else:
            self.close(review.job.file)
            self.show(scene_of(review))

    def refresh(self, image: str | None = None, at_px: tuple[float, float] | None = None) -> None:
        """Show new results, with the stop at ``at_px`` in ``image`` selected; else the same one."""
        before = self.selected
        self.selected = None
        self.changed.emit()
        if before:
            image = image or before.entry.image
            stop = nearest_stop(self.stops, image, at_px or before.at_px) or self.stops[0]
            self.select(stop, look=image != before.entry.image)
        self._load_missing_thumbnails()

    def select(self, stop: Stop, look: bool = True) -> None:
        if self.scene is None:
            return
        self.selected = stop
        self.draw()
        if stop.entry.image != self.pictured or self.view.layer("picture") is None:
            self._load_picture(stop)
        else:
            self._picture_task.cancel()
        if look:
            self.view.look_at(self.scene.surroundings(stop))
        self.moved.emit()

    def draw(self) -> None:
        scene, stop = self.scene, self.selected
        if scene is None or stop is None:
            return
        self.view.label_clearance = scene.mark_radius(stop)
        self.view.label_room = scene.review.job.setting("marks", "pitch_mm", np.inf)
        self.view.show(scene.drawing(stop, self.language))
        if scene.on_stage:
            self.view.show_stage(scene.placement(stop).plane, run_name(stop).to(self.language))
        self.view.caption(caption(stop, self.language))

    def step(self, by: int) -> None:
        if self.selected:
            self.tell(None)
            self.select(self.stops[(self.stops.index(self.selected) + by) % len(self.stops)])

    def go_to_next_flagged(self) -> None:
        stop = next_flagged(self.stops, self.selected)
        self.tell(None if stop or not self.stops else NOTHING_LEFT)
        if stop:
            self.select(stop)

    def show_everything(self) -> None:
        if self.scene and self.selected:
            self.view.look_at(self.scene.whole(self.selected))

    def _load_picture(self, stop: Stop) -> None:
        def show(pixels: Array) -> None:
            if self.scene:
                self.view.show([self.scene.picture(stop, pixels, self.language)])
                self.pictured = stop.entry.image

        self.pictured = None
        if (picture := self.view.layer("picture")) is not None:
            picture.visible = False  # never one image under another's marks
        if self.scene and stop.entry.image in self.scene.read_ahead:
            show(self.scene.read_ahead.pop(stop.entry.image))
        elif self.review:
            folder = self.review.job.folder
            self._picture_task.start(in_one_step(load_picture, folder, stop.entry.image), show)

    def _load_thumbnails(self, stops: Sequence[Stop]) -> None:
        if self.scene and stops:
            steps = make_thumbnails(self.scene.review.job.folder, stops, self.scene.overview)
            self._thumbnail_task.start(steps, lambda _: self._finish_thumbnails(stops))

    def _finish_thumbnails(self, tried: Sequence[Stop]) -> None:
        self._thumbnail_timer.stop()
        self._show_thumbnails()
        self._tried.update(map(crop_key, tried))
        self._load_missing_thumbnails()

    def _load_missing_thumbnails(self) -> None:
        if self._picture_task.busy or self._thumbnail_task.busy:
            return  # what the operator is waiting for comes first
        known = self.crops.keys() | self._tried
        self._load_thumbnails([stop for stop in self.stops if crop_key(stop) not in known])

    def _take_thumbnails(self, thumbnails: Thumbnails) -> None:
        self.crops.update(thumbnails.crops)
        if not self._thumbnail_timer.isActive():
            self._thumbnail_timer.start()

    def _show_thumbnails(self) -> None:
        if (overview := self.view.layer("overview")) is not None:
            overview.refresh()
        self.cropped.emit()

    def _follow_slider(self) -> None:
        """The same mark in the run that the slider was moved to."""
        scene, stop = self.scene, self.selected
        if not (scene and stop and scene.on_stage) or self.view.drawing:
            return
        if self.view.layer("points") is not None and self.view.plane != scene.placement(stop).plane:
            here = scene.placement(stop).to_world(stop.at_px)
            if other := scene.nearest_on_plane(self.view.plane, here, stop.number):
                self.select(other, look=other.entry.segment != stop.entry.segment)

    def _note_pan(self) -> None:
        self._pan_timer.start()

    def _follow_pan(self) -> None:
        """Load the frame that has been panned to."""
        scene, stop, centre = self.scene, self.selected, self.view.camera.center[-2:]
        if not (scene and stop and scene.on_stage) or scene.placement(stop).holds(centre):
            return
        other = scene.stop_under(scene.placement(stop).plane, centre)
        if other:
            size = np.ptp(scene.placement(other).corners, axis=0)
            if max(size / self.view.span) > LARGE_ON_SCREEN:
                self.select(other, look=False)


def scene_steps(path: Path) -> Generator[Progress, None, Scene]:
    review = yield from open_steps(path)
    warm_up()
    scene = scene_of(review)
    if stop := scene.first_stop():  # with it at hand, the canvas is drawn once and not twice
        with suppress(InputError):  # selecting it says why
            scene.read_ahead[stop.entry.image] = load_picture(review.job.folder, stop.entry.image)
    return scene


def _timer(parent: QObject, then: Any, interval_ms: int) -> QTimer:
    timer = QTimer(parent)
    timer.setSingleShot(True)
    timer.setInterval(interval_ms)
    timer.timeout.connect(then)
    return timer
