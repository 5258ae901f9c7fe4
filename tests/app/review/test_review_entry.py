"""What the window's pages rest on: typed entries, their judging, messages, and the laboratory."""

import re
import shutil
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.job import load_job
from gaugemark.job.editing import JobEditor
from gaugemark.job.laboratory_editing import LaboratoryEditor
from gaugemark.job.template import write_template
from gaugemark.measure.camera import Camera
from gaugemark.measure.ruler import Aim, distance_between
from gaugemark.pipeline.running import measure_job
from gaugemark.review.entry import ENTRY_FORMAT, Entry
from gaugemark.review.judging import judge
from gaugemark.review.places import FormWords
from gaugemark.review.starting import start_again, start_job
from gaugemark.specs import SPECS
from gaugemark.words import InputError, UserError

FORMATS = Path(__file__).parents[2] / "formats"
A_KEY = re.compile(r"\[[a-z_]+\]|\b[a-z]+_[a-z_]+\b|\.toml|\.csv", re.ASCII)
EXAMPLES = (
    *("gauge-length-marker", "thickness-gauge", "digital-indicator-checker"),
    *("height-gauge", "axis-deviation-sensor"),
)


def test_a_stored_entry_opens_whole_and_keeps_what_cannot_be_read(tmp_path):
    job = shutil.copytree(FORMATS / f"entry-{ENTRY_FORMAT}", tmp_path / "job") / "job.toml"
    (fault,) = Entry.open(job).save()
    assert (fault.place.section, fault.place.key) == ("environment", "temperature_c")
    loaded = load_job(job)
    assert loaded.setting("certificate", "customer") == "示例"
    assert loaded.tables["indication"][0].values["reading_mm"] == 0.502
    assert "2o.5" in (job.parent / "entry.json").read_text()


def test_no_message_on_a_slip_names_a_key_or_a_file_and_each_doubt_leads_somewhere(shared):
    jobs = sorted((shared / "slips").rglob("job.toml"))[::3]
    assert len(jobs) > 5
    for file in jobs:
        try:
            said = [(one.text, one.code) for one in measure_job(load_job(file)).warnings]
        except UserError as error:
            said = [(error.text, "error")]
        for text, code in said:
            for line, place in FormWords(file).of(text):
                assert not A_KEY.search(line.en + " " + line.zh), (file.parent.name, line)
                assert place or code not in ("doubtful_input", "error"), line


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_sheet_gives_the_errors_that_the_certificate_will(example, name):
    job = example(name) / "job.toml"
    entry, results = Entry.open(job), measure_job(load_job(job)).results
    for sheet in entry.sheets:
        judgement = judge(entry, sheet)
        assert judgement.level_of(sheet) != "wrong"
        if sheet.name == "indication":
            rows = entry.editor.rows(sheet.table)
            assert set(judgement.rows) >= {n for n, row in enumerate(rows) if row["reference_mm"]}
            worst = next(r for r in results if r.item == "indication_error" and r.at_mm)
            own = [
                float(judgement.rows[n][0].text.en.split()[0].replace("−", "-"))
                for n, row in enumerate(rows)
                if row["reference_mm"] == worst.at_mm and row.get("direction") != "reverse"
            ]
            in_um = "µm" in judgement.rows[max(judgement.rows)][0].text.en
            assert sum(own) / len(own) == pytest.approx(
                worst.value * 1000**in_um, abs=0.01 ** (2 - in_um)
            )


def test_the_laboratorys_file_keeps_its_comments_and_another_computers_change(tmp_path):
    file = tmp_path / "laboratory.toml"
    file.write_text('name = "A"  # kept\n')
    here, there = LaboratoryEditor(tmp_path), LaboratoryEditor(tmp_path)
    there.values["address"] = "Road"
    there.save()
    here.values["standards"].append({"name": "Blocks", "valid_until": "2027-01-31"})
    here.save()
    assert "# kept" in file.read_text() and LaboratoryEditor(tmp_path).values["address"] == "Road"
    assert [len(here.expiring(date(2026, 12, day))) for day in (30, 31)] == [0, 1]
    there.values["standards"].append({"name": "Other"})
    with pytest.raises(InputError, match="changed elsewhere"):
        there.save()


def test_a_returning_instrument_takes_the_standards_as_they_now_are(tmp_path):
    laboratory = LaboratoryEditor(tmp_path)
    laboratory.values["standards"] += [
        {"serial": serial, "certificate": "new", "uncertainty": {"thickness-gauge": inputs}}
        for serial, inputs in (("A", {"block_um": 0.3, "machine_um": 2}), ("B", {"block_um": 0.6}))
    ]
    laboratory.save()
    first = start_job(tmp_path, SPECS["thickness-gauge"], "CON", "")
    assert load_job(first).settings["uncertainty"] == {"block_um": 0.6, "machine_um": 2}
    editor = JobEditor.open(first)
    editor.set_entries("standards", [{"serial": "A", "certificate": "old"}])
    editor.set("uncertainty", "machine_um", 1)
    editor.set("uncertainty", "indicator_um", 9)
    editor.save()
    assert load_job(first).settings["uncertainty"]["machine_um"] == 1
    again = load_job(start_again(tmp_path, first, ""))
    assert again.settings["standards"] == [{"serial": "A", "certificate": "new"}]
    assert again.settings["uncertainty"] == {"block_um": 0.3, "machine_um": 2, "indicator_um": 9}


def test_a_new_key_stays_above_a_section_that_is_commented_out(tmp_path):
    file = write_template("gauge-length-marker", tmp_path)[0]
    editor = JobEditor.open(file)
    editor.set("frames", "screenshots", "*.png")
    editor.set("frames", "video_px", [0, 0, 640, 480])
    editor.set("camera", "from_stage", True)
    editor.save()
    file.write_text(file.read_text("utf-8").replace("# [points]", "[points]"), encoding="utf-8")
    saved = JobEditor.open(file)
    assert saved.value("frames", "screenshots") == "*.png" and saved.value("frames", "video_px")
    assert saved.value("camera", "from_stage") is True


@given(*[st.complex_numbers(max_magnitude=size) for size in (300, 2, 2)])
def test_the_ruler_is_the_same_either_way_and_pays_for_moving_the_stage(stage, one, other):
    camera, start = Camera(6.0, 0.006), Aim(0j, one, 0.5)
    there = distance_between(start, Aim(stage, other, 0.5), camera, 0.003)
    assert there == pytest.approx(distance_between(Aim(stage, other, 0.5), start, camera, 0.003))
    assert there[0] == pytest.approx(abs(stage + other - one), abs=1e-9)
    assert there[1] >= (2 * 0.003**2 + (0.003**2 / 3 if stage else 0)) ** 0.5 - 1e-9
