"""Segments of a specimen: their matched marks, and the places that their frames show."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, product
from math import ceil, floor
from statistics import median

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen import refusals
from gaugemark.measure.specimen.matching import Place, Usual, match
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.measure.specimen.passes import Pass, are_lines, offsets_mm, stage_mm
from gaugemark.measure.specimen.rows import lay_on_pitch

MAX_PLACES = 100_000  # a 350 mm specimen has hundreds at most


@dataclass(frozen=True)
class Due:
    """A place that lies well inside a frame."""

    frame: Frame
    run: int
    place: int
    x_px: float
    y_px: float
    at_mm: complex


@dataclass(eq=False)
class Segment:
    """A stretch of the specimen that was measured without moving it."""

    passes: Sequence[Pass]
    places: dict[int, Place]
    usual: Usual
    found: list[int]  # the places that hold a mark, in order
    due: list[Due]
    added: int = 0  # to a place, to give its mark's number
    joint: int | None = None  # the number of the mark that ties it to the next segment

    @property
    def name(self) -> str:
        return self.passes[0].segment or ""

    @property
    def span(self) -> int:
        return self.found[-1] - self.found[0] + 1

    @property
    def size_scatter(self) -> float:
        """How much one mark's size usually differs between its sightings, as a share."""
        sizes = [[s.size_mm for s in p.sightings if s.whole] for p in self.places.values()]
        ranges = [max(own) / min(own) - 1 for own in sizes if len(own) > 1 and min(own) > 0]
        return median(ranges) if ranges else 0.0

    def end_image(self, end: int) -> str:
        place = self.places[self.found[end]]
        return (place.sightings + place.rivals)[0].frame.image


def split(passes: Sequence[Pass], camera: Camera, layout: Layout) -> list[Segment]:
    """Each segment with its marks matched across its runs, but not yet numbered."""
    segments = []
    for name, group in groupby(passes, key=lambda one: one.segment):
        runs = list(group)
        lay_on_pitch(runs, layout)
        places, usual = match(runs, layout.pitch_mm)
        found = [k for k, place in places.items() if place.used or place.rivals]
        if len(found) < 2:
            raise refusals.too_few_marks(name)
        if found[-1] - found[0] > MAX_PLACES:
            raise refusals.wrong_pitch(layout.pitch_mm, None, runs[0].on_stage)
        within = range(2 * found[0] - found[-1], 2 * found[-1] - found[0] + 1)
        lines = are_lines(runs)
        due = [d for one in runs for d in _due(one, camera, usual, within, lines)]
        segments.append(Segment(runs, places, usual, found, due))
    if not segments:
        raise refusals.too_few_marks(None)
    return segments


def _due(one: Pass, camera: Camera, usual: Usual, within: range, lines: bool) -> list[Due]:
    lattice = one.lattice
    corners = [(f, x, y) for f in one.frames for x, y in product((0, f.width_px), (0, f.height_px))]
    reaches = np.abs(offsets_mm(corners, camera)).reshape(-1, 4).max(axis=1)
    nearby = []
    for frame, reach in zip(one.frames, reaches, strict=True):
        centre = lattice.local(stage_mm(frame))
        low = max(within.start, ceil((centre.real - reach) / lattice.pitch_mm))
        high = min(within.stop - 1, floor((centre.real + reach) / lattice.pitch_mm))
        across = 1j * centre.imag if lines else 0
        for place in range(low, high + 1):
            nearby.append((frame, place, lattice.stage(place * lattice.pitch_mm + across)))
    offsets = np.array([at - stage_mm(frame) for frame, _, at in nearby], dtype=complex)
    sizes = np.array([(f.width_px, f.height_px) for f, _, _ in nearby]).reshape(-1, 2)
    pixels = np.column_stack(camera.pixel_at(offsets.real, offsets.imag, *sizes.T))
    margin_px = (usual.size_mm / 2 + 2 * usual.scatter_mm) * 1000 / camera.pixel_um
    margins = np.minimum(margin_px, sizes / 4)
    inside = np.all((pixels >= margins) & (pixels <= sizes - margins), axis=1)
    return [
        Due(frame, one.run, place, x_px, y_px, at)
        for (frame, place, at), (x_px, y_px), ok in zip(
            nearby, pixels.tolist(), inside, strict=True
        )
        if ok
    ]
