"""Checking the keys of a job or laboratory file against their declarations."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from difflib import get_close_matches
from typing import Any

from gaugemark.datasets.cells import range_fault
from gaugemark.datasets.headers import match_choice
from gaugemark.datasets.toml_file import BACKSLASH_REMEDY
from gaugemark.datasets.values import parse_date, parse_number, tidy
from gaugemark.datasets.vocabulary import TRUTHS
from gaugemark.job.problems import Problems, key_place
from gaugemark.measure.rounding import WrittenFloat
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Text, tr

_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_TRAILING_ZERO = re.compile(r"[0-9]+\.[0-9]{0,5}0")


def check_keys(
    given: Mapping[str, Any],
    fields: Sequence[Field],
    file: str,
    section: str | None,
    problems: Problems,
    elsewhere: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """The given keys as their declared kinds. ``elsewhere`` has other sections' keys."""
    declared = {field.name: field for field in fields}
    checked: dict[str, Any] = {}
    for key, value in given.items():
        with problems.catching(key_place(file, section, key[:60])):
            if key not in declared:
                raise unknown_name(key, declared, (elsewhere or {}).get(key))
            if not _is_left_blank(value):
                checked[key] = check_value(declared[key], value)
    return checked


def check_value(field: Field, value: Any) -> Any:
    return _CHECKS[field.kind](field, value)


def unknown_name(name: str, known: Iterable[str], home: str | None = None) -> InputError:
    if home:
        return InputError("not known here. Move it under [{home}].", home=home)
    known = list(known)
    plain = tidy(name[:60]).casefold()
    longer = [other for other in known if other.startswith(plain + "_")]
    if near := longer[:1] or get_close_matches(plain, known, 1, 0.6):
        return InputError("not known. Did you mean {near}?", near=near[0])
    names = ", ".join(known)
    return InputError("not known. Known here: {names}.", names=names)


def _is_left_blank(value: Any) -> bool:
    return value == [] or (isinstance(value, str) and not value.strip())


def _refusal(value: Any, wanted: Text) -> InputError:
    shown = f'"{value[:60]}"' if isinstance(value, str) else str(value)[:60]
    return InputError("{shown} is not {wanted}.", shown=shown, wanted=wanted)


def _text(field: Field, value: Any) -> str:
    if isinstance(value, bool | list | dict):
        raise _refusal(value, tr("text. Write it in quotes"))
    return value.text if isinstance(value, WrittenFloat) else str(value).strip()


def _number(field: Field, value: Any) -> float:
    written = value.text if isinstance(value, WrittenFloat) else str(value)
    try:
        if isinstance(value, str) and not _THOUSANDS_OR_DECIMALS.fullmatch(tidy(value)):
            value = parse_number(value)
        is_number = not isinstance(value, bool) and math.isfinite(value)
    except (ValueError, TypeError, OverflowError):
        is_number = False
    if not is_number:
        raise _refusal(value, tr("a number. Write one such as 1.5, without a unit"))
    if fault := range_fault(field, value):
        raise InputError("{value:g} {fault}.", value=value, fault=fault)
    keeps_zeros = field.as_written and _TRAILING_ZERO.fullmatch(written)
    return WrittenFloat(written) if keeps_zeros else float(value)


def _integer(field: Field, value: Any) -> int:
    number = _number(field, value)
    if not number.is_integer():
        raise _refusal(value, tr("a whole number"))
    return int(number)


def _bool(field: Field, value: Any) -> bool:
    truth = TRUTHS.get(tidy(str(value)).casefold())
    if truth is None:
        raise _refusal(value, tr("true or false"))
    return truth


def _choice(field: Field, value: Any) -> str:
    choice = match_choice(field, str(value))
    if choice is None:
        choices = ", ".join(field.choices)
        raise _refusal(value, tr("one of {choices}", choices=choices))
    return choice


def _date(field: Field, value: Any) -> str:
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    try:
        return parse_date(str(value)).isoformat()
    except ValueError:
        raise _refusal(value, tr("a date with the year first, such as 2026-12-01")) from None


def _path(field: Field, value: Any) -> str:
    if not isinstance(value, str):
        raise _refusal(value, tr("a file's name. Write it in quotes"))
    if re.search(r"[\x00-\x1f]", value):
        raise InputError(BACKSLASH_REMEDY)
    return value.strip()


def _list_of(check: Callable[[Field, Any], Any]) -> Callable[[Field, Any], list[Any]]:
    return lambda field, value: [
        check(field, item) for item in (value if isinstance(value, list) else [value])
    ]


def _pair(field: Field, value: Any) -> list[int]:
    ends = re.split(r"[-~]", tidy(value)) if isinstance(value, str) else value
    if not isinstance(ends, list) or len(ends) != 2:
        raise _refusal(value, tr("a pair of marks. Write [[1, 7], [1, 13]]"))
    return [_integer(field, end) for end in ends]


def _map(field: Field, value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise _refusal(value, tr('of the form {x_mm = "Coord. X"}'))
    return {key: _text(field, item) for key, item in value.items()}


_CHECKS: dict[str, Callable[[Field, Any], Any]] = {
    "text": _text,
    "number": _number,
    "integer": _integer,
    "bool": _bool,
    "choice": _choice,
    "date": _date,
    "path": _path,
    "paths": _list_of(_path),
    "numbers": _list_of(_number),
    "pairs": _list_of(_pair),
    "map": _map,
}
