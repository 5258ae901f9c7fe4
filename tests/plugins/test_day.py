"""The laboratory's day in the real window, from the start page to the certificate."""

import tomllib
from datetime import UTC, date, datetime, timedelta

import pytest
from PIL import Image
from pypdf import PdfReader

from gaugemark.job.editing import JobEditor
from gaugemark.pipeline.running import run_job
from gaugemark.records.store import latest_record, record_numbers
from gaugemark.reports.exporting import write_document

TODAY = date.today()
LAST_YEAR = TODAY - timedelta(days=350)
POINTS_MM = (0.5, 1, 2, 3, 4, 5)
GAUGE = f"""spec = "thickness-gauge"
[instrument]
maker = "Example Works"
model = "T-5"
serial = "TG-0042"
range_mm = 5
resolution_mm = 0.01
display = "pointer"
type = "I"
[certificate]
number = "L-0017"
date = {LAST_YEAR}
issued = {LAST_YEAR}
customer = "Example Customer"
customer_address = "2 Example Road"
calibrated_by = "Operator D"
checked_by = "Checker B"
approved_by = "Approver C"
approver_title = "Head of the laboratory"
[environment]
temperature_c = 21
humidity_percent = 50
soak_h = 3
[indication]
table = "indication.csv"
"""
# The stroke; the dial's four; the roughness; the forces; the variability; then Enter below a table.
BEFORE_THE_POINTS = (5.6, 0.5, 55, 0.4, "0.15 0.14 0.15", 0.1, 0.8, 1.1, 1.4, "")
BEFORE_THE_POINTS += (2.501, 2.502, 2.501, 2.503, 2.502, "")
READINGS = (*BEFORE_THE_POINTS, 0.502, 1.003, 2.002, 3.004, 4.019, 5.005, "")


@pytest.fixture
def last_year(window, laboratory):
    job = laboratory / "earlier"
    job.mkdir()
    (job / "job.toml").write_text(GAUGE, encoding="utf-8")
    errors_mm = (0.001, 0.003, 0.001, 0.004, 0.002, 0.004)
    rows = (f"{at},{at + error:.3f}\n" for at, error in zip(POINTS_MM, errors_mm, strict=True))
    (job / "indication.csv").write_text("reference_mm,reading_mm\n" + "".join(rows))
    run_job(job)
    assert "L-0017" in write_document(job).path.name
    window.main.show_start()
    window.settle()
    return job


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(pdf).pages)


def calibrate_again(window):
    window.type("0042", enter=False)
    window.click("Calibrate again")
    window.type(20.5, 48, 4, "In order", "Operator A", *READINGS)


def test_a_returning_gauge_takes_at_most_12_clicks_and_6_typed_values(window, last_year):
    calibrate_again(window)
    assert window.finish.isVisible() and window.finish.preview.verticalScrollBar().maximum() > 1000
    assert not window.finish.issue_button.isEnabled()
    window.click("Sign off")
    window.click("OK")
    window.click("Issue certificate L-0018")
    besides_readings = len(window.typed) - sum(value != "" for value in READINGS)
    assert (window.clicks, besides_readings) == (4, 6)

    job, printed = window.desk.file.parent, text_of(window.finish.written)
    assert all(words in printed for words in ("L-0018", "Example Customer", "GB-1", str(TODAY)))
    assert not any(words in printed for words in ("DRAFT", "Operator D", str(LAST_YEAR)))
    record = latest_record(job)
    assert record.review.by == record.settings["certificate"]["calibrated_by"] == "Operator A"
    assert record.settings["uncertainty"]["block_um"] == 0.5
    errors_mm = [one.value for one in record.results if one.item == "indication_error"]
    assert errors_mm == pytest.approx([0.002, 0.003, 0.002, 0.004, 0.019, 0.005])

    window.click("‹ Start page")
    assert [one.certificate for one in window.page.listed] == ["L-0018", "L-0017"]
    window.click("History")
    assert [dot.shape for dot in window.page.plot.chart.dots if dot.U].count("triangle") == 1
    assert len(window.page.plot.chart.dots) == 2 * len(POINTS_MM)
    assert "4 mm went from 0.002 mm" in window.page.notes.text()


def test_doubts_block_the_sign_off_and_a_revision_is_asked_for(window, last_year):
    calibrate_again(window)
    window.turn_to("Enter")
    window.page.entry.sheet("day").form.inputs["certificate.checked_by"].lead_here()
    window.type("Operator A", enter=False)
    window.press("Tab")
    doubt = window.sheet.form.inputs["certificate.checked_by"].note
    assert doubt.isVisible() and "Operator A" in doubt.text()
    window.turn_to("Finish")
    assert not window.finish.sign_button.isEnabled()
    window.click("Confirm")
    window.click("OK")
    assert "reason" in window.dialog.message.text()
    window.give_reason("The checker is away")
    window.click("Sign off")
    window.give_reason()
    window.click("Issue certificate")
    first = window.finish.written

    window.turn_to("Enter")
    window.page.entry.sheet("indication").grid.lead_to(5)
    window.type(5.007)
    window.turn_to("Finish")
    assert not window.finish.issue_button.isEnabled()
    window.click("Sign off")
    window.give_reason()
    window.click("Issue revision L-0018-R1")
    window.press("Escape")
    assert list(first.parent.glob("*.pdf")) == [first]
    window.click("Issue revision")
    window.give_reason("A reading was miscopied")
    assert "A reading was miscopied" in text_of(window.finish.written)


