"""What a specification is given: checked values, with no file or pixel behind them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gaugemark.measure.dial.model import DialPosition
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.specimen.model import Specimen
from gaugemark.measure.tables import Row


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
    doubts: tuple[Doubt, ...] = ()  # raised while the images were read
