"""A record as tables on the console."""

from collections.abc import Sequence

from gaugemark.cli.common import print_table, say
from gaugemark.records.model import Record
from gaugemark.specs import get_spec
from gaugemark.specs.declarations import Spec
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result


def print_results(record: Record) -> None:
    spec = get_spec(record.spec)
    title = spec.instrument.en + (" (simulated)" if record.simulated else "")
    _print_items(title, spec, record.results)
    if record.beyond:
        _print_items("Beyond the specification", spec, record.beyond)


def say_warnings(record: Record) -> None:
    for warning in record.warnings:
        say(f"Warning ({warning.code}): {warning.message}")


def _print_items(title: str, spec: Spec, results: Sequence[Result]) -> None:
    headers = ["Item", "At (mm)", "Place", "Value", "U (k = 2)", "Unit", "Reference"]
    rows = []
    for result in results:
        row = shown(spec, result)
        label = row.label.en + (" (worst)" if result.worst else "")
        rows.append([label, row.at, row.place.en, row.value, row.U, row.unit, row.reference])
    print_table(title, headers, rows)
