"""Marks and runs for a machine's centres that come with neither, from where they lie."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gaugemark.measure.specimen.lattice import principal_axis
from gaugemark.measure.specimen.model import Layout
from gaugemark.measure.tables import LABEL, Row
from gaugemark.words import InputError, Text, row_place, tr

ON_PITCH = 0.2  # of a pitch: how far two runs' places may differ, and still be the same


def numbered(rows: Sequence[Row], layout: Layout) -> tuple[tuple[Row, ...], Text | None]:
    """The rows with a ``mark`` each, and what was done to give them one."""
    if len(rows) < 2 or not _needs_numbers(rows, layout):
        return tuple(_with(row, mark=row.values.get("mark", 1)) for row in rows), None
    places = _along(rows) / layout.pitch_mm * (-1 if layout.reverse else 1)
    runs = np.array(_runs(rows, places))
    marks = _marks(rows, places, runs, layout.count)
    if named := _named(rows, marks, layout.count):
        marks, said = named, tr("The marks' numbers are those in their names.")
    else:
        said = tr("The marks were numbered by their places on the pitch.")
    if "run" not in rows[0].values and runs.max() > 1:
        said += tr(" They start again, and so make {count} runs.", count=runs.max())
    given = zip(rows, marks, runs.tolist(), strict=True)
    return tuple(_with(row, mark=mark, run=run) for row, mark, run in given), said


def _with(row: Row, **values: int) -> Row:
    return replace(row, values={k: v for k, v in row.values.items() if k != LABEL} | values)


def _needs_numbers(rows: Sequence[Row], layout: Layout) -> bool:
    """A column of marks stands, unless it only counts the rows of several runs."""
    marks = [row.values.get("mark") for row in rows]
    if None in marks:
        return True
    steps = np.diff(np.sort(_along(rows))) / layout.pitch_mm
    return len(set(marks)) == len(marks) and (steps < ON_PITCH).sum() >= max(2, len(rows) / 3)


def _along(rows: Sequence[Row]) -> np.ndarray:
    """Towards the highest X, or the highest Y if the specimen lies along Y."""
    at_mm = np.array([complex(row.values["x_mm"], row.values["y_mm"]) for row in rows])
    runs = np.array([row.values.get("run", 1) for row in rows])
    centred = np.concatenate([at_mm[runs == run] - at_mm[runs == run].mean() for run in {*runs}])
    axis = principal_axis(centred)
    return (at_mm / axis).real * np.sign(max(axis.real, axis.imag, key=abs))


def _runs(rows: Sequence[Row], places: np.ndarray) -> list[int]:
    if "run" in rows[0].values:
        return [row.values["run"] for row in rows]
    if np.mean(np.abs(np.diff(places)) < ON_PITCH) > 0.45:  # each mark several times, then the next
        seen: Counter[int] = Counter()
        return [seen.update([step]) or seen[step] for step in _steps(places)]
    starts = [0]
    for index, place in enumerate(places):
        if (np.abs(places[max(starts[-1], index - 2000) : index] - place) < 0.5).any():
            starts.append(index)
    parts = np.split(places, starts[1:])
    for start, (before, after) in zip(starts[1:], pairwise(parts), strict=True):
        shared = min(before.max(), after.max()) - max(before.min(), after.min())
        if shared < np.ptp(places) / 2:
            raise InputError(
                "{place}: this point lies at the place of an earlier one, and no new run starts "
                "there. Remove one of the two, or add columns for the mark and the run.",
                place=row_place(rows[start].file, rows[start].number),
            )
    return [run for run, part in enumerate(parts, start=1) for _ in part]


def _steps(places: np.ndarray) -> list[int]:
    """Gap by gap, so that an error of the pitch does not add up."""
    order = np.argsort(places)
    steps = np.zeros(len(places), int)
    steps[order[1:]] = np.cumsum(np.round(np.diff(places[order])))
    return steps.tolist()


def _marks(
    rows: Sequence[Row], places: np.ndarray, runs: np.ndarray, count: int | None
) -> list[int]:
    """A run that spans the specimen may have its own zero. A shorter one must share another's."""
    marks = np.zeros(len(places), int)
    for run in {*runs}:
        marks[runs == run] = np.add(_steps(places[runs == run]), 1)
    full = max(count or 0, marks.max())
    for run in {*runs}:
        if marks[runs == run].max() < full:
            shift = places[runs == run].min() - places.min()
            if (
                abs(shift - round(shift)) > ON_PITCH
                or marks[runs == run].max() + round(shift) > full
            ):
                first = rows[int(np.argmax(runs == run))]
                raise InputError(
                    "{place}: this run has other ends than the rest, so its marks cannot be "
                    "numbered. Add a column of mark numbers.",
                    place=row_place(first.file, first.number),
                )
            marks[runs == run] += round(shift)
    return marks.tolist()


def _named(rows: Sequence[Row], marks: list[int], count: int | None) -> list[int] | None:
    """The numbers that end the names, if they count the marks along the pitch from either end."""
    found = [re.search(r"([0-9]{1,6})\D*$", str(row.values.get(LABEL, ""))) for row in rows]
    named = [int(one[1]) for one in found if one]
    if len(named) < len(rows) or min(named) < 1 or max(named) > (count or max(marks)):
        return None
    in_step = any(len(set(np.add(named, np.multiply(way, marks)))) == 1 for way in (1, -1))
    return named if in_step else None
