"""Tables as machines and people lay them out give the plain table's results."""

import json

import openpyxl
import pytest
import xlwt

from gaugemark.job.loading import load_job
from gaugemark.words import InputError

X = [12.0031, 22.0107, 31.9954, 42.0212, 52.0008]
Y = [5.0012, 5.0034, 4.9978, 5.0051, 4.9990]
MARKS = list(enumerate(zip(X, Y, strict=True), start=1))
ONE_RUN = [(mark, 1, x, y) for mark, (x, y) in MARKS]
MARKER = 'spec = "gauge-length-marker"\n[marks]\npitch_mm = 10\n[points]\n'
GAUGE = 'spec = "thickness-gauge"\n[instrument]\nrange_mm = 10\nresolution_mm = 0.01\n'


def each(line, head="", foot=""):
    body = (line.format(n=n, x=x, y=y, nx=2 + 10.0 * n, um=x * 1000) for n, (x, y) in MARKS)
    return head + "".join(body) + foot


@pytest.fixture
def job(tmp_path):
    def loaded(content, head=MARKER, name="t.txt"):
        if content is not None:
            (tmp_path / name).write_text(content, encoding="utf-8")
        (tmp_path / "job.toml").write_text(f'{head}table = "{name}"\n', encoding="utf-8")
        return load_job(tmp_path)

    return loaded


def points(job):
    values = (row.values for row in job.tables["points"])
    return [(v["mark"], v.get("run", 1), v["x_mm"], v["y_mm"]) for v in values]


def said(job):
    return " ".join(notice.message for notice in job.notices if notice.code == "table_read")


def test_every_shared_layout_gives_its_answer(shared, tmp_path, cli):
    for name, wanted in json.loads((shared / "tables/expected.json").read_text()).items():
        code, out, err = cli("run", shared / "tables" / name, "--out", tmp_path / name, "--json")
        assert code == 0, (name, err)
        found = json.loads(out)
        assert "doubtful_input" not in {one["code"] for one in found["warnings"]}, name
        for key, value in wanted.items():
            if key == "distance_mm":
                got = [mark[key] for mark in found["marks"]]
            else:
                got = max(one["value"] for one in found["results"] if one["item"] == key)
            assert got == pytest.approx(value, abs=1e-5), name


