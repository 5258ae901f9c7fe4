"""A camera that OpenCV can open. A thread keeps its newest frame, since it hands out stale ones."""

import threading
import time
from typing import Any

import cv2

from gaugemark.datasets.devices.model import DeviceError, Picture

SILENT_S = 2.0  # no frame for so long: the cable is out
FIRST_FRAME_S = 10.0
REOPEN_S = 0.5
LARGEST_PX = 10_000  # asked for, so that the driver gives its largest size and not 640 × 480


class CameraFrames:
    is_live = True

    def __init__(self, number: int) -> None:
        self._number = number
        self._newest: tuple[Any, float] | None = None
        self._given: Picture | None = None
        self._has_tried, self._is_closed = threading.Event(), threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._has_tried.wait(FIRST_FRAME_S)

    def look(self) -> Picture:
        newest = self._newest
        if newest is None or time.monotonic() - newest[1] > SILENT_S:
            raise DeviceError(
                "Camera {number} gives no picture. Check its cable and its number, and close any "
                "other program that holds it.",
                number=self._number,
            )
        pixels, at_s = newest
        if self._given is None or self._given.at_s != at_s:
            rgb = cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB) if pixels.ndim == 3 else pixels
            self._given = Picture(rgb, at_s)
        return self._given

    def close(self) -> None:
        self._is_closed.set()
        self._reader.join(SILENT_S)

    def _read(self) -> None:
        while not self._is_closed.is_set():
            camera = cv2.VideoCapture(self._number)
            try:
                camera.set(cv2.CAP_PROP_FRAME_WIDTH, LARGEST_PX)
                camera.set(cv2.CAP_PROP_FRAME_HEIGHT, LARGEST_PX)
                while not self._is_closed.is_set() and (frame := camera.read())[0]:
                    self._newest = frame[1], time.monotonic()
                    self._has_tried.set()
            except cv2.error:
                pass  # ``look`` tells of it
            finally:
                camera.release()
            self._newest = None
            self._has_tried.set()
            self._is_closed.wait(REOPEN_S)
