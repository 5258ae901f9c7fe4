"""The images that a dial job lacks, in the order of work, and where the job names each."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from gaugemark.capture.model import Moment
from gaugemark.capture.store import Store
from gaugemark.datasets.positions import rows_from_names
from gaugemark.job.model import Role
from gaugemark.pipeline.corrections import active
from gaugemark.records.model import ImageEntry
from gaugemark.records.trail import read_trail
from gaugemark.specs.declarations import Section
from gaugemark.storage.files import write_atomically
from gaugemark.words import InputError, Text

CLOSE_UPS = 3
FOLDER = "dial"
FOCUS_SHOTS = f"{FOLDER}/focus_*.png"
READ_SECTIONS = ("indication", "variability")
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Step:
    role: Role
    number: int = 1  # of a close-up; of a reading, its row from 1
    section: str = "dial"
    reference_mm: float | None = None


class DialShelf:
    """A table that is filled here is a new file, so the user's own stays as it is."""

    def __init__(self, store: Store) -> None:
        self._store, self._job = store, store.job
        self._keys = dict(self._job.settings.get("dial", {}))
        editor, spec = store.editor(), self._job.spec
        sections = (spec.section(name) for name in ("dial", *READ_SECTIONS))
        self._sections = {one.name: one for one in sections if one}
        dial = self._sections["dial"]
        if dial.applies and not dial.applies(self._job.settings):
            raise InputError("{file} is a job with no images to capture.", file=self._job.file)
        self._rows = {
            name: list(editor.rows(one) or (one.plan(self._job.settings) if one.plan else ()))
            for name, one in self._sections.items()
        }
        self._tables: dict[str, Path] = {}
        trail = active(read_trail(self._job.folder))
        self._excluded = {one.image for one in trail if one.action == "exclude"}

    def steps(self) -> list[Step]:
        """All of them. The focus stack needs the heights, and a typed result needs no image."""
        keys, has_z = self._keys, self._store.machine.stage != "screen" or self._store.readouts_px
        steps = [Step("face")] * ("zero_offset_div" not in keys)
        if not {"mark_widths_mm", "tip_cover_percent"} <= keys.keys():
            steps += [Step("close_up", number) for number in range(1, CLOSE_UPS + 1)]
        steps += [Step("focus")] * bool(has_z and "tip_height_mm" not in keys)
        for name in READ_SECTIONS:
            rows = (
                row for row in self._rows.get(name, ()) if row.get("image") not in self._excluded
            )
            steps += [
                Step("reading", number, name, row.get("reference_mm"))
                for number, row in enumerate(rows, start=1)
            ]
        return steps

    def has(self, step: Step) -> bool:
        """Not for the focus stack, which is whole only once its two peaks are found."""
        if step.role == "face":
            return self._keys.get("image", None) not in (None, *self._excluded)
        if step.role == "close_up":
            return len(set(self._keys.get("close_ups", ())) - self._excluded) >= step.number
        row = self._rows[step.section][self._index(step)]
        return "image" in row or "reading_mm" in row

    def stands(self, image: str) -> bool:
        return image not in self._excluded

    def has_stack(self) -> bool:
        if "focus_screenshots" not in self._keys:
            return bool(self._rows["dial"])
        try:
            return bool(rows_from_names(self._job.folder, self._keys["focus_screenshots"]))
        except InputError:  # none fits
            return False

    def put(self, step: Step, moment: Moment) -> ImageEntry:
        store = self._store
        on_screen = step.role == "focus" and bool(store.readouts_px)
        stem = step.section if step.role == "reading" else step.role
        suffix = store.suffix(moment, on_screen)
        names = (f"{FOLDER}/{stem}_{number:03d}{suffix}" for number in count(1))
        name = next(one for one in names if not (self._job.folder / one).exists())
        keys: dict[tuple[str, str], Any] = {}
        if store.machine.frames == "screen" or on_screen:
            keys["camera", "video_px"] = store.video_px(moment)
        if on_screen:
            self._check_stack_is_ours()
            keys |= {("dial", "focus_screenshots"): FOCUS_SHOTS, ("dial", "focus"): None}
            keys["dial", "z_readout_px"] = store.readouts_px["z"]
            keys["dial", "position_unit"] = store.machine.position_unit
        entry = store.put(name, moment, on_screen)
        rows = list(self._rows[step.section])
        if step.role == "face":
            keys["dial", "image"] = name
        elif step.role == "close_up":
            keys["dial", "close_ups"] = [*self._keys.get("close_ups", ()), name]
        elif step.role == "reading":
            rows[self._index(step)] = {**rows[self._index(step)], "image": name}
        elif not on_screen:
            rows.append({"image": name, "z_mm": moment.position.mm["z"]})
            keys |= dict.fromkeys([("dial", "focus_screenshots"), ("dial", "z_readout_px")])
        self._save(step.section, rows, keys)
        return entry

    def exclude(self, step: Step, entry: ImageEntry, reason: Text) -> None:
        """A job has one closed face, so the old one just leaves it. Its file stays."""
        if step.role == "face":
            self._save("dial", self._rows["dial"], {("dial", "image"): None})
            return
        if step.role == "reading":
            rows, index = list(self._rows[step.section]), self._index(step)
            rows.insert(index + 1, {k: v for k, v in rows[index].items() if k != "image"})
            self._save(step.section, rows, {})
        self._store.exclude(entry, reason)
        self._excluded.add(entry.image)

    def _check_stack_is_ours(self) -> None:
        if self._keys.get("focus_screenshots") != FOCUS_SHOTS and self.has_stack():
            raise InputError(
                "{file} already has a focus stack from elsewhere. Remove it, or skip this step.",
                file=self._job.file,
            )

    def _index(self, step: Step) -> int:
        rows = enumerate(self._rows[step.section])
        return [n for n, row in rows if row.get("image") not in self._excluded][step.number - 1]

    def _save(self, name: str, rows: list[Values], keys: dict[tuple[str, str], Any]) -> None:
        if rows != self._rows[name]:
            section = self._sections[name]
            paths = (self._job.folder / FOLDER / f"{name}-{number}.csv" for number in count(1))
            path = self._tables.get(name) or next(one for one in paths if not one.exists())
            write_atomically(path, _as_csv(section, rows))
            self._tables[name] = path
            keys = keys | {(name, section.table_key): f"{FOLDER}/{path.name}"}
            keys |= dict.fromkeys([(name, "sheet"), (name, "columns")])
        self._store.set_keys(keys)
        self._rows[name] = rows
        self._keys |= {key: value for (section, key), value in keys.items() if section == "dial"}
        self._keys = {key: value for key, value in self._keys.items() if value is not None}


def _as_csv(section: Section, rows: Sequence[Values]) -> bytes:
    names = [c.name for c in section.columns if c.required or any(c.name in row for row in rows)]
    text = io.StringIO()
    cells = ([_plain(row.get(name, "")) for name in names] for row in rows)
    csv.writer(text, lineterminator="\n").writerows([names, *cells])
    return text.getvalue().encode("utf-8-sig")


def _plain(cell: Any) -> Any:
    """A spreadsheet takes no cell that begins with a space for a formula."""
    return f" {cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell
