import tomllib

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gaugemark.job import load_job
from gaugemark.job.editing import TOP, JobEditor
from gaugemark.job.template import write_template
from gaugemark.specs import SPECS
from gaugemark.words import InputError

JOB = """\
# 厚度表 from the north shop
spec = "thickness-gauge"

[instrument]  # as on its label
serial = 'A-1'   # scratched
range_mm = 10.0
resolution_mm = 0.01

[[standards]]
name = "Blocks"  # grade 5

[[standards]]
name = "Force gauge"

# Typed from the paper form.
[indication]
table = "示值.csv"
columns = {reading_mm = "Seen"}  # the form's word
"""
TABLE = "reference_mm,Seen\n1,1.002\n2,2.003\n"


@pytest.fixture
def editor(tmp_path):
    (tmp_path / "job.toml").write_text(JOB, encoding="utf-8")
    (tmp_path / "示值.csv").write_text(TABLE, encoding="utf-8")
    return JobEditor.open(tmp_path / "job.toml")


def comments(text):
    return [line[line.index("#") :] for line in text.splitlines() if "#" in line]


def test_only_the_changed_value_changes(editor):
    editor.set("instrument", "serial", "B-2")
    editor.set("instrument", "range_mm", 10)
    editor.save()
    assert editor.file.read_text(encoding="utf-8") == JOB.replace("A-1", "B-2")


def test_comments_outlive_clearing_adding_and_removing(editor):
    editor.set("instrument", "serial", None)
    editor.set("certificate", "customer", "委托方")
    editor.set(TOP, "laboratory", "none")
    editor.set_entries("standards", [{"name": "Blocks", "serial": "7"}])
    editor.set_rows(editor.spec.section("indication"), [{"reference_mm": 1.0, "reading_mm": 1.0}])
    editor.save()
    assert comments(editor.file.read_text(encoding="utf-8")) == comments(JOB)
    settings = load_job(editor.file).settings
    assert "serial" not in settings["instrument"]
    assert settings["certificate"] == {"customer": "委托方"}
    assert settings["standards"] == [{"name": "Blocks", "serial": "7"}]


def test_no_table_is_ever_overwritten(editor):
    section = editor.spec.section("indication")
    rows, kept = [dict(row) for row in editor.rows(section)], {}
    for reading_mm in (2.004, 2.005):
        kept |= {path: path.read_bytes() for path in editor.folder.rglob("*.[cx][sl]*")}
        rows[1]["reading_mm"] = reading_mm
        editor.set_rows(section, rows)
        editor.save()
        assert [row.values for row in load_job(editor.file).tables["indication"]] == rows
    assert len(kept) == 2
    assert all(path.read_bytes() == data for path, data in kept.items())


def test_an_edit_made_meanwhile_in_another_program_is_kept(editor):
    editor.set("instrument", "serial", "B-2")
    editor.file.write_text(JOB + "\n[stroke]\ntravel_mm = 10.7\n", encoding="utf-8")
    editor.save()
    assert load_job(editor.file).settings["stroke"] == {"travel_mm": 10.7}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_file_from_notepad_is_edited_alike(editor, encoding):
    editor.file.write_bytes(JOB.replace("\n", "\r\n").encode(encoding))
    editor = JobEditor.open(editor.file)
    editor.set("environment", "temperature_c", 20.5)
    editor.save()
    assert comments(editor.file.read_text(encoding="utf-8")) == comments(JOB)
    assert load_job(editor.file).settings["environment"] == {"temperature_c": 20.5}


@pytest.mark.parametrize("name", SPECS)
def test_a_template_keeps_every_comment(tmp_path, name):
    write_template(name, tmp_path)
    before = (tmp_path / "job.toml").read_text(encoding="utf-8")
    editor = JobEditor.open(tmp_path / "job.toml")
    for field in editor.spec.section("certificate").keys:
        editor.set("certificate", field.name, "2026-12-01")
    editor.save()
    after = editor.file.read_text(encoding="utf-8")
    assert comments(after) == comments(before)
    assert tomllib.loads(after)["certificate"]["customer"] == "2026-12-01"


@given(st.text(min_size=1))
@example('O\'Neil \\ "x"\n')
def test_any_text_comes_back_as_it_was_typed(tmp_path_factory, text):
    file = tmp_path_factory.mktemp("job") / "job.toml"
    file.write_text(JOB, encoding="utf-8")
    editor = JobEditor.open(file)
    for key in ("serial", "maker"):
        editor.set("instrument", key, text)
    editor.save()
    saved = JobEditor.open(file)
    assert saved.value("instrument", "serial") == saved.value("instrument", "maker") == text


def test_a_new_job_never_replaces_one(editor):
    with pytest.raises(InputError, match="already holds a job"):
        JobEditor.new(editor.folder, editor.spec)
