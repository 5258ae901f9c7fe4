"""All the layers that show a review."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import dist
from typing import Any, Literal, NamedTuple

import numpy as np

from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.plugins.layers import dial, marker
from gaugemark.plugins.layers.common import LayerData
from gaugemark.plugins.layers.pictures import Overview, load_picture, picture_layer
from gaugemark.plugins.layers.placement import Placement, place_images
from gaugemark.review.session import Review
from gaugemark.review.stops import Stop, nearest_stop
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, Language

SIZES_IN_SIGHT = 6  # how much is shown round a mark


class Move(NamedTuple):
    action: Literal["place", "zero", "axis"]
    stop: Stop
    to: Any  # a pixel, or an angle in degrees


class Scene(ABC):
    on_stage: bool  # whether the images lie together, and can be panned between
    units: Any

    def __init__(self, review: Review) -> None:
        self.review = review
        self.placements = place_images(review.entries, review.camera or _stand_in(review))
        self.overview = Overview(self.placements) if self.on_stage and review.entries else None

    def placement(self, stop: Stop) -> Placement:
        return self.placements[stop.entry.image]

    def first_stop(self) -> Stop | None:
        return next(iter(self.review.stops), None)

    def stop_under(
        self, plane: int, world: Sequence[float], prefer: Stop | None = None
    ) -> Stop | None:
        """The nearest stop of the frame that lies there. ``prefer``'s frame lies on top."""
        if prefer and self.placement(prefer).holds(world):
            at_px = self.placement(prefer).to_pixel(world)
            return nearest_stop(self.review.stops, prefer.entry.image, at_px)
        stop = self.nearest_on_plane(plane, world)
        return stop if stop and self.placement(stop).holds(world) else None

    def nearest_on_plane(
        self, plane: int, world: Sequence[float] | Array, number: int | None = None
    ) -> Stop | None:
        """One with the mark's ``number`` if there is one."""

        def gap(stop: Stop) -> tuple[bool, float]:
            other_mark = number is not None and stop.number != number
            return other_mark, dist(self.placement(stop).to_world(stop.at_px), world[-2:])

        on_plane = (stop for stop in self.review.stops if self.placement(stop).plane == plane)
        return min(on_plane, key=gap, default=None)

    @abstractmethod
    def whole(self, stop: Stop) -> Array:
        """Points in the world round all that belongs with a stop."""

    @abstractmethod
    def surroundings(self, stop: Stop) -> Array:
        """Points round what must be seen to judge a stop."""

    @abstractmethod
    def drawing(self, selected: Stop, language: Language) -> list[LayerData]:
        """The lines, then the points."""

    @abstractmethod
    def can_drag(self, index: int, selected: Stop) -> bool: ...

    @abstractmethod
    def dropped(self, index: int, world: Sequence[float], selected: Stop) -> Move | None:
        """What it means to put the drawing's point ``index`` there."""

    def mark_radius(self, stop: Stop) -> float:
        return stop.mark.size_px * self.placement(stop).pixel_size / 2 if stop.mark else 0.0

    def backdrop(self, language: Language) -> list[LayerData]:
        return [self.overview.layer(self.units, language)] if self.overview else []

    def picture(self, stop: Stop, pixels: Array, language: Language) -> LayerData:
        return picture_layer(pixels, self.placement(stop), self.units, language)

    def layers(self, language: Language) -> list[LayerData]:
        """What opening the job shows. Only one image is read."""
        stop = self.first_stop()
        if stop is None:
            return []
        try:
            pixels = load_picture(self.review.job.folder, stop.entry)
        except InputError:  # the review says why
            pixels = np.zeros((2, 2), np.uint8)
        picture = self.picture(stop, pixels, language)
        return [*self.backdrop(language), picture, *self.drawing(stop, language)]


class MarkerScene(Scene):
    """The frames lie together on the stage."""

    on_stage, units = True, marker.UNITS

    def whole(self, stop: Stop) -> Array:
        return np.concatenate([placement.corners for placement in self.placements.values()])

    def surroundings(self, stop: Stop) -> Array:
        placement = self.placement(stop)
        here = placement.to_world(stop.at_px)
        pitch_mm = self.review.job.setting("marks", "pitch_mm")
        side = min(np.ptp(placement.corners, axis=0).min(), pitch_mm)
        if stop.mark and stop.status not in ("extra", "several", "unnumbered"):
            across = SIZES_IN_SIGHT * (3 if stop.mark.strokes_px else 1) * stop.mark.size_px
            side = min(side, across * placement.pixel_size)
        elif np.ptp(placement.corners, axis=0).max() < 2 * pitch_mm:
            return placement.corners
        return here + np.array([[-0.5], [0.5]]) * side

    def drawing(self, selected: Stop, language: Language) -> list[LayerData]:
        stops = self.review.stops
        return [
            marker.fits_layer(stops, self.placements, selected, language),
            marker.marks_layer(stops, self.placements, language),
        ]

    def can_drag(self, index: int, selected: Stop) -> bool:
        return self.review.stops[index].entry is selected.entry

    def dropped(self, index: int, world: Sequence[float], selected: Stop) -> Move:
        stop = self.review.stops[index]
        return Move("place", stop, self.placement(stop).to_pixel(world))


class DialScene(Scene):
    """A dial's images are shown one at a time."""

    on_stage, units = False, dial.UNITS

    def whole(self, stop: Stop) -> Array:
        return self.placement(stop).corners

    def surroundings(self, stop: Stop) -> Array:
        extent_px = dial.extent(self.dial_view(stop))
        return self.whole(stop) if extent_px is None else self.placement(stop).to_world(extent_px)

    def drawing(self, selected: Stop, language: Language) -> list[LayerData]:
        view = self.dial_view(selected)
        return [dial.drawing_layer(view, language), dial.landmarks_layer(view, language)]

    def can_drag(self, index: int, selected: Stop) -> bool:
        return dial.landmarks(self.dial_view(selected))[index].movable

    def dropped(self, index: int, world: Sequence[float], selected: Stop) -> Move | None:
        view, at_px = self.dial_view(selected), self.placement(selected).to_pixel(world)
        match dial.landmarks(view)[index].name:
            case "tip":
                return Move("place", selected, at_px)
            case "zero":
                return Move("zero", selected, view.angle_to(at_px))
            case "axis":
                return Move("axis", selected, view.axis_through(at_px))
        return None

    def dial_view(self, stop: Stop) -> dial.DialView:
        entry, record = stop.entry, self.review.record
        axis_deg = entry.axis_deg
        if axis_deg is None and entry.role == "face":
            axis_deg = self.review.job.settings.get("dial", {}).get("axis_deg", 0.0)
        places = record.width_places if record else ()
        widths = {place.index: place.place for place in places if place.image == entry.image}
        return dial.DialView(entry.dial or Dial(), axis_deg, widths)


def _stand_in(review: Review) -> Camera:
    """Until the stage has given a scale, frames are shown half a pitch wide."""
    widest_px = max((entry.width_px for entry in review.entries), default=0) or 1
    return typed_camera(500 * review.job.setting("marks", "pitch_mm", 1) / widest_px)


def scene_of(review: Review) -> Scene:
    scenes: dict[str, type[Scene]] = {"marker": MarkerScene, "dial": DialScene}
    return scenes[review.kind](review)
