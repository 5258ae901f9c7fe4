"""Whether two evaluations say the same, though two computers' last digits differ."""

from typing import Any

from gaugemark.records.model import Record
from gaugemark.specs.results import Result
from gaugemark.storage.sealing import to_plain

SAME_WITHIN_U = 1e-3  # what another processor's rounding may do; no reported digit feels it
_OF_STORING = (
    *("number", "created", "versions", "previous_sha256", "sha256"),
    *("stored_by", "account", "reason"),
)
_COMPUTED = ("results", "beyond", "marks", "images", "sightings", "focus", "tables")


def says_the_same(old: Record, new: Record) -> bool:
    """What was given must be the same exactly, since its files' hashes are part of it."""
    if _outline(old) != _outline(new):
        return False
    results = zip((*old.results, *old.beyond), (*new.results, *new.beyond), strict=True)
    return all(is_same_result(was, now) for was, now in results) and all(
        _is_near(was.distance_mm, now.distance_mm, 2 * was.u_mm)
        for was, now in zip(old.marks, new.marks, strict=True)
    )


def is_same_result(old: Result, new: Result) -> bool:
    pairs = (old.value, new.value), (old.U or 0, new.U or 0)
    return old.reported == new.reported and all(_is_near(*pair, old.U or 0) for pair in pairs)


def _is_near(old: float, new: float, expanded_u: float) -> bool:
    return abs(new - old) <= SAME_WITHIN_U * expanded_u + 1e-9


def _outline(record: Record) -> dict[str, Any]:
    plain = {key: value for key, value in to_plain(record).items() if key not in _OF_STORING}
    for warning in plain["warnings"]:
        del warning["cause"]  # the first records have none
    return plain | {key: _without_fractions(plain[key]) for key in _COMPUTED}


def _without_fractions(plain: Any) -> Any:
    """Words, flags and counts. A field that is empty is as one that an older record lacks."""
    if isinstance(plain, dict):
        return {key: kept for key, value in plain.items() if (kept := _without_fractions(value))}
    if isinstance(plain, list):
        return list(filter(None, map(_without_fractions, plain)))
    return None if isinstance(plain, float) else plain
