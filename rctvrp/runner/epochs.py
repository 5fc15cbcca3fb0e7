"""When workers run and when they exchange: freely against the clock, or in lock step."""

import math
from typing import Protocol

from rctvrp.algorithms.protocol import Messages
from rctvrp.model.result import Incident
from rctvrp.runner.run_state import Ledger
from rctvrp.runner.worker import Epoch, Order

EXCHANGES = 50  # in a run that is counted in iterations
LOOK_SECONDS = 0.25  # between looks for a request to stop
GRACE_SECONDS = 0.35  # how long a worker's last word is awaited


class Team(Protocol):
    """Workers, wherever they are."""

    compile_seconds: float
    incidents: list[Incident]

    @property
    def sharing(self) -> bool: ...

    def epoch_seconds(self, run_seconds: float) -> float: ...

    def send(self, worker: int, order: Order) -> None: ...

    def collect(self, timeout: float) -> list[Epoch]:
        """Some epochs that have ended. A worker that has died is replaced, or else dropped."""

    def busy(self) -> list[int]:
        """The workers whose epoch is under way."""

    def exchange(self, epochs: list[Epoch], wait: bool) -> dict[int, Messages]:
        """Pass on the epochs' offers. Without `wait`, replies are to the workers' last offers."""


def run_timed(team: Team, ledger: Ledger, seconds: float, first: Messages | None) -> None:
    """Nobody waits for anybody: each worker gets its next order as soon as it reports."""

    def send(worker: int, inbox: Messages | None) -> None:
        until = min(ledger.now + team.epoch_seconds(seconds), seconds)
        team.send(worker, Order(ledger.now, until, inbox=inbox, wants_offer=team.sharing))

    for role in ledger.roles:
        send(role.index, first)
    end = seconds
    while team.busy() and not ledger.proved:
        left = end + GRACE_SECONDS - ledger.now
        epochs = team.collect(timeout=min(max(left, 0.0), LOOK_SECONDS))
        if ledger.stop.is_set():
            end = min(end, ledger.now + team.epoch_seconds(seconds))
        elif ledger.now < seconds:
            replies = team.exchange(epochs, wait=False)
            for epoch in epochs:
                if not epoch.done:
                    send(epoch.summary.worker, replies.get(epoch.summary.worker))
        for epoch in epochs:
            ledger.record(epoch)
        if left <= 0:
            for worker in sorted(team.busy()):
                ledger.note_late(worker)
            return


def run_counted(team: Team, ledger: Ledger, iterations: int, first: Messages | None) -> None:
    """Workers meet at fixed counts and merge in their order, so the clock decides nothing."""
    step = math.ceil(iterations / EXCHANGES)
    active = [role.index for role in ledger.roles]
    inboxes = dict.fromkeys(active, first) if first else {}
    for goal in (*range(step, iterations, step), iterations):
        arrived = _run_to(team, ledger, goal, {worker: inboxes.get(worker) for worker in active})
        active = [epoch.summary.worker for epoch in arrived if not epoch.done]
        if ledger.stop.is_set() or ledger.proved or not active:
            return
        inboxes = team.exchange(arrived, wait=True)


def _run_to(
    team: Team, ledger: Ledger, goal: int, inboxes: dict[int, Messages | None]
) -> list[Epoch]:
    """Workers still report by the clock on the way, which keeps progress and Ctrl-C alive."""

    def send(worker: int, inbox: Messages | None) -> None:
        until = ledger.now + team.epoch_seconds(math.inf)
        team.send(worker, Order(ledger.now, until, goal, inbox, team.sharing))

    for worker, inbox in inboxes.items():
        send(worker, inbox)
    arrived, end = [], math.inf
    while team.busy() and ledger.now < end + GRACE_SECONDS:
        for epoch in team.collect(timeout=LOOK_SECONDS):
            if epoch.done or epoch.summary.iterations >= goal:
                arrived.append(epoch)
            elif not ledger.stop.is_set():
                send(epoch.summary.worker, None)
            ledger.record(epoch)
        if ledger.stop.is_set():
            end = min(end, ledger.now + team.epoch_seconds(math.inf))
    return sorted(arrived, key=lambda epoch: epoch.summary.worker)
