"""Simulated jobs of typed readings with no slip in them, on good and on worn instruments."""

from dataclasses import dataclass, field
from math import pi, sin, sqrt
from random import Random
from typing import Any

from gaugemark.measure.tables import Row
from gaugemark.specs import SPECS
from gaugemark.specs.declarations import Spec
from gaugemark.specs.readings import Readings

WORN_SHARE = 0.2  # of the instruments: their errors reach twice the limit
HEAVY_TAILED_SHARE = 0.2  # their scatter is Student's t with 6 degrees of freedom


@dataclass
class TypedJob:
    spec: Spec
    settings: dict[str, Any]
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    @property
    def readings(self) -> Readings:
        tables = {
            name: tuple(Row(row, f"{name}.csv", n) for n, row in enumerate(rows, start=2))
            for name, rows in self.tables.items()
        }
        named = {name: {"table": f"{name}.csv"} | self.settings.get(name, {}) for name in tables}
        return Readings(self.settings | named, tables)

    def planned(self, name: str) -> list[dict[str, Any]]:
        section = self.spec.section(name)
        assert section and section.plan
        self.tables[name] = [dict(row) for row in section.plan(self.settings)]
        return self.tables[name]


class Gauge:
    """An instrument's errors: an offset, a slope, a wave, and each point's own."""

    def __init__(self, random: Random, span: float, limit: float, scatter: float, step: float):
        self.random, self.span, self.step = random, span, step
        self.scatter = scatter * 2 ** random.uniform(-1.3, 1.3)
        self.is_heavy_tailed = random.random() < HEAVY_TAILED_SHARE
        size = limit * (2 if random.random() < WORN_SHARE else random.uniform(0.2, 1))
        shares = [random.uniform(-1, 1) ** 3 for _ in range(4)]
        self.parts = [size * share / sum(map(abs, shares)) for share in shares]
        self.waves, self._own = random.uniform(0.5, 4), dict[float, float]()

    def error(self, at: float) -> float:
        offset, slope, wave, own = self.parts
        share = self._own.setdefault(at, self.random.uniform(-1, 1))
        along = at / self.span
        return offset + slope * along + wave * sin(2 * pi * self.waves * along) + own * share

    def read(self, true: float, times: float = 1) -> float:
        noise = self.random.gauss(0, times * self.scatter)
        if self.is_heavy_tailed:
            noise /= sqrt(self.random.gammavariate(3, 1 / 2))
        return on_step(true + noise, self.step)


def on_step(value: float, step: float) -> float:
    return round(round(value / step) * step, 6) + 0.0


def honest_job(kind: str, seed: int) -> TypedJob:
    random = Random(f"{kind} {seed}")
    name, fill = KINDS[kind]
    job = TypedJob(SPECS[name], _particulars(random))
    gauge = fill(job, random)
    budget = job.spec.section("uncertainty")
    assert budget
    examples = {one.name: one.example_for(job.settings) for one in budget.keys}
    inputs = {key: one * random.choice((0.5, 1, 1.2)) for key, one in examples.items() if one}
    if random.random() < 0.7:  # a study of its own, which saw the display's step too
        studied = sqrt(gauge.scatter**2 + gauge.step**2 / 12) * 2 ** random.uniform(-0.7, 0.7)
        inputs["repeatability_mm"] = float(f"{studied:.2g}")
    job.settings["uncertainty"] = inputs
    return job


def _particulars(random: Random) -> dict[str, Any]:
    days = sorted(f"2025-06-{random.randint(1, 28):02d}" for _ in range(3))
    names = {"calibrated_by": "Operator A", "checked_by": "Operator B"}
    room = {"temperature_c": 20 + random.randint(-4, 4) / 10, "soak_h": 24, "warm_up_min": 20}
    return {
        "certificate": dict(zip(("received", "date", "issued"), days, strict=True)) | names,
        "environment": room | {"humidity_percent": random.randint(20, 75), "change_c_per_h": 0.2},
        "standards": [{"name": "Standard", "valid_until": f"{random.randint(2026, 2028)}-03-01"}],
    }


