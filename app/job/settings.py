"""Checking a whole ``job.toml`` against what its specification declares."""

from collections.abc import Mapping
from typing import Any

from gaugemark.datasets.headers import match_choice
from gaugemark.job.keys import check_keys, unknown_name
from gaugemark.job.model import JOB_FORMAT
from gaugemark.job.problems import Problems, key_place
from gaugemark.specs import SPECS
from gaugemark.specs.declarations import Field, Section, Spec
from gaugemark.storage.sealing import check_format
from gaugemark.words import InputError, tr

_SPEC = Field("spec", tr("Specification"), "choice", choices=tuple(SPECS))
FORMAT = Field("format", tr("Format"), "integer", low=1)
_TOP_LEVEL = (
    _SPEC,
    FORMAT,
    Field("simulated", tr("Simulated"), "bool"),
    Field("laboratory", tr("Laboratory file"), "path"),
)
# Without these a certificate is a draft, but the results stand.
_DESCRIPTIVE_SECTIONS = ("certificate", "environment", "standards")


def spec_of(document: Mapping[str, Any], file: str) -> Spec:
    check_format(document, JOB_FORMAT, file)
    name = match_choice(_SPEC, str(document.get("spec", "")))
    if name is None:
        names, given = ", ".join(SPECS), str(document.get("spec", ""))[:60]
        raise InputError(
            '{file}: spec = "{given}" names no specification. Its first line must set spec to '
            "one of {names}.",
            file=file,
            given=given,
            names=names,
        )
    return SPECS[name]


def check_settings(
    document: Mapping[str, Any], spec: Spec, file: str, problems: Problems
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The top-level keys, and the sections."""
    homes = {field.name: one.name for one in reversed(spec.sections) for field in one.keys}
    top: dict[str, Any] = {}
    settings: dict[str, Any] = {}
    for name, given in document.items():
        section = spec.section(name)
        if section is None and not _holds_keys(given):
            top[name] = given
            continue
        with problems.catching(key_place(file, name[:60], "")):
            if section is None:
                raise _unknown_section(name, spec)
            entries = [
                check_keys(entry, keys_of(section, entry), file, name, problems, homes)
                for entry in entries_of(given, name, section.repeated)
            ]
            if filled := [entry for entry in entries if entry]:
                settings[name] = filled if section.repeated else filled[0]
    for section in spec.sections:
        if section.name in settings or section.name == "instrument":
            _check_required(section, document.get(section.name, {}), file, problems)
    return check_keys(top, _TOP_LEVEL, file, None, problems, homes), settings


def keys_of(section: Section, given: Mapping[str, Any] | None = None) -> tuple[Field, ...]:
    """A section's own keys, and those that name its table, or its tables of one run each."""
    has_runs = any(column.name == "run" for column in section.columns)
    is_list = has_runs and isinstance((given or {}).get(section.table_key), list)
    table_keys = (
        Field(section.table_key, tr("Table"), "paths" if is_list else "path"),
        Field("sheet", tr("Sheet"), "text"),
        Field("columns", tr("Columns"), "map"),
    )
    return (*(table_keys if section.columns else ()), *section.keys)


def entries_of(given: Any, name: str, repeated: bool) -> list[Mapping[str, Any]]:
    if isinstance(given, dict):
        return [given]
    if repeated and isinstance(given, list) and all(isinstance(one, dict) for one in given):
        return given
    heading = f"[[{name}]]" if repeated else f"[{name}]"
    raise InputError("write it as a line {heading}, with its keys below.", heading=heading)


def _holds_keys(given: Any) -> bool:
    return isinstance(given[0] if isinstance(given, list) and given else given, dict)


def _unknown_section(name: str, spec: Spec) -> InputError:
    if owners := ", ".join(other.name for other in SPECS.values() if other.section(name)):
        return InputError(
            "belongs to {owners}, not to {name}. Remove it, or correct spec.",
            owners=owners,
            name=spec.name,
        )
    return unknown_name(name, (section.name for section in spec.sections))


def _check_required(section: Section, given: Any, file: str, problems: Problems) -> None:
    if section.name in _DESCRIPTIVE_SECTIONS or not isinstance(given, dict):
        return
    for field in section.keys:
        if field.required and field.kind != "text" and given.get(field.name, "") == "":
            still_to_enter(problems, file, section.name, field.name)


def still_to_enter(problems: Problems, file: str, section: str, key: str) -> None:
    place = key_place(file, section, key)
    problems.add(tr("{place}: still to be entered.", place=place))
