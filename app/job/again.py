"""A new job for an instrument that was calibrated before."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaugemark.datasets.paths import resolve
from gaugemark.job.editing import TOP, JobEditor
from gaugemark.job.loading import find_job_file
from gaugemark.job.template import write_template
from gaugemark.storage.files import create_atomically
from gaugemark.words import InputError

# The instrument, the customer and the method. What is not named here was one calibration's own.
_WHOLE_SECTIONS = ("instrument", "limits", "uncertainty", "camera", "marks")
_NOT_OF_THEM = ("appearance", "new", "runout", "seed", "file")
_KEYS = {
    "certificate": (
        *("specification", "laboratory", "laboratory_address", "place"),
        *("customer", "customer_address", "interval_months"),
    ),
    "dial": ("divisions", "close_up_pixel_um"),
    "indication": ("method", "block_set"),
}
_POINT_COLUMNS = ("reference_mm", "direction")


def calibrate_again(
    earlier: Path, folder: Path, spec_name: str | None = None, values: Mapping[str, Any] = {}
) -> list[Path]:
    """Writes a job with no reading, image, date, number or name of staff, and returns its files.

    ``values`` are set over the earlier job's, as in ``write_template``.
    """
    old = JobEditor.open(find_job_file(earlier))
    if spec_name not in (None, old.spec.name):
        raise InputError(
            "{job} is a job of {spec}, not of {asked}. Name that specification, or another job.",
            job=earlier,
            spec=old.spec.name,
            asked=spec_name,
        )
    kept = {**_kept_values(old), **values}
    paths = write_template(old.spec.name, folder, values=kept, points=_points(old))
    new = JobEditor.open(paths[0])
    if standards := [one for one in old.entries("standards") if any(one.values())]:
        new.set_entries("standards", standards)
    new.set(TOP, "laboratory", _shared_file(old, new, TOP, "laboratory"))
    if camera := _shared_file(old, new, "camera", "file"):
        new.set("camera", "file", camera)
        new.set("camera", "pixel_um", None)
    new.save()
    return paths


def _kept_values(old: JobEditor) -> dict[str, Any]:
    kept = {}
    for section in old.spec.sections:
        for key in (field.name for field in section.keys):
            is_whole = section.name in _WHOLE_SECTIONS and key not in _NOT_OF_THEM
            if is_whole or key in _KEYS.get(section.name, ()):
                kept[f"{section.name}.{key}"] = old.value(section.name, key)
            elif key == "new":
                kept[f"{section.name}.{key}"] = False  # it has been in use since
    return kept


def _points(old: JobEditor) -> dict[str, list[dict[str, Any]]]:
    """The same points again, so that the years can be compared."""
    with suppress(InputError):  # the specification's own points will do
        if (section := old.spec.section("indication")) and (rows := old.rows(section)):
            return {section.name: [{k: row[k] for k in _POINT_COLUMNS if k in row} for row in rows]}
    return {}


def _shared_file(old: JobEditor, new: JobEditor, section: str, key: str) -> str | None:
    """One outside the earlier job is named from the new one; one inside it is copied."""
    if (written := old.value(section, key)) is None:
        return None
    try:
        path = resolve(old.folder, str(written))
    except InputError:  # "none", or a file that is gone, which the new job will then ask for
        return str(written)
    if key == "laboratory" or not path.resolve().is_relative_to(old.folder.resolve()):
        return new.name_of(path)
    create_atomically(new.folder / path.name, path.read_bytes())
    return path.name
