"""A result as people read it: in the certificate's unit, for every report and window alike."""

from dataclasses import dataclass

from gaugemark.measure.rounding import shortest
from gaugemark.specs.common.limits import in_printed_unit, unit_symbol
from gaugemark.specs.common.wording import word
from gaugemark.specs.declarations import Spec
from gaugemark.specs.results import Result
from gaugemark.words import Text

__all__ = ["Shown", "shown", "word"]


@dataclass(frozen=True)
class Shown:
    """What a result does not have is empty."""

    label: Text
    at: str  # in mm
    place: Text
    value: str
    U: str
    unit: str
    reference: str  # with its unit


def shown(spec: Spec, result: Result) -> Shown:
    item = spec.item(result.item)
    return Shown(
        label=item.label,
        at="" if result.at_mm is None else shortest(result.at_mm),
        place=word(result.place or ""),
        value=in_printed_unit(item, result.reported.value),
        U=in_printed_unit(item, result.reported.U) if result.reported.U else "",
        unit=unit_symbol(item),
        reference=result.reference or "",
    )
