import datetime
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from gaugemark.datasets import grids
from gaugemark.datasets.tables import read_table
from gaugemark.specs import get_spec
from gaugemark.words import InputError, LimitError

INDICATION = get_spec("digital-indicator").section("indication").columns
FRAMES = get_spec("gauge-length-marker").section("frames").columns
POINTS = get_spec("gauge-length-marker").section("points").columns
ROTATION = get_spec("axis-deviation").section("rotation").columns
VARIABILITY = get_spec("height-gauge").section("variability").columns
CLEAN = [
    {"reference_mm": 0.5, "direction": "forward", "reading_mm": 0.502},
    {"reference_mm": 0.5, "direction": "reverse", "reading_mm": -0.001},
]
CHINESE = "受检点/mm,行程,示值/μm\n0.5,正,502\n0.5,反,-1\n"


@pytest.fixture
def read(tmp_path):
    def values(content, columns=INDICATION, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [dict(row.values) for row in read_table(path, columns, **options)]

    return values


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize(
    "text",
    [
        "reference_mm,direction,reading_mm\r\n0.5,forward,0.502\r\n0.5,reverse,-0.001",
        "reference_mm\tdirection\treading_mm\r0.5\tforward\t+0.502\r0.5\treverse\t-1e-3\r",
        "sep=;\nreference_mm;direction;reading_mm\n0,5;forward;0,502\n0,5;reverse;-0,001\n",
        'reference_mm,direction,reading_mm\n"0,5",forward,"0,502"\n"0,5",reverse,"-0,001"\n',
        "Lab 3, bench 2\n\n Reference (MM) , DIRECTION , Reading [mm] ,\n,,,\n"
        " 0.5 , Forward , 0.502 ,\n\n0.5,REVERSE,−0.001,\n",
        "受检点（mm），行程，示值（mm）\n０．５，正行程，＋０．５０２\n０．５，反行程，－０．００１\n",
        CHINESE,
        "示值误差 单位：μm\n受检点,行程,示值\n500,正,502\n500,反,-1\n",
        "reading_um,note,direction,reference_mm\n502,ok,forward,0.5\n-1,,reverse,0.5\n",
        "reference_mm,direction,reading_um\nmm,-,µm\n0.5,forward,502\n0.5,reverse,-1\n",
        "reference,direction,reading\nmm,,um\n0.5,forward,502\n0.5,reverse,-1\n",
        "reference_mm direction  reading_mm\n0.5   forward 0.502\n0.5 reverse   -0.001\n",
        "reference_mm,direction,reading_mm\n0.5 mm,forward,502 µm\n# x\n0.5,reverse,-0.001mm\n",
        "受检点,正行程,反行程\n0.5,0.502,-0.001\n",
        "受检点,示值/μm,\n,正,反\n0.5,502,-1\n",
    ],
)
def test_a_table_as_people_type_it_gives_the_clean_rows(read, text):
    assert read(text) == CLEAN


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk", "gb18030"]
)
def test_encodings(read, encoding):
    assert read(CHINESE.encode(encoding)) == CLEAN


def test_short_text_in_a_code_page(read):
    assert read("示值\n1.5\n".encode("gbk"), VARIABILITY) == [{"reading_mm": 1.5}]
    assert read("reading/µm\n15\n".encode("cp1252"), VARIABILITY) == [{"reading_mm": 0.015}]


def test_chinese_frame_headers(read):
    rows = read("图像,次数,X(mm),Y(mm)\n帧\\a 1.png,第2次,1.5,-2\n", FRAMES)
    assert rows == [{"image": "帧\\a 1.png", "run": 2, "x_mm": 1.5, "y_mm": -2}]


