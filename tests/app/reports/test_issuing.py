"""Numbers, the register, stale records, and what is never written over."""

import json
import shutil
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from gaugemark.pipeline import amending
from gaugemark.pipeline.running import confirm_doubts, run_job
from gaugemark.records.confirming import open_doubts
from gaugemark.records.issued import content_sha256, read_issued
from gaugemark.records.store import store_record
from gaugemark.records.trail import append_amendment
from gaugemark.reports import export, issuing, write_document
from gaugemark.words import InputError, Notice

ERRORS_UM = (2, 3, -4, 5, 1, -2, 6, 0, -1, 4, -3)
POINTS_MM = (0.5, *range(1, 11))


def readings(shift_um=0):
    pairs = zip(POINTS_MM, ERRORS_UM, strict=True)
    rows = (f"{at},{at + (error + shift_um) / 1000:.3f}\n" for at, error in pairs)
    return "reference_mm,reading_mm\n" + "".join(rows)


def number_of(job, **options):
    return ET.parse(export(job.folder, "dcc", **options)).findtext(".//{*}uniqueIdentifier")


@pytest.fixture
def laboratory(tmp_path):
    (tmp_path / "laboratory.toml").write_text('name = "The Institute"', "utf-8")
    return tmp_path


@pytest.fixture
def another(job):
    """The same job for another instrument, as yet with no record or certificate."""

    def make(serial, number="JZ/2026-001", shift_um=1):
        folder = job.folder.with_name(serial)
        shutil.copytree(job.folder, folder, ignore=shutil.ignore_patterns("re[cp]or[dt]s"))
        made = type(job)(folder).readings(readings(shift_um))
        return made.edit(instrument={"serial": serial}, certificate={"number": number})

    return make


@pytest.mark.parametrize("change", ["setting", "table", "amendment"])
def test_a_job_changed_since_its_record_must_be_run(job, cli, change, text_of):
    record = job.run()
    first = export(job.folder, "dcc")
    if change == "setting":
        job.edit(certificate={"customer": "Another customer"})
    elif change == "table":
        job.readings(readings())
    else:
        append_amendment(job.folder, amending.sign_off(record), "Checker", "Done")
    code, out, message = cli("report", job.folder)
    assert (code, out) == (2, "")
    assert "gaugemark run" in message
    first.unlink()
    assert cli("report", job.folder, "--format", "dcc", "--from-record", 1)[0] == 0
    assert "Example customer" in text_of(first)


def test_an_earlier_record_is_reprinted_or_a_draft_and_never_issued(job, text_of):
    job.run()
    job.readings(readings()).run()
    assert number_of(job) == "JZ/2026-001"
    job.readings(readings(1)).run()
    assert number_of(job) == "JZ/2026-001-R1"
    assert number_of(job, from_record=2) == "JZ/2026-001"
    assert "DRAFT" in text_of(export(job.folder, "dcc", lang="en", from_record=1))
    assert len(read_issued(job.folder)) == 2
    with pytest.raises(InputError, match="no record 9"):
        export(job.folder, from_record=9)


@pytest.mark.parametrize("format", ["pdf", "dcc"])
def test_with_the_list_lost_a_certificate_is_known_by_its_file(job, format):
    job.run()
    first = export(job.folder, format)
    kept = first.read_bytes()
    (job.folder / "reports" / "issued.json").unlink()
    job.readings(readings()).run()
    assert "-R1-" in export(job.folder, format).name
    with pytest.raises(InputError, match="not written over"):
        export(job.folder, format, out=first)
    assert first.read_bytes() == kept


def test_an_unknown_file_under_a_certificates_name_stays(job):
    job.run()
    first = export(job.folder, "dcc")
    first.write_bytes(b"sealed by another program")
    assert export(job.folder, "dcc") != first
    assert first.read_bytes() == b"sealed by another program"


def test_any_number_gives_a_name_that_windows_allows(job):
    number = '长字<2026>:"1"/2\\3|4?5*.'
    job.edit(certificate={"number": number}).run()
    path = export(job.folder, "dcc")
    assert path.parent == job.folder / "reports"
    assert not set(path.name) & set('<>:"/\\|?*')
    assert number_of(job) == number


def test_the_register_proposes_and_guards_numbers(laboratory, job, another):
    assert issuing.next_number(laboratory / "not yet made") is None
    job.run()
    number_of(job)
    assert issuing.next_number(laboratory / "not yet made") == "JZ/2026-002"
    second = another("S-43", "jz/2026-001 ")
    second.run()
    with pytest.raises(InputError, match=r"is taken.*S-42.*2026-002"):
        number_of(second)
    assert not (second.folder / "reports").exists()
    second.edit(certificate={"number": "JZ/2026-002"}).run()
    assert number_of(second) == "JZ/2026-002"


def test_a_folder_copied_whole_does_not_revise_the_first_instruments_certificate(laboratory, job):
    job.run()
    number_of(job)
    copy = type(job)(shutil.copytree(job.folder, laboratory / "copy"))
    copy.readings(readings()).edit(instrument={"serial": "S-43"}).run()
    with pytest.raises(InputError, match="is taken"):
        number_of(copy, reason="Another gauge")


