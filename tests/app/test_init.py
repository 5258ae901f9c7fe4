import csv
import tomllib

import pytest
from typer.testing import CliRunner

from gaugemark.cli import build_app
from gaugemark.job.template import write_template
from gaugemark.pipeline.running import run_job
from gaugemark.specs import SPECS
from gaugemark.words import InputError


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def points(folder, name="indication.csv", column="reference_mm"):
    return list(dict.fromkeys(float(row[column]) for row in table(folder / name)))


def fill_tables(folder):
    """Readings of a faultless instrument, in every row that the template lists."""
    for path in folder.glob("*.csv"):
        if not (rows := table(path)):
            continue
        for number, row in enumerate(rows):
            size = row.get("reference_mm") or row.get("nominal_mm") or 0
            typed = {"reading_mm": float(size) + 0.0001 * (number % 2), "actual_mm": size}
            typed |= {"force_n": 1, "square_mm": 0, "max_mm": 0.02, "min_mm": 0}
            row.update({key: value for key, value in typed.items() if key in row})
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)


@pytest.mark.parametrize("name", SPECS)
def test_an_unfilled_job_says_what_is_to_be_entered(tmp_path, name):
    write_template(name, tmp_path)
    with pytest.raises(InputError, match=r"to be entered") as refusal:
        run_job(tmp_path)
    assert ".csv" in str(refusal.value) and "[certificate]" in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "range_mm", "values"),
    [
        ("gauge-length-marker", 200, {"pitch_mm": 5}),
        ("thickness-gauge", 12.5, {"display": "digital"}),
        ("digital-indicator", 76, {}),
        ("digital-indicator", 100, {"method": "checker-and-blocks"}),
        ("height-gauge", 350, {}),
        ("axis-deviation", 240, {"runout": "true"}),
    ],
)
def test_the_listed_rows_are_all_that_the_specification_asks_for(tmp_path, name, range_mm, values):
    write_template(name, tmp_path, range_mm, values=values)
    job = tmp_path / "job.toml"
    text = job.read_text("utf-8").replace("# [distances]\n# ", "[distances]\n")
    job.write_text(text, "utf-8")
    fill_tables(tmp_path)
    record = run_job(tmp_path)
    departures = {notice.cause for notice in record.warnings if notice.code != "doubtful_input"}
    assert departures <= {"missing_item", "condition_unrecorded", "uncertainty_assumed"}
    assert any(result.U for result in record.results)


@pytest.mark.parametrize("name", SPECS)
def test_the_example_budget_is_not_written_as_the_laboratorys_own(tmp_path, name):
    write_template(name, tmp_path)
    assert not any(
        tomllib.loads((tmp_path / "job.toml").read_text("utf-8"))["uncertainty"].values()
    )


def test_the_points_follow_the_range(tmp_path):
    write_template("thickness-gauge", tmp_path / "a", 12.5)
    assert points(tmp_path / "a") == [0.5, *range(1, 11), 12.5]
    write_template("digital-indicator", tmp_path / "b", 100)
    assert points(tmp_path / "b")[-9:] == [35, 40, 45, 50, 60, 70, 80, 90, 100]
    assert len(table(tmp_path / "b" / "indication.csv")) == 2 * 49
    write_template("height-gauge", tmp_path / "c", 350)
    assert points(tmp_path / "c") == [0.992, 0.996, 1, 1.004, 1.008, 50, 100, 200, 300]
    assert points(tmp_path / "c", "squareness.csv", "height_mm") == [70, 140, 210, 280, 350]


def test_the_command_sets_keys_and_leaves_out_what_does_not_apply(tmp_path):
    options = ["--range-mm", "200", "--resolution-mm", "0.01", "--set", "type=Indicator"]
    ran = CliRunner().invoke(build_app(), ["init", "axis-deviation", str(tmp_path), *options])
    assert ran.exit_code == 0
    job = tomllib.loads((tmp_path / "job.toml").read_text("utf-8"))
    assert (job["instrument"]["range_mm"], job["instrument"]["resolution_mm"]) == (200, 0.01)
    assert "# gauge_half_width_mm = 0.0015" in (tmp_path / "job.toml").read_text("utf-8")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["job.toml", "rotation.csv"]


def test_nothing_is_written_beside_a_file_that_would_be_overwritten(tmp_path):
    (tmp_path / "force.csv").write_text("mine")
    with pytest.raises(InputError, match=r"force\.csv"):
        write_template("height-gauge", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("values", "told"),
    [
        ({"range_mm": -5}, "range_mm"),
        ({"range_mm": float("nan")}, "range_mm"),
        ({"resolution_mm": 10}, "resolution_mm"),
        ({"dispaly": "digital"}, "Did you mean display"),
        ({"type": "IV"}, "I, II, III"),
    ],
)
def test_a_bad_value_is_refused(tmp_path, values, told):
    with pytest.raises(InputError, match=told):
        write_template("thickness-gauge", tmp_path, values=values)
    assert not list(tmp_path.iterdir())
