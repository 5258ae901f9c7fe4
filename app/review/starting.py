"""A new job in the laboratory's folder, with what today and the laboratory already say."""

import re
from collections.abc import Mapping
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from gaugemark.job.again import calibrate_again
from gaugemark.job.editing import TOP, JobEditor
from gaugemark.job.laboratory import (
    LABORATORY_FILE,
    budget_inputs,
    choose_standards,
    read_laboratory,
)
from gaugemark.job.laboratory_editing import LaboratoryEditor, usual_people
from gaugemark.job.loading import find_job_file
from gaugemark.job.sources import Sources
from gaugemark.reports.issuing import next_number
from gaugemark.review.new_job import copy_images, list_images
from gaugemark.specs.declarations import Spec

MOST_LETTERS = 40  # of a serial number in a folder's name: Windows paths end at 260


def start_job(
    laboratory: Path, spec: Spec, serial: str, operator: str, images: Path | None = None
) -> Path:
    """Its job file. ``images`` is a folder of a marker's frames, which are copied in."""
    people = usual_people(LaboratoryEditor(laboratory).values, operator)
    editor = JobEditor.new(_new_folder(laboratory, serial or spec.name), spec)
    editor.set("instrument", "serial", serial or None)
    if images:
        copied = copy_images(images, editor.folder)
        if frames := spec.section("frames"):
            list_images(editor, frames, copied)
    return _saved_for_today(editor, people)


def start_again(laboratory: Path, earlier: Path, operator: str) -> Path:
    values = LaboratoryEditor(laboratory).values
    old = JobEditor.open(find_job_file(earlier))
    folder = _new_folder(laboratory, str(old.value("instrument", "serial") or old.spec.name))
    editor = JobEditor.open(calibrate_again(earlier, folder)[0])
    if listed := editor.entries("standards"):
        editor.set_entries("standards", [_as_it_is_now(one, values) for one in listed])
    for key in _budget_of(laboratory, editor):  # last year's value must not hide the present one
        editor.set("uncertainty", key, None)
    return _saved_for_today(editor, usual_people(values, operator))


def _budget_of(laboratory: Path, editor: JobEditor) -> Mapping[str, float]:
    file, name = laboratory / LABORATORY_FILE, editor.spec.name
    if editor.value(TOP, "laboratory") or not file.is_file():
        return {}
    whole, listed = read_laboratory(file, Sources(laboratory)), editor.entries("standards")
    filled = [one for one in listed if any(one.values())]
    return budget_inputs(choose_standards(whole, name, {"standards": filled}, "")[0], name)


def _as_it_is_now(standard: Mapping[str, Any], laboratory: Mapping[str, Any]) -> Mapping[str, Any]:
    """One that the laboratory keeps is only named: it may have a new certificate since."""
    serials = [one.get("serial") for one in (*laboratory["standards"], *laboratory["block_sets"])]
    serial = standard.get("serial")
    return {"serial": serial} if serial and serials.count(serial) == 1 else standard


def _saved_for_today(editor: JobEditor, people: dict[str, str | None]) -> Path:
    today = date.today().isoformat()
    known = {"number": next_number(editor.folder), "date": today, "issued": today, **people}
    for key, value in known.items():
        editor.set("certificate", key, value)
    editor.save()
    return editor.file


def _new_folder(laboratory: Path, name: str) -> Path:
    today = date.today()
    stem = f"{today} " + re.sub(r"[^\w-]+", "_", name)[:MOST_LETTERS]
    names = (stem if copy == 1 else f"{stem} ({copy})" for copy in count(1))
    paths = (laboratory / str(today.year) / one for one in names)
    return next(path for path in paths if not path.exists())
