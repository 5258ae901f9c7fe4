"""A table as plain data: the columns that a reader is asked for, and the rows that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from gaugemark.measure.terms import Term
from gaugemark.words import Text

LABEL = "label"  # an element's name or a running number, which may or may not be the mark's

Kind = Literal[
    "text",
    "number",
    "integer",
    "bool",
    "choice",
    "date",
    "path",
    "paths",
    "numbers",
    "pairs",
    "map",
]


@dataclass(frozen=True)
class Column:
    """Its name ends in its unit."""

    name: str
    label: Text
    kind: Kind = "number"
    required: bool = False
    choices: tuple[str, ...] = ()
    low: float | None = None  # the least allowed value
    high: float | None = None
    positive: bool = False  # zero is not allowed either


@dataclass(frozen=True)
class Row:
    """One row of a table. Lengths are in millimetres; an empty cell has no key."""

    values: Mapping[str, Any]
    file: str
    number: int  # as an editor or a spreadsheet numbers it
    terms: tuple[Term, ...] = ()  # in mm, where ``reading_mm`` was read from an image
