"""The output that several commands share. Nothing heavy is imported here."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from gaugemark.words import Text, at_place, tr, user_language, verbatim

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f]")  # a file's text must not steer the terminal

Cells = Sequence[Text | str]
MEASURING = tr("Measuring")


def print_json(document: Any) -> None:
    # ASCII, so that the document survives any console's code page.
    print(json.dumps(document, indent=2, allow_nan=False))


def worded(message: Text | str) -> str:
    """In the user's language."""
    return _CONTROLS.sub("?", verbatim(message).to(user_language()))


def named(names: Mapping[str, Text], code: str) -> Text:
    """A code as the JSON has it, but in words for those who read Chinese."""
    return Text(code, names[code].zh if code in names else code)


def say(message: Text | str) -> None:
    """A message for the user, kept out of standard output."""
    print(worded(message), file=sys.stderr)


def warn(message: Text | str) -> None:
    say(tr("Warning: {message}", message=message))


def complain(message: Text | str) -> None:
    say(tr("Error: {message}", message=message))


def print_table(title: Text | str, headers: Cells, rows: Iterable[Cells]) -> None:
    """A readable table. Cells are shown as they are, never taken as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text as Plain

    table = Table(title=Plain(worded(title), "bold"), title_justify="left", box=box.SIMPLE_HEAD)
    for header in headers:
        table.add_column(Plain(worded(header)), overflow="fold")
    for row in rows:
        table.add_row(*(Plain(worded(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


@contextmanager
def progress_bar(label: Text) -> Iterator[Callable[[int, int], None]]:
    """Yields ``advance(done, total)``: a bar on a terminal, else a line for each quarter."""
    if not sys.stderr.isatty():
        yield _progress_lines(label)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(worded(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_lines(label: Text) -> Callable[[int, int], None]:
    quarters_told = 0

    def advance(done: int, total: int) -> None:
        nonlocal quarters_told
        if total and 4 * done // total > quarters_told:
            quarters_told = 4 * done // total
            say(at_place(label, f"{done}/{total}"))

    return advance
