import csv
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gaugemark

JOBS = (
    "gauge-length-marker",
    "thickness-gauge",
    "digital-indicator-checker",
    "digital-indicator-blocks",
    "height-gauge",
    "axis-deviation-indicator",
    "axis-deviation-sensor",
)


def matches(result, row):
    return (
        result.item == row["item"]
        and (not row["at_mm"] or result.at_mm == float(row["at_mm"]))
        and (not row["place"] or result.place == row["place"])
    )


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("name", JOBS)
def test_each_example_gives_its_expected_results_in_any_order_of_rows(example, name, shuffled):
    folder = example(name)
    for path in folder.glob("*.csv") if shuffled else ():
        header, *lines = path.read_text("utf-8").splitlines()
        random.Random(1).shuffle(lines)
        path.write_text("\n".join([header, *lines]), "utf-8")
    results = gaugemark.run(folder).results
    for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()):
        (result,) = (result for result in results if matches(result, row))
        assert result.value == pytest.approx(float(row["value"]), rel=1e-5, abs=1e-8), row
        if row["u"]:
            assert result.u == pytest.approx(float(row["u"]), rel=1e-4), row
            reported = result.reported.value, result.reported.U
            assert reported == (row["reported_value"], row["reported_U"]), row
    assert all(result.U for result in results if result.item == "indication_error")


def test_the_manuals_sixth_specification_needs_nothing_but_its_module(tmp_path):
    page = Path(__file__).parents[2] / "docs" / "specifications" / "adding.md"
    (listing,) = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    (tmp_path / "feeler_gauge.py").write_text(listing, "utf-8")
    script = """
import sys, pathlib, gaugemark, gaugemark.specs
gaugemark.specs.__path__.append(sys.argv[1])
from gaugemark.job.template import write_template
from gaugemark.reports import export
job = pathlib.Path(sys.argv[1]) / "job"
write_template("feeler-gauge", job)
(job / "indication.csv").write_text("reference_mm,reading_mm\\n0.5,0.502\\n")
(result,) = gaugemark.run(job).results
print(result.reported.value, result.reported.U, export(job).suffix)
(job / "indication.csv").write_text("reference_mm,reading_mm\\n0.5,0.502\\n0.5,0.52\\n")
print(gaugemark.run(job).warnings[-1].cause)
"""
    ran = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert ran.stdout.split() == ["0.0020", "0.0010", ".pdf", "contradictory_duplicates"], (
        ran.stderr
    )


@pytest.mark.parametrize(("written", "printed"), [("0.10", "±0.10 mm"), ("0.1", "±0.1 mm")])
def test_a_makers_limit_is_printed_as_it_was_written(example, written, printed):
    job = example("gauge-length-marker") / "job.toml"
    job.write_text(job.read_text("utf-8") + f"\n[instrument]\nmpe_mm = {written}\n", "utf-8")
    assert gaugemark.run(job).results[0].reference == printed
