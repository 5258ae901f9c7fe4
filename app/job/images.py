"""Which images a job uses, and for what."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.datasets.images import count_pages, image_size, page_of_series, split_page
from gaugemark.datasets.positions import read_tiles, rows_from_names
from gaugemark.datasets.stage_tags import read_positions
from gaugemark.job.model import JobImage
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.sources import Sources
from gaugemark.measure.camera import Camera
from gaugemark.measure.tables import Row
from gaugemark.words import InputError, Text, row_place

Tables = dict[str, tuple[Row, ...]]
FRAME_SOURCES = ("table", "pattern", "tiles", "screenshots")


def frames_without_table(
    frames: Mapping[str, Any], camera: Camera | None, sources: Sources
) -> tuple[Row, ...]:
    if "pattern" in frames:
        return rows_from_names(sources.folder, frames["pattern"])
    if "screenshots" in frames:
        return _screenshot_rows(frames["screenshots"], "[frames] screenshots", sources)
    assert camera  # tiles are refused without one
    lists = frames["tiles"] if isinstance(frames["tiles"], list) else [frames["tiles"]]
    return tuple(
        row
        for run, written in enumerate(lists, start=1)
        for row in _tile_rows(written, run, camera, sources)
    )


def with_positions_from_files(
    rows: Sequence[Row], unit: str | None, sources: Sources
) -> tuple[Row, ...]:
    """A row for each page of each image, at the stage position that the file holds for it."""
    placed = []
    for row in sorted(rows, key=_in_order_taken):
        file, page = split_page(row.values["image"])
        positions = read_positions(sources.find(file)[0], unit)
        has_pages = len(positions) > 1 and file == row.values["image"]
        for index in range(len(positions)) if has_pages else [page]:
            name = f"{file}#{index + 1}" if has_pages else row.values["image"]
            position = positions[index] if index < len(positions) else None
            if position is None:
                raise InputError(
                    "{image} holds no stage position. Save it as OME-TIFF or from Micro-Manager, "
                    "or remove [frames] positions_in_files and give the positions in a table.",
                    image=name,
                )
            values = {**row.values, "image": name, "x_mm": position.x_mm, "y_mm": position.y_mm}
            placed.append(replace(row, values=values))
    return tuple(placed)


def _screenshot_rows(pattern: str, key: str, sources: Sources) -> tuple[Row, ...]:
    rows = sorted(rows_from_names(sources.folder, pattern), key=_in_order_taken)
    if any({"x_mm", "y_mm"} & row.values.keys() for row in rows):
        raise InputError(
            "{key} names positions, which are read from the screen. Write * in their place.",
            key=key,
        )
    return tuple(Row(row.values, key, number) for number, row in enumerate(rows, start=1))


def _in_order_taken(row: Row) -> tuple[int, list[str | int]]:
    """By run and name, with 2 before 10."""
    parts = re.split(r"([0-9]{1,18})", row.values["image"].casefold())
    return row.values.get("run", 1), [
        int(part) if index % 2 else part for index, part in enumerate(parts)
    ]


def with_true_names(tables: Tables, sources: Sources, problems: Problems) -> Tables:
    """The tables, with each image named as the disk spells it."""

    def renamed(row: Row) -> Row:
        if "image" in row.values:
            name = _true_name(
                row.values["image"], row_place(row.file, row.number), sources, problems
            )
            return replace(row, values={**row.values, "image": name})
        return row

    return {section: tuple(map(renamed, rows)) for section, rows in tables.items()}


def list_images(
    settings: Mapping[str, Any], tables: Tables, sources: Sources, file: str, problems: Problems
) -> tuple[JobImage, ...]:
    """``tables`` come from ``with_true_names``."""
    dial = settings.get("dial", {})

    def named(key: str, written: str) -> str:
        return _true_name(written, key_place(file, "dial", key), sources, problems)

    images = [JobImage(named("image", dial["image"]), "face")] if "image" in dial else []
    close_ups = dict.fromkeys(named("close_ups", one) for one in dial.get("close_ups", ()))
    images += [JobImage(name, "close_up") for name in close_ups]
    with problems.catching():
        images += _frames(tables.get("frames", ()), "screenshots" in settings.get("frames", {}))
        if "focus_screenshots" in dial:
            shots = _screenshot_rows(dial["focus_screenshots"], "[dial] focus_screenshots", sources)
            images += [JobImage(row.values["image"], "focus") for row in shots]
        images += _focus_frames(tables.get("dial", ()), sources)
    readings = (rows for section, rows in tables.items() if section not in ("frames", "dial"))
    names = (row.values["image"] for rows in readings for row in rows if "image" in row.values)
    return (*images, *(JobImage(name, "reading") for name in dict.fromkeys(names)))


def _true_name(written: str, place: Text, sources: Sources, problems: Problems) -> str:
    with problems.catching(place):
        file, _ = split_page(written)
        return sources.find(file)[1] + written[len(file) :]
    return written


def _frames(rows: Sequence[Row], on_screen: bool) -> Iterator[JobImage]:
    seen_in_segment: Counter[str | None] = Counter()
    for row in rows:
        values, segment = row.values, row.values.get("segment")
        if ("x_mm" in values) != ("y_mm" in values):
            place = row_place(row.file, row.number)
            raise InputError(
                "{place}: a stage position needs both x_mm and y_mm. If one axis stood still, "
                "give it as 0.",
                place=place,
            )
        # Without positions each image holds all the marks, so each is a run of its own.
        seen_in_segment[segment] += 1
        run = values.get("run", 1 if on_screen or "x_mm" in values else seen_in_segment[segment])
        yield JobImage(
            values["image"], "frame", run, segment, values.get("x_mm"), values.get("y_mm")
        )


def _focus_frames(rows: Sequence[Row], sources: Sources) -> Iterator[JobImage]:
    """A multi-page file named on several rows gives them its pages, in order."""
    rows = [row for row in rows if "image" in row.values and "z_mm" in row.values]
    uses = Counter(row.values["image"] for row in rows)
    pages_taken: Counter[str] = Counter()
    for row in rows:
        name = row.values["image"]
        if uses[name] > 1:
            if not pages_taken[name]:
                _check_pages(name, uses[name], row, sources)
            pages_taken[name] += 1
            name = f"{name}#{pages_taken[name]}"
        yield JobImage(name, "focus", z_mm=row.values["z_mm"])


def _check_pages(name: str, rows: int, first: Row, sources: Sources) -> None:
    pages = count_pages(sources.find(split_page(name)[0])[0])
    if pages != rows or split_page(name)[0] != name:
        raise InputError(
            "{file} names {name} on {rows} rows, but it has {pages} page(s). Give one row a "
            "page, in order, or name each page as stack.tif#1.",
            file=first.file,
            name=name,
            rows=rows,
            pages=pages,
        )


def _tile_rows(written: str, run: int, camera: Camera, sources: Sources) -> Iterator[Row]:
    path, name = sources.find(written)
    tiles = read_tiles(path, name)
    sources.note(path, "table")
    without_lens = replace(camera, distortion=())  # a tile's shift does not pass through the lens
    for tile in tiles:
        image, image_name = sources.find(tile.image, beside=path.parent)
        if page := tile.series and page_of_series(image, tile.series):
            image_name += f"#{page + 1}"
        width_px, height_px = image_size(image, page)
        centre = tile.x_px + (width_px - 1) / 2, tile.y_px + (height_px - 1) / 2
        x_mm, y_mm = without_lens.offset_mm(*centre, 1, 1)
        yield Row({"image": image_name, "run": run, "x_mm": x_mm, "y_mm": y_mm}, name, tile.line)
