import pytest

from gaugemark.measure.tables import Row
from gaugemark.specs import get_spec
from gaugemark.specs.readings import Readings


class Evaluated:
    """An outcome, with short ways to look into it."""

    def __init__(self, spec, outcome):
        self.spec, self.outcome = spec, outcome

    def all(self, item):
        results = (*self.outcome.results, *self.outcome.beyond)
        return [result for result in results if result.item == item]

    def one(self, item, at_mm=None):
        (result,) = (r for r in self.all(item) if at_mm is None or r.at_mm == at_mm)
        return result

    def budget(self, item, at_mm=None):
        return {term.source: term.u for term in self.one(item, at_mm).budget}

    def said(self, code):
        return " ".join(n.message for n in self.outcome.warnings if n.code == code)

    @property
    def remarks(self):
        return " ".join(remark.en for remark in self.outcome.remarks)


def rows_of(section, header, *rows):
    """Rows as a table reader gives them: None is an empty cell, and the header is row 1."""
    return tuple(
        Row(
            {k: v for k, v in zip(header.split(), row, strict=True) if v is not None},
            f"{section}.csv",
            number,
        )
        for number, row in enumerate(rows, start=2)
    )


@pytest.fixture(scope="session")
def evaluate():
    """A section is a dict of keys, or a list: a header and its rows, or ready-made rows."""

    def run(name, specimen=None, seen=None, standards=(), method=None, **sections):
        settings = {k: v for k, v in sections.items() if isinstance(v, dict)}
        tables = {
            k: rows_of(k, *v) if isinstance(v[0], str) else tuple(v)
            for k, v in sections.items()
            if isinstance(v, list)
        }
        settings |= {section: {"table": f"{section}.csv"} for section in tables}
        settings["standards"] = list(standards)
        if method:
            settings["indication"]["method"] = method
        spec = get_spec(name)
        return Evaluated(spec, spec.evaluate(Readings(settings, tables, specimen, seen)))

    return run
