"""What a specification gives. Records store these fields, so none is ever renamed."""

from dataclasses import dataclass

from gaugemark.measure.terms import Term
from gaugemark.words import Notice, Text


@dataclass(frozen=True)
class Reported:
    """A result as it is signed: rounded once, in decimal, in the result's unit."""

    value: str
    U: str | None


@dataclass(frozen=True)
class Limit:
    """A reference limit, in the result's unit. It is shown, and never judged against."""

    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Result:
    """One result. ``u``, ``U``, ``k`` and ``budget`` are empty where it has no uncertainty."""

    item: str
    value: float
    unit: str  # "mm", "um" (roughness), "%", "div" or "N"
    reported: Reported
    at_mm: float | None = None
    place: str | None = None
    worst: bool = False
    u: float | None = None
    U: float | None = None
    k: int | None = None
    reference: str | None = None  # the limit as text, in the unit that the certificate prints
    limit: Limit | None = None
    budget: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """All that evaluating a job gives."""

    results: tuple[Result, ...]
    warnings: tuple[Notice, ...] = ()
    beyond: tuple[Result, ...] = ()  # more than the specification asks, shown apart
    remarks: tuple[Text, ...] = ()  # statements that the certificate must carry
    notes: tuple[Text, ...] = ()  # for the original record alone
