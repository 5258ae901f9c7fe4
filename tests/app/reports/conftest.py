import io
import shutil
import xml.etree.ElementTree as ET

import openpyxl
import pypdf
import pytest
import tomlkit

from gaugemark.pipeline.running import run_job

PARTICULARS = {
    "certificate": {
        "number": "JZ/2026-001",
        "date": "2026-12-01",
        "issued": "2026-12-03",
        "received": "2026-11-28",
        "specification": "JJF(JJJ) 0000-2026",
        "laboratory": "示例实验室",
        "laboratory_address": "Laboratory Road 1",
        "place": "Length room",
        "customer": "Example customer",
        "customer_address": "Customer Road 2",
        "calibrated_by": "Operator",
        "checked_by": "Checker",
        "approved_by": "Approver",
        "approver_title": "Technical manager",
    },
    "instrument": {
        "maker": "Example maker",
        "model": "M-1",
        "serial": "S-42",
        "appearance": "Clean",
    },
    "environment": {
        "temperature_c": 20.2,
        "humidity_percent": 51,
        "change_c_per_h": 0.2,
        "soak_h": 3,
    },
}
STANDARD = {
    "name": "Gauge blocks",
    "serial": "GB-7",
    "accuracy": "Order 4",
    "certificate": "STD-2026-9",
    "valid_until": "2027-06-30",
}
READINGS = "reference_mm,reading_mm\n0.5,0.502\n1,1.003\n5,4.996\n10,10.005\n"


class Job:
    """A job on the disk, to be edited and run again."""

    def __init__(self, folder):
        self.folder = folder

    def edit(self, **sections):
        """None removes a key."""
        path = self.folder / "job.toml"
        document = tomlkit.parse(path.read_text("utf-8")).unwrap()
        for name, keys in sections.items():
            if isinstance(keys, dict):
                merged = document.get(name, {}) | keys
                keys = {key: value for key, value in merged.items() if value is not None}
            document[name] = keys
        path.write_text(tomlkit.dumps(document), "utf-8")
        return self

    def complete(self):
        return self.edit(**PARTICULARS, standards=[STANDARD])

    def readings(self, table):
        (self.folder / "indication.csv").write_text(table, "utf-8")
        return self

    def run(self):
        return run_job(self.folder)


@pytest.fixture
def job(tmp_path):
    """A typed thickness-gauge job with every field of its certificate, not yet run."""
    folder = tmp_path / "任务 1"
    folder.mkdir()
    (folder / "job.toml").write_text('spec = "thickness-gauge"', "utf-8")
    gauge = {"display": "pointer", "type": "I", "range_mm": 10, "resolution_mm": 0.01}
    made = Job(folder).edit(instrument=gauge, indication={"table": "indication.csv"})
    return made.readings(READINGS).complete()


@pytest.fixture
def example(shared, tmp_path):
    def copy(name):
        folder = tmp_path / name
        folder.mkdir()
        for file in (shared / "examples" / name).iterdir():
            shutil.copyfile(file, folder / file.name)
        return Job(folder)

    return copy


@pytest.fixture(scope="session")
def dcc_schema(shared):
    import xmlschema

    return xmlschema.XMLSchema(str(shared / "dcc" / "v3.3.0" / "dcc.xsd"), allow="local")


@pytest.fixture(scope="session")
def pages():
    def read(pdf):
        source = io.BytesIO(pdf) if isinstance(pdf, bytes) else pdf
        return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(source).pages]

    return read


@pytest.fixture(scope="session")
def text_of(pages):
    """All the text of a document of any format."""

    def read(path):
        if path.suffix == ".pdf":
            return " ".join(pages(path))
        if path.suffix == ".xml":
            return " ".join(ET.parse(path).getroot().itertext())
        rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.values)
        return " ".join(str(cell) for row in rows for cell in row if cell is not None)

    return read
