"""Writes the files of a simulated job."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import tomlkit

from gaugemark.datasets.images import encode_png
from gaugemark.vision.pixels import Array

ROOM = {"temperature_c": 20.6, "humidity_percent": 48, "soak_h": 3}


def write_image(path: Path, pixels: Array) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(encode_png(pixels, simulated=True))


def write_table(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headers, *rows])


def write_job(folder: Path, spec: str, sections: Mapping[str, Any]) -> None:
    """Writes ``job.toml``, marked as simulated."""
    heading = "# A simulated job. To make your own, copy it and delete the line `simulated`.\n"
    document = tomlkit.dumps({"spec": spec, "simulated": True, **sections})
    (folder / "job.toml").write_text(heading + document, encoding="utf-8")


def certificate(number: str) -> dict[str, Any]:
    """Every field of a certificate, dated today, with roles in place of names."""
    today = date.today()
    return {
        "number": number,
        "date": today,
        "laboratory": "Demo laboratory",
        "laboratory_address": "Demo laboratory's address",
        "place": "Length room",
        "customer": "Demo customer",
        "customer_address": "Demo customer's address",
        "calibrated_by": "Operator",
        "checked_by": "Checker",
        "approved_by": "Approver",
        "approver_title": "Technical manager",
        "received": today,
        "issued": today,
    }


def standard(name: str, serial: str, accuracy: str) -> dict[str, Any]:
    """A measurement standard that is good for another year."""
    return {
        "name": name,
        "serial": serial,
        "accuracy": accuracy,
        "certificate": f"DEMO-{serial}",
        "valid_until": date.today() + timedelta(days=365),
    }
