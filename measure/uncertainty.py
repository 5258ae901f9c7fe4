"""Standard uncertainties, and their propagation through a measurement model (JCGM 100)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import hypot, isclose, sqrt
from statistics import stdev, variance
from typing import Any

from gaugemark.measure.terms import Distribution, Measured, Term
from gaugemark.words import Text

COVERAGE_FACTOR = 2
DIVISORS: dict[Distribution, float] = {
    "rectangular": sqrt(3),
    "triangular": sqrt(6),
    "arcsine": sqrt(2),
    "two_point": 1.0,
}
# The range of n readings over their standard deviation (JJF 1059.1, the range method).
RANGE_DIVISORS = {2: 1.13, 3: 1.69, 4: 2.06, 5: 2.33, 6: 2.53, 7: 2.70, 8: 2.85, 9: 2.97}


def bounded(
    source: str, label: Text, half_width: float, distribution: Distribution = "rectangular"
) -> Term:
    """The term of an effect that lies within ± ``half_width``."""
    return Term(source, label, abs(half_width) / DIVISORS[distribution], distribution)


def larger(*terms: Term) -> Term:
    """Of terms that show one effect, such as repeatability and resolution, the one that counts."""
    return max(terms, key=lambda term: term.u)


def spread(values: Iterable[float]) -> float:
    """Maximum less minimum."""
    ordered = sorted(values)
    return ordered[-1] - ordered[0]


def range_deviation(readings: Sequence[float]) -> float:
    """A standard deviation by the range method; by Bessel's formula past nine readings."""
    if len(readings) in RANGE_DIVISORS:
        return spread(readings) / RANGE_DIVISORS[len(readings)]
    return stdev(readings)


def pooled_deviation(groups: Iterable[Sequence[float]]) -> float | None:
    """The standard deviation within groups of repeats, or None if nothing was repeated."""
    repeated = [group for group in groups if len(group) > 1]
    if not repeated:
        return None
    squares = sum(variance(group) * (len(group) - 1) for group in repeated)
    return sqrt(squares / sum(len(group) - 1 for group in repeated))


def propagate(model: Callable[..., Any], *inputs: Measured) -> Measured:
    """The model's value, with one term for each source of uncertainty of its inputs.

    Each term of each input is an independent GTC uncertain number, so the sensitivities come from
    the model itself. Terms with the same ``source`` share a line.
    """
    from GTC import component, ureal, value

    quantities = []
    influences: list[tuple[Term, Any]] = []
    for measured in inputs:
        errors = [ureal(0.0, term.u, label=term.source) for term in measured.terms]
        quantities.append(sum(errors, measured.value))
        influences += zip(measured.terms, errors, strict=True)
    output = model(*quantities)
    lines = defaultdict(list)
    for term, error in influences:
        lines[term.source].append(replace(term, u=float(component(output, error))))
    return Measured(float(value(output)), tuple(_combined(line) for line in lines.values()))


def _combined(terms: Sequence[Term]) -> Term:
    first, *others = terms
    if not others:
        return first
    two_equal_rectangles = (
        len(terms) == 2
        and all(term.distribution == "rectangular" for term in terms)
        and isclose(first.u, others[0].u)
    )
    shape: Distribution = "triangular" if two_equal_rectangles else "normal"
    return replace(first, u=hypot(*(term.u for term in terms)), distribution=shape)
