from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaugemark.datasets.paths import resolve
from gaugemark.datasets.positions import read_tiles, rows_from_names
from gaugemark.datasets.toml_file import read_toml
from gaugemark.datasets.values import parse_date, parse_number
from gaugemark.words import InputError, LimitError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("+0.002", 0.002),
        ("－１．５", -1.5),
        ("0,25", 0.25),
        ("1,000.5", 1000.5),
        ("1 000,5", 1000.5),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "1_0", "inf", "1.2.3", "1 2", "0x10", "--1", "1,2,3", "10²"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("text", ["2026/12/1", "2026年12月1日", "2026.12.01", "２０２６-１２-１"])
def test_dates(text):
    assert parse_date(text) == date(2026, 12, 1)


def test_a_date_with_the_year_last_is_not_guessed():
    with pytest.raises(ValueError, match="not a date"):
        parse_date("01/12/2026")


def test_paths_as_windows_users_write_them(tmp_path):
    file = tmp_path / "第 1 次" / "Frame.PNG"
    file.parent.mkdir()
    file.touch()
    assert resolve(tmp_path, ".\\第 1 次\\frame.png").samefile(file)
    with pytest.raises(InputError, match="from the job's folder"):
        resolve(tmp_path, "D:\\data\\frame.png")


def test_two_files_that_differ_only_in_case_are_ambiguous(tmp_path):
    (tmp_path / "a.png").touch()
    (tmp_path / "A.png").touch()
    if len(list(tmp_path.iterdir())) == 1:
        pytest.skip("this file system does not tell letter case")
    assert resolve(tmp_path, "A.png").name == "A.png"
    with pytest.raises(InputError, match="differ only in letter case"):
        resolve(tmp_path, "a.PNG")


def test_positions_from_file_names(tmp_path):
    (tmp_path / "run2").mkdir()
    for name in ("07_X-1.50_Y2000.bmp", "notes.txt"):
        (tmp_path / "run2" / name).touch()
    (row,) = rows_from_names(tmp_path, "Run{run}\\*_X{x_mm}_Y{y_um}.bmp")
    assert row.values == {"image": "run2/07_X-1.50_Y2000.bmp", "run": 2, "x_mm": -1.5, "y_mm": 2}
    with pytest.raises(InputError, match="No file"):
        rows_from_names(tmp_path, "X{x_mm}.bmp")
    with pytest.raises(InputError, match="cannot be used"):
        rows_from_names(tmp_path, "X{x}.bmp")


def test_imagej_tiles(tmp_path):
    path = tmp_path / "TileConfiguration.txt"
    path.write_text("# Define\ndim = 2\n\na b.tif; ; (0.0, 0.0)\nc.tif; ; (1.5E3, -2.5, 0.0)\n")
    tiles = [(tile.image, tile.x_px, tile.y_px) for tile in read_tiles(path, path.name)]
    assert tiles == [("a b.tif", 0, 0), ("c.tif", 1500, -2.5)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_toml_as_notepad_saves_it(tmp_path, encoding):
    text = '[a]\r\n\u3000name = "计量院"\r\ndate = 2026/12/1  # today\r\n'
    (tmp_path / "job.toml").write_bytes(text.encode(encoding))
    assert read_toml(tmp_path / "job.toml") == {"a": {"name": "计量院", "date": "2026/12/1"}}


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ('table = "C:\\Users\\lab\\a.csv"', "single quotes"),
        ("name = “abc”", "English keyboard"),
        ("pitch_mm = 0,5", "decimal point"),
        ("pitch_mm =", "value is missing"),
        ("first = 2", "given twice"),
        ("name = abc", "text in quotes"),
    ],
)
def test_a_toml_slip_names_its_line_and_remedy(tmp_path, line, remedy):
    (tmp_path / "job.toml").write_text(f"first = 1\n{line}\nlast = 1\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"(?s)job.toml, line 2.*{remedy}"):
        read_toml(tmp_path / "job.toml")


def test_the_limit_on_a_job_file(tmp_path):
    (tmp_path / "job.toml").write_text("#" * (2**20 + 1))
    with pytest.raises(LimitError, match="1 MB"):
        read_toml(tmp_path / "job.toml")


@settings(max_examples=200)
@given(st.binary(max_size=60) | st.text("a=[]{}\"'\\1.,;() \n#*/", max_size=40).map(str.encode))
def test_any_bytes_end_in_a_result_or_a_clear_error(tmp_path_factory, data):
    folder = tmp_path_factory.getbasetemp() / "any"
    folder.mkdir(exist_ok=True)
    (folder / "file").write_bytes(data)
    with suppress(InputError):
        assert isinstance(read_toml(folder / "file"), dict)
    with suppress(InputError):
        assert read_tiles(folder / "file", "file")
    with suppress(InputError):
        assert rows_from_names(folder, data.decode(errors="replace"))
