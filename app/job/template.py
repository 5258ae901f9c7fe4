"""A new job: a commented job file and blank tables, made from a specification's declarations."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from gaugemark.job.model import JOB_FILE
from gaugemark.job.template_values import settings_from
from gaugemark.measure.messages import InputError, Text
from gaugemark.measure.rounding import shortest
from gaugemark.records.files import create_atomically
from gaugemark.specs import get_spec
from gaugemark.specs.declarations import Field, Section, Settings, Spec

COMMENT_COLUMN = 34

HOW_TO = """\
# Fill in this file and the tables beside it, then run: gaugemark run <this folder>
# "" means not given. Write numbers without quotes, and dates as 2026-12-01.
# A line that starts with # is optional: remove the # to use it.
# 请填写本文件及同一文件夹中的表格，然后运行：gaugemark run <本文件夹>
# "" 表示未填写。数字不加引号，日期写作 2026-12-01。以 # 开头的行为可选项，删去 # 即生效。
"""
LABORATORY = Text(
    "Your laboratory's shared file; a laboratory.toml in this folder or above is found unasked",
    "实验室共用文件；本文件夹或上级文件夹中的 laboratory.toml 会被自动采用",
)
EXAMPLES = Text(
    "These values are examples, from the specification where it has them. Put your own in.",
    "以下为示例值（规范有示例的取自规范），请改为本实验室的实际值。",
)
COLUMNS = Text("Columns", "各列")


def write_template(
    spec_name: str,
    folder: Path,
    range_mm: float | None = None,
    resolution_mm: float | None = None,
    values: Mapping[str, Any] | None = None,
) -> list[Path]:
    """Writes the job file and its tables, and returns their paths. Nothing is overwritten.

    ``values`` sets any other key, named as ``display`` or as ``instrument.display``.
    """
    spec = get_spec(spec_name)
    given = {"range_mm": range_mm, "resolution_mm": resolution_mm, **(values or {})}
    settings = settings_from(
        spec, {key: value for key, value in given.items() if value is not None}
    )
    sections = [s for s in spec.sections if s.applies is None or s.applies(settings)]
    texts = {folder / JOB_FILE: "\n".join(_job_lines(spec, sections, settings)) + "\n"}
    for section in sections:
        if section.columns:
            texts[folder / _table_name(section)] = _blank_table(section, settings)
    taken = [path for path in texts if path.exists()]
    taken = taken or [path for path, text in texts.items() if not _create(path, text)]
    if taken:
        names = ", ".join(path.name for path in taken)
        raise InputError(
            f"{folder} already holds {names}, and nothing is overwritten. Name another folder.",
            f"{folder} 中已有 {names}，不会被覆盖。请指定其他文件夹。",
        )
    return list(texts)


def _create(path: Path, text: str) -> bool:
    return create_atomically(path, text.encode("utf-8"))


def _job_lines(spec: Spec, sections: list[Section], settings: Settings) -> Iterator[str]:
    yield f"# {_both(spec.instrument)}"
    yield f"# {spec.document.en}\n# {spec.document.zh}\n#\n{HOW_TO}"
    yield f"spec = {_toml(spec.name)}"
    yield f"# {LABORATORY.en}\n# {LABORATORY.zh}"
    yield '# laboratory = "../laboratory.toml"'
    for section in sections:
        yield f"\n# {_both(section.label)}"
        if section.name == "uncertainty":
            yield f"# {EXAMPLES.en}\n# {EXAMPLES.zh}"
        given = settings.get(section.name, {})
        unused = (section.alternative or section.repeated) and not given
        for line, comment in _section_lines(section, given):
            shown = f"# {line}" if unused and not line.startswith("#") else line
            yield f"{shown:<{COMMENT_COLUMN}}  # {comment}" if comment else shown


def _section_lines(section: Section, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each line, and its comment."""
    yield f"[[{section.name}]]" if section.repeated else f"[{section.name}]", ""
    if section.columns:
        line = f"{section.table_key} = {_toml(_table_name(section))}"
        names = ", ".join(column.name for column in section.columns)
        optional = "" if section.table_key == "table" else "# "
        yield optional + line, f"{_both(COLUMNS)}: {names}"
    for field in section.keys:
        if field.name in given:
            line = f"{field.name} = {_toml(given[field.name])}"
        elif field.seldom:
            continue
        elif field.hint is not None:
            line = f"# {field.name} = {_toml(field.hint)}"
        else:
            line = f'{field.name} = ""'
        yield line, _explained(field)


def _explained(field: Field) -> str:
    choices = f": {' | '.join(field.choices)}" if field.choices else ""
    return _both(field.label) + choices


def _both(text: Text) -> str:
    return f"{text.en} / {text.zh}"


def _toml(value: Any) -> str:
    """JSON spells these text, numbers, truth values and lists as TOML does."""
    whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if whole else value, ensure_ascii=False)


def _table_name(section: Section) -> str:
    return f"{section.name if section.table_key == 'table' else section.table_key}.csv"


def _blank_table(section: Section, settings: Settings) -> str:
    rows = section.plan(settings) if section.plan else ()
    planned = {name for row in rows for name in row}
    names = [one.name for one in section.columns if one.name in planned or not one.seldom]
    text = io.StringIO()
    writer = csv.DictWriter(text, names, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        writer.writerow({k: shortest(v) if isinstance(v, float) else v for k, v in row.items()})
    return text.getvalue()
