"""When workers run and when they exchange: freely against the clock, or in lock step."""

import math
from typing import Protocol

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.result import Incident
from rctvrp.runner.run_state import RunState
from rctvrp.runner.worker import EpochRequest, EpochResult

EXCHANGES = 50  # in a run that is counted in iterations
LOOK_SECONDS = 0.25  # between looks for a request to stop
GRACE_SECONDS = 0.35  # how long a worker's last word is awaited


class WorkerGroup(Protocol):
    """Workers, wherever they are."""

    compile_seconds: float
    incidents: list[Incident]

    @property
    def sharing(self) -> bool: ...

    def epoch_seconds(self, run_seconds: float) -> float: ...

    def send(self, worker: int, request: EpochRequest) -> None: ...

    def collect(self, timeout: float) -> list[EpochResult]:
        """Some epochs that have ended. A worker that has died is replaced, or else dropped."""

    def busy(self) -> list[int]:
        """The workers whose epoch is under way."""

    def exchange(self, epochs: list[EpochResult], wait: bool) -> dict[int, Messages]:
        """Pass on the epochs' offers. Without `wait`, replies are to the workers' last offers."""


def run_to_time(
    group: WorkerGroup, state: RunState, seconds: float, first: Messages | None
) -> None:
    """Nobody waits for anybody: each worker gets its next order as soon as it reports."""

    def send(worker: int, inbox: Messages | None) -> None:
        until = min(state.now + group.epoch_seconds(seconds), seconds)
        group.send(worker, EpochRequest(state.now, until, inbox=inbox, wants_offer=group.sharing))

    for spec in state.specs:
        send(spec.index, first)
    end = seconds
    while group.busy() and not state.proved:
        left = end + GRACE_SECONDS - state.now
        epochs = group.collect(timeout=min(max(left, 0.0), LOOK_SECONDS))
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
                state.note_late(worker)
            return


def run_to_iterations(
    group: WorkerGroup, state: RunState, iterations: int, first: Messages | None
) -> None:
    """Workers meet at fixed counts and merge in their order, so the clock decides nothing."""
    step = math.ceil(iterations / EXCHANGES)
    active = [spec.index for spec in state.specs]
    inboxes = dict.fromkeys(active, first) if first else {}
    for goal in (*range(step, iterations, step), iterations):
        arrived = _run_to(group, state, goal, {worker: inboxes.get(worker) for worker in active})
        active = [epoch.summary.worker for epoch in arrived if not epoch.done]
        if state.stop.is_set() or state.proved or not active:
            return
        inboxes = group.exchange(arrived, wait=True)


def _run_to(
    group: WorkerGroup, state: RunState, goal: int, inboxes: dict[int, Messages | None]
) -> list[EpochResult]:
    """Workers still report by the clock on the way, which keeps progress and Ctrl-C alive."""

    def send(worker: int, inbox: Messages | None) -> None:
        until = state.now + group.epoch_seconds(math.inf)
        group.send(worker, EpochRequest(state.now, until, goal, inbox, group.sharing))

    for worker, inbox in inboxes.items():
        send(worker, inbox)
    arrived, end = [], math.inf
    while group.busy() and state.now < end + GRACE_SECONDS:
        for epoch in group.collect(timeout=LOOK_SECONDS):
            if epoch.done or epoch.summary.iterations >= goal:
                arrived.append(epoch)
            elif not state.stop.is_set():
                send(epoch.summary.worker, None)
            state.record(epoch)
        if state.stop.is_set():
            end = min(end, state.now + group.epoch_seconds(math.inf))
    return sorted(arrived, key=lambda epoch: epoch.summary.worker)
