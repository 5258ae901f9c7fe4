import os
import re
import runpy
import subprocess
import sys
from pathlib import Path
from string import Formatter

import pytest

from gaugemark.cli import COMMANDS
from gaugemark.words import tr, tr_as, user_language

ROOT = Path(__file__).resolve().parents[1]
CHINESE = re.compile("[\u3000-\u303f\u4e00-\u9fff\uff00-\uffef]")
REMEDY = "Run python scripts/wording.py, and fill in app/words/zh"


@pytest.fixture(scope="module")
def wording():
    script = runpy.run_path(str(ROOT / "scripts/wording.py"))
    return script["sentences"](), script["translations"]()


def blanks(sentence):
    return {tuple(blank) for _, *blank in Formatter().parse(sentence) if blank[0] is not None}


def test_every_sentence_is_translated(wording):
    sentences, chinese = wording
    assert [key for key in sentences if key not in chinese] == [], REMEDY


def test_a_translation_has_the_blanks_of_its_sentence(wording):
    assert [en for (_, en), zh in wording[1].items() if blanks(en) != blanks(zh)] == []


def test_the_installed_catalogue_is_the_written_one(wording):
    for (context, english), chinese in wording[1].items():
        assert (tr_as(context, english) if context else tr(english)).zh == chinese, REMEDY


def test_few_source_files_hold_chinese():
    folders = ("app", "datasets", "measure", "plugins", "specs", "vision")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    holding = [path.name for path in sources if CHINESE.search(path.read_text("utf-8"))]
    assert len(holding) <= 20, holding


@pytest.mark.skipif(sys.platform == "win32", reason="Windows is asked for its own language")
@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ({"LANG": "zh_CN.UTF-8"}, "zh"),
        ({"LANG": "zh_CN.UTF-8", "GAUGEMARK_LANG": "en"}, "en"),
        ({"LANG": "zh_CN.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({}, "en"),
    ],
)
def test_the_language_is_the_systems_unless_it_is_named(monkeypatch, variables, language):
    monkeypatch.setattr(os, "environ", variables)
    assert user_language() == language


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_in_chinese(cli, monkeypatch, command):
    monkeypatch.setenv("GAUGEMARK_LANG", "zh")
    code, out, _ = cli(command, "--help")
    assert code == 0
    assert out.startswith("用法：")
    assert not re.search(r"\b(the|this|and|Options|Arguments|required|default)\b", out)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["run"], "缺少参数"), (["run", "a", "--jso"], "没有此选项"), (["run", "nowhere"], "错误：")],
)
def test_errors_are_in_chinese(cli, monkeypatch, arguments, said):
    monkeypatch.setenv("GAUGEMARK_LANG", "zh")
    code, _, err = cli(*arguments)
    assert (code, said in err) == (2, True), err


def test_json_is_the_same_in_either_language(cli, monkeypatch, example):
    job = example("height-gauge")
    english = cli("run", job, "--json")[1]
    monkeypatch.setenv("GAUGEMARK_LANG", "zh")
    assert cli("run", job, "--json")[1] == english


def test_micrometres_survive_a_pipe_in_gbk(example):
    environment = os.environ | {"GAUGEMARK_LANG": "zh", "PYTHONIOENCODING": "gbk"}
    command = [sys.executable, "-m", "gaugemark", "run", example("height-gauge")]
    out = subprocess.run(command, env=environment, capture_output=True, check=True).stdout
    assert "示值误差" in out.decode("gbk")
    assert "μm" in out.decode("gbk")
    assert b"\\x" not in out
