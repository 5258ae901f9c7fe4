"""Searching an archive of many jobs. Whole commands are timed, start-up included."""

import json
import os
import tempfile
from pathlib import Path
from unittest.mock import patch

from benchmarks.common import Table
from benchmarks.processes import GAUGEMARK, least_seconds
from gaugemark.storage.sealing import seal

SAMPLE = Path(__file__).resolve().parents[1] / "tests" / "formats" / "1"


def run(quick: bool) -> list[Table]:
    count = 1_000 if quick else 10_000
    with tempfile.TemporaryDirectory() as name, patch.dict(os.environ, XDG_CACHE_HOME=name):
        _write_archive(archive := Path(name) / "archive", count)
        search = (*GAUGEMARK, "history", archive, "--serial", "SN-00042", "--json")
        row = [count, least_seconds(*search, repeats=1), least_seconds(*search)]
    return [Table("`history --serial`", ["Jobs", "First search (s)", "Later (s)"], [row])]


def _write_archive(archive: Path, count: int) -> None:
    """Copies of one record: each instrument under its own serial number, in five years."""
    sample = next(SAMPLE.glob("*/records/0001.json"))
    record = json.loads(sample.read_bytes()) | {"sha256": ""}
    for number in range(count):
        instrument, year = divmod(number, 5)
        record["settings"]["instrument"]["serial"] = f"SN-{instrument:05d}"
        record["settings"]["certificate"] = {"date": f"{2020 + year}-06-01", "number": f"C{number}"}
        folder = archive / str(2020 + year) / f"job-{instrument}"
        (folder / "records").mkdir(parents=True)
        (folder / "job.toml").write_bytes((sample.parents[1] / "job.toml").read_bytes())
        (folder / "records" / sample.name).write_bytes(seal(json.dumps(record).encode()))
