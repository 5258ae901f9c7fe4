"""What a release stored must open whole in every later one.

Each numbered folder holds simulated jobs as that format's release wrote them. Never edit or
rewrite one: a new format gets a new folder.
"""

import json
import shutil
from pathlib import Path

import pytest

from gaugemark.datasets.camera_file import CAMERA_FORMAT, read_camera
from gaugemark.records.issued import ISSUED_FORMAT, read_issued
from gaugemark.records.model import AMENDMENT_FORMAT, RECORD_FORMAT
from gaugemark.records.register import REGISTER_FORMAT, read_register
from gaugemark.records.store import latest_record, read_record
from gaugemark.records.trail import read_trail
from gaugemark.storage.sealing import to_plain

HERE = Path(__file__).parent
JOBS = sorted(path.parent.relative_to(HERE).as_posix() for path in HERE.glob("*/*/job.toml"))


@pytest.fixture(params=JOBS)
def job(request, tmp_path):
    version, name = request.param.split("/")
    return shutil.copytree(HERE / version, tmp_path / version) / name


def assert_holds(opened, stored):
    """A later release may add keys, and may lose none."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(opened[key], value)
    elif isinstance(stored, list):
        for one, value in zip(opened, stored, strict=True):
            assert_holds(one, value)
    else:
        assert opened == stored


def test_there_is_a_sample_of_the_newest_formats():
    for version in (CAMERA_FORMAT, RECORD_FORMAT, AMENDMENT_FORMAT, ISSUED_FORMAT):
        assert f"{version}/marker" in JOBS


def test_records_and_amendments_open_whole(job):
    for path in (job / "records").iterdir():
        assert_holds(to_plain(read_record(job, int(path.stem))), json.loads(path.read_bytes()))
    lines = (job / "amendments.jsonl").read_bytes().splitlines()
    assert_holds(list(map(to_plain, read_trail(job))), list(map(json.loads, lines)))


def test_the_job_verifies_and_gives_its_documents(job, cli):
    assert cli("verify", job)[0] == 0
    for options in ((), ("--record",), ("--format", "xlsx"), ("--format", "dcc")):
        assert cli("report", job, *options)[0] == 0


def test_the_job_runs_again_with_its_amendments_to_within_its_uncertainties(job, cli):
    stored = latest_record(job)
    code, out, _ = cli("run", job, "--json")
    assert code == 0
    assert latest_record(job).amendments == stored.amendments
    for new, old in zip(json.loads(out)["results"], stored.results, strict=True):
        assert (new["item"], new["place"]) == (old.item, old.place)
        assert new["value"] == pytest.approx(old.value, abs=old.u)


def test_the_first_camera_file_and_register_keep_their_meaning():
    camera = read_camera(HERE / "1/camera.json")
    assert camera.offset_mm(159.5, -0.5, 160, 120) == pytest.approx((0.9695, 0.7271), abs=1e-4)
    issued = read_issued(HERE / "1/marker")
    assert [one.identifier for one in issued] == ["DEMO-0001", "DEMO-0001-R1"]


def test_the_first_releases_certificates_are_reprinted_under_their_numbers(cli, tmp_path):
    job = shutil.copytree(HERE / "1", tmp_path / "1") / "marker"
    assert "certificate-DEMO-0001-R1-zh" in cli("report", job, "--format", "dcc")[1]
    assert cli("run", job)[0] == 0
    for record, name in ((1, "DEMO-0001-zh"), (2, "DEMO-0001-R1-zh")):
        assert name in cli("report", job, "--format", "dcc", "--from-record", record)[1]
    assert len(read_issued(job)) == 2


def test_images_that_the_first_release_certified_are_doubted_for_another_serial(cli, tmp_path):
    job = shutil.copytree(HERE / "1", tmp_path / "1") / "marker"
    serial = latest_record(job).settings["instrument"]["serial"]
    path = job / "job.toml"
    path.write_text(path.read_text("utf-8").replace(f'"{serial}"', '"Another"', 1), "utf-8")
    assert cli("run", job)[0] == 0
    assert "images_certified" in [doubt.cause for doubt in latest_record(job).doubts]


def test_a_register_and_a_list_with_a_revision_open_whole():
    folder = HERE / f"register-{REGISTER_FORMAT}"
    path = folder / "certificates.jsonl"
    lines = list(map(json.loads, path.read_bytes().splitlines()))
    assert_holds(list(map(to_plain, read_register(path))), lines)
    listed = json.loads((folder / "reports/issued.json").read_bytes())["certificates"]
    assert_holds(list(map(to_plain, read_issued(folder))), listed)
    assert read_issued(folder)[-1].as_found.results
