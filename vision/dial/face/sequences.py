"""The ways in which a scale is numbered, and the one that best explains what was read.

One numeral may be misread, hidden by the pointer or taken from a second row. A whole sequence
of them, turned to the wrong place, fits nowhere.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from gaugemark.vision.dial.face.digits import code_of
from gaugemark.vision.pixels import Array

STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 0.1, 0.2, 0.5)  # from one numeral to the next
PLAIN = 0.8
MISREAD = 0.01  # no numeral counts against a sequence by more than this chance does


@dataclass(frozen=True)
class Sequence:
    """Evenly spaced numerals. Their places are counted clockwise."""

    texts: tuple[str, ...]  # at each place; empty where the network could not spell it
    zeros: tuple[int, ...]  # the place of 0; two places, if the scale is numbered twice over
    step: float
    sense: int  # 1 if it rises clockwise, -1 if anticlockwise, 0 if both ways from its 0


@dataclass(frozen=True)
class Match:
    sequence: Sequence
    score: float  # a sum of logarithms of odds
    zero_margin: float  # over the best sequence with another zero
    margin: float  # over the best with another zero, step or sense
    agrees: Array  # for each place: read by itself, its numeral is the sequence's
    denies: int  # how many places plainly show another numeral


def match_sequence(chances: Array, closed: bool) -> Match:
    """``chances`` has a row for each place, and a column for each numeral's code."""
    sequences, codes, kinds = _sequences(len(chances), closed)
    known = codes >= 0
    odds = np.log1p(chances[np.arange(len(chances)), codes] / MISREAD)
    scores = (odds * known).sum(axis=1)
    best = int(scores.argmax())
    zeros, steps, senses = kinds.T
    same_zero = np.isin(zeros, sequences[best].zeros)
    same = same_zero & (steps == steps[best]) & (senses == senses[best])
    zero_margin, margin = (
        float(scores[best] - scores[~alike].max()) for alike in (same_zero, same)
    )
    agrees = chances.argmax(axis=1) == codes[best]
    denies = int(np.count_nonzero((chances.max(axis=1) > PLAIN) & known[best] & ~agrees))
    return Match(sequences[best], float(scores[best]), zero_margin, margin, agrees, denies)


@cache
def _sequences(count: int, closed: bool) -> tuple[list[Sequence], Array, Array]:
    """Each sequence, its numerals' codes, and its zero, step and sense."""
    sequences, codes = [], []
    for step in STEPS:
        texts = np.array([_text(number * step) for number in range(count + 1)])
        by_number = np.array([code_of(text) if text else -1 for text in texts])
        for numbers, zeros, sense in _round(count) if closed else _open(count):
            sequences.append(Sequence(tuple(texts[numbers].tolist()), zeros, step, sense))
            codes.append(by_number[numbers])
    kinds = [(each.zeros[0], each.step, each.sense) for each in sequences]
    return sequences, np.array(codes), np.array(kinds)


def _round(count: int) -> Iterator[tuple[Array, tuple[int, ...], int]]:
    """Continuous either way, or balanced; once round, or twice. The 0 may be printed as 100."""
    for period in (count, count // 2) if count % 2 == 0 and count >= 8 else (count,):
        for zero in range(period):
            zeros = tuple(range(zero, count, period))
            rising, falling = ((sense * (np.arange(count) - zero)) % period for sense in (1, -1))
            yield np.minimum(rising, falling), zeros, 0
            for numbers, sense in ((rising, 1), (falling, -1)):
                yield numbers, zeros, sense
                for full in zeros:
                    others = tuple(place for place in zeros if place != full)
                    yield (
                        np.where(np.arange(count) == full, period, numbers),
                        others or zeros,
                        sense,
                    )


def _open(count: int) -> Iterator[tuple[Array, tuple[int, ...], int]]:
    for zero in range(count):
        sense = 1 if zero == 0 else -1 if zero == count - 1 else 0
        yield np.abs(np.arange(count) - zero), (zero,), sense


def _text(value: float) -> str:
    text = f"{value:g}"
    return text if len(text) <= 3 and (value < 1 or "." not in text) else ""
