"""Which pairs of a specimen's marks are measured."""

import re
from collections.abc import Sequence
from hashlib import sha256
from itertools import pairwise, product

from gaugemark.measure.specimen.model import Specimen

Pair = tuple[int, int]

CANDIDATES = 3  # marks seen in different runs can swap places at the extremes


def pair_name(pair: Pair) -> str:
    return f"{pair[0]}-{pair[1]}"


def pair_named(place: str | None) -> Pair | None:
    """The marks of a place that is written as 1-7 or 1~7, lower mark first."""
    if found := re.fullmatch(r"([0-9]{1,6}) ?[-~–] ?([0-9]{1,6})", place or ""):
        first, last = sorted(map(int, found.groups()))
        return first, last
    return None


def even_marks(first: int, last: int, lengths: int) -> list[int]:
    """The far ends of ``lengths`` lengths that divide the marked range evenly."""
    ends = {
        first + (2 * (last - first) * n + lengths) // (2 * lengths) for n in range(1, lengths + 1)
    }
    return sorted(ends - {first})


def even_pairs(specimen: Specimen, lengths: int) -> list[Pair]:
    """Lengths from the first mark. A missed or dragged end gives way to the nearest other mark."""
    if len(specimen.marks) < 2:
        return []
    first, *others = (mark.mark for mark in specimen.marks)
    trusted, ends = _trusted(specimen), set[int]()
    free = set(others)
    for wanted in reversed(even_marks(first, others[-1], lengths)):
        nearest = sorted(free, key=lambda mark: (mark not in trusted, abs(mark - wanted), mark))
        end = next((mark for mark in nearest if specimen.length(first, mark)), None)
        if end is not None:
            ends.add(end)
            free.remove(end)
    return [(first, end) for end in sorted(ends)]


def thirds(count: int) -> list[list[Pair]]:
    """The neighbouring pairs of the front, middle and rear of ``count`` marks."""
    parts: list[list[Pair]] = [[], [], []]
    for first in range(1, count):
        parts[(6 * first - 3) // (2 * (count - 1))].append((first, first + 1))
    return parts


def empty_thirds(neighbours: Sequence[Pair], count: int) -> list[int]:
    """Which thirds, from 0, hold none of these pairs. A pair on a border serves either side."""
    return [
        third
        for third in range(3)
        if not any(
            3 * (first - 1) <= (third + 1) * (count - 1) and 3 * (last - 1) >= third * (count - 1)
            for first, last in neighbours
        )
    ]


def drawn_pairs(specimen: Specimen, seed: int) -> list[Pair]:
    """One pair from each third. A hash orders them, so that every version draws the same."""
    trusted, drawn = _trusted(specimen), []
    for part in thirds(specimen.count):
        order = sorted(part, key=lambda pair: (not trusted >= set(pair), _hash(seed, pair[0])))
        if pair := next((pair for pair in order if specimen.length(*pair)), None):
            drawn.append(pair)
    return drawn


def seed_from(pitch_mm: float, count: int, serial: str) -> int:
    return _hash(float(pitch_mm), count, serial) % 1_000_000


def worst_pair_candidates(specimen: Specimen) -> list[Pair]:
    """The pairs among which the worst of all lies: those of the extreme deviations."""
    trusted = _trusted(specimen)
    marks = [
        m.mark for m in sorted(specimen.marks, key=lambda m: m.deviation_mm) if m.mark in trusted
    ]
    extremes = product(marks[:CANDIDATES], marks[-CANDIDATES:])
    return sorted({(min(pair), max(pair)) for pair in extremes if pair[0] != pair[1]})


def worst_neighbour_candidates(specimen: Specimen) -> list[Pair]:
    trusted = _trusted(specimen)
    gaps = {
        (near.mark, far.mark): abs(far.deviation_mm - near.deviation_mm)
        for near, far in pairwise(specimen.marks)
        if far.mark == near.mark + 1 and trusted >= {near.mark, far.mark}
    }
    return sorted(sorted(gaps, key=gaps.__getitem__)[-(CANDIDATES**2) :])


def _trusted(specimen: Specimen) -> set[int]:
    """A dragged mark has no one centre."""
    return {mark.mark for mark in specimen.marks if mark.status != "dragged"}


def _hash(*parts: object) -> int:
    return int.from_bytes(sha256(":".join(map(str, parts)).encode()).digest()[:8])
