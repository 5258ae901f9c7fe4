"""Which language the user reads."""

import os
import sys
from typing import Literal

Language = Literal["en", "zh"]

LANGUAGE_NAMES: dict[Language, str] = {"zh": "中文", "en": "English"}
_WINDOWS_CHINESE = 0x04  # the primary part of a language identifier
_PRIMARY_PART = 0x3FF


def user_language() -> Language:
    """As ``GAUGEMARK_LANG`` says, or else the system."""
    name = os.environ.get("GAUGEMARK_LANG", "").strip() or _system_language()
    return "zh" if name.lower().startswith("zh") else "en"


def _system_language() -> str:
    if sys.platform == "win32":
        import ctypes

        primary = ctypes.windll.kernel32.GetUserDefaultUILanguage() & _PRIMARY_PART
        return "zh" if primary == _WINDOWS_CHINESE else "en"
    names = map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, names), "en")
