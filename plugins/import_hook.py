"""Taking out the hook that PySide6 puts on every import."""

import builtins


def drop_import_hook() -> None:
    """PySide6's reads the source of every module: that is slow, and breaks pydantic's import."""
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
