import shutil
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pytest

from gaugemark import version
from gaugemark.pipeline import detection
from gaugemark.pipeline.running import run_job
from gaugemark.records.store import open_job, store_record


@pytest.fixture
def marker(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "formats" / "1", tmp_path / "stored")
    return tmp_path / "stored" / "marker"


def test_the_code_is_known_by_its_text_whatever_its_line_ends(tmp_path, monkeypatch):
    installed = version.measuring_code()
    for package in version.MEASURING_PACKAGES:
        name = f"gaugemark.{package}"
        shutil.copytree(files(name), tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr("importlib.resources.files", lambda name: tmp_path / name)
    finder = tmp_path / "gaugemark.vision" / "marks" / "finder.py"
    finder.write_bytes(finder.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert version.measuring_code.__wrapped__() == installed
    finder.write_bytes(finder.read_bytes() + b"BETTER = True")
    assert version.measuring_code.__wrapped__() != installed


def test_detections_are_reused_only_from_the_same_code(marker):
    record, job = run_job(marker), open_job(marker)
    moved = tuple(
        replace(entry, detected_marks=tuple(replace(m, x_px=-1.0) for m in entry.detected_marks))
        for entry in record.images
    )
    for code, is_reused in ((version.measuring_code(), True), ("another", False)):
        stored = replace(record, images=moved, versions={**record.versions, "code": code})
        found = detection.detect(job, reuse=stored)
        assert (found.entries[0].detected_marks[0].x_px == -1.0) == is_reused


@pytest.mark.parametrize(("share_of_u", "added"), [(1e-5, 0), (0.01, 1)])
def test_another_computers_last_digits_add_no_record(marker, share_of_u, added):
    record = run_job(marker)
    results = tuple(replace(one, value=one.value + share_of_u * one.U) for one in record.results)
    marks = tuple(replace(one, deviation_mm=one.deviation_mm + 1e-9) for one in record.marks)
    again = store_record(marker, replace(record, results=results, marks=marks))
    assert again.number == record.number + added
