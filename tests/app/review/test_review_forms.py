import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaugemark.job.editing import JobEditor
from gaugemark.review import forms, new_job
from gaugemark.specs import SPECS
from gaugemark.specs.display import word
from gaugemark.words import InputError

MARKER, THICKNESS = SPECS["gauge-length-marker"], SPECS["thickness-gauge"]
INDICATION = SPECS["digital-indicator"].section("indication").columns


def key(spec, section, name):
    return next(field for field in spec.section(section).keys if field.name == name)


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("name", SPECS)
def test_every_declared_example_and_choice_survives_a_form(name, language):
    fields = [f for s in SPECS[name].sections for f in (*s.keys, *s.columns) if f.kind != "bool"]
    values = [
        (f, v) for f in fields for v in (f.example, f.hint, *f.choices) if v not in (None, "")
    ]
    assert values
    for field, value in values:
        assert forms.from_text(field, forms.to_text(field, value, language)) == value


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (key(THICKNESS, "dial", "mark_widths_mm"), "0.14，0.15、0,13", [0.14, 0.15, 0.13]),
        (key(THICKNESS, "dial", "mark_widths_mm"), "0.14,0.15,0.13", [0.14, 0.15, 0.13]),
        (key(MARKER, "marks", "any_pairs"), "１－１１，1-21", [[1, 11], [1, 21]]),
        (key(MARKER, "marks", "pitch_mm"), " 10 mm", 10),
        (key(MARKER, "certificate", "date"), "2026/12/1", "2026-12-01"),
        (key(MARKER, "instrument", "serial"), "/", "/"),
        (THICKNESS.section("force").columns[0], word("start").zh, "start"),
    ],
)
def test_values_as_people_type_them(field, text, value):
    assert forms.from_text(field, text) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [("pitch_mm", "0"), ("pitch_mm", "nan"), ("count", "3.5"), ("any_pairs", "1 11")],
)
def test_wrong_values_are_refused(name, text):
    with pytest.raises(InputError):
        forms.from_text(key(MARKER, "marks", name), text)


def test_a_paste_with_its_header_is_read_as_a_file_would_be():
    text = "受检点/mm\t正行程/μm\t反行程/μm\r\n1\t1001\t1002\r\n"
    rows, remark = forms.read_headed_paste(INDICATION, text)
    assert remark is None
    assert rows == [
        {"reference_mm": 1, "direction": "forward", "reading_mm": 1.001},
        {"reference_mm": 1, "direction": "reverse", "reading_mm": 1.002},
    ]
    assert forms.read_headed_paste(INDICATION, "1\t\t正\t1.001\n2\t\tforward\t2\n") is None


def test_a_blank_cell_in_a_pasted_column_keeps_the_rest_in_their_rows():
    assert forms.split_paste("1.0\r\n\r\n3.0\r\n") == [["1.0"], [""], ["3.0"]]


@given(st.text(alphabet='01.,\t\r\n"\0 正示值reading_m', max_size=40))
def test_any_paste_ends_in_cells_or_a_clear_error(text):
    assert all(isinstance(cell, str) for row in forms.split_paste(text) for cell in row)
    try:
        forms.read_headed_paste(INDICATION, text)
    except InputError as error:
        assert error.text.zh


def test_a_positions_table_is_used_as_it_is_unless_its_images_lie_elsewhere(tmp_path):
    (tmp_path / "frames").mkdir()
    (tmp_path / "frames" / "a.png").touch()
    editor, frames = JobEditor.new(tmp_path, MARKER), MARKER.section("frames")
    for written, table in (("frames\\a.png", "p.csv"), ("a.png", None), ("D:\\vmm\\A.PNG", None)):
        (tmp_path / "p.csv").write_text(f"image,x_mm,y_mm\n{written},1,2\n")
        new_job.attach_table(editor, frames, tmp_path / "p.csv", tmp_path / "frames")
        assert editor.value("frames", "table") == table
        assert editor.rows(frames)[0]["image"].replace("\\", "/") == "frames/a.png"


def test_a_copied_table_tells_of_its_hidden_rows(tmp_path):
    (tmp_path / "frames").mkdir()
    book = openpyxl.Workbook()
    for cells in (("image", "x_mm", "y_mm"), ("a.png", 1, 2), ("b.png", 11, 2)):
        book.active.append(cells)
        (tmp_path / "frames" / cells[0]).touch()
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "p.xlsx")
    editor, frames = JobEditor.new(tmp_path, MARKER), MARKER.section("frames")
    remark = new_job.attach_table(editor, frames, tmp_path / "p.xlsx", tmp_path / "frames")
    assert remark.en.startswith("p.xlsx, row 3: hidden in the workbook")


def test_two_rows_are_never_given_one_image_by_its_bare_name(tmp_path):
    (tmp_path / "01.png").touch()
    (tmp_path / "p.csv").write_text("image,x_mm,y_mm\nrun1/01.png,1,2\nrun2/01.png,1,2\n")
    editor, frames = JobEditor.new(tmp_path, MARKER), MARKER.section("frames")
    new_job.attach_table(editor, frames, tmp_path / "p.csv", tmp_path)
    assert [row["image"] for row in editor.rows(frames)] == ["run1/01.png", "run2/01.png"]


def test_images_are_listed_as_they_were_numbered(tmp_path):
    for name in ("10.png", "2.PNG", "1.bmp", "._1.bmp", "notes.txt"):
        (tmp_path / name).touch()
    assert [path.name for path in new_job.images_in(tmp_path)] == ["1.bmp", "2.PNG", "10.png"]