def _repeats(job: TypedJob, name: str, gauge: Gauge, times: float = 1) -> None:
    """At three places of the range, or zeroed on one block at each."""
    shares = {"start": 0.02, "lower": 0.1, "middle": 0.5, "end": 0.9, "upper": 0.9}
    is_zeroed = gauge.random.random() < 0.4
    for row in job.planned(name):
        at = on_step(gauge.span * shares[row["place"]], 0.5)
        row["reading_mm"] = gauge.read(0 if is_zeroed else at + gauge.error(at), times)


def _spindle(job: TypedJob, gauge: Gauge, is_digital: bool) -> None:
    random = gauge.random
    job.settings["stroke"] = {"travel_mm": round(gauge.span + random.uniform(0.2, 2), 1)}
    job.settings["roughness"] = {"ra_um": random.choice((0.025, 0.05, 0.1, 0.2, 0.4))}
    start, rise, friction = random.uniform(0.7, 1.5), random.uniform(0.1, 0.6), random.random() / 2
    for row in job.planned("force"):
        force = start + rise * ("start", "middle", "end").index(row["place"])
        force -= (0.05 + 0.8 * friction) * (row.get("direction") == "reverse")
        row["force_n"] = on_step(force + random.gauss(0, 0.03), 0.1)
    _repeats(job, "variability", gauge)
    drift = random.uniform(-2, 2) * gauge.step / 60
    for row in job.planned("drift") if is_digital else ():
        row["reading_mm"] = gauge.read(1 + drift * row["minute"], 0.4)


def _thickness(job: TypedJob, random: Random) -> Gauge:
    display, span, resolution, limit, scatter, step = random.choice(
        (
            ("pointer", 10, 0.01, 0.02, 0.0015, 0.001),
            ("pointer", 30, 0.1, 0.1, 0.007, 0.01),
            ("pointer", 10, 0.002, 0.015, 0.0004, 0.0002),
            ("digital", 10, 0.001, 0.009, 0.0007, 0.001),
            ("digital", 12.5, 0.001, 0.015, 0.0007, 0.001),
            ("digital", 20, 0.01, 0.04, 0.003, 0.01),
        )
    )
    job.settings["instrument"] = {"display": display, "range_mm": span, "resolution_mm": resolution}
    gauge = Gauge(random, span, limit, scatter, step)
    _spindle(job, gauge, display == "digital")
    if display == "pointer":
        job.settings["dial"] = {
            "tip_cover_percent": random.randint(20, 95),
            "tip_height_mm": random.randint(30, 100) / 100,
            "mark_widths_mm": [random.randint(9, 22) / 100 for _ in range(3)],
        }
    for row in job.planned("indication"):
        row["reading_mm"] = gauge.read(row["reference_mm"] + gauge.error(row["reference_mm"]))
    return gauge


def _indicator(job: TypedJob, random: Random) -> Gauge:
    span, step, limit = random.choice(((50, 0.001, 0.006), (100, 0.001, 0.009), (50, 0.005, 0.02)))
    job.settings["instrument"] = {"range_mm": span, "resolution_mm": step}
    job.settings["instrument"] |= random.choice(({}, {"mpe_mm": limit}, {"mpe_mm": limit}))
    job.settings["indication"] = {"method": random.choice(("checker", "checker-and-blocks"))}
    gauge = Gauge(random, span, limit, 0.0005 * sqrt(step / 0.001), step)
    _spindle(job, gauge, is_digital=True)
    _repeats(job, "radial_force", gauge, times=1.5)
    backlash = random.uniform(0, 2) * step
    for row in job.planned("indication"):
        at, is_back = row["reference_mm"], row["direction"] == "reverse"
        true = at + gauge.error(at) - gauge.parts[0] + backlash * is_back
        row["reading_mm"] = gauge.read(true) if at or is_back else 0.0
    return gauge


def _height(job: TypedJob, random: Random) -> Gauge:
    span, step = random.choice((350, 600, 1000)), random.choice((0.0001, 0.0001, 0.0005, 0.001))
    job.settings["instrument"] = {"range_mm": span, "resolution_mm": step}
    gauge = Gauge(random, span, 0.005 if step == 0.001 else 0.0025, max(0.00016, step / 2), step)
    forces = {place: random.uniform(0.7, 1.8) for place in ("upper", "lower")}
    unsteady = random.uniform(0.01, 0.08)
    for row in job.planned("force"):
        row["force_n"] = on_step(random.gauss(forces[row["place"]], unsteady), 0.01)
    fine = random.choice((0.0001, 0.0005))
    sides = {side: Gauge(random, span, 0.005, 0.0003, fine) for side in ("front", "side")}
    square = Gauge(random, span, 0.0015, 0.0001, 0.0001)
    for row in job.planned("squareness"):
        at, side = row["height_mm"], sides[row["side"]]
        row |= {"reading_mm": side.read(side.error(at)), "square_mm": square.read(square.error(at))}
    _repeats(job, "variability", gauge)
    _on_blocks(job, gauge)
    return gauge


