"""A run as ``gaugemark run --json`` and ``gaugemark.run`` give it. Every field here is public."""

from dataclasses import dataclass

from gaugemark.pipeline.mark_reading import part_of
from gaugemark.records.model import Record
from gaugemark.specs.results import Reported, Result

RUN_FORMAT = 1


@dataclass(frozen=True)
class BudgetLine:
    source: str
    u: float
    distribution: str


@dataclass(frozen=True)
class ItemResult:
    item: str
    at_mm: float | None
    place: str | None
    worst: bool
    value: float
    unit: str
    u: float | None
    U: float | None
    k: int | None
    reported: Reported
    reference: str | None
    budget: tuple[BudgetLine, ...]


@dataclass(frozen=True)
class MarkDistance:
    mark: int
    distance_mm: float
    u_mm: float
    deviation_mm: float
    status: str


@dataclass(frozen=True)
class RunWarning:
    code: str
    message: str
    message_zh: str
    mark: int | None
    image: str | None
    cause: str | None


@dataclass(frozen=True)
class RunResult:
    format: int
    spec: str
    results: tuple[ItemResult, ...]
    marks: tuple[MarkDistance, ...]
    warnings: tuple[RunWarning, ...]
    beyond: tuple[ItemResult, ...]  # more than the specification asks for
    simulated: bool
    record: int  # the stored record's number


def describe_run(record: Record) -> RunResult:
    return RunResult(
        format=RUN_FORMAT,
        spec=record.spec,
        results=tuple(map(_item, record.results)),
        marks=tuple(part_of(mark, MarkDistance) for mark in record.marks),
        warnings=tuple(part_of(warning, RunWarning) for warning in record.warnings),
        beyond=tuple(map(_item, record.beyond)),
        simulated=record.simulated,
        record=record.number,
    )


def _item(result: Result) -> ItemResult:
    budget = tuple(part_of(term, BudgetLine) for term in result.budget)
    return part_of(result, ItemResult, budget=budget)
