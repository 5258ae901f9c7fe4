"""Characters that a document cannot hold are spelt out, never dropped."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def printable(text: str) -> str:
    """``text`` as XML and PDF allow it."""
    return _UNPRINTABLE.sub(lambda found: code_point(found[0]), text.replace("\r\n", "\n"))
