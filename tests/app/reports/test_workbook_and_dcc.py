import io
import math
import xml.etree.ElementTree as ET
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import example as given_example
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from gaugemark.reports import export
from gaugemark.storage.cells import append_row

# A D-SI unit, as the unit of a result and its size in that unit.
UNITS = {
    r"\milli\metre": {"mm": Decimal(1)},
    r"\micro\metre": {"mm": Decimal("0.001"), "um": Decimal(1)},
    r"\percent": {"%": Decimal(1)},
    r"\newton": {"N": Decimal(1)},
    r"\one": {"div": Decimal(1)},
}


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_holds_the_records_numbers(example):
    job = example("height-gauge").complete()
    record = job.run()
    book = openpyxl.load_workbook(export(job.folder, "xlsx", lang="en"))
    results, budgets = rows_of(book["Results"]), rows_of(book["Budgets"])
    assert [row["Unrounded result"] for row in results] == [one.value for one in record.results]
    last = results[-1]
    assert (last["Reported result"], last["Reported U"], last["Reported in"]) == (2.1, 1.8, "µm")
    terms = [row["Contribution u"] for row in budgets if row["Point / mm"] == 1000]
    assert math.hypot(*terms) == pytest.approx(last["u"]) == pytest.approx(0.000888, abs=1e-6)
    readings = [row["Reading / mm"] for row in rows_of(book["Readings - indication"])]
    assert readings == [row.values["reading_mm"] for row in record.tables["indication"]]


@given(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1))
@given_example("=1+1")
@given_example("#N/A")
@given_example("007")
@given_example("run1_x0100_y0200.png")
def test_text_in_a_cell_stays_that_text(text):
    book, data = openpyxl.Workbook(), io.BytesIO()
    append_row(book.active, [text, 1.5, math.nan, 2])
    book.save(data)
    assert openpyxl.load_workbook(data).active["A1"].data_type == "s"
    data.seek(0)
    assert CalamineWorkbook.from_filelike(data).get_sheet_by_index(0).to_python() == [
        [text, 1.5, "", 2]
    ]


@pytest.mark.parametrize("name", ["thickness-gauge", "gauge-length-marker", "height-gauge"])
def test_each_result_of_a_dcc_is_the_reported_one_in_d_si(example, name):
    job = example(name).complete()
    record = job.run()
    points = ET.parse(export(job.folder, "dcc")).findall(".//{*}result/{*}data/{*}list")
    for point, result in zip(points, record.results, strict=True):
        *at, real = point.findall("{*}quantity/{*}real")
        size = UNITS[real.findtext("{*}unit")][result.unit]
        assert Decimal(real.findtext("{*}value")) * size == Decimal(result.reported.value)
        assert [float(one.findtext("{*}value")) for one in at] == [result.at_mm] * len(at)
        assert bool(at) == (result.at_mm is not None)
        expanded = real.find(".//{*}expandedMU")
        assert (expanded is None) == (result.U is None)
        if expanded is not None:
            assert Decimal(expanded.findtext("{*}valueExpandedMU")) * size == Decimal(
                result.reported.U
            )
            assert expanded.findtext("{*}coverageFactor") == "2"
        bounds = [one.text for one in point.findall(".//{*}metaData//{*}value")]
        limit = [] if result.limit is None else [result.limit.low, result.limit.high]
        assert [float(Decimal(one) * size) for one in bounds] == pytest.approx(
            [bound for bound in limit if bound is not None]
        )


def test_the_room_is_in_d_si(job):
    job.run()
    reals = ET.parse(export(job.folder, "dcc")).findall(".//{*}influenceCondition//{*}real")
    assert [(one.findtext("{*}value"), one.findtext("{*}unit")) for one in reals] == [
        ("20.2", r"\degreecelsius"),
        ("51", r"\percent"),
        ("3", r"\hour"),
        ("0.2", r"\kelvin\hour\tothe{-1}"),
    ]
