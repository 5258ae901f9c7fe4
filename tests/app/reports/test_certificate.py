import re

import numpy as np
import pypdf
import pytest

from gaugemark.datasets.images import encode_png
from gaugemark.reports import export
from gaugemark.reports.blocks import Column, Document, Paragraph, Table
from gaugemark.reports.pdf import render_pdf
from gaugemark.words import InputError


def test_it_holds_what_the_specifications_list(job, text_of):
    record = job.run()
    text = text_of(export(job.folder))
    for wanted in (
        *("校准证书", "示例实验室", "Laboratory Road 1", "Length room", "JJF 1255-2010"),
        *("Example customer", "Customer Road 2", "厚度表", "Example maker", "M-1", "S-42", "Clean"),
        *("2026-11-28", "2026-12-01", "2026-12-03", "20.2 °C", "51 %"),
        *("Gauge blocks", "GB-7", "STD-2026-9", "2027-06-30", "溯源"),
        *("Operator", "Checker", "Approver", "Technical manager"),
        *("k = 2", "参考限值", "偏离", "仅对被校对象有效", "不得部分复制", "复校", record.sha256),
    ):
        assert wanted in text


def test_it_is_pdf_a_with_its_fonts_inside(job):
    job.run()
    reader = pypdf.PdfReader(export(job.folder))
    assert b"pdfaid:part>2<" in reader.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in reader.root_object
    for page in reader.pages:
        for font in page["/Resources"]["/Font"].values():
            descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
            assert "/FontFile3" in descriptor
            assert re.search("NotoSansCJK|Libertinus", descriptor["/FontName"])


@pytest.mark.parametrize(("lang", "count"), [("zh", "第 {} 页 共 {} 页"), ("en", "Page {} of {}")])
def test_every_page_of_a_long_one_is_identified(job, lang, count, pages):
    points = [n / 10 for n in range(1, 101)]
    table = "reference_mm,reading_mm\n" + "".join(f"{at},{at + 0.003:.3f}\n" for at in points)
    job.readings(table).edit(simulated=True).run()
    texts = pages(export(job.folder, lang=lang))
    assert len(texts) >= 5
    for number, text in enumerate(texts, start=1):
        assert count.format(number, len(texts)) in text
        assert "JZ/2026-001" in text
        assert "SIMULATED" in text
    whole = " ".join(texts)
    assert all(f" {at:g} 0.003" in whole for at in points)
    assert all("(k = 2)" in text for text in texts if " 0.003" in text)


def test_results_are_in_the_specifications_own_unit(example, text_of):
    job = example("height-gauge").complete()
    job.run()
    text = text_of(export(job.folder, lang="en"))
    assert "Result / µm U / µm (k = 2)" in text
    assert " 1000 2.1 1.8 " in text


def test_long_names_leave_the_signatures_on_the_cover(job, pages):
    long = "长度与精密工程计量研究所" * 8
    names = dict.fromkeys(
        ["laboratory", "laboratory_address", "customer", "customer_address"], long
    )
    job.edit(certificate=names, instrument={"maker": long, "model": "X" * 150}).run()
    cover = pages(export(job.folder))[0]
    assert "Calibrated by" in cover
    assert "X" * 150 in cover.replace(" ", "")


def test_the_laboratory_file_gives_names_and_a_logo(job, pages):
    (job.folder / "logo.png").write_bytes(encode_png(np.full((40, 60), 9000, np.uint16)))
    (job.folder / "laboratory.toml").write_text(
        'name = "计量院"\nname_en = "The Institute"\naddress = "Road 9"\nlogo = "logo.png"', "utf-8"
    )
    job.edit(certificate={"laboratory": None, "laboratory_address": None}).run()
    (job.folder / "laboratory.toml").write_text('name = "Renamed"', "utf-8")
    chinese, english = (export(job.folder, lang=lang) for lang in ("zh", "en"))
    assert pages(chinese)[0].startswith("计量院 The Institute")
    assert pages(english)[0].startswith("The Institute")
    assert "DRAFT" not in pages(english)[0]
    assert len(pypdf.PdfReader(chinese).pages[0].images) == 1


def test_a_broken_logo_is_told(job):
    (job.folder / "logo.svg").write_text("<svg><oops", "utf-8")
    (job.folder / "laboratory.toml").write_text('logo = "logo.svg"', "utf-8")
    job.run()
    with pytest.raises(InputError, match="logo"):
        export(job.folder)


def test_a_character_that_no_font_has_is_spelt_out(pages):
    document = Document("", "zh", "", "", [Paragraph("甲😀乙ไ")])
    assert "甲[U+1F600]乙[U+0E44]" in pages(render_pdf(document))[0]


def test_a_word_wider_than_its_column_is_broken(pages):
    table = Table("", [Column("a"), Column("b"), Column("c")], [["", "W" * 90, ""]])
    (text,) = pages(render_pdf(Document("", "en", "", "", [table])))
    pieces = re.findall("W+", text)
    assert "".join(pieces) == "W" * 90
    assert max(map(len, pieces)) < 25
