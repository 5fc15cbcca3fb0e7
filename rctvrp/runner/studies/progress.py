"""How far a study has come, and how long it has to go."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter

from rctvrp.runner.studies.runs import Run


@dataclass(frozen=True)
class StudyProgress:
    """The state of a study: what its `progress` callback gets, and in the end what it returns."""

    name: str
    out: str | None
    runs: int  # in all, or in the shard
    stored: int  # of those, by earlier commands
    finished: int  # by this command, or meanwhile by another
    failed: int  # among the stored and the finished
    running: int
    cpu_hours: float  # by the time limits of the runs that were missing at the start
    untimed: int  # of those runs, the ones with a number of iterations instead
    startup_seconds: float  # until the first search began
    seconds: float  # since then
    seconds_left: float | None
    interrupted: bool
    best_gap: float | None = None  # of any stored run from its best-known cost, in percent

    @property
    def missing(self) -> int:
        return self.runs - self.stored - self.finished

    @property
    def summary(self) -> str:
        """Give the runs done, the failures and the best gap, short enough for the dashboard."""
        gap = "" if self.best_gap is None else f", best {self.best_gap:z.2f}%"
        return f"{self.runs - self.missing:,}/{self.runs:,} runs, {self.failed:,} failed{gap}"


OnStudyProgress = Callable[[StudyProgress], None]


@dataclass
class RateEstimate:
    """How fast the runs of one method with one kind of limit get through their `Run.work`."""

    work_left: float = 0.0
    work_done: float = 0.0
    seconds: float = 0.0  # for which workers were occupied by the work done, summed over workers


class ProgressCounter:
    """Counts a study's runs, and estimates the time that is left."""

    def __init__(
        self, name: str, out: str | None, todo: Sequence[Run], stored: int, failed: int
    ) -> None:
        self.name, self.out, self.todo, self.stored = name, out, len(todo), stored
        self.failed, self.finished, self.interrupted = failed, 0, False
        self.created = perf_counter()
        self.best_gap: float | None = None
        self.began: float | None = None
        self.running: dict[Run, float] = {}  # when each began
        self.estimates: dict[tuple[str, bool], RateEstimate] = defaultdict(RateEstimate)
        for run in todo:
            self._estimate(run).work_left += run.work
        self.cpu_hours = sum(run.work for run in todo if run.setup.options.time) / 3600
        self.untimed = sum(run.error is None and not run.setup.options.time for run in todo)

    def _estimate(self, run: Run) -> RateEstimate:
        return self.estimates[run.algorithm, run.setup.options.time is not None]

    def start(self, run: Run) -> None:
        self.running[run] = perf_counter()
        self.began = self.began or self.running[run]

    def finish(self, run: Run, failed: bool) -> None:
        self.finished, self.failed = self.finished + 1, self.failed + failed
        estimate, since = self._estimate(run), self.running.pop(run, None)
        estimate.work_left -= run.work
        if since is not None and not failed:
            estimate.work_done += run.work
            estimate.seconds += (perf_counter() - since) * run.workers

    def note_cost(self, run: Run, cost: float | None) -> None:
        if cost is not None and (known := run.instance.reference) and known.cost:
            gap = 100 * (cost / known.cost - 1)
            self.best_gap = gap if self.best_gap is None else min(gap, self.best_gap)

    def progress(self) -> StudyProgress:
        now = perf_counter()
        began = self.began or now
        return StudyProgress(
            name=self.name,
            out=self.out,
            runs=self.stored + self.todo,
            stored=self.stored,
            finished=self.finished,
            failed=self.failed,
            running=len(self.running),
            cpu_hours=self.cpu_hours,
            untimed=self.untimed,
            startup_seconds=began - self.created,
            seconds=now - began,
            seconds_left=self._seconds_left(now),
            interrupted=self.interrupted,
            best_gap=self.best_gap,
        )

    def _seconds_left(self, now: float) -> float | None:
        """Estimate the time left, or give None if there is nothing to go by.

        Runs are expected to be as fast as finished ones of their kind, on as many workers as are
        busy now. Until one has finished, a timed run is expected to take its limit, and an
        iteration-limited one to be as fast as those of other methods.
        """
        untimed = [p for (_, timed), p in self.estimates.items() if not timed and p.work_done]
        seconds = -sum((now - since) * run.workers for run, since in self.running.items())
        for (_, timed), estimate in self.estimates.items():
            similar = [estimate] if estimate.work_done else [] if timed else untimed
            if not (similar or timed):
                return None
            work_done = sum(p.work_done for p in similar)
            rate = sum(p.seconds for p in similar) / work_done if similar else 1.0
            seconds += estimate.work_left * rate
        workers = sum(run.workers for run in self.running)
        return max(seconds, 0.0) / workers if workers else None
