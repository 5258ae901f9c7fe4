"""The laboratory's lists: its staff, its standards and its gauge-block sets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qtpy.QtCore import QSignalBlocker, Signal
from qtpy.QtWidgets import QCheckBox, QWidget

from gaugemark.job.laboratory import PERSON, SIZES, STANDARD, budget_fields
from gaugemark.plugins.widgets.basics import Choice, button, column, fill, label, row
from gaugemark.plugins.widgets.fields import Form
from gaugemark.plugins.widgets.grid import ReadingsGrid
from gaugemark.reports.particulars import REQUIRED_OF_A_STANDARD
from gaugemark.review.forms import to_cells
from gaugemark.review.judging import judge_block_sizes
from gaugemark.specs import SPECS
from gaugemark.specs.declarations import Field
from gaugemark.words import Language, tr

Entry = dict[str, Any]

STARRED = tuple(replace(one, required=one.name in REQUIRED_OF_A_STANDARD) for one in STANDARD)
USED_FOR = tr("Used for these instruments, with what it brings to their budgets. None ticked: all.")
HOW_TO_LIST = tr("Each block's size from its certificate: type it, or paste from Excel.")


class Entries(QWidget):
    """One entry of a list at a time. ``entries`` is changed in place."""

    changed = Signal()

    def __init__(self, entries: list[Entry], fields: Sequence[Field], language: Language) -> None:
        super().__init__()
        self._entries, self._language = entries, language
        self._entry: Entry = {}
        self._is_warned = False
        self.choice, self.form = Choice(), Form(fields, language)
        self.form.lead_by_enter()
        self.add_button = button(tr("Add another").to(language), self._add)
        self.remove_button = button("", self._remove)
        top = row(self.choice, self.add_button, self.remove_button)
        top.layout().setStretchFactor(self.choice, 1)
        fill(self, top, self.form, *self._more())
        self.setFocusProxy(self.form.inputs["name"])
        self.form.changed.connect(self.changed)
        self.choice.activated.connect(self._choose)
        self._show(entries[0] if entries else {})

    def take(self) -> bool:
        """Whether all of it can be read. A new entry joins the list once it holds something."""
        all_right = self.form.update_values(self._entry) & self._take_more(self._entry)
        if self._place() is None and any(self._entry.get(key) for key in self.form.inputs):
            self._entries.append(self._entry)
        self._list()
        return all_right

    def _more(self) -> list[QWidget | None]:
        return [None]

    def _show_more(self, entry: Entry) -> None:
        pass

    def _take_more(self, entry: Entry) -> bool:
        return True

    def _place(self) -> int | None:
        return next((n for n, one in enumerate(self._entries) if one is self._entry), None)

    def _list(self) -> None:
        names = [" ".join(one.get(key, "") for key in ("name", "serial")) for one in self._entries]
        names += [tr("(new)").to(self._language)] if self._place() is None else []
        names = [f"{place + 1}/{len(names)}  {name}" for place, name in enumerate(names)]
        if names != [self.choice.itemText(place) for place in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        place = self._place()
        self.choice.setCurrentIndex(len(self._entries) if place is None else place)

    def _show(self, entry: Entry) -> None:
        self._entry, self._is_warned = entry, False
        with QSignalBlocker(self):
            self.form.show_values(entry)
            self._show_more(entry)
        self.remove_button.setText(tr("Remove").to(self._language))
        self._list()

    def _choose(self, place: int) -> None:
        if self.take() and place < len(self._entries):
            self._show(self._entries[place])

    def _add(self) -> None:
        if self.take():
            self._show({})
            self.setFocus()

    def _remove(self) -> None:
        place = self._place()
        if place is not None and not self._is_warned:
            self._is_warned = True
            self.remove_button.setText(tr("Really remove it").to(self._language))
        elif place is not None:
            del self._entries[place]
            self._show(self._entries[0] if self._entries else {})
            self.changed.emit()


class Staff(Entries):
    def __init__(self, entries: list[Entry], language: Language) -> None:
        super().__init__(entries, PERSON, language)


class Standards(Entries):
    def __init__(self, entries: list[Entry], language: Language) -> None:
        super().__init__(entries, STARRED, language)

    def _more(self) -> list[QWidget | None]:
        self.uses = {
            name: QCheckBox(one.instrument.to(self._language)) for name, one in SPECS.items()
        }
        self.budgets = {name: Form(budget_fields(name), self._language) for name in SPECS}
        for name, budget in self.budgets.items():
            budget.hide()
            budget.lead_by_enter()
            budget.changed.connect(self.changed)
            self.uses[name].toggled.connect(budget.setVisible)
            self.uses[name].clicked.connect(self.changed)
        pairs = (part for name in SPECS for part in (self.uses[name], self.budgets[name]))
        return [label(USED_FOR.to(self._language), "hint"), column(*pairs), None]

    def _show_more(self, entry: Entry) -> None:
        self._ticked = set(entry.get("specs") or entry.get("uncertainty") or ())
        for name in SPECS:
            self.uses[name].setChecked(name in self._ticked)
            self.budgets[name].show_values(entry.get("uncertainty", {}).get(name, {}))

    def _take_more(self, entry: Entry) -> bool:
        ticked = [name for name in SPECS if self.uses[name].isChecked()]
        budgets = {name: dict(entry.get("uncertainty", {}).get(name, {})) for name in ticked}
        all_right = all([self.budgets[name].update_values(budgets[name]) for name in ticked])  # noqa: C419
        changed: Entry = {"uncertainty": {name: one for name, one in budgets.items() if one}}
        if set(ticked) != self._ticked:  # else one that served every specification still does
            changed["specs"], self._ticked = ticked, set(ticked)
        for key, value in changed.items():
            entry[key] = value
            if not value:
                del entry[key]
        return all_right


class BlockSets(Entries):
    def __init__(self, entries: list[Entry], language: Language) -> None:
        super().__init__(entries, STARRED, language)

    def _more(self) -> list[QWidget | None]:
        self.grid = ReadingsGrid(SIZES, self._language, [one.name for one in SIZES])
        self.grid.edited.connect(self.changed)
        self._hint = label(HOW_TO_LIST.to(self._language), "hint")
        self.grid.refused.connect(lambda text: self._hint.setText(text.to(self._language)))
        return [self._hint, self.grid]

    def _show_more(self, entry: Entry) -> None:
        names = [one.name for one in SIZES]
        rows = [dict(zip(names, pair, strict=True)) for pair in entry.get("sizes_mm", ())]
        self.grid.setRowCount(0)  # so that Ctrl+Z does not bring back another set's sizes
        self.grid.show_rows(to_cells(SIZES, rows, self._language))

    def _take_more(self, entry: Entry) -> bool:
        entry["sizes_mm"], judgement = judge_block_sizes(self.grid.rows())
        self.grid.show_notes(judgement.rows)
        return len(entry["sizes_mm"]) == len(list(filter(None, self.grid.rows())))
