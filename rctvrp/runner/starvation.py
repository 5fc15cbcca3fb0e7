"""Timed runs that did not get their time, because of other work or of a slow link."""

from collections.abc import Iterator

from rctvrp.model.result import Incident
from rctvrp.runner.run_state import RunState

NEGLIGIBLE_SECONDS = 0.05
MAX_IDLE_SHARE, MAX_IDLE_SECONDS = 0.2, 1.0  # a worker may wait for the driver for the larger


def starved_workers(state: RunState, begun: float, least_share: float) -> Iterator[Incident]:
    """Give an incident for each worker that has had less than this share of a timed run.

    The search began at `begun` seconds. Time that a method spends asleep is its own affair, so only
    waiting for a CPU or for the driver counts as lost. Workers on parts wait between rounds anyway.
    """
    if state.stop.is_set() or state.proved or not least_share:
        return
    for index, epoch in sorted(state.latest.items()):
        worker, spec = epoch.summary, state.specs[index]
        if (limit := spec.seconds) is None or epoch.error:
            continue
        due = min(limit - begun, worker.search_seconds if epoch.done else limit)
        had = max(worker.cpu_seconds or 0, worker.search_seconds - (worker.waited_seconds or 0))
        idle = 0.0 if spec.method.search.decomposition else epoch.idle_seconds
        who = f"Worker {index} ({worker.algorithm}) on {worker.host}"
        if idle > max(MAX_IDLE_SHARE * limit, MAX_IDLE_SECONDS):
            cause = f"waited for the driver for {idle:.2g} s of {limit:.3g} s"
            yield Incident("starved", f"{who} {cause}.", index)
        elif had < least_share * due - NEGLIGIBLE_SECONDS:
            cause = f"had a CPU for only {had:.2g} s of {due:.3g} s"
            yield Incident("starved", f"{who} {cause}, as that host or the driver was busy.", index)
