"""Keep what Ray starts here alive through a SIGTERM, until the driver has saved its plan.

Schedulers signal all of a job's processes at once, and Ray ends a driver whose raylet has gone.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from rctvrp.model.processes import kill_tree


@contextmanager
def deaf_to_sigterm() -> Iterator[None]:
    """Make a Ray that starts meanwhile ignore SIGTERM.

    This is done only on Linux. Elsewhere, Ray needs the signal to clean up.
    """
    if sys.platform != "linux":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    try:
        yield
    finally:
        with suppress(KeyError, AttributeError):  # there is no node if Ray did not start
            node = sys.modules["ray._private.worker"]._global_node
            for services in node.all_processes.values():
                for service in services:  # Ray's own shutdown would send SIGTERM, and wait
                    service.process.terminate = partial(kill_tree, service.process.pid)
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