def test_nothing_is_issued_but_what_was_previewed(window, last_year):
    calibrate_again(window)
    window.click("Sign off")
    window.give_reason()
    editor = JobEditor.open(window.desk.file)
    editor.set("certificate", "number", "L-0017")
    editor.save()
    window.click("Issue certificate L-0018")
    assert "nothing was issued" in window.page.banner.text()
    assert not window.finish.issue_button.isEnabled() and "is taken" in window.finish.notes.text()
    window.click("Use L-0018")
    window.click("Issue certificate L-0018")
    assert "L-0018" in window.finish.written.name


def test_a_new_laboratory_gets_to_its_first_certificate(window, tmp_path, choose):
    folder, until = tmp_path / "实验室", TODAY + timedelta(days=20)
    choose(folder)
    window.click("Another folder")
    window.type('示例计量所 <b>"A"', "1 Example Road")
    Image.new("RGB", (40, 20), "navy").save(tmp_path / "ours.png")
    choose(tmp_path / "ours.png")
    window.click("Browse")
    (tmp_path / "ours.png").unlink()
    window.click("Next")
    window.type("Checker B", "")
    window.fill(window.page.staff.form, {"checks": "yes"})
    window.click("Add another")
    window.type("Approver C", "Head")
    window.fill(window.page.staff.form, {"approves": "yes"})
    window.click("Next")
    window.type("Microscope", "", "M-1", "", "S-1", "", until)
    window.click("Thickness gauge")
    window.fill(window.page.standards.budgets["thickness-gauge"], {"machine_um": 2})
    window.click("Next")
    window.type("Blocks", "", "GB-1", "", "S-2", "", TODAY + timedelta(days=300))
    window.paste(window.page.block_sets.grid, "1\t1.0001\n2\t2.3\n")
    window.click("‹ Done")
    assert "not saved" in window.page.message.text()
    window.page.block_sets.grid.lead_to(1, "actual_mm")
    window.type(1.9999)
    window.click("‹ Done")
    assert f"runs out on {until}" in window.page.notes.text()
    saved = tomllib.loads((folder / "laboratory.toml").read_text(encoding="utf-8"))
    assert saved["block_sets"][0]["sizes_mm"] == [[1, 1.0001], [2, 1.9999]]

    window.click("New job")
    window.pick(window.dialog.kinds, "Thickness gauge")
    window.type("TG/1:*")
    window.type("Example Customer", "2 Example Road", "Example Works", "T-5", 5, 0.01)
    window.type("p", "I", "n", 20.5, 48, 4, "In order", "2026-001", "Operator A")
    window.type(*BEFORE_THE_POINTS, "GB-1", *READINGS[len(BEFORE_THE_POINTS) :])
    window.click("Sign off")
    window.click("OK")
    window.click("Issue certificate 2026-001")
    printed = text_of(window.finish.written)
    assert all(words in printed for words in ('<b>"A"', "TG/1:*", "M-1", "GB-1", "Approver C"))
    assert "DRAFT" not in printed and PdfReader(window.finish.written).pages[0].images
    assert window.desk.review.record.settings["uncertainty"] == {"machine_um": 2}


def test_the_start_page_lists_drafts_and_what_is_due_and_searches(window, last_year):
    window.click("Calibrate again")
    window.click("‹ Start page")
    page = window.page

    def listed():
        return [page.table.item(row, 4).text() for row in range(page.table.rowCount())]

    assert listed() == ["draft", "L-0017"]
    for tab, expected in ((1, ["draft"]), (2, ["L-0017"])):
        window.click(page.tabs, page.tabs.tabRect(tab).center())
        assert listed() == expected
    for text, expected in (("l-0017", ["L-0017"]), ("customer", ["draft", "L-0017"]), ("x9", [])):
        page.search.setText(text)
        assert listed() == expected
    assert not page.again_button.isEnabled()


def test_an_issued_job_keeps_its_standards_and_is_signed_with_a_key(window, last_year, tmp_path):
    file = last_year.parent / "laboratory.toml"
    file.write_text(file.read_text("utf-8").replace("S-1", "S-2"), encoding="utf-8")
    window.open(last_year)
    assert record_numbers(last_year) == [1]
    window.turn_to("Finish")
    window.click("Sign with a key")
    window.click("Print L-0017 again")
    window.fill(window.dialog.form, {"file": write_key(tmp_path, " pass "), "password": "pass"})
    window.click("Sign and issue")
    assert "password is wrong" in window.dialog.message.text()
    window.fill(window.dialog.form, {"password": " pass "})
    window.click("Sign and issue")
    assert b"/ByteRange" in window.finish.written.read_bytes()
    assert "S-1" in text_of(window.finish.written)


def write_key(folder, password):
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.hazmat.primitives.serialization import pkcs12

    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Example")
    days = (datetime.now(UTC) + timedelta(days=days) for days in (-1, 1))
    own = x509.CertificateBuilder(name, name, key.public_key(), 1, *days).sign(key, hashes.SHA256())
    lock = serialization.BestAvailableEncryption(password.encode())
    path = folder / "key.p12"
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"key", key, own, None, lock))
    return path
