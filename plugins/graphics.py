"""Choosing OpenGL: the computer's own, or software rendering where that is missing or old."""

import ctypes
import logging
import os
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

LEAST_VERSION = (2, 1)  # napari's; Remote Desktop offers 1.1
PATIENCE_S = 30
SOFTWARE = {"QT_OPENGL": "software", "LIBGL_ALWAYS_SOFTWARE": "1"}
# In a process of its own, since a bad driver takes its process with it.
_PROBE = """
from qtpy.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext
app, context, surface = QGuiApplication([]), QOpenGLContext(), QOffscreenSurface()
surface.create()
works = context.create() and context.makeCurrent(surface)
raise SystemExit(0 if works and tuple(context.format().version()) >= {least} else 1)
"""


@cache
def choose_opengl() -> bool:
    """Whether images can be drawn. To be called before vispy is loaded, on any thread."""
    if os.environ.get("QT_OPENGL") != "software" and _works({"QT_OPENGL": "desktop"}):
        return True
    logging.getLogger("gaugemark").info("No usable OpenGL driver: rendering in software")
    if not _works(SOFTWARE):
        return False
    os.environ.update(SOFTWARE)
    if sys.platform == "win32":
        _share_qts_renderer()
    return True


def _works(variables: dict[str, str]) -> bool:
    try:
        done = subprocess.run(
            [sys.executable, "-c", _PROBE.format(least=LEAST_VERSION)],
            env=os.environ | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_S,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0


def _share_qts_renderer() -> None:
    """vispy and PyOpenGL would call Windows' own library, in which Qt's context does not exist."""
    from qtpy import API_NAME

    binding = find_spec(API_NAME)
    folder = Path(binding.origin).parent if binding and binding.origin else Path()
    for library in (folder / "opengl32sw.dll", folder / "Qt6" / "bin" / "opengl32sw.dll"):
        if library.is_file():
            from OpenGL import platform

            os.environ["VISPY_GL_LIB"] = str(library)
            # A new one, since the first has already taken functions from Windows' library.
            fresh = type(platform.PLATFORM)()
            fresh.GL = ctypes.WinDLL(str(library))  # type: ignore[attr-defined]
            fresh.install(vars(platform))
