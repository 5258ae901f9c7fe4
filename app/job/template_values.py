"""The values that a new job starts with: the user's, and then the specification's examples."""

from collections.abc import Mapping
from typing import Any

from gaugemark.job.keys import check_value, unknown_name
from gaugemark.job.problems import Problems
from gaugemark.specs.declarations import Field, Settings, Spec
from gaugemark.words import verbatim

BUDGET = "uncertainty"  # an example written there would pass for the laboratory's own value


def settings_from(spec: Spec, given: Mapping[str, Any], with_examples: bool = True) -> Settings:
    settings: dict[str, dict[str, Any]] = {}
    known, problems = _known_keys(spec), Problems()
    for key, value in given.items():
        with problems.catching(verbatim(key)):
            if key not in known:
                raise unknown_name(key, (name for name in known if "." not in name))
            section, field = known[key]
            settings.setdefault(section, {})[field.name] = check_value(field, value)
    problems.raise_any()
    for one in spec.sections if with_examples else ():
        for field in () if one.name == BUDGET else one.keys:
            if (example := field.example_for(settings)) is not None:
                settings.setdefault(one.name, {}).setdefault(field.name, example)
    return settings


def _known_keys(spec: Spec) -> dict[str, tuple[str, Field]]:
    """A key without its section is that of the first section that has one."""
    known: dict[str, tuple[str, Field]] = {}
    for section in spec.sections:
        for field in () if section.repeated else section.keys:
            known.setdefault(field.name, (section.name, field))
            known[f"{section.name}.{field.name}"] = section.name, field
    return known
