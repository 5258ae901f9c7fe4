import re
import subprocess
import sys

import pytest

from gaugemark.datasets.vocabulary import HEADERS
from gaugemark.measure.tables import Row
from gaugemark.specs import SPECS, get_spec
from gaugemark.words import InputError

MARKER, THICKNESS, DIGITAL, HEIGHT, AXIS = list(SPECS)[:5]
GAUGES = {
    MARKER: {},
    THICKNESS: {"range_mm": 10, "resolution_mm": 0.01, "display": "digital"},
    DIGITAL: {"range_mm": 50, "resolution_mm": 0.001},
    HEIGHT: {"range_mm": 600, "resolution_mm": 0.0001},
    AXIS: {},
}
POINT = "reference_mm reading_mm"
STROKES = "reference_mm direction reading_mm"
TURN = "height_mm max_mm min_mm"
SQUARE = "side height_mm reading_mm square_mm"
TURN = "height_mm max_mm min_mm"
ROOM = {"temperature_c": 20, "humidity_percent": 50, "soak_h": 24}
ROOM |= {"change_c_per_h": 0.1, "warm_up_min": 15}


@pytest.fixture
def small_job(evaluate):
    def run(name, **sections):
        if name == MARKER:
            sections["distances"] = ["item nominal_mm reading_mm", ("any", 10, 10.01)]
        else:
            sections["indication"] = [POINT, (1, 1.001)]
        return evaluate(name, instrument=GAUGES[name], **sections)

    return run


@pytest.mark.parametrize(
    ("name", "key", "allowed", "beyond"),
    [
        (MARKER, "temperature_c", 25, 25.1),
        (MARKER, "humidity_percent", 85, 86),
        (MARKER, "soak_h", 2, 0),
        (THICKNESS, "temperature_c", 10, 9.9),
        (THICKNESS, "humidity_percent", 80, 81),
        (DIGITAL, "change_c_per_h", 0.9, 1),
        (DIGITAL, "temperature_c", 15, 14),
        (HEIGHT, "temperature_c", 19.5, 19.4),
        (HEIGHT, "change_c_per_h", 0.3, -0.4),
        (HEIGHT, "soak_h", 24, 23),
        (HEIGHT, "warm_up_min", 15, 10),
        (AXIS, "temperature_c", 15, 26),
        (AXIS, "humidity_percent", 85, 90),
    ],
)
def test_a_room_out_of_range_is_a_departure(small_job, name, key, allowed, beyond):
    assert not small_job(name, environment=ROOM | {key: allowed}).said("environment")
    assert str(beyond) in small_job(name, environment=ROOM | {key: beyond}).said("environment")


@pytest.mark.parametrize("name", GAUGES)
def test_a_condition_never_recorded_is_a_departure(small_job, name):
    said = small_job(name, environment={"temperature_c": 20}).said("environment")
    assert "Time to reach room temperature" in said and "Temperature" not in said
    assert ("Warm-up" in said, "humidity" in said) == (name == HEIGHT, name != HEIGHT)


@pytest.mark.parametrize(
    ("name", "rating"),
    [
        (THICKNESS, {"range_mm": 50}),
        (THICKNESS, {"resolution_mm": 0.0001}),
        (DIGITAL, {"range_mm": 25}),
        (DIGITAL, {"resolution_mm": 0.01}),
        (HEIGHT, {"range_mm": 1200}),
        (HEIGHT, {"resolution_mm": 0.01}),
    ],
)
def test_a_rating_outside_the_scope_is_a_departure(evaluate, name, rating):
    def said(instrument):
        job = evaluate(name, instrument=instrument, indication=[POINT, (1, 1.001)])
        return job.said("out_of_scope")

    assert not said(GAUGES[name])
    assert f"{next(iter(rating.values()))} mm by analogy" in said(GAUGES[name] | rating)


