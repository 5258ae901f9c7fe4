"""Changing the laboratory's file with its comments kept, and what else its folder holds."""

from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import tomlkit

from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.toml_file import read_toml, read_toml_text
from gaugemark.job.editing import put, put_entries
from gaugemark.job.laboratory import (
    LABORATORY_FILE,
    LABORATORY_FORMAT,
    LISTS,
    MAX_LOGO_MB,
    checked_laboratory,
    read_logo,
)
from gaugemark.job.sources import Sources
from gaugemark.storage.files import write_atomically
from gaugemark.words import InputError, Text, tr

CAMERAS = "cameras"
WARNING_TIME = timedelta(days=31)


class LaboratoryEditor:
    """``values`` has the file's keys, and a list for each of ``LISTS``."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / LABORATORY_FILE
        self._saved = self._read()
        self.values = self._read()

    def save(self) -> None:
        """Only what has changed is written, and never over another computer's change of it."""
        changed = [
            key for key in self.values | self._saved if self.values.get(key) != self._saved.get(key)
        ]
        if not changed:
            return
        now = self._read()
        if any(now.get(key) != self._saved.get(key) for key in changed):
            raise InputError(
                "The laboratory's details were changed elsewhere meanwhile. Go to the start page "
                "and open them again."
            )
        new = f"format = {LABORATORY_FORMAT}\n"
        document = tomlkit.parse(read_toml_text(self.file) if self.file.exists() else new)
        for key in changed:
            write: Any = put_entries if key in LISTS else put
            write(document, key, self.values.get(key))
        checked_laboratory(document.unwrap(), self.file, Sources(self.folder))
        write_atomically(self.file, tomlkit.dumps(document).encode(errors="replace"))
        now = self._read()
        self._saved |= {key: now.get(key) for key in changed}

    def take_logo(self, path: Path) -> str:
        """Its name in the laboratory's folder, into which it is copied."""
        read_logo(path, Sources(self.folder))
        if path.parent.resolve() != self.folder.resolve():
            write_atomically(self.folder / f"logo-{path.name}", read_limited(path, MAX_LOGO_MB))
            return f"logo-{path.name}"
        return path.name

    def expiring(self, today: date) -> list[Text]:
        """A warning for each standard or set of blocks that has run out, or will within a month."""
        warnings = []
        for one in (*self.values["standards"], *self.values["block_sets"]):
            until = date.fromisoformat(one.get("valid_until", date.max.isoformat()))
            name = " ".join(one[key] for key in ("name", "serial") if key in one)
            if until < today:
                text = tr("The certificate of “{name}” ran out on {until}.")
            elif until - today <= WARNING_TIME:
                text = tr("The certificate of “{name}” runs out on {until}.")
            else:
                continue
            warnings.append(text.fill(name=name, until=until))
        return warnings

    def _read(self) -> dict[str, Any]:
        document = read_toml(self.file) if self.file.exists() else {}
        values = checked_laboratory(document, self.file, Sources(self.folder))
        return values | {name: list(values[name]) for name in LISTS}


def cameras_of(folder: Path) -> list[Path]:
    return sorted((folder / CAMERAS).glob("*.json"))


def usual_people(values: Mapping[str, Any], operator: str) -> dict[str, str | None]:
    """The certificate's people. Nobody checks their own work."""
    staff = [one for one in values["staff"] if "name" in one]
    checkers = [one["name"] for one in staff if one.get("checks") and one["name"] != operator]
    approver: Mapping[str, str] = next((one for one in staff if one.get("approves")), {})
    return {
        "calibrated_by": operator or None,
        "checked_by": next(iter(checkers), None),
        "approved_by": approver.get("name"),
        "approver_title": approver.get("title"),
    }
