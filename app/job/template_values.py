"""The values that a new job starts with: the user's, and then the specification's examples."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from gaugemark.datasets.values import parse_number
from gaugemark.measure.messages import InputError
from gaugemark.specs.declarations import Field, Settings, Spec

TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def settings_from(spec: Spec, given: Mapping[str, Any]) -> Settings:
    settings: dict[str, dict[str, Any]] = {}
    for key, value in given.items():
        section, field = _find(spec, key)
        settings.setdefault(section, {})[field.name] = _checked(field, value)
    for one in spec.sections:
        for field in one.keys:
            example = field.suggest(settings) if field.suggest else field.example
            if example is not None:
                settings.setdefault(one.name, {}).setdefault(field.name, example)
    return settings


def _find(spec: Spec, key: str) -> tuple[str, Field]:
    """A key without its section is that of the first section that has one."""
    known: dict[str, tuple[str, Field]] = {}
    for section in spec.sections:
        for field in () if section.repeated else section.keys:
            known.setdefault(field.name, (section.name, field))
            known[f"{section.name}.{field.name}"] = section.name, field
    if key in known:
        return known[key]
    near = get_close_matches(key, known, n=1)
    en, zh = (f" Did you mean {near[0]}?", f"是否应为 {near[0]}？") if near else ("", "")
    raise InputError(
        f"A {spec.name} job has no key {key}.{en}", f"{spec.name} 任务没有 {key} 项。{zh}"
    )


def _checked(field: Field, value: Any) -> Any:
    text = str(value).strip()
    if field.kind in ("number", "integer"):
        return _number(field, text)
    options: Mapping[str, Any] = {choice.lower(): choice for choice in field.choices}
    if field.kind == "bool":
        options = TRUTHS
    if options and text.lower() not in options:
        names = ", ".join(field.choices or ("true", "false"))
        raise InputError(
            f"{field.name} cannot be {text}. Choose from {names}.",
            f"{field.name} 不能为 {text}。可选：{names}。",
        )
    if field.kind in ("numbers", "pairs", "paths", "map") and isinstance(value, str):
        raise InputError(
            f"{field.name} is a list: write it into the job file afterwards.",
            f"{field.name} 是列表：请稍后直接写入任务文件。",
        )
    return options.get(text.lower(), value if isinstance(value, list) else text)


def _number(field: Field, text: str) -> float:
    try:
        number = parse_number(text)
    except ValueError:
        number = None
    least = 0 if field.positive else field.low
    if (
        number is None
        or (field.kind == "integer" and number % 1)
        or (field.positive and number == 0)
        or (least is not None and number < least)
        or (field.high is not None and number > field.high)
    ):
        span = f"{'' if least is None else least}…{'' if field.high is None else field.high}"
        raise InputError(
            f"{field.name} cannot be {text}. Give a number within {span}, in the unit of its name.",
            f"{field.name} 不能为 {text}。请按名称中的单位填写 {span} 范围内的数。",
        )
    return int(number) if number % 1 == 0 else number
