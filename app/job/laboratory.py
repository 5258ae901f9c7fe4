"""What a laboratory's jobs share: its name, logo, staff, standards and gauge-block sets."""

import base64
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaugemark.datasets.headers import key_of
from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.paths import read_limited
from gaugemark.datasets.tables import read_table
from gaugemark.datasets.toml_file import read_toml
from gaugemark.job.keys import check_keys, check_value, unknown_name
from gaugemark.job.model import Laboratory, Logo
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.settings import FORMAT, entries_of
from gaugemark.job.sources import Sources
from gaugemark.measure.tables import Kind, Row
from gaugemark.specs import SPECS
from gaugemark.specs.common.sections import STANDARDS
from gaugemark.specs.declarations import Field
from gaugemark.storage.sealing import check_format
from gaugemark.words import InputError, tr, tr_as, verbatim

LABORATORY_FILE = "laboratory.toml"
LABORATORY_FORMAT = 1
MAX_LOGO_MB = 2  # every record holds a copy
MAX_BLOCK_DEVIATION_MM = 0.02  # several times the widest grade's tolerance at 1000 mm
NOMINAL_DIGITS = 7
LISTS = ("staff", "standards", "block_sets")

IDENTITY = (
    Field("name", tr("The laboratory's name"), "text"),
    Field("address", tr("Address"), "text"),
    Field("name_en", tr("Name in English"), "text"),
    Field("address_en", tr("Address in English"), "text"),
    Field("contact", tr("Telephone and other contacts"), "text"),
    Field("accreditation", tr_as("of a laboratory", "Accreditation"), "text"),
    Field("country", tr("Country, in two capital letters"), "text", hint="CN"),
    Field("logo", tr("Logo"), "path"),
)
PERSON = (
    Field("name", tr_as("of a person", "Name"), "text"),
    Field("title", tr_as("of a person", "Title"), "text"),
    Field("checks", tr("Usually checks the certificates"), "bool"),
    Field("approves", tr("Usually approves the certificates"), "bool"),
)
STANDARD = STANDARDS.keys
SIZES = (
    Field("nominal_mm", tr("Nominal"), required=True),
    Field("actual_mm", tr("Actual"), required=True),
)


def _fields(kind: Kind, *names: str) -> tuple[Field, ...]:
    return tuple(Field(name, verbatim(name), kind) for name in names)


def find_laboratory_file(folder: Path) -> Path | None:
    """The nearest ``laboratory.toml`` in the job's folder or above it, as a path from the job."""
    for steps in range(len(folder.resolve().parents) + 1):
        path = folder.joinpath(*[".."] * steps, LABORATORY_FILE)
        if path.is_file():
            return path
    return None


def read_laboratory(path: Path, sources: Sources) -> Laboratory:
    document = read_toml(path)
    sources.note(path, "laboratory")
    values = checked_laboratory(document, path, sources)
    del values["staff"]  # a job names its own people
    if "logo" in values:
        problems = Problems()
        with problems.catching(key_place(path.name, None, "logo")):
            values["logo"] = read_logo(sources.find(values["logo"], path.parent)[0], sources)
        problems.raise_any()
    return Laboratory(**values)


def checked_laboratory(given: Mapping[str, Any], path: Path, sources: Sources) -> dict[str, Any]:
    """The file's keys as their declared kinds, with a tuple for each of ``LISTS``."""
    document, file, problems = dict(given), path.name, Problems()
    check_format(document, LABORATORY_FORMAT, file)
    lists: dict[str, list[dict[str, Any]]] = {name: [] for name in LISTS}
    for name, entries in lists.items():
        with problems.catching(key_place(file, name, "")):
            for entry in entries_of(document.pop(name, []), name, repeated=True):
                entries.append(_read_entry(dict(entry), name, path, sources, problems))
    values = check_keys(document, (FORMAT, *IDENTITY), file, None, problems)
    values.pop("format", None)
    if not re.fullmatch("[A-Z]{2}", values.get("country", "CN")):
        problems.add(tr('{file}, country: write its two capital letters, such as "CN".', file=file))
    problems.raise_any()
    filled = {name: [one for one in lists[name] if any(one.values())] for name in LISTS}
    return values | {name: tuple(entries) for name, entries in filled.items()}


def budget_inputs(laboratory: Laboratory, spec_name: str) -> dict[str, float]:
    """What the standards that a job uses bring to its budget; of two values, the wider."""
    inputs: dict[str, float] = {}
    for standard in laboratory.standards:
        for key, value in standard.get("uncertainty", {}).get(spec_name, {}).items():
            wider = min if key.endswith("_divisor") else max
            inputs[key] = wider(value, inputs.get(key, value))
    return inputs


def budget_fields(spec_name: str) -> tuple[Field, ...]:
    """Not the scatter, which belongs to the instrument, nor the rounding."""
    section = SPECS[spec_name].section("uncertainty")
    own = ("repeatability_mm", "digits")
    return tuple(field for field in section.keys if field.name not in own) if section else ()