LAYOUTS = {
    "no header": each("{x},{y}\n"),
    "no header, numbered, with Z": each("{n}\t{x}\t{y}\t0.0000\n"),
    "no header, named": each("P{n} {x} {y}\n"),
    "nominal first": each("{n},{nx},5,{x},{y}\n", "序号,理论X,理论Y,实测X,实测Y\n"),
    "suffixes": each("C{n};{nx};{x};5;{y}\n", "Name;X Nominal;X Actual;Y Nominal;Y Actual\n"),
    "two header rows": each("{n},{nx},5,{x},{y}\n", "No.,Nominal,,Actual,\n,X,Y,X,Y\n"),
    "axes over kinds": each("{n},{nx},{x},5,{y}\n", "序号,X,,Y,\n,标准值,测量值,标准值,测量值\n"),
    "plain beside nominal": each("{n},{nx},5,{x},{y}\n", "mark,Nom X,Nom Y,X,Y\n"),
    "deviations": each("{n},{x},{y},0.01,0.02\n", "ID,X,Y,Dev X,Dev Y\n"),
    "fixed widths": each(
        "Circle {n}   {x:10.4f}  {y:10.4f}\n",
        "Feature       X (mm)      Y (mm)\n" + "-" * 30 + "\n",
    ),
    "blocks, nominal first": each(
        "圆: 圆{n}\n  X坐标  {nx:.4f}  {x:.4f}  0.0100\n  Y坐标  5.0000  {y:.4f}  0.0100\n"
        "  直径  0.4000  0.4100  0.0100\n",
        "测量报告\n项目  标准值  测量值  误差\n",
    ),
    "dimensions": each(
        "DIM LOC{n}= LOCATION OF CIRCLE CIR{n}  UNITS=MM\n"
        "AX    NOMINAL    +TOL    -TOL       MEAS      DEV\n"
        "X   {nx:9.4f}  0.0500  0.0500  {x:9.4f}   0.0031\n"
        "Y      5.0000  0.0500  0.0500  {y:9.4f}   0.0012\n"
    ),
    "one line an element": each("Circle {n}: X={x} Y={y} D=0.41\n"),
    "characteristics": each(
        "圆{n},X,{nx},{x}\n圆{n},Y,5,{y}\n圆{n},半径,0.2,0.21\n", "名称,特征,名义值,实际值\n"
    ),
    "other elements": each(
        "Circle{n},X,{x}\nCircle{n},Y,{y}\n",
        "Element,Item,Actual\n",
        "Line1,X,30.0\nLine1,Y,5.0\nDistance1,L,40.0\n",
    ),
    "other elements in rows": each(
        "圆{n},{x},{y}\n", "元素,X,Y\n", "直线1,32.0,5.0\n距离1,39.9977,0.0022\n"
    ),
    "transposed": "mark,1,2,3,4,5\n" + each(",{x}", "X") + each(",{y}", "\nY"),
    "transposed, unnumbered": each("\t{x}", "X坐标") + each("\t{y}", "\nY坐标"),
    "statistics": each(
        "{n},{x},{y}\n",
        "点号,X,Y\n",
        "平均值,32.0,5.0\n极差,40.0,0.007\n操作员：,,\n日期：2026-1-5\n",
    ),
    "web page": each(
        "<tr><td>{n}<td>{x}<td>{y}",
        "<!DOCTYPE html><html><h1>Report</h1><table><tr><th>标记<th>X&nbsp;(mm)<th>Y (mm)",
    ),
    "Excel's XML": each(
        '<Row><Cell><Data ss:Type="Number">{x}</Data></Cell>'
        '<Cell ss:Index="3"><Data ss:Type="Number">{y}</Data></Cell></Row>',
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="S"><Table><Row>'
        "<Cell><Data>X</Data></Cell><Cell/><Cell><Data>Y</Data></Cell></Row>",
        "</Table></Worksheet></Workbook>",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_actual_centres(job, layout):
    assert points(job(LAYOUTS[layout])) == ONE_RUN


RUNS = {
    "captions": "".join(each("{n},{x},{y}\n", f"Run {r}\nmark,X,Y\n") for r in (1, 2, 3)),
    "Chinese captions": "X,Y\n" + "".join(each("{x},{y}\n", f"第{r}次测量\n") for r in "一二三"),
    "starting again": "X,Y\n" + each("{x},{y}\n") * 3,
    "names again": "Name,X,Y\n" + each("P{n},{x},{y}\n") * 3,
    "each mark three times": each("{x},{y}\n" * 3, "X,Y\n"),
    "blocks": each("Circle P{n}\n X = {x}\n Y = {y}\n") * 3,
    "there and back": "X,Y\n"
    + "".join(f"{x},{y}\n" for _, (x, y) in (*MARKS, *MARKS[::-1], *MARKS)),
}


@pytest.mark.parametrize("layout", RUNS)
def test_runs_are_told_apart(job, layout):
    loaded = job(RUNS[layout])
    assert sorted(points(loaded)) == [(m, r, x, y) for m, (x, y) in MARKS for r in (1, 2, 3)]
    assert "runs" in said(loaded)


def test_numbers_skip_a_missed_mark(job):
    text = "No.,X,Y\n" + "".join(f"{n},{X[i]},{Y[i]}\n" for n, i in enumerate((0, 1, 3, 4), 1))
    assert [mark for mark, *_ in points(job(text))] == [1, 2, 4, 5]


def test_it_says_what_was_taken_and_passed_over(job):
    assert not said(job(each("{n},{x},{y}\n", "mark,x_mm,y_mm\n")))
    text = each("{n},{nx},5,{x},{y}\n", "Mark,X,Y,Actual X,Actual Y\n", "Mean,,,32,5\n")
    assert "Taken: Actual X, Actual Y. Passed over: row 7 (Mean), X, Y." in said(job(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (each("{nx},5.0,{x},{y}\n"), "no column"),
        (each("{nx},5,{x}\n", "X,Y,Actual X\n"), "no column y_mm"),
        (each("{n},{nx},5\n", "ID,Nom X,Nom Y\n"), "no column"),
        (each("Circle P{n}\n X {nx} {x}\n Y 5.0 {y}\n"), "which is the actual"),
        (each("{x},{y}\n", "X,Y\n", "52.1,5\n"), "at the place of an earlier one"),
    ],
)
def test_what_could_be_read_two_ways_is_refused(job, text, cause):
    with pytest.raises(InputError, match=cause):
        job(text)


FORCES = {
    "limit above": "位置,测力/N\n允许值,2.5\n始点,1.5\n中点,1.6\n末点,1.2\n",
    "limit with a sign": "place,force_n\nstart,1.5\nmiddle,1.6\nend,1.2\nMPE,≤2.5\n",
    "statistics": "place,force_n\na,1.5\nb,1.6\nc,1.2\nMax,1.6\nMin,1.2\nMean,1.43\nRange,0.4\n",
    "limit column": "位置,测力/N,允许值/N\n始点,1.5,2.5\n中点,1.6,2.5\n末点,1.2,2.5\n",
    "transposed": "位置,始点,中点,末点\n测力/N,1.5,1.6,1.2\n",
    "transposed, with a mean": "place,a,b,c,Mean\nforce_n,1.5,1.6,1.2,1.43\nLimit,2.5,2.5,2.5\n",
    "named last": "force_n,place\n1.5,a\n1.6,b\n1.2,c\n2.5,Limit\n",
    "numbered last": "force_n,No.,note\n1.5,1,\n1.6,2,near the limit\n1.2,3,\n0.4,Range,\n",
    "bare": "1.5\n1.6\n1.2\n",
    "one bare row": "1.5,1.6,1.2\n",
}


@pytest.mark.parametrize("layout", FORCES)
def test_limits_and_statistics_are_no_readings(job, layout):
    loaded = job(FORCES[layout], GAUGE + "[force]\n")
    assert [row.values["force_n"] for row in loaded.tables["force"]] == [1.5, 1.6, 1.2]
    assert not loaded.doubts


def test_a_row_that_may_be_a_place_or_a_limit_is_read_and_doubted(job):
    loaded = job("位置,测力/N\n下限,1.5\n中点,1.6\n上限,2.5\n", GAUGE + "[force]\n")
    assert len(loaded.tables["force"]) == 3
    assert [doubt.rows for doubt in loaded.doubts] == [(2,), (4,)]


def test_a_formula_with_no_stored_value_is_refused(job, tmp_path):
    book = openpyxl.Workbook()
    for row in (["place", "force_n"], ["a", 1.7], ["b", "=1.4+1.5"]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=r"row 3.*no stored value"):
        job(None, GAUGE + "[force]\n", "t.xlsx")


@pytest.mark.parametrize("name", ["t.xlsx", "t.xls"])
def test_hidden_rows_are_doubted(job, tmp_path, cli, name):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("S")
    for index, value in enumerate(["force_n", 1.5, 2.9, 1.6]):
        new.active.append([value])
        sheet.write(index, 0, value)
    new.active.row_dimensions[3].hidden = sheet.row(2).hidden = True
    (new if name.endswith("x") else old).save(tmp_path / name)
    job(None, GAUGE + "[force]\n", name)
    warnings = json.loads(cli("run", tmp_path, "--json")[1])["warnings"]
    assert [w for w in warnings if w["cause"] == "hidden_row" and f"{name}, row 3" in w["message"]]