def lengths(item, *pairs):
    rows = [(item, f"{a}-{b}", 10 * (b - a), 10 * (b - a) + 0.01) for a, b in pairs]
    return ["item place nominal_mm reading_mm", *rows, ("max", "1-31", 300, 300.01)]


@pytest.mark.parametrize(
    ("name", "section", "table", "is_bunched"),
    [
        (AXIS, "rotation", [TURN, *((at, 0.1, 0) for at in (150, 220, 300))], False),
        (AXIS, "rotation", [TURN, *((at, 0.1, 0) for at in (100, 110, 120))], True),
        (AXIS, "rotation", [TURN, *((at, 0.1, 0) for at in (280, 290, 300))], True),
        (AXIS, "indication", [POINT, *((at, at) for at in (1, 1.5, 2, 2.5, 10))], True),
        (HEIGHT, "squareness", [SQUARE, *(("side", at, 0, 0) for at in (20, 40, 60))], True),
        (MARKER, "distances", lengths("any", *((1, end) for end in range(2, 7))), True),
        (MARKER, "distances", lengths("any", *((n, n + 6) for n in range(1, 31, 6))), False),
        (MARKER, "distances", lengths("adjacent", (1, 2), (2, 3), (30, 31)), True),
        (MARKER, "distances", lengths("adjacent", (10, 11), (11, 12), (21, 22)), False),
    ],
)
def test_points_bunched_in_one_part_are_a_departure(evaluate, name, section, table, is_bunched):
    job = evaluate(name, instrument=GAUGES[name] | {"range_mm": 300}, **{section: table})
    assert ("points_bunched" in {notice.cause for notice in job.outcome.warnings}) == is_bunched


def test_a_standard_is_valid_through_its_last_day(small_job):
    standards = [
        {"name": "Blocks", "valid_until": "2026-03-01"},
        {"name": "Checker", "valid_until": "2026-02-28"},
    ]
    job = small_job(DIGITAL, certificate={"date": "2026-03-01"}, standards=standards)
    assert "Checker" in job.said("standard_expired") and "Blocks" not in job.said(
        "standard_expired"
    )


@pytest.mark.parametrize("name", GAUGES)
def test_only_the_inputs_that_were_used_and_not_given_are_assumed(small_job, name):
    bare = small_job(name)
    (assumed,) = (n.message for n in bare.outcome.warnings if "[uncertainty]" in n.message)
    inputs = {key: float(value) for key, value in re.findall(r"(\w+) = ([\d.e-]*\d)", assumed)}
    given = small_job(name, uncertainty=inputs)
    assert "[uncertainty]" not in given.said("assumed_input")
    assert [r.u for r in given.outcome.results] == [r.u for r in bare.outcome.results]


def test_two_digits_can_be_asked_for(small_job):
    assert small_job(MARKER).one("any_error").reported.U == "0.011"
    assert small_job(THICKNESS).one("indication_error").reported.U == "0.009"
    two = small_job(THICKNESS, uncertainty={"digits": 2}).one("indication_error").reported
    assert (two.value, two.U) == ("0.0010", "0.0088")


