"""Stopping quietly at Ctrl-C or SIGTERM, at any moment. It loads first, so it imports little."""

import _thread
import atexit
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

_INSIST_AFTER = 2  # seconds, from which a second Ctrl-C cuts the cleaning up short
_received: list[tuple[int, float]] = []  # the first signal, and its time


@contextmanager
def stopping_quietly() -> Iterator[None]:
    """Raise KeyboardInterrupt at any signal to stop, and end the process once it has unwound."""
    numbers = [getattr(signal, name, None) for name in ("SIGINT", "SIGHUP")]
    heard = [n for n in numbers if n and signal.getsignal(n) != signal.SIG_IGN]  # as under nohup
    before = {number: signal.signal(number, _interrupt) for number in (*heard, signal.SIGTERM)}
    try:
        yield
    finally:
        if _received:  # whatever a library has made of the exception on its way here
            with suppress(Exception):
                print("\nInterrupted.", file=sys.stderr, flush=True)
                sys.stdout.flush()
            os._exit(128 + _received[0][0])
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)  # nothing is left to stop
        for number, handler in before.items():
            signal.signal(number, handler)


def was_stopped() -> bool:
    return bool(_received)


def _interrupt(number: int, frame: FrameType | None) -> None:
    if not _received:
        _received.append((number, time.monotonic()))
        sys.excepthook, sys.unraisablehook = (lambda *_: None), (lambda _: None)
        _thread.start_new_thread(_repeat, ())
    insists = number == signal.SIGINT and time.monotonic() > _received[0][1] + _INSIST_AFTER
    if insists or not (_is_cleaning_up() or _is_called_from_c(frame)):
        raise KeyboardInterrupt


def _repeat() -> None:
    """Keep asking, since an exception in a destructor or an optional import is dropped."""
    while True:
        time.sleep(0.02)
        _thread.interrupt_main(signal.SIGTERM)


def _is_cleaning_up() -> bool:
    error = sys.exception()
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _is_called_from_c(frame: FrameType | None) -> bool:
    """Whether LLVM or a loading extension is on the stack: an exception there can crash it."""
    while frame:
        code = frame.f_code
        if "llvmlite" in code.co_filename or code.co_qualname.startswith("ExtensionFileLoader."):
            return True
        frame = frame.f_back
    return False
