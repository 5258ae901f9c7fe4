"""What the product says to its users, in both of their languages."""

from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "zh"]


@dataclass(frozen=True)
class Text:
    """One piece of wording in English and in Chinese."""

    en: str
    zh: str

    def __str__(self) -> str:
        return self.en

    def to(self, language: Language) -> str:
        return self.zh if language == "zh" else self.en


@dataclass(frozen=True)
class Notice:
    """A warning on a job's results. ``code`` is one of the fixed warning codes."""

    code: str
    message: str
    message_zh: str
    mark: int | None = None
    image: str | None = None

    def to(self, language: Language) -> str:
        return self.message_zh if language == "zh" else self.message


class UserError(Exception):
    """A failure told to the user in plain words, without a traceback."""

    def __init__(self, en: str, zh: str) -> None:
        super().__init__(en, zh)  # both in args, so that it survives pickling
        self.text = Text(en, zh)

    def __str__(self) -> str:
        return self.text.en


class InputError(UserError):
    """Bad input. The message names the file, the row or key, and the remedy. Exit code 2."""


class LimitError(InputError):
    """Input past a stated size limit."""


class MeasurementError(UserError):
    """The input is well formed, but no trustworthy result can be had from it. Exit code 1."""
