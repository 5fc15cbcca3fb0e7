"""Another solver as a method: one blocking call or a program, which gets the whole time limit."""

import math
import subprocess
import threading
from collections.abc import Iterable, Iterator, Sequence
from time import perf_counter
from typing import Any, ClassVar

from rctvrp.algorithms.elites import Elite
from rctvrp.algorithms.protocol import Budget, Report, Search
from rctvrp.model.distances import along
from rctvrp.model.errors import SearchError
from rctvrp.model.problem import Problem
from rctvrp.model.processes import kill_tree

WAIT_SECONDS = 0.05  # in each call of `advance`
CLOSE_SECONDS = 3  # longer than a worker has to close, so one whose solver goes on is not reused
RESOLUTION = 1.02  # improvements whose times differ by a smaller factor count as one


class OutsideSolver(Search):
    """A subclass needs only `solve`, which runs in a thread and calls `found` for each plan."""

    overrun: ClassVar[float] = 1.5  # seconds after the limit for which its last plan is awaited

    def __init__(self, problem: Problem, settings: Any, seed: int) -> None:
        self.problem, self.settings, self.seed = problem, settings, seed % 2**31  # a C int
        self.is_closed = False  # the run is over, so `solve` should return
        self._thread: threading.Thread | None = None
        self._process: subprocess.Popen[str] | None = None
        self._history: list[tuple[float, Elite]] = []
        self._error: BaseException | None = None
        self._start = self._end = math.inf

    def solve(self, seconds: float) -> None:
        """Search for this long, and pass each plan to `found`."""
        raise NotImplementedError("a subclass of OutsideSolver needs a method solve")

    def found(
        self,
        paths: Iterable[Sequence[int]],
        seconds: float | None = None,
        cost: float | None = None,
    ) -> None:
        """Report a feasible plan, found now or else so many `seconds` after `solve` began.

        Its `cost` is needed only if the objective is not the distance. A plan whose `seconds` are
        past the time limit does not count.
        """
        paths, now = list(map(tuple, paths)), perf_counter() - self._start
        if seconds is not None and self._start + seconds > self._end:
            return
        if cost is None:
            cost = sum(sum(along(self.problem.arcs.distance, path)) for path in paths)
        if not self._history or cost < self._history[-1][1].cost:
            moment = now if seconds is None else min(max(seconds, 0.0), now)
            is_soon = bool(self._history) and _step(moment) == _step(self._history[-1][0])
            self._history = [
                *self._history[: -1 if is_soon else None],
                (moment, Elite(cost, paths)),
            ]

    def run(self, command: Sequence[Any], **options: Any) -> Iterator[str]:
        """Start a program, and yield each line that it prints. It is killed when the run ends.

        The keywords are those of `subprocess.Popen`. A failure of the program is an error.
        """
        words = list(map(str, command))
        # Its own session keeps Ctrl-C from it. That is for the solve, which then closes it.
        options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True} | options
        with subprocess.Popen(words, **options) as process:
            self._process, self.runs_in = process, process.pid
            try:
                yield from process.stdout or ()
            except BaseException:  # the caller has left its loop, and would wait for the program
                kill_tree(process.pid)
                raise
        self.runs_in = threading.get_native_id()
        if process.returncode and not self.is_closed:
            raise subprocess.CalledProcessError(process.returncode, words)

    def advance(self, budget: Budget) -> int:
        if budget.seconds == math.inf:
            raise SearchError(f"{type(self).__name__} needs a time limit, and not iterations")
        if self._thread is None:
            self._start = perf_counter()
            self._end = self._start + budget.seconds
            self._thread = threading.Thread(target=self._solve, args=[budget.seconds], daemon=True)
            self._thread.start()
        self._thread.join(WAIT_SECONDS)
        if perf_counter() > self._end - WAIT_SECONDS:  # this may be the last call
            self._thread.join(self._end + self.overrun - perf_counter())
        if self._error:
            raise self._error
        return 0

    def _solve(self, seconds: float) -> None:
        self.runs_in = threading.get_native_id()
        try:
            self.solve(seconds)
        except Exception as error:
            self._error = error
        except SystemExit as error:
            self._error = SearchError(f"{type(self).__name__} has exited: {error}")

    def report(self) -> Report:
        has_ended = not (self._thread is None or self._thread.is_alive() or self._error)
        history = tuple((self._start + moment, plan) for moment, plan in self._history)
        return Report(history[-1][1] if history else None, finished=has_ended, history=history)

    def close(self) -> None:
        self.is_closed = True
        if self._process and self._process.poll() is None:
            kill_tree(self._process.pid)
        if self._thread:
            self._thread.join(CLOSE_SECONDS)


def _step(seconds: float) -> int:
    return math.floor(math.log(max(seconds, 1e-3), RESOLUTION))
