"""Simulated position readouts, as a measuring machine's software draws them.

The default face is the one built into Pillow, so no font of the system is needed.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from gaugemark.datasets.simulate.segments import Segments
from gaugemark.vision.pixels import Array

Colour = tuple[int, int, int]
Smoothing = Literal["grey", "none", "cleartype", "unhinted"]
SMOOTHINGS: tuple[Smoothing, ...] = ("grey", "none", "cleartype", "unhinted")
COVERS = ("pointer", "text cursor", "tooltip", "patch")
FINE = 3  # sub-pixels in a pixel, as on a colour screen
BASELINE, LINE_HEIGHT = 1.25, 1.75  # of the size, from the top of a drawn line

_COLOURS: tuple[tuple[Colour, Colour], ...] = (  # ink, paper
    ((0, 0, 0), (255, 255, 255)),
    ((0, 0, 0), (212, 208, 200)),
    ((0, 0, 200), (240, 240, 240)),
    ((200, 0, 0), (255, 255, 225)),
    ((30, 40, 30), (160, 180, 150)),
    ((0, 255, 0), (0, 0, 0)),
    ((255, 30, 20), (25, 0, 0)),
    ((255, 255, 0), (0, 0, 128)),
    ((255, 255, 255), (45, 45, 48)),
    ((0, 230, 255), (10, 30, 60)),
)


@dataclass(frozen=True)
class Style:
    face: str | Segments | None = None  # a font file, seven segments, or Pillow's own font
    size_px: int = 24  # of the type; the height of seven-segment digits
    ink: Colour = (0, 255, 0)
    paper: Colour = (0, 0, 0)
    smoothing: Smoothing = "grey"
    scaling: float = 1.0  # by which the system stretches a program that ignores display scaling
    align: Literal["left", "centre", "right"] = "right"
    border: Colour | None = None
    surround_px: int = 0  # how much of the window round the field is in the box
    tracking: float = 0.0  # added between the characters of type, as a share of its size
    sheen: float = 0.0  # how far the paper shades towards the ink, from bottom to top


def render_readout(text: str, style: Style, size_px: tuple[int, int] | None = None) -> Array:
    """The readout as RGB, in a box of (width, height) before scaling, or in one that fits it."""
    return render_with_centres(text, style, size_px)[0]


def box_for(text: str, style: Style) -> tuple[int, int]:
    """A (width, height) that holds this text with room to spare."""
    return _box_round(_coverage(text, style)[0], style)


def render_with_centres(
    text: str, style: Style, size_px: tuple[int, int] | None = None
) -> tuple[Array, list[float]]:
    """The readout, and the x of each character's middle."""
    line, centres = _coverage(text, style)
    width, height = size_px or _box_round(line, style)
    edge = style.surround_px
    spare = width - line.shape[1]
    left = {"left": edge + 2, "centre": spare // 2, "right": spare - edge - 2}[style.align]
    top = round((height + _digit_height_px(style)) / 2 - (BASELINE + 0.05) * style.size_px)
    shift = np.array([[1.0, 0, left], [0, 1, top]])
    cover = cv2.warpAffine(line, shift, (width, height), flags=cv2.INTER_NEAREST) / np.float32(255)
    cover = cover.reshape(height, width, -1)
    sheen = np.linspace(style.sheen, 0, height, dtype=np.float32)[:, None, None]
    ink, paper = np.array(style.ink, np.float32), np.array(style.paper, np.float32)
    image = (paper + 0.5 + (sheen + cover * (1 - sheen)) * (ink - paper)).astype(np.uint8)
    if edge:
        field = image[edge:-edge, edge:-edge]
        image = cv2.copyMakeBorder(field, *[edge] * 4, cv2.BORDER_CONSTANT, value=(225, 225, 225))
    if style.border:
        cv2.rectangle(image, (edge, edge), (width - 1 - edge, height - 1 - edge), style.border)
    if style.scaling != 1:
        how = cv2.INTER_NEAREST_EXACT if style.scaling == 2 else cv2.INTER_LINEAR
        image = cv2.resize(image, None, fx=style.scaling, fy=style.scaling, interpolation=how)
    return image, [(left + centre) * style.scaling - 0.5 for centre in centres]


def random_style(rng: np.random.Generator, face: str | Segments | None) -> Style:
    """Type from 11 px and seven-segment digits from 16 px, at any of Windows' usual scalings."""
    smallest = 16 if isinstance(face, Segments) or "DSEG" in (face or "") else 11
    size_px = smallest * 3 ** (rng.random() ** 1.5)
    scaling = float(rng.choice([1, 1, 1, 1.25, 1.5, 1.75, 2]))
    if rng.random() < 0.4:  # the program draws at the scaled size by itself
        size_px, scaling = min(size_px * scaling, 48), 1.0
    ink, paper = _COLOURS[rng.integers(len(_COLOURS))]
    grey = int(rng.integers(60, 200))
    return Style(
        face=face,
        size_px=int(size_px),
        ink=ink,
        paper=paper,
        smoothing=SMOOTHINGS[rng.integers(len(SMOOTHINGS))],
        scaling=scaling,
        align=("right", "right", "left", "centre")[rng.integers(4)],
        border=(grey, grey, grey) if rng.random() < 0.3 else None,
        surround_px=int(rng.integers(1, 5)) if rng.random() < 0.3 else 0,
        sheen=rng.uniform(0.05, 0.2) if rng.random() < 0.1 else 0.0,
    )


def covered(
    image: Array, kind: str, x_px: float, rng: np.random.Generator, size_px: float = 19
) -> Array:
    """The readout with one of COVERS over it at this x, reaching its middle row."""
    picture = Image.fromarray(image)
    pen = ImageDraw.Draw(picture)
    y_px = image.shape[0] / 2 - rng.uniform(0, 0.6) * size_px
    if kind == "pointer":
        arrow = np.array([[0, 0], [0, 16], [4, 12], [7, 19], [9, 18], [7, 12], [11, 12]]) / 19
        corners = size_px * (arrow - [0.2, 0]) + [x_px, y_px]
        pen.polygon([tuple(corner) for corner in corners], "white", "black")
    elif kind == "text cursor":
        colour = tuple(255 - int(level) for level in np.median(image, axis=(0, 1)))
        pen.line([x_px, y_px, x_px, y_px + 0.85 * size_px], colour)
        for y_end in (y_px, y_px + 0.85 * size_px):
            pen.line([x_px - 0.16 * size_px, y_end, x_px + 0.16 * size_px, y_end], colour)
    elif kind == "tooltip":
        corner = (x_px + 4 * size_px, y_px + size_px)
        pen.rectangle([(x_px, y_px), corner], (255, 255, 225), "black")
        pen.text((x_px + 3, y_px + 2), "Set zero", "black", _font(None, round(0.65 * size_px)))
    else:
        half = rng.uniform(0.2, 1) * size_px
        colour = tuple(int(level) for level in rng.integers(0, 256, 3))
        pen.rectangle(
            [x_px - half, y_px, x_px + half, y_px + rng.uniform(0.7, 2) * size_px], colour
        )
    return np.asarray(picture)


def _box_round(line: Array, style: Style) -> tuple[int, int]:
    edges = 2 * style.surround_px + 6
    return line.shape[1] + edges, _digit_height_px(style) + style.size_px // 2 + edges


def _digit_height_px(style: Style) -> int:
    if isinstance(style.face, Segments):
        return style.size_px
    return len(_glyph(_font(style.face, style.size_px), "8", "L")[0])


def _coverage(text: str, style: Style) -> tuple[Array, list[float]]:
    """How much ink each pixel gets, out of 255, and each character's middle."""
    fine = FINE if style.smoothing in ("cleartype", "unhinted") else 1
    if isinstance(style.face, Segments):
        fine = FINE
        line, centres = _segment_line(text, style.face, style.size_px)
    else:
        line, centres = _type_line(text, style, fine)
    centres = [centre / fine for centre in centres]
    if fine == 1:
        return line, centres
    height, width = line.shape[0] // fine, line.shape[1] // fine
    if style.smoothing == "none":
        return np.ascontiguousarray(line[1::fine, 1::fine]), centres
    if style.smoothing == "cleartype":
        stripes = cv2.resize(line, (width * fine, height), interpolation=cv2.INTER_AREA)
        return cv2.blur(stripes, (fine, 1)).reshape(height, width, fine), centres
    return cv2.resize(line, (width, height), interpolation=cv2.INTER_AREA), centres


def _type_line(text: str, style: Style, fine: int) -> tuple[Array, list[float]]:
    size_px, margin = style.size_px, fine * (style.size_px // 6 + 1)
    font = _font(style.face, size_px * fine)
    mode = "1" if style.smoothing == "none" else "L"
    advances = np.array([font.getlength(character, mode) for character in text])
    advances += fine * style.tracking * size_px
    lefts = margin + np.cumsum(advances) - advances
    width = fine * (int(advances.sum() + 2 * margin) // fine + 1)
    line = np.zeros((fine * round(LINE_HEIGHT * size_px), width), np.uint8)
    for character, left in zip(text, lefts, strict=True):
        glyph, (dx, dy) = _glyph(font, character, mode)
        x, y = max(round(left) + dx, 0), max(fine * round(BASELINE * size_px) + dy, 0)
        place = line[y : y + glyph.shape[0], x : x + glyph.shape[1]]
        np.maximum(place, glyph[: place.shape[0], : place.shape[1]], out=place)
    return line, list(lefts + advances / 2)


def _segment_line(text: str, face: Segments, size_px: int) -> tuple[Array, list[float]]:
    shapes, centres, width = face.lay_out(text)
    scale, margin = FINE * size_px, FINE * 3
    top = FINE * round(BASELINE * size_px) - scale
    shape = (FINE * round(LINE_HEIGHT * size_px), FINE * round(width * size_px) + 2 * margin)
    line = np.zeros(shape, np.uint8)
    for corners, level in sorted(shapes, key=lambda shape: shape[1]):
        sixteenths = np.rint(16 * (corners * scale + [margin - 0.5, top - 0.5])).astype(np.int32)
        cv2.fillPoly(line, [sixteenths], round(255 * level), shift=4)
    return line, [margin + centre * scale for centre in centres]


@lru_cache(maxsize=64)
def _font(face: str | None, size_px: int) -> ImageFont.FreeTypeFont:
    if face:
        return ImageFont.truetype(face, size_px, layout_engine=ImageFont.Layout.BASIC)
    font = ImageFont.load_default(size_px)
    assert isinstance(font, ImageFont.FreeTypeFont)
    return font


@lru_cache(maxsize=2048)
def _glyph(
    font: ImageFont.FreeTypeFont, character: str, mode: str
) -> tuple[Array, tuple[int, int]]:
    left, top, right, bottom = map(int, font.getbbox(character, mode, anchor="ls"))
    if mode == "1":  # alone, an unsmoothed glyph can be set a pixel off its baseline
        character, top, bottom = f"{character}   (", top - 1, bottom + 1
    picture = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    pen = ImageDraw.Draw(picture)
    pen.fontmode = mode
    pen.text((-left, -top), character, 255, font, anchor="ls")
    return np.asarray(picture), (left, top)
