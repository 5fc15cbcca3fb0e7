"""The driver's loops, which send workers their epochs and let them exchange plans.

In a timed run, workers are asynchronous. In an iteration-limited run, they meet at barriers.
"""

import math
from typing import Protocol

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.result import Incident
from rctvrp.runner.run_state import RunState
from rctvrp.runner.worker import EpochRequest, EpochResult

MIGRATIONS = 50  # in a run that is limited by iterations
POLL_SECONDS = 0.25  # between checks for a request to stop

Inbox = Messages | None  # what a worker receives before an epoch


class WorkerGroup(Protocol):
    """The workers of one run, in this process or on Ray."""

    compile_seconds: float
    incidents: list[Incident]
    grace: float  # the seconds for which to wait for a worker's last report
    min_cpu_share: float  # of a timed run. A worker that has had less is starved

    @property
    def sharing(self) -> bool: ...

    def epoch_seconds(self, run_seconds: float) -> float: ...

    def send(self, worker: int, request: EpochRequest) -> None: ...

    def collect(self, timeout: float) -> list[EpochResult]:
        """Give some epochs that have ended. A worker that has died is replaced, or else dropped."""

    def busy(self) -> list[int]:
        """Give the workers whose epoch is under way."""

    def name(self, worker: int) -> str:
        """Give the worker's number, method and host, for a message."""

    def exchange(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        """Pass on the epochs' offers, and give the reply for each worker.

        Without `wait`, a reply answers the worker's previous offer.
        """


def run_to_time(group: WorkerGroup, state: RunState, seconds: float, first: Inbox) -> None:
    """Search until the time limit. Each worker gets its next request as soon as it reports."""

    def send(worker: int, inbox: Inbox) -> None:
        until = min(state.now + group.epoch_seconds(seconds), seconds)
        group.send(worker, EpochRequest(state.now, until, inbox=inbox, wants_offer=group.sharing))

    for spec in state.specs:
        send(spec.index, first)
    end = seconds
    while group.busy() and not state.is_settled:
        left = end + group.grace - state.now
        epochs = group.collect(timeout=min(max(left, 0.0), POLL_SECONDS))
        if state.stop.is_set():
            end = min(end, state.now + group.epoch_seconds(seconds))
        elif state.now < seconds:
            replies = group.exchange(epochs, wait=False)
            for epoch in epochs:
                if not epoch.done:
                    send(epoch.summary.worker, replies.get(epoch.summary.worker))
        for epoch in epochs:
            state.record(epoch)
        if left <= 0:
            for worker in sorted(group.busy()):
                state.note_late(worker, group.name(worker))
            return


def run_to_iterations(group: WorkerGroup, state: RunState, iterations: int, first: Inbox) -> None:
    """Search until every worker has done the iterations.

    Workers exchange plans at fixed iteration counts, and their offers are merged in the workers'
    order. So the outcome does not depend on the clock.
    """
    step = math.ceil(iterations / MIGRATIONS)
    active = [spec.index for spec in state.specs]
    inboxes = dict.fromkeys(active, first) if first else {}
    for goal in (*range(step, iterations, step), iterations):
        arrived = _run_to(group, state, goal, {worker: inboxes.get(worker) for worker in active})
        active = [epoch.summary.worker for epoch in arrived if not epoch.done]
        if state.stop.is_set() or state.is_settled or not active:
            return
        inboxes = group.exchange(arrived, wait=True)


def _run_to(
    group: WorkerGroup, state: RunState, goal: int, inboxes: dict[int, Inbox]
) -> list[EpochResult]:
    """Run the workers up to `goal` iterations, and give the epochs with which they arrive.

    They still report at regular times on the way, which keeps progress and Ctrl-C working.
    """

    def send(worker: int, inbox: Inbox) -> None:
        until = state.now + group.epoch_seconds(math.inf)
        group.send(worker, EpochRequest(state.now, until, goal, inbox, group.sharing))

    for worker, inbox in inboxes.items():
        send(worker, inbox)
    arrived, end = [], math.inf
    while group.busy() and state.now < end + group.grace:
        for epoch in group.collect(timeout=POLL_SECONDS):
            if epoch.done or epoch.summary.iterations >= goal:
                arrived.append(epoch)
            elif not state.stop.is_set():
                send(epoch.summary.worker, None)
            state.record(epoch)
        if state.stop.is_set():
            end = min(end, state.now + group.epoch_seconds(math.inf))
    return sorted(arrived, key=lambda epoch: epoch.summary.worker)
