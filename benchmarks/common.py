"""What every benchmark module shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

_BESIDE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared"
SHARED = _BESIDE_CHECKOUT if _BESIDE_CHECKOUT.is_dir() else None

Cell = str | float | int | None


def rms(values: ArrayLike) -> float | None:
    return float(np.sqrt(np.mean(np.square(values)))) if np.size(values) else None


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def markdown(self) -> str:
        lines = [self.headers, ["---"] * len(self.headers), *self.rows]
        body = "\n".join("| " + " | ".join(map(_shown, line)) + " |" for line in lines)
        return f"### {self.title}\n\n{body}\n"


def _shown(cell: Cell) -> str:
    if cell is None:
        return ""
    return f"{cell:.3g}" if isinstance(cell, float) else str(cell)
