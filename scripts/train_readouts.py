"""Makes vision/readouts/weights.npz: python -m scripts.train_readouts

It needs the fonts of benchmarks/readouts_fonts.py. The loss is connectionist temporal
classification (Graves et al., 2006), with a gap required between any two characters and each
character held near its known place.
"""

import argparse
from itertools import islice
from pathlib import Path

import numpy as np

from benchmarks.readouts_fonts import LEARNT, font_files
from gaugemark.vision.readouts.line import ROWS
from gaugemark.vision.readouts.network import CLASSES, DILATIONS, WINDOW, Weights, forward, softmax
from scripts.readout_lessons import Lesson, lessons, varied

CHANNELS, BATCH = 80, 32
PEAK_RATE, DECAY = 3e-3, 0.05
REACH_STEPS = 1.8  # how far from its middle a character may be named
COVER_REACH_STEPS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=56_000)
    parser.add_argument("--passes", type=int, default=8)
    parser.add_argument("--out", type=Path, default=Path("vision/readouts/weights.npz"))
    arguments = parser.parse_args()
    fonts = font_files(LEARNT)
    if missing := LEARNT.keys() - fonts.keys():
        parser.error(f"install {' '.join(sorted(missing))}")
    taught = list(islice(lessons(fonts, np.random.default_rng(0)), arguments.lines))
    save(train(taught, arguments.passes, np.random.default_rng(1)), arguments.out)


def save(weights: Weights, path: Path) -> None:
    np.savez_compressed(path, **{name: array.astype(np.float16) for name, array in weights.items()})


def train(taught: list[Lesson], passes: int, rng: np.random.Generator) -> Weights:
    """AdamW, with a rate that rises briefly and then falls to nothing."""
    weights = _first_weights(rng)
    means = {name: np.zeros_like(array) for name, array in weights.items()}
    squares = {name: np.zeros_like(array) for name, array in weights.items()}
    widths = np.array([lesson.strip.shape[1] for lesson in taught])
    count, done = len(taught) // BATCH, 0
    for index in range(passes):
        by_width = np.argsort(widths + rng.uniform(0, 6, len(widths)))[: count * BATCH]
        losses = []
        for chosen in rng.permutation(by_width.reshape(count, BATCH)):
            batch = [varied(taught[i], int(widths[chosen].max() * 1.06), rng) for i in chosen]
            trace = forward(weights, np.stack([lesson.strip for lesson in batch]))
            loss, slope = _loss(trace[-1], batch)
            slopes = _backward(weights, trace, slope)
            size = float(np.sqrt(sum(np.vdot(slope, slope) for slope in slopes.values())))
            done += 1
            rate = PEAK_RATE * min(done / 300, 1 - done / (passes * count))
            for name, slope in slopes.items():
                slope *= min(1, 3 / size)
                means[name] += 0.1 * (slope - means[name])
                squares[name] += 0.01 * (slope * slope + 1e-16 - squares[name])
                weights[name] -= rate * (
                    means[name] / np.sqrt(squares[name]) + DECAY * weights[name]
                )
            losses.append(loss)
        print(f"pass {index + 1}: loss {np.mean(losses):.3f}", flush=True)
    return weights


def _first_weights(rng: np.random.Generator) -> Weights:
    shapes = {"in": (ROWS * WINDOW, CHANNELS), "out": (CHANNELS, len(CLASSES) + 1)}
    shapes |= {str(index): (3 * CHANNELS, CHANNELS) for index in range(len(DILATIONS))}
    weights = {}
    for layer, shape in shapes.items():
        weights[f"w_{layer}"] = rng.normal(0, shape[0] ** -0.5, shape).astype(np.float32)
        weights[f"b_{layer}"] = np.zeros(shape[1], np.float32)
    return weights


def _loss(scores: np.ndarray, batch: list[Lesson]) -> tuple[float, np.ndarray]:
    """The mean loss of a line, and its slope in each score."""
    lines, length = scores.shape[:2]
    steps = np.arange(length)
    states = 2 * max(len(lesson.classes) for lesson in batch) + 1  # gap, character, gap, ...
    named = np.zeros((lines, states), int)
    allowed = np.zeros((lines, length, states))
    under, near = np.zeros((2, lines, length), bool)
    last = np.array([2 * len(lesson.classes) for lesson in batch])
    for line, lesson in enumerate(batch):
        named[line, 1 : last[line] : 2] = lesson.classes
        allowed[line, :, : last[line] + 1 : 2] = 1
        allowed[line, :, 1 : last[line] : 2] = np.abs(steps[:, None] - lesson.steps) < REACH_STEPS
        if lesson.cover:
            start, end = lesson.cover
            under[line] = (steps > start - 0.6) & (steps < end + 0.6)
            near[line] = (steps > start - COVER_REACH_STEPS) & (steps < end + COVER_REACH_STEPS)
    chances = softmax(scores[..., :-1])
    emitted = np.take_along_axis(chances, named[:, None], axis=2)
    emitted = (np.where(near[..., None], 1, emitted) * allowed).transpose(1, 0, 2).copy()
    before, after = np.zeros((2, length, lines, states))
    before[0, :, 0] = emitted[0, :, 0]
    after[-1, np.arange(lines), last] = 1
    for step in range(1, length):
        before[step] = before[step - 1]
        before[step, :, 1:] += before[step - 1, :, :-1]
        before[step] *= emitted[step]
        onward = after[-step] * emitted[-step]
        after[-step - 1] = onward
        after[-step - 1, :, :-1] += onward[:, 1:]
    whole = before[-1, np.arange(lines), last]
    possible = whole > 0
    shares = (before * after / np.where(possible, whole, 1)[:, None]).transpose(1, 0, 2)
    shares = np.where(shares > 1e-9, shares, 0).astype(np.float32)
    wanted = shares @ np.eye(len(CLASSES), dtype=np.float32)[named]
    slope = np.empty_like(scores)
    slope[..., :-1] = (chances - wanted) * (possible[:, None] & ~near)[..., None]
    covered = 1 / (1 + np.exp(-np.clip(scores[..., -1], -20, 20)))
    slope[..., -1] = 0.3 * (covered - under) * (under | ~near)
    return float(-np.log(whole[possible]).mean()), slope / lines


def _backward(weights: Weights, trace: list[np.ndarray], slope: np.ndarray) -> Weights:
    slopes: Weights = {}

    def learn(layer: str, seen: np.ndarray, slope: np.ndarray) -> np.ndarray:
        flat = slope.reshape(-1, slope.shape[-1])
        slopes[f"w_{layer}"] = seen.reshape(len(flat), -1).T @ flat
        slopes[f"b_{layer}"] = flat.sum(axis=0)
        return flat

    slope = (learn("out", trace[-2], slope) @ weights["w_out"].T).reshape(trace[-2].shape)
    for index, dilation in reversed(list(enumerate(DILATIONS))):
        seen, added = trace[2 + 2 * index : 4 + 2 * index]
        wide = learn(str(index), seen, slope * (added > 0)) @ weights[f"w_{index}"].T
        earlier, here, later = np.split(wide.reshape(seen.shape), 3, axis=2)
        slope += here
        slope[:, :-dilation] += earlier[:, dilation:]
        slope[:, dilation:] += later[:, :-dilation]
    learn("in", trace[0], slope * (trace[1] > 0))
    return slopes


if __name__ == "__main__":
    main()
