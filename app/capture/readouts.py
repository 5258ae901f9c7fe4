"""The stage's position, from the readouts on the screen."""

import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from gaugemark.datasets.devices.model import Box, Picture, Position, span_of, within
from gaugemark.datasets.devices.screen import Desktop
from gaugemark.datasets.stage_tags import MM_PER
from gaugemark.pipeline.unread import FAULTS
from gaugemark.vision.pixels import Array
from gaugemark.vision.readouts import Readout, hold_together, read_readout
from gaugemark.words import tr

REMEMBERED = 16  # readouts of each box, to judge a doubtful one by: they hold every digit


class ScreenStage:
    """``video_px`` is given if the frames' own screenshots hold the readouts."""

    def __init__(self, boxes: Mapping[str, Box], unit: str | None, video_px: Box | None) -> None:
        self.boxes, self._unit = boxes, unit or "mm"
        self.span = span_of(list(boxes.values()))
        self._shot_span = span_of([video_px, self.span]) if video_px else None
        self._desktop = Desktop()
        self._earlier: dict[str, deque[Readout]] = {
            axis: deque(maxlen=REMEMBERED) for axis in boxes
        }
        self._last: dict[str, tuple[bytes, Readout]] = {}

    def read(self, picture: Picture | None) -> "Shown":
        if picture and picture.screenshot is not None and self._shot_span:
            return Shown(self, picture.at_s, within(picture.screenshot, self._shot_span, self.span))
        return Shown(self, time.monotonic(), self._desktop.grab(self.span))

    def close(self) -> None:
        self._desktop.close()

    def alone(self, axis: str, pixels: Array) -> Readout:
        crop = within(pixels, self.span, self.boxes[axis])
        if self._last.get(axis, (b"",))[0] != (data := crop.tobytes()):
            readout, earlier = read_readout(crop), self._earlier[axis]
            self._last[axis] = data, readout
            if readout.whole and all(one.text[:-1] != readout.text[:-1] for one in earlier):
                earlier.append(readout)
        return self._last[axis][1]

    def held(self, axis: str, readout: Readout) -> Readout:
        """Judged by the earlier ones, where it is not plainly one of their kind."""
        earlier = [one for one in self._earlier[axis] if one is not readout]
        if not readout.fault and all(one.decimals == readout.decimals for one in earlier):
            return readout
        return hold_together([*earlier, readout])[-1]

    def mm(self, readout: Readout) -> float:
        return round(float(readout.text) * MM_PER[readout.unit or self._unit], 9)


@dataclass(frozen=True, eq=False)
class Shown:
    stage: ScreenStage
    at_s: float
    pixels: Array

    @cached_property
    def shown(self) -> object:
        stage = self.stage
        return [within(self.pixels, stage.span, box).tobytes() for box in stage.boxes.values()]

    @cached_property
    def _alone(self) -> dict[str, Readout]:
        return {axis: self.stage.alone(axis, self.pixels) for axis in self.stage.boxes}

    def rough_mm(self) -> Mapping[str, float]:
        if not all(one.text for one in self._alone.values()):
            return {}
        return {axis: self.stage.mm(one) for axis, one in self._alone.items()}

    def position(self) -> Position:
        """A digit in doubt still gives one: the stored screenshot is read again with the rest."""
        held = {axis: self.stage.held(axis, one) for axis, one in self._alone.items()}
        worst = sorted(held, key=lambda axis: (held[axis].whole, not held[axis].fault))[0]
        fault = held[worst].fault
        doubt = FAULTS[fault].fill(axis=worst.upper()) if fault else None
        if not held[worst].whole:
            return Position({}, doubt and doubt + tr(" Uncover it, or move the stage a little."))
        mm = {axis: self.stage.mm(one) for axis, one in held.items()}
        return Position(mm, doubt, self.pixels)
