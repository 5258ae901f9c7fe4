"""A new job for an instrument that was calibrated before."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaugemark.datasets.paths import resolve
from gaugemark.job.editing import TOP, JobEditor
from gaugemark.job.loading import find_job_file
from gaugemark.job.template import write_template
from gaugemark.specs.common.pairs import pair_named
from gaugemark.storage.files import create_atomically
from gaugemark.words import InputError

# The instrument, the customer and the method. What is not named here was one calibration's own.
_WHOLE_SECTIONS = ("instrument", "limits", "uncertainty", "camera", "marks")
_NOT_OF_THEM = ("appearance", "new", "seed", "file")
_KEYS = {
    "certificate": (
        *("specification", "laboratory", "laboratory_address", "place"),
        *("customer", "customer_address", "interval_months"),
        *("place_en", "customer_en", "customer_address_en"),
    ),
    "dial": ("divisions", "close_up_pixel_um", "z_readout_px", "position_unit"),
    "frames": ("video_px", "x_readout_px", "y_readout_px", "positions_in_files", "position_unit"),
    "indication": ("method", "block_set"),
}
_SIZES = ("reference_mm", "nominal_mm", "height_mm")
_POINT_COLUMNS = (*_SIZES, "item", "side", "direction")
_PLANNED_BY = ("range_mm", "sensor_range_mm", "pitch_mm", "count", "method", "absolute")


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
    points = _points(old, not any(key.rpartition(".")[2] in _PLANNED_BY for key in values))
    paths = write_template(old.spec.name, folder, values=kept, points=points, with_examples=False)
    new = JobEditor.open(paths[0])
    if _keep_frame_names(old, new):
        paths.remove(unused := folder / "frames.csv")
        unused.unlink()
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


def _points(old: JobEditor, is_same_plan: bool) -> dict[str, list[dict[str, Any]]]:
    """Each table that the job had, at the same points, so that the years can be compared."""
    points: dict[str, list[dict[str, Any]]] = {}
    for section in (one for one in old.spec.sections if old.value(one.name, "table")):
        points[section.name] = []  # the specification's own points
        if is_same_plan and any(column.name in _SIZES for column in section.columns):
            with suppress(InputError):
                points[section.name] = list(map(_point, old.rows(section)))
    return points


def _point(row: Mapping[str, Any]) -> dict[str, Any]:
    """A pair of marks is written 1~7, which Excel leaves alone. Free words were that day's."""
    point = {key: row[key] for key in _POINT_COLUMNS if key in row}
    if pair := pair_named(row.get("place")):
        point["place"] = f"{pair[0]}~{pair[1]}"
    elif row.get("place", "").isalnum():
        point["place"] = row["place"]
    return point


def _keep_frame_names(old: JobEditor, new: JobEditor) -> bool:
    """A pattern of names is kept, unless it leads out of the job and so to the earlier images."""
    for key in ("pattern", "screenshots"):
        written = old.value("frames", key)
        if written and not re.search(r"^[/\\]|:|\.\.", str(written)):
            new.set("frames", key, written)
            new.set("frames", "table", None)
            return True
    return False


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
