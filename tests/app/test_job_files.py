import base64
import json
import shutil
from contextlib import suppress

import numpy as np
import pytest
import tifffile
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

import gaugemark
from gaugemark.datasets.images import encode_png
from gaugemark.job import load_job
from gaugemark.records.store import latest_record
from gaugemark.specs import SPECS
from gaugemark.words import InputError

MARKER = 'spec = "gauge-length-marker"\n'
FRAMES = MARKER + "[camera]\npixel_um = 10\n[marks]\npitch_mm = 10\n[frames]\n"
SENSOR = """spec = "axis-deviation"
[instrument]
type = "sensor"
[indication]
table = "indication.csv"
block_set = "Set A"
"""
LABORATORY = """name = "演示实验室"
logo = "logo.png"
[[standards]]
name = "Square"
serial = 17
valid_until = "2027年3月1日"
specs = ["axis-deviation"]
[[standards]]
name = "Video machine"
specs = "gauge-length-marker"
[[block_sets]]
name = "Set A"
sizes_mm = [[2, 2.0004]]
table = "blocks.csv"
[[block_sets]]
name = "Set B"
sizes_mm = [[2, 1.9990]]
"""


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def blank_png():
    return encode_png(np.zeros((11, 21), np.uint8))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MARKER + "[marks]\npich_mm = 10", r"\[marks\] pich_mm: not known. Did you mean pitch_mm"),
        (MARKER + "[marks]\npitch = 10", "Did you mean pitch_mm"),
        (MARKER + "[camara]\npixel_um = 1", r"\[camara\]: not known. Did you mean camera"),
        (MARKER + "[marks]\npitch_mm = 10\npixel_um = 6", r"Move it under \[camera\]"),
        (MARKER + "[rotation]\ntable = 'a'", "belongs to axis-deviation"),
        (MARKER + "[marks]\npitch_mm = 'ten'", r'pitch_mm: "ten" is not a number'),
        (MARKER + "[marks]\npitch_mm = nan", "not a number"),
        (MARKER + "[marks]\npitch_mm = true", "not a number"),
        (MARKER + "[marks]\npitch_mm = -10", "must be above 0"),
        (MARKER + "[marks]\npitch_mm = 10\ncount = 3.5", "not a whole number"),
        (MARKER + "[marks]\npitch_mm = 10\nkind = 'pinch'", "not one of .*punch"),
        (MARKER + "[marks]\ncount = 3", "pitch_mm: still to be entered"),
        (MARKER + "[certificate]\ndate = '01/12/2026'", "year first"),
        (MARKER + '[distances]\ntable = "data\\new.csv"', "single quotes"),
        (
            MARKER + "[distances]\ntable = 'gone.csv'",
            r"\[distances\] table: gone.csv was not found",
        ),
        (MARKER + "[camera]\npixel_um = 6\nfile = 'a.json'", "both pixel_um and file"),
        (MARKER + "[frames]\npattern = '*.png'", r"(?s)pitch_mm: still.*pixel_um / file: still"),
        (MARKER + "format = 2", "format 2.*newer gaugemark"),
        ("spec = 'marker'", "names no specification"),
    ],
)
def test_a_slip_in_the_job_file_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_job(write(tmp_path, {"job.toml": text}))


def test_values_as_people_type_them(tmp_path):
    text = MARKER + (
        "[certificate]\nnumber = 2026.10\ndate = 2026/12/1\ncustomer = ''\n"
        "[marks]\npitch_mm = '１０'\nkind = 'Punch'\nany_pairs = ['1-7', [1, 13]]\nreverse = '是'"
    )
    assert load_job(write(tmp_path, {"JOB.TOML": text})).settings == {
        "certificate": {"number": "2026.10", "date": "2026-12-01"},
        "marks": {"pitch_mm": 10, "kind": "punch", "any_pairs": [[1, 7], [1, 13]], "reverse": True},
    }


def test_every_missing_image_is_named_with_its_row(tmp_path):
    table = "image,x_mm,y_mm\na.png,0,0\nb.png,10,0\nc.png,20,0"
    write(tmp_path, {"job.toml": FRAMES + "table = 'f.csv'", "f.csv": table, "B.PNG": b""})
    with pytest.raises(InputError, match=r"(?s)f.csv, row 2: a.png was not.*row 4: c.png was not"):
        load_job(tmp_path)


