"""How a specification declares its inputs and items.

The job checker, ``init``, the reports and the review forms all work from these declarations.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Column
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Outcome
from gaugemark.words import Text

Settings = Mapping[str, Any]  # as in ``Readings``


@dataclass(frozen=True)
class Field(Column):
    """A key of the job file, or a column of a table. Its name ends in its unit.

    ``init`` writes a key with its ``suggest`` or ``example``; else commented out, with its
    ``hint``; else blank. A budget's example is commented out too.
    """

    example: Any = None  # what `init` writes; for a budget input, what is assumed without it
    hint: Any = None  # a likely value for a key that most jobs leave out
    suggest: Callable[[Settings], Any] | None = None  # an example that depends on the instrument
    seldom: bool = False  # a new job leaves it out, unless a plan fills it
    as_written: bool = False  # a limit, which is printed with its trailing zeros
    usual: tuple[float, float] | None = None  # a value outside is doubted, and still used

    def example_for(self, settings: Settings) -> Any:
        return self.suggest(settings) if self.suggest else self.example


@dataclass(frozen=True)
class Series:
    """How the readings of a table belong together, which is all that the doubts on it need.

    Rows that agree in ``at``, ``apart`` and ``place`` are repeats of one point. The points that
    agree in ``apart`` make a curve along ``at``.
    """

    columns: tuple[str, ...] = ("reading_mm",)
    at: str | None = None
    apart: str | None = None
    place: tuple[str, ...] = ()
    is_nominal: bool = False  # a reading should come out at its ``at``
    is_rezeroed: bool = False  # each point may have a zero of its own
    is_displayed: bool = False  # read on the instrument, in steps of its resolution
    is_budgeted: bool = False  # its scatter is what ``repeatability_mm`` states
    range_key: str | None = None  # of ``[instrument]``: what its points lie within
    scatter: float = 0.0  # the usual standard deviation of a reading, if more than its step's
    # How far a sound instrument strays at a point. Without it, a curve's shape is not judged.
    limit: Callable[[Settings, float], float] | None = None


@dataclass(frozen=True)
class Section:
    """A ``[section]`` of the job file.

    One with ``columns`` has a table, and the job checker adds the keys ``table``, ``sheet`` and
    ``columns`` to it. ``table_key`` names another key for the file, as ``focus`` in ``[dial]``.
    """

    name: str
    label: Text
    keys: tuple[Field, ...] = ()
    columns: tuple[Field, ...] = ()
    table_key: str = "table"
    repeated: bool = False  # written [[name]]
    # The rows that the specification asks for, from the job's settings, with readings left out.
    plan: Callable[[Settings], Sequence[Mapping[str, Any]]] | None = None
    applies: Callable[[Settings], bool] | None = None  # whether this instrument needs it
    alternative: bool = False  # most jobs give these data through another section
    series: Series | None = None


@dataclass(frozen=True)
class Item:
    """One kind of result."""

    name: str
    label: Text
    clause: str
    unit: str  # as the certificate prints it: "mm", "um", "%", "div" or "N"
    signed: bool = False  # its limit is ±, not an upper bound
    own_limit: bool = False  # the specification gives its limit for every instrument
    beyond: bool = False  # more than the specification asks for


@dataclass(frozen=True)
class Spec:
    """One calibration specification."""

    name: str
    instrument: Text  # what it calibrates
    document: Text  # its number, where it has one, and its title
    sections: tuple[Section, ...]  # every section that its job may hold, the common ones too
    items: tuple[Item, ...]
    evaluate: Callable[[Readings], Outcome]
    number_from_job: bool = False  # the document has no number: ``[certificate]`` must name it
    order: int = 100  # in lists, the lowest first
    has_pointer: Callable[[Settings], bool] | None = None  # whose divisions are split by eye
    checks: tuple[Callable[[Readings], Iterable[Doubt]], ...] = ()  # beyond what a Series gives

    def section(self, name: str) -> Section | None:
        return next((section for section in self.sections if section.name == name), None)

    def item(self, name: str) -> Item:
        return next(item for item in self.items if item.name == name)
