"""Handlers for Ctrl-C and SIGTERM.

Ray sets its own handler for SIGTERM as it starts, so enter these contexts after that.
"""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import monotonic

from rctvrp.model.result import Result

PATIENCE_SECONDS = 5  # a signal sent to a process and its group arrives twice within this


class Interrupted(KeyboardInterrupt):
    """A signal ended a solve. `result` holds the best plan so far, already saved if asked for."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def aborting() -> AbstractContextManager[None]:
    """Let both signals raise `KeyboardInterrupt`, for use while there is nothing to save."""
    return _handling(signal.default_int_handler)


@contextmanager
def stop_requests(stop: threading.Event) -> Iterator[None]:
    """Let a signal ask the search to stop. If that does not help, a later signal aborts it."""
    first = math.inf

    def request(*_: object) -> None:
        nonlocal first
        first = min(first, monotonic())
        if monotonic() > first + PATIENCE_SECONDS:
            raise KeyboardInterrupt
        stop.set()

    with _handling(request):
        yield


@contextmanager
def _handling(handler: Callable[..., object]) -> Iterator[None]:
    """Install the handler for both signals meanwhile. Only the main thread can do so."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if on_main_thread else ()
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous or signal.SIG_DFL)
