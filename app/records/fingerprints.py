"""Short hashes by which a record's readings and images are known again in another job."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from math import log2

from gaugemark.measure.tables import Row
from gaugemark.records.model import Record

ALL_TABLES = "all"
MEASURED = ("reading_mm", "force_n", "max_mm", "min_mm", "x_mm", "y_mm")
NOMINAL = ("reference_mm", "nominal_mm")
# Two sound instruments may well read alike. With this much in them, readings agree by chance
# about once in a million pairs.
LEAST_BITS = 20
HASH_LETTERS = 16


def of_readings(record: Record) -> dict[str, str]:
    """By section, and of all together; only where the readings are too varied to recur."""
    typed = {
        section: [row for row in rows if "image" not in row.values]
        for section, rows in record.tables.items()
    }
    prints = {section: _hash(sorted(map(_measured, rows))) for section, rows in typed.items()}
    bits = {section: _bits(rows) for section, rows in typed.items()}
    prints[ALL_TABLES] = _hash(sorted(prints[section] for section in typed if bits[section]))
    bits[ALL_TABLES] = sum(bits.values())
    return {section: prints[section] for section in prints if bits[section] >= LEAST_BITS}


def of_images(record: Record) -> dict[str, str]:
    """By name. An image that shows nothing may be the camera's own blank frame."""
    return {
        entry.image: entry.sha256[:HASH_LETTERS]
        for entry in record.images
        if not entry.excluded and (entry.role != "frame" or entry.marks)
    }


def _measured(row: Row) -> list[float]:
    return [round(row.values[name], 7) + 0.0 for name in MEASURED if name in row.values]


def _bits(rows: Sequence[Row]) -> float:
    """The information in the readings, once their nominal values are taken off."""
    bits = 0.0
    for name in MEASURED:
        counts = Counter(
            round(row.values[name] - sum(row.values.get(one, 0) for one in NOMINAL), 7)
            for row in rows
            if name in row.values
        )
        total = counts.total()
        bits += sum(count * log2(total / count) for count in counts.values())
    return bits


def _hash(plain: object) -> str:
    return hashlib.sha256(repr(plain).encode()).hexdigest()[:HASH_LETTERS]
