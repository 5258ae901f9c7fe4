"""The revolution counter in each image, set against the gauge block of its row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gaugemark.measure.dial.formulas import turn_mm
from gaugemark.measure.dial.model import DialView
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Row
from gaugemark.vision.dial.model import Dial
from gaugemark.words import tr

AGAINST_BLOCK = tr(
    "The revolution counter shows about {shown_mm:.2f} mm on a gauge block of {block_mm:g} mm. "
    "Check the block's size, and that the image belongs to it."
)
AGAINST_REPEAT = tr(
    "The revolution counter shows about {shown_mm:.2f} mm, which is not the turn that the first "
    "repeat shows. Check that the image belongs to these repeats."
)


def counter_doubts(
    settings: Mapping[str, Any], tables: Mapping[str, Sequence[Row]], views: Sequence[DialView]
) -> Iterator[Doubt]:
    """Of rows that have their readings. A counter starts from what it shows on the closed gauge."""
    resolution_mm = settings.get("instrument", {}).get("resolution_mm")
    if not resolution_mm:
        return
    closed = [view.dial for view in views if view.role == "face"]
    at_rest = (_lead(closed[0], resolution_mm, 0.0) if closed else None) or 0
    dials = {view.image: view.dial for view in views if view.role == "reading"}
    for section in ("indication", "variability"):
        first_leads: dict[object, int] = {}
        for row in (row for row in tables.get(section, ()) if row.values.get("image") in dials):
            dial, block_mm = dials[row.values["image"]], row.values.get("reference_mm")
            lead = _lead(dial, resolution_mm, row.values["reading_mm"])
            if lead is None:
                continue
            shown_mm = _shown_mm(dial, resolution_mm)
            if block_mm is None:
                usual = first_leads.setdefault(row.values.get("place"), lead)
                what = AGAINST_REPEAT.fill(shown_mm=shown_mm)
            else:
                usual, what = at_rest, AGAINST_BLOCK.fill(shown_mm=shown_mm, block_mm=block_mm)
            if lead != usual:
                yield Doubt.of_rows(
                    "counter_contradicts", what, section, "image", [row], dial.turns
                )


def _shown_mm(dial: Dial, resolution_mm: float) -> float:
    whole_mm = (dial.turns or 0) * turn_mm(dial, resolution_mm)
    return whole_mm + (dial.reading_div or 0.0) * resolution_mm


def _lead(dial: Dial, resolution_mm: float, travel_mm: float) -> int | None:
    """The whole turns by which the counter is ahead of a travel, if it is legible."""
    if dial.counter is None or dial.turns is None:
        return None
    ahead_mm = _shown_mm(dial, resolution_mm) - travel_mm
    return round(ahead_mm / turn_mm(dial, resolution_mm)) % dial.counter.span_turns
