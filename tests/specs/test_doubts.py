"""Slips in the clean sample jobs, and bad instruments that must pass."""

from copy import deepcopy
from functools import cache
from random import Random

import pytest

from benchmarks.doubts import honest_jobs
from benchmarks.typed_jobs import KINDS, TypedJob, honest_job
from gaugemark.job import load_job
from gaugemark.specs.doubts import doubts_in

LIMITS_MM = {"th": 0.009, "di": 0.008, "hg": 0.003, "ax": 0.005, "mk": 0.1}


@pytest.fixture(scope="module")
def clean(shared):
    loaded = cache(lambda name: load_job(shared / "slips" / f"{name}-clean"))

    def copy(name):
        job = loaded(name)
        tables = {key: [dict(row.values) for row in rows] for key, rows in job.tables.items()}
        return TypedJob(job.spec, deepcopy(job.settings), tables)

    return copy


def doubts(job):
    return doubts_in(job.spec, job.readings)


def retype(job, table, column, changes):
    """``changes`` are by the row's place, from 0."""
    for index, value in changes.items():
        job.tables[table][index][column] = value


@pytest.mark.parametrize(
    ("name", "table", "column", "changes", "cause", "said"),
    [
        ("th", "indication", "reading_mm", {7: 7.02}, "off_the_curve", "Was 7.002 meant"),
        ("th", "indication", "reading_mm", {7: 7.052}, "off_the_curve", "read it again"),
        ("th", "indication", "reading_mm", {10: 9.001}, "off_the_curve", "point at 9 mm"),
        ("th", "indication", "reading_mm", {3: 3.01}, "off_the_curve", "Was 3.001 meant"),
        (
            "ax",
            "indication",
            "reading_mm",
            {n: 2.1 + 2 * (n // 3) for n in range(2, 15, 3)},
            "far",
            "",
        ),
        ("th", "variability", "reading_mm", {0: 5.01}, "far_repeat", "Was 5.001 meant"),
        ("th", "drift", "reading_mm", {1: 5.01}, "off_the_curve", "Was 5.001 meant"),
        ("th", "force", "force_n", {0: 11}, "unusual_value", "decimal point"),
        ("di", "indication", "reading_mm", {80: 0.211}, "off_the_curve", "other points"),
        ("di", "indication", "reading_mm", {0: 0.01}, "off_the_curve", "preload"),
        ("di", "radial_force", "reading_mm", {9: 25.01}, "far_repeat", "25.001"),
        ("di", "force", "force_n", {3: 0.8, 4: 1.2, 5: 1.6}, "pasted_stroke", "friction"),
        ("hg", "indication", "reading_mm", {19: 100.0015}, "far_repeat", "100.0015"),
        ("hg", "indication", "reading_mm", {0: 0.9964, 1: 0.9965, 2: 0.9966}, "off_the_curve", ""),
        ("hg", "indication", "actual_mm", {19: 100.002}, "contradictory_duplicates", "block"),
        (
            "hg",
            "indication",
            "actual_mm",
            {24: 300.002, 25: 300.002, 26: 300.002},
            "odd_actual",
            "",
        ),
        ("hg", "variability", "reading_mm", {1: 300.001}, "far_repeat", "300.0001"),
        ("hg", "squareness", "reading_mm", {2: -0.003}, "off_the_curve", "sign"),
        ("hg", "squareness", "square_mm", {1: 0.008}, "off_the_curve", "0.0008"),
        ("hg", "force", "force_n", {4: 1.4}, "far_repeat", "1.04"),
        ("ax", "rotation", "min_mm", {1: 0.021}, "far_repeat", "sign"),
        ("ax", "rotation", "min_mm", {3: 0.02, 4: 0.021, 5: 0.022}, "off_the_curve", "sign"),
        ("ax", "rotation", "max_mm", {3: 0.03, 4: 0.031, 5: 0.032}, "pasted_place", "pasted"),
        ("ax", "indication", "reading_mm", {4: 4.01}, "far_repeat", "4.001"),
        ("mk", "distances", "reading_mm", {0: 20.08}, "far_repeat", "20.008"),
        ("mk", "distances", "reading_mm", {0: 20.08, 1: 20.1, 2: 20.12}, "off_the_curve", "20.01"),
        (
            "mk",
            "distances",
            "item",
            dict.fromkeys(range(3), "adjacent"),
            "other_marks",
            "one pitch",
        ),
        ("pt", "points", "x_mm", {3: 35.13}, "far_repeat", "Mark 4"),
        ("pt", "points", "x_mm", {3: 35.513, 14: 35.514, 25: 35.512}, "off_the_row", "Mark 4"),
        ("pt", "points", "y_mm", {14: 2.4}, "off_the_row", "beside"),
    ],
)
def test_a_slip_in_a_table_is_led_to_its_rows(clean, name, table, column, changes, cause, said):
    retype(job := clean(name), table, column, changes)
    (doubt,) = doubts(job)
    assert doubt.cause.startswith(cause) and said in doubt.what.en
    assert doubt.section == table and {index + 2 for index in changes} <= set(doubt.rows)


@pytest.mark.parametrize(
    ("name", "section", "key", "value", "cause"),
    [
        ("th", "instrument", "display", "pointer", "other_display"),
        ("th", "instrument", "name", "数显测高仪", "other_specification"),
        ("th", "stroke", "travel_mm", 17, "odd_travel"),
        ("th", "certificate", "specification", "JJF 1254—2010", "other_specification"),
        ("th", "certificate", "specification", "JJF1225-2010", "other_specification"),
        ("th", "certificate", "checked_by", " calibrator", "same_person"),
        ("th", "certificate", "issued", "2026-12-09", "dates_out_of_order"),
        ("th", "certificate", "received", "2025-12-01", "dates_out_of_order"),
        ("th", "certificate", "issued", "2926-12-12", "impossible_date"),
        ("th", "certificate", "interval_months", 365, "unusual_value"),
        ("di", "instrument", "resolution_mm", 0.005, "finer_than_resolution"),
        ("di", "limits", "variability", 1, "unusual_value"),
        ("di", "roughness", "ra_um", 1, "unusual_value"),
        ("di", "uncertainty", "repeatability_mm", 0.004, "repeatability_contradicted"),
        ("di", "uncertainty", "repeatability_mm", 0.00004, "repeatability_contradicted"),
        ("hg", "instrument", "range_mm", 250, "beyond_range"),
        ("hg", "uncertainty", "temperature_offset_c", 20, "unusual_value"),
        ("hg", "environment", "temperature_c", 2.02, "unusual_value"),
        ("ax", "instrument", "sensor_range_mm", 5, "beyond_range"),
        ("ax", "uncertainty", "roundness_mm", 5e-6, "unusual_value"),
        ("mk", "marks", "pitch_mm", 5, "other_pitch"),
        ("mk", "limits", "max_error", 0.005, "unusual_value"),
        ("mk", "certificate", "specification", "厚度表校准规范", "other_specification"),
        ("mk", "certificate", "specification", "JJF 1255-2010", "other_specification"),
        ("pt", "uncertainty", "repeatability_mm", 0.00004, "repeatability_contradicted"),
    ],
)
def test_a_slip_in_a_key_is_led_to_a_field(clean, name, section, key, value, cause):
    job = clean(name)
    job.settings.setdefault(section, {})[key] = value
    first = doubts(job)[0]
    assert (first.cause, first.section, first.rows) == (cause, section, ())
    assert first.key in {field.name for field in job.spec.section(section).keys}
    assert "_" not in first.what.en + first.what.zh and first.what.en != first.what.zh


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("specification", "JJF 1255-2010 厚度表校准规范, JJF 1059.1-2012"),
        ("approved_by", "Checker"),
        ("interval_months", 0),
    ],
)
def test_what_is_only_uncommon_is_not_doubted(clean, key, value):
    job = clean("th")
    job.settings["certificate"][key] = value
    job.settings["instrument"]["name"] = "数显千分厚度表"
    assert doubts(job) == ()


