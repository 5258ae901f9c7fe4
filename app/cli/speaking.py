"""The command line's help and usage errors in the user's language, on any console."""

import codecs
import io
import re
import sys
from typing import Any

from typer.core import TyperCommand, TyperGroup

from gaugemark.words import tr, user_language
from gaugemark.words.text import translation

# GBK has the Greek mu and no micro sign; other code pages have neither.
_STAND_INS = {"µ": "μu", "μ": "µu", "−": "-", "–": "-", "✓": "√v"}
# What typer says by itself. It takes no catalogue, so its finished lines are reworded.
_TYPER_PHRASES = (
    tr("Usage: "),
    tr("Arguments:"),
    tr("Options:"),
    tr("Commands:"),
    tr("Show this message and exit."),
    tr("required]"),
    tr("[default:"),
    tr("Try {command} for help."),
    tr("Error: "),
    tr("Missing argument {name}."),
    tr("Missing option {name}."),
    tr("Missing command."),
    tr("Choose from:"),
    tr("No such option: "),
    tr("No such option {name}."),  # these two are of typer's releases that use click
    tr("Did you mean one of: "),
    tr("Possible options: "),
    tr("No such command {name}."),
    tr("Did you mean {name}?"),
    tr("Invalid value for {name}: "),
    tr("{value} is not one of "),
    tr(" is not in the range "),
    tr("Value error, {value}"),
    tr("Input should be a valid integer, unable to parse string as an integer"),
    tr("Input should be a valid number, unable to parse string as a number"),
    tr("Input should be greater than or equal to "),
    tr("Input should be less than or equal to "),
    tr("Option {name} requires {count} arguments."),
    tr("Option {name} requires an argument."),
    tr("Option {name} does not take a value."),
    tr("Got unexpected extra argument(s)"),
)


class Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return _reworded(super().get_help(ctx))


class Group(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return _reworded(super().get_help(ctx))


def with_users_help(group: Any) -> Any:
    """A command's docstring and each ``help=`` are in the catalogues, like any sentence."""
    if user_language() == "zh":
        for command in (group, *group.commands.values()):
            for part in (command, *command.params):
                part.help = part.help and translation(part.help)
    return group


def usage_error(error: Any) -> str:
    words = io.StringIO()
    error.show(words)
    return _reworded(words.getvalue().rstrip())


def survive_any_code_page() -> None:
    """Chinese text and µ must not crash a console or a pipe whose encoding lacks them."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_stand_in_handler(stream.encoding))


def _stand_in_handler(encoding: str) -> str:
    def stand_in(error: Any) -> tuple[str, int]:
        letter = error.object[error.start]
        likes = (like for like in _STAND_INS.get(letter, "") if like.encode(encoding, "ignore"))
        return next(likes, ascii(letter)[1:-1]), error.start + 1

    codecs.register_error(name := f"gaugemark-{encoding}", stand_in)
    return name


def _reworded(words: str) -> str:
    if user_language() == "zh":
        for phrase in _TYPER_PHRASES:
            pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>'[^']*'|\\w+)", re.escape(phrase.en))
            words = re.sub(pattern, re.sub(r"\{(\w+)\}", r"\\g<\1>", phrase.zh), words)
    return words
