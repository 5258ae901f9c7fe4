"""The command line."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from gaugemark.cli.common import complain, say
from gaugemark.cli.speaking import (
    Command,
    Group,
    survive_any_code_page,
    usage_error,
    with_users_help,
)
from gaugemark.version import __version__
from gaugemark.words import InputError, UserError

_NAMES = (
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
COMMANDS = tuple(name for name in _NAMES if find_spec(f"gaugemark.cli.{name}"))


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
        app.command(name, cls=Command)(import_module(f"gaugemark.cli.{name}").command)
    return app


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
