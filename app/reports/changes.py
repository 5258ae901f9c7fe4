"""What a revision has changed, in words for the customer (ISO/IEC 17025, 7.8.8)."""

from collections.abc import Iterator
from dataclasses import replace

from gaugemark.records.edits import setting_edits
from gaugemark.records.issued import PRINTED_SECTIONS
from gaugemark.records.model import Record
from gaugemark.reports import conditions, customer, statements
from gaugemark.reports.particulars import Report
from gaugemark.reports.results import by_item, item_title, where, with_unit
from gaugemark.specs.common.sections import INTERVAL
from gaugemark.specs.results import Result
from gaugemark.words import Text, listed, tr

MOST_RESULTS_SPELT_OUT = 4  # of one item; with more, their points are listed
UNPRINTED_KEYS = ("before_adjustment", INTERVAL.name)  # what these bring is compared instead
NOTES_CHANGED = tr("The departures or observations have changed.")
_LABORATORY = {
    "name": tr("Laboratory"),
    "name_en": tr("Laboratory"),
    "address": tr("Laboratory's address"),
    "address_en": tr("Laboratory's address"),
    "contact": tr("Laboratory's contact"),
    "accreditation": tr("Laboratory's accreditation"),
}


def changes(old: Report, new: Report) -> tuple[Text, ...]:
    """Of the particulars and the results. Wording, and digits that are not printed, are none."""
    if (old.record.spec, old.record.simulated) != (new.record.spec, new.record.simulated):
        return (tr("All the results have changed."),)
    english, chinese = (
        list(_changes(replace(old, language=language), replace(new, language=language)))
        for language in ("en", "zh")
    )
    return tuple(dict.fromkeys(map(Text, english, chinese)))


def notes_differ(old: Record, new: Record) -> bool:
    return customer.kinds_told(old) != customer.kinds_told(new)


def has_same_entries(old: Record, new: Record) -> bool:
    """Whether all that people gave is the same, so that only the software can differ."""

    def given(record: Record) -> object:
        files = [one for one in record.inputs if one.role in ("table", "image")]
        deeds = [one.sha256 for one in record.amendments if one.image and one.action != "accept"]
        return record.settings, files, deeds

    return given(old) == given(new)


def evident_reason(old: Record | None, new: Record) -> Text:
    """For a revision whose issuer gave no reason: the cause, as far as the records show it."""
    if old is None:
        return tr("The calibration's data were corrected.")
    if has_same_entries(old, new) and old.laboratory == new.laboratory:
        return tr("The same data were evaluated again.")
    if [one.reported for one in old.results] == [one.reported for one in new.results]:
        return tr("The certificate's particulars were corrected.")
    return tr("The calibration's data were corrected.")


def _changes(old: Report, new: Report) -> Iterator[str]:
    for edit in setting_edits(old.record, new.record):
        is_printed = edit.section in PRINTED_SECTIONS or edit.key == "method"
        if edit.key and is_printed and edit.key not in UNPRINTED_KEYS:
            was, now = (
                conditions.value_in_words(new, edit.section, edit.key, value)
                for value in (edit.before, edit.after)
            )
            yield _change(
                new, conditions.key_title(new, edit.section, edit.key, edit.entry), was, now
            )
    for key, label in _LABORATORY.items():
        was, now = (getattr(one.record.laboratory, key) for one in (old, new))
        if was != now:
            yield _change(new, label.to(new.language), was, now)
    was, now = (str(statements.interval_months(one) or "") for one in (old, new))
    if was != now:
        yield _change(new, new.say("Advised interval, in months"), was, now)
    yield from _result_changes(old, new)
    found = [one.issue.as_found for one in (old, new)]
    before, after = (one and [(_point(r), r.reported) for r in one.results] for one in found)
    if before != after:
        yield new.say("The results before adjustment have changed.")


def _result_changes(old: Report, new: Report) -> Iterator[str]:
    was, now = (
        {_point(result): result for result in (*one.record.results, *one.record.beyond)}
        for one in (old, new)
    )
    for group in by_item((was | now).values()):
        title = item_title(new, group[0])
        pairs = [(one, was.get(_point(one)), now.get(_point(one))) for one in group]
        moved = [(one, a, b) for one, a, b in pairs if (a and a.reported) != (b and b.reported)]
        if len(moved) > MOST_RESULTS_SPELT_OUT:
            points = listed([where(new, one) for one, _, _ in moved], len(moved))
            yield new.say("{item}: the result or its U at {points}", item=title, points=points)
        else:
            for one, a, b in moved:
                what = listed(list(filter(None, [title, where(new, one)]))).to(new.language)
                yield _change(new, what, _stated(new, a), _stated(new, b))
        if any(a and b and a.limit != b.limit for _, a, b in pairs):
            yield new.say("{item}: the reference limit", item=title)


def _point(result: Result) -> tuple[str, float | None, str | None]:
    return result.item, result.at_mm, result.place


def _stated(report: Report, result: Result | None) -> str:
    if result is None:
        return ""
    value, expanded = with_unit(report, result)
    return report.say("{at} ({place})", at=value, place=f"U = {expanded}") if expanded else value


def _change(report: Report, what: str, was: str | None, now: str | None) -> str:
    nothing = report.say("(none)")
    return report.say(
        "{what}: was {was}, now {now}", what=what, was=was or nothing, now=now or nothing
    )
