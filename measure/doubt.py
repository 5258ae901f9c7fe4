"""A doubt on what was entered. Records store these fields, so none is ever renamed."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from gaugemark.measure.tables import Row
from gaugemark.words import Text


@dataclass(frozen=True)
class Confirmation:
    amendment: int  # its number in the trail
    by: str
    at: str
    reason: str


@dataclass(frozen=True)
class Doubt:
    """Something that cannot be right. It changes no result, and keeps a certificate a draft."""

    cause: str
    what: Text  # what is odd, and the likely slip; it names no key, file or row
    seen: str  # a hash of the values in doubt, which is all that a confirmation holds for
    section: str
    key: str | None = None  # of the section; with ``rows``, the column
    file: str | None = None  # None: the job file
    rows: tuple[int, ...] = ()  # as ``Row.number``
    entry: int | None = None  # from 0, in a repeated section
    image: str | None = None
    confirmed: Confirmation | None = None

    @classmethod
    def of_key(
        cls, cause: str, what: Text, section: str, key: str | None, values: Any, **where: Any
    ) -> "Doubt":
        """``values`` are all that the doubt rests on: numbers and text, in lists or tuples."""
        return cls(cause, what, _digest(cause, section, key, values), section, key, **where)

    @classmethod
    def of_rows(
        cls,
        cause: str,
        what: Text,
        section: str,
        column: str | None,
        rows: Sequence[Row],
        values: Any = (),
    ) -> "Doubt":
        """It rests on these rows, wherever they move in their table, and on ``values``."""
        typed = sorted(ascii(_plain(_entered(row))) for row in rows)
        numbers = tuple(sorted({row.number for row in rows if row.file == rows[0].file}))
        where = {"file": rows[0].file, "rows": numbers, "image": rows[0].values.get("image")}
        return cls.of_key(cause, what, section, column, (typed, values), **where)


def _entered(row: Row) -> list[tuple[str, Any]]:
    """A reading from an image is rounded to 0.1 µm, since its last digits go with the computer."""
    return [
        (name, round(value, 4) if row.terms and name == "reading_mm" else value)
        for name, value in sorted(row.values.items())
    ]


def _digest(*values: Any) -> str:
    return sha256(ascii(_plain(values)).encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    return f"{value + 0.0:.12g}" if isinstance(value, int | float) else value