def test_a_run_left_empty_on_some_rows_is_not_guessed(tmp_path):
    table = "image,run,x_mm,y_mm\na.png,2,0,0\na.png,,10,0"
    write(tmp_path, {"job.toml": FRAMES + "table = 'f.csv'", "f.csv": table, "a.png": b""})
    with pytest.raises(InputError, match="row 3: run is still to be entered"):
        load_job(tmp_path)


def test_tiles_give_the_stage_position_of_each_centre(tmp_path):
    tiles = "dim = 2\na.png; ; (0, 0)\nb.png; ; (1000, 50)\n"
    files = {"m/TileConfiguration.txt": tiles, "m/a.png": blank_png(), "m/b.png": blank_png()}
    write(tmp_path, files | {"job.toml": FRAMES + "tiles = 'm/TileConfiguration.txt'"})
    first, second = load_job(tmp_path).images
    assert second.name == "m/b.png"
    assert (second.x_mm - first.x_mm, second.y_mm - first.y_mm) == pytest.approx((10, -0.5))


def test_a_multi_page_file_gives_a_focus_table_its_pages(tmp_path):
    tifffile.imwrite(tmp_path / "s.tif", np.zeros((2, 8, 8), np.uint8), photometric="minisblack")
    job = "spec = 'thickness-gauge'\n[dial]\nfocus = 'z.csv'"
    write(tmp_path, {"job.toml": job, "z.csv": "image,z_mm\ns.tif,0\ns.tif,0.1"})
    assert [image.name for image in load_job(tmp_path).images] == ["s.tif#1", "s.tif#2"]
    write(tmp_path, {"z.csv": "image,z_mm\ns.tif,0\ns.tif,0.1\ns.tif,0.2"})
    with pytest.raises(InputError, match="on 3 rows, but it has 2 page"):
        load_job(tmp_path)


@pytest.fixture
def job_in_laboratory(tmp_path):
    files = {
        "laboratory.toml": LABORATORY,
        "logo.png": blank_png(),
        "blocks.csv": "标称值,实际值\n4,3.9998",
        "2026/a/job.toml": SENSOR,
        "2026/a/indication.csv": "reference_mm,1,2,3\n2,2.001,2.001,2.001\n4,4,4,4",
    }
    return write(tmp_path / "lab", files) / "2026/a"


def errors_mm(job):
    return [one.value for one in gaugemark.run(job).results if one.item == "indication_error"]


def test_a_job_takes_standards_and_blocks_from_the_laboratory_above(job_in_laboratory):
    assert errors_mm(job_in_laboratory) == pytest.approx([0.0006, 0.0002])
    record = latest_record(job_in_laboratory)
    assert record.settings["standards"] == [
        {"name": "Square", "serial": "17", "valid_until": "2027-03-01"},
        {"name": "Set A"},
    ]
    assert record.laboratory.name == "演示实验室"
    assert base64.b64decode(record.laboratory.logo.base64).startswith(b"\x89PNG")


def test_a_job_moved_away_from_its_laboratory_keeps_its_values(job_in_laboratory, tmp_path, cli):
    before = errors_mm(job_in_laboratory)
    moved = shutil.move(job_in_laboratory, tmp_path / "elsewhere")
    assert cli("verify", moved)[0] == 0
    code, out, _ = cli("run", moved, "--json")
    document = json.loads(out)
    assert (code, [result["value"] for result in document["results"]]) == (0, before)
    assert any("laboratory.toml was not found" in w["message"] for w in document["warnings"])


def test_a_block_size_a_thousand_times_off_is_refused(job_in_laboratory):
    write(job_in_laboratory.parents[1], {"blocks.csv": "nominal_mm,actual_mm\n4,3999.8"})
    with pytest.raises(InputError, match=r"laboratory.toml, \[block_sets\].*3999.8"):
        load_job(job_in_laboratory)


VALUES = st.recursive(
    st.booleans() | st.integers(-9, 10**12) | st.floats() | st.text("a1.-/ ", max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("x_mm"), inner),
    max_leaves=4,
)
PLACES = [
    (spec.name, section.name, key)
    for spec in SPECS.values()
    for section in spec.sections
    for key in (*(field.name for field in section.keys), "table", "columns")
]


@settings(max_examples=300)
@given(st.sampled_from(PLACES), VALUES)
def test_any_value_under_any_key_ends_in_a_job_or_a_clear_error(tmp_path_factory, place, value):
    spec, section, key = place
    text = tomlkit.dumps({"spec": spec, section: {key: value}})
    with suppress(InputError):
        job = load_job(write(tmp_path_factory.getbasetemp() / "any-job", {"job.toml": text}))
        assert job.spec.name == spec
