"""What was taken from a table and what was passed over, for the operator to check."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from gaugemark.measure.doubt import Doubt
from gaugemark.measure.tables import Row
from gaugemark.words import Text, at_place, joined, lines, listed, row_place, tr


@dataclass
class TableNotes:
    """Empty for a plain table, of which there is nothing to say."""

    taken: list[Text] = field(default_factory=list)
    skipped: list[Text] = field(default_factory=list)
    doubts: list[tuple[int, str, Text]] = field(default_factory=list)  # the row, a cause, and why

    def passed_over(self, row: int, label: str) -> None:
        self.skipped.append(tr("row {row} ({label})", row=row, label=label[:30]))

    def doubt_row(self, row: int, label: str) -> None:
        text = tr(
            '"{label}" was taken as a reading, but may be a limit or a statistic. If it is, '
            "remove the row.",
            label=label[:30],
        )
        self.doubts.append((row, "row_may_be_no_reading", text))

    def doubt_hidden(self, row: int) -> None:
        text = tr("hidden in the workbook, and read all the same. Delete what is void.")
        self.doubts.append((row, "hidden_row", text))

    def doubts_on(self, rows: Sequence[Row], section: str) -> list[Doubt]:
        """One for each reason, so that a filter's hundred hidden rows are one doubt."""
        found = []
        for (cause, why), same in groupby(self.doubts, key=lambda one: one[1:]):
            numbers = {number for number, _, _ in same}
            if doubted := [row for row in rows if row.number in numbers]:
                found.append(Doubt.of_rows(cause, why, section, None, doubted))
        return found

    def summary(self, file: str) -> Text | None:
        parts = list(dict.fromkeys(self.taken))
        if self.skipped:
            parts.append(tr("Passed over: {rows}.", rows=listed(self.skipped, 8)))
        return at_place(file, joined(Text(" ", ""), parts)) if parts else None

    def in_full(self, file: str) -> Text | None:
        """With the doubts too, for rows that are copied out of their file and lose its notes."""
        doubts = [
            at_place(row_place(file, next(same)[0]), why)
            for why, same in groupby(self.doubts, key=lambda one: one[2])
        ]
        parts = [*filter(None, [self.summary(file)]), *doubts]
        return lines(parts) if parts else None