@pytest.mark.parametrize(
    ("name", "table", "columns", "period", "runs"),
    [
        ("mk", "distances", ["reading_mm"], 3, [2]),
        ("hg", "indication", ["reading_mm"], 3, [1]),
        ("hg", "variability", ["reading_mm"], 10, range(1, 10)),
        ("ax", "indication", ["reading_mm"], 3, [1, 2]),
        ("ax", "rotation", ["max_mm", "min_mm"], 3, [1]),
        ("ax", "rotation", ["max_mm", "min_mm"], 3, [1, 2]),
    ],
)
def test_pasted_repeats(clean, name, table, columns, period, runs):
    rows = (job := clean(name)).tables[table]
    for start in range(0, len(rows), period):
        for run in runs:
            rows[start + run].update({column: rows[start][column] for column in columns})
    assert [(one.section, one.cause) for one in doubts(job)][-1] == (table, "pasted_runs")


def test_a_pasted_run_of_centres_and_a_pasted_place(clean):
    rows = (job := clean("pt")).tables["points"]
    rows[22:] = [row | {"run": 3} for row in rows[:11]]
    assert [(one.cause, one.rows[0]) for one in doubts(job)] == [("pasted_runs", 24)]
    retype(
        job := clean("di"), "variability", "reading_mm", {5 + n: 1 + n % 2 / 1000 for n in range(5)}
    )
    assert [(one.cause, one.rows[0]) for one in doubts(job)] == [("pasted_place", 7)]


