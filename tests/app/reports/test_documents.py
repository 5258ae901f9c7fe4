"""What all four documents have in common."""

import re
import shutil
from decimal import Decimal

import pytest

from gaugemark.reports import export, write_document
from gaugemark.reports.particulars import missing_fields
from gaugemark.words import InputError

DOCUMENTS = [("pdf", False), ("pdf", True), ("xlsx", False), ("dcc", False)]
EXAMPLES = [
    "axis-deviation-indicator",
    "axis-deviation-sensor",
    "digital-indicator-blocks",
    "digital-indicator-checker",
    "gauge-length-marker",
    "height-gauge",
    "thickness-gauge",
]
VERDICT = re.compile(r"\b(pass|fail)(ed|es|s)?\b|conform|合格|符合", re.IGNORECASE)
MARKED = re.compile("draft|草稿|simulated|模拟|revision|修订", re.IGNORECASE)
CUSTOMER = '=1+1 #panic("x") <b>&$a_b$'


def four(job, lang="zh"):
    return [export(job.folder, format, record, lang) for format, record in DOCUMENTS]


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_gives_each_document(example, name, lang, text_of, dcc_schema):
    job = example(name).complete()
    record = job.run()
    paths = four(job, lang)
    assert len(set(paths)) == 4
    dcc_schema.validate(str(paths[3]), use_location_hints=False)
    for path in paths:
        text = text_of(path)
        assert "JZ/2026-001" in text
        assert not VERDICT.search(text), path
        assert not MARKED.search(text), path
    printed = {
        Decimal(one.replace("−", "-")) for one in re.findall(r"−?\d+\.?\d*", text_of(paths[0]))
    }
    for result in record.results:
        value = Decimal(result.reported.value)
        assert value in printed or value * 1000 in printed, result


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_a_customers_name_is_only_ever_text(job, lang, text_of, dcc_schema):
    job.edit(certificate={"customer": CUSTOMER}).run()
    paths = four(job, lang)
    dcc_schema.validate(str(paths[3]), use_location_hints=False)
    assert all(CUSTOMER in text_of(path) for path in paths)


def test_a_control_character_is_spelt_out(job, text_of):
    job.edit(certificate={"customer": "A\x07B"}).run()
    assert all("A[U+0007]B" in text_of(path) for path in four(job))


@pytest.mark.parametrize(
    ("section", "key"),
    [
        ("certificate", "number"),
        ("certificate", "date"),
        ("certificate", "customer"),
        ("certificate", "approver_title"),
        ("instrument", "serial"),
        ("environment", "temperature_c"),
    ],
)
def test_an_empty_required_field_makes_a_draft(job, section, key, text_of, dcc_schema):
    assert len(missing_fields(job.edit(**{section: {key: ""}}).run())) == 1
    paths = four(job, "en")
    dcc_schema.validate(str(paths[3]), use_location_hints=False)
    assert all("DRAFT" in text_of(path) for path in paths)
    assert f"[{section}] {key}" in write_document(job.folder, "dcc").notes[0].en


def test_a_job_with_no_particulars_still_gives_a_valid_dcc(example, dcc_schema):
    job = example("gauge-length-marker")
    job.run()
    dcc_schema.validate(str(export(job.folder, "dcc")), use_location_hints=False)


def test_only_a_specification_without_a_number_needs_one_from_the_job(job, example):
    without = {"certificate": {"specification": None, "place": None, "received": None}}
    assert missing_fields(job.edit(**without).run()) == []
    marker = example("gauge-length-marker").complete().edit(**without)
    assert [gap.en for gap in missing_fields(marker.run())] == ["Specification"]


def test_a_standard_needs_its_traceability(job):
    record = job.edit(standards=[{"name": "Gauge blocks", "serial": "1"}]).run()
    assert len(missing_fields(record)) == 2


def test_simulated_data_are_marked(job, text_of):
    job.edit(simulated=True).run()
    assert all("模拟数据" in text_of(path) for path in four(job))


def test_departures_are_listed(job, text_of):
    record = job.edit(environment={"temperature_c": 31}).run()
    (departure,) = (one for one in record.warnings if one.code == "environment")
    assert all(departure.message in text_of(path) for path in four(job, "en"))


def test_the_record_alone_is_enough(job, tmp_path, text_of):
    job.run()
    shutil.copytree(job.folder / "records", tmp_path / "apart" / "records")
    for format, record in DOCUMENTS:
        assert "Example customer" in text_of(export(tmp_path / "apart", format, record))


@pytest.mark.parametrize("name", ["job.toml", "indication.csv", "records/0001.json"])
def test_no_document_is_written_over_the_jobs_own_files(job, name):
    job.run()
    before = (job.folder / name).read_bytes()
    with pytest.raises(InputError, match="not written over"):
        export(job.folder, out=job.folder / name)
    assert (job.folder / name).read_bytes() == before
