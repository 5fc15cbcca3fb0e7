"""Timed runs that did not get their time, because other work had the CPU."""

from collections.abc import Iterator

from rctvrp.model.result import Incident
from rctvrp.runner.run_state import RunState

NEGLIGIBLE_SECONDS = 0.05


def starved_workers(state: RunState, begun: float, least_share: float) -> Iterator[Incident]:
    """Give an incident for each worker that has had less than this share of a timed run.

    The search began at `begun` seconds. Time that a method spends asleep is its own affair, so only
    waiting for a CPU or for the driver counts as lost.
    """
    if state.stop.is_set() or state.proved:
        return
    for index, epoch in sorted(state.latest.items()):
        worker, limit = epoch.summary, state.specs[index].seconds
        if limit is None or epoch.error:
            continue
        due = min(limit - begun, worker.search_seconds if epoch.done else limit)
        had = max(worker.cpu_seconds or 0, worker.search_seconds - (worker.waited_seconds or 0))
        if had < least_share * due - NEGLIGIBLE_SECONDS:
            who = f"Worker {index} ({worker.algorithm}) on {worker.host}"
            cause = f"had a CPU for only {had:.2g} s of {due:.3g} s"
            yield Incident("starved", f"{who} {cause}, as that host or the driver was busy.", index)
