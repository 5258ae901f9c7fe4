import subprocess
import sys
from pathlib import Path

import pytest

from gaugemark.cli import main


@pytest.fixture
def report(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["gaugemark", "report", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return call


def test_it_prints_the_path_of_a_chinese_certificate(job, report, text_of):
    job.run()
    code, out, _ = report(job.folder / "job.toml")
    path = Path(out.strip())
    assert (code, path.parent) == (0, job.folder / "reports")
    assert "校准证书" in text_of(path)


def test_the_format_follows_the_name_given(job, report, tmp_path):
    job.run()
    assert report(job.folder, "--out", tmp_path / "new" / "a.XLSX")[0] == 0
    assert (tmp_path / "new" / "a.XLSX").read_bytes().startswith(b"PK")


def test_bad_input_exits_2_with_the_remedy(job, report, tmp_path):
    code, _, message = report(job.folder)
    assert code == 2
    assert "gaugemark run" in message
    assert "Check the path" in report(tmp_path / "nowhere")[2]
    job.run()
    assert report(job.folder, "--format", "dcc", "--record")[0] == 2
    assert report(job.folder, "--lang", "fr")[0] == 2


def test_a_certificate_loads_no_slow_library(job):
    job.run()
    script = (
        "import sys, pathlib; from gaugemark.reports import export;"
        "export(pathlib.Path(sys.argv[1])); print({'GTC', 'scipy', 'openpyxl'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script, job.folder], capture_output=True, text=True)
    assert ran.stdout.strip() == "set()", ran.stderr
