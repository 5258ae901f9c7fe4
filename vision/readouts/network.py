"""A small convolutional network that slides along a strip and names the characters in it.

scripts/train_readouts.py makes its weights.
"""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaugemark.vision.pixels import Array

# "_" is the gap between two characters, "u" any sign of micro, ":" also "=", "a" any other letter.
CLASSES = '_0123456789-+.,XYZmnu":a'
WINDOW, STRIDE = 8, 2  # columns of the strip that one step sees, and between two steps
DILATIONS = (1, 2, 1, 4)

Weights = dict[str, Array]


def classify(strip: Array) -> tuple[Array, Array]:
    """At each step: the probability of each class, and that something lies over the text."""
    scores = forward(_weights(), strip[None])[-1][0]
    return softmax(scores[:, :-1]), 1 / (1 + np.exp(-np.clip(scores[:, -1], -30, 30)))


def forward(weights: Weights, strips: Array) -> list[Array]:
    """Each layer's input and output in turn, as (strips, steps, channels); last, the scores."""
    padded = np.pad(strips, ((0, 0), (0, 0), (WINDOW // 2, WINDOW // 2 - 1)))
    windows = sliding_window_view(padded, WINDOW, axis=2)[:, :, ::STRIDE].transpose(0, 2, 1, 3)
    seen = windows.reshape(*windows.shape[:2], -1)
    state = np.maximum(_dense(weights, "in", seen), 0)
    trace = [seen, state]
    for index, dilation in enumerate(DILATIONS):
        wide = np.pad(state, ((0, 0), (dilation, dilation), (0, 0)))
        seen = np.concatenate([wide[:, : -2 * dilation], state, wide[:, 2 * dilation :]], axis=2)
        added = np.maximum(_dense(weights, str(index), seen), 0)
        state = state + added
        trace += [seen, added]
    return [*trace, state, _dense(weights, "out", state)]


def softmax(scores: Array) -> Array:
    raised = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), -30))
    return raised / raised.sum(axis=-1, keepdims=True)


def _dense(weights: Weights, layer: str, seen: Array) -> Array:
    flat = seen.reshape(-1, seen.shape[-1]) @ weights[f"w_{layer}"] + weights[f"b_{layer}"]
    return flat.reshape(*seen.shape[:-1], -1)


@cache
def _weights() -> Weights:
    with (files(__package__) / "weights.npz").open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}
