"""Ctrl-C and SIGTERM as a request to stop, so that the best plan so far can be saved."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rctvrp.model.result import Result


class Interrupted(KeyboardInterrupt):
    """A signal ended a solve. `result` holds the best plan so far, already saved if asked for."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Enter after Ray has started, since Ray sets its own handler for SIGTERM."""
    stop = threading.Event()
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if on_main_thread else ()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
