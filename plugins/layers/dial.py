"""What was read from one image of a dial, drawn over it in pixels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import atan2, degrees
from typing import Any

import numpy as np

from gaugemark.plugins.layers.common import (
    LayerData,
    Lines,
    circle,
    direction,
    lines_layer,
    points_layer,
    polyline,
)
from gaugemark.vision.dial.model import Dial, ScaleMark
from gaugemark.vision.pixels import Array, Point
from gaugemark.words import Language, Text, tr, verbatim

UNITS = ("pixel", "pixel")
BAND = (0.3, 0.8)  # of a short mark's length, from its inner end: where the tip should reach
# Strong enough for a white face, and light enough for a black one.
GREEN, AMBER, RED, BLUE, MAGENTA, TEAL = (
    "#00b84a",
    "#ff9100",
    "#ff1744",
    "#1e90ff",
    "#e040fb",
    "#00a5b8",
)
VIOLET = "#9575ff"
OUTSIDE_SCALE = 1.22  # in radii: where a handle hides no mark


@dataclass(frozen=True)
class Landmark:
    """A labelled point. The tip, the zero and the axis can be dragged."""

    name: str
    at_px: Point
    label: Text
    symbol: str
    colour: str

    @property
    def movable(self) -> bool:
        return self.name in ("tip", "zero", "axis")


@dataclass(frozen=True)
class DialView:
    """``axis_deg`` is given on the face that the zero offset comes from; ``widths`` names the
    scale marks whose widths are results, by index."""

    dial: Dial
    axis_deg: float | None
    widths: Mapping[int, str]

    @property
    def centre(self) -> Array | None:
        if self.dial.close_up or self.dial.centre_x_px is None or not self.dial.radius_px:
            return None
        return np.array([self.dial.centre_x_px, self.dial.centre_y_px])

    def from_centre(self, angle_deg: float, radii: float) -> Array:
        centre: Any = self.centre
        return centre + radii * (self.dial.radius_px or 0.0) * direction(angle_deg)

    def angle_to(self, at_px: Point) -> float:
        right, down = np.subtract(at_px, self.centre)  # type: ignore[arg-type]
        return degrees(atan2(right, -down))

    def axis_through(self, handle_px: Point) -> float:
        """The axis's handle stands opposite its direction, clear of the pointer and the zero."""
        return self.angle_to(handle_px) % 360 - 180


def landmarks(view: DialView) -> list[Landmark]:
    dial, found = view.dial, []
    if tip_px := _tip(view):
        found.append(Landmark("tip", tip_px, tr("tip"), "ring", RED))
    if view.centre is not None:
        found.append(Landmark("centre", _point(view.centre), tr("centre"), "cross", GREEN))
        if dial.zero_deg is not None:
            at_px = _point(view.from_centre(dial.zero_deg, OUTSIDE_SCALE))
            found.append(Landmark("zero", at_px, tr("zero"), "diamond", MAGENTA))
        if view.axis_deg is not None:
            at_px = _point(view.from_centre(view.axis_deg, -OUTSIDE_SCALE))
            found.append(Landmark("axis", at_px, tr("spindle axis"), "square", BLUE))
    for mark in dial.marks:
        if mark.index in view.widths:
            label = tr("width {widths}", widths=view.widths[mark.index])
            found.append(Landmark("width", _point(_along(mark, 1.15)), label, "star", TEAL))
    return [*_as_read(dial), *found]


def _as_read(dial: Dial) -> Iterator[Landmark]:
    """Each numeral is underlined, with what was read below it."""
    for numeral in dial.numerals:
        below_px = _point(np.add(numeral.middle_px, (0, 0.7 * numeral.height_px)))
        yield Landmark("numeral", below_px, verbatim(numeral.text), "hbar", TEAL)
    if counter := dial.counter:
        label = tr("counter {shown:.1f}", shown=counter.reading_turns)
        below_px = _point(np.add(counter.centre_px, (0, counter.radius_px)))
        yield Landmark("counter", below_px, label, "hbar", TEAL)


