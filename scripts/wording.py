"""Bring the Chinese catalogues in line with the code's sentences, and compile them.

A new sentence gets an empty entry in the catalogue of its folder, or of its specification.
"""

import ast
import builtins
import io
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = ROOT / "app" / "words" / "zh"
SOURCE_FOLDERS = ("specs", "measure", "vision", "datasets", "app", "plugins")
HEADER = """\
# gaugemark 的中文措辞。只改 msgstr 后引号内的文字；花括号及其中的内容须原样保留。
# Change only the text after msgstr, and keep each {blank} as it is.
"""

Key = tuple[str | None, str]  # a sentence's context, and its English


def sentences() -> dict[Key, str]:
    """Each sentence in the code, with the name of the catalogue that it belongs in."""
    found: dict[Key, str] = {}
    for folder in SOURCE_FOLDERS:
        for path in sorted((ROOT / folder).rglob("*.py"), key=_common_first):
            for key in _sentences_in(path):
                found.setdefault(key, _catalogue_of(path))
    return found


def translations() -> dict[Key, str]:
    found: dict[Key, str] = {}
    for path in sorted(CATALOGUES.glob("*.po")):
        catalogue = read_po(io.StringIO(path.read_text("utf-8-sig")), abort_invalid=True)
        for message in (one for one in catalogue if one.id and one.string):
            key, chinese = (message.context, str(message.id)), str(message.string)
            if found.setdefault(key, chinese) != chinese:
                raise SystemExit(f"{path}: another catalogue translates {message.id!r} otherwise.")
    return found


def compile_catalogues() -> None:
    compiled = io.BytesIO()
    write_mo(compiled, _catalogue(translations()))
    CATALOGUES.with_suffix(".mo").write_bytes(compiled.getvalue())


def update_catalogues() -> None:
    known = translations()
    by_name: dict[str, dict[Key, str]] = defaultdict(dict)
    for key, name in sentences().items():
        by_name[name][key] = known.get(key, "")
    for path in CATALOGUES.glob("*.po"):
        path.unlink()
    for name, entries in by_name.items():
        body = io.BytesIO()
        write_po(body, _catalogue(entries), width=100, omit_header=True)
        head = f'{HEADER}msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
        (CATALOGUES / f"{name}.po").write_bytes(head.encode() + body.getvalue().rstrip() + b"\n")
        if missing := list(entries.values()).count(""):
            print(f"{CATALOGUES / name}.po: {missing} to translate")


def _catalogue(entries: dict[Key, str]) -> Catalog:
    catalogue = Catalog(locale="zh", fuzzy=False)
    for (context, english), chinese in entries.items():
        catalogue.add(english, chinese, context=context).flags.clear()
    return catalogue


def _common_first(path: Path) -> tuple[bool, Path]:
    return "common" not in path.relative_to(ROOT).as_posix(), path


def _catalogue_of(path: Path) -> str:
    top, second, *rest = path.relative_to(ROOT).with_suffix("").parts
    if top == "specs" and "\nSPEC = " in path.read_text("utf-8"):
        return second.replace("_", "-")
    return second if top == "app" and rest else top


def _translates(function: ast.expr) -> bool:
    """``tr``, a document's ``say``, and every error of our own."""
    name = ast.unparse(function)
    is_our_error = name.endswith("Error") and name.isidentifier() and not hasattr(builtins, name)
    return name == "tr" or name.endswith(".say") or is_our_error


def _sentences_in(path: Path) -> Iterator[Key]:
    is_command = path.parent.name == "cli"
    nodes = [node for node in ast.walk(ast.parse(path.read_bytes())) if hasattr(node, "lineno")]
    for node in sorted(nodes, key=lambda node: getattr(node, "lineno", 0)):
        match node:
            case ast.Call(name, [ast.Constant(str(en)), *_]) if _translates(name):
                yield None, en
            case ast.Call(ast.Name("tr_as"), [ast.Constant(str(use)), ast.Constant(str(en)), *_]):
                yield use, en
            case ast.Call(name, [ast.JoinedStr(), *_]) if _translates(name):
                raise SystemExit(f"{path}:{node.lineno}: an f-string cannot be translated.")
            case ast.keyword("help", ast.Constant(str(en))) if is_command:
                yield None, en
            case ast.FunctionDef("command") if is_command:
                yield None, ast.get_docstring(node) or ""


if __name__ == "__main__":
    update_catalogues()
    compile_catalogues()
