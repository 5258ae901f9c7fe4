"""Values with the sources of their uncertainty, as plain data."""

from dataclasses import dataclass
from math import hypot
from typing import Literal

from gaugemark.words import Text

Distribution = Literal["normal", "rectangular", "triangular", "arcsine", "two_point"]


@dataclass(frozen=True)
class Term:
    """One source of uncertainty. ``u`` is its standard contribution, in the value's unit."""

    source: str
    label: Text
    u: float
    distribution: Distribution = "normal"


@dataclass(frozen=True)
class Measured:
    """A value taken from images, with its imaging terms."""

    value: float
    terms: tuple[Term, ...]
    place: str | None = None

    @property
    def u(self) -> float:
        return hypot(*(term.u for term in self.terms))
