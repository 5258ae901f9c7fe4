"""Gauge lengths with their runs, from a measured specimen or from typed distances."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from gaugemark.measure.rounding import round_plain, shortest
from gaugemark.measure.specimen.model import Specimen
from gaugemark.measure.tables import Row
from gaugemark.measure.terms import Term
from gaugemark.measure.uncertainty import pooled_deviation, spread
from gaugemark.specs.common import tables
from gaugemark.specs.common.pairs import Pair, pair_name, pair_named
from gaugemark.specs.common.worksheet import Worksheet
from gaugemark.specs.declarations import Item
from gaugemark.words import InputError, tr

DISAGREEING_RANGE = 6  # in standard deviations; three sound runs reach it once in a thousand
AGREEING_RANGE_MM = 0.006  # a usual machine's MPE, either way: never worth a warning


@dataclass(frozen=True)
class GaugeLength:
    place: str | None
    nominal_mm: float
    readings_mm: tuple[float, ...]  # one a run
    imaging: tuple[Term, ...] = ()
    joints: int = 0  # between the segments that it spans

    @property
    def mean_mm(self) -> float:
        return fmean(self.readings_mm)

    @property
    def pair(self) -> Pair | None:
        return pair_named(self.place)

    @property
    def ends_mm(self) -> tuple[float, float]:
        """From mark 1, at which a length starts unless its place names other marks."""
        first, last = self.pair or (1, 2)
        start_mm = round(self.nominal_mm * (first - 1) / max(last - first, 1), 6)
        return start_mm, start_mm + self.nominal_mm


def between(specimen: Specimen, pairs: Iterable[Pair]) -> list[GaugeLength]:
    """The lengths of those pairs that were measured."""
    return [
        GaugeLength(
            pair_name(pair),
            round((pair[1] - pair[0]) * float(specimen.pitch_mm), 9),
            length.readings_mm,
            length.terms,
            length.joints,
        )
        for pair in pairs
        if (length := specimen.length(*pair))
    ]


def users_pairs(sheet: Worksheet, specimen: Specimen, key: str, item: Item) -> list[Pair]:
    """The pairs that ``[marks]`` names under ``key``, lower mark first."""
    pairs = []
    for first, last in sheet.setting("marks", key, ()):
        pair = min(first, last), max(first, last)
        if not 1 <= pair[0] < pair[1] <= specimen.count:
            raise InputError(
                tr(
                    "job.toml: [marks] {key} holds [{first}, {last}]. Each pair must name two "
                    "different marks from 1 to {count}."
                ).fill(key=key, first=first, last=last, count=specimen.count)
            )
        if key == "adjacent_pairs" and pair[1] - pair[0] != 1:
            raise InputError(
                "job.toml: [marks] adjacent_pairs holds [{first}, {last}], which are not "
                "neighbours. Move the "
                "pair to any_pairs.",
                first=first,
                last=last,
            )
        if not specimen.length(*pair):
            text = tr("{item}: marks {pair} were asked for, and no run saw both.")
            sheet.warn(
                "missing_item", "pair_unmeasured", text, item=item.label, pair=pair_name(pair)
            )
        pairs.append(pair)
    return list(dict.fromkeys(pairs))


def typed(sheet: Worksheet, example_deviation_mm: float) -> dict[str, list[GaugeLength]]:
    """The lengths of ``[distances]`` by their ``item``, with any run that disagrees flagged."""
    alike = defaultdict(list)
    for row in tables.filled(sheet, "distances", "reading_mm", needs=["item", "nominal_mm"]):
        tables.check_reading(row, row.values["nominal_mm"])
        alike[row.values["item"], float(row.values["nominal_mm"])].append(row)
    lengths: dict[str, list[GaugeLength]] = {"any": [], "adjacent": [], "max": []}
    groups = []
    for (item, nominal_mm), rows in alike.items():
        for place, runs in tables.by_place(rows).items():
            lengths[item].append(GaugeLength(place or None, nominal_mm, _readings_mm(runs)))
            groups.append(runs)
    _flag_disagreeing(sheet, groups, example_deviation_mm)
    return lengths


def _readings_mm(rows: Sequence[Row]) -> tuple[float, ...]:
    return tuple(row.values["reading_mm"] for row in rows)


def _flag_disagreeing(sheet: Worksheet, groups: Sequence[Sequence[Row]], example_mm: float) -> None:
    """Judges each length by the median scatter, which a few wrong readings do not widen."""
    scatters = [pooled_deviation([_readings_mm(runs)]) for runs in groups]
    known = [scatter for scatter in scatters if scatter is not None]
    usual_mm = 1.2 * median(known) if len(known) > 2 else example_mm  # the median of s runs low
    usual_mm = max(usual_mm, sheet.setting("uncertainty", "repeatability_mm", 0))
    for runs in groups:
        readings = _readings_mm(runs)
        if spread(readings) <= max(DISAGREEING_RANGE * usual_mm, AGREEING_RANGE_MM):
            continue
        odd = max(runs, key=lambda row: abs(row.values["reading_mm"] - median(readings)))
        value = odd.values["reading_mm"]
        gap = abs(value - fmean(_readings_mm([row for row in runs if row is not odd])))
        sheet.warn(
            "run_disagrees",
            "run_disagrees",
            tr(
                "{file}, row {row}: the reading {value} mm lies {gap} mm from the other runs of "
                "this length. It is still in the mean; check it, and remove the row if it is wrong."
            ),
            file=odd.file,
            row=odd.number,
            value=shortest(value),
            gap=round_plain(round(gap, 3), 0.001),
        )
