"""What the marker's and the dial's layers share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.words import Language, tr, tr_as

LayerData = tuple[Any, dict[str, Any], str]
Lines = tuple[Array, str]  # segments shaped (count, 2 ends, axes), and their colour

ROLE = "gaugemark"  # the metadata key that tells the plugin's layers from the user's
SYMBOL_SCREEN_PX = 12
NAMES = {
    "overview": tr("Frames"),
    "picture": tr_as("layer", "Image"),
    "lines": tr("Fits"),
    "ruler": tr("Ruler"),
    "plates": tr("Behind the labels"),
    "points": tr("Marks"),
}


def layer(role: str, kind: str, data: Any, language: Language, **options: Any) -> LayerData:
    """With no depth test: napari sets the one that it needs only once, and Qt may lose it."""
    ours = {"name": NAMES[role].to(language), "metadata": {ROLE: role}}
    return data, {**ours, "blending": "translucent_no_depth", **options}, kind


def lines_layer(
    lines: Sequence[Lines],
    units: tuple[str, ...],
    width: float,
    language: Language,
    role: str = "lines",
) -> LayerData:
    segments = np.concatenate([np.empty((0, 2, len(units))), *(ends for ends, _ in lines)])
    vectors = np.stack([segments[:, 0], segments[:, 1] - segments[:, 0]], axis=1)
    counts = [len(ends) for ends, _ in lines]
    colours = np.repeat(rgba([colour for _, colour in lines]), counts, axis=0) if lines else "white"
    style = {"vector_style": "line", "edge_color": colours, "edge_width": width, "opacity": 0.9}
    return layer(role, "vectors", vectors, language, units=units, **style)


def points_layer(
    points: Array,
    features: dict[str, list[Any]],
    symbols: list[str],
    colours: list[str],
    units: tuple[str, ...],
    language: Language,
) -> LayerData:
    """Symbols that keep their size on the screen, each with its ``label`` feature beside it."""
    return layer(
        "points",
        "points",
        points,
        language,
        features={**features, "colour": list(map(_lightened, colours))},
        text={"string": "{label}", "size": 10, "anchor": "center", "color": {"feature": "colour"}},
        symbol=symbols or "disc",
        face_color=rgba(colours) if colours else "white",
        border_color=rgba(colours) if colours else "white",
        border_width=0,
        size=1,
        canvas_size_limits=(2, 2 * SYMBOL_SCREEN_PX),
        units=units,
    )


def _lightened(colour: str) -> str:
    """For a label, which lies on a dark plate."""
    return "#" + bytes((2 * part + 255) // 3 for part in bytes.fromhex(colour[1:])).hex()


def rgba(colours: Sequence[str]) -> Array:
    """From "#rrggbb"."""
    return np.array([[*bytes.fromhex(colour[1:]), 255] for colour in colours]) / 255


def polyline(points: Array, closed: bool = False) -> Array:
    ends = np.stack([points, np.roll(points, -1, axis=0)], axis=1)
    return ends if closed else ends[:-1]


def circle(centre_px: Sequence[float], radius_px: float, sides: int) -> Array:
    turn = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    rim = np.asarray(centre_px) + radius_px * np.stack([np.cos(turn), np.sin(turn)], axis=1)
    return polyline(rim, closed=True)


def direction(angle_deg: float) -> Array:
    """The unit (x, y) step along an angle that runs clockwise from image up."""
    return np.array([np.sin(np.radians(angle_deg)), -np.cos(np.radians(angle_deg))])