@pytest.mark.parametrize(
    "header",
    [
        "reference_mm,reading_1,reading_2,reading_3",
        "reference_mm,reading1_mm,reading2_mm,reading3_mm",
        "reference_mm,reading_mm_1,reading_mm_2,reading_mm_3",
        "reference_mm,reading (1),reading (2),reading (3)",
        "reference_mm,1,2,3",
        "受检点,示值1/mm,示值2/mm,示值3/mm",
        "受检点,第1次,第2次,第3次",
        "受检点,第一次,第二次,第三次",
        "受检点,示值/mm,,\n,1,2,3",
    ],
)
def test_repeats_side_by_side(read, header):
    rows = read(f"{header}\n1,1.1,1.2,1.3\n2,2.1,,2.3\n")
    pairs = [(row["reference_mm"], row["reading_mm"]) for row in rows]
    assert pairs == [(1, 1.1), (1, 1.2), (1, 1.3), (2, 2.1), (2, 2.3)]


def test_numbered_groups_stay_together(read):
    assert read("height_mm,max1,min1,max2,min2\n100,5,1,6,2\n", ROTATION) == [
        {"height_mm": 100, "max_mm": 5, "min_mm": 1},
        {"height_mm": 100, "max_mm": 6, "min_mm": 2},
    ]
    runs = [(row["run"], row["x_mm"]) for row in read("mark,x1,y1,x2,y2\n1,5,0,6,0\n", POINTS)]
    assert runs == [(1, 5), (2, 6)]


def test_one_column_whose_header_holds_a_space(read):
    assert read("reading (um)\n15\n", VARIABILITY) == [{"reading_mm": 0.015}]


def test_one_column_with_decimal_commas(read):
    rows = read("reading_mm\n5,001\n5\n", VARIABILITY)
    assert [row["reading_mm"] for row in rows] == [5.001, 5]


