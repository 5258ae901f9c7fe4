"""A new job: a commented job file and blank tables, made from a specification's declarations."""

import csv
import io
import json
from collections.abc import Container, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from gaugemark.job.model import JOB_FILE
from gaugemark.job.template_values import BUDGET, settings_from
from gaugemark.measure.rounding import WrittenFloat, shortest
from gaugemark.specs import get_spec
from gaugemark.specs.declarations import Field, Section, Settings, Spec
from gaugemark.storage.files import create_atomically
from gaugemark.words import InputError, Text, tr, tr_as

Rows = Sequence[Mapping[str, Any]]

COMMENT_COLUMN = 34

HOW_TO = tr(
    'Fill in this file and the tables beside it, then run: gaugemark run <this folder>\n"" means '
    "not given. Write numbers without quotes, and dates as 2026-12-01.\nA line that starts with # "
    "is optional: remove the # to use it."
)
LABORATORY = tr(
    "Your laboratory's shared file; a laboratory.toml in this folder or above is found unasked"
)
EXAMPLES = tr(
    "Enter your laboratory's own values, and remove the #. Those shown are only the "
    "specification's examples: each one that is used raises a warning."
)
COLUMNS = tr_as("template", "Columns")


def write_template(
    spec_name: str,
    folder: Path,
    range_mm: float | None = None,
    resolution_mm: float | None = None,
    values: Mapping[str, Any] | None = None,
    points: Mapping[str, Rows] | None = None,
    with_examples: bool = True,
) -> list[Path]:
    """Writes the job file and its tables, and returns their paths. Nothing is overwritten.

    ``values`` sets any other key, named as ``display`` or as ``instrument.display``; of two names
    for one key, the later holds. ``points`` are rows by section, in place of the planned ones.
    Without examples, a key that is not given is left open.
    """
    spec, points = get_spec(spec_name), points or {}
    given = [("range_mm", range_mm), ("resolution_mm", resolution_mm), *(values or {}).items()]
    settings = settings_from(spec, {k: v for k, v in given if v is not None}, with_examples)
    sections = [
        s for s in spec.sections if s.name in points or not s.applies or s.applies(settings)
    ]
    texts = {folder / JOB_FILE: "\n".join(_job_lines(spec, sections, settings, points)) + "\n"}
    for section in sections:
        if section.columns:
            rows = points.get(section.name) or (section.plan and section.plan(settings))
            texts[folder / _table_name(section)] = _blank_table(section, rows or ())
    taken = [path for path in texts if path.exists()]
    taken = taken or [path for path, text in texts.items() if not _create(path, text)]
    if taken:
        names = ", ".join(path.name for path in taken)
        raise InputError(
            "{folder} already holds {names}, and nothing is overwritten. Name another folder.",
            folder=folder,
            names=names,
        )
    return list(texts)


def _create(path: Path, text: str) -> bool:
    return create_atomically(path, text.encode("utf-8"))


def _job_lines(
    spec: Spec, sections: list[Section], settings: Settings, listed: Container[str]
) -> Iterator[str]:
    yield f"# {_both(spec.instrument)}"
    yield f"{_comment(spec.document)}\n#\n{_comment(HOW_TO)}\n"
    yield f"spec = {_toml(spec.name)}"
    yield _comment(LABORATORY)
    yield '# laboratory = "../laboratory.toml"'
    for section in sections:
        yield f"\n# {_both(section.label)}"
        if section.name == BUDGET:
            yield _comment(EXAMPLES)
        given = settings.get(section.name) or section.name in listed
        unused = (section.alternative or section.repeated) and not given
        for line, comment in _section_lines(section, settings):
            shown = f"# {line}" if unused and not line.startswith("#") else line
            yield f"{shown:<{COMMENT_COLUMN}}  # {comment}" if comment else shown


def _section_lines(section: Section, settings: Settings) -> Iterator[tuple[str, str]]:
    """Each line, and its comment."""
    given = settings.get(section.name, {})
    yield f"[[{section.name}]]" if section.repeated else f"[{section.name}]", ""
    if section.columns:
        line = f"{section.table_key} = {_toml(_table_name(section))}"
        names = ", ".join(column.name for column in section.columns)
        optional = "" if section.table_key == "table" else "# "
        yield optional + line, f"{_both(COLUMNS)}: {names}"
    for field in section.keys:
        likely = field.example_for(settings) if field.hint is None else field.hint
        if field.name in given:
            line = f"{field.name} = {_toml(given[field.name])}"
        elif field.seldom:
            continue
        elif likely is not None:
            line = f"# {field.name} = {_toml(likely)}"
        else:
            line = f'{field.name} = ""'
        yield line, _explained(field)


def _explained(field: Field) -> str:
    choices = f": {' | '.join(field.choices)}" if field.choices else ""
    return _both(field.label) + choices


def _comment(text: Text) -> str:
    return "# " + f"{text.en}\n{text.zh}".replace("\n", "\n# ")


def _both(text: Text) -> str:
    return f"{text.en} / {text.zh}"


def _toml(value: Any) -> str:
    """JSON spells these text, numbers, truth values and lists as TOML does."""
    if isinstance(value, WrittenFloat):
        return value.text
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else value, ensure_ascii=False)


def _table_name(section: Section) -> str:
    return f"{section.name if section.table_key == 'table' else section.table_key}.csv"


def _blank_table(section: Section, rows: Rows) -> str:
    planned = {name for row in rows for name in row}
    names = [one.name for one in section.columns if one.name in planned or not one.seldom]
    text = io.StringIO()
    writer = csv.DictWriter(text, names, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        writer.writerow({k: shortest(v) if isinstance(v, float) else v for k, v in row.items()})
    return text.getvalue()
