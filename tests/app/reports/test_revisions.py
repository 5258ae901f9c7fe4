import xml.etree.ElementTree as ET

import pytest

from gaugemark.reports import export, write_document
from gaugemark.words import InputError

CHANGED = "reference_mm,reading_mm\n0.5,0.502\n1,1.009\n"
CHANGED_AGAIN = "reference_mm,reading_mm\n0.5,0.502\n1,0.991\n"


def issue(job, **options):
    """Runs the job, and gives its certificate's number and the one that it replaces."""
    job.run()
    root = ET.parse(export(job.folder, "dcc", **options))
    return root.findtext(".//{*}uniqueIdentifier"), root.findtext(".//{*}replacedUniqueIdentifier")


def test_changed_results_take_the_next_revision(job, pages, dcc_schema):
    job.run()
    first = export(job.folder, lang="en")
    kept = first.read_bytes()
    assert issue(job.readings(CHANGED)) == ("JZ/2026-001-R1", "JZ/2026-001")
    dcc_schema.validate(str(export(job.folder, "dcc")), use_location_hints=False)
    texts = pages(export(job.folder, lang="en"))
    assert "Revision 1. This certificate replaces certificate JZ/2026-001." in texts[0]
    assert all("JZ/2026-001-R1" in text for text in texts)
    assert first.read_bytes() == kept
    assert issue(job.readings(CHANGED_AGAIN)) == ("JZ/2026-001-R2", "JZ/2026-001-R1")


def test_a_certificate_written_elsewhere_counts(job, tmp_path):
    issue(job, out=tmp_path / "first.xml")
    assert issue(job.readings(CHANGED))[0] == "JZ/2026-001-R1"


def test_a_reprint_keeps_its_number(job):
    issue(job)
    issue(job.readings(CHANGED))
    job.readings(CHANGED + "\n")
    assert job.run().number == 3
    assert issue(job, lang="en") == ("JZ/2026-001-R1", "JZ/2026-001")


def test_runs_drafts_and_workbooks_are_not_issues(job):
    job.run()
    export(job.folder, "xlsx")
    export(job.folder, record=True)
    issue(job.edit(certificate={"issued": ""}))
    assert issue(job.complete().readings(CHANGED)) == ("JZ/2026-001", None)


def test_a_corrected_customer_is_a_revision(job):
    issue(job)
    assert issue(job.edit(certificate={"customer": "Corrected"}))[0] == "JZ/2026-001-R1"


def test_a_new_number_for_the_same_calibration_names_the_old(job):
    issue(job)
    assert issue(job.edit(certificate={"number": "B"})) == ("B-R1", "JZ/2026-001")


def test_a_folder_reused_for_another_instrument_starts_afresh(job):
    issue(job)
    job.edit(certificate={"number": "B"}, instrument={"serial": "S-43"})
    assert issue(job) == ("B", None)


def test_a_damaged_register_is_refused(job):
    issue(job)
    (job.folder / "reports" / "issued.json").write_text("{", "utf-8")
    with pytest.raises(InputError, match=r"issued\.json"):
        export(job.folder)


def test_a_register_that_cannot_be_written_is_told(job, tmp_path):
    job.run()
    (job.folder / "reports").write_text("a file in the folder's place", "utf-8")
    written = write_document(job.folder, "dcc", out=tmp_path / "certificate.xml")
    assert written.path.is_file()
    assert "will not know that it replaces" in written.notes[-1].en
