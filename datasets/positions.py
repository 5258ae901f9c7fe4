"""Stage positions that come without a table: in file names, or in ImageJ's tile list."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaugemark.datasets.grids import MAX_TABLE_MB
from gaugemark.datasets.images import IMAGE_SUFFIXES
from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.text import decode_text
from gaugemark.datasets.values import parse_decimal, parse_number
from gaugemark.measure.tables import Row
from gaugemark.words import InputError

_NUMBER = r"[+-]?[0-9]+(?:[.,][0-9]+)?"
_PLACES = {"run": "[0-9]{1,6}", "segment": "[^/]+?"}
_PLACES |= dict.fromkeys(("x_mm", "y_mm", "x_um", "y_um"), _NUMBER)
MAX_WILDCARDS = 6  # more would make a failing match slow
_TILE = re.compile(r"([^;]+);\s*([0-9]{0,6})\s*;\s*\(([^,()]+),([^,()]+)(?:,[^,()]+)?\)")


@dataclass(frozen=True)
class Tile:
    """Where a tile's top-left pixel lies in the mosaic; y runs down."""

    image: str
    x_px: float
    y_px: float
    line: int
    series: int = 0  # which of the images in its file


def rows_from_names(folder: Path, pattern: str) -> tuple[Row, ...]:
    """A row for each image under ``folder`` whose path fits ``run{run}_X{x_mm}_Y{y_mm}.bmp``."""
    parts = [part for part in pattern.replace("\\", "/").split("/") if part not in ("", ".")]
    _check_pattern(pattern)
    found = sorted(_matches(folder, parts, "", {}), key=lambda match: match[0])
    if not found:
        raise InputError(
            "No file in {folder} fits the pattern {pattern}. Check it against the images' "
            "names, and put their folder in front, as frames/...",
            folder=folder,
            pattern=pattern,
        )
    return tuple(
        Row({"image": image, **_values(fields)}, "[frames] pattern", number)
        for number, (image, fields) in enumerate(found, start=1)
    )


def read_tiles(path: Path, name: str) -> tuple[Tile, ...]:
    """The tiles of a ``TileConfiguration.txt``."""
    tiles = []
    lines = decode_text(read_limited(path, MAX_TABLE_MB), path).split("\n")
    for number, line in enumerate(map(str.strip, lines), start=1):
        if not line or line.startswith("#") or re.match(r"(dim|multiseries)\s*=", line):
            continue
        try:
            found = _TILE.fullmatch(line)
            if not found:
                raise ValueError(line)
            x_px, y_px = parse_number(found[3]), parse_number(found[4])
        except ValueError:
            raise InputError(
                "{name}, line {number}, is not a tile. Write it as: image.tif; ; (0.0, 0.0)",
                name=name,
                number=number,
            ) from None
        tiles.append(Tile(found[1].strip(), x_px, y_px, number, int(found[2] or 0)))
    if not tiles:
        raise InputError(
            "{name} lists no tile. Name the TileConfiguration.txt that ImageJ wrote.", name=name
        )
    return tuple(tiles)


def _check_pattern(pattern: str) -> None:
    places = re.findall(r"\{([^{}]*)\}", pattern)
    is_known = set(places) <= set(_PLACES) and len(set(places)) == len(places)
    if not is_known or not pattern.strip("./\\") or pattern.count("*") > MAX_WILDCARDS:
        known = ", ".join(f"{{{place}}}" for place in _PLACES)
        raise InputError(
            "The pattern {pattern} cannot be used. It may hold each of {known} once, and * for "
            "any other text.",
            pattern=pattern,
            known=known,
        )


def _matches(
    folder: Path, parts: list[str], prefix: str, fields: dict[str, str]
) -> Iterator[tuple[str, dict[str, str]]]:
    if parts[0] == ".." and len(parts) > 1:
        yield from _matches(folder / "..", parts[1:], prefix + "../", fields)
        return
    expression = _expression(parts[0])
    for child in folder.iterdir() if folder.is_dir() else ():
        found = None if child.name.startswith(".") else expression.fullmatch(child.name)
        is_image = child.suffix.lower() in IMAGE_SUFFIXES
        if found and len(parts) > 1:
            inner = fields | found.groupdict()
            yield from _matches(child, parts[1:], f"{prefix}{child.name}/", inner)
        elif found and child.is_file() and (is_image or not parts[0].endswith("*")):
            yield prefix + child.name, fields | found.groupdict()


def _expression(part: str) -> re.Pattern[str]:
    pieces = re.split(r"(\{[^{}]*\}|\*+)", part)
    return re.compile("".join(map(_piece, pieces)), re.IGNORECASE)


def _piece(piece: str) -> str:
    if piece.startswith("*"):
        return ".*?"
    place = piece[1:-1]
    is_place = piece.startswith("{") and place in _PLACES
    return f"(?P<{place}>{_PLACES[place]})" if is_place else re.escape(piece)


def _values(fields: dict[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for place, text in fields.items():
        if place.endswith(("_mm", "_um")):
            values[f"{place[0]}_mm"] = float(parse_decimal(text) / (1000 if "_um" in place else 1))
        else:
            values[place] = int(text) if place == "run" else text
    return values
