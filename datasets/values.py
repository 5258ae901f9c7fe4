"""Numbers and dates as people type them. What cannot be read raises ValueError."""

import math
import re
import unicodedata
from datetime import date
from decimal import Decimal

_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑﹣", "-") | {"。": "."})
_RAISED = re.compile("[⁰¹²³⁴-⁹]+")  # else 10² would read as 102
_PLAIN = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][+-]?[0-9]{1,3})?")
_SPACED = re.compile(r"[+-]?[0-9]{1,3}([ '][0-9]{3})*([.,]([0-9]{3} )*[0-9]+)?")
_COMMA_GROUPS = re.compile(r"[+-]?[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]*|(,[0-9]{3}){2,})")
_DOT_GROUPS = re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+,[0-9]*")
_YEAR_FIRST = re.compile(
    r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?[日号]?([ T][0-9:.+Z-]+)?"
)
_COMPACT_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")


def tidy(text: str) -> str:
    """Full-width digits and signs as plain ones, without stray spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text)).translate(_SIGNS)
        text = text.replace("\u200b", "")
    return text.strip()


def groups_with_commas(text: str) -> bool:
    """True of 1,000.5, in which a comma can only group thousands."""
    return _COMMA_GROUPS.fullmatch(text) is not None


def parse_decimal(text: str) -> Decimal:
    """A lone comma is a decimal comma; the caller rules out that it groups thousands."""
    plain = re.sub(r"^([+-]) +", r"\1", tidy(text).removeprefix("'"))
    if _SPACED.fullmatch(plain):
        plain = plain.replace(" ", "").replace("'", "")
    if groups_with_commas(plain):
        plain = plain.replace(",", "")
    elif _DOT_GROUPS.fullmatch(plain):
        plain = plain.replace(".", "")
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError(f"not a number: {text!r}")
    return Decimal(plain)


def parse_number(text: str) -> float:
    return float(parse_decimal(text))


def parse_date(text: str) -> date:
    """Year first only: 01/02/2026 is two different days."""
    plain = tidy(text)
    found = _YEAR_FIRST.fullmatch(plain) or _COMPACT_DATE.fullmatch(plain)
    if not found:
        raise ValueError(f"not a date: {text!r}")
    return date(int(found[1]), int(found[2]), int(found[3]))
