"""The simulated readouts that train_readouts.py teaches the network with."""

import string
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.datasets.simulate import readouts as simulated
from gaugemark.datasets.simulate.segments import Segments
from gaugemark.vision.readouts.line import ROWS, find_line
from gaugemark.vision.readouts.network import CLASSES, STRIDE

LINES_A_STYLE = 5
SEGMENT_SHARE, COVERED_SHARE = 0.22, 0.08
# Those most like the faces of Windows, and of its Chinese edition.
COMMON = ("fonts-arphic-uming", "fonts-dseg", "fonts-liberation2", "fonts-urw-base35", "fonts-wine")
LETTERS = [letter for letter in string.ascii_letters + "()[]#%*/" if letter not in "OoIlSB"]
LABELS = ("X", "Y", "Z", "X", "Y", "Z", "x", "y", "z")
CHINESE_LABELS = ("X轴", "Y轴", "Z轴", "X坐标", "Y坐标")
UNITS = ("mm", "mm", "mm", "in", "inch", "µm", "um", '"', "MM", "IN", "INCH", "(mm)")
CHINESE_UNITS = ("毫米", "英寸", "微米")
ALIKE = dict(zip("xyzMNµU微寸=：−", 'XYZmnuuu"::-', strict=True))


@dataclass(frozen=True)
class Lesson:
    strip: np.ndarray
    classes: list[int]
    steps: np.ndarray  # at which each character has its middle
    cover: tuple[float, float] | None  # the steps between which something lies over the text


def lessons(fonts: dict[str, list[str]], rng: np.random.Generator) -> Iterator[Lesson]:
    packages = sorted(fonts)
    shares = np.sqrt([len(fonts[package]) for package in packages])
    shares[[package in COMMON for package in packages]] += 2.5
    while True:
        face: str | Segments = Segments.random(rng)
        if rng.random() > SEGMENT_SHARE:
            face = str(rng.choice(fonts[rng.choice(packages, p=shares / shares.sum())]))
        style = simulated.random_style(rng, face)
        if rng.random() < 0.15:  # unsmoothed text varies most
            style = replace(style, smoothing="none")
        if isinstance(face, Segments):
            face = replace(face, spacing=face.spacing - rng.uniform(0, 0.06))
            style = replace(style, face=face, size_px=int(style.size_px * rng.uniform(0.85, 1)))
        elif "DSEG" not in face and rng.random() < 0.3:
            style = replace(style, size_px=int(rng.integers(10, 15)))
        if "DSEG" not in str(face) and rng.random() < 0.5:
            style = replace(style, tracking=rng.choice([-0.07, -0.05, -0.03, 0.05, 0.15]))
        for _ in range(LINES_A_STYLE):
            if lesson := _lesson(_text(face, rng), style, rng):
                yield lesson


def _text(face: str | Segments, rng: np.random.Generator) -> str:
    def pick(choices):
        return choices[rng.integers(len(choices))]

    def digits(count: int) -> str:
        repeated = pick("0118")
        often = 0.6 if rng.random() < 0.15 else 0
        return "".join(
            repeated if rng.random() < often else pick(string.digits) for _ in range(count)
        )

    sign = pick(["", "", "", "", "-", "-", "-", "+", "- ", "-  "])
    point = pick([".", ".", ".", ".", ".", ",", ",", ""])
    number = sign + digits(rng.integers(1, 4)) + point + digits(rng.integers(2, 5))
    if isinstance(face, Segments):
        return " " * rng.integers(2) + number
    if "DSEG" in face:
        return number.replace(",", ".").replace("+", "")
    if ("DejaVu" in face or "Liberation" in face) and rng.random() < 0.3:
        number = number.replace("-", "−")
    chinese = ("wqy" in face or "uming" in face) and rng.random() < 0.6
    if rng.random() < 0.04:
        return "".join(pick(LETTERS) for _ in range(6))
    if rng.random() < (0.6 if chinese else 0.22):
        label = pick(CHINESE_LABELS if chinese else LABELS if rng.random() < 0.85 else LETTERS)
        number = label + pick(["", " ", " ", ":", ": ", "=", " = ", "：" * chinese]) + number
    if rng.random() < (0.5 if chinese else 0.16):
        number += pick(["", " "]) + pick(CHINESE_UNITS if chinese else UNITS)
    return number


