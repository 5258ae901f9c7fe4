"""A TOML file as Notepad saves it, with errors that say how to mend the line."""

import re
import tomllib
from pathlib import Path
from typing import Any

from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.text import decode_text
from gaugemark.measure.rounding import WrittenFloat
from gaugemark.words import InputError, tr

MAX_TOML_MB = 1
BACKSLASH_REMEDY = tr(
    "In double quotes a backslash starts an escape. Write the path with forward slashes "
    "(\"frames/a.csv\") or in single quotes ('frames\\a.csv')."
)
_BARE_DATE = re.compile(
    r"^([ \t]*\w+[ \t]*=[ \t]*)(\d{4}[-/.年]\d{1,2}[-/.月]\d{1,2}日?)(?=[ \t]*(#.*)?$)",
    re.MULTILINE,
)
_WIDE_INDENT = re.compile(r"^[ \t]*[\u3000\xa0][ \t\u3000\xa0]*", re.MULTILINE)
_REMEDIES = (
    (r'^[^#]*"[^"]*\\', BACKSLASH_REMEDY),
    (
        r"^[^#\"']*[“”‘’＝，［］【】：\u3000\xa0０-９]",
        tr(
            "It has full-width or curly characters outside quotes. Retype the quotes, digits, "
            "spaces and = with the English keyboard."
        ),
    ),
    (r"=\s*[+-]?(\d+,\d+|\.\d+)\s*(#|$)", tr("Write a number with a decimal point, as 0.5.")),
    (r"=\s*(#|$)", tr("The value is missing: enter it, or put # before the line.")),
)
_GENERAL = tr(
    'Write key = value, with text in quotes (name = "abc"), numbers without a unit, and true or '
    "false in small letters."
)


def read_toml_text(path: Path) -> str:
    """The file's text, with what only looks like TOML made so: bare dates and wide indents."""
    text = decode_text(read_limited(path, MAX_TOML_MB), path)
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return _BARE_DATE.sub(r'\1"\2"', _WIDE_INDENT.sub("", text))
    return text


def read_toml(path: Path) -> dict[str, Any]:
    text = read_toml_text(path)
    try:
        return tomllib.loads(text, parse_float=WrittenFloat)
    except (ValueError, RecursionError) as error:
        raise _explain(path, text, str(error)) from error


def _explain(path: Path, text: str, cause: str) -> InputError:
    lines = text.rstrip("\n").split("\n")
    found = re.search(r"at line (\d+)", cause)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:160]
    remedy = next((text for pattern, text in _REMEDIES if re.search(pattern, line)), _GENERAL)
    if "twice" in cause or "overwrite" in cause:
        remedy = tr("This key or section is given twice: keep one.")
    return InputError(
        "{path}, line {number}, cannot be read: {line}\n{remedy}",
        path=path,
        number=number,
        line=line,
        remedy=remedy,
    )
