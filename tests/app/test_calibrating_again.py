import csv
import shutil
import tomllib

import pytest

from gaugemark.job import load_job
from gaugemark.job.again import calibrate_again

READ = ("reading_mm", "force_n", "max_mm", "min_mm", "x_mm", "actual_mm", "square_mm", "image")
OF_THE_DAY = ("number", "date", "received", "issued", "calibrated_by", "checked_by", "approved_by")


def given(folder):
    """The job file's sections, without the keys that are left blank."""
    document = tomllib.loads((folder / "job.toml").read_text("utf-8"))
    return {
        name: {k: v for k, v in keys.items() if v != ""} if isinstance(keys, dict) else keys
        for name, keys in document.items()
    }


def column(path, name):
    return [row.get(name) for row in csv.DictReader(path.read_text("utf-8").splitlines())]


@pytest.mark.parametrize("name", ["ax", "di", "hg", "mk", "pt", "th"])
def test_the_instrument_customer_and_method_are_kept_and_nothing_of_the_day(
    shared, tmp_path, cli, name
):
    earlier = shared / "slips" / f"{name}-clean"
    old = given(earlier)
    code, out, _ = cli("init", old["spec"], tmp_path, "--from", earlier)
    new = given(tmp_path)
    assert code == 0 and "job.toml" in out
    del old["instrument"]["appearance"]
    assert new["instrument"] in (old["instrument"], old["instrument"] | {"new": False})
    assert (new["uncertainty"], new["standards"]) == (old["uncertainty"], old["standards"])
    assert new.get("marks", {}) == old.get("marks", {})
    assert new["certificate"]["customer"] == "Customer"
    assert not new["certificate"].keys() & OF_THE_DAY
    assert not any(new.get(section) for section in ("environment", "stroke", "roughness"))
    assert load_job(tmp_path).tables.keys() >= load_job(earlier).tables.keys()
    for table in tmp_path.glob("*.csv"):
        assert not any(cell for heading in READ for cell in column(table, heading)), table


def test_the_points_are_the_earlier_ones_unless_the_range_is_new(example, tmp_path):
    earlier = example("axis-deviation-sensor")
    (earlier / "rotation.csv").write_text("height_mm,max_mm,min_mm\n70,0.1,0\n140,0.2,0\n")
    calibrate_again(earlier, tmp_path / "same")
    assert column(tmp_path / "same" / "rotation.csv", "height_mm") == ["70", "140"]
    calibrate_again(earlier, tmp_path / "longer", values={"range_mm": 600})
    assert column(tmp_path / "longer" / "rotation.csv", "height_mm")[::3] == ["200", "400", "600"]


def test_pairs_of_marks_are_written_so_that_excel_keeps_them(example, tmp_path):
    calibrate_again(example("gauge-length-marker"), tmp_path / "new")
    places = column(tmp_path / "new" / "distances.csv", "place")
    assert (places[0], places[15]) == ("1~7", "front")


@pytest.mark.parametrize(("pattern", "is_kept"), [("X{x_mm}.png", True), ("../X{x_mm}.png", False)])
def test_a_camera_is_kept_and_no_way_to_the_earlier_images(tmp_path, pattern, is_kept):
    (earlier := tmp_path / "earlier").mkdir()
    (earlier / "X1.png").write_bytes(b"")
    (earlier / "camera.json").write_text("{}")
    (earlier / "job.toml").write_text(
        'spec = "gauge-length-marker"\n[instrument]\nmpe_mm = 0.10\n[camera]\n'
        f'file = "camera.json"\n[marks]\npitch_mm = 5\n[frames]\npattern = "{pattern}"\n'
    )
    paths = calibrate_again(earlier, new := tmp_path / "new")
    shutil.rmtree(earlier)
    assert given(new)["frames"] == ({"pattern": pattern} if is_kept else {"table": "frames.csv"})
    assert (new / given(new)["camera"]["file"]).is_file() and not list(new.glob("*.png"))
    assert all(path.is_file() for path in paths)
    assert "mpe_mm = 0.10 " in (new / "job.toml").read_text("utf-8")


def test_a_job_of_another_specification_is_refused(example, tmp_path, cli):
    code, _, err = cli(
        "init", "height-gauge", tmp_path / "new", "--from", example("thickness-gauge")
    )
    assert code == 2 and "thickness-gauge" in err
    assert not (tmp_path / "new").exists()
