"""HiGHS in a process of its own, since in some phases it heeds neither time limit nor interrupt."""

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
from typing import Any, Literal

import numpy as np

from rctvrp.model.arrays import Floats
from rctvrp.model.linear import LinearModel

LARGEST_COST = 1e4  # costs are scaled to this, as the tolerances of HiGHS are absolute
WAIT_SECONDS = 0.05


@dataclass(frozen=True)
class News:
    """What HiGHS has found since its last news."""

    status: Literal["running", "optimal", "infeasible", "failed"] = "running"
    values: Floats | None = None
    duals: Floats | None = None
    bound: float = -math.inf


class Highs:
    def __init__(self, seed: int) -> None:
        self.options = {
            "output_flag": False,
            "threads": 1,
            "mip_rel_gap": 0.0,
            "random_seed": seed % 2**31,
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("highs_process.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for the solve, which then closes this
        )
        self.reports: queue.Queue[News] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.reports.put(News(**pickle.load(pipe)))
        self.reports.put(News("failed"))

    def solve(self, model: LinearModel, **options: Any) -> Iterator[News]:
        """News at least every 50 ms. The last has a status other than "running"."""
        assert self.process.stdin
        scale = (np.abs(model.costs).max() or 1.0) / LARGEST_COST
        arguments = replace(model, costs=model.costs / scale).for_highs()
        with suppress(BrokenPipeError):  # the listener reports it
            pickle.dump((arguments, self.options | options), self.process.stdin)
            self.process.stdin.flush()
        news = News()
        while news.status == "running":
            try:
                news = self.reports.get(timeout=WAIT_SECONDS)
            except queue.Empty:
                news = News()
            duals = None if news.duals is None else news.duals * scale
            yield replace(news, duals=duals, bound=news.bound * scale)

    def close(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(BrokenPipeError):
            self.process.stdin.close()
