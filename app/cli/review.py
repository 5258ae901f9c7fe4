"""``gaugemark review``"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from gaugemark.measure.messages import InputError

QT_BINDINGS = ("PySide6", "PyQt6")
INSTALL = 'pip install "gaugemark[review]"'


def command(
    job: Annotated[
        Path | None,
        typer.Argument(metavar="[JOB]", help="A job, or a folder of images to make one from."),
    ] = None,
) -> None:
    """Make, check, correct and sign off a job in a window."""
    if not find_spec("napari") or not any(map(find_spec, QT_BINDINGS)):
        raise InputError(
            f"The review window needs napari, which is not installed. Install it with\n  {INSTALL}"
            '\nor, in a checkout, with\n  pip install ".[review]"',
            f"复核窗口需要 napari，但尚未安装。请执行：\n  {INSTALL}",
        )
    if job and not job.exists():
        raise InputError(f"{job} does not exist. Check the path.", f"{job} 不存在。请检查路径。")
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        raise InputError(
            "There is no screen to open the window on. Start it from a desktop, or use "
            "`gaugemark run` and `gaugemark amend`.",
            "没有可显示窗口的屏幕。请在桌面环境中启动，或改用 run 和 amend 命令。",
        )
    # By name, as napari finds the plugin: the core depends on none of it.
    import_module("gaugemark.plugins.launch").run(job)
