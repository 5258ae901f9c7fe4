"""A stage's counter on a serial port. It may send by itself, at a key, or when it is asked."""

import time

from gaugemark.datasets.devices.lines import Value, parse_line
from gaugemark.datasets.devices.model import Numbers, Picture
from gaugemark.datasets.devices.serial_port import SerialPort
from gaugemark.words import InputError, Text, tr

ASK_EVERY_S = 0.1
ANSWER_S = 0.5  # a slow counter is not asked again before it has answered


class Counter:
    def __init__(self, port: SerialPort, axes: str, unstated_unit: str | None = None) -> None:
        self._port, self._axes, self._unit = port, axes, unstated_unit
        self._newest: dict[str, tuple[float, float]] = {}  # by axis: millimetres, and when
        self._doubt: Text | None = None
        self._asked_s = self._heard_s = self._polled_s = 0.0

    def read(self, picture: Picture | None = None) -> Numbers | None:
        """As old as its oldest axis. A line is dated by the poll before it, so never too late."""
        try:
            lines = self._port.read_lines()
        except InputError:
            self._newest = {}
            raise
        now_s = time.monotonic()
        for line in lines:
            self._heard_s = now_s
            try:
                found = self._by_axis(parse_line(line))
            except InputError as error:
                self._newest, self._doubt = {}, error.text
                continue
            self._newest |= {axis: (mm, self._polled_s) for axis, mm in found.items()}
            self._doubt = None
        self._polled_s = now_s
        if now_s - self._asked_s > (ASK_EVERY_S if self._heard_s > self._asked_s else ANSWER_S):
            self._asked_s = now_s
            self._port.ask()
        if self._doubt or not self._newest:
            return Numbers(now_s, {}, self._doubt) if self._doubt else None
        if lacking := [axis for axis in self._axes if axis not in self._newest]:
            doubt = tr("The counter sends no {axis}. Set it to send every axis.")
            return Numbers(now_s, {}, doubt.fill(axis=lacking[0].upper()))
        at_s = min(self._newest[axis][1] for axis in self._axes)
        return Numbers(at_s, {axis: self._newest[axis][0] for axis in self._axes})

    def close(self) -> None:
        self._port.close()

    def _by_axis(self, values: tuple[Value, ...]) -> dict[str, float]:
        if len(values) == 1 and values[0].label is None and len(self._axes) > 1:
            raise InputError(
                "The counter sends one number to a line and does not name its axis. Set it to "
                "send labels."
            )
        unnamed = self._axes if len(values) == 1 else "xyz"
        pairs = zip(values, unnamed.ljust(len(values)), strict=False)
        return {(value.label or axis).lower(): value.mm(self._unit) for value, axis in pairs}
