"""Marks' centres from a machine's own software, each run set against its row and the others."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.measure.tables import Row
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.declarations import Series
from gaugemark.specs.doubts import copies, curves, repeats
from gaugemark.specs.doubts.points import written_step
from gaugemark.specs.readings import Readings
from gaugemark.words import Text, tr

SECTION = "points"
FEWEST_MARKS = 4
ASIDE_MM = 0.2  # about a mark's radius: a punch strays less from its row
EXACT_MM = 1e-7
FINEST_STEP_MM = 0.001  # judged no finer, though a machine writes more digits

ASIDE = tr("Mark {mark} lies {gap} mm beside the row of the other marks. Check its X and Y.")
ALONG = tr("Mark {mark} lies {gap} mm from its place among the other marks. Check its X and Y.")
OTHER_RUNS = tr("Mark {mark} lies {gap} mm from where the other runs have it. Check its X and Y.")
PASTED = tr(
    "Run {run} has the very positions of run {first}, to the last digit. Was it pasted? Each run "
    "must be measured anew."
)
ON_NOMINAL = tr(
    "Every mark lies exactly on its nominal position. Were the columns of nominal values taken for "
    "the measured ones?"
)

Run = Mapping[int, Row]  # by mark, in ascending order


@dataclass(frozen=True)
class Centre:
    """Where a mark lies, from the even row that fits its run."""

    row: Row
    along_mm: float
    aside_mm: float


def centre_doubts(readings: Readings, series: Series) -> Iterator[Doubt]:
    runs = _runs(readings.tables.get(SECTION, ()))
    pitch_mm = setting(readings.settings, "marks", "pitch_mm")
    if not runs or not pitch_mm or series.limit is None:
        return
    if exact := [run for run in runs.values() if _is_on_nominal(run, pitch_mm)]:
        rows = [row for run in exact for row in run.values()]
        yield Doubt.of_rows("on_nominal", ON_NOMINAL, SECTION, None, rows)
        return
    step_mm = written_step(row.values["x_mm"] for run in runs.values() for row in run.values())
    step_mm = min(0.01, step_mm)
    yield from _pasted(runs, copies.agreement(series.scatter, step_mm))
    marks: dict[int, list[Centre]] = {}
    for run in (run for run in runs.values() if len(run) >= FEWEST_MARKS):
        for mark, centre in _centres(run).items():
            marks.setdefault(mark, []).append(centre)
    marks = dict(sorted(marks.items()))
    grain_mm = max(step_mm, FINEST_STEP_MM)
    yield from _among_runs(marks, max(series.scatter, grain_mm), grain_mm)
    limit_mm = series.limit(readings.settings, pitch_mm)
    yield from _among_marks(marks, "along_mm", ALONG, curves.JUMP * limit_mm)
    yield from _among_marks(marks, "aside_mm", ASIDE, ASIDE_MM)
    stated = setting(readings.settings, "uncertainty", "repeatability_mm")
    groups = [[centre.along_mm for centre in centres] for centres in marks.values()]
    yield from repeats.contradicted(stated, groups, step_mm, series.scatter)


def _runs(rows: Sequence[Row]) -> dict[int, Run]:
    """In a table without runs, a mark's second row is its second run."""
    whole = [row for row in rows if row.values.keys() >= {"mark", "x_mm", "y_mm"}]
    is_numbered = len({row.values.get("run") for row in whole}) > 1
    runs: dict[int, dict[int, Row]] = {}
    seen: Counter[int] = Counter()
    for row in whole:
        seen[mark := row.values["mark"]] += 1
        runs.setdefault(row.values.get("run", 1) if is_numbered else seen[mark], {})[mark] = row
    return {number: dict(sorted(run.items())) for number, run in sorted(runs.items())}


def _at(row: Row) -> complex:
    return complex(row.values["x_mm"], row.values["y_mm"])


def _is_on_nominal(run: Run, pitch_mm: float) -> bool:
    """In the coordinate that runs along the row, since the other may be a measured one."""
    moves = [((_at(b) - _at(a)) / (n - m)) for (m, a), (n, b) in pairwise(run.items())]
    return len(moves) >= FEWEST_MARKS - 1 and any(
        all(abs(size(move) - pitch_mm) < EXACT_MM for move in moves)
        for size in (abs, lambda move: max(abs(move.real), abs(move.imag)))
    )


def _pasted(runs: Mapping[int, Run], agreement: float) -> Iterator[Doubt]:
    first_of: dict[tuple[tuple[int, complex], ...], int] = {}
    for number, run in runs.items():
        first = first_of.setdefault(tuple((mark, _at(row)) for mark, row in run.items()), number)
        if first != number and copies.chance_of(2 * len(run), agreement) < copies.UNLIKELY:
            what = PASTED.fill(run=number, first=first)
            yield Doubt.of_rows("pasted_runs", what, SECTION, None, list(run.values()))


def _centres(run: Run) -> dict[int, Centre]:
    numbers, places = list(run), [_at(row) for row in run.values()]
    x = curves.robust_line(numbers, [place.real for place in places])
    y = curves.robust_line(numbers, [place.imag for place in places])
    pitch = complex(x(1) - x(0), y(1) - y(0))
    turn = abs(pitch) / pitch if pitch else 1
    offsets = [(p - complex(x(n), y(n))) * turn for n, p in zip(numbers, places, strict=True)]
    return {n: Centre(run[n], o.real, o.imag) for n, o in zip(numbers, offsets, strict=True)}


def _among_runs(
    marks: Mapping[int, Sequence[Centre]], usual_mm: float, least_mm: float
) -> Iterator[Doubt]:
    groups = {mark: [centre.along_mm for centre in centres] for mark, centres in marks.items()}
    scatter = repeats.Scatter.of(groups.values(), usual_mm)
    for mark, group in groups.items():
        if len(group) < 2:
            continue
        most_mm = max(repeats.FAR_DEVIATIONS * scatter.deviation_beside(group, usual_mm), usual_mm)
        if len(group) > 2:
            most_mm = scatter.farthest(group, usual_mm, least_mm)
        for centre in marks[mark]:
            if (gap_mm := abs(centre.along_mm - median(group))) > most_mm:
                yield _doubt("far_repeat", OTHER_RUNS, mark, gap_mm, [centre])


def _among_marks(
    marks: Mapping[int, Sequence[Centre]], axis: str, template: Text, least_mm: float
) -> Iterator[Doubt]:
    gaps_mm = [abs(getattr(centre, axis)) for centres in marks.values() for centre in centres]
    roughness_mm = curves.ROUGHNESS_PER_MEDIAN * median(gaps_mm or [0])
    most_mm = max(least_mm, curves.JUMP_ROUGHNESSES * roughness_mm)
    for mark, centres in marks.items():
        if odd := [centre for centre in centres if abs(getattr(centre, axis)) > most_mm]:
            yield _doubt("off_the_row", template, mark, abs(getattr(odd[0], axis)), odd)


def _doubt(cause: str, template: Text, mark: int, gap_mm: float, odd: Sequence[Centre]) -> Doubt:
    what = template.fill(mark=mark, gap=shortest(round(gap_mm, 3)))
    return Doubt.of_rows(cause, what, SECTION, None, [centre.row for centre in odd])
