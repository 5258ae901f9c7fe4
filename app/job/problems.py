"""Collecting what is wrong with a job, so that the user hears all of it at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from gaugemark.measure.messages import InputError, LimitError, Text

MOST_SHOWN = 8


class Problems:
    def __init__(self) -> None:
        self._found: list[Text] = []

    def add(self, en: str, zh: str) -> None:
        self._found.append(Text(en, zh))

    @contextmanager
    def catching(self, place: Text | None = None) -> Iterator[None]:
        """Note an ``InputError`` and go on. A limit stops everything at once."""
        try:
            yield
        except LimitError:
            raise
        except InputError as error:
            en, zh = (f"{place.en}: ", f"{place.zh}：") if place else ("", "")
            self.add(en + error.text.en, zh + error.text.zh)

    def raise_any(self) -> None:
        found = list(dict.fromkeys(self._found))
        if len(found) > MOST_SHOWN:
            more = len(found) - MOST_SHOWN
            found[MOST_SHOWN:] = [Text(f"... and {more} more.", f"……另有 {more} 处。")]
        if found:
            raise InputError("\n".join(t.en for t in found), "\n".join(t.zh for t in found))


def row_place(file: str, number: int) -> Text:
    return Text(f"{file}, row {number}", f"{file} 第 {number} 行")


def key_place(file: str, section: str | None, key: str) -> Text:
    place = f"[{section}] {key}".strip() if section else key
    return Text(f"{file}, {place}", f"{file}，{place}")