def test_the_job_may_name_the_headers(read):
    rows = read("File,Coord. X,X,y\na.png,1,9,2\n", FRAMES, headers={"x_mm": "coord. x"})
    assert rows == [{"image": "a.png", "x_mm": 1, "y_mm": 2}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("reference_mm,reading_mm\n1,1\n\n2,2.O1\n", r'row 4, reading_mm: "2.O1" is not a number'),
        ("reference_mm,reading_mm\n1,nan\n", "not a number"),
        ("reference_mm,reading_mm\n1,1e999\n", "not a number"),
        ("reference_mm,reading_mm\n1,1,002\n", "row 2, has more cells than the header"),
        ('reference_mm,reading_mm\n"1,000",999.9\n', "may mean 1.000 or 1000"),
        ("reference_mm;reading_mm\n1.000;999,9\n", "may mean 1.000 or 1000"),
        ("reference_mm,reading_mm,reading_um\n1,1,1000\n", "both"),
        ("reference_mm,reading (mil)\n1,1\n", "unit"),
        ("reference_mm,actul_mm,reading_mm\n1,1,1\n", "Did you mean actual_mm"),
        ("length,reading_mm\n1,1\n", "no column reference_mm among: length"),
        ("reference_mm,direction,reading_mm\n1,sideways,1\n", "not one of forward, reverse"),
        ('reference_mm,reading_mm,note\n1,1,"a\n2,2\n3,3\n4,4\n5,5\n', "never closed"),
        ("reference_mm,shown\n1,1\n", "no column reading_mm"),
        ("reference_mm actual_mm reading_mm\n1 1.001\n", "fewer cells"),
        ("reference_mm,reading_mm (um)\n1,1\n", "unit"),
        ("length,way,reading_mm\n0,forward,0\n", "row 1: no column reference_mm"),
        ("", "is empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        read(text)


def test_workbooks_of_both_kinds_are_told_by_content(tmp_path):
    rows = [["Title"], [], ["", "受检点", "行程", "示值"], ["", 0.5, "正", 0.502]]
    rows.append(["", "0.5", "反", -0.001])
    workbook(tmp_path / "new.xls", notes=[["nothing here"]], data=rows)
    old = xlwt.Workbook()
    sheet = old.add_sheet("data")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    old.save(str(tmp_path / "old.csv"))
    for name in ("new.xls", "old.csv"):
        read = read_table(tmp_path / name, INDICATION)
        assert [dict(row.values) for row in read] == CLEAN
        assert [row.number for row in read] == [4, 5]


@pytest.mark.parametrize("name", ["a.xlsx", "a.xls"])
def test_a_failed_formula_is_no_empty_cell(tmp_path, name):
    def save(*rows):
        if name.endswith("xlsx"):
            return workbook(tmp_path / name, data=rows)  # openpyxl types such text as an error
        book = xlwt.Workbook()
        sheet = book.add_sheet("data")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                (sheet.row(r).set_cell_error if cell == "#DIV/0!" else sheet.row(r).write)(c, cell)
        return book.save(str(tmp_path / name))

    save(["reading"], [1], ["#DIV/0!"])
    with pytest.raises(InputError, match='row 3, reading: "#DIV/0!" is not a number'):
        read_table(tmp_path / name, VARIABILITY)
    save(["reading", "remark"], [1, "#DIV/0!"], ["", "#DIV/0!"])
    assert [row.values for row in read_table(tmp_path / name, VARIABILITY)] == [{"reading_mm": 1}]


def test_a_cell_merged_downwards_holds_for_its_rows(tmp_path):
    rows = [["reference", "direction", "reading"], [0.5, "正", 0.502], [None, "反", -0.001]]
    book = workbook(tmp_path / "a.xlsx", data=rows)
    book["data"].merge_cells("A2:A3")
    book.save(tmp_path / "a.xlsx")
    assert [dict(row.values) for row in read_table(tmp_path / "a.xlsx", INDICATION)] == CLEAN


def test_two_fitting_sheets_need_a_name(tmp_path):
    path = tmp_path / "a.xlsx"
    workbook(path, old=[["reading"], [1]], new=[["reading"], [2]])
    with pytest.raises(InputError, match='any of the sheets "old", "new"'):
        read_table(path, VARIABILITY)
    assert read_table(path, VARIABILITY, sheet="NEW")[0].values == {"reading_mm": 2}


def test_a_place_that_excel_made_a_date_is_refused(tmp_path):
    workbook(tmp_path / "a.xlsx", a=[["place", "reading"], [datetime.date(2026, 1, 7), 1]])
    with pytest.raises(InputError, match=r"row 2, place: .* into a date"):
        read_table(tmp_path / "a.xlsx", VARIABILITY)


def test_limits(tmp_path, read):
    with pytest.raises(LimitError, match="1,000,000 rows"):
        read("reading_mm\n" + "1\n" * (grids.MAX_ROWS + 1), VARIABILITY)
    path = tmp_path / "a.xlsx"
    book = workbook(path, a=[["reading"], [1]])
    book["a"]["XFD900000"] = 1
    book.save(path)
    with pytest.raises(LimitError):
        read_table(path, VARIABILITY)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("xl/worksheets/sheet1.xml", bytes(101 * 2**20))
    with pytest.raises(LimitError, match="100 MB"):
        read_table(path, VARIABILITY)


PIECES = st.sampled_from(
    [
        *'\n\n,,;\t" 019.-e(/)#\0',
        "reference_mm",
        "reading",
        "示值",
        "正",
        "mm",
        "um",
        "第",
        "次",
        "²",
    ]
)


@settings(max_examples=300)
@given(
    data=st.binary(max_size=80)
    | st.lists(PIECES, max_size=30).map(lambda pieces: "".join(pieces).encode()),
    start=st.sampled_from([b"", b"reference_mm,reading_mm\n", b"PK\x03\x04", b"\xff\xfe"]),
)
def test_any_bytes_end_in_rows_or_a_clear_error(tmp_path_factory, start, data):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(start + data)
    with suppress(InputError):
        assert all(row.values for row in read_table(path, INDICATION))


@given(st.lists(st.integers(-(10**6), 10**6), min_size=1, max_size=5))
def test_micrometres_give_exactly_the_millimetres(tmp_path_factory, readings_um):
    path = tmp_path_factory.getbasetemp() / "um.csv"
    path.write_text("reading_um\n" + "\n".join(map(str, readings_um)))
    read = [row.values["reading_mm"] for row in read_table(path, VARIABILITY)]
    assert read == [float(f"{value}e-3") for value in readings_um]
