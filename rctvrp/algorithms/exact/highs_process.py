"""A process that solves linear models with HiGHS. It ends when its standard input is closed.

It is run by its path, so that it loads nothing but HiGHS. It reads pickled models from standard
input, and writes pickled reports to standard output.
"""

import os
import pickle
import queue
import sys
import threading
import time
from contextlib import suppress
from typing import Any, BinaryIO

import highspy
import numpy as np

BOUND_SECONDS = 0.1  # between reports of the bound
STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}


def solve(arguments: tuple[Any, ...], options: dict[str, Any], out: BinaryIO) -> None:
    """Solve one model, and report each better solution, the bound at times, and the result."""
    last_bound = 0.0

    def send(**report: Any) -> None:
        pickle.dump(report, out)
        out.flush()

    def send_bound(event: Any) -> None:
        nonlocal last_bound
        if time.monotonic() > last_bound + BOUND_SECONDS:
            last_bound = time.monotonic()
            send(bound=event.data_out.mip_dual_bound)

    highs = highspy.Highs()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(*arguments)
    highs.cbMipImprovingSolution.subscribe(lambda e: send(values=np.array(e.data_out.mip_solution)))
    highs.cbMipInterrupt.subscribe(send_bound)
    highs.run()
    solution = highs.getSolution()
    send(
        status=STATUSES.get(highs.getModelStatus(), "failed"),
        values=np.array(solution.col_value) if solution.value_valid else None,
        duals=np.array(solution.row_dual) if solution.dual_valid else None,
    )


def main() -> None:
    out = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what HiGHS prints must not get among the reports
    models: queue.Queue[Any] = queue.Queue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                models.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        arguments, options = models.get()
        solve(arguments, options, out)


if __name__ == "__main__":
    main()
