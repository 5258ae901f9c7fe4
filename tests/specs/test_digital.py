from math import sqrt

import pytest

from gaugemark.specs.display import shown

NAME = "digital-indicator"
GAUGE = {"range_mm": 50, "resolution_mm": 0.001}
BLOCKS = "checker-and-blocks"


def stroke(errors_um, direction="forward"):
    return [(at, direction, at + error / 1000) for at, error in errors_um.items()]


def indication(*rows):
    return ["reference_mm direction reading_mm", *rows]


def test_segments_are_fixed_and_include_their_ends(evaluate):
    errors = {0.025: 0, 0.05: 0, 0.075: -2, 0.1: 0, 0.125: 3, 0.15: 3, 0.2: 4, 1: 4, 2: 9}
    job = evaluate(NAME, instrument=GAUGE, indication=indication(*stroke(errors)))
    assert [r.value for r in job.all("segment_error")] == pytest.approx([0.003, 0.003, 0.004])
    assert job.one("full_range_error").value == pytest.approx(0.011)
    assert "0.175, 0.225" in job.said("too_few_points")


def test_the_zero_setting_counts_even_if_it_is_not_typed(evaluate):
    job = evaluate(NAME, instrument=GAUGE, indication=indication(*stroke({0.025: 2, 50: 3})))
    assert job.one("full_range_error").value == pytest.approx(0.003)


def test_blocks_count_at_their_actual_size_above_one_millimetre(evaluate):
    table = [
        "reference_mm actual_mm block_mm reading_mm",
        (1, None, 1.0004, 1.001),
        (2, None, 2.0004, 2.001),
        (3, 3.0002, 3.0004, 3.001),
        (4, None, None, 4.001),
    ]
    job = evaluate(NAME, instrument=GAUGE, indication=table, method=BLOCKS)
    assert [r.value for r in job.all("indication_error")] == pytest.approx([1e-3, 6e-4, 8e-4, 1e-3])
    assert "checker" in job.budget("indication_error", 1)
    assert job.budget("indication_error", 2)["block"] == pytest.approx(0.000204 / 2.8)
    assert "In mm: 4." in job.said("assumed_input")
    assert "absolute measurement only" in job.remarks


@pytest.mark.parametrize(
    ("more", "method", "missing"),
    [({}, "checker", True), ({"absolute": True}, "checker", False), ({}, BLOCKS, False)],
)
def test_hysteresis_may_be_left_out_for_absolute_measurement(evaluate, more, method, missing):
    table = indication(*stroke({1: 0}))
    job = evaluate(NAME, instrument=GAUGE | more, indication=table, method=method)
    assert ("Hysteresis" in job.said("missing_item")) == missing


def test_hysteresis_is_the_largest_gap_either_way_and_prints_in_micrometres(evaluate):
    table = indication(*stroke({1: 0, 2: 3}), *stroke({2: -1, 1: 2}, "reverse"))
    job = evaluate(NAME, instrument=GAUGE, indication=table, limits={"hysteresis": 0.0025})
    printed = shown(job.spec, job.one("hysteresis"))
    assert job.one("hysteresis").value == pytest.approx(0.004)
    assert (printed.value, printed.unit, printed.reference) == ("4", "µm", "≤ 2.5 µm")


def test_a_coarse_display_outweighs_the_pooled_scatter(evaluate):
    sections = {
        "indication": indication(*stroke({1: 0})),
        "variability": ["place reading_mm", ("start", 5), ("start", 5.002), ("start", 5.001)],
    }
    fine = evaluate(NAME, instrument=GAUGE, **sections)
    coarse = evaluate(NAME, instrument=GAUGE | {"resolution_mm": 0.005}, **sections)
    assert fine.budget("indication_error")["repeatability_pooled"] == pytest.approx(0.001)
    assert coarse.budget("indication_error")["resolution"] == pytest.approx(0.005 / sqrt(12))
    assert [job.one("variability").limit.high for job in (fine, coarse)] == [0.001, 0.005]


def test_forces_of_unnamed_places_are_not_paired(evaluate):
    rows = [("forward", 0.9), ("forward", 1.4), ("reverse", 1.0), ("reverse", 0.7)]
    job = evaluate(NAME, instrument=GAUGE, force=["direction force_n", *rows])
    assert job.one("force_variation").reported.value == "0.5"
    assert "Drop of the force" in job.said("missing_item")


def test_limits_by_tip_and_by_segment(evaluate):
    job = evaluate(
        NAME,
        instrument=GAUGE | {"tip": "carbide", "auto_off": True},
        roughness={"ra_um": 0.1},
        limits={"segment_error": 0.003, "segment_error_25um": 0.002},
        indication=indication(*stroke({0.025: 0, 0.05: 0, 0.1: 0})),
    )
    assert (job.one("roughness").unit, job.one("roughness").reference) == ("um", "≤ 0.2 µm")
    assert [r.limit.high for r in job.all("segment_error")] == [0.002, 0.003, 0.003]
    assert "Drift" not in job.said("missing_item")


@pytest.mark.parametrize(("mpe_mm", "too_coarse"), [(0.004, False), (0.003, True)])
def test_the_checker_should_be_within_a_quarter_of_the_mpe(evaluate, mpe_mm, too_coarse):
    table = indication(*stroke({1: 0}))
    job = evaluate(NAME, instrument=GAUGE | {"mpe_mm": mpe_mm}, indication=table)
    assert bool(job.said("uncertainty_high")) == too_coarse
