"""Sounds, and a key that works while the machine's own software has the keyboard."""

import sys
import threading
from collections.abc import Callable

TONES = {  # (Hz, ms)
    "taken": ((1320, 90),),
    "warned": ((330, 180), (330, 180)),
    "complete": ((880, 110), (1100, 110), (1320, 220)),
}
KEY_NAME, _KEY_CODE = "F9", 0x78
_NO_REPEAT, _WM_HOTKEY = 0x4000, 0x0312
_KEY_POLL_S = 0.03


def sound(kind: str, bell: Callable[[], object]) -> None:
    """One of TONES on Windows, and ``bell`` elsewhere. It does not wait."""
    if sys.platform != "win32":
        bell()
        return
    import winsound

    def play() -> None:
        try:
            for tone in TONES[kind]:
                winsound.Beep(*tone)
        except RuntimeError:  # no loudspeaker
            pass

    threading.Thread(target=play, daemon=True).start()


class SystemKey:
    """Calls ``pressed`` from a thread of its own. Only on Windows, and only if the key is free."""

    def __init__(self, pressed: Callable[[], object]) -> None:
        self.is_held = False
        self._has_tried, self._is_closed = threading.Event(), threading.Event()
        if sys.platform == "win32":
            threading.Thread(target=self._listen, args=(pressed,), daemon=True).start()
            self._has_tried.wait(1)

    def close(self) -> None:
        self._is_closed.set()

    def _listen(self, pressed: Callable[[], object]) -> None:
        if sys.platform == "win32":
            import ctypes
            from ctypes import wintypes

            user32, message = ctypes.windll.user32, wintypes.MSG()
            self.is_held = bool(user32.RegisterHotKey(None, 1, _NO_REPEAT, _KEY_CODE))
            self._has_tried.set()
            while self.is_held and not self._is_closed.wait(_KEY_POLL_S):
                while user32.PeekMessageW(ctypes.byref(message), None, _WM_HOTKEY, _WM_HOTKEY, 1):
                    pressed()
            user32.UnregisterHotKey(None, 1)
