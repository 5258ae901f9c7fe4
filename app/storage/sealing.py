"""Records and amendments as JSON that ends in its own hash."""

import hashlib
import json
import re
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from gaugemark.words import InputError

T = TypeVar("T")

_UNSEALED = b'"sha256": ""'
_SEAL = re.compile(rb'"sha256": "([0-9a-f]{64})"(\s*\}\s*)\Z')
_SEAL_REACH = 200  # bytes from the end


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def to_plain(value: Any) -> Any:
    """A stored dataclass as JSON's own types."""
    return _adapter(value.__class__).dump_python(value, mode="json", warnings=False)


def from_plain(kind: type[T], plain: Any) -> T:
    return _adapter(kind).validate_python(plain)  # type: ignore[arg-type]


def to_json(plain: Any) -> str:
    return json.dumps(plain, ensure_ascii=False, allow_nan=False)


def seal(data: bytes) -> bytes:
    """Fill the last key, an empty ``sha256``, with the hash of the bytes as they stand."""
    head, _, tail = data.rpartition(_UNSEALED)
    return head + f'"sha256": "{hashlib.sha256(data).hexdigest()}"'.encode() + tail


def is_sealed(data: bytes) -> bool:
    found = _SEAL.search(data, max(0, len(data) - _SEAL_REACH))
    return found is not None and seal(data[: found.start()] + _UNSEALED + found[2]) == data


def check_format(plain: Any, newest: int, name: str) -> None:
    """Refuse what a later release wrote, rather than read a part of it."""
    version = plain.get("format") if isinstance(plain, dict) else None
    if isinstance(version, int) and version > newest:
        raise InputError(
            "{name} has format {version}, and this gaugemark reads up to format {newest}. "
            "Install a newer gaugemark.",
            name=name,
            version=version,
            newest=newest,
        )
