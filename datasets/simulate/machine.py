"""A simulated measuring machine: its stage, and its software's window of video and readouts.

Points of the plane are complex numbers.
"""

from cmath import rect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import radians

import cv2
import numpy as np

from gaugemark.datasets.devices.model import Box
from gaugemark.datasets.simulate import metal
from gaugemark.datasets.simulate.marks import METAL_GREY
from gaugemark.datasets.simulate.marks_relief import MarkShape, imprint
from gaugemark.datasets.simulate.readouts import Style, render_readout
from gaugemark.datasets.simulate.specimen import DIAMETER_MM, STROKE_MM
from gaugemark.vision.pixels import Array

TILE_PX = 768  # the metal repeats after so many
MARGIN_PX, GAP_PX, READOUT_PX = 12, 30, (190, 44)
WINDOW_GREY, CROSSHAIR = (212, 208, 200), (0, 255, 0)
FOCUS_MM, BLUR_PX_PER_MM, SHARP_PX = 41.2, 12.0, 1.0
NOISE_LEVELS = 2.0


@dataclass(frozen=True)
class MachineScene:
    count: int = 11
    pitch_mm: float = 10.0
    kind: str = "punch"
    missed: Sequence[int] = ()
    first_mm: complex = 18.4 + 31.7j
    askew_deg: float = 0.3
    scatter_mm: float = 0.015
    video_px: tuple[int, int] = (640, 480)
    pixel_um: float = 6.0
    rotation_deg: float = 0.8
    style: Style = field(default_factory=Style)
    seed: int = 0