def test_a_serial_number_is_corrected_only_with_a_reason(laboratory, job):
    job.run()
    number_of(job)
    job.edit(instrument={"serial": "S-24"}).run()
    with pytest.raises(InputError, match="another number"):
        number_of(job)
    assert number_of(job, reason="Mistyped") == "JZ/2026-001-R1"


def test_of_several_that_issue_one_number_at_once_one_gets_it(laboratory, another):
    jobs = [another(f"S-{n}", shift_um=n) for n in range(4)]
    for one in jobs:
        one.run()

    def attempt(one):
        try:
            return number_of(one)
        except InputError:
            return ""

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(attempt, jobs)) == ["", "", "", "JZ/2026-001"]
    assert len((laboratory / "certificates.jsonl").read_bytes().splitlines()) == 1


def test_a_new_register_takes_in_earlier_certificates_and_outlives_a_cut_line(
    tmp_path, job, another
):
    job.run()
    number_of(job)
    (tmp_path / "laboratory.toml").write_text('name = "The Institute"', "utf-8")
    for serial, number, shift_um in (("S-43", "JZ/2026-002", 1), ("S-44", "JZ/2026-003", 2)):
        assert issuing.next_number(tmp_path) == number
        other = another(serial, number, shift_um)
        other.run()
        number_of(other)
        with (tmp_path / "certificates.jsonl").open("ab") as register:
            register.write(b'{"issue": {"num')
    lines = (tmp_path / "certificates.jsonl").read_bytes().splitlines()[:-1]
    assert [json.loads(line)["issue"]["serial"] for line in lines] == ["S-42", "S-43", "S-44"]


def test_readings_certified_for_another_instrument_keep_it_a_draft(laboratory, job, another):
    job.readings(readings()).run()
    number_of(job)
    assert not open_doubts(another("S-44", "C", shift_um=1).run())
    second = another("S-43", "B", shift_um=0)
    record = second.run()
    (warning,) = (one for one in record.warnings if one.code == "doubtful_input")
    assert "S-42" in warning.message
    assert export(second.folder, "dcc").name == "certificate-draft-zh.xml"
    confirm_doubts(second.folder, "Checker", "Measured again, with the same readings")
    assert export(second.folder, "dcc").name == "certificate-B-zh.xml"


def test_a_revision_says_what_and_why_and_the_record_who(job, cli, text_of):
    job.readings(readings()).run()
    number_of(job)
    job.readings(readings().replace("2,1.996", "2,1.998")).edit(certificate={"customer": "Other"})
    assert cli("run", job.folder, "--by", "Operator B", "--reason", "Miscopied")[0] == 0
    for format in ("pdf", "dcc"):
        text = text_of(export(job.folder, format, lang="en", reason="A reading was miscopied"))
        assert "Reason: A reading was miscopied" in text
        assert "Customer: was Example customer, now Other" in text
        assert "2 mm: was −0.004 mm" in text
    text = text_of(export(job.folder, "xlsx", lang="en"))
    assert "Operator B" in text
    assert "row 4" in text
    assert "1.996 mm 1.998 mm Miscopied" in text


def test_how_a_table_was_read_is_for_the_original_record_alone(job, text_of):
    record = job.run()
    number_of(job)
    read = Notice("table_read", "Passed over the means.", "已略过平均值。")
    noted = replace(record, warnings=(*record.warnings, read))
    assert content_sha256(noted) == content_sha256(record)
    store_record(job.folder, noted)
    assert number_of(job, reason="No cause") == "JZ/2026-001"
    assert read.message in text_of(export(job.folder, "xlsx", lang="en"))
    shutil.rmtree(job.folder / "reports")
    assert read.message not in text_of(export(job.folder, "dcc", lang="en"))


def test_step_by_step_nothing_is_issued_before_the_sign_off_or_revised_without_a_reason(job):
    def sign_off():
        append_amendment(job.folder, amending.sign_off(job.run()), "Checker", "Done")
        return run_job(job.folder)

    pages = issuing.preview(job.folder, job.run(), "zh", ppi=20)
    assert [page[:4] for page in pages[:3]] == [b"\x89PNG"] * 3
    with pytest.raises(InputError, match="signed off"):
        issuing.issue(job.folder, "dcc")
    assert not (job.folder / "reports").exists()
    assert issuing.standing(job.folder, sign_off()).state == "first"
    issuing.issue(job.folder, "dcc", by="Approver")
    job.readings(readings())
    assert issuing.standing(job.folder, sign_off()).state == "revision"
    with pytest.raises(InputError, match="needs a reason"):
        issuing.issue(job.folder, "dcc")
    issuing.issue(job.folder, "dcc", reason="Measured again")
    assert "A reprint" in write_document(job.folder, "dcc").notes[0].en
    assert read_issued(job.folder)[0].by == "Approver"
