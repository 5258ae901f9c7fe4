"""A small convolutional network that looks at one numeral: where, which way up, and its digits.

``scripts/train_digits.py`` makes its weights from openly licensed fonts.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import accumulate, pairwise

import cv2
import numpy as np

from gaugemark.vision.dial.face.plane import Plane
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array

SIDE_CELLS = 32  # of the square patch that the network sees
HEIGHT_CELLS = 12.0  # of a numeral that it reads best
TURN_STEPS = 24
FORMS = ("#", "##", "###", "0.#")  # a sign, or a point with no 0 before it, is passed over
FIRST_DIGITS = (0, 1, 3, 6)  # each digit of each form has ten outputs of its own
FIRST_CODES = (0, 10, 110, 1110)  # and each numeral has a number, its code
OUTPUTS = {"present": 1, "box": 3, "turn": TURN_STEPS, "form": len(FORMS), "digits": 70}
FAINTEST = 0.004  # of white: a blank patch's noise is not raised beyond this


@dataclass(frozen=True)
class Glimpses:
    """What each patch shows. Places and directions are on the face, and lengths in radii."""

    present: Array  # the chance that a numeral stands there
    middles: Array
    heights: Array
    turns: Array  # the chance of each step of turn, clockwise from the patch's up
    chances: Array  # of each numeral, by its code; these hold only where it is nearly upright

    def only(self, chosen: Array) -> "Glimpses":
        return Glimpses(*(values[chosen] for values in vars(self).values()))


def code_of(text: str) -> int:
    form, digits = spelled(text)
    return FIRST_CODES[form] + int("".join(map(str, digits)))


def spelled(text: str) -> tuple[int, list[int]]:
    """A numeral's form and its digits."""
    if text.startswith("0."):
        return FORMS.index("0.#"), [int(text[2])]
    return len(text) - 1, [int(digit) for digit in text]


def glimpse(
    view: View, plane: Plane, ink: int, middles: Array, ups: Array, height: float
) -> Glimpses:
    """Look for a numeral of about this height at each place, with each patch's up as given."""
    cells = np.arange(SIDE_CELLS, dtype=np.float32) - (SIDE_CELLS - 1) / 2
    rights = 1j * ups * height / HEIGHT_CELLS
    origins = plane.to_image(middles)
    origin, right, down = (
        vector.astype(np.complex64)[:, None, None]
        for vector in (
            origins,
            plane.to_image(middles + rights) - origins,
            plane.to_image(middles + 1j * rights) - origins,
        )
    )
    patches = ink * view.sample((origin + right * cells) + down * cells[:, None])
    outputs = _forward(levelled(patches))
    edges = pairwise(accumulate(OUTPUTS.values(), initial=0))
    present, box, turn, form, digits = (outputs[:, start:stop] for start, stop in edges)
    present = 0.5 + 0.5 * np.tanh(present / 2)
    return Glimpses(
        present[:, 0],
        middles + rights * HEIGHT_CELLS * (box[:, 0] + 1j * box[:, 1]),
        height * np.exp(np.clip(box[:, 2], -1, 1)),
        _softmax(turn),
        _chances(present * _softmax(form), _softmax(digits.reshape(len(digits), -1, 10))),
    )


def _chances(forms: Array, digits: Array) -> Array:
    by_form = []
    for form, first in enumerate(FIRST_DIGITS):
        chances = forms[:, form, None]
        for slot in range(first, first + FORMS[form].count("#")):
            chances = (chances[:, :, None] * digits[:, slot, None]).reshape(len(forms), -1)
        by_form.append(chances)
    return np.hstack(by_form)


def levelled(patches: Array) -> Array:
    """Patches with ink above 0, freed of brightness and contrast."""
    patches = patches - patches.mean(axis=(1, 2), keepdims=True)
    return patches / (np.sqrt((patches * patches).mean(axis=(1, 2), keepdims=True)) + FAINTEST)


def _forward(patches: Array) -> Array:
    """Convolutions at every second cell, and then full layers."""
    values = np.ascontiguousarray(patches, np.float32).reshape(*patches.shape, 1)
    *hidden, (last, last_bias) = _layers()
    for weights, bias in hidden:
        if weights.ndim == 4:
            # A window's row lies whole in memory, channels and all.
            side, (count, rows, _, channels) = len(weights), values.shape
            each, down, right, channel = values.strides
            cells = (rows - side) // 2 + 1
            shape = count, cells, cells, side, side * channels
            windows = np.ndarray(shape, "f4", values, 0, (each, 2 * down, 2 * right, down, channel))
            values = windows.reshape(count * cells**2, -1) @ weights.reshape(-1, len(bias))
            rows_of_cells = values.reshape(count * cells, -1)
            rows_of_cells += np.tile(bias, cells)
            values = values.reshape(count, cells, cells, -1)
        else:
            values = values.reshape(len(values), -1) @ weights + bias
        by_patch = values.reshape(len(values), -1)
        cv2.threshold(by_patch, 0, 0, cv2.THRESH_TOZERO, by_patch)  # a fifth of numpy's time
    return values @ last + last_bias


@cache
def _layers() -> list[tuple[Array, Array]]:
    with (files(__package__) / "digits.npz").open("rb") as file, np.load(file) as stored:
        arrays = [stored[name].astype(np.float32) for name in stored.files]
    return list(zip(arrays[::2], arrays[1::2], strict=True))


def _softmax(scores: Array) -> Array:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)
