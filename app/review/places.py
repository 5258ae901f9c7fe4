"""Messages in the words of the form, each with the field that it is about.

The core speaks of ``[section] key`` and of a file's rows, as those who edit files need.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gaugemark.job.editing import JobEditor
from gaugemark.review.sheets import LABORATORY
from gaugemark.specs.declarations import Field, Spec
from gaugemark.words import InputError, Language, Text, row_place, tr, tr_as, verbatim

_JOB_FILE = re.compile(r"job\.toml(?:[,:\uff0c\uff1a] ?| (?=\[))", re.IGNORECASE)
_SECTION = r"\[\[?(?P<section>[a-z_]+)\]\]?(?: (?P<key>[a-z][a-z0-9_]*)(?: / [a-z_]+)*)?"
_BARE_KEY = r"(?<![\w/\\.{-])(?P<bare>[a-z][a-z0-9]*(?:_[a-z0-9]+)+)(?![\w/}-]|\.\w)"
_NAMES = re.compile(f"{_SECTION}|{_BARE_KEY}", re.ASCII)
_IMAGES = tr_as("in place of a command", "the Images page")
_IN_PLACE_OF = {
    r"`?gaugemark (?:amend|marks)(?: JOB)?(?: --[a-z-]+)*`?": _IMAGES,
    r"`?gaugemark confirm`?": tr_as("in place of a command", "the Finish page"),
    r"`gaugemark init`": tr("“{label}”", label=tr("New job")),
    r" ?[(\uff08]--[a-z-]+[)\uff09]": verbatim(""),
    r"(?<=these )keys(?= of)": verbatim("values"),
    r"--u-scale": tr("the uncertainty of the target's pitch"),
    r"(?<== )true\b": tr("yes"),
    r"(?<== )false\b": tr("no"),
    r"job\.toml": tr_as("in place of its file", "This job"),
}


@dataclass(frozen=True)
class Place:
    section: str
    key: str | None = None  # with ``row``, a column
    row: int | None = None  # as the grid shows it

    def field(self, spec: Spec) -> Field | None:
        section = spec.section(self.section)
        fields = (*section.keys, *section.columns) if section else (LABORATORY,)
        return next((field for field in fields if field.name == self.key), None)

    def words(self, spec: Spec) -> Text:
        section, field = spec.section(self.section), self.field(spec)
        name = section.label if section else verbatim(self.section)
        if self.row is None:
            return field.label if field else name
        where = tr("{file}, row {number}", file=name, number=self.row)
        return tr("{row} ({column})", row=where, column=field.label) if field else where


class FormWords:
    """For one job. Where its file cannot be read at all, messages stay as they are."""

    def __init__(self, job_file: Path | None) -> None:
        self._spec: Spec | None = None
        self._files: dict[str, str] = {}
        with suppress(InputError):
            if job_file:
                editor = JobEditor.open(job_file)
                self._spec = editor.spec
                for section in (one for one in editor.spec.sections if one.columns):
                    written = editor.value(section.name, section.table_key) or []
                    for name in written if isinstance(written, list) else [written]:
                        self._files[str(name).replace("\\", "/")] = section.name

    def of(self, text: Text) -> list[tuple[Text, Place | None]]:
        """Each of its lines, since each may be about another field."""
        en, zh = text.en.split("\n"), text.zh.split("\n")
        parts = list(map(Text, en, zh)) if len(en) == len(zh) else [text]
        spec = self._spec
        return [in_form_words(one, spec, self._files) if spec else (one, None) for one in parts]


def in_form_words(text: Text, spec: Spec, files: Mapping[str, str]) -> tuple[Text, Place | None]:
    """``files`` has each table's section, by its file's name."""
    (en, place), (zh, _) = (_reworded(text, language, spec, files) for language in ("en", "zh"))
    return Text(en, zh), place


def _reworded(
    text: Text, language: Language, spec: Spec, files: Mapping[str, str]
) -> tuple[str, Place | None]:
    words, found = _JOB_FILE.sub("", text.to(language)), list[Place]()
    for file in sorted(files, key=len, reverse=True):
        whole = rf"(?<![\w/-]){re.escape(file)}"
        if re.search(whole, words, re.ASCII):
            before_row = re.escape(row_place("", 0).en.removesuffix(" 0"))
            row = re.search(rf"{whole}{before_row}s? ([0-9]+)", words)
            found.append(Place(files[file], None, row and int(row[1])))
            name = Place(files[file]).words(spec).to(language)
            words = re.sub(whole, name.replace("\\", r"\\"), words, flags=re.ASCII)

    def label(match: re.Match[str]) -> str:
        place, rest = _named(match, spec, found)
        if place is None:
            return match[0]
        found.append(place)
        return tr("“{label}”", label=place.words(spec)).to(language) + rest

    words = _NAMES.sub(label, words)
    for pattern, other in _IN_PLACE_OF.items():
        words = re.sub(pattern, other.to(language), words, flags=re.ASCII)
    words = re.sub(r"(“([^”]+)”) ?[(\uff08]\2[)\uff09]", r"\1", words)  # it had its label already
    return words, _first(found)


def _named(match: re.Match[str], spec: Spec, found: list[Place]) -> tuple[Place | None, str]:
    """What a match names, and the part of it that is no name after all."""
    if name := match["section"]:
        if spec.section(name) is None:
            return None, ""
        if Place(name, match["key"]).field(spec):
            return Place(name, match["key"]), ""
        return Place(name), match[0].rpartition("]")[2]
    near = [place.section for place in reversed(found)]
    homes = (Place(home, match["bare"]) for home in (*near, *(one.name for one in spec.sections)))
    return next((place for place in homes if place.field(spec)), None), ""


def _first(found: list[Place]) -> Place | None:
    """With the first key of its section that the message names."""
    if not found:
        return None
    keys = (place.key for place in found if place.section == found[0].section and place.key)
    return Place(found[0].section, next(keys, None), found[0].row)