class SimulatedMachine:
    """``stage_mm`` is the point at the video's centre; the readouts show it less ``zero_mm``."""

    def __init__(self, scene: MachineScene) -> None:
        self.scene, self._rng = scene, np.random.default_rng([scene.seed, 41])
        self._axis = rect(1, radians(scene.askew_deg))
        scatter = self._rng.normal(0, scene.scatter_mm, (scene.count, 2)) @ np.array([1, 1j])
        along = np.arange(scene.count) * scene.pitch_mm * (1 + 1.5e-4) + scatter
        self.marks_mm: dict[int, complex] = dict(enumerate(scene.first_mm + along * self._axis, 1))
        self.stage_mm, self.zero_mm, self.z_mm = scene.first_mm - 3.0, 0j, FOCUS_MM
        self.exposure = 1.0
        width, height = scene.video_px
        left = MARGIN_PX + width + GAP_PX
        self.boxes: Mapping[str, Box] = {"video_px": (MARGIN_PX, MARGIN_PX, width, height)} | {
            f"{axis}_readout_px": (left, MARGIN_PX + row * (READOUT_PX[1] + 12), *READOUT_PX)
            for row, axis in enumerate("xyz")
        }
        self.size_px = left + READOUT_PX[0] + MARGIN_PX, height + 2 * MARGIN_PX
        self._light = metal.Light("ring")
        self._surface = metal.make_surface(TILE_PX, TILE_PX, self._rng, "ground")
        self._bare = metal.shade(self._surface, self._light).astype(np.float32)
        self._gain = (METAL_GREY / np.median(self._bare) * metal.vignette(width, height)).astype(
            "f"
        )
        self._noise = self._rng.normal(0, NOISE_LEVELS, (height + 64, width + 64)).astype("f")
        self._patches: dict[int, tuple[int, int, Array]] = {}
        self._scene_drawn: tuple[object, Array] | None = None
        self._window = np.full((*self.size_px[::-1], 3), WINDOW_GREY, np.uint8)
        for axis in "XYZ":
            _, top, _, _ = self.boxes[f"{axis.lower()}_readout_px"]
            cv2.putText(
                self._window, axis, (left - 20, top + 29), 0, 0.6, (0, 0, 0), 1, cv2.LINE_AA
            )
        self._shown: dict[str, str] = {}

    def distances_mm(self) -> dict[int, float]:
        """The truth: of each mark that was made, from the first."""
        made = {n: at_mm for n, at_mm in self.marks_mm.items() if n not in self.scene.missed}
        return {number: abs(at_mm - made[min(made)]) for number, at_mm in made.items()}

    def readings_mm(self) -> dict[str, float]:
        shown_mm = self.stage_mm - self.zero_mm
        return {"x": shown_mm.real, "y": shown_mm.imag, "z": self.z_mm}

    def video(self) -> Array:
        """Grey, with fresh noise each time."""
        state = self.stage_mm, self.z_mm, self.exposure
        if self._scene_drawn is None or self._scene_drawn[0] != state:
            self._scene_drawn = state, self._drawn()
        (width, height), (top, left) = self.scene.video_px, self._rng.integers(64, size=2)
        noise = self._noise[top : top + height, left : left + width]
        return cv2.add(self._scene_drawn[1], noise, dtype=cv2.CV_8U)

    def window(self) -> Array:
        """RGB."""
        for axis, mm in self.readings_mm().items():
            if self._shown.get(axis) != (text := f"{mm:.4f}"):
                left, top, width, height = self.boxes[f"{axis}_readout_px"]
                readout = render_readout(text, self.scene.style, (width, height))
                self._window[top : top + height, left : left + width] = readout
                self._shown[axis] = text
        window, (left, top, width, height) = self._window.copy(), self.boxes["video_px"]
        video = cv2.cvtColor(self.video(), cv2.COLOR_GRAY2RGB)
        video[height // 2], video[:, width // 2] = CROSSHAIR, CROSSHAIR
        window[top : top + height, left : left + width] = video
        return window

    def aim_at(self, number: int, aim: float = 0.12) -> complex:
        """Where an operator stops for a mark: up to ``aim`` of the picture from its centre."""
        field_mm = np.array(self.scene.video_px) * self.scene.pixel_um / 1000
        return self.marks_mm[number] + complex(*(self._rng.uniform(-aim, aim, 2) * field_mm))

    def _on_metal_px(self, at_mm: complex) -> complex:
        """The metal's picture runs along the camera's rows, with y down."""
        turned = at_mm * rect(1000 / self.scene.pixel_um, -radians(self.scene.rotation_deg))
        return turned.conjugate()

    def _drawn(self) -> Array:
        width, height = self.scene.video_px
        corner = self._on_metal_px(self.stage_mm) - complex(width - 1, height - 1) / 2
        left, top = int(np.floor(corner.real)), int(np.floor(corner.imag))
        view = _tiled(self._bare, left, top, width + 1, height + 1)
        for number, at_mm in self.marks_mm.items():
            is_near = abs(at_mm - self.stage_mm) < (width + height) * self.scene.pixel_um / 1000
            if is_near and number not in self.scene.missed:
                x, y, patch = self._patches.get(number) or self._patch(number)
                x, y = x - left, y - top
                target = view[
                    max(y, 0) : max(y + len(patch), 0), max(x, 0) : max(x + len(patch), 0)
                ]
                source = patch[max(-y, 0) :, max(-x, 0) :]
                target[:] = source[: target.shape[0], : target.shape[1]]
        middle = corner.real - left + (width - 1) / 2, corner.imag - top + (height - 1) / 2
        view = cv2.getRectSubPix(view, (width, height), middle)
        blur_px = float(np.hypot(SHARP_PX, min(BLUR_PX_PER_MM * abs(self.z_mm - FOCUS_MM), 12)))
        return cv2.GaussianBlur(view, (0, 0), blur_px) * (self._gain * np.float32(self.exposure))

    def _patch(self, number: int) -> tuple[int, int, Array]:
        scene, at_px = self.scene, self._on_metal_px(self.marks_mm[number])
        is_round = scene.kind in ("punch", "dot")
        size_px = (DIAMETER_MM if is_round else STROKE_MM) * 1000 / scene.pixel_um
        side = round(1.6 * size_px) if is_round else 2 * scene.video_px[1]
        left, top = round(at_px.real) - side // 2, round(at_px.imag) - side // 2
        parts = (self._surface.slope_x, self._surface.slope_y, self._surface.albedo, self._bare)
        *surface, patch = (_tiled(part, left, top, side, side) for part in parts)
        angle_deg = None if is_round else (scene.rotation_deg - scene.askew_deg) % 180
        shape = MarkShape(
            scene.kind, at_px.real - left, at_px.imag - top, size_px, angle_deg, 0, number
        )
        imprint(patch, metal.Surface(*surface), self._light, shape)
        self._patches[number] = left, top, patch
        return left, top, patch


def glide(start_mm: complex, end_mm: complex, steps: int) -> Iterator[complex]:
    """The stage's positions on its way, speeding up and slowing down. The last is the end."""
    for share in np.linspace(0, 1, steps + 1)[1:]:
        yield start_mm + (end_mm - start_mm) * float(share**2 * (3 - 2 * share))


def _tiled(tile: Array, left: int, top: int, width: int, height: int) -> Array:
    """Mirrored at each edge, so that no seam shows."""

    def indices(first: int, count: int) -> Array:
        twice = (first + np.arange(count)) % (2 * TILE_PX)
        return np.minimum(twice, 2 * TILE_PX - 1 - twice)

    return tile.take(indices(top, height), axis=0).take(indices(left, width), axis=1)
