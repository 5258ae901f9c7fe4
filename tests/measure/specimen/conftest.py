"""Specimens whose marks are given as a finder would report them, with no picture rendered."""

from cmath import rect
from dataclasses import dataclass, replace
from math import radians

import numpy as np
import pytest

from gaugemark.datasets.simulate.specimen import MarkerScene, MarkerTruth, simulate_specimen
from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen import locate
from gaugemark.measure.specimen.model import Frame, Layout
from gaugemark.vision.marks.model import DRAGGED, Mark

U_PX = 0.08


@dataclass(frozen=True)
class Job:
    frames: tuple[Frame, ...]
    camera: Camera
    layout: Layout
    truth: MarkerTruth

    def locate(self):
        return locate(self.frames, self.camera, self.layout)

    def codes(self):
        return sorted((notice.code, notice.mark) for notice in self.locate().notices)

    def errors_um(self):
        found = {mark.mark: mark.distance_mm for mark in self.locate().marks}
        assert found.keys() == self.truth.distances_mm.keys()
        return 1000 * np.array([found[n] - true for n, true in self.truth.distances_mm.items()])

    def with_camera(self, **fields):
        return replace(self, camera=replace(self.camera, **fields))

    def with_layout(self, **fields):
        return replace(self, layout=replace(self.layout, **fields))

    def edit(self, suffix, change):
        """Changes the frames whose names end so. A change that gives None drops them."""
        frames = (change(f) if f.image.endswith(suffix) else f for f in self.frames)
        return replace(self, frames=tuple(filter(None, frames)))

    def moved(self, suffix, x_mm=0.0, y_mm=0.0):
        return self.edit(suffix, lambda f: replace(f, x_mm=f.x_mm + x_mm, y_mm=f.y_mm + y_mm))


def as_found(shape, frame_px, rng):
    ragged = np.random.default_rng(shape.seed).normal(0, 0.8 * U_PX, 2)
    x_px, y_px = ragged + np.array([shape.x_px, shape.y_px]) + rng.normal(0, 0.6 * U_PX, 2)
    at = complex(x_px, y_px)
    angle_deg = shape.angle_deg + rng.normal(0, 0.01) if shape.kind == "line" else None
    if angle_deg is not None:
        along = rect(1, radians(angle_deg - 90))
        at += along * ((complex(frame_px[0] - 1, frame_px[1] - 1) / 2 - at) / along).real
    return Mark(
        shape.kind,
        at.real,
        at.imag,
        shape.drag_px / 4 or U_PX,
        shape.size_px * rng.normal(1, 0.003),
        angle_deg,
        flags=(DRAGGED,) if shape.drag_px else (),
        score=rng.uniform(0.8, 1),
        contrast=rng.uniform(0.6, 0.8),
    )


def make_job(seed=0, count=13, defects=(), **fields):
    scene = MarkerScene(count=count, defects=defects, **fields)
    truth, rng = simulate_specimen(scene, seed), np.random.default_rng(seed)
    frames = tuple(
        Frame(
            view.name,
            view.run,
            str(view.segment) if scene.joints else None,
            view.stage_mm.real,
            view.stage_mm.imag,
            *scene.frame_px,
            tuple(as_found(shape, scene.frame_px, rng) for shape in view.shapes),
        )
        for view in truth.views
    )
    camera = Camera(
        scene.pixel_um,
        scene.pixel_um * 1e-4,
        rotation_deg=scene.rotation_deg,
        flip_x=scene.flip_x,
        flip_y=scene.flip_y,
    )
    return Job(frames, camera, Layout(scene.pitch_mm, count), truth)


@pytest.fixture(scope="session")
def job():
    """``job(seed, **fields of MarkerScene)``: 13 sound marks unless told otherwise."""
    return make_job
