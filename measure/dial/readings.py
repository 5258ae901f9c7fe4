"""The readings of the rows that name an image of the dial."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.measure.dial import formulas
from gaugemark.measure.dial import wording as words
from gaugemark.measure.dial.model import DialView
from gaugemark.measure.dial.views import image_notices, notice_on, read_views
from gaugemark.measure.tables import Row
from gaugemark.vision.dial.model import Dial
from gaugemark.words import InputError, Notice, tr

Tables = Mapping[str, tuple[Row, ...]]

FAR_TURNS = 0.25


def fill_readings(
    settings: Mapping[str, Any], tables: Tables, views: Sequence[DialView]
) -> tuple[Tables, tuple[Notice, ...]]:
    """Gives each row that names an image its reading. A row whose image gives none is dropped."""
    resolution_mm = settings.get("instrument", {}).get("resolution_mm")
    if not resolution_mm:
        raise InputError(
            "job.toml: readings from images need the value of a division. Give [instrument] "
            "resolution_mm."
        )
    read = read_views(views, "reading", None)
    dials = {view.image: view.dial for view in read if view.dial.reading_div is not None}
    notices = [*image_notices(views, ("reading",)), *_check_readable(read)]
    filled = {
        section: tuple(_read_rows(tables[section], dials, resolution_mm, notices))
        for section in ("indication", "variability")
        if section in tables
    }
    return {**tables, **filled}, tuple(dict.fromkeys(notices))


def _read_rows(
    rows: Sequence[Row], dials: Mapping[str, Dial], resolution_mm: float, notices: list[Notice]
) -> Iterator[Row]:
    """Whole turns come from the reference; with none, from the first reading at the same place."""
    first_mm: dict[object, float] = {}
    for row in rows:
        if "reading_mm" in row.values:
            first_mm.setdefault(row.values.get("place"), row.values["reading_mm"])
    for row in rows:
        image, place = row.values.get("image"), row.values.get("place")
        if image is None or "reading_mm" in row.values:
            yield row
        elif image in dials:
            near_mm = row.values.get("reference_mm", first_mm.get(place))
            reading = formulas.reading(dials[image], resolution_mm, near_mm)
            first_mm.setdefault(place, reading.value)
            far_mm = FAR_TURNS * formulas.turn_mm(dials[image], resolution_mm)
            if near_mm is not None and abs(reading.value - near_mm) > far_mm:
                notices.append(_far_reading(row, reading.value, near_mm))
            values = {**row.values, "reading_mm": reading.value}
            yield replace(row, values=values, terms=reading.terms)


def _far_reading(row: Row, reading_mm: float, near_mm: float) -> Notice:
    text = tr(
        "The reading {reading_mm:.4f} mm is more than a quarter turn from {near_mm:g} mm ({file}, "
        "row {number}). Check that the image belongs to this row, and its zero."
    ).fill(reading_mm=reading_mm, near_mm=near_mm, file=row.file, number=row.number)
    return notice_on("reading_far", "far_from_reference", text, row.values["image"])


def _check_readable(views: list[DialView]) -> Iterator[Notice]:
    counts = [view.dial.divisions for view in views if view.dial.divisions]
    for view in views:
        if view.dial.reading_div is None:
            yield notice_on("no_dial", "no_reading", words.NO_READING, view.image)
        elif view.dial.divisions != max(counts, key=counts.count):
            yield notice_on("dial_flag", "counts_disagree", words.COUNTS_DISAGREE, view.image)
