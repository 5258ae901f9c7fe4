"""A warning on a job's results. Records store these fields, so none is ever renamed."""

from dataclasses import dataclass, field

from gaugemark.words.language import Language
from gaugemark.words.text import Text


@dataclass(frozen=True)
class Notice:
    """``code`` is one of the fixed warning codes, and ``cause`` names this very warning."""

    code: str
    message: str
    message_zh: str
    mark: int | None = None
    image: str | None = None
    cause: str | None = field(default=None, compare=False)  # the first records have none

    @classmethod
    def of(
        cls, code: str, cause: str, text: Text, mark: int | None = None, image: str | None = None
    ) -> "Notice":
        return cls(code, text.en, text.zh, mark, image, cause)

    @property
    def text(self) -> Text:
        return Text(self.message, self.message_zh)

    def to(self, language: Language) -> str:
        return self.text.to(language)
