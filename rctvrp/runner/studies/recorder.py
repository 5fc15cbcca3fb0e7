"""Record each run of a study as it ends: in the store, the progress counter and the log."""

import logging
from collections.abc import Callable, Sequence
from threading import Lock

from rctvrp.model.result import Result
from rctvrp.runner.run import new_run_id
from rctvrp.runner.studies.progress import ProgressCounter, StudyProgress
from rctvrp.runner.studies.runs import Run
from rctvrp.store import rows
from rctvrp.store.run_store import RunStore
from rctvrp.store.tables import encode

MAX_WARNINGS = 10

log = logging.getLogger("rctvrp")


class RunRecorder:
    """Knows which runs are left, and records those that end.

    Runs call it from their own threads.
    """

    def __init__(
        self,
        name: str,
        runs: Sequence[Run],
        store: RunStore | None,
        retry_failed: bool,
        on_result: Callable[[Result], None] = lambda _: None,
    ) -> None:
        self.name, self.store, self.on_result, self.lock = name, store, on_result, Lock()
        stored = store.done(retry_failed) if store else set()
        failed = len(stored & store.failed) if store else 0
        self.todo = [run for run in runs if run.key not in stored]
        out = str(store.folder) if store else None
        self.counter = ProgressCounter(name, out, self.todo, len(runs) - len(self.todo), failed)
        self.errors: list[str] = []
        for run in runs:
            self.counter.note_cost(run, store.costs.get(run.key) if store else None)

    def progress(self) -> StudyProgress:
        with self.lock:
            return self.counter.progress()

    def start(self, run: Run) -> None:
        with self.lock:
            self.counter.start(run)

    def is_done_elsewhere(self, run: Run) -> bool:
        """Say whether another command has stored the run meanwhile. If so, count it as finished."""
        if self.store is None or not self.store.has_gained(run.key):
            return False
        self._finish(run, None)
        return True

    def record(self, run: Run, result: Result) -> None:
        """Store a run's result.

        An interrupted run is not stored, so the next command does it in full.
        """
        self.on_result(result)
        if result.interrupted:
            self.abandon(run)
            return
        self._store(run, rows.rows_of(result), result.run_id)
        self._finish(run, result.error, None if result.error else result.cost)

    def abandon(self, run: Run) -> None:
        """Note that the run is no longer under way, and is still missing."""
        with self.lock:
            self.counter.running.pop(run, None)

    def record_failure(self, run: Run, error: str) -> None:
        row = rows.failure(run.setup.as_config(), run.setup.solver_version, error)
        self._store(run, {"runs": [row]}, new_run_id(run.key))
        self._finish(run, error)

    def _store(self, run: Run, tables: rows.Rows, run_id: str) -> None:
        if self.store:
            tables["runs"][0] |= run.columns() | {"study": self.name}
            self.store.put(run.key, run_id, encode(run_id, tables, run.key))

    def _finish(self, run: Run, error: str | None, cost: float | None = None) -> None:
        """Count the run as finished, and warn of its error if that is a new one."""
        with self.lock:
            self.counter.finish(run, error is not None)
            self.counter.note_cost(run, cost)
            if error and error not in self.errors and len(self.errors) < MAX_WARNINGS:
                self.errors.append(error)
                log.warning("Failed: %s: %s", run, error.splitlines()[-1])
