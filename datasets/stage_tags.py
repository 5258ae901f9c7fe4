"""Stage positions inside image files: OME-TIFF's planes, and Micro-Manager's tag."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from gaugemark.datasets.paths import explaining_read_errors
from gaugemark.datasets.tiff_pages import tiff_series
from gaugemark.words import InputError

MICRO_MANAGER_TAG = 51123
NO_UNIT = "reference frame"  # OME's default
MM_PER = {"m": 1e3, "cm": 10.0, "mm": 1.0, "nm": 1e-6, "in": 25.4, "inch": 25.4}
MM_PER |= dict.fromkeys(("µm", "μm", "um"), 1e-3)


@dataclass(frozen=True)
class Position:
    x_mm: float
    y_mm: float
    z_mm: float | None = None


def read_positions(path: Path, unit: str | None = None) -> tuple[Position | None, ...]:
    """The stage position of each page of a TIFF; None for a page, or a file, that has none.

    ``unit`` is that of OME positions which state none: they are refused without it.
    """
    import tifffile

    with explaining_read_errors(path), path.open("rb") as file:
        try:
            tiff = tifffile.TiffFile(file)
            directories = [page[0].page.index for series in tiff_series(tiff) for page in series]
            pages = [tiff.pages[index].aspage() for index in directories]
            tagged = [_micro_manager(page.tags.valueof(MICRO_MANAGER_TAG)) for page in pages]
            description = tiff.pages.first.description
        except Exception:  # no TIFF, or a damaged one, which reading its pixels tells
            return (None,)
    planes = {} if all(tagged) else _ome_planes(description, path.name)
    return tuple(
        own or (_ome_position(planes[page], unit, path) if page in planes else None)
        for page, own in zip(directories, tagged, strict=True)
    )


def _micro_manager(tag: Any) -> Position | None:
    try:
        values = json.loads(tag) if isinstance(tag, str | bytes) else tag
        x_um, y_um, z_um = (_number(values.get(f"{axis}PositionUm")) for axis in "XYZ")
    except (ValueError, AttributeError):
        return None
    if x_um is None or y_um is None:
        return None
    return Position(x_um / 1000, y_um / 1000, None if z_um is None else z_um / 1000)


def _ome_planes(description: str, file_name: str) -> dict[int, dict[str, str]]:
    """The attributes of each page's plane. A set of files repeats the whole description in each."""
    if not re.search(r"<(\w+:)?OME\b", description) or "<!DOCTYPE" in description:
        return {}
    try:
        root = ElementTree.fromstring(description)
    except ElementTree.ParseError:
        return {}
    planes: dict[int, dict[str, str]] = {}
    for pixels in root.iterfind("{*}Image/{*}Pixels"):
        by_index = {_index(pixels, one, "The"): one.attrib for one in pixels.iterfind("{*}Plane")}
        for block in pixels.iterfind("{*}TiffData"):
            home = block.find("{*}UUID")
            if home is not None and not _is_this_file(home, root, file_name):
                continue
            first_page, first = _whole(block, "IFD"), _index(pixels, block, "First")
            count = _whole(block, "PlaneCount", 1 if "IFD" in block.attrib else 10**9)
            own = (index for index in by_index if first <= index < first + count)
            planes |= {first_page + index - first: by_index[index] for index in own}
    return planes


def _is_this_file(home: ElementTree.Element, root: ElementTree.Element, file_name: str) -> bool:
    if root.get("UUID"):
        return (home.text or "").strip() == root.get("UUID")
    return home.get("FileName", file_name) == file_name


def _index(pixels: ElementTree.Element, element: ElementTree.Element, prefix: str) -> int:
    """A plane's place in the order of storage."""
    index = 0
    for axis in reversed(pixels.get("DimensionOrder", "XYZCT")[2:]):
        size = _whole(pixels, f"Size{axis}", 1)
        if axis == "C":  # the colours of one pixel are one plane
            size = len(pixels.findall("{*}Channel")) or size
        index = index * size + _whole(element, prefix + axis)
    return index


def _ome_position(plane: dict[str, str], unit: str | None, path: Path) -> Position | None:
    def in_mm(axis: str) -> float | None:
        value = _number(plane.get(f"Position{axis}"))
        stated = plane.get(f"Position{axis}Unit", NO_UNIT)
        scale = MM_PER.get(unit or "" if stated == NO_UNIT else stated)
        if value is not None and scale is None and axis != "Z":
            raise InputError(
                "{path} gives its stage position in no unit of length. Set [frames] position_unit "
                "to the unit that the microscope's software writes: mm, um or inch.",
                path=path,
            )
        return None if value is None or scale is None else value * scale

    x_mm, y_mm, z_mm = map(in_mm, "XYZ")
    return None if x_mm is None or y_mm is None else Position(x_mm, y_mm, z_mm)


def _number(written: Any) -> float | None:
    try:
        value = float(written)
    except (TypeError, ValueError):
        return None
    return value if math.isfinite(value) else None


def _whole(element: ElementTree.Element, name: str, default: int = 0) -> int:
    written = element.get(name, "")
    return int(written) if written.isdecimal() else default
