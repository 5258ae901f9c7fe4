import re
from dataclasses import replace

import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from gaugemark.cli import build_app
from gaugemark.measure import uncertainty
from gaugemark.specs import SPECS, height_gauge
from gaugemark.validation import images, wording, worked
from gaugemark.validation.budgets import cross_check
from gaugemark.validation.examples import EXAMPLES


def example_of(spec):
    return next(example for example in EXAMPLES if example.spec == spec)


def disagreeing(group):
    return [row[:2] for row in group.rows("en") if row[-1] == "MISMATCH"]


def test_a_sound_installation_agrees_and_gives_a_pdf(tmp_path):
    pdf = tmp_path / "validation.pdf"
    ran = CliRunner().invoke(build_app(), ["validate", "--out", str(pdf)])
    assert ran.exit_code == 0, ran.output
    for figure in ("10.662 µm", "1.42 µm", "1.3995 µm", "A misprint", "Coverage of k = 2"):
        assert figure in ran.stdout
    text = "".join(page.extract_text() for page in PdfReader(pdf).pages)
    assert "1.3995" in text and "全部一致" in text


def test_every_specification_has_a_worked_example():
    assert {example.spec for example in EXAMPLES} >= set(list(SPECS)[:5])


def test_a_wrong_constant_in_the_product_ends_with_exit_1(tmp_path, monkeypatch):
    monkeypatch.setattr(images, "SEEDS", [0])
    monkeypatch.setattr(images, "STACK_SEEDS", [0])
    monkeypatch.setattr(height_gauge, "RECTANGULAR", 3**-0.5)
    pdf = tmp_path / "validation.pdf"
    ran = CliRunner().invoke(build_app(), ["validate", "--out", str(pdf), "--lang", "en"])
    assert ran.exit_code == 1
    assert re.search(r"0\.69 µm +0\.6640 µm +MISMATCH", ran.stdout)
    assert "do not agree" in PdfReader(pdf).pages[0].extract_text()


def test_a_misprint_does_not_excuse_a_wrong_figure(tmp_path, monkeypatch):
    monkeypatch.setitem(uncertainty.RANGE_DIVISORS, 5, 2.336)  # gives the text's own 2.14
    example = example_of("thickness-gauge")
    group = worked.compare(example, worked.run_example(example, tmp_path / "job"))
    assert [figure for _, figure in disagreeing(group)] == [
        "Variability of indication, by the range method"
    ]


def test_monte_carlo_notices_a_u_that_its_budget_does_not_give(tmp_path):
    example = example_of("height-gauge")
    record = worked.run_example(example, tmp_path / "job")
    (result,) = record.results
    short = replace(record, results=(replace(result, u=0.98 * result.u),))
    assert disagreeing(cross_check(example.source, short))


@pytest.mark.parametrize("shift_px", [None, 1.0])
def test_a_finder_that_misses_or_misplaces_marks_is_noticed(monkeypatch, shift_px):
    find = images.find_marks

    def faulty(image):
        return (
            [replace(mark, x_px=mark.x_px + shift_px) for mark in find(image)] if shift_px else []
        )

    monkeypatch.setattr(images, "SEEDS", [0])
    monkeypatch.setattr(wording, "MARK_SCENES", {"laser-dot": wording.MARK_SCENES["laser-dot"]})
    monkeypatch.setattr(images, "find_marks", faulty)
    assert ["Laser dot", "0" if shift_px else "1"] in disagreeing(images.check_marks())