def choose_standards(
    laboratory: Laboratory, spec_name: str, settings: Mapping[str, Any], file: str
) -> tuple[Laboratory, list[dict[str, Any]]]:
    """The laboratory with only what this job uses, and the standards for its certificate.

    A job that lists standards has them completed from the laboratory's; any other takes all
    of the laboratory's that serve its specification.
    """
    listed = settings.get("standards", [])
    block_sets = _named_block_sets(laboratory, settings, file)
    if listed:
        matches = [_same_standard(one, (*laboratory.standards, *block_sets)) for one in listed]
        used = [known for known in laboratory.standards if known in matches]
        standards = [{**(match or {}), **one} for one, match in zip(listed, matches, strict=True)]
        standards += [block_set for block_set in block_sets if block_set not in matches]
    else:
        used = [one for one in laboratory.standards if spec_name in one.get("specs", [spec_name])]
        standards = [dict(one) for one in (*used, *block_sets)]
    described = [{f.name: one[f.name] for f in STANDARD if f.name in one} for one in standards]
    return replace(laboratory, standards=tuple(used), block_sets=block_sets), described


def with_block_sizes(rows: tuple[Row, ...], laboratory: Laboratory) -> tuple[Row, ...]:
    """Each row with ``block_mm``, the actual size of the block of its nominal size."""
    actual_mm = {
        round(nominal, NOMINAL_DIGITS): actual
        for block_set in laboratory.block_sets
        for nominal, actual in block_set["sizes_mm"]
    }

    def filled(row: Row) -> Row:
        size_mm = actual_mm.get(round(row.values.get("reference_mm", -1), NOMINAL_DIGITS))
        return row if size_mm is None else replace(row, values={**row.values, "block_mm": size_mm})

    return tuple(map(filled, rows))


def _named_block_sets(
    laboratory: Laboratory, settings: Mapping[str, Any], file: str
) -> tuple[dict[str, Any], ...]:
    wanted = settings.get("indication", {}).get("block_set")
    if wanted is None:
        return ()
    found = [
        dict(one)
        for one in laboratory.block_sets
        if key_of(wanted) in (key_of(one.get("name", "")), key_of(one.get("serial", "")))
    ]
    if len(found) != 1:
        place = key_place(file, "indication", "block_set")
        names = ", ".join(one.get("name", "?") for one in laboratory.block_sets) or "-"
        raise InputError(
            '{place}: {count} of the sets in {laboratory_file} ({names}) are "{wanted}". Give '
            "the name or serial number of one.",
            place=place,
            count=len(found),
            laboratory_file=LABORATORY_FILE,
            names=names,
            wanted=wanted,
        )
    return tuple(found)


def _same_standard(
    listed: Mapping[str, Any], known: tuple[Mapping[str, Any], ...]
) -> Mapping[str, Any] | None:
    key = "serial" if "serial" in listed else "name"
    found = [one for one in known if key in one and one[key] == listed.get(key)]
    return found[0] if len(found) == 1 else None


def _read_entry(
    entry: dict[str, Any], section: str, path: Path, sources: Sources, problems: Problems
) -> dict[str, Any]:
    if section == "staff":
        return check_keys(entry, PERSON, path.name, section, problems)
    if section == "standards":
        budgets = _read_budgets(entry.pop("uncertainty", None) or {}, path.name, problems)
        fields = (*STANDARD, *_fields("paths", "specs"))
        values = check_keys(entry, fields, path.name, section, problems)
        for name in values.get("specs", ()):
            with problems.catching(key_place(path.name, section, f"specs, {name}")):
                if name not in SPECS:
                    raise unknown_name(name, SPECS)
        return values | ({"uncertainty": budgets} if budgets else {})
    pairs = entry.pop("sizes_mm", [])
    fields = (*STANDARD, *_fields("path", "table"), *_fields("numbers", "sizes_mm"))
    values = check_keys(entry, fields, path.name, section, problems)
    sizes = [
        [check_value(SIZES[0], size) for size in (pair if isinstance(pair, list) else [pair])]
        for pair in (pairs if isinstance(pairs, list) else [pairs])
    ]
    if "table" in values:
        table, name = sources.find(values.pop("table"), path.parent)
        sizes += [_pair(row) for row in read_table(table, SIZES, name)]
        sources.note(table, "laboratory")
    check_sizes(sizes)
    return values | {"sizes_mm": sizes}


def _read_budgets(given: Any, file: str, problems: Problems) -> dict[str, dict[str, Any]]:
    """By specification, since one key has another meaning in each."""
    if not isinstance(given, dict) or not all(isinstance(one, dict) for one in given.values()):
        raise InputError(
            "write a standard's budget inputs under their specification, as {example}.",
            example="uncertainty.thickness-gauge.block_um = 0.8",
        )
    for name in given.keys() - SPECS.keys():
        raise unknown_name(name, SPECS)
    return {
        name: check_keys(keys, budget_fields(name), file, f"standards.uncertainty.{name}", problems)
        for name, keys in given.items()
    }


def _pair(row: Row) -> list[float]:
    return [row.values[column.name] for column in SIZES if column.name in row.values]


def check_sizes(sizes: list[list[float]]) -> None:
    nominals = [pair[:1] for pair in sizes]
    for pair in sizes:
        is_near = len(pair) == 2 and abs(pair[1] - pair[0]) <= MAX_BLOCK_DEVIATION_MM
        if not is_near or nominals.count(pair[:1]) > 1:
            raise InputError(
                "{pair} is not a block's nominal and actual size in mm, or its nominal is "
                "given twice. Write sizes_mm = [[10, 10.00012], [20, 19.99991]].",
                pair=pair,
            )


def read_logo(path: Path, sources: Sources) -> Logo:
    data = read_limited(path, MAX_LOGO_MB)
    sources.note(path, "laboratory")
    if b"<svg" in data[:4096]:
        return Logo(".svg", base64.b64encode(data).decode())
    # Encoded afresh, so that any format that we read can be printed.
    return Logo(".png", base64.b64encode(encode_png(read_image(path))).decode())
