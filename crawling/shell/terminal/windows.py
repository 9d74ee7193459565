"""What a Windows console needs. Elsewhere nothing here is called."""

import ctypes
import importlib
import time
from collections.abc import Callable
from typing import Any, TextIO, cast

ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x0004
CLOSING_EVENTS = (2, 5, 6)  # the window is closed, the user logs off, the system shuts down
CLOSING_GRACE = 4  # seconds; Windows ends the process after 5, or as soon as the handler returns

_handlers: list[Any] = []  # a callback must not be collected while Windows holds it


def turn_on_escape_codes(stream: TextIO) -> bool:
    """Returns whether the console now obeys them. Those before Windows 10 cannot."""
    try:
        msvcrt: Any = importlib.import_module("msvcrt")
        kernel = cast(Any, ctypes).windll.kernel32
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        mode = ctypes.c_ulong()
        if not kernel.GetConsoleMode(handle, ctypes.byref(mode)):
            return False
        return bool(kernel.SetConsoleMode(handle, mode.value | ENABLE_VIRTUAL_TERMINAL_PROCESSING))
    except (ImportError, AttributeError, OSError):
        return False


def when_console_closes(action: Callable[[], None]) -> None:
    """Call `action` in another thread, and hold Windows off while the program ends by itself."""

    def handle(event: int) -> bool:
        if event not in CLOSING_EVENTS:
            return False  # Ctrl-C goes on to Python's own handler
        action()
        time.sleep(CLOSING_GRACE)
        return True

    windows: Any = ctypes
    if hasattr(windows, "WINFUNCTYPE"):
        _handlers.append(windows.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle))
        windows.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)
