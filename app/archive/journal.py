"""What an interrupted re-analysis had finished, so that the next one goes on from there."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gaugemark.archive.comparison import JobReport
from gaugemark.storage.files import explaining_write_errors
from gaugemark.storage.sealing import from_plain, to_plain
from gaugemark.version import measuring_code

JOURNAL = "unfinished.jsonl"


class Journal:
    def __init__(self, out: Path) -> None:
        self._path = out / JOURNAL

    def finished(self, archive: Path) -> dict[str, JobReport]:
        """The reports whose jobs have not been touched since."""
        reports = {}
        with suppress(OSError), self._path.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, KeyError, TypeError):  # a line that the kill cut short
                    entry = json.loads(line)
                    report = from_plain(JobReport, entry["report"])
                    if entry["state"] == _state(archive / report.job, entry["shared"]):
                        reports[report.job] = report
        return reports

    def add(self, report: JobReport, folder: Path, inputs: Iterable[str]) -> None:
        shared = [name for name in inputs if name.startswith("..") or Path(name).is_absolute()]
        entry = {"report": to_plain(report), "shared": shared, "state": _state(folder, shared)}
        with explaining_write_errors(self._path), self._path.open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps(entry))

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)


def _state(folder: Path, shared: list[str]) -> str:
    """Changes when any file of the job does."""
    own = (Path(root, name) for root, _, names in os.walk(folder) for name in names)
    digest = hashlib.sha256(measuring_code().encode())
    for path in sorted([*own, *(folder / name for name in shared)]):
        with suppress(OSError):
            status = path.stat()
            digest.update(ascii((str(path), status.st_size, status.st_mtime_ns)).encode())
    return digest.hexdigest()
