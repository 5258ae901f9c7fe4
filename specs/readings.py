"""What a specification is given: checked values, with no file or pixel behind them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gaugemark.measure.specimen.model import Specimen
from gaugemark.measure.terms import Measured, Term


@dataclass(frozen=True)
class Row:
    """One row of a table. Lengths are in millimetres; an empty cell has no key."""

    values: Mapping[str, Any]
    file: str
    number: int  # as an editor or a spreadsheet numbers it
    terms: tuple[Term, ...] = ()  # in mm, where ``reading_mm`` was read from an image


@dataclass(frozen=True)
class DialPosition:
    """The dial-position results that images gave."""

    zero_offset_div: Measured | None = None
    tip_cover_percent: Measured | None = None
    tip_height_mm: Measured | None = None
    mark_widths_mm: tuple[Measured, ...] = ()


@dataclass(frozen=True)
class Readings:
    """A job, ready to be evaluated.

    ``settings`` maps a section's name to the keys that the job gives, with no default filled in;
    a repeated section maps to a list of them. Dates are ISO text. The laboratory's standards and
    the actual sizes of its gauge blocks are already in ``settings`` and ``tables``.
    """

    settings: Mapping[str, Any]
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    specimen: Specimen | None = None
    dial: DialPosition | None = None
