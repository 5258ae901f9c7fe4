"""All the layers that show a review."""

from collections.abc import Sequence
from math import dist

import numpy as np

from gaugemark.measure.messages import InputError, Language
from gaugemark.plugins.layers import dial, marker
from gaugemark.plugins.layers.common import LayerData
from gaugemark.plugins.layers.pictures import Overview, load_picture, picture_layer
from gaugemark.plugins.layers.placement import Placement, place_images
from gaugemark.review.session import Review
from gaugemark.review.stops import Stop, nearest_stop
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array

SIZES_IN_SIGHT = 6  # how much is shown round a mark


class Scene:
    """Frames lie together on the stage; a dial's images are shown one at a time."""

    def __init__(self, review: Review) -> None:
        self.review = review
        self.on_stage = any(entry.role == "frame" for entry in review.entries)
        self.placements = place_images(review.entries, review.job.camera)
        self.overview = Overview(self.placements) if self.on_stage else None
        self.units = marker.UNITS if self.on_stage else dial.UNITS
        self.read_ahead: dict[str, Array] = {}  # by image, until it is shown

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

    def whole(self, stop: Stop) -> Array:
        """Points in the world round the whole specimen, or round a dial's image."""
        if not self.on_stage:
            return self.placement(stop).corners
        return np.concatenate([placement.corners for placement in self.placements.values()])

    def surroundings(self, stop: Stop) -> Array:
        """Points round what must be seen to judge a stop."""
        placement = self.placement(stop)
        if not self.on_stage:
            extent_px = dial.extent(self.dial_view(stop))
            return placement.corners if extent_px is None else placement.to_world(extent_px)
        here = placement.to_world(stop.at_px)
        pitch_mm = self.review.job.setting("marks", "pitch_mm")
        side = min(np.ptp(placement.corners, axis=0).min(), pitch_mm)
        if stop.mark and stop.status not in ("extra", "several", "unnumbered"):
            across = SIZES_IN_SIGHT * (3 if stop.mark.strokes_px else 1) * stop.mark.size_px
            side = min(side, across * placement.pixel_size)
        elif np.ptp(placement.corners, axis=0).max() < 2 * pitch_mm:
            return placement.corners
        return here + np.array([[-0.5], [0.5]]) * side

    def mark_radius(self, stop: Stop) -> float:
        return stop.mark.size_px * self.placement(stop).pixel_size / 2 if stop.mark else 0.0

    def backdrop(self, language: Language) -> list[LayerData]:
        return [self.overview.layer(self.units, language)] if self.overview else []

    def picture(self, stop: Stop, pixels: Array, language: Language) -> LayerData:
        return picture_layer(pixels, self.placement(stop), self.units, language)

    def drawing(self, selected: Stop, language: Language) -> list[LayerData]:
        """The lines, then the points."""
        if self.on_stage:
            stops = self.review.stops
            return [
                marker.fits_layer(stops, self.placements, selected, language),
                marker.marks_layer(stops, self.placements, language),
            ]
        view = self.dial_view(selected)
        return [dial.drawing_layer(view, language), dial.landmarks_layer(view, language)]

    def dial_view(self, stop: Stop) -> dial.DialView:
        entry, record = stop.entry, self.review.record
        axis_deg = entry.axis_deg
        if axis_deg is None and entry.role == "face":
            axis_deg = self.review.job.settings.get("dial", {}).get("axis_deg", 0.0)
        places = record.width_places if record else ()
        widths = {place.index: place.place for place in places if place.image == entry.image}
        return dial.DialView(entry.dial or Dial(), axis_deg, widths)

    def layers(self, language: Language) -> list[LayerData]:
        """What opening the job shows. Only one image is read."""
        stop = self.first_stop()
        if stop is None:
            return []
        try:
            pixels = load_picture(self.review.job.folder, stop.entry.image)
        except InputError:  # the review says why
            pixels = np.zeros((2, 2), np.uint8)
        picture = self.picture(stop, pixels, language)
        return [*self.backdrop(language), picture, *self.drawing(stop, language)]
