"""One module a specification: readings in, results with budgets out.

Every module here that defines ``SPEC`` is in ``SPECS``; nothing else registers it.
"""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

from gaugemark.words import InputError, listed, tr

if TYPE_CHECKING:
    from gaugemark.specs.declarations import Spec

SPECS: "Mapping[str, Spec]"


def get_spec(name: str) -> "Spec":
    specs = _discover()
    if name in specs:
        return specs[name]
    near = get_close_matches(name.lower(), specs, n=1)
    guess = tr(' Did you mean "{near}"?', near=near[0]) if near else ""
    raise InputError(
        'Unknown specification "{name}".{guess} The known ones are {specs}.',
        name=name,
        guess=guess,
        specs=listed(list(specs)),
    )


@cache
def _discover() -> "Mapping[str, Spec]":
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    specs = [module.SPEC for module in modules if hasattr(module, "SPEC")]
    return {spec.name: spec for spec in sorted(specs, key=lambda spec: spec.order)}


def __getattr__(name: str) -> Any:
    if name == "SPECS":
        return _discover()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
