"""Wording in both languages: the English stands in the code, and the Chinese in ``zh/*.po``."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from gettext import GNUTranslations
from io import BytesIO
from pkgutil import get_data

from gaugemark.words.language import Language


@dataclass(frozen=True)
class Text:
    """One piece of wording. Both languages are kept, since a record holds each message in both."""

    en: str
    zh: str

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: "Text | str") -> "Text":
        return joined("", (self, other))

    def __radd__(self, other: str) -> "Text":
        return joined("", (other, self))

    def to(self, language: Language) -> str:
        return self.zh if language == "zh" else self.en

    def fill(self, /, **values: object) -> "Text":
        """With its blanks filled. A value that is itself a ``Text`` follows the language."""
        en = {key: one.en if isinstance(one, Text) else one for key, one in values.items()}
        zh = {key: one.zh if isinstance(one, Text) else one for key, one in values.items()}
        return Text(self.en.format(**en), self.zh.format(**zh))


def tr(english: str, /, **values: object) -> Text:
    """A literal sentence and its translation. Without values, its blanks are left for ``fill``."""
    text = Text(english, translation(english))
    return text.fill(**values) if values else text


def tr_as(context: str, english: str, /, **values: object) -> Text:
    """As ``tr``, for English that has more than one translation."""
    text = Text(english, _catalogue().pgettext(context, english))
    return text.fill(**values) if values else text


def verbatim(words: Text | str) -> Text:
    """What is the same in every language: a user's own words, a name or a number."""
    return words if isinstance(words, Text) else Text(words, words)


def joined(between: Text | str, parts: Iterable[Text | str]) -> Text:
    gap, texts = verbatim(between), list(map(verbatim, parts))
    return Text(gap.en.join(one.en for one in texts), gap.zh.join(one.zh for one in texts))


def lines(parts: Iterable[Text | str]) -> Text:
    return joined("\n", parts)


def listed(parts: Sequence[Text | str], most: int = 12) -> Text:
    """A list in a sentence, cut short after ``most`` entries."""
    shown = joined(tr(", "), parts[:most])
    if len(parts) <= most:
        return shown
    count = Text(str(len(parts) - most), str(len(parts)))  # Chinese counts them all
    return tr_as("count of all", "{shown} and {count} more", shown=shown, count=count)


def at_place(place: Text | str, what: Text | str) -> Text:
    return tr("{place}: {what}", place=place, what=what)


def row_place(file: str, number: int) -> Text:
    return tr("{file}, row {number}", file=file, number=number)


def translation(english: str) -> str:
    return _catalogue().gettext(english)


@cache
def _catalogue() -> GNUTranslations:
    return GNUTranslations(BytesIO(get_data("gaugemark.words", "zh.mo") or b""))
