"""A serial port that gives whole lines, and opens again when its cable is back."""

import re
import time
from contextlib import suppress
from typing import Any

from gaugemark.datasets.devices.lines import MAX_LINE_CHARACTERS
from gaugemark.datasets.devices.model import DeviceError
from gaugemark.words import InputError

USUAL_SETTINGS = "9600 8N1"
TORN_WITHIN_S = 0.1  # what arrives this soon after opening may be the end of a line
_SETTINGS = re.compile(r"([1-9][0-9]{1,6})(?:[ ,/-]+([78])[ ,-]*([NEO])[ ,-]*([12]))?")
_ESCAPES = {r"\r": "\r", r"\n": "\n"}


def list_ports() -> list[str]:
    from serial.tools.list_ports import comports

    return sorted(port.device for port in comports())


def parse_settings(settings: str) -> tuple[int, int, str, int]:
    """Speed, data bits, parity and stop bits."""
    found = _SETTINGS.fullmatch(settings.strip().upper())
    if not found:
        raise InputError(
            '"{settings}" are not a port\'s settings. Write them as 9600 8N1 or 4800 7E2.',
            settings=settings,
        )
    return int(found[1]), int(found[2] or 8), found[3] or "N", int(found[4] or 1)


class SerialPort:
    """``settings`` are as "4800 7E2". In ``request``, ^B is Ctrl-B, and \\r and \\n end a line."""

    def __init__(self, name: str, settings: str = USUAL_SETTINGS, request: str = "") -> None:
        self.name, self._settings = name, parse_settings(settings)
        self._request = re.sub(r"\^[A-Z]|\\[rn]", _unescaped, request).encode("ascii", "replace")
        self._port: Any = None
        self._rest, self._is_torn, self._last_silent_s = b"", False, 0.0
        self._open()

    def ask(self) -> None:
        """Send the request, if there is one. Nothing else is ever sent."""
        if self._request and self._port:
            try:
                self._port.write(self._request)
            except OSError as error:
                raise self._lost(error) from error
            self._sound_from_s = 0.0

    def read_lines(self) -> list[bytes]:
        """The lines that have ended since the last call, at once. DeviceError while unplugged."""
        if self._port is None:
            self._open()
        try:
            data = self._port.read(65536)
        except OSError as error:
            raise self._lost(error) from error
        if data:
            self._is_torn |= self._last_silent_s < self._sound_from_s
            self._sound_from_s = 0.0
        else:
            self._last_silent_s = time.monotonic()
        *lines, self._rest = re.split(rb"[\r\n]", self._rest + data)
        if lines and self._is_torn:
            lines, self._is_torn = lines[1:], False
        if len(self._rest) > MAX_LINE_CHARACTERS:  # no text, which the parser says
            lines, self._rest = [*lines, self._rest], b""
        return [line for line in lines if line.strip(b"\0 ")]

    def close(self) -> None:
        if self._port:
            with suppress(OSError):
                self._port.close()
        self._port = None

    def _open(self) -> None:
        import serial

        try:
            self._port = serial.Serial(self.name, *self._settings, timeout=0, write_timeout=1)
        except Exception as error:  # the system's refusal of a setting is no OSError
            raise self._lost(error) from error
        self._rest, self._is_torn, self._last_silent_s = b"", False, 0.0
        self._sound_from_s = time.monotonic() + TORN_WITHIN_S

    def _lost(self, error: Exception) -> DeviceError:
        self.close()
        return DeviceError(
            "The port {port} cannot be used ({cause}). Check its name and its cable, and close "
            "any other program that holds it.",
            port=self.name,
            cause=str(error)[:120],
        )


def _unescaped(found: re.Match[str]) -> str:
    return _ESCAPES.get(found[0]) or chr(ord(found[0][1]) - 64)