def _lesson(text: str, style: simulated.Style, rng: np.random.Generator) -> Lesson | None:
    image, centres = simulated.render_with_centres(text, style)
    characters = [pair for pair in zip(text, centres, strict=True) if pair[0] != " "]
    cover_px = None
    if rng.random() < COVERED_SHARE:
        x_px = characters[rng.integers(len(characters))][1] + rng.normal(0, 0.2 * style.size_px)
        size_px = style.size_px * style.scaling * rng.uniform(0.5, 1.4)
        over = simulated.covered(image, rng.choice(simulated.COVERS), x_px, rng, size_px)
        if rng.random() < 0.2:  # a digit drawn over the one before it
            over, (left, right) = image.copy(), np.clip([x_px, x_px + size_px], 0, None).astype(int)
            other = np.roll(image, int(rng.uniform(0.7, 2) * size_px), axis=1)
            blend = np.maximum if sum(style.ink) > sum(style.paper) else np.minimum
            over[:, left:right] = blend(image, other)[:, left:right]
        changed = np.flatnonzero(cv2.absdiff(over, image).max(axis=2).sum(axis=0) > 300)
        if not len(changed):
            return None
        image, cover_px = over, changed[[0, -1]]
    elif rng.random() < 0.1:  # as a lossy file or a photograph has it
        image = cv2.GaussianBlur(image, (0, 0), style.size_px * rng.uniform(0.01, 0.05))
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(70, 96))]
        image = cv2.imdecode(cv2.imencode(".jpg", image, quality)[1], cv2.IMREAD_COLOR)
    line = find_line(image, allow_cut=cover_px is not None)
    if isinstance(line, str) or line.strip.shape[1] > 260:
        return None
    steps = line.column(np.array([centre for _, centre in characters])) / STRIDE
    named = [ALIKE.get(character, character) for character, _ in characters]
    classes = [CLASSES.index(name if name in CLASSES else "a") for name in named]
    cover = None if cover_px is None else tuple(line.column(cover_px) / STRIDE)
    return Lesson((line.strip * 190).astype(np.uint8), classes, steps, cover)


def varied(lesson: Lesson, width: int, rng: np.random.Generator) -> Lesson:
    """The lesson in another width, height, slant and weight, as another font might have it."""
    columns = lesson.strip.shape[1]
    wide = min(rng.uniform(0.86, 1.16), width / columns)
    tall, slant = rng.normal(1, 0.035), rng.normal(0, 0.04)
    left, down = rng.uniform(-1, 1), rng.normal(0, 0.35)
    middle = ROWS / 2 - 1
    y, x = np.arange(ROWS, dtype=np.float32)[:, None] - middle, np.arange(width, dtype=np.float32)
    knots = rng.standard_normal((5, width // 6, 2), np.float32) * rng.uniform(0, 0.6)
    source = cv2.resize(knots, (width, ROWS))
    source[..., 0] += (x - left - slant * y) / wide
    source[..., 1] += (y - down) / tall + middle
    strip = cv2.remap(lesson.strip, source, None, cv2.INTER_LINEAR) / np.float32(190)
    strip = strip ** np.float32(rng.uniform(0.75, 1.3)) * np.float32(rng.uniform(0.85, 1.1))
    cover = lesson.cover and tuple(wide * step + left / STRIDE for step in lesson.cover)
    return Lesson(strip, lesson.classes, wide * lesson.steps + left / STRIDE, cover)
