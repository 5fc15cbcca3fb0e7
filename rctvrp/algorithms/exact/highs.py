"""HiGHS in a process of its own, since in some phases it heeds neither time limit nor interrupt."""

import logging
import math
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from subprocess import PIPE
from typing import Literal

from rctvrp.model.arrays import Floats
from rctvrp.model.mip.linear import LinearModel

LARGEST_COST = 1e4  # costs are scaled to this, as the tolerances of HiGHS are absolute
BOUND_MARGIN = 1e-4  # is taken off each scaled bound, to allow for those tolerances
COST_RANGE = 10  # a column that costs over so many times the solution's cost is dropped
WAIT_SECONDS = 0.05

log = logging.getLogger("rctvrp")


@dataclass(frozen=True)
class SolverUpdate:
    """What HiGHS has found since its last update."""

    status: Literal["running", "optimal", "infeasible", "failed"] = "running"
    values: Floats | None = None
    duals: Floats | None = None
    bound: float = -math.inf


class Highs:
    def __init__(self, seed: int) -> None:
        self.options: dict[str, object] = {"output_flag": False, "threads": 1}
        self.options |= {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "random_seed": seed % 2**31}
        command = [sys.executable, "-P", str(Path(__file__).with_name("highs_process.py"))]
        # Its own session keeps Ctrl-C from it. That is for the solve, which then closes it.
        self.process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True)
        self.reports: queue.Queue[SolverUpdate] = queue.Queue()
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.reports.put(SolverUpdate(**pickle.load(pipe)))

    def solve(self, model: LinearModel) -> Iterator[SolverUpdate]:
        """Solve the model, and yield an update at least every 50 ms.

        The last update has a status other than "running".

        Beside a huge cost, such as one that stands for a missing arc, HiGHS cannot tell the others
        apart. An integer model is then solved again without the columns that cost far too much.
        """
        for update in self._solve_once(model):
            if update.status == "optimal" and update.values is not None and model.integer.any():
                too_costly = model.costs > COST_RANGE * (model.costs @ (update.values > 0.5))
                if too_costly.any():
                    yield replace(update, status="running")
                    yield from self.solve(model.without(too_costly))
                    return
            yield update

    def _solve_once(self, model: LinearModel) -> Iterator[SolverUpdate]:
        assert self.process.stdin
        scale = (model.costs.max() or 1.0) / LARGEST_COST
        arguments = replace(model, costs=model.costs / scale).for_highs()
        with suppress(BrokenPipeError):
            pickle.dump((arguments, self.options), self.process.stdin)
            self.process.stdin.flush()
        update = SolverUpdate()
        while update.status == "running":
            try:
                update = self.reports.get(timeout=WAIT_SECONDS)
            except queue.Empty:
                update = SolverUpdate("running" if self.listener.is_alive() else "failed")
            duals = None if update.duals is None else update.duals * scale
            yield replace(update, duals=duals, bound=(update.bound - BOUND_MARGIN) * scale)
        if update.status == "failed":
            log.warning("HiGHS ended without an answer, so nothing will be proved.")

    def close(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(BrokenPipeError):
            self.process.stdin.close()
