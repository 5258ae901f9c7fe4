"""One evaluation of a job: what it reads, and the results and departures that it gathers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gaugemark.measure.rounding import round_plain, round_result
from gaugemark.measure.terms import Measured
from gaugemark.measure.uncertainty import COVERAGE_FACTOR
from gaugemark.specs.common import wording as words
from gaugemark.specs.common.limits import at_most, limit_text, within
from gaugemark.specs.common.sections import result_unit
from gaugemark.specs.declarations import Field, Item, Section, Settings, Spec
from gaugemark.specs.readings import Readings
from gaugemark.specs.results import Limit, Outcome, Reported, Result
from gaugemark.words import InputError, Notice, Text, listed, tr

FINEST_STEP = 0.001  # for a result whose readings have no stated step


def setting(settings: Settings, section: str, key: str, default: Any = None) -> Any:
    return settings.get(section, {}).get(key, default)


class Worksheet:
    def __init__(self, spec: Spec, readings: Readings) -> None:
        self.spec = spec
        self.readings = readings
        self.results: list[Result] = []
        self._warnings: list[Notice] = []
        self._remarks: list[Text] = []
        self.notes: list[Text] = []
        self._assumed: dict[str, dict[str, Any]] = {}

    def setting(self, section: str, key: str, default: Any = None) -> Any:
        return setting(self.readings.settings, section, key, default)

    def needed(self, section: str, field: Field) -> Any:
        """A key that no result can do without, and that must not be guessed."""
        value = self.setting(section, field.name)
        if value is None:
            raise InputError(
                words.KEY_NEEDED.fill(section=section, key=field.name, label=field.label)
            )
        return value

    def input(self, field: Field) -> float:
        """A budget's input. Without it, the specification's example is used, with a warning."""
        value = self.setting("uncertainty", field.name)
        if value is None:
            value = self.example(field)
            self.assume("uncertainty", field.name, value)
        return float(value)

    def example(self, field: Field) -> Any:
        """What this specification declares for a budget's input."""
        section = self.spec.section("uncertainty")
        assert section is not None
        declared = next(key for key in section.keys if key.name == field.name)
        return declared.example_for(self.readings.settings)

    def assume(self, section: str, key: str, value: Any) -> None:
        self._assumed.setdefault(section, {})[key] = value

    def warn(self, code: str, cause: str, template: Text, **values: object) -> None:
        text = template.fill(**values) if values else template
        if (notice := Notice.of(code, cause, text)) not in self._warnings:
            self._warnings.append(notice)

    def remark(self, template: Text, **values: object) -> None:
        if (text := template.fill(**values)) not in self._remarks:
            self._remarks.append(text)

    def add(
        self,
        item: Item,
        value: float | Measured,
        *,
        at_mm: float | None = None,
        place: str | None = None,
        limit: Limit | None = None,
        step: float | None = None,
        makers_key: str = "",
    ) -> Result:
        """Adds a result. ``step`` is that of the readings, for a value with no budget.

        Without the specification's ``limit``, the maker's is shown: that of ``makers_key`` in
        ``[limits]``, else the item's.
        """
        measured = value if isinstance(value, Measured) else Measured(value, ())
        limit = at_most(self.setting("limits", makers_key)) or self._limit(item, limit)
        result = Result(
            item.name,
            round(measured.value, 12) + 0.0,  # neither binary noise nor -0.0
            result_unit(item),
            Reported(round_plain(measured.value, step or FINEST_STEP), None),
            at_mm=at_mm,
            place=place,
            reference=limit_text(item, limit) if limit else None,
            limit=limit,
        )
        if measured.u > 0:
            result = self._with_budget(result, measured)
        self.results.append(result)
        return result

    def _with_budget(self, result: Result, measured: Measured) -> Result:
        expanded = COVERAGE_FACTOR * measured.u
        digits = self.setting("uncertainty", "digits")
        return replace(
            result,
            reported=Reported(*round_result(measured.value, expanded, digits)),
            u=measured.u,
            U=expanded,
            k=COVERAGE_FACTOR,
            budget=measured.terms,
        )

    def makers_limit(self, item: Item, otherwise: float | None = None) -> Limit | None:
        bound = self.setting("limits", item.name, otherwise)
        return within(bound) if item.signed else at_most(bound)

    def _limit(self, item: Item, limit: Limit | None) -> Limit | None:
        makers = self.makers_limit(item)
        if limit and makers and limit != makers:
            self.remark(words.MAKERS_LIMIT_UNUSED, item=item.label)
        return limit or makers

    def of(self, item: Item) -> list[Result]:
        return [result for result in self.results if result.item == item.name]

    def mark_worst(self, item: Item) -> None:
        """Marks the result of the largest magnitude; the first, of several equal ones."""
        if results := self.of(item):
            worst = max(results, key=lambda result: abs(result.value))
            self.results[self.results.index(worst)] = replace(worst, worst=True)

    def outcome(self, expected: Sequence[Item]) -> Outcome:
        """``expected`` are the items that the specification asks of this instrument."""
        if not self.results:
            raise self._nothing_entered()
        for item in expected:
            if not self.of(item):
                text = tr("{item} (clause {clause}) was not calibrated.")
                self.warn("missing_item", "missing_item", text, item=item.label, clause=item.clause)
        for section, values in self._assumed.items():
            keys = listed([f"{key} = {value}" for key, value in values.items()], most=len(values))
            self.warn(
                "assumed_input", f"{section}_assumed", words.ASSUMED, section=section, keys=keys
            )
        order = [item.name for item in self.spec.items]
        results = sorted(self.results, key=lambda result: order.index(result.item))
        return Outcome(
            results=tuple(r for r in results if not self.spec.item(r.item).beyond),
            warnings=tuple(self._warnings),
            beyond=tuple(r for r in results if self.spec.item(r.item).beyond),
            remarks=tuple(self._remarks),
            notes=tuple(self.notes),
        )

    def _is_asked_for(self, section: Section) -> bool:
        optional = section.alternative or section.name in ("limits", "uncertainty", "standards")
        return not optional and (section.applies is None or section.applies(self.readings.settings))

    def _nothing_entered(self) -> InputError:
        """Names each table that the job has, and each section that it has not filled."""
        blanks = []
        for section in self.spec.sections:
            given = self.readings.settings.get(section.name)
            if section.name in self.readings.tables and given:
                columns = ", ".join(column.name for column in section.columns if not column.seldom)
                blanks.append(f"{given.get(section.table_key, section.name)} ({columns})")
            elif not given and self._is_asked_for(section):
                blanks.append(f"job.toml [{section.name}]")
        if self.readings.tables:
            text = words.STILL_BLANK.fill(blanks="".join(f"\n  {blank}" for blank in blanks))
        else:
            sections = [f"[{section.name}]" for section in self.spec.sections if section.columns]
            text = words.NO_READINGS.fill(sections=listed(sections))
        return InputError(text)
