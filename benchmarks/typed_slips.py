"""Ordinary slips, each made at random in a typed job. One that cannot be made there gives False."""

from collections.abc import Callable
from random import Random
from typing import Any

from gaugemark.measure.rounding import decimals

from .typed_jobs import TypedJob

Rows = list[dict[str, Any]]
Slip = Callable[[TypedJob, Random], bool]

READ = ("reading_mm", "force_n", "max_mm", "min_mm", "x_mm", "y_mm")
WHERE = ("reference_mm", "nominal_mm", "height_mm", "place", "item", "side", "direction", "mark")


def _column(job: TypedJob, random: Random, *names: str) -> tuple[Rows, str]:
    tables = [rows for name, rows in job.tables.items() if not names or name in names]
    rows = random.choice(tables) if tables else []
    return rows, random.choice([name for name in READ if name in rows[0]]) if rows else ""


def _points(rows: Rows) -> list[Rows]:
    points: dict[tuple[Any, ...], Rows] = {}
    for row in rows:
        points.setdefault(tuple(row.get(key) for key in WHERE), []).append(row)
    return list(points.values())


def _retyped(change: Callable[[str, Random], str]) -> Slip:
    def slip(job: TypedJob, random: Random) -> bool:
        rows, column = _column(job, random)
        row, places = random.choice(rows), max(decimals(one[column]) for one in rows)
        was = row[column]
        row[column] = float(change(f"{was:.{max(places, 1)}f}", random))
        return bool(row[column] != was)

    return slip


def _changed_round(text: str, random: Random) -> str:
    n = random.choice([n for n in range(len(text) - 1) if text[n : n + 2].isdigit()] or [None])
    return text if n is None else text[:n] + text[n + 1] + text[n] + text[n + 2 :]


def _other_digit(text: str, random: Random) -> str:
    """Any but the last, which is as good as another reading."""
    n = random.choice([n for n in range(len(text) - 1) if text[n].isdigit()])
    return text[:n] + str((int(text[n]) + random.randint(1, 9)) % 10) + text[n + 1 :]


def _neighbours(job: TypedJob, random: Random) -> tuple[Rows, Rows, str]:
    rows, column = _column(job, random, "indication", "distances", "rotation")
    points = _points(rows) or [[], []]
    n = random.randrange(len(points) - 1)
    return points[n], points[n + 1], column


def swapped_rows(job: TypedJob, random: Random) -> bool:
    first, second, column = _neighbours(job, random)
    if first:
        first[-1][column], second[0][column] = second[0][column], first[-1][column]
    return bool(first)


def other_point(job: TypedJob, random: Random) -> bool:
    first, second, column = _neighbours(job, random)
    for row, other in zip(first, second, strict=True) if column == "reading_mm" else ():
        row[column] = other[column]
    return column == "reading_mm"


def skipped_row(job: TypedJob, random: Random) -> bool:
    rows, column = _column(job, random, "indication", "distances")
    for n in range(random.randrange(len(rows) - 1), len(rows) - 1) if rows else ():
        rows[n][column] = rows[n + 1][column]
    return bool(rows)


def swapped_columns(job: TypedJob, random: Random) -> bool:
    rows, _ = _column(job, random, "indication", "distances", "rotation")
    others = [k for k in ("reference_mm", "actual_mm", "nominal_mm") if rows and k in rows[0]]
    one, other = ("reading_mm", random.choice(others)) if others else ("max_mm", "min_mm")
    for row in rows:
        row[one], row[other] = row[other], row[one]
    return bool(rows)


def swapped_strokes(job: TypedJob, _: Random) -> bool:
    rows = [row for row in job.tables.get("force", ()) if "direction" in row]
    for row in rows:
        row["direction"] = "forward" if row["direction"] == "reverse" else "reverse"
    return bool(rows)


def duplicate(job: TypedJob, random: Random) -> bool:
    rows, column = _column(job, random, "indication")
    if not rows:
        return False
    row = random.choice(rows)
    rows.append(row | {column: float(f"{row[column]:.5f}".replace(".0", ".", 1))})
    return rows[-1] != row