def _on_blocks(job: TypedJob, gauge: Gauge) -> None:
    sizes: dict[float, float] = {}
    for row in job.planned("indication"):
        at = row["reference_mm"]
        actual = sizes.setdefault(at, on_step(gauge.random.gauss(at, 1e-4 + 1.5e-6 * at), 1e-5))
        row |= {"actual_mm": actual, "reading_mm": gauge.read(actual + gauge.error(at))}


def _axis(job: TypedJob, random: Random) -> Gauge:
    kind, span = random.choice(("sensor", "indicator")), random.choice((240, 300, 450))
    job.settings["instrument"] = {"type": kind, "range_mm": span, "resolution_mm": 0.001}
    gauge = Gauge(random, span, 0.01, 0.0023, 0.001)
    lean, is_centred = random.uniform(0.01, 0.2), random.random() < 0.5
    zeros: dict[float, float] = {}
    for row in job.planned("rotation"):
        at = row["height_mm"]
        half = 0.025 + lean * at / span + gauge.error(at)
        zero = zeros.setdefault(at, half * (random.uniform(-1, 1) if is_centred else 1))
        row |= {"max_mm": gauge.read(zero + half), "min_mm": gauge.read(zero - half)}
    if kind == "sensor":
        job.settings["instrument"]["sensor_range_mm"] = 10
        _on_blocks(job, Gauge(random, 10, 0.005, 0.001, 0.001))
    return gauge


def _marker(job: TypedJob, random: Random) -> tuple[Gauge, list[float]]:
    pitch, count = random.choice((5, 10)), random.choice((11, 21, 31))
    limit = random.choice((0.05, 0.1, 0.2))
    job.settings["marks"] = {"pitch_mm": pitch, "count": count}
    job.settings["instrument"] = random.choice(({}, {"mpe_mm": limit}, {"mpe_mm": limit}))
    gauge = Gauge(random, pitch * (count - 1), limit, 0.002, random.choice((0.001, 0.0001)))
    return gauge, [pitch * n + gauge.error(pitch * n) for n in range(count)]


def _distances(job: TypedJob, random: Random) -> Gauge:
    gauge, marks = _marker(job, random)
    firsts = {"front": 2, "middle": len(marks) // 2, "rear": len(marks) - 1}
    for row in job.planned("distances"):
        if first := firsts.get(row["place"]):
            row["place"] = f"{first}~{first + 1}"
        near, far = (marks[int(mark) - 1] for mark in row["place"].split("~"))
        row["reading_mm"] = gauge.read(far - near)
    return gauge


def _centres(job: TypedJob, random: Random) -> Gauge:
    gauge, marks = _marker(job, random)
    stray, is_relaid = random.uniform(0.003, 0.05), random.random() < 0.5
    places = [complex(at, random.gauss(0, stray)) for at in marks]
    rows = job.tables["points"] = []
    for run in (1, 2, 3):
        if run == 1 or is_relaid:
            start, lean = complex(random.uniform(5, 50), 20), random.uniform(-0.02, 0.02)
        for mark, place in enumerate(places, start=1):
            at = start + place * complex(sqrt(1 - lean**2), lean)
            x, y = (gauge.read(one, sqrt(0.5)) for one in (at.real, at.imag))
            rows.append({"mark": mark, "run": run, "x_mm": x, "y_mm": y})
    return gauge


KINDS = {
    "marker, distances": ("gauge-length-marker", _distances),
    "marker, centres": ("gauge-length-marker", _centres),
    "thickness gauge": ("thickness-gauge", _thickness),
    "digital indicator": ("digital-indicator", _indicator),
    "height gauge": ("height-gauge", _height),
    "axis deviation": ("axis-deviation", _axis),
}