def test_strokes_under_each_others_names(clean):
    for row in (job := clean("di")).tables["indication"]:
        row["direction"] = "reverse" if row["direction"] == "forward" else "forward"
    assert doubts(job)[0].cause == "swapped_strokes"


@pytest.mark.parametrize("name", ["th", "di", "hg", "mk", "pt"])
def test_nominal_sizes_taken_for_readings(clean, name):
    tables = (job := clean(name)).tables
    for row in tables.get("points", ()):
        row["x_mm"] = 10.0 * row["mark"]
    for row in (*tables.get("indication", ()), *tables.get("distances", ())):
        row["reading_mm"] = row.get("nominal_mm", row.get("reference_mm"))
    assert "on_nominal" in {doubt.cause for doubt in doubts(job)}


def test_a_coarse_display_may_repeat_itself_and_show_no_error(clean):
    job = clean("th")
    job.settings["instrument"]["resolution_mm"] = 0.01
    for row in (row for rows in job.tables.values() for row in rows if "reading_mm" in row):
        row["reading_mm"] = round(row["reading_mm"], 2)
    assert doubts(job) == ()


SHAPES = {
    "everywhere": lambda share: 1,
    "but at zero": lambda share: share > 0,
    "growing": lambda share: share,
    "in the upper part": lambda share: share > 0.45,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", LIMITS_MM)
def test_a_steady_error_of_twice_the_limit_passes(clean, name, sign, shape):
    job = clean(name)
    rows = job.tables.get("indication") or job.tables["distances"]
    sizes = [row.get("nominal_mm", row.get("reference_mm")) for row in rows]
    for row, size in zip(rows, sizes, strict=True):
        error_mm = sign * 2 * LIMITS_MM[name] * SHAPES[shape](size / max(sizes))
        row["reading_mm"] = round(row["reading_mm"] + round(error_mm, 4 if name == "hg" else 3), 6)
    for row in job.tables.get("rotation", ()):
        row["max_mm"] = round(row["max_mm"] + 0.4 * SHAPES[shape](row["height_mm"] / 300), 3)
    assert doubts(job) == ()


def test_a_marker_twice_out_at_one_mark_or_in_its_pitch_passes(clean):
    for moved in (lambda mark: 0.2 * (mark == 6), lambda mark: 0.02 * mark):
        for row in (job := clean("pt")).tables["points"]:
            row["x_mm"] = round(row["x_mm"] + moved(row["mark"]), 3)
        assert doubts(job) == ()


def test_few_honest_jobs_are_doubted():
    *_, (_, count, doubted) = honest_jobs(300).rows
    assert doubted < 0.02 * count


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_in_any_state_can_be_asked(kind):
    """As the window does, while cells and keys are still empty."""
    for seed in range(25):
        job, random = honest_job(kind, seed), Random(seed)
        share = random.choice((0.1, 0.5, 0.9))
        sections = [one for one in job.settings.values() if isinstance(one, dict)]
        for values in (*sections, *(row for rows in job.tables.values() for row in rows)):
            for key in [key for key in values if random.random() < share]:
                if seed % 2 or not isinstance(values[key], float):
                    del values[key]
                else:
                    values[key] = 0.001
        assert all(doubt.rows or doubt.key for doubt in doubts(job))


def test_many_rows_with_one_slip_are_one_doubt(clean):
    rows = (job := clean("th")).tables["indication"]
    retype(job, "indication", "reading_mm", {n: rows[n + 1]["reading_mm"] for n in range(2, 10)})
    assert len(doubts(job)) <= 4
    assert {row for doubt in doubts(job) for row in doubt.rows} >= set(range(4, 12))
