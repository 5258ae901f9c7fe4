import shutil
import xml.etree.ElementTree as ET
from dataclasses import replace

import pypdf
import pytest
import tomlkit

from gaugemark.datasets.simulate.dial_job import write_dial_job
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.job import load_job
from gaugemark.pipeline import amending
from gaugemark.pipeline.running import run_job
from gaugemark.records.store import latest_record
from gaugemark.records.trail import append_amendment
from gaugemark.reports import export, write_document
from gaugemark.reports.plots import deviation_svg

MARKS, RUNS = 6, 2


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    """A marker job with one mark placed by hand, signed off."""
    folder = tmp_path_factory.mktemp("marker")
    write_marker_job(folder, count=MARKS, runs=RUNS, defects=())
    entry = run_job(folder).images[0]
    mark = entry.marks[0]
    moved = amending.place(load_job(folder), entry, round(mark.x_px) + 0.125, mark.y_px, index=0)
    append_amendment(folder, moved, "Operator", "Glare on the rim")
    append_amendment(folder, amending.sign_off(run_job(folder)), "Reviewer", "Review complete")
    run_job(folder)
    return folder


def picture_count(path):
    return sum(len(page.images) for page in pypdf.PdfReader(path).pages)


def test_each_typed_reading_and_budget_line_is_there(example, text_of):
    job = example("height-gauge")
    record = job.run()
    text = text_of(export(job.folder, record=True, lang="en")).replace("−", "-")
    for section in ("indication", "squareness", "variability"):
        assert all(f"{row.values['reading_mm']:.4f}" in text for row in record.tables[section])
    for result in record.results:
        assert all(
            term.label.en in text and f"{term.u * 1000:.3f}" in text for term in result.budget
        )
    assert "Result ± U" in text  # the plot's legend


def test_a_marker_job_shows_its_marks_images_and_amendments(reviewed, text_of):
    record = latest_record(reviewed)
    path = export(reviewed, record=True, lang="en")
    text = text_of(path)
    assert all(f"{mm:.4f}" in text for mark in record.marks for mm in mark.runs_mm.values())
    assert all(file.sha256 in text for file in record.inputs)
    moved = record.amendments[0]
    for wanted in ("Glare on the rim", "Placed by hand", "Reviewer, 20", "Deviation of each mark"):
        assert wanted in text
    assert all(f"x_px = {round(one['x_px'], 3)}" in text for one in (moved.after, moved.detected))
    assert picture_count(path) > MARKS * RUNS


def test_a_changed_or_missing_image_is_named_and_not_drawn(reviewed, tmp_path, text_of):
    folder = shutil.copytree(reviewed, tmp_path / "copy")
    before = picture_count(export(folder, record=True))
    gone, changed, other = (folder / one.image for one in latest_record(folder).images[-3:])
    gone.unlink()
    shutil.copyfile(other, changed)
    written = write_document(folder, record=True, lang="en")
    text = text_of(written.path)
    assert f"{gone.name} Not shown: missing" in text
    assert f"{changed.name} Not shown: changed" in text
    assert picture_count(written.path) <= before - 2
    assert f"1 of {MARKS * RUNS} images" in written.notes[-1].en


def test_records_kept_apart_take_their_images_from_the_job(reviewed, tmp_path):
    shutil.copytree(reviewed / "records", tmp_path / "records")
    assert picture_count(export(tmp_path, record=True)) == 0
    assert picture_count(export(tmp_path, record=True, images_folder=reviewed)) > MARKS * RUNS


def test_a_dial_job_shows_each_image_and_its_focus_curves(tmp_path, text_of):
    write_dial_job(tmp_path)
    job_file = tmp_path / "job.toml"
    document = tomlkit.parse(job_file.read_text("utf-8"))
    del document["indication"]  # the repeats are readings enough
    job_file.write_text(tomlkit.dumps(document), "utf-8")
    record = run_job(tmp_path)
    path = export(tmp_path, record=True, lang="en")
    assert picture_count(path) == len(record.images)
    assert "Sharpness in the focus stack" in text_of(path)


def test_the_deviation_plot_draws_each_mark_at_its_height(reviewed):
    record = latest_record(reviewed)
    marks = [replace(mark, deviation_mm=0.001 * mark.mark**2) for mark in record.marks]
    svg = ET.fromstring(deviation_svg(replace(record, marks=(*marks[:2], *marks[3:])), "en"))
    heights = [float(dot.get("cy")) for dot in svg.findall("{*}circle")[: MARKS - 1]]
    rises = [(heights[0] - height) / (heights[0] - heights[1]) for height in heights]
    assert rises == pytest.approx([(n**2 - 1) / 3 for n in (1, 2, 4, 5, 6)], rel=0.02)
    assert "Missed" in svg.itertext()
