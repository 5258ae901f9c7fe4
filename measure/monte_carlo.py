"""A budget checked by propagating its distributions (JCGM 101)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gaugemark.measure.terms import Term
from gaugemark.measure.uncertainty import DIVISORS

TRIALS = 1_000_000  # JCGM 101, 7.2: enough for a 95 % interval to two digits
PROBABILITY = 0.95


@dataclass(frozen=True)
class Trial:
    """What the draws gave, in the unit of the budget."""

    u: float
    coverage: float  # the share of the draws that lie within ± U
    half_width_95: float  # of the probabilistically symmetric 95 % interval


def draw_budget(
    terms: Sequence[Term], expanded: float, trials: int = TRIALS, seed: int = 0
) -> Trial:
    """Draws each line from its own distribution and adds them, as a linear model does."""
    generator = np.random.default_rng(seed)
    errors = np.zeros(trials)
    for term in terms:
        errors += _draw(term, generator, trials)
    low, high = np.quantile(errors, [(1 - PROBABILITY) / 2, (1 + PROBABILITY) / 2])
    coverage = np.mean(np.abs(errors) <= expanded)
    return Trial(float(errors.std(ddof=1)), float(coverage), float(high - low) / 2)


def _draw(term: Term, generator: np.random.Generator, trials: int) -> NDArray[np.float64]:
    if term.distribution == "normal":
        return generator.normal(0, term.u, trials)
    half_width = term.u * DIVISORS[term.distribution]
    if term.distribution == "triangular":
        return half_width * generator.triangular(-1, 0, 1, trials)
    even = generator.uniform(-1, 1, trials)
    if term.distribution == "arcsine":
        return half_width * np.sin(np.pi * even)
    return half_width * (np.sign(even) if term.distribution == "two_point" else even)