def pasted_runs(job: TypedJob, random: Random) -> bool:
    rows, _ = _column(job, random, "indication", "distances", "rotation", "points")
    upto = random.choice((2, 3))
    for first, *others in _points(rows):
        for row in others[: upto - 1]:
            row.update({key: first[key] for key in READ if key in first})
    return bool(rows)


def pasted_stroke(job: TypedJob, _: Random) -> bool:
    rows = job.tables.get("indication", [])
    forward = {row["reference_mm"]: row for row in rows if row.get("direction") == "forward"}
    for row in (row for row in rows if row.get("direction") == "reverse"):
        row["reading_mm"] = forward[row["reference_mm"]]["reading_mm"]
    return bool(forward)


def nominal_for_read(job: TypedJob, random: Random) -> bool:
    rows, _ = _column(job, random, "indication", "distances", "points")
    for row in rows:
        if "mark" in row:
            row.update(x_mm=row["mark"] * job.settings["marks"]["pitch_mm"], y_mm=0)
        else:
            row["reading_mm"] = row.get("nominal_mm", row.get("reference_mm"))
    return bool(rows)


def _scaled(section: str, keys: tuple[str, ...], factors: tuple[float, ...]) -> Slip:
    def slip(job: TypedJob, random: Random) -> bool:
        given = job.settings.get(section, {})
        if found := [key for key in given if key.endswith(keys)]:
            given[random.choice(found)] *= random.choice(factors)
        return bool(found)

    return slip


def _either(*slips: Slip) -> Slip:
    return lambda job, random: random.choice(slips)(job, random)


def other_year(job: TypedJob, random: Random) -> bool:
    given, key = random.choice(
        [(job.settings["certificate"], key) for key in ("received", "date", "issued")]
        + [(job.settings["standards"][0], "valid_until")]
    )
    years = ("2207", "2072") if key == "valid_until" else ("2024", "2026", "2052")
    given[key] = random.choice(years) + given[key][4:]
    return True


def other_name(job: TypedJob, random: Random) -> bool:
    number = "JJF1255-2010" if job.spec.name == "height-gauge" else "JJF 1254-2010"
    key, value = random.choice((("checked_by", "operator a"), ("specification", number)))
    job.settings["certificate"][key] = value
    return True


OF_READINGS: dict[str, Slip] = {
    "a zero dropped or added": _either(
        _retyped(lambda text, _: text.replace(".0", ".", 1)),
        _retyped(lambda text, _: text.replace(".", ".0")),
    ),
    "the decimal point moved": _retyped(
        lambda text, random: f"{float(text) * random.choice((0.1, 10)):.6f}"
    ),
    "two digits changed round": _retyped(_changed_round),
    "a wrong digit": _retyped(_other_digit),
    "a lost sign": _retyped(lambda text, _: text.lstrip("-")),
    "swapped rows": swapped_rows,
    "another point's readings": other_point,
    "a column one row out": skipped_row,
    "swapped columns or strokes": _either(swapped_columns, swapped_strokes),
    "a contradictory duplicate": duplicate,
    "pasted runs or strokes": _either(pasted_runs, pasted_stroke),
    "nominal sizes as readings": nominal_for_read,
}
OF_SETTINGS: dict[str, Slip] = {
    "a wrong range, resolution or pitch": _either(
        _scaled("instrument", ("range_mm",), (0.1, 0.5, 10)),
        _scaled("instrument", ("resolution_mm",), (0.1, 10)),
        _scaled("marks", ("pitch_mm",), (0.5, 2)),
    ),
    "a limit or input in the wrong unit": _either(
        _scaled("instrument", ("mpe_mm",), (1000,)),
        _scaled("uncertainty", ("_mm", "100mm"), (1000,)),
        _scaled("uncertainty", ("_um", "_per_m"), (0.001,)),
        _scaled("environment", ("_percent",), (0.01,)),
    ),
    "an input of zero": _scaled("uncertainty", ("_mm", "_um", "_c", "_m", "_percent"), (0,)),
    "a repeatability ten times off": _scaled("uncertainty", ("repeatability_mm",), (0.1, 10)),
    "a wrong year": other_year,
    "a wrong name or number": other_name,
}
