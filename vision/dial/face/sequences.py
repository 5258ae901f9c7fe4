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

Order = tuple[Array, tuple[int, ...], int]  # the steps from 0 at each place, the zeros, the sense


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
    count = len(chances)
    orders, numbers, firsts, senses = _orders(count, closed)
    texts, codes = _numerals(count)
    places = np.arange(count)
    # By step, place and number; then by step and order.
    odds = np.log1p(chances[places[:, None], codes[:, None]] / MISREAD) * (codes[:, None] >= 0)
    scores = odds[:, places, numbers].sum(axis=2)
    step, order = divmod(int(scores.argmax()), len(orders))
    _, zeros, sense = orders[order]
    same_zero = (firsts == zeros[0]) | (firsts == zeros[-1])
    same = same_zero & (senses == sense) & (np.arange(len(STEPS)) == step)[:, None]
    score = scores[step, order]
    zero_margin, margin = score - scores[:, ~same_zero].max(), score - scores[~same].max()
    own = codes[step, numbers[order]]
    agrees = chances.argmax(axis=1) == own
    denies = int(np.count_nonzero((chances.max(axis=1) > PLAIN) & (own >= 0) & ~agrees))
    sequence = Sequence(tuple(texts[step, numbers[order]].tolist()), zeros, STEPS[step], sense)
    return Match(sequence, float(score), float(zero_margin), float(margin), agrees, denies)


@cache
def _orders(count: int, closed: bool) -> tuple[list[Order], Array, Array, Array]:
    """Each order; and their numbers, first zeros and senses as arrays."""
    orders = list(_round(count) if closed else _open(count))
    numbers, zeros, senses = zip(*orders, strict=True)
    return orders, np.array(numbers), np.array([each[0] for each in zeros]), np.array(senses)


@cache
def _numerals(count: int) -> tuple[Array, Array]:
    """The text and the code of each multiple of each step; -1 where it cannot be spelled."""
    texts = [[_text(number * step) for number in range(count + 1)] for step in STEPS]
    codes = [[code_of(text) if text else -1 for text in row] for row in texts]
    return np.array(texts), np.array(codes)


def _round(count: int) -> Iterator[Order]:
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


def _open(count: int) -> Iterator[Order]:
    for zero in range(count):
        sense = 1 if zero == 0 else -1 if zero == count - 1 else 0
        yield np.abs(np.arange(count) - zero), (zero,), sense


def _text(value: float) -> str:
    text = f"{value:g}"
    return text if len(text) <= 3 and (value < 1 or "." not in text) else ""
