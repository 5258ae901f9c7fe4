"""What a validation found, ready for the terminal and for the PDF."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaugemark.validation import wording as words
from gaugemark.words import Language, Text, tr

Cell = Text | str


@dataclass(frozen=True)
class Check:
    cells: Sequence[Cell]
    agrees: bool
    note: Text | None = None  # why the printed figure is not the one to agree with


@dataclass(frozen=True)
class Group:
    """One table of checks. The first of its columns names each check."""

    title: Text
    headers: Sequence[Text]
    checks: Sequence[Check]

    def notes(self) -> list[Text]:
        return list(dict.fromkeys(check.note for check in self.checks if check.note))

    def heads(self, language: Language) -> list[str]:
        return [header.to(language) for header in (*self.headers, tr("Outcome"))]

    def rows(self, language: Language) -> list[list[str]]:
        return [
            [cell if isinstance(cell, str) else cell.to(language) for cell in check.cells]
            + [self._outcome(check, language)]
            for check in self.checks
        ]

    def _outcome(self, check: Check, language: Language) -> str:
        if not check.agrees:
            return words.MISMATCH.to(language)
        if check.note:
            return tr("explained ({})").to(language).format(self.notes().index(check.note) + 1)
        return tr("agrees").to(language)


@dataclass(frozen=True)
class Part:
    title: Text
    method: Text
    groups: Sequence[Group]


def mismatches(parts: Sequence[Part]) -> int:
    return sum(not check.agrees for check in _checks(parts))


def conclusion(parts: Sequence[Part], language: Language) -> str:
    wrong = mismatches(parts)
    sentence = words.SOME_DISAGREE if wrong else tr("All {count} checks agree.")
    return sentence.to(language).format(wrong=wrong, count=len(_checks(parts)))


def _checks(parts: Sequence[Part]) -> list[Check]:
    return [check for part in parts for group in part.groups for check in group.checks]
