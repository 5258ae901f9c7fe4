"""The command line."""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from gaugemark import __version__
from gaugemark.cli.common import say
from gaugemark.measure.messages import InputError, UserError

COMMANDS = (
    "demo",
    "init",
    "marks",
    "dial",
    "calibrate",
    "run",
    "review",
    "amend",
    "report",
    "verify",
    "reanalyse",
    "validate",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gaugemark {__version__}")
        raise typer.Exit


def _options(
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
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_options)
    for name in COMMANDS:
        app.command(name)(import_module(f"gaugemark.cli.{name}").command)
    return app


def main() -> None:
    _survive_any_code_page()
    try:
        build_app()(prog_name="gaugemark", windows_expand_args=False)
    except UserError as error:
        say(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)


def _survive_any_code_page() -> None:
    """Chinese text and µ must not crash a console or a pipe whose encoding lacks them."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
