"""Failures that are told to the user."""

from gaugemark.words.text import Text, tr


class UserError(Exception):
    """A failure told to the user in plain words, without a traceback.

    It takes a ``Text``, or a sentence and its values as ``tr`` does, or both languages' strings.
    """

    def __init__(self, en: Text | str, zh: str | None = None, **values: object) -> None:
        self.text = en if isinstance(en, Text) else Text(en, zh) if zh else tr(en, **values)
        super().__init__(self.text.en, self.text.zh)  # both, so that it survives pickling

    def __str__(self) -> str:
        return self.text.en


class InputError(UserError):
    """Bad input. The message names the file, the row or key, and the remedy. Exit code 2."""


class LimitError(InputError):
    """Input past a stated size limit."""


class MeasurementError(UserError):
    """The input is well formed, but no trustworthy result can be had from it. Exit code 1."""
