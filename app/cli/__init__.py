"""The command line."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from gaugemark.cli.common import complain, say
from gaugemark.cli.speaking import (
    Command,
    Group,
    survive_any_code_page,
    usage_error,
    with_users_help,
)
from gaugemark.datasets.windows_paths import check_path
from gaugemark.version import __version__
from gaugemark.words import InputError, UserError

COMMANDS = (
    "demo",
    "init",
    "marks",
    "dial",
    "calibrate",
    "capture",
    "run",
    "review",
    "amend",
    "confirm",
    "report",
    "history",
    "verify",
    "reanalyse",
    "validate",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gaugemark {__version__}")
        raise typer.Exit


def command(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Calibrate gauge-length markers and dial gauges from images.

    New here? Try `gaugemark demo`.
    """


def build_app() -> typer.Typer:
    # Plain help: rich's takes longer to import than the rest of the program's start.
    app = typer.Typer(
        cls=Group,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(command)
    for name in COMMANDS:
        work = import_module(f"gaugemark.cli.{name}").command
        # The window has its own way to tell of a bad path, since it may have no console.
        app.command(name, cls=Command)(work if name == "review" else _checking_paths(work))
    return app


def _checking_paths(work: Callable[..., None]) -> Callable[..., None]:
    """A path that cannot work is refused before the work, not after it."""

    @wraps(work)
    def checked(**arguments: Any) -> None:
        for value in arguments.values():
            if isinstance(value, Path):
                check_path(value)
        try:
            work(**arguments)
        except OSError as error:  # even asking whether a path exists can fail
            if error.filename is None:
                raise
            raise InputError(
                "{path}: {strerror}. Check the path and its permissions.",
                path=error.filename,
                strerror=error.strerror,
            ) from error

    return checked


def main() -> None:
    survive_any_code_page()
    try:
        program = with_users_help(typer.main.get_command(build_app()))
        code = program(prog_name="gaugemark", windows_expand_args=False, standalone_mode=False)
    except UserError as error:
        complain(error.text)
        code = 2 if isinstance(error, InputError) else 1
    except typer.Abort:
        code = 1
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer's class for these varies by its version
            raise
        say(usage_error(error))
        code = 2
    sys.exit(code or 0)
