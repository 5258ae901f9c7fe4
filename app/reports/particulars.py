"""Who, what and when of a record, and which of it a certificate cannot do without."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gaugemark.records.edits import Editing
from gaugemark.records.issued import Issue
from gaugemark.records.model import Record
from gaugemark.specs import get_spec
from gaugemark.specs.declarations import Field, Spec
from gaugemark.words import Language, Text, tr, verbatim

# What the specifications' lists of a certificate's contents ask for, taken together.
REQUIRED = {
    "certificate": (
        *("number", "laboratory", "laboratory_address", "customer", "customer_address", "date"),
        *("calibrated_by", "checked_by", "approved_by", "approver_title", "issued"),
    ),
    "instrument": ("maker", "model", "serial"),
    "environment": ("temperature_c", "humidity_percent"),
}
REQUIRED_OF_A_STANDARD = ("name", "serial", "certificate", "valid_until")


@dataclass(frozen=True)
class Gap:
    """A required field that is empty, and its key in the job file."""

    label: Text
    key: str


@dataclass(frozen=True)
class Report:
    """A record about to be printed, in one language."""

    record: Record
    language: Language
    issue: Issue
    is_draft: bool = False
    missing: tuple[Gap, ...] = ()
    # For the original record.
    editings: tuple[Editing, ...] = ()
    issued: tuple[Issue, ...] = ()

    def say(self, english: str, /, **values: object) -> str:
        """As ``tr``, in the document's language."""
        return tr(english, **values).to(self.language)

    @cached_property
    def spec(self) -> Spec:
        return get_spec(self.record.spec)

    def given(self, section: str, key: str) -> str:
        """An English document takes the key's English twin, where the job has one."""
        keys = self.record.settings.get(section, {})
        return (self.language == "en" and _text(keys.get(f"{key}_en"))) or _text(keys.get(key))

    def label(self, section: str, key: str) -> str:
        return label_of(self.spec, section, key).to(self.language)

    @property
    def identifier(self) -> str:
        return self.issue.identifier if self.issue.number else self.say("(none yet)")

    @property
    def laboratory(self) -> str:
        known = self.record.laboratory
        return self._own("laboratory", known.name, known.name_en)

    @property
    def laboratory_address(self) -> str:
        known = self.record.laboratory
        return self._own("laboratory_address", known.address, known.address_en)

    @property
    def place(self) -> str:
        return self.given("certificate", "place") or self.laboratory_address

    @property
    def instrument(self) -> str:
        return self.given("instrument", "name") or self.spec.instrument.to(self.language)

    @property
    def specification(self) -> str:
        """The job's wording, with the specification's title unless that already holds it."""
        typed, document = self.given("certificate", "specification"), self.spec.document
        if any(title.strip("\u300a\u300b") in typed for title in (document.en, document.zh)):
            return typed
        title = document.to(self.language)
        return title if typed in title else f"{typed}\n{title}"

    @property
    def standards(self) -> Sequence[Mapping[str, Any]]:
        return self.record.settings.get("standards", ())

    @property
    def stamps(self) -> list[str]:
        draft = [self.say("DRAFT")] if self.is_draft else []
        simulated = self.say("SIMULATED DATA")
        return [*draft, simulated] if self.record.simulated else draft

    def _own(self, key: str, own: str | None, english: str | None) -> str:
        """The job's value wins over the laboratory file's."""
        typed = self.given("certificate", key)
        if typed and typed != own:
            return typed
        return ((english or own) if self.language == "en" else (own or english)) or ""


def missing_fields(record: Record) -> list[Text]:
    """The required fields that are empty. While there is one, every document is a draft."""
    return [gap.label for gap in gaps(record)]


def gaps(record: Record) -> list[Gap]:
    spec = get_spec(record.spec)
    known = record.laboratory
    shared = {
        "laboratory": known.name or known.name_en,
        "laboratory_address": known.address or known.address_en,
    }
    required = [(section, key) for section, keys in REQUIRED.items() for key in keys]
    if spec.number_from_job:
        required.append(("certificate", "specification"))
    missing = [
        Gap(label_of(spec, section, key), f"[{section}] {key}")
        for section, key in required
        if not _text(record.settings.get(section, {}).get(key)) and not shared.get(key)
    ]
    return [*missing, *_missing_of_standards(spec, record.settings.get("standards", ()))]


def field_of(spec: Spec, section: str, key: str) -> Field | None:
    declared = spec.section(section)
    fields = (*declared.keys, *declared.columns) if declared else ()
    return next((field for field in fields if field.name == key), None)


def label_of(spec: Spec, section: str, key: str) -> Text:
    field = field_of(spec, section, key)
    return field.label if field else verbatim(key)


def _missing_of_standards(spec: Spec, standards: Sequence[Mapping[str, Any]]) -> Iterator[Gap]:
    if not standards:
        yield Gap(tr("Standards used"), "[[standards]]")
    for number, standard in enumerate(standards, start=1):
        for key in REQUIRED_OF_A_STANDARD:
            if not _text(standard.get(key)):
                label = label_of(spec, "standards", key)
                whose = tr("Standard {number}: {label}", number=number, label=label)
                yield Gap(whose, f"[[standards]] {key}")


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