@pytest.mark.parametrize(
    ("name", "section", "table"),
    [
        (MARKER, "distances", ["item nominal_mm reading_mm", ("any", 60, 60), ("any", 60, 60023)]),
        (THICKNESS, "indication", [POINT, (1, 1), (0.5, 510)]),
        (THICKNESS, "indication", [POINT, (1, 1), (0.5, 0.00051)]),
        (THICKNESS, "indication", [POINT, (1, 1), (2000, 2001)]),
        (THICKNESS, "indication", [POINT, (1, 1), (None, 2)]),
        (THICKNESS, "variability", ["reading_mm", (5,), (5001,), (5,)]),
        (THICKNESS, "variability", ["reading_mm", (5,), (0.005,), (5,)]),
        (THICKNESS, "force", ["force_n", (1.2,), (1600,)]),
        (DIGITAL, "indication", [POINT, (0.025, 0.025), (0, 1)]),
        (DIGITAL, "indication", [POINT, (0, 0), (0.025, 26)]),
        (DIGITAL, "indication", [STROKES, (1, "forward", 1), (2, "reverse", 2)]),
        (DIGITAL, "force", ["place direction force_n", ("a", "forward", 1), ("b", "reverse", 1)]),
        (DIGITAL, "radial_force", ["reading_mm", (0,), (1,), (0.001,)]),
        (DIGITAL, "drift", ["minute reading_mm", (0, 20), (15, 20001)]),
        (HEIGHT, "indication", ["reference_mm actual_mm reading_mm", (1, 1, 1), (50, 50.2, 50)]),
        (HEIGHT, "variability", ["reading_mm", (0.0001,), (-0.1,), (0,)]),
        (HEIGHT, "variability", ["reading_mm", (0.0001,), (-0.1,)]),
        (HEIGHT, "squareness", [SQUARE, ("side", 100, 0, 0), ("side", 200, 0.5, 0)]),
        (HEIGHT, "squareness", [SQUARE, ("front", 100, 0, 0), ("front", 200, 0, 0.5)]),
        (AXIS, "rotation", [TURN, (100, 0.05, 0), (100, 58, 0)]),
        (AXIS, "rotation", [TURN, (100, 0.05, 0), (100, 0.05, -1)]),
        (AXIS, "rotation", [TURN, (100, 0.05, 0), (100, 0, 0.05)]),
        (AXIS, "rotation", [TURN, (100, 0.05, 0), (100, 0.05, None)]),
    ],
)
def test_an_impossible_row_is_named(evaluate, name, section, table):
    with pytest.raises(InputError, match=rf"{section}\.csv, row 3: ") as refusal:
        evaluate(name, instrument=GAUGES[name], **{section: table})
    assert "第 3 行" in refusal.value.text.zh


def test_a_badly_worn_gauge_is_still_reported(evaluate):
    tables = {
        "indication": [POINT, (0.5, 0.7), (10, 9.2)],
        "variability": ["reading_mm", (5,), (5.3,)],
    }
    job = evaluate(THICKNESS, instrument=GAUGES[THICKNESS], **tables)
    assert [result.value for result in job.outcome.results] == pytest.approx([0.3, 0.2, -0.8])


def test_blank_readings_are_missing_points_and_all_blank_is_refused(evaluate):
    gauge = GAUGES[THICKNESS]
    job = evaluate(THICKNESS, instrument=gauge, indication=[POINT, (0.5, 0.5), (1, None)])
    assert "in mm: 1, 2" in job.said("too_few_points")
    with pytest.raises(InputError, match=r"(?s)to be entered:.*indication\.csv"):
        evaluate(THICKNESS, instrument=gauge, indication=[POINT, (1, None)])


def test_unnamed_repeats_side_by_side_are_one_place_a_row(evaluate):
    rows = [Row({"reading_mm": at + d}, "v.csv", at) for at in (2, 25) for d in (0, 0.001)]
    job = evaluate(DIGITAL, instrument=GAUGES[DIGITAL], variability=rows)
    assert job.one("variability").value == pytest.approx(0.001)


@pytest.mark.parametrize("spec", SPECS.values(), ids=list(SPECS))
def test_declarations_are_whole(spec):
    names = [section.name for section in spec.sections]
    assert len(set(names)) == len(names)
    for section in spec.sections:
        for fields in (section.keys, section.columns):
            assert len({field.name for field in fields}) == len(fields)
            assert all(field.label.en and field.label.zh for field in fields)
        aliases = [alias for column in section.columns for alias in HEADERS.get(column.name, ())]
        assert len(set(aliases)) == len(aliases)
        planned = {key for row in (section.plan({}) if section.plan else ()) for key in row}
        assert planned <= {column.name for column in section.columns}


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match='"height-gauge"'):
        get_spec("height_gage")


def test_listing_the_specifications_does_not_load_gtc():
    code = "import sys; from gaugemark.specs import SPECS; sys.exit('GTC' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
