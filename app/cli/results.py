"""A record as tables on the console."""

from collections.abc import Sequence
from itertools import count

from gaugemark.cli.common import Cells, print_table, say
from gaugemark.records.confirming import CODE, told
from gaugemark.records.model import Record
from gaugemark.specs import get_spec
from gaugemark.specs.declarations import Spec
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result
from gaugemark.words import Text, tr


def print_results(record: Record) -> None:
    spec = get_spec(record.spec)
    title = spec.instrument + (tr(" (simulated)") if record.simulated else "")
    _print_items(title, spec, record.results)
    if record.beyond:
        _print_items(tr("Beyond the specification"), spec, record.beyond)


def say_warnings(record: Record) -> None:
    """Doubts are numbered as ``confirm --only`` takes them."""
    numbers = count(1)
    for warning in record.warnings:
        text = f"[{next(numbers)}] " + warning.text if warning.code == CODE else warning.text
        say(tr("Warning ({code}): {warning}", code=warning.code, warning=text))
    for doubt in record.doubts:
        if doubt.confirmed:
            by, reason = doubt.confirmed.by, doubt.confirmed.reason
            say(
                tr("Confirmed by {by} ({reason}): {doubt}", by=by, reason=reason, doubt=told(doubt))
            )


def _print_items(title: Text, spec: Spec, results: Sequence[Result]) -> None:
    headers: Cells = [
        tr("Item"),
        tr("At (mm)"),
        tr("Place"),
        tr("Value"),
        "U (k = 2)",
        tr("Unit"),
        tr("Reference"),
    ]
    rows: list[Cells] = []
    for result in results:
        row = shown(spec, result)
        label = row.label + (tr(" (worst)") if result.worst else "")
        rows.append([label, row.at, row.place, row.value, row.U, row.unit, row.reference])
    print_table(title, headers, rows)
