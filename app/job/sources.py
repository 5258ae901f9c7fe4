"""The files that a job reads, each noted with its hash."""

from pathlib import Path

from gaugemark.datasets.paths import explaining_read_errors, name_in_job, resolve
from gaugemark.job.model import InputFile
from gaugemark.storage.files import sha256_of_file


class Sources:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._files: dict[str, InputFile] = {}

    @property
    def files(self) -> tuple[InputFile, ...]:
        return tuple(self._files.values())

    def find(self, written: str, beside: Path | None = None) -> tuple[Path, str]:
        """A file's path, and its name in messages and records."""
        path = resolve(beside or self.folder, written)
        return path, name_in_job(self.folder, path)

    def note(self, path: Path, role: str) -> None:
        """Call after reading, so that a file past a limit is refused before it is hashed."""
        name = name_in_job(self.folder, path)
        with explaining_read_errors(path):
            self._files[name] = InputFile(name, role, sha256_of_file(path))