def extent(view: DialView) -> Array | None:
    """Two corners, in pixels, round a whole face with its handles and their labels."""
    if view.centre is None:
        return None
    return view.centre + np.array([[-1], [1]]) * (OUTSIDE_SCALE + 0.16) * view.dial.radius_px


def landmarks_layer(view: DialView, language: Language) -> LayerData:
    found = landmarks(view)
    points = np.reshape([landmark.at_px for landmark in found], (-1, 2))[:, ::-1]
    features: dict[str, list[object]] = {
        "label": [landmark.label.to(language) for landmark in found],
        "name": [landmark.name for landmark in found],
    }
    symbols, colours = [mark.symbol for mark in found], [mark.colour for mark in found]
    return points_layer(points, features, symbols, colours, UNITS, language)


def drawing_layer(view: DialView, language: Language) -> LayerData:
    lines = [(np.reshape(ends, (-1, 2, 2))[..., ::-1], colour) for ends, colour in _lines(view)]
    return lines_layer(lines, UNITS, 1.0, language)


def _lines(view: DialView) -> Iterator[Lines]:
    dial = view.dial
    for outline in dial.drawings_px:
        yield polyline(np.array(outline, float), closed=True), VIOLET
    if counter := dial.counter:
        yield circle(counter.centre_px, counter.radius_px, 48), TEAL
        yield np.array([counter.centre_px, counter.hand_px]), RED
    for share in BAND:
        yield _band_edge(view, share), AMBER
    yield np.array([(mark.inner_px, mark.outer_px) for mark in dial.marks]), GREEN
    yield np.array([_across(mark) for mark in dial.marks if mark.index in view.widths]), TEAL
    if view.centre is not None:
        if view.axis_deg is not None:
            ends = [view.from_centre(view.axis_deg, side * OUTSIDE_SCALE) for side in (-1, 1)]
            yield np.array(ends), BLUE
        if dial.zero_deg is not None:
            ends = [view.from_centre(dial.zero_deg, radii) for radii in (0.85, OUTSIDE_SCALE)]
            yield np.array(ends), MAGENTA
    if dial.pointer_deg is not None and (tip_px := _tip(view)):
        reach_px = max((_length_px(mark) for mark in dial.marks), default=0.0)
        root = dial.pivot_px or tip_px - reach_px * direction(dial.pointer_deg)
        yield np.array([root, tip_px]), RED


def _tip(view: DialView) -> Point | None:
    """Where the tip is, or else a place from which the operator can drag it there."""
    dial = view.dial
    if dial.tip_px:
        return dial.tip_px
    if view.centre is not None:
        return _point(view.from_centre(dial.pointer_deg or 0.0, 0.8))
    return _point(np.mean([mark.inner_px for mark in dial.marks], axis=0)) if dial.marks else None


def _band_edge(view: DialView, share: float) -> Array:
    short = [mark for mark in view.dial.marks if mark.length == "short"]
    if len(short) == 1:
        return _across(short[0], share)
    points = np.reshape([_along(mark, share) for mark in short], (-1, 2))
    return polyline(points, closed=view.centre is not None and view.dial.span_deg == 360)


def _along(mark: ScaleMark, share: float) -> Array:
    return np.add(mark.inner_px, share * np.subtract(mark.outer_px, mark.inner_px))


def _across(mark: ScaleMark, share: float = 0.5) -> Array:
    right, down = np.subtract(mark.outer_px, mark.inner_px) / 4
    return _along(mark, share) + np.array([(-down, right), (down, -right)])


def _length_px(mark: ScaleMark) -> float:
    return float(np.linalg.norm(np.subtract(mark.outer_px, mark.inner_px)))


def _point(array: Array) -> Point:
    return float(array[0]), float(array[1])
