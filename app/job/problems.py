"""Collecting what is wrong with a job, so that the user hears all of it at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from gaugemark.words import InputError, LimitError, Text, at_place, lines, tr

MOST_SHOWN = 8


class Problems:
    def __init__(self) -> None:
        self._found: list[Text] = []

    def add(self, problem: Text) -> None:
        self._found.append(problem)

    @contextmanager
    def catching(self, place: Text | None = None) -> Iterator[None]:
        """Note an ``InputError`` and go on. A limit stops everything at once."""
        try:
            yield
        except LimitError:
            raise
        except InputError as error:
            self.add(at_place(place, error.text) if place else error.text)

    def raise_any(self) -> None:
        found = list(dict.fromkeys(self._found))
        if len(found) > MOST_SHOWN:
            more = len(found) - MOST_SHOWN
            found[MOST_SHOWN:] = [tr("... and {more} more.", more=more)]
        if found:
            raise InputError(lines(found))


def key_place(file: str, section: str | None, key: str) -> Text:
    place = f"[{section}] {key}".strip() if section else key
    return tr("{file}, {place}", file=file, place=place)
