"""What the customer reads, and how it is set."""

import io
import re
import shutil
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from gaugemark.measure.camera import assumed_scale_notice, typed_camera
from gaugemark.measure.specimen import notices
from gaugemark.reports import customer, export, write_document
from gaugemark.reports.blocks import Document, Heading, Paragraph, Points
from gaugemark.reports.pdf import render_pages, render_pdf
from gaugemark.words import Notice, Text

OF_THE_JOB = re.compile(r"\[\w+\]|[a-z]_[a-z]|--\w|\.(csv|toml|png)|seed|种子|请|Check ")


def test_no_warning_brings_a_key_a_flag_a_file_or_a_seed(job):
    camera = typed_camera(6.0)
    warnings = (
        *assumed_scale_notice(camera),
        notices.extra(4, 1.2, "frames/a.png", 3, 3),
        notices.extra(None, 1.2, "frames/a.png", 3, 3),
        notices.rivals(2, ["frames/a.png"]),
        notices.displaced(7, 0.4, "frames/a.png"),
        notices.camera_mismatch(camera, camera),
        notices.dragged(9, "frames/a.png"),
        Notice("too_few_points", "indication.csv is short.", "indication.csv 太短。"),
        Notice("a_later_code", "Give [dial] axis_deg.", "请填写 [dial] axis_deg。"),
    )
    drawn = Text("Drawn at random (seed 12).", "随机抽取（随机种子 12）。")
    record = replace(job.run(), warnings=warnings, remarks=(drawn,))
    first_release = replace(record, warnings=tuple(replace(one, cause=None) for one in warnings))
    for one in (record, first_release):
        told = [*customer.departures(one), *customer.observations(one), *customer.remarks(one)]
        assert not OF_THE_JOB.search(" ".join(text.en + text.zh for text in told))
        assert len(customer.departures(one)) == 1
        for fact in ("0.1 %", "near mark 4", "Mark 7 lies", "Mark 9 is dragged", "at random."):
            assert any(fact in text.en for text in told)


def test_the_certificate_tells_of_assumed_inputs_and_the_record_names_them(job, text_of):
    job.run()
    for format in ("pdf", "dcc"):
        text = text_of(export(job.folder, format, lang="en"))
        assert "taken from the specification's example" in text
        assert not OF_THE_JOB.search(text)
    assert "block_um" in text_of(export(job.folder, "xlsx"))


def test_signs_limits_standards_and_the_plot(job, text_of):
    standard = {"name": "Blocks", "serial": "B-7", "certificate": "C", "valid_until": "2027-06-30"}
    job.edit(standards=[standard | {"range": "(0.5–100) mm", "issued_by": "The Institute"}])
    job.edit(certificate={"place": "长度室", "place_en": "Room of length"}).run()
    text = text_of(export(job.folder, lang="en"))
    assert not re.search(r"\s-\d", text)
    for wanted in ("−0.004", "±0.020 mm", "Figure 1", "(0.5–100) mm", "The Institute", "Room of"):
        assert wanted in text
    dcc = text_of(export(job.folder, "dcc"))
    assert all(wanted in dcc for wanted in ("-0.004", "(0.5–100) mm", "The Institute", "长度室"))


def test_a_typed_limit_keeps_its_zeros(example, text_of):
    job = example("gauge-length-marker").edit(instrument={"mpe_mm": 0.125})
    path = job.folder / "job.toml"
    path.write_text(path.read_text("utf-8").replace("0.125", "0.100"), "utf-8")
    job.run()
    text = text_of(export(job.folder, "dcc", lang="en"))
    assert "error: 0.100 mm" in text
    assert "±0.100 mm" in text


@pytest.mark.parametrize(("months", "advice"), [(None, "one year"), (6, "6 months"), (0, None)])
def test_the_interval_can_be_changed_or_left_out(job, months, advice, text_of):
    job.edit(certificate={"interval_months": months}).run()
    found = re.search(r"advised within (.*?)\.", text_of(export(job.folder, "dcc", lang="en")))
    assert (found and found[1]) == advice


def test_places_typed_in_chinese_are_english_on_an_english_certificate(example, text_of):
    job = example("height-gauge")
    table = job.folder / "force.csv"
    typed = table.read_text("utf-8").replace("upper", "上端").replace("lower", "位置2")
    table.write_text(typed, "utf-8")
    job.run()
    english, chinese = (text_of(export(job.folder, "dcc", lang=lang)) for lang in ("en", "zh"))
    assert "upper" in english and "position 2" in english
    assert "上端" in chinese and "位置2" in chinese


def test_results_before_adjustment_stand_beside_those_after(job, text_of, dcc_schema):
    before = type(job)(shutil.copytree(job.folder, job.folder.with_name("as found")))
    before.readings("reference_mm,reading_mm\n0.5,0.512\n1,1.013\n5,5.016\n10,10.019\n")
    job.edit(certificate={"before_adjustment": "..\\as found"}).run()
    written = write_document(job.folder, "dcc")
    assert "draft" in written.path.name
    assert "has not been run" in written.notes[0].en
    before.run()
    path = export(job.folder, "dcc")
    dcc_schema.validate(str(path), use_location_hints=False)
    values = [
        [
            point.findall("{*}quantity")[1].findtext(".//{*}value")
            for point in one.findall(".//{*}list")
        ]
        for one in ET.parse(path).findall(".//{*}measurementResult")
    ]
    assert values == [["0.002", "0.003", "-0.004", "0.005"], ["0.012", "0.013", "0.016", "0.019"]]
    shutil.rmtree(before.folder)  # a reprint does not need it
    text = text_of(export(job.folder, lang="en"))
    assert re.search("after adjustment.* 0.005 .*before adjustment.* 0.019 .*Before adj", text)
    assert "DRAFT" not in text


def test_an_axis_instrument_has_the_columns_of_its_appendices(example, text_of):
    job = example("axis-deviation-sensor")
    record = job.run()
    certificate, original = (text_of(export(job.folder, record=one)) for one in (False, True))
    assert "校准长度 / mm 测量值 / mm 示值误差 / mm" in certificate
    assert " 10 9.9990 −0.0010 0.0030 " in certificate
    assert "测量截面位置 测量截面和底面距离 / mm 示值误差 / mm" in certificate
    turns = [row.values for row in record.tables["rotation"] if row.values["height_mm"] == 100]
    swings = " ".join(f"{turn['max_mm'] - turn['min_mm']:.3f}" for turn in turns)
    assert f" 1 100 {swings} 0.059 0.059 0.016 " in original


@pytest.mark.parametrize("mark", "：！？")
def test_chinese_punctuation_stands_left_in_its_square(mark):
    ppi = 150
    (png,) = render_pages(Document("", "en", "", "", [Paragraph(mark)]), ppi)
    body = np.asarray(Image.open(io.BytesIO(png)).convert("L"))[ppi : 2 * ppi]
    middle_pt = np.nonzero(body < 128)[1].mean() * 72 / ppi - 20 / 25.4 * 72
    assert 0 < middle_pt / 9.5 < 0.35  # the Japanese forms stand at 0.5


def test_no_page_holds_a_few_stray_lines(pages):
    for count in range(35, 46):
        lines = [Paragraph(f"line {n}") for n in range(count)]
        closing = [Heading("Notes"), Points(["line a", "line b"]), Paragraph("End", "end")]
        last = pages(render_pdf(Document("", "en", "", "", [*lines, *closing])))[-1]
        assert last.count("line") >= 8
